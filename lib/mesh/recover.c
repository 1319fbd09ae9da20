/* Giving an imported mesh the outline that its boundary was most likely meshed from. */
#include "mesh/contour.h"
#include "mesh/fit.h"
#include "mesh/import.h"

#include <string.h>

/* A point's pull on a cubic spline fades by a factor of nearly four per point. So splines that
 * share this many on each side of a joint agree there to rounding, in direction too. */
enum {
    OVERLAP = 24
};

typedef struct mesh_loop {
    ff_contour *contour;
    ff_edge *edges;
} mesh_loop;

typedef FF_LIST(mesh_loop) loop_list;

static void clear_loops(const loop_list *loops)
{
    for (int i = 0; i < loops->count; i++)
        ff_release(loops->items[i].contour);
    free(loops->items);
}

static feflow_status study_loops(const feflow_mesh *mesh, int stride, loop_list *loops)
{
    FF_SCRATCH vec2 *points = NULL;
    FF_ALLOCATE(mesh, points, stride * mesh->edge_count);
    for (int e = 0, first = 0, count = 0; e < mesh->edge_count; e++) {
        points[count++] = mesh->nodes[mesh->edges[e].nodes[0]];
        if (stride == 2)
            points[count++] = mesh->nodes[mesh->edges[e].nodes[2]];
        if (mesh->edges[e].next != first)
            continue;
        FF_APPEND(mesh, *loops, (mesh_loop){NULL, mesh->edges + first});
        FF_TRY(ff_contour_create(FF_CONTEXT(mesh), e + 1 - first, stride, points,
                                 &loops->items[loops->count - 1].contour));
        first = e + 1;
        count = 0;
    }
    return FEFLOW_OK;
}

static feflow_status name_edges(feflow_mesh *mesh, const loop_list *loops, const ff_groups *groups,
                                ff_tags *tags)
{
    FF_SCRATCH ff_piece *pieces = NULL;
    FF_SCOPED ff_names *names = NULL;
    FF_ALLOCATE(mesh, pieces, mesh->edge_count);
    for (int l = 0, e = 0; l < loops->count; l++)
        for (int i = 0; i < loops->items[l].contour->edge_count; i++, e++) {
            const ff_edge *edge = &mesh->edges[e];
            const vec2 start = mesh->nodes[edge->nodes[0]];
            const vec2 end = mesh->nodes[edge->nodes[1]];
            pieces[e] = (ff_piece){.start = start,
                                   .end = end,
                                   .box = ff_box_of_segment(start, end),
                                   .previous = edge->previous,
                                   .next = edge->next,
                                   .corner = loops->items[l].contour->corners[i]};
        }
    FF_TRY(ff_label_pieces(FF_CONTEXT(mesh), groups, tags, mesh->edge_count, pieces, &names));
    for (int e = 0; e < mesh->edge_count; e++)
        mesh->edges[e].patch = pieces[e].patch;
    FF_ASSIGN(mesh->names, names);
    return FEFLOW_OK;
}

static ff_edge *edge_of(mesh_loop loop, int index)
{
    return &loop.edges[index % loop.contour->edge_count];
}

/* Appends the stretch of a curve that a span covers, given the parameters of the span's points. */
static feflow_status append_part(feflow_geometry *geometry, mesh_loop loop, ff_span span,
                                 const ff_curve *whole, const double *parameters)
{
    const ptrdiff_t stride = loop.contour->stride;
    const double from = parameters[0];
    const double to = parameters[span.count * stride];
    ff_curve curve = ff_curve_part(whole, from, to);
    curve.patch = edge_of(loop, span.first)->patch;
    for (int i = 0; i < span.count; i++) {
        const double start = (parameters[i * stride] - from) / (to - from);
        const double end = (parameters[(i + 1) * stride] - from) / (to - from);
        const double middle = stride == 2 ? (parameters[i * stride + 1] - from) / (to - from)
                                          : ff_curve_middle(&curve, start, end);
        edge_of(loop, span.first + i)->anchor =
            (ff_anchor){geometry->curves.count, {start, end, middle}};
    }
    return ff_geometry_append(geometry, curve);
}

/* Each part has a spline of its own, since the cost of tracing a curve grows with all its knots. */
static feflow_status append_spline(feflow_geometry *geometry, mesh_loop loop, ff_span span,
                                   ff_span part)
{
    const ff_contour *contour = loop.contour;
    const int stride = contour->stride;
    const int period = contour->edge_count * stride;
    const int room_before = (part.first - span.first) * stride;
    const int room_after = (span.count - part.count) * stride - room_before;
    const int before = contour->periodic || room_before > OVERLAP ? OVERLAP : room_before;
    const int after = contour->periodic || room_after > OVERLAP ? OVERLAP : room_after;
    const int count = before + part.count * stride + 1 + after;
    FF_SCRATCH vec2 *points = NULL;
    FF_SCRATCH double *knots = NULL;
    FF_ALLOCATE(geometry, points, count);
    FF_ALLOCATE(geometry, knots, count);
    for (int i = 0; i < count; i++) {
        points[i] =
            contour->points[((part.first * stride - before + i) % period + period) % period];
        knots[i] = i > 0 ? knots[i - 1] + vec2_distance(points[i - 1], points[i]) : 0;
    }
    ff_curve whole;
    FF_TRY(ff_curve_spline(FF_CONTEXT(geometry), count, points, knots, false, &whole));
    FF_SCOPED const ff_spline *spline = whole.spline;
    for (int i = 0; i < count; i++)
        knots[i] /= knots[count - 1];
    return append_part(geometry, loop, part, &whole, knots + before);
}

