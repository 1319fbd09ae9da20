/* Dividing the outline into edges. Along each curve we integrate ds / size and put vertices at
 * equal steps of that integral, so they and the mid-side nodes lie on the exact curve. */
#include "mesh/mesher.h"

enum {
    MAX_EDGES = 1000000,
    MAX_HALVINGS = 48
};

typedef struct sample {
    double t;
    vec2 point;
    double size;
    double edges; /* The integral from the start of the curve. */
} sample;

typedef struct divider {
    ff_sizing *sizing;
    const ff_curve *curve;
    int index; /* Of the curve. */
    FF_LIST(sample) samples;
} divider;

static sample sample_at(const divider *work, double t)
{
    const vec2 point = ff_curve_point(work->curve, t);
    return (sample){t, point, ff_sizing_at(work->sizing, point), 0};
}

/* Extends the samples to `t`, in steps of under half an edge. */
static feflow_status sample_up_to(divider *work, double t)
{
    sample pending[MAX_HALVINGS];
    int height = 0;
    pending[height++] = sample_at(work, t);
    while (height > 0) {
        const sample last = work->samples.items[work->samples.count - 1];
        sample next = pending[height - 1];
        const double length = vec2_distance(last.point, next.point);
        if (length > 0.5 * ff_min(last.size, next.size) && height < MAX_HALVINGS) {
            pending[height++] = sample_at(work, (last.t + next.t) / 2);
            continue;
        }
        next.edges = last.edges + 2 * length / (last.size + next.size);
        if (next.edges > MAX_EDGES)
            return FF_FAIL(work->sizing, FEFLOW_ERR_LIMIT,
                           "a size of %g near (%g, %g) gives more than %d boundary edges",
                           next.size, next.point.x, next.point.y, MAX_EDGES);
        FF_APPEND(work->sizing, work->samples, next);
        height--;
    }
    return FEFLOW_OK;
}

static feflow_status place_edges(const divider *work, int fewest, ff_draft *draft)
{
    const sample *samples = work->samples.items;
    const double total = samples[work->samples.count - 1].edges;
    const int count = (int)ff_max(fewest, ceil(total - 0.25));
    double from = 0;
    for (int edge = 1, i = 1; edge <= count; edge++) {
        const double wanted = total * edge / count;
        while (i + 1 < work->samples.count && samples[i].edges < wanted)
            i++;
        const sample a = samples[i - 1];
        const sample b = samples[i];
        const double to =
            edge == count ? 1 : a.t + (b.t - a.t) * (wanted - a.edges) / (b.edges - a.edges);
        const int vertex = draft->vertices.count;
        const double middle = ff_curve_middle(work->curve, from, to);
        FF_APPEND(work->sizing, draft->vertices, ff_curve_point(work->curve, from));
        FF_APPEND(work->sizing, draft->sides,
                  (ff_side){.vertices = {vertex, vertex + 1},
                            .patch = work->curve->patch,
                            .curved = work->curve->shape != FF_LINE,
                            .middle = ff_curve_point(work->curve, middle),
                            .anchor = {work->index, {from, to, middle}}});
        from = to;
    }
    return FEFLOW_OK;
}

static feflow_status divide_curves(const ff_outline *outline, divider *work, ff_draft *draft)
{
    int loop_start = 0;
    for (int i = 0; i < outline->polygon.count; i++) {
        const ff_segment *segment = &outline->polygon.items[i];
        const ff_loop loop = outline->geometry->loops.items[segment->loop];
        if (i == 0 || segment->from == 0) {
            work->curve = &outline->geometry->curves.items[segment->curve];
            work->index = segment->curve;
            work->samples.count = 0;
            FF_APPEND(outline, work->samples, sample_at(work, 0));
        }
        FF_TRY(sample_up_to(work, segment->to));
        if (segment->to < 1)
            continue;
        FF_TRY(place_edges(work, loop.count < 3 && work->curve->shape != FF_LINE ? 3 : 1, draft));
        if (segment->curve == loop.first + loop.count - 1) {
            draft->sides.items[draft->sides.count - 1].vertices[1] = loop_start;
            loop_start = draft->vertices.count;
        }
    }
    return ff_sizing_status(work->sizing);
}

/* Judged by the longest boundary edge, so that a slip of the pen is refused at once. */
static feflow_status check_triangle_count(const ff_outline *outline, const ff_draft *draft)
{
    double area = 0;
    double longest = 0;
    for (int s = 0; s < draft->sides.count; s++) {
        const vec2 start = draft->vertices.items[draft->sides.items[s].vertices[0]];
        const vec2 end = draft->vertices.items[draft->sides.items[s].vertices[1]];
        area += vec2_cross(start, end) / 2;
        longest = ff_max(longest, vec2_distance(start, end));
    }
    if (area / (sqrt(3) / 4 * longest * longest) > FF_MAX_TRIANGLES)
        return FF_FAIL(outline, FEFLOW_ERR_LIMIT, "a size of %.2g gives more than %d triangles",
                       longest, FF_MAX_TRIANGLES);
    return FEFLOW_OK;
}

feflow_status ff_divide_boundary(const ff_outline *outline, ff_sizing *sizing, ff_draft *draft)
{
    divider work = {.sizing = sizing};
    const feflow_status status = divide_curves(outline, &work, draft);
    free(work.samples.items);
    FF_TRY(status);
    return check_triangle_count(outline, draft);
}
