/* Changes that shrink by a ratio q leave d q / (1 - q) to come after the last one, d (Aitken's
 * extrapolation). Noise blurs the ratio of neighbouring changes, and the more so the slower the
 * approach. So the changes are taken over 1, 2, 4... terms until the ratio stands clear of the
 * noise, and each change is read in the way that leaves the most to come. */
#include "statistics/sequence.h"

#include <math.h>

/* Covers a ratio that is still creeping up, as a slower mode takes over. */
static const double SAFETY = 2;

ff_trends ff_trends_of(const ff_curve *curve, double span, int count, double period)
{
    ff_trends trends = {0};
    for (int k = 0; k < count; k++) {
        const double to = ff_curve_end(curve) - k * span;
        const ff_summary summary = ff_summarize(curve, fmax(to - span, curve->t[0]), to, period);
        if (isnan(summary.of[FEFLOW_MEAN]))
            break;
        for (int s = 0; s < FF_STATISTIC_COUNT; s++)
            trends.of[s].terms[trends.of[s].count++] = summary.of[s];
    }
    return trends;
}

double ff_swing(int count, const double *values)
{
    double least = INFINITY, greatest = -INFINITY, rise = 0, fall = 0;
    for (int i = 0; i < count; i++) {
        least = fmin(least, values[i]);
        greatest = fmax(greatest, values[i]);
        rise = fmax(rise, values[i] - least);
        fall = fmax(fall, greatest - values[i]);
    }
    return fmin(rise, fall);
}

static double range_of_latest(const ff_sequence *sequence, int count)
{
    double least = sequence->terms[0], greatest = least;
    for (int k = 1; k < count && k < sequence->count; k++) {
        least = fmin(least, sequence->terms[k]);
        greatest = fmax(greatest, sequence->terms[k]);
    }
    return greatest - least;
}

/* Three standard deviations of the noise in a change. Third differences hardly see a trend, and
 * have 10 times the variance of first ones. Old ones may hold a transient, and a few may be small
 * by chance, so each number of them gives a bound, the wider the fewer they are. */
static double noise_in_change(const ff_sequence *sequence)
{
    double sum = 0, noise = INFINITY;
    for (int k = 1; k + 3 <= sequence->count; k++) {
        const double *x = &sequence->terms[k - 1];
        const double difference = (x[0] - x[3]) - 3 * (x[1] - x[2]);
        sum += difference * difference;
        if (k >= 6 || k + 3 == sequence->count)
            noise = fmin(noise, 3 * (1 + 4.0 / k) * sqrt(sum / (10 * k)));
    }
    return noise;
}

static double change(const ff_sequence *sequence, int stride, int age)
{
    const int newer = age * stride;
    return fabs(sequence->terms[newer] - sequence->terms[newer + stride]);
}

/* What is to come if the changes shrink by at most `ratio`. */
static double tail(double last_change, double ratio)
{
    return ratio < 1 ? SAFETY * last_change * ratio / (1 - ratio) : INFINITY;
}

static double extrapolate(const ff_sequence *sequence, double noise)
{
    double best = INFINITY, least_ratio = 0, last = 0;
    for (int stride = 1; 2 * stride < sequence->count; stride *= 2) {
        const double before = change(sequence, stride, 1);
        last = change(sequence, stride, 0);
        /* A jump long ago must not hide what a shorter stride has shown. */
        least_ratio = fmax(least_ratio * least_ratio, (last - noise) / (before + noise));
        if (least_ratio >= 1)
            return INFINITY;
        if (before <= noise)
            continue;
        const double ratio = fmax((last + noise) / (before - noise), least_ratio);
        best = fmax(fmin(best, tail(last + noise, ratio)), tail(last - noise, least_ratio));
        if (ratio - least_ratio < (1 - ratio) / 2 && stride > 1)
            return best;
    }
    /* A drift that the noise hides even at the longest stride may still show from end to end. */
    const double drift = fabs(sequence->terms[0] - sequence->terms[sequence->count - 1]);
    return last <= noise ? fmin(best, noise / 2 + SAFETY * drift) : best;
}

double ff_remainder(const ff_sequence *sequence, double negligible)
{
    if (sequence->count < FF_FEWEST_TERMS)
        return INFINITY;
    const double noise = noise_in_change(sequence);
    const double to_come = extrapolate(sequence, noise);
    const double lately = range_of_latest(sequence, FF_FEWEST_TERMS);
    if (isinf(to_come) && lately <= negligible)
        return SAFETY * lately;
    return fmax(to_come, fmax(range_of_latest(sequence, 3), noise / 2));
}

double ff_sequence_error(const ff_sequence *sequence)
{
    if (sequence->count < 2)
        return NAN;
    const double remainder = ff_remainder(sequence, 0);
    return isinf(remainder) ? SAFETY * range_of_latest(sequence, sequence->count) : remainder;
}
