/* Builds, checks, draws and converts a mesh. */
#include "common/json.h"
#include "common/setup.h"
#include "figures/pictures.h"

#include <math.h>
#include <string.h>

static const flag mesh_flags[] = {
    {"--size", "H", "make a new mesh with edges of at most this length"},
    {"--alpha", "DEGREES", "the angle of attack of a case or an aerofoil, nose-up"},
    {0}};

static const flag_group groups[] = {{"Shape", shape_flags}, {"Mesh", mesh_flags}, {0}};

static const usage tool = {
    "feflow-mesh",
    "Builds or reads a mesh, checks it and lists its boundaries. With --out it writes\n"
    "mesh.msh, mesh.vtu and pictures.",
    "feflow-mesh --airfoil naca2412 --cylinder 0,0.06,0.005 --out mesh", groups};

static feflow_mesh *mesh_geometry(feflow_geometry *geometry)
{
    feflow_mesher *mesher = NULL;
    feflow_mesh *mesh = NULL;
    check(feflow_mesher_create(geometry, &mesher));
    if (flag_text("--size"))
        check(feflow_mesher_set_size(mesher, flag_number("--size", 0)));
    check(feflow_mesher_generate(mesher, &mesh));
    feflow_mesher_destroy(mesher);
    feflow_geometry_destroy(geometry);
    return mesh;
}

/* A file alone has no conditions, and so no case. */
static feflow_mesh *mesh_of_file(void)
{
    const char *own = flag_text("--geo") ? "--geo" : "--mesh";
    for (const flag *other = shape_flags; other->name; other++)
        if (strcmp(other->name, own) != 0 && strcmp(other->name, "--surface") != 0)
            flags_exclude(own, other->name);
    flags_exclude(own, "--alpha");
    feflow_geometry *geometry = NULL;
    feflow_mesh *mesh = NULL;
    if (flag_text("--geo")) {
        check(feflow_geometry_read(context, flag_text("--geo"), flag_text("--surface"), &geometry));
        return mesh_geometry(geometry);
    }
    check(feflow_mesh_read(context, flag_text("--mesh"), flag_text("--surface"), &mesh));
    if (!flag_text("--size"))
        return mesh;
    check(feflow_mesh_get_geometry(mesh, &geometry));
    feflow_mesh_destroy(mesh);
    return mesh_geometry(geometry);
}

static feflow_mesh *mesh_of_case(void)
{
    setup flow = setup_case(true);
    feflow_geometry *geometry = NULL;
    feflow_mesh *mesh = NULL;
    if (flag_text("--size")) {
        check(feflow_case_make_geometry(flow.flow_case, &geometry));
        mesh = mesh_geometry(geometry);
    } else {
        setup_loop(&flow);
        check(feflow_adapt_get_mesh(flow.adapt, &mesh));
    }
    setup_free(&flow);
    return mesh;
}

static void report_boundaries(const feflow_mesh *mesh)
{
    feflow_table *groups_found = NULL;
    check(feflow_table_create(context, &groups_found));
    say("Boundaries:");
    for (int64_t b = 0; b < feflow_mesh_boundary_count(mesh); b++) {
        const char *name = feflow_mesh_boundary_name(mesh, b);
        const int64_t number = feflow_mesh_boundary_number(mesh, b);
        shapes part = shapes_of(mesh, name);
        const window box = window_of_edges(&part, false);
        check(feflow_table_set_text(groups_found, b, "name", name));
        check(feflow_table_set_number(groups_found, b, "number", number ? (double)number : NAN));
        check(feflow_table_set_number(groups_found, b, "edges", (double)part.edge_count));
        say("  %-16s %6lld edges, x %g to %g, y %g to %g", name, (long long)part.edge_count,
            box.left, box.right, box.bottom, box.top);
        shapes_free(&part);
    }
    json_column("boundaries", groups_found, "name");
    json_table("groups", groups_found);
    feflow_table_destroy(groups_found);
}

int main(int argc, char **argv)
{
    tool_start(&tool, argc, argv, false);
    tool_set_folder(flag_text("--out"));
    feflow_mesh *mesh = flag_text("--mesh") || flag_text("--geo") ? mesh_of_file() : mesh_of_case();
    json_number("triangles", (double)feflow_mesh_triangle_count(mesh));
    json_number("nodes", (double)feflow_mesh_node_count(mesh));
    json_number("fluid_area", feflow_mesh_fluid_area(mesh));
    json_number("body_area", feflow_mesh_body_area(mesh));
    json_number("quality", feflow_mesh_quality(mesh));
    say("%lld sound triangles, the worst of quality %.2f; fluid area %.8g, body area %.8g",
        (long long)feflow_mesh_triangle_count(mesh), feflow_mesh_quality(mesh),
        feflow_mesh_fluid_area(mesh), feflow_mesh_body_area(mesh));
    report_boundaries(mesh);
    if (tool_has_folder()) {
        check(feflow_mesh_write(mesh, out_path("mesh.msh")));
        check(feflow_output_write_mesh_vtu(mesh, out_path("mesh.vtu")));
        draw_mesh(mesh, VIEW_ALL, "domain");
        draw_mesh(mesh, VIEW_BODIES, "mesh");
        draw_mesh(mesh, VIEW_CLOSE, "closeup");
    }
    feflow_mesh_destroy(mesh);
    return tool_finish(FEFLOW_CONVERGED, "");
}
