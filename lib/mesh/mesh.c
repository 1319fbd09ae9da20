/* Questions about a mesh. */
#include "mesh/mesh.h"

#include <string.h>

void feflow_mesh_destroy(feflow_mesh *mesh)
{
    ff_release(mesh);
}

int64_t feflow_mesh_triangle_count(const feflow_mesh *mesh)
{
    return mesh ? mesh->triangle_count : 0;
}

int64_t feflow_mesh_vertex_count(const feflow_mesh *mesh)
{
    return mesh ? mesh->vertex_count : 0;
}

int64_t feflow_mesh_node_count(const feflow_mesh *mesh)
{
    return mesh ? mesh->node_count : 0;
}

int64_t feflow_mesh_boundary_count(const feflow_mesh *mesh)
{
    return mesh ? mesh->names->boundaries.count : 0;
}

const char *feflow_mesh_boundary_name(const feflow_mesh *mesh, int64_t index)
{
    const bool exists = index >= 0 && index < feflow_mesh_boundary_count(mesh);
    return exists ? mesh->names->boundaries.items[index].name : NULL;
}

int64_t feflow_mesh_boundary_number(const feflow_mesh *mesh, int64_t index)
{
    const bool exists = index >= 0 && index < feflow_mesh_boundary_count(mesh);
    return exists ? mesh->names->boundaries.items[index].number : 0;
}

feflow_status feflow_mesh_get_geometry(const feflow_mesh *mesh, feflow_geometry **geometry)
{
    FF_REQUIRE(mesh, geometry);
    return ff_geometry_copy(mesh->outline->geometry, geometry);
}

feflow_status feflow_mesh_get_nodes(const feflow_mesh *mesh, feflow_vec2 *nodes)
{
    FF_REQUIRE(mesh, nodes);
    memcpy(nodes, mesh->nodes, (size_t)mesh->node_count * sizeof *nodes);
    return FEFLOW_OK;
}

feflow_status feflow_mesh_get_triangles(const feflow_mesh *mesh, int64_t *triangles)
{
    FF_REQUIRE(mesh, triangles);
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 6; i++)
            *triangles++ = mesh->triangles[t].nodes[i];
    return FEFLOW_OK;
}

feflow_status feflow_mesh_get_edges(const feflow_mesh *mesh, const char *boundaries, int64_t *count,
                                    int64_t *edges)
{
    FF_REQUIRE(mesh, count);
    FF_SCRATCH bool *selected = NULL;
    if (boundaries)
        FF_TRY(ff_names_select(mesh->names, boundaries, &selected));
    *count = 0;
    for (int e = 0; e < mesh->edge_count; e++) {
        if (selected && !selected[mesh->edges[e].patch])
            continue;
        for (int i = 0; i < 3 && edges; i++)
            *edges++ = mesh->edges[e].nodes[i];
        ++*count;
    }
    return FEFLOW_OK;
}

static vec2 combine_along(const ff_edge *edge, const vec2 *nodal, const double weight[3])
{
    const vec2 start = nodal[edge->nodes[0]];
    return vec2_step(vec2_scale(weight[1], vec2_sub(nodal[edge->nodes[1]], start)), weight[2],
                     vec2_sub(nodal[edge->nodes[2]], start));
}

vec2 ff_edge_value(const ff_edge *edge, const vec2 *nodal, double t)
{
    double value[3];
    ff_edge_values(t, value);
    return vec2_add(nodal[edge->nodes[0]], combine_along(edge, nodal, value));
}

vec2 ff_edge_slope(const ff_edge *edge, const vec2 *nodal, double t)
{
    double slope[3];
    ff_edge_slopes(t, slope);
    return combine_along(edge, nodal, slope);
}

double ff_edge_corner(const feflow_mesh *mesh, const ff_edge *edge)
{
    return vec2_angle(ff_edge_slope(&mesh->edges[edge->previous], mesh->nodes, 1),
                      ff_edge_slope(edge, mesh->nodes, 0));
}

double ff_mesh_triangle_size(const feflow_mesh *mesh, int triangle)
{
    vec2 p[6];
    ff_mesh_triangle_nodes(mesh, triangle, p);
    return sqrt(vec2_cross(vec2_sub(p[1], p[0]), vec2_sub(p[2], p[0])) * 2 / sqrt(3));
}

ff_box ff_mesh_box(const feflow_mesh *mesh)
{
    ff_box box = FF_EMPTY_BOX;
    for (int e = 0; e < mesh->edge_count; e++)
        box = ff_box_include(box, mesh->nodes[mesh->edges[e].nodes[0]]);
    return box;
}

/* The areas inside the anticlockwise loops, and inside the clockwise ones. */
static void enclosed_areas(const feflow_mesh *mesh, double *outer, double *holes)
{
    double area = 0;
    *outer = *holes = 0;
    for (int e = 0, first = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        const vec2 origin = mesh->nodes[mesh->edges[first].nodes[0]];
        const vec2 start = vec2_sub(mesh->nodes[edge->nodes[0]], origin);
        const vec2 end = vec2_sub(mesh->nodes[edge->nodes[1]], origin);
        const vec2 middle = vec2_sub(mesh->nodes[edge->nodes[2]], origin);
        /* A parabola's segment is 4/3 of its inscribed triangle. */
        area += vec2_cross(start, end) / 2 +
                vec2_cross(vec2_sub(middle, start), vec2_sub(end, start)) * 2 / 3;
        if (edge->next == first) {
            *(area > 0 ? outer : holes) += fabs(area);
            area = 0;
            first = e + 1;
        }
    }
}

double feflow_mesh_fluid_area(const feflow_mesh *mesh)
{
    double outer = NAN;
    double holes = NAN;
    if (mesh)
        enclosed_areas(mesh, &outer, &holes);
    return outer - holes;
}

double feflow_mesh_body_area(const feflow_mesh *mesh)
{
    double outer = NAN;
    double holes = NAN;
    if (mesh)
        enclosed_areas(mesh, &outer, &holes);
    return holes;
}

ff_outline_point ff_edge_on_outline(const feflow_mesh *mesh, const ff_edge *edge, double t)
{
    const vec2 point = ff_edge_value(edge, mesh->nodes, t);
    const ff_curve *curve = &mesh->outline->geometry->curves.items[edge->anchor.curve];
    double weight[3];
    ff_edge_values(t, weight);
    const double *on = edge->anchor.t;
    const double guess = weight[0] * on[0] + weight[1] * on[1] + weight[2] * on[2];
    const double nearest = ff_curve_project(curve, point, guess);
    return (ff_outline_point){ff_curve_point(curve, nearest),
                              vec2_unit(ff_curve_tangent(curve, nearest))};
}

bool ff_edge_starts_at_tip(const feflow_mesh *mesh, const ff_edge *edge)
{
    const double turn = ff_edge_corner(mesh, edge);
    const bool joins_curves = edge->anchor.t[0] == 0;
    return joins_curves && (turn < -0.05 || turn > 0.99 * M_PI);
}
