/* Whether the triangles are fit to compute on. */
#include "mesh/mesh.h"

/* Low enough for a boundary-layer mesh, and far above the rounding of a flat triangle. */
static const double least_quality = 1e-7;
/* Of the curved Jacobian determinant, as a fraction of the straight one. */
static const double least_determinant = 0.01;

static double straight_determinant(const vec2 nodes[6])
{
    return vec2_cross(vec2_sub(nodes[1], nodes[0]), vec2_sub(nodes[2], nodes[0]));
}

static double quality_of(const vec2 nodes[6])
{
    double squares = 0;
    for (int i = 0; i < 3; i++)
        squares += ff_square(vec2_distance(nodes[i], nodes[(i + 1) % 3]));
    return squares > 0 ? 2 * sqrt(3) * straight_determinant(nodes) / squares : 0;
}

/* The determinant is a quadratic, so the least of its Bezier coefficients bounds it from below. */
static double determinant_bound(const vec2 nodes[6])
{
    double value[6];
    for (int i = 0; i < 6; i++)
        value[i] = ff_determinant(ff_map_jacobian(nodes, ff_reference_node(i)));
    double least = INFINITY;
    for (int i = 0; i < 3; i++) {
        const double middle = 2 * value[3 + i] - (value[i] + value[(i + 1) % 3]) / 2;
        least = ff_min(least, ff_min(value[i], middle));
    }
    return least;
}

bool ff_triangle_is_folded(const vec2 nodes[6])
{
    return !(determinant_bound(nodes) > least_determinant * straight_determinant(nodes));
}

double feflow_mesh_quality(const feflow_mesh *mesh)
{
    double worst = mesh ? 1 : NAN;
    for (int t = 0; mesh && t < mesh->triangle_count; t++) {
        vec2 nodes[6];
        ff_mesh_triangle_nodes(mesh, t, nodes);
        worst = ff_min(worst, quality_of(nodes));
    }
    return worst;
}

feflow_status feflow_mesh_check(const feflow_mesh *mesh)
{
    FF_REQUIRE(mesh, true);
    for (int t = 0; t < mesh->triangle_count; t++) {
        vec2 nodes[6];
        ff_mesh_triangle_nodes(mesh, t, nodes);
        if (!(quality_of(nodes) > least_quality))
            return FF_FAIL(mesh, FEFLOW_ERR_MESH, "the triangle at (%.6g, %.6g) is flat",
                           nodes[0].x, nodes[0].y);
        if (ff_triangle_is_folded(nodes))
            return FF_FAIL(mesh, FEFLOW_ERR_MESH,
                           "the triangle at (%.6g, %.6g) is folded by a curved side; use shorter "
                           "edges there",
                           nodes[0].x, nodes[0].y);
    }
    return FEFLOW_OK;
}
