#include "mesh/msh.h"
#include "context/text.h"
#include "support/msh_samples.h"
#include "support/support.h"

#include <unistd.h>

#define HEAD "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define SQUARE "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n"
#define HALVES "1 2 0 1 2 3\n2 2 0 1 3 4\n"
#define ELEMENTS(count, lines) "$Elements\n" #count "\n" lines "$EndElements\n"
#define NAMES(count, lines) "$PhysicalNames\n" #count "\n" lines "$EndPhysicalNames\n"

static feflow_status try_text(const char *text)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    return feflow_mesh_read(context, write_text("a.msh", text), NULL, &mesh);
}

static feflow_mesh *read_bytes(const char *bytes, size_t size, const char *surfaces)
{
    feflow_mesh *mesh = NULL;
    OK(feflow_mesh_read(context, write_bytes("a.msh", bytes, size), surfaces, &mesh));
    return mesh;
}

static feflow_mesh *read_text(const char *text)
{
    return read_bytes(text, strlen(text), NULL);
}

static int64_t edges_on(const feflow_mesh *mesh, const char *boundaries)
{
    int64_t count = 0;
    OK(feflow_mesh_get_edges(mesh, boundaries, &count, NULL));
    return count;
}

static void check_sample(const feflow_mesh *mesh, bool second_order)
{
    NEAR(feflow_mesh_fluid_area(mesh), 2 + (second_order ? 0.1 * 2 / 3 : 0), 1e-14);
    assert_int_equal(feflow_mesh_triangle_count(mesh), 4);
    assert_int_equal(feflow_mesh_vertex_count(mesh), 6);
    assert_int_equal(feflow_mesh_boundary_count(mesh), 4);
    assert_string_equal(feflow_mesh_boundary_name(mesh, 1), "2");
    assert_int_equal(feflow_mesh_boundary_number(mesh, 3), 4);
    assert_int_equal(edges_on(mesh, "inlet,2"), 2);
    assert_int_equal(edges_on(mesh, "wall"), 4);
    assert_int_equal(edges_on(mesh, "floor"), 2);
    assert_int_equal(edges_on(mesh, "3,4"), 4);
}

TEST(every_version_encoding_order_and_numbering_gives_the_same_mesh)
{
    for (int index = 0; index < MSH_FORM_COUNT; index++) {
        size_t size = 0;
        FF_SCRATCH char *bytes = msh_sample(msh_form_of(index), &size);
        FF_SCOPED feflow_mesh *mesh = read_bytes(bytes, size, "near, 2");
        check_sample(mesh, msh_form_of(index).second_order);
    }
    assert_string_equal(warnings, "");
}

TEST(crlf_byte_order_marks_and_utf16_change_nothing)
{
    size_t size = 0;
    FF_SCRATCH char *plain = msh_sample((msh_form){.version_4 = true}, &size);
    for (size_t width = 1; width <= 2; width++) {
        FF_SCRATCH char *saved = calloc(4 * size + 4, 1);
        size_t used = (size_t)sprintf(saved, width == 1 ? "\xEF\xBB\xBF" : "\xFF\xFE");
        for (size_t i = 0; i < size; i++, used += width) {
            if (plain[i] == '\n') {
                saved[used] = '\r';
                used += width;
            }
            saved[used] = plain[i];
        }
        FF_SCOPED feflow_mesh *mesh = read_bytes(saved, used, NULL);
        check_sample(mesh, false);
    }
}

TEST(a_file_cut_anywhere_is_refused)
{
    for (int index = 0; index < 4; index++) {
        size_t size = 0;
        FF_SCRATCH char *bytes = msh_sample(msh_form_of(index), &size);
        for (size_t kept = 0; kept + 1 < size; kept++) {
            FF_SCRATCH ff_bytes cut = {calloc(kept + 1, 1), kept};
            feflow_mesh *mesh = NULL;
            memcpy(cut.data, bytes, kept);
            REFUSED(ff_msh_load(context, "cut.msh", &cut, NULL, &mesh), FEFLOW_ERR_FORMAT,
                    kept + 60 > size ? "truncated" : "cut.msh");
        }
        CONTAINS(feflow_context_message(context), msh_form_of(index).binary ? "offset " : "line ");
    }
}

TEST(surfaces_are_chosen_by_name_and_groups_elsewhere_drop_out)
{
    size_t size = 0;
    FF_SCRATCH char *bytes = msh_sample((msh_form){0}, &size);
    FF_SCOPED feflow_mesh *all = read_bytes(bytes, size, NULL);
    CONTAINS(warnings, "'near' (1), 'far' (2)");
    FF_SCOPED feflow_mesh *far = read_bytes(bytes, size, "far");
    NEAR(feflow_mesh_fluid_area(far), 1, 1e-15);
    assert_false(ff_names_include(far->names, "inlet"));
    assert_int_equal(edges_on(far, "untagged"), 1);
    CONTAINS(warnings, "within (1, 0) to (1, 1) are in no group");
    feflow_mesh *none = NULL;
    REFUSED(feflow_mesh_read(context, scratch("a.msh"), "solid", &none), FEFLOW_ERR_NOT_FOUND,
            "'near' (1), 'far' (2)");
}

