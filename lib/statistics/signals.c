/* The size, the noise and the up-crossings of signals. */
#include "statistics/regime.h"
#include "statistics/sequence.h"

#include <math.h>

double ff_allowed(const ff_signals *signals, double from)
{
    double size = 0;
    for (int s = 0; s < signals->curves.count; s++) {
        const ff_extremes ends = ff_curve_extremes(&signals->curves.items[s], from, signals->end);
        size = fmax(size, fmax(-ends.least.y, ends.greatest.y));
    }
    return signals->tolerance * size;
}

double ff_amplitude(const ff_signals *signals, double from)
{
    double range = 0;
    for (int s = 0; s < signals->curves.count; s++) {
        const ff_extremes ends = ff_curve_extremes(&signals->curves.items[s], from, signals->end);
        range = fmax(range, ends.greatest.y - ends.least.y);
    }
    return range / 2;
}

/* A row misses the line through its neighbours with 3/2 of the variance of the noise. */
double ff_roughness(const ff_curve *curve, double from)
{
    const double *t = curve->t, *y = curve->y;
    double sum = 0;
    int count = 0;
    for (int i = ff_curve_row(curve, from) + 1; i + 1 < curve->count; i++, count++) {
        const double slope = (y[i + 1] - y[i - 1]) / (t[i + 1] - t[i - 1]);
        const double miss = y[i] - y[i - 1] - slope * (t[i] - t[i - 1]);
        sum += miss * miss;
    }
    return count > 0 ? sqrt(sum / (1.5 * count)) : 0;
}

double ff_least_swing(const ff_curve *curve, double from, double allowed)
{
    return fmax(6 * ff_roughness(curve, from), FF_NEGLIGIBLE * allowed);
}

const ff_curve *ff_liveliest(const ff_signals *signals, double from)
{
    const double allowed = ff_allowed(signals, from);
    const ff_curve *liveliest = NULL;
    double greatest = 0;
    for (int s = 0; s < signals->curves.count; s++) {
        const ff_curve *curve = &signals->curves.items[s];
        const int row = ff_curve_row(curve, from);
        const double swing = ff_swing(curve->count - row, curve->y + row);
        if (swing > greatest && swing > ff_least_swing(curve, from, allowed)) {
            greatest = swing;
            liveliest = curve;
        }
    }
    return liveliest;
}

ff_crossings ff_crossings_of(const ff_curve *curve, double from)
{
    const ff_summary summary = ff_summarize(curve, from, ff_curve_end(curve), 0);
    const double mean = summary.of[FEFLOW_MEAN];
    const double room = fmin(summary.of[FEFLOW_MAXIMUM] - mean, mean - summary.of[FEFLOW_MINIMUM]);
    return (ff_crossings){curve, mean, fmin(room, summary.of[FEFLOW_RMS]) / 4, curve->count - 1};
}

double ff_previous_crossing(ff_crossings *crossings)
{
    const double *y = crossings->curve->y, level = crossings->level;
    int row = crossings->row;
    while (row >= 0 && y[row] <= level + crossings->band)
        row--;
    while (row >= 0 && y[row] > level)
        row--;
    const int below = row;
    while (row >= 0 && y[row] >= level - crossings->band)
        row--;
    crossings->row = row;
    return row < 0 ? NAN : ff_curve_crossing(crossings->curve, below, level);
}
