/* Which points of a table are corners. A smooth wall shares its turning among neighbouring points,
 * even at a nose that is given by only three; a corner keeps it to itself. */
#include "airfoil/section.h"

static const double nose_region = 0.05;  /* Of the chord. */
static const double straight_step = 0.3; /* No table of a curve takes so long a step. */
static const double sharp_turn = M_PI / 3;
static const double least_turn = M_PI / 36;

static double bend(const ff_trace *trace, int index)
{
    return fabs(ff_trace_turn(trace, index));
}

/* However thin a round nose is, the points next to it turn by over half of its wedge angle. */
static bool turns_alone(const ff_trace *trace, int index)
{
    const double turn = bend(trace, index);
    return turn > least_turn &&
           bend(trace, index - 1) + bend(trace, index + 1) < 0.25 * ff_min(turn, M_PI - turn);
}

/* Whether a straight wall begins here, which a spline would enter with a bulge. */
static bool begins_straight(const ff_trace *trace, int index, int stride)
{
    const double turn = bend(trace, index);
    const double ahead = ff_trace_step(trace, stride > 0 ? index : index - 1);
    const double behind = ff_trace_step(trace, stride > 0 ? index - 1 : index);
    const double next_turn = bend(trace, index + stride);
    return (turn > sharp_turn && next_turn < 0.02 * turn) ||
           (turn > least_turn / 2 && ahead > 5 * behind && next_turn < 0.1 * turn);
}

void ff_find_corners(const ff_trace *trace, bool *corners)
{
    const ff_station *points = trace->points.items;
    const vec2 nose = points[ff_trace_nose(trace)].at;
    const double chord = vec2_norm(ff_trace_chord(trace));
    for (int i = 1; i + 1 < trace->points.count; i++) {
        const double longer = ff_max(ff_trace_step(trace, i - 1), ff_trace_step(trace, i));
        const bool at_nose = vec2_distance(points[i].at, nose) < nose_region * chord;
        corners[i] = longer > straight_step * chord || (bend(trace, i) > sharp_turn && !at_nose) ||
                     turns_alone(trace, i) || begins_straight(trace, i, 1) ||
                     begins_straight(trace, i, -1);
    }
    /* One point between two corners is too little to tell of a curve. */
    for (int i = 1; i + 1 < trace->points.count; i++)
        corners[i] |= corners[i - 1] && corners[i + 1] && bend(trace, i) > 1e-6;
}
