#include "context/text.h"
#include "mesh/gmsh_session.h"
#include "mesh/mesh.h"
#include "support/support.h"

#include <fcntl.h>
#include <unistd.h>

/* Two unit squares side by side, which share line 7. */
#define SQUARES                                                                            \
    "Point(1)={0,0,0}; Point(2)={1,0,0}; Point(3)={2,0,0};\n"                              \
    "Point(4)={2,1,0}; Point(5)={1,1,0}; Point(6)={0,1,0};\n"                              \
    "Line(1)={1,2}; Line(2)={3,2}; Line(3)={3,4}; Line(4)={4,5}; Line(5)={5,6};\n"         \
    "Line(6)={1,6}; Line(7)={2,5}; Curve Loop(1)={1,7,5,-6}; Curve Loop(2)={-2,3,4,-7};\n" \
    "Plane Surface(1)={1}; Plane Surface(2)={2};\n"

static feflow_status try_script(const char *text)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    return feflow_geometry_read(context, write_text("a.geo", text), NULL, &geometry);
}

static feflow_mesh *mesh_script(const char *text, const char *surfaces, double size)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    feflow_mesh *mesh = NULL;
    OK(feflow_geometry_read(context, write_text("a.geo", text), surfaces, &geometry));
    OK(feflow_mesh_generate(geometry, size, &mesh));
    return mesh;
}

static double length_of(const feflow_mesh *mesh, const char *boundaries)
{
    FF_SCRATCH bool *selected = NULL;
    OK(ff_names_select(mesh->names, boundaries, &selected));
    double length = 0;
    for (const ff_edge *edge = mesh->edges; edge < mesh->edges + mesh->edge_count; edge++)
        if (selected[edge->patch])
            length += vec2_distance(mesh->nodes[edge->nodes[0]], mesh->nodes[edge->nodes[1]]);
    return length;
}

TEST(shared_curves_drop_out_and_groups_become_boundaries)
{
    const char *script = SQUARES "Physical Curve(\"inlet\", 1)={6}; Physical Curve(20)={1,-2,4,5};"
                                 "Physical Curve(\"seam\")={7}; Physical Curve(\"floor\")={1,2};"
                                 "Physical Surface(\"a\")={1}; Physical Surface(\"b\")={2};";
    FF_SCOPED feflow_mesh *both = mesh_script(script, NULL, 0.5);
    NEAR(feflow_mesh_fluid_area(both), 2, 1e-14);
    NEAR(length_of(both, "1"), 1, 1e-14);
    NEAR(length_of(both, "20"), 4, 1e-14);
    NEAR(length_of(both, "floor"), 2, 1e-14);
    NEAR(length_of(both, "untagged"), 1, 1e-14);
    CONTAINS(warnings, "'seam' lie inside the fluid");
    CONTAINS(warnings, "within (2, 0) to (2, 1)");
    FF_SCOPED feflow_mesh *one = mesh_script(script, "a", 0.5);
    NEAR(feflow_mesh_fluid_area(one), 1, 1e-14);
    NEAR(length_of(one, "seam"), 1, 1e-14);
}

TEST(opencascade_circles_stay_exact_and_ellipses_nearly_so)
{
    FF_SCOPED feflow_mesh *mesh =
        mesh_script("SetFactory(\"OpenCASCADE\"); Disk(1)={0,0,0,2,1}; Disk(2)={0,0,0,0.5};"
                    "BooleanDifference(3)={Surface{1}; Delete;}{Surface{2}; Delete;};",
                    NULL, 0.3);
    const feflow_geometry *geometry = mesh->outline->geometry;
    assert_int_equal(geometry->curves.count, 2);
    for (int c = 0; c < 2; c++)
        for (int i = 0; i <= 1000; i++) {
            const vec2 p = ff_curve_point(&geometry->curves.items[c], i / 1000.0);
            if (c == mesh->outline->outer_loop)
                NEAR(hypot(p.x / 2, p.y), 1, 1e-8);
            else
                NEAR(vec2_norm(p), 0.5, 1e-14);
        }
}

TEST(built_in_arcs_and_beziers_enclose_their_exact_areas)
{
    FF_SCOPED feflow_mesh *mesh = mesh_script(
        "Point(1)={0,0,0}; Point(2)={1,0,0}; Point(3)={0,1,0}; Point(4)={-2,-2,0};"
        "Circle(1)={2,1,3}; Bezier(2)={3,4,2}; Curve Loop(1)={1,2}; Plane Surface(1)={1};",
        NULL, 0.05);
    /* A circle's segment, and two thirds of the triangle around a parabola. */
    CLOSE(feflow_mesh_fluid_area(mesh), M_PI / 4 - 0.5 + 2.5 * 2 / 3, 1e-6);
}

TEST(faulty_scripts_are_refused_with_the_first_cause)
{
    REFUSED(try_script("Point(1)={0,0,0};\nLine(1)=;\nLine(2)={8,9};"), FEFLOW_ERR_FORMAT,
            "line 2: syntax error");
    REFUSED(try_script("Point(1)={0,0,0};"), FEFLOW_ERR_FORMAT, "no surface");
    REFUSED(try_script(SQUARES "Include \"none.geo\";"), FEFLOW_ERR_FORMAT, "none.geo");
    REFUSED(try_script(SQUARES "Rotate{{1,0,0},{0,0,0},1}{Surface{1,2};}"), FEFLOW_ERR_GEOMETRY,
            "constant z");
    feflow_geometry *geometry = NULL;
    REFUSED(feflow_geometry_read(context, scratch("none.geo"), NULL, &geometry), FEFLOW_ERR_IO,
            "none.geo");
    OK(try_script(SQUARES));
}