TEST(a_file_without_groups_gets_a_name_for_each_side)
{
    FF_SCOPED feflow_mesh *mesh = read_text(HEAD SQUARE ELEMENTS(2, HALVES));
    assert_int_equal(edges_on(mesh, "untagged"), 4);
    assert_int_equal(edges_on(mesh, "untagged-2"), 1);
    CONTAINS(warnings, "'untagged-2' runs from (1, 0) to (1, 1)");
}

TEST(an_interior_group_is_no_boundary_and_is_warned_of)
{
    FF_SCOPED feflow_mesh *mesh =
        read_text(HEAD NAMES(1, "1 5 \"baffle\"\n") SQUARE ELEMENTS(3, HALVES "3 1 1 5 1 3\n"));
    assert_false(ff_names_include(mesh->names, "baffle"));
    CONTAINS(warnings, "'baffle' lie inside the fluid");
}

TEST(a_triangle_in_two_groups_counts_once)
{
    FF_SCOPED feflow_mesh *mesh =
        read_text(HEAD SQUARE ELEMENTS(3, "1 2 1 7 1 2 3\n2 2 1 7 1 3 4\n3 2 1 8 2 3 1\n"));
    assert_int_equal(feflow_mesh_triangle_count(mesh), 2);
}

TEST(awkward_names_are_repaired_and_stay_distinct)
{
    FF_SCOPED feflow_mesh *mesh =
        read_text(HEAD NAMES(4, "1 1 \"a,b\"\n1 2 \"a_b\"\n1 3 \"c\xF4t\xE9\"\n2 1 \"a_b\"\n")
                      SQUARE ELEMENTS(5, HALVES "3 1 1 1 1 2\n4 1 1 2 2 3\n5 1 1 3 3 4\n"));
    assert_string_equal(feflow_mesh_boundary_name(mesh, 0), "a_b-1");
    assert_string_equal(feflow_mesh_boundary_name(mesh, 1), "a_b");
    assert_string_equal(feflow_mesh_boundary_name(mesh, 2), "c\u00F4t\u00E9");
    CONTAINS(warnings, "group 1 is renamed 'a_b-1'");

    size_t size = 0;
    FF_SCRATCH char *bytes = msh_sample((msh_form){.binary = true}, &size);
    *strstr(memmem(bytes, size, "inlet", 5), "let") = '\xFF';
    FF_SCOPED feflow_mesh *binary = read_bytes(bytes, size, NULL);
    assert_string_equal(feflow_mesh_boundary_name(binary, 0), "in_et");
}

TEST(darts_and_eight_node_quadrilaterals_are_split_soundly)
{
    FF_SCOPED feflow_mesh *dart =
        read_text(HEAD "$Nodes\n4\n1 0 0 0\n2 1 1 0\n3 2 0 0\n4 1 9 0\n$EndNodes\n" ELEMENTS(
            1, "1 3 0 1 2 3 4\n"));
    NEAR(feflow_mesh_fluid_area(dart), 8, 1e-14);
    /* A layer that bends by five times its thickness. */
    FF_SCOPED feflow_mesh *layer = read_text(
        HEAD "$Nodes\n8\n1 0 0 0\n2 1 0 0\n3 1 .01 0\n4 0 .01 0\n5 .5 .05 0\n6 1 5D-3 0\n"
             "7 .5 .06 0\n8 0 .005 0\n$EndNodes\n" ELEMENTS(1, "1 16 0 1 2 3 4 5 6 7 8\n"));
    NEAR(feflow_mesh_fluid_area(layer), 0.01, 1e-15);
}

