/* Points a distance h apart and rounded to q carry a false curvature of about q / h^2. A spline
 * through all points of a dense table with few decimals is therefore wavy, and the mesh would
 * resolve every wave. We keep only points that say more than their rounding does, chosen by the
 * method of Douglas and Peucker, which keeps corners. */
#include "airfoil/trace.h"

enum {
    PLENTY = 2000,     /* More points than this add only cost. */
    FEWEST_WAVES = 6,  /* A real wall may have a few. */
    GREEDY_PASSES = 30 /* Halving takes over after these, which bounds the work. */
};

double ff_trace_rounding(const ff_trace *trace)
{
    const double size = ff_box_diagonal(ff_trace_box(trace, 0, trace->points.count - 1));
    /* Anything coarser than a thousandth is a drawing's exact dimensions. */
    const double coarsest = floor(log10(2e-3 * size));
    for (int finer = 0; finer < 5; finer++) {
        const double unit = pow(10, coarsest - finer);
        int multiples = 0;
        for (int i = 0; i < trace->points.count; i++)
            multiples += fabs(remainder(trace->points.items[i].at.y, unit)) < 1e-4 * unit;
        /* With a fixed number of significant digits, the small ordinates have more decimals. */
        if (multiples > 0.6 * trace->points.count)
            return unit;
    }
    return 0;
}

/* Counts the changes in the sense of turning that are tight, yet no deeper than the rounding. */
static int count_waves(const ff_trace *trace, double rounding, double chord)
{
    int waves = 0;
    double previous = 0;
    for (int i = 1; i + 1 < trace->points.count; i++) {
        const ff_station *point = &trace->points.items[i];
        const double turn = ff_trace_turn(trace, i);
        if (fabs(turn) * chord < ff_trace_step(trace, i - 1) + ff_trace_step(trace, i))
            continue;
        waves += turn * previous < 0 &&
                 vec2_segment_distance(point->at, point[-1].at, point[1].at) < 1.5 * rounding;
        previous = turn;
    }
    return waves;
}

typedef struct sieve {
    double depth;  /* A point this far from the line between its kept neighbours is needed. */
    double length; /* Over this length the rounding no longer bends the wall. */
    bool greedy;
} sieve;

/* A point to keep between two kept ones, or -1. */
static int needed_between(const ff_station *points, int first, int last, sieve rule)
{
    const vec2 start = points[first].at;
    const vec2 end = points[last].at;
    int farthest = -1;
    double depth = rule.depth;
    for (int i = first + 1; i < last; i++) {
        const double distance = vec2_segment_distance(points[i].at, start, end);
        if (distance > depth) {
            depth = distance;
            farthest = i;
        }
    }
    if (farthest >= 0 && rule.greedy)
        return farthest;
    const bool divide = farthest >= 0 || vec2_distance(start, end) > rule.length;
    return divide && last - first > 1 ? (first + last) / 2 : -1;
}

/* Returns whether it has kept any more. */
static bool sift(const ff_trace *trace, sieve rule, bool *kept)
{
    bool changed = false;
    for (int first = 0, last = 1; last < trace->points.count; last++) {
        if (!kept[last])
            continue;
        const int needed = needed_between(trace->points.items, first, last, rule);
        if (needed >= 0)
            kept[needed] = changed = true;
        first = last;
    }
    return changed;
}

feflow_status ff_trace_thin(ff_trace *trace)
{
    const int count = trace->points.count;
    const double chord = vec2_norm(ff_trace_chord(trace));
    const double rounding = ff_max(ff_trace_rounding(trace), 1e-7 * chord);
    if (count <= PLENTY && count_waves(trace, rounding, chord) < FEWEST_WAVES)
        return FEFLOW_OK;

    FF_SCRATCH bool *kept = NULL;
    FF_ALLOCATE(trace, kept, count);
    kept[0] = kept[count - 1] = true;
    sieve rule = {3 * rounding, 6 * sqrt(rounding * chord), true};
    for (int pass = 1; sift(trace, rule, kept); pass++)
        rule.greedy = pass < GREEDY_PASSES;
    trace->points.count = 0;
    for (int i = 0; i < count; i++)
        if (kept[i])
            trace->points.items[trace->points.count++] = trace->points.items[i];
    if (trace->points.count < count)
        ff_trace_warn(trace, 0,
                      "the points are denser than a precision of %.1g warrants; the wall goes "
                      "through %d of the %d, so as not to be wavy",
                      rounding, trace->points.count, count);
    return FEFLOW_OK;
}
