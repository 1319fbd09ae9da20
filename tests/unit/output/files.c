#include "support/channel.h"
#include "support/process.h"

#include <signal.h>
#include <sys/resource.h>

enum {
    WRITERS = 6
};

static feflow_field *channel_flow(void)
{
    FF_SCOPED feflow_mesh *mesh = channel_mesh(0.4);
    FF_SCOPED feflow_problem *problem = channel_problem(0.125);
    return flow_of(mesh, problem);
}

static feflow_status write_with(int writer, const feflow_field *flow, const char *path)
{
    static const char bytes[1000];
    FF_SCOPED feflow_table *table = NULL;
    OK(feflow_forces_along_wall(flow, NULL, &table));
    switch (writer) {
    case 0:
        return feflow_output_write_vtu(flow, path);
    case 1:
        return feflow_output_write_mesh_vtu(feflow_field_mesh(flow), path);
    case 2:
        return feflow_output_write_restart(flow, path);
    case 3:
        return feflow_output_write_csv(table, path);
    case 4:
        return feflow_mesh_write(feflow_field_mesh(flow), path);
    default:
        return feflow_output_write_bytes(context, bytes, sizeof bytes, path);
    }
}

TEST(a_write_that_fails_half_way_leaves_the_old_file_and_no_other)
{
    FF_SCOPED feflow_field *flow = channel_flow();
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    write_text("result", "old\n");
    for (int writer = 0; writer < WRITERS; writer++) {
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){500, usual.rlim_max});
        const feflow_status status = write_with(writer, flow, scratch("result"));
        setrlimit(RLIMIT_FSIZE, &usual);
        REFUSED(status, FEFLOW_ERR_IO, "too large");
        EXITS(0, "ls; cat result");
        assert_string_equal(ran.out, "result\nold\n");
    }
}

TEST(a_full_disk_and_a_missing_folder_are_errors)
{
    FF_SCOPED feflow_field *flow = channel_flow();
    for (int writer = 0; writer < WRITERS; writer++) {
        REFUSED(write_with(writer, flow, "/dev/full"), FEFLOW_ERR_IO, "No space left");
        REFUSED(write_with(writer, flow, scratch("none/file")), FEFLOW_ERR_IO, "none/file");
    }
}

TEST(replacing_a_file_keeps_its_mode_and_the_links_to_it)
{
    EXITS(0, "echo old > file && chmod 640 file && ln -s file link");
    OK(feflow_output_write_bytes(context, "new", 3, scratch("link")));
    EXITS(0, "test -L link && stat -c %%a file && cat file");
    assert_string_equal(ran.out, "640\nnew");
}

TEST(csv_keeps_every_digit_and_keeps_text_as_text)
{
    static const char *const texts[] = {"plain", "a,b", "say \"so\"", "two\nlines", "=1+2", "@x"};
    const double numbers[] = {0.1, -1.0 / 3, NAN, 1e-300, INFINITY, -2};
    FF_SCOPED feflow_table *table = NULL;
    OK(feflow_table_create(context, &table));
    for (int row = 0; row < FF_COUNT(texts); row++) {
        OK(feflow_table_set_text(table, row, "name; long", texts[row]));
        OK(feflow_table_set_number(table, row, "x", numbers[row]));
    }
    OK(feflow_output_write_csv(table, scratch("a.csv")));
    FF_SCRATCH char *text = read_file(scratch("a.csv"), NULL);
    assert_string_equal(text,
                        "\"name; long\",x\nplain,0.1\n\"a,b\",-0.3333333333333333\n"
                        "\"say \"\"so\"\"\",\n\"two\nlines\",1e-300\n\"'=1+2\",inf\n\"'@x\",-2\n");
}

TEST(csv_keeps_the_empty_rows_of_a_single_column)
{
    FF_SCOPED feflow_table *table = NULL;
    OK(feflow_table_create(context, &table));
    OK(feflow_table_set_number(table, 0, "x", NAN));
    OK(feflow_table_set_number(table, 1, "x", 1));
    OK(feflow_output_write_csv(table, scratch("a.csv")));
    PYTHON("assert rows('a.csv') == [{'x': ''}, {'x': '1'}]");
}

static feflow_table *series_of(int count, const char *file)
{
    feflow_table *series = NULL;
    OK(feflow_table_create(context, &series));
    for (int row = 0; row < count; row++) {
        OK(feflow_table_set_number(series, row, "t", row / 3.0));
        OK(feflow_table_set_text(series, row, "file", file));
    }
    return series;
}

TEST(csv_appended_in_parts_is_the_csv_written_whole)
{
    static const int counts[] = {0, 1, 2, 2, 7};
    write_text("parts.csv", "old\n");
    for (int k = 1; k < FF_COUNT(counts); k++) {
        FF_SCOPED feflow_table *series = series_of(counts[k], "a,b");
        OK(feflow_output_append_csv(series, counts[k - 1], scratch("parts.csv")));
        OK(feflow_output_write_csv(series, scratch("whole.csv")));
        EXITS(0, "cmp parts.csv whole.csv");
    }
}

