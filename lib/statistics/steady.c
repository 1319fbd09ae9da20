/* A signal is steady if it has kept within the tolerance of its limit for the time of patience, and
 * no oscillation grows in it. The limit is extrapolated from the means of blocks of the later half
 * of the history.
 *
 * Growth is sought in two ways. The height of the last cycle against that of the one before needs
 * only two cycles. The departure from a parabola, late against earlier, needs more, but sees
 * through noise, and through a trend so steep that the signal never turns. */
#include "statistics/regime.h"
#include "statistics/sequence.h"

#include <math.h>

enum {
    BLOCKS = 17, /* Room for two changes over eight blocks. */
    TURNS = 5    /* Those of two cycles. */
};

static double span_of_evidence(const ff_curve *curve, double patience)
{
    return fmin(fmax(patience, ff_curve_duration(curve) / 2), ff_curve_duration(curve));
}

/* How far from its limit the curve may have been in the time of patience; infinite if it has no
 * limit in sight. Means that turn back as far as they have lately moved are not drifting. */
static double distance_from_limit(const ff_curve *curve, double patience, double negligible)
{
    const double end = ff_curve_end(curve), span = span_of_evidence(curve, patience);
    const ff_trends trends = ff_trends_of(curve, span / BLOCKS, BLOCKS, 0);
    const ff_sequence *means = &trends.of[FEFLOW_MEAN];
    const int row = ff_curve_row(curve, end - span / 2);
    const double swing =
        fmin(ff_swing(means->count, means->terms), ff_swing(curve->count - row, curve->y + row));
    const ff_summary lately = ff_summarize(curve, end - fmax(patience, span / BLOCKS), end, 0);
    const double stray = fmax(lately.of[FEFLOW_MAXIMUM] - means->terms[0],
                              means->terms[0] - lately.of[FEFLOW_MINIMUM]);
    return stray + ff_remainder(means, fmax(negligible, swing));
}

/* The peak (sign 1) or trough (-1) last before `*row` that the curve leaves by `least_swing` on its
 * earlier side, or NaN. Moves `*row` to where it has left it. */
static double previous_turn(const ff_curve *curve, int first, double sign, double least_swing,
                            int *row)
{
    int turn = *row;
    for (; *row >= first; --*row) {
        const double beyond = sign * (curve->y[*row] - curve->y[turn]);
        if (beyond > 0)
            turn = *row;
        if (beyond < -least_swing) {
            const double to = curve->t[turn + (turn + 1 < curve->count)];
            const ff_extremes near = ff_curve_extremes(curve, curve->t[turn - 1], to);
            return sign > 0 ? near.greatest.y : near.least.y;
        }
    }
    return NAN;
}

/* A rise and a fall together are the same with a linear trend as without. */
static bool last_cycle_is_higher(const ff_curve *curve, double from, double allowed)
{
    const double least_swing = ff_least_swing(curve, from, allowed);
    int row = curve->count - 1;
    const double last = curve->y[row];
    while (row > 0 && fabs(curve->y[row] - last) <= least_swing)
        row--;
    double sign = curve->y[row] > last ? 1 : -1, turns[TURNS];
    for (int k = 0; k < TURNS; k++) {
        turns[k] = previous_turn(curve, 0, sign, least_swing, &row);
        sign = -sign;
        if (k == 1 && (row < 0 || curve->t[row] < from))
            return false;
    }
    return fabs(turns[0] - 2 * turns[1] + turns[2]) >
           1.001 * fabs(turns[2] - 2 * turns[3] + turns[4]);
}

/* The rms departure from the nearest parabola. The weight (1 - x^2)^2 on [-1, 1] makes it care
 * little where in a cycle the span ends; 1, x and x^2 - 1/7 are orthogonal under it. */
static double wobble(const ff_curve *curve, double from, double to)
{
    const int count = 256 + 2 * (ff_curve_row(curve, to) - ff_curve_row(curve, from));
    const double last = ff_curve_value(curve, to);
    double square = 0, products[3] = {0}, norms[3] = {0};
    for (int i = 0; i < count; i++) {
        const double fraction = (i + 0.5) / count, x = 2 * fraction - 1;
        const double y = ff_curve_value(curve, from + fraction * (to - from)) - last;
        const double weight = (1 - x * x) * (1 - x * x), basis[3] = {1, x, x * x - 1.0 / 7};
        square += weight * y * y;
        for (int k = 0; k < 3; k++) {
            products[k] += weight * basis[k] * y;
            norms[k] += weight * basis[k] * basis[k];
        }
    }
    for (int k = 0; k < 3; k++)
        square -= products[k] * products[k] / norms[k];
    return sqrt(fmax(square, 0) / norms[0]);
}

static bool wobble_grows(const ff_curve *curve, double span, double allowed)
{
    const double end = ff_curve_end(curve), middle = end - span / 2;
    const double late = wobble(curve, middle, end);
    return late > fmax(FF_NEGLIGIBLE * allowed, 1.5 * ff_roughness(curve, middle)) &&
           late > 1.01 * wobble(curve, end - span, middle);
}

static bool oscillation_grows(const ff_curve *curve, double patience, double allowed)
{
    const double span = span_of_evidence(curve, patience);
    return last_cycle_is_higher(curve, ff_curve_end(curve) - span, allowed) ||
           wobble_grows(curve, span, allowed) ||
           wobble_grows(curve, fmax(patience, span / 4), allowed);
}

bool ff_is_steady(const ff_signals *signals)
{
    const double from = signals->end - signals->patience;
    if (from < signals->first)
        return false;
    const double allowed = ff_allowed(signals, signals->end);
    if (ff_amplitude(signals, from) > allowed)
        return false;
    for (int s = 0; s < signals->curves.count; s++) {
        const ff_curve *curve = &signals->curves.items[s];
        if (distance_from_limit(curve, signals->patience, FF_NEGLIGIBLE * allowed) > allowed ||
            oscillation_grows(curve, signals->patience, allowed))
            return false;
    }
    return true;
}

double ff_steady_error(const ff_curve *curve, double patience)
{
    return distance_from_limit(curve, patience, INFINITY);
}
