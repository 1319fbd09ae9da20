/* Where a polygon crosses itself. */
#include "airfoil/trace.h"
#include "geometry/tree.h"

/* Whether the segments ab and cd cross or touch. */
static bool intersect(vec2 a, vec2 b, vec2 c, vec2 d, vec2 *at)
{
    const double determinant = vec2_cross(vec2_sub(b, a), vec2_sub(d, c));
    if (determinant == 0)
        return false;
    const double along_ab = vec2_cross(vec2_sub(c, a), vec2_sub(d, c)) / determinant;
    const double along_cd = vec2_cross(vec2_sub(c, a), vec2_sub(b, a)) / determinant;
    *at = vec2_blend(a, b, along_ab);
    return ff_max(fabs(along_ab - 0.5), fabs(along_cd - 0.5)) <= 0.5 + 1e-9;
}

/* The two sides advance together, so that each segment is tried only against those opposite. */
ff_crossing ff_trace_crossing(const ff_trace *trace)
{
    const ff_station *points = trace->points.items;
    const int last = trace->points.count - 1;
    const int nose = ff_trace_nose(trace);
    const vec2 chord = ff_trace_chord(trace);
    const bool sharp = vec2_distance(points[0].at, points[last].at) == 0;
    for (int upper = nose, lower = nose; upper > 0 && lower < last;) {
        const vec2 upper_end = points[upper - 1].at;
        const vec2 lower_end = points[lower + 1].at;
        const bool joined = upper == lower || (sharp && upper == 1 && lower == last - 1);
        vec2 at;
        if (!joined && intersect(points[upper].at, upper_end, points[lower].at, lower_end, &at))
            return (ff_crossing){true, at, upper, lower};
        if (vec2_dot(vec2_sub(upper_end, lower_end), chord) < 0)
            upper--;
        else
            lower++;
    }
    return (ff_crossing){0};
}

typedef struct search {
    const ff_trace *trace;
    int step;
    bool closed;
} search;

static double distance_if_crossing(int other, vec2 middle, const void *data)
{
    const search *from = data;
    const ff_station *a = &from->trace->points.items[from->step];
    const ff_station *b = &from->trace->points.items[other];
    const int apart = abs(other - from->step);
    vec2 at;
    if (apart <= 1 || (from->closed && apart == from->trace->points.count - 2) ||
        !intersect(a->at, a[1].at, b->at, b[1].at, &at))
        return INFINITY;
    return vec2_distance(middle, at);
}

feflow_status ff_trace_find_tangle(const ff_trace *trace, int *step)
{
    const ff_station *points = trace->points.items;
    const int count = trace->points.count - 1;
    FF_SCRATCH ff_box *boxes = NULL;
    FF_SCOPED ff_tree *tree = NULL;
    FF_ALLOCATE(trace, boxes, count);
    for (int i = 0; i < count; i++)
        boxes[i] = ff_box_of_segment(points[i].at, points[i + 1].at);
    FF_TRY(ff_tree_create(FF_CONTEXT(trace), count, boxes, NULL, &tree));
    search from = {trace, 0, vec2_distance(points[0].at, points[count].at) == 0};
    for (*step = -1; from.step < count && *step < 0; from.step++) {
        const ff_query query = {vec2_blend(points[from.step].at, points[from.step + 1].at, 0.5), 1,
                                distance_if_crossing, &from};
        double reach = 0.51 * ff_trace_step(trace, from.step);
        if (ff_tree_cheapest(tree, &query, &reach) >= 0)
            *step = from.step;
    }
    return FEFLOW_OK;
}