TEST(an_append_that_fails_half_way_leaves_the_file_as_it_was)
{
    FF_SCOPED feflow_table *series = series_of(100, "flow.vtu");
    const char *path = write_text("a.csv", "t,file\n0,flow.vtu\n");
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){500, usual.rlim_max});
    const feflow_status status = feflow_output_append_csv(series, 1, path);
    setrlimit(RLIMIT_FSIZE, &usual);
    REFUSED(status, FEFLOW_ERR_IO, "too large");
    FF_SCRATCH char *text = read_file(path, NULL);
    assert_string_equal(text, "t,file\n0,flow.vtu\n");
}

TEST(an_append_needs_the_file_and_the_row)
{
    FF_SCOPED feflow_table *series = series_of(2, "flow.vtu");
    REFUSED(feflow_output_append_csv(series, 1, scratch("none")), FEFLOW_ERR_IO, "No such file");
    REFUSED(feflow_output_append_csv(series, 3, scratch("a")), FEFLOW_ERR_ARGUMENT, "first_row");
    REFUSED(feflow_output_append_csv(series, -1, scratch("a")), FEFLOW_ERR_ARGUMENT, "first_row");
}

TEST(an_xml_parser_finds_the_times_and_names_of_a_collection)
{
    FF_SCOPED feflow_table *series = series_of(3, "<a> & \"b\"\t\xc3\xa9.vtu");
    OK(feflow_output_write_pvd(series, scratch("a.pvd")));
    PYTHON("import xml.etree.ElementTree as xml\n"
           "sets = xml.parse('a.pvd').findall('Collection/DataSet')\n"
           "assert [float(s.get('timestep')) for s in sets] == [0, 1 / 3, 2 / 3]\n"
           "assert sets[2].get('file') == '<a> & \"b\"' + chr(9) + chr(233) + '.vtu'");
}

TEST(a_collection_with_a_bad_row_leaves_the_old_file)
{
    const char *path = write_text("a.pvd", "old\n");
    FF_SCOPED feflow_table *series = series_of(2, "flow.vtu");
    OK(feflow_table_set_number(series, 2, "t", 1));
    REFUSED(feflow_output_write_pvd(series, path), FEFLOW_ERR_ARGUMENT, "row 2");
    OK(feflow_table_set_text(series, 2, "file", "\xff.vtu"));
    REFUSED(feflow_output_write_pvd(series, path), FEFLOW_ERR_ARGUMENT, "UTF-8");
    OK(feflow_table_set_number(series, 1, "t", NAN));
    REFUSED(feflow_output_write_pvd(series, path), FEFLOW_ERR_ARGUMENT, "row 1");
    EXITS(0, "ls; cat a.pvd");
    assert_string_equal(ran.out, "a.pvd\nold\n");
}

TEST(meshio_finds_poiseuilles_flow_on_quadratic_triangles)
{
    FF_SCOPED feflow_field *flow = channel_flow();
    OK(feflow_output_write_vtu(flow, scratch("flow.vtu")));
    OK(feflow_output_write_mesh_vtu(feflow_field_mesh(flow), scratch("mesh.vtu")));
    PYTHON("import meshio, numpy\n"
           "flow, mesh = meshio.read('flow.vtu'), meshio.read('mesh.vtu')\n"
           "assert [c.type for c in flow.cells + mesh.cells] == ['triangle6'] * 2\n"
           "nodes = mesh.points[mesh.cells[0].data]\n"
           "assert numpy.allclose(nodes[:, 3:], (nodes[:, :3] + nodes[:, [1, 2, 0]]) / 2)\n"
           "x, y, data = flow.points[:, 0], flow.points[:, 1], flow.point_data\n"
           "def near(a, b): assert abs(a - b).max() < 1e-6, abs(a - b).max()\n"
           "near(data['velocity'][:, 0], 4 * y * (1 - y))\n"
           "near(data['pressure'], 2 - x)\n"
           "near(data['vorticity'], 8 * y - 4)\n"
           "near(numpy.ptp(data['stream_function']), 2 / 3)");
}

RUN_TESTS(CASE(a_write_that_fails_half_way_leaves_the_old_file_and_no_other),
          CASE(a_full_disk_and_a_missing_folder_are_errors),
          CASE(replacing_a_file_keeps_its_mode_and_the_links_to_it),
          CASE(csv_keeps_every_digit_and_keeps_text_as_text),
          CASE(csv_keeps_the_empty_rows_of_a_single_column),
          CASE(csv_appended_in_parts_is_the_csv_written_whole),
          CASE(an_append_that_fails_half_way_leaves_the_file_as_it_was),
          CASE(an_append_needs_the_file_and_the_row),
          CASE(an_xml_parser_finds_the_times_and_names_of_a_collection),
          CASE(a_collection_with_a_bad_row_leaves_the_old_file),
          CASE(meshio_finds_poiseuilles_flow_on_quadratic_triangles))