TEST(faults_are_refused_with_their_line_and_cause)
{
    static const char *const cases[][2] = {
        {HEAD SQUARE ELEMENTS(1, "1 4 0 1 2 3 4\n"), "line 13: the mesh holds tetrahedra"},
        {HEAD SQUARE ELEMENTS(1, "1 2 0 1 2 9\n"), "line 13: an element has the node 9"},
        {HEAD SQUARE ELEMENTS(1, HALVES), "line 14: expected $EndElements"},
        {HEAD SQUARE ELEMENTS(3, HALVES), "shorter than its count"},
        {HEAD SQUARE ELEMENTS(1, "1 1 0 1 2\n"), "no triangles"},
        {HEAD "$Nodes\n1\n1 0,5 0 0\n$EndNodes\n", "line 6: expected a number, but found '0,5'"},
        {HEAD "$Nodes\n1\n1 nan 0 0\n$EndNodes\n", "line 6: node 1 is not finite"},
        {HEAD "$Nodes\n2\n1 0 0 0\n1 1 0 0\n$EndNodes\n", "node 1 is defined twice"},
        {HEAD "$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 1\n$EndNodes\n" ELEMENTS(1, "1 2 0 1 2 3\n"),
         "line 8: node 3 has z = 1"},
        {HEAD "$Nodes\n40000000\n1 0 0 0\n$EndNodes\n", "too short for 40000000 nodes"},
        {HEAD, "no nodes"},
        {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "version 4 is not supported"},
    };
    for (int i = 0; i < FF_COUNT(cases); i++)
        REFUSED(try_text(cases[i][0]), FEFLOW_ERR_FORMAT, cases[i][1]);
    REFUSED(try_text(HEAD "$Nodes\n99999999999\n"), FEFLOW_ERR_LIMIT, "limit of 50000000");
}

TEST(missing_and_oversized_files_are_refused_unread)
{
    feflow_mesh *mesh = NULL;
    REFUSED(feflow_mesh_read(context, scratch("none.msh"), NULL, &mesh), FEFLOW_ERR_IO, "none.msh");
    assert_int_equal(truncate(write_text("big.msh", HEAD), (off_t)3 << 30U), 0);
    REFUSED(feflow_mesh_read(context, scratch("big.msh"), NULL, &mesh), FEFLOW_ERR_LIMIT, "2048");
}

TEST(nothing_in_a_msh_file_or_beside_it_is_run)
{
    char script[600];
    ff_format(script, sizeof script, "Printf(\"run\") > \"%s\";\n", scratch("trace"));
    REFUSED(try_text(script), FEFLOW_ERR_FORMAT, "not a Gmsh mesh");
    write_text("a.msh.opt", script);
    OK(try_text(HEAD SQUARE ELEMENTS(2, HALVES)));
    assert_int_not_equal(access(scratch("trace"), F_OK), 0);
}

TEST(a_written_mesh_reads_back_exactly)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_mesh *made = NULL;
    FF_SCOPED feflow_mesh *read = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_plate(geometry, 0.1, 0.01, 0.7));
    OK(feflow_geometry_add_box(geometry, (vec2){-1, -1}, (vec2){2, 1}));
    OK(feflow_mesh_generate(geometry, 0.3, &made));
    OK(feflow_mesh_write(made, scratch("plate.msh")));
    OK(feflow_mesh_read(context, scratch("plate.msh"), "fluid", &read));
    assert_int_equal(read->node_count, made->node_count);
    assert_memory_equal(read->nodes, made->nodes, (size_t)made->node_count * sizeof(vec2));
    assert_memory_equal(read->triangles, made->triangles,
                        (size_t)made->triangle_count * sizeof(ff_triangle));
    assert_int_equal(edges_on(read, "plate"), edges_on(made, "plate"));
    assert_int_equal(read->outline->geometry->curves.count, geometry->curves.count);
    assert_string_equal(warnings, "");
}

TEST(writing_keeps_group_numbers_and_overlaps)
{
    size_t size = 0;
    FF_SCRATCH char *bytes = msh_sample((msh_form){.second_order = true}, &size);
    FF_SCOPED feflow_mesh *first = read_bytes(bytes, size, NULL);
    FF_SCOPED feflow_mesh *second = NULL;
    OK(feflow_mesh_write(first, scratch("b.msh")));
    OK(feflow_mesh_read(context, scratch("b.msh"), NULL, &second));
    check_sample(second, true);
    REFUSED(feflow_mesh_write(first, scratch("none/b.msh")), FEFLOW_ERR_IO, "cannot write");
}

RUN_TESTS(CASE(every_version_encoding_order_and_numbering_gives_the_same_mesh),
          CASE(crlf_byte_order_marks_and_utf16_change_nothing),
          CASE(a_file_cut_anywhere_is_refused),
          CASE(surfaces_are_chosen_by_name_and_groups_elsewhere_drop_out),
          CASE(a_file_without_groups_gets_a_name_for_each_side),
          CASE(an_interior_group_is_no_boundary_and_is_warned_of),
          CASE(a_triangle_in_two_groups_counts_once),
          CASE(awkward_names_are_repaired_and_stay_distinct),
          CASE(darts_and_eight_node_quadrilaterals_are_split_soundly),
          CASE(faults_are_refused_with_their_line_and_cause),
          CASE(missing_and_oversized_files_are_refused_unread),
          CASE(nothing_in_a_msh_file_or_beside_it_is_run), CASE(a_written_mesh_reads_back_exactly),
          CASE(writing_keeps_group_numbers_and_overlaps))
