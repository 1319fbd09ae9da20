/* Splitting every triangle of a draft in four. */
#include "mesh/mesher.h"

static ff_side half_of(const ff_outline *outline, const ff_edge *edge, int half)
{
    const ff_curve *curve = &outline->geometry->curves.items[edge->anchor.curve];
    const int start = half == 0 ? 0 : 2;
    const int end = half == 0 ? 2 : 1;
    const double from = edge->anchor.t[start];
    const double to = edge->anchor.t[end];
    const double middle = ff_curve_middle(curve, from, to);
    return (ff_side){.vertices = {edge->nodes[start], edge->nodes[end]},
                     .patch = edge->patch,
                     .curved = curve->shape != FF_LINE,
                     .middle = ff_curve_point(curve, middle),
                     .anchor = {edge->anchor.curve, {from, to, middle}}};
}

/* The nodes of the mesh that the draft makes are the vertices of the finer one. */
feflow_status ff_draft_split(const ff_outline *outline, ff_draft *draft)
{
    static const int quarters[4][3] = {{0, 3, 5}, {1, 4, 3}, {2, 5, 4}, {3, 4, 5}};
    FF_SCOPED feflow_mesh *coarse = NULL;
    FF_TRY(ff_mesh_build(draft, outline->geometry->names, -1, &coarse));
    if (coarse->edge_count != draft->sides.count)
        return FF_FAIL(outline, FEFLOW_ERR_MESH, "the mesh leaves out part of the outline");
    ff_draft_clear(draft);
    for (int n = 0; n < coarse->node_count; n++)
        FF_APPEND(outline, draft->vertices, coarse->nodes[n]);
    for (int k = 0; k < 4 * coarse->triangle_count; k++) {
        const int *nodes = coarse->triangles[k / 4].nodes;
        const int *own = quarters[k % 4];
        FF_APPEND(outline, draft->cells, (ff_cell){{nodes[own[0]], nodes[own[1]], nodes[own[2]]}});
    }
    for (int k = 0; k < 2 * coarse->edge_count; k++)
        FF_APPEND(outline, draft->sides, half_of(outline, &coarse->edges[k / 2], k % 2));
    return FEFLOW_OK;
}
