#include "context/text.h"
#include "support/channel.h"
#include "support/process.h"

static const char script[] =
    "Point(1)={0,0,0}; Point(2)={2.5,0,0}; Point(3)={2.5,0.75,0}; Point(4)={0,0.75,0};\n"
    "Line(1)={1,2}; Line(2)={2,3}; Line(3)={3,4}; Line(4)={4,1};\n"
    "Curve Loop(1)={1:4}; Plane Surface(1)={1}; Physical Curve(\"bottom\")={1};\n"
    "Physical Curve(\"right\")={2}; Physical Curve(\"top\")={3}; Physical Curve(\"left\")={4};\n";

static const char section[] = "Lens\n1 0\n0.75 0.0375\n0.5 0.05\n0.25 0.0375\n0.1 0.02\n0 0\n"
                              "0.1 -0.02\n0.25 -0.0375\n0.5 -0.05\n0.75 -0.0375\n1 0\n";

/* Reads and writes every kind of file, and moves what was written into a folder. */
static void go_through_files(const char *folder)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_mesh *made = NULL;
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    FF_SCOPED feflow_table *table = NULL;
    FF_SCOPED feflow_problem *problem = channel_problem(0.125);
    OK(feflow_geometry_read(context, write_text("a.geo", script), NULL, &geometry));
    OK(feflow_mesh_generate(geometry, 0.4, &made));
    OK(feflow_mesh_write(made, scratch("out.msh")));
    OK(feflow_mesh_read(context, scratch("out.msh"), NULL, &mesh));
    NEAR(feflow_mesh_fluid_area(mesh), 1.875, 1e-13);
    FF_SCOPED feflow_field *flow = flow_of(mesh, problem);
    OK(feflow_output_write_vtu(flow, scratch("out.vtu")));
    OK(feflow_output_write_restart(flow, scratch("out.restart")));
    OK(feflow_airfoil_read(context, write_text("a.dat", section), &airfoil));
    OK(feflow_forces_by_boundary(flow, &table));
    OK(feflow_table_set_number(table, 0, "area", feflow_airfoil_area(airfoil)));
    OK(feflow_output_write_csv(table, scratch("out.csv")));
    REFUSED(feflow_problem_set_fluid(problem, -1.5, 1), FEFLOW_ERR_ARGUMENT, "-1.5");
    EXITS(0, "mkdir %s && mv out.* %s", folder, folder);
}

static void check_decimal_comma(void)
{
    char text[8];
    snprintf(text, sizeof text, "%.1f", 1.5);
    assert_string_equal(text, "1,5");
}

TEST(under_a_german_locale_files_are_as_under_c_and_the_locale_stays)
{
    OK(feflow_context_set_option(context, "-feflow_snes_stol", "0.5e-9"));
    EXPECT(setlocale(LC_ALL, "de_DE"), "there is no locale de_DE; `make check` makes one");
    go_through_files("german");
    check_decimal_comma();
    assert_string_equal(setlocale(LC_ALL, NULL), "de_DE");
    assert_non_null(setlocale(LC_ALL, "C"));
    go_through_files("plain");
    EXITS(0, "diff -r german plain");
}

TEST(a_threads_own_locale_stays_too)
{
    assert_non_null(setlocale(LC_ALL, "de_DE"));
    const locale_t german = duplocale(LC_GLOBAL_LOCALE);
    assert_non_null(setlocale(LC_ALL, "C"));
    uselocale(german);
    go_through_files("german");
    check_decimal_comma();
    uselocale(LC_GLOBAL_LOCALE);
    freelocale(german);
    go_through_files("plain");
    EXITS(0, "diff -r german plain");
}

RUN_TESTS(CASE(under_a_german_locale_files_are_as_under_c_and_the_locale_stays),
          CASE(a_threads_own_locale_stays_too))
