/* How much of a cell or a side lies in the bodies.
 *
 * Along any line, a body lies between the edges where the line enters and leaves it. So its part of
 * an interval is a signed sum, over the edges, of where they cross, clamped to the interval. No
 * case is special, and the parts of neighbouring cells always fit together. */
#include "gas/cartesian/solids.h"

/* The base cells that an edge reaches. */
static void find_reach(const ff_lines *lines, const ff_edge *edge, int axis, int reach[2])
{
    const ff_box box = ff_box_include(
        ff_box_include(ff_box_of_segment(edge->before[0], edge->before[1]), edge->after[0]),
        edge->after[1]);
    reach[0] = (int)ff_max(ff_base_cell(lines, axis, ff_part(box.low, axis)) - 1, 0);
    reach[1] = ff_base_cell(lines, axis, ff_part(box.high, axis));
}

feflow_status ff_solids_index(const void *owner, ff_solids *solids)
{
    for (int axis = 0; axis < 2; axis++) {
        const int cells = solids->lines->cells[axis];
        int reach[2];
        FF_SCRATCH int *starts = NULL;
        FF_SCRATCH int *listed = NULL;
        FF_ALLOCATE(owner, starts, cells + 1);
        for (int e = 0; e < solids->edges.count; e++) {
            find_reach(solids->lines, &solids->edges.items[e], axis, reach);
            for (int c = reach[0]; c <= reach[1]; c++)
                starts[c]++;
        }
        for (int c = 0; c < cells; c++)
            starts[c + 1] += starts[c];
        FF_ALLOCATE(owner, listed, starts[cells]);
        for (int e = 0; e < solids->edges.count; e++) {
            find_reach(solids->lines, &solids->edges.items[e], axis, reach);
            for (int c = reach[0]; c <= reach[1]; c++)
                listed[--starts[c]] = e;
        }
        FF_SWAP(solids->starts[axis], starts);
        FF_SWAP(solids->listed[axis], listed);
    }
    return FEFLOW_OK;
}

static bool edges_cross(const vec2 a[2], const vec2 b[2], vec2 *where)
{
    const vec2 along[] = {vec2_sub(a[1], a[0]), vec2_sub(b[1], b[0])};
    const double of_a[] = {vec2_cross(along[1], vec2_sub(a[0], b[0])),
                           vec2_cross(along[1], vec2_sub(a[1], b[0]))};
    const double of_b[] = {vec2_cross(along[0], vec2_sub(b[0], a[0])),
                           vec2_cross(along[0], vec2_sub(b[1], a[0]))};
    const double noise = 1e-24 * vec2_dot(along[0], along[0]) * vec2_dot(along[1], along[1]);
    *where = vec2_blend(a[0], a[1], of_a[0] / (of_a[0] - of_a[1]));
    return of_a[0] * of_a[1] < -noise && of_b[0] * of_b[1] < -noise;
}

static bool shares_a_corner(const ff_edge *a, const ff_edge *b)
{
    return vec2_distance(a->after[1], b->after[0]) == 0 ||
           vec2_distance(a->after[0], b->after[1]) == 0;
}

bool ff_solids_cross(const ff_solids *solids, vec2 *where)
{
    const ff_edge *edges = solids->edges.items;
    const int *listed = solids->listed[0];
    for (int c = 0; c < solids->lines->cells[0]; c++)
        for (int i = solids->starts[0][c]; i < solids->starts[0][c + 1]; i++)
            for (int j = solids->starts[0][c]; j < i; j++)
                if (edges_cross(edges[listed[i]].after, edges[listed[j]].after, where) &&
                    !shares_a_corner(&edges[listed[i]], &edges[listed[j]]))
                    return true;
    return false;
}

/* Narrows an interval of t to where a + t (b - a) lies between two bounds. */
FF_INLINE vec2 narrow(vec2 interval, double a, double b, double low, double high)
{
    if (a == b)
        return a >= low && a < high ? interval : (vec2){0, 0};
    const double first = (low - a) / (b - a);
    const double second = (high - a) / (b - a);
    return (vec2){ff_max(interval.x, ff_min(first, second)),
                  ff_min(interval.y, ff_max(first, second))};
}

vec2 ff_edge_within(const ff_edge *edge, ff_box box)
{
    return narrow(narrow((vec2){0, 1}, edge->after[0].x, edge->after[1].x, box.low.x, box.high.x),
                  edge->after[0].y, edge->after[1].y, box.low.y, box.high.y);
}

/* The means of c, c^2 / 2 and c t, for t from 0 to 1, where c is a + t (b - a) clamped to [0, 1].
 */
typedef struct means {
    double value, square, moment;
} means;

FF_INLINE means clamped_means(double a, double b)
{
    if (a <= 0 && b <= 0)
        return (means){0, 0, 0};
    if (a >= 1 && b >= 1)
        return (means){1, 0.5, 0.5};
    const vec2 ramp = narrow((vec2){0, 1}, a, b, 0, 1);
    const vec2 full = a > b ? (vec2){0, ramp.x} : (vec2){ramp.y, 1};
    const double first = a + ramp.x * (b - a);
    const double last = a + ramp.y * (b - a);
    const double width = ramp.y - ramp.x;
    const double level = full.y - full.x;
    return (means){level + width * (first + last) / 2,
                   level / 2 + width * (first * first + first * last + last * last) / 6,
                   level * (full.x + full.y) / 2 +
                       width * (first * (2 * ramp.x + ramp.y) + last * (ramp.x + 2 * ramp.y)) / 6};
}