/* A curve ends wherever the patch changes. */
static feflow_status append_span(feflow_geometry *geometry, mesh_loop loop, ff_span span)
{
    const int count = span.count * loop.contour->stride + 1;
    FF_SCRATCH double *parameters = NULL;
    FF_ALLOCATE(geometry, parameters, count);
    ff_curve whole = {0};
    if (span.shape != FF_SPLINE) {
        ff_fit(span.shape, count, ff_contour_points(loop.contour, span.first), &whole);
        ff_fit_parameters(&whole, count, ff_contour_points(loop.contour, span.first), parameters);
    }
    for (int from = 0, to = 1; to <= span.count; to++) {
        const ff_span part = {span.first + from, to - from, span.shape};
        if (to < span.count &&
            edge_of(loop, span.first + to)->patch == edge_of(loop, part.first)->patch)
            continue;
        FF_TRY(span.shape == FF_SPLINE
                   ? append_spline(geometry, loop, span, part)
                   : append_part(geometry, loop, part, &whole,
                                 parameters + (ptrdiff_t)from * loop.contour->stride));
        from = to;
    }
    return FEFLOW_OK;
}

/* A loop that is one span may start anywhere, so it starts where a curve must end anyway. */
static void start_at_change_of_patch(mesh_loop loop)
{
    ff_span *span = &loop.contour->spans.items[0];
    const bool circle = span->shape == FF_ARC && span->count == loop.contour->edge_count;
    for (int e = span->count; e > 0 && (circle || loop.contour->periodic); e--)
        if (edge_of(loop, e)->patch != edge_of(loop, e - 1)->patch)
            span->first = e % span->count;
}

/* A mesh's loops have the fluid on their left already, so the outline keeps their directions, and
 * the anchors hold for it. */
static feflow_status draw_outline(feflow_mesh *mesh, const loop_list *loops)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_TRY(feflow_geometry_create(FF_CONTEXT(mesh), &geometry));
    FF_ASSIGN(geometry->names, mesh->names);
    for (int l = 0; l < loops->count; l++) {
        const mesh_loop loop = loops->items[l];
        start_at_change_of_patch(loop);
        for (int s = 0; s < loop.contour->spans.count; s++)
            FF_TRY(append_span(geometry, loop, loop.contour->spans.items[s]));
        FF_TRY(ff_geometry_end_loop(geometry));
    }
    FF_TRY(ff_outline_create(geometry, &mesh->outline));
    FF_ASSIGN(mesh->names, mesh->outline->geometry->names);
    return FEFLOW_OK;
}

/* Smooth curves through coarse nodes may cross where the edges themselves do not. */
static feflow_status draw_edge_by_edge(feflow_mesh *mesh, const loop_list *loops)
{
    feflow_context *context = FF_CONTEXT(mesh);
    FF_SCRATCH char *cause = strdup(feflow_context_message(context));
    for (int l = 0; l < loops->count; l++)
        FF_TRY(ff_contour_follow_edges(loops->items[l].contour));
    FF_TRY(draw_outline(mesh, loops));
    ff_log(context, FEFLOW_LOG_WARNING,
           "the outline follows the mesh edge by edge, since on a smooth one %s; refine the mesh "
           "there",
           cause ? cause : "curves cross");
    return FEFLOW_OK;
}

static feflow_status bend_edges(feflow_mesh *mesh)
{
    int left_straight = 0;
    vec2 example = {0, 0};
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        const ff_curve *curve = &mesh->outline->geometry->curves.items[edge->anchor.curve];
        if (curve->shape == FF_LINE)
            continue;
        vec2 nodes[6];
        ff_mesh_triangle_nodes(mesh, edge->triangle, nodes);
        nodes[3 + edge->side] = ff_curve_point(curve, edge->anchor.t[2]);
        if (ff_triangle_is_folded(nodes)) {
            left_straight++;
            example = nodes[3 + edge->side];
        } else {
            mesh->nodes[edge->nodes[2]] = nodes[3 + edge->side];
        }
    }
    if (left_straight > 0)
        ff_log(FF_CONTEXT(mesh), FEFLOW_LOG_WARNING,
               "%d edges of curved boundaries, one of them near (%g, %g), stay straight because "
               "their triangles are too thin to bend",
               left_straight, example.x, example.y);
    FF_ASSIGN(mesh->tree, NULL);
    return ff_mesh_build_tree(mesh);
}

feflow_status ff_mesh_recover(feflow_mesh *mesh, bool second_order, const ff_groups *groups,
                              ff_tags *tags)
{
    __attribute__((cleanup(clear_loops))) loop_list loops = {0};
    FF_TRY(study_loops(mesh, second_order ? 2 : 1, &loops));
    FF_TRY(name_edges(mesh, &loops, groups, tags));
    const feflow_status status = draw_outline(mesh, &loops);
    FF_TRY(status == FEFLOW_ERR_GEOMETRY ? draw_edge_by_edge(mesh, &loops) : status);
    return second_order ? FEFLOW_OK : bend_edges(mesh);
}
