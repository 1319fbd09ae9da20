/* The statistics of a span of a curve, by Gauss's rule of four points in each step. */
#include "statistics/curve.h"

#include <math.h>

/* Means over time of the departure from a value. */
typedef struct moments {
    double plain, square, sine, cosine;
} moments;

static moments moments_about(const ff_curve *curve, double value, double from, double to,
                             double period)
{
    static const double points[] = {0.06943184420297371, 0.33000947820757187, 0.66999052179242813,
                                    0.93056815579702629};
    static const double weights[] = {0.17392742256872693, 0.32607257743127307, 0.32607257743127307,
                                     0.17392742256872693};
    moments sum = {0};
    for (int row = ff_curve_row(curve, from); row + 1 < curve->count && curve->t[row] < to; row++) {
        const double start = fmax(from, curve->t[row]);
        const double length = fmin(to, curve->t[row + 1]) - start;
        for (int k = 0; k < FF_COUNT(points); k++) {
            const double offset = start - curve->t[row] + points[k] * length;
            const double fraction = offset / (curve->t[row + 1] - curve->t[row]);
            const double departure = ff_curve_within(curve, row, fraction) - value;
            const double share = departure * weights[k] * length / (to - from);
            sum.plain += share;
            sum.square += share * departure;
            if (period > 0) {
                const double phase = 2 * M_PI * (curve->t[row] + offset) / period;
                sum.sine += share * sin(phase);
                sum.cosine += share * cos(phase);
            }
        }
    }
    return sum;
}

ff_summary ff_summarize(const ff_curve *curve, double from, double to, double period)
{
    const ff_extremes extremes = ff_curve_extremes(curve, from, to);
    const double least = extremes.least.y, greatest = extremes.greatest.y;
    const double amplitude = (greatest - least) / 2, middle = least + amplitude;
    if (!isfinite(amplitude))
        return (ff_summary){{NAN, NAN, NAN, NAN, NAN, NAN, NAN}};
    const moments sum = from < to ? moments_about(curve, middle, from, to, period) : (moments){0};
    return (ff_summary){{[FEFLOW_MEAN] = middle + sum.plain,
                         [FEFLOW_AMPLITUDE] = amplitude,
                         [FEFLOW_MINIMUM] = least,
                         [FEFLOW_MAXIMUM] = greatest,
                         [FEFLOW_RMS] = sqrt(fmax(sum.square - sum.plain * sum.plain, 0)),
                         [FEFLOW_SINE] = period > 0 ? 2 * sum.sine : NAN,
                         [FEFLOW_COSINE] = period > 0 ? 2 * sum.cosine : NAN}};
}