TEST(a_script_that_exits_is_refused_before_it_runs)
{
    REFUSED(try_script(SQUARES "Exit;"), FEFLOW_ERR_FORMAT, "line 6: Exit");
    write_text("end.inc", "\nExit;");
    REFUSED(try_script(SQUARES "Include \"end.inc\";"), FEFLOW_ERR_FORMAT, "end.inc, line 2");
    OK(try_script(SQUARES "// Exit;\n/* Exit; */ Physical Curve(\"Exit\")={3}; ExitSize=1;"));
}

TEST(only_the_geo_file_and_what_it_includes_are_run)
{
    char script[600];
    ff_format(script, sizeof script, "Printf(\"run\") > \"%s\";\n", scratch("trace"));
    feflow_geometry *geometry = NULL;
    REFUSED(feflow_geometry_read(context, write_text("a.msh", script), NULL, &geometry),
            FEFLOW_ERR_ARGUMENT, ".geo");
    write_text("a.geo.opt", script);
    write_text("squares.geo", SQUARES);
    OK(try_script("Include \"squares.geo\";"));
    assert_int_not_equal(access(scratch("trace"), F_OK), 0);
}

static int lowest_free_descriptor(void)
{
    const int descriptor = open(scratch("a.geo"), O_RDONLY);
    close(descriptor);
    return descriptor;
}

TEST(a_script_leaves_nothing_behind_for_the_next)
{
    const char *script = "Macro Unused\nReturn\nDefineConstant[width=1];\n" SQUARES;
    OK(try_script(script));
    const int descriptor = lowest_free_descriptor();
    OK(try_script(script));
    assert_int_equal(lowest_free_descriptor(), descriptor);
    REFUSED(try_script(SQUARES "x=width;"), FEFLOW_ERR_FORMAT, "width");
}

TEST(an_edited_parameter_takes_effect)
{
    for (int factor = 1; factor <= 2; factor++) {
        char script[800];
        ff_format(script, sizeof script,
                  "DefineConstant[k={%d, Name \"k\"}]; %s Dilate{{0,0,0},k}{Surface{1,2};}", factor,
                  SQUARES);
        FF_SCOPED feflow_mesh *mesh = mesh_script(script, NULL, 1);
        NEAR(feflow_mesh_fluid_area(mesh), 2 * factor * factor, 1e-13);
    }
}

TEST(surfaces_that_only_touch_are_refused_with_the_remedy)
{
    REFUSED(try_script("SetFactory(\"OpenCASCADE\"); Rectangle(1)={0,0,0,1,1};"
                       "Rectangle(2)={1,0,0,1,1};"),
            FEFLOW_ERR_GEOMETRY, "BooleanFragments");
}

static double option(const char *name)
{
    double value = NAN;
    int error = 0;
    gmshOptionGetNumber(name, &value, &error);
    return value;
}

TEST(the_hosts_model_and_options_are_as_it_left_them)
{
    int error = 0;
    FF_GMSH_INITIALIZE(&error);
    gmshOptionSetNumber("General.Terminal", 0, &error);
    gmshOptionSetNumber("Mesh.MeshSizeMax", 0.125, &error);
    gmshModelAdd("host", &error);
    gmshModelGeoAddPoint(1, 2, 3, 0, 77, &error);
    gmshModelGeoSynchronize(&error);
    gmshOnelabSet("{\"type\":\"number\",\"name\":\"mine\",\"values\":[42]}", "json", &error);
    const double extent = option("General.BoundingBoxSize");
    const char *script = "Mesh.CharacteristicLengthMax=9; Mesh.Algorithm=1; NewModel;"
                         "General.DefaultFileName=\"other\"; View \"v\" {SP(0,0,0){1};};"
                         "DefineConstant[k={1, Name \"theirs\"}];" SQUARES;
    FF_SCOPED feflow_mesh *mesh = mesh_script(script, NULL, 0.5);
    REFUSED(try_script("Mesh.MeshSizeMax=3; nonsense"), FEFLOW_ERR_FORMAT, "syntax error");

    FF_GMSH_ARRAY char *model = NULL;
    FF_GMSH_ARRAY char *file_name = NULL;
    FF_GMSH_ARRAY int *entities = NULL;
    size_t length = 0;
    gmshModelGetCurrent(&model, &error);
    gmshOptionGetString("General.DefaultFileName", &file_name, &error);
    gmshModelGetEntities(&entities, &length, -1, &error);
    assert_string_equal(model, "host");
    assert_string_equal(file_name, "untitled.geo");
    assert_true(length == 2 && entities[1] == 77);
    NEAR(option("Mesh.MeshSizeMax"), 0.125, 0);
    NEAR(option("Mesh.Algorithm"), 6, 0);
    NEAR(option("PostProcessing.NbViews"), 0, 0);
    FF_GMSH_ARRAY char *parameters = NULL;
    gmshOnelabGet(&parameters, "", "json", &error);
    assert_true(strstr(parameters, "mine") && !strstr(parameters, "theirs"));
    NEAR(option("General.BoundingBoxSize"), extent, 0);
    gmshFinalize(&error);
}

RUN_TESTS(CASE(shared_curves_drop_out_and_groups_become_boundaries),
          CASE(opencascade_circles_stay_exact_and_ellipses_nearly_so),
          CASE(built_in_arcs_and_beziers_enclose_their_exact_areas),
          CASE(faulty_scripts_are_refused_with_the_first_cause),
          CASE(a_script_that_exits_is_refused_before_it_runs),
          CASE(only_the_geo_file_and_what_it_includes_are_run),
          CASE(a_script_leaves_nothing_behind_for_the_next), CASE(an_edited_parameter_takes_effect),
          CASE(surfaces_that_only_touch_are_refused_with_the_remedy),
          CASE(the_hosts_model_and_options_are_as_it_left_them))
