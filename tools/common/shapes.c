#include "common/shapes.h"

#include <stdlib.h>

/* Edges come loop after loop with the fluid on their left, so a body's run clockwise. */
static void mark_holes(const shapes *arrays)
{
    double area = 0;
    for (int64_t e = 0, first = 0; e < arrays->edge_count; e++) {
        const int64_t *edge = arrays->edges + 3 * e;
        const feflow_vec2 start = arrays->nodes[edge[0]];
        const feflow_vec2 end = arrays->nodes[edge[1]];
        area += (end.y - start.y) * (end.x + start.x) / 2;
        if (e + 1 < arrays->edge_count && edge[3] == edge[1])
            continue;
        for (const bool hole = edge[1] == arrays->edges[3 * first] && area < 0; first <= e; first++)
            arrays->on_hole[first] = hole;
        area = 0;
    }
}

shapes shapes_of(const feflow_mesh *mesh, const char *boundaries)
{
    shapes arrays = {.node_count = feflow_mesh_node_count(mesh),
                     .triangle_count = feflow_mesh_triangle_count(mesh)};
    check(feflow_mesh_get_edges(mesh, boundaries, &arrays.edge_count, NULL));
    arrays.nodes = allocate((size_t)arrays.node_count, sizeof *arrays.nodes);
    arrays.triangles = allocate(6 * (size_t)arrays.triangle_count, sizeof *arrays.triangles);
    arrays.edges = allocate(3 * (size_t)arrays.edge_count, sizeof *arrays.edges);
    arrays.on_hole = allocate((size_t)arrays.edge_count, sizeof *arrays.on_hole);
    check(feflow_mesh_get_nodes(mesh, arrays.nodes));
    check(feflow_mesh_get_triangles(mesh, arrays.triangles));
    check(feflow_mesh_get_edges(mesh, boundaries, &arrays.edge_count, arrays.edges));
    mark_holes(&arrays);
    return arrays;
}

void shapes_free(const shapes *arrays)
{
    free(arrays->nodes);
    free(arrays->triangles);
    free(arrays->edges);
    free(arrays->on_hole);
}