/* In the box's own measure, in which it is the unit square. */
FF_INLINE vec2 in_box(ff_box box, vec2 point)
{
    return (vec2){(point.x - box.low.x) / (box.high.x - box.low.x),
                  (point.y - box.low.y) / (box.high.y - box.low.y)};
}

/* From a fraction of `whole` and its moments in that measure. Less than rounding counts as none. */
static ff_opening opening_of(ff_box box, double whole, double fraction, vec2 moment)
{
    const vec2 size = vec2_sub(box.high, box.low);
    const vec2 centre = fraction > 1e-9 ? vec2_scale(1 / fraction, moment) : (vec2){0.5, 0.5};
    return (ff_opening){fabs(fraction) > 1e-14 ? whole * fraction : 0,
                        {box.low.x + ff_clamp(centre.x, 0, 1) * size.x,
                         box.low.y + ff_clamp(centre.y, 0, 1) * size.y}};
}

ff_opening ff_open_area(const ff_solids *solids, ff_leaf leaf, ff_box box, bool after)
{
    const int *starts = &solids->starts[0][leaf.at[0] >> leaf.level];
    double fraction = 1;
    vec2 moment = {0.5, 0.5};
    for (int k = starts[0]; k < starts[1]; k++) {
        const ff_edge *edge = &solids->edges.items[solids->listed[0][k]];
        const vec2 *ends = after ? edge->after : edge->before;
        if (ff_max(ends[0].y, ends[1].y) <= box.low.y)
            continue;
        const vec2 a = in_box(box, ends[0]);
        const vec2 b = in_box(box, ends[1]);
        const double from = ff_clamp(a.x, 0, 1);
        const double width = ff_clamp(b.x, 0, 1) - from;
        if (width == 0)
            continue;
        const double slope = (b.y - a.y) / (b.x - a.x);
        const means below =
            clamped_means(a.y + (from - a.x) * slope, a.y + (from + width - a.x) * slope);
        fraction -= width * below.value;
        moment = vec2_step(moment, -width,
                           (vec2){from * below.value + width * below.moment, below.square});
    }
    return opening_of(box, (box.high.x - box.low.x) * (box.high.y - box.low.y), fraction, moment);
}

/* Where, along the line across `axis` at `place`, the edge crosses it at a fraction of the step. */
FF_INLINE double crossing(const ff_edge *edge, double time, int axis, double place)
{
    const vec2 a = vec2_blend(edge->before[0], edge->after[0], time);
    const vec2 along = vec2_sub(vec2_blend(edge->before[1], edge->after[1], time), a);
    const double fraction =
        ff_part(along, axis) != 0 ? (place - ff_part(a, axis)) / ff_part(along, axis) : 0.5;
    return ff_part(a, !axis) + ff_clamp(fraction, 0, 1) * ff_part(along, !axis);
}

ff_opening ff_open_side(const ff_solids *solids, ff_leaf leaf, ff_box box, int axis, bool high,
                        bool after)
{
    const int *starts = &solids->starts[axis][leaf.at[axis] >> leaf.level];
    const double place = ff_part(high ? box.high : box.low, axis);
    const double low = ff_part(box.low, !axis);
    const double length = ff_part(box.high, !axis) - low;
    double fraction = 1;
    double moment = 0.5;
    for (int k = starts[0]; k < starts[1]; k++)
        for (int end = 0; end < 2;
             end++) { /* While that end is short of the line, and the other is not. */
            const ff_edge *edge = &solids->edges.items[solids->listed[axis][k]];
            const vec2 *first = after ? edge->after : edge->before;
            const vec2 during = narrow(narrow((vec2){0, 1}, ff_part(first[end], axis),
                                              ff_part(edge->after[end], axis), -INFINITY, place),
                                       ff_part(first[!end], axis), ff_part(edge->after[!end], axis),
                                       place, INFINITY);
            if (during.x >= during.y)
                continue;
            const means below =
                clamped_means((crossing(edge, after ? 1 : during.x, axis, place) - low) / length,
                              (crossing(edge, during.y, axis, place) - low) / length);
            const double weight = (end == axis ? 1 : -1) * (during.y - during.x);
            fraction -= weight * below.value;
            moment -= weight * below.square;
        }
    ff_opening side = opening_of(box, length, fraction, (vec2){moment, moment});
    *(axis ? &side.centre.y : &side.centre.x) = place;
    return side;
}

ff_foot ff_foot_of(const ff_solids *solids, vec2 point)
{
    ff_foot foot = {.distance = INFINITY};
    for (const ff_edge *edge = solids->edges.items;
         edge < solids->edges.items + solids->edges.count; edge++) {
        if (!edge->in_grid)
            continue;
        const vec2 along = vec2_sub(edge->after[1], edge->after[0]);
        const vec2 from = vec2_sub(point, edge->after[0]);
        const double fraction = ff_clamp(vec2_dot(from, along) / vec2_dot(along, along), 0, 1);
        const vec2 away = vec2_step(from, -fraction, along);
        if (vec2_dot(away, away) < foot.distance)
            foot = (ff_foot){edge, fraction, vec2_dot(away, away),
                             vec2_dot(away, away) > 0 ? away : vec2_left(along)};
    }
    foot.distance = sqrt(foot.distance);
    foot.away = vec2_unit(foot.away);
    return foot;
}
