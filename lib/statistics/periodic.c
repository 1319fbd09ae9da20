/* The period is the shortest lag at which all the signals repeat. The lags tried are the first
 * multiples of the forcing period, or else the times back from the last up-crossing of the
 * liveliest signal to earlier ones, each refined by Gauss and Newton's method on the mismatch
 *
 *     mean of (y(t) - y(t - lag))^2 over the last cycle.
 *
 * A lag repeats if that mismatch is within the tolerance and not growing, and the means and
 * amplitudes of its cycles are within the tolerance of their extrapolated limits. A longer lag must
 * also do far better than the shorter ones, and their mismatch must last, or a subharmonic that is
 * dying would double the period. */
#include "statistics/regime.h"
#include "statistics/sequence.h"

#include <math.h>

enum {
    SAMPLES = 251, /* A prime, so that they fall at new phases in each part of a long cycle. */
    REFINEMENTS = 6,
    MOST_CROSSINGS = 24,
    MOST_MULTIPLE = 8,
    FEWEST_ROWS = 16
};

typedef struct attempt {
    double lag, mismatch;
} attempt;

/* The cycles by which a lag is judged: those of the later half, within bounds. */
static int cycle_count(double duration, double lag)
{
    return (int)fmin(fmax(duration / lag / 2, FF_FEWEST_TERMS), FF_MOST_TERMS);
}

static bool has_enough_cycles(const ff_signals *signals, double lag)
{
    return FF_FEWEST_TERMS * lag <= (1 + 1e-9) * (signals->end - signals->first);
}

static double sample_time(double end, double lag, int sample)
{
    return end - lag * (sample + 0.5) / SAMPLES;
}

/* The greatest rms difference of a signal between the cycle up to `end` and the one before. */
static double mismatch(const ff_signals *signals, double end, double lag)
{
    double worst = 0;
    for (int s = 0; s < signals->curves.count; s++) {
        const ff_curve *curve = &signals->curves.items[s];
        double sum = 0;
        for (int i = 0; i < SAMPLES; i++) {
            const double t = sample_time(end, lag, i);
            const double difference = ff_curve_value(curve, t) - ff_curve_value(curve, t - lag);
            sum += difference * difference;
        }
        worst = fmax(worst, sum);
    }
    return sqrt(worst / SAMPLES);
}

/* The lag near `guess` at which the cycle up to `end` repeats best. */
static double refine(const ff_signals *signals, double end, double guess)
{
    double lag = guess, step = guess;
    for (int k = 0; k < REFINEMENTS && fabs(step) > 1e-10 * lag; k++) {
        double gradient = 0, curvature = 0;
        for (int s = 0; s < signals->curves.count; s++)
            for (int i = 0; i < SAMPLES; i++) {
                const ff_curve *curve = &signals->curves.items[s];
                const double t = sample_time(end, lag, i), slope = ff_curve_slope(curve, t - lag);
                gradient += slope * (ff_curve_value(curve, t) - ff_curve_value(curve, t - lag));
                curvature += slope * slope;
            }
        step = curvature > 0 ? -gradient / curvature : 0;
        lag = fmin(fmax(lag + step, 0.9 * guess), 1.1 * guess);
    }
    return lag;
}

static bool mismatch_grows(const ff_signals *signals, double lag, double allowed)
{
    const int stride = (cycle_count(signals->end - signals->first, lag) - 2) / 2;
    const double late = mismatch(signals, signals->end, lag);
    const double middle = mismatch(signals, signals->end - stride * lag, lag);
    const double early = mismatch(signals, signals->end - 2 * stride * lag, lag);
    return late > FF_NEGLIGIBLE * allowed && late > 1.2 * middle && middle > 1.2 * early;
}

/* What is left of the transient in the means and amplitudes. The amplitude is followed by way of
 * the rms, which noise disturbs less. */
static double transient_left(const ff_signals *signals, double lag, double negligible)
{
    const int count = cycle_count(signals->end - signals->first, lag);
    double left = 0;
    for (int s = 0; s < signals->curves.count; s++) {
        const ff_trends trends = ff_trends_of(&signals->curves.items[s], lag, count, 0);
        const ff_sequence *rms = &trends.of[FEFLOW_RMS];
        const double crest =
            rms->terms[0] > 0 ? trends.of[FEFLOW_AMPLITUDE].terms[0] / rms->terms[0] : 1;
        left = fmax(left, ff_remainder(&trends.of[FEFLOW_MEAN], negligible));
        left = fmax(left, crest * ff_remainder(rms, negligible));
    }
    return left;
}

/* Whether a shorter lag will go on failing, as judged from one cycle of `lag` to the next. */
static bool mismatch_lasts(const ff_signals *signals, attempt shorter, double lag)
{
    const double duration = signals->end - signals->first - 2 * shorter.lag;
    ff_sequence mismatches = {.count = cycle_count(duration, lag)};
    for (int k = 0; k < mismatches.count; k++)
        mismatches.terms[k] = mismatch(signals, signals->end - k * lag, shorter.lag);
    return ff_remainder(&mismatches, FF_NEGLIGIBLE * shorter.mismatch) < shorter.mismatch / 2;
}

/* Tries lags in rising order. `*closest` is the best of those tried. */
static bool repeats(const ff_signals *signals, double lag, attempt *closest)
{
    const double allowed = ff_allowed(signals, signals->end - lag);
    const double amplitude = ff_amplitude(signals, signals->end - lag);
    const double difference = mismatch(signals, signals->end, lag);
    /* Without forcing, an oscillation that may yet die out has no period. */
    const double lasting = signals->forcing > 0 ? INFINITY : amplitude / 3;
    const attempt shorter = *closest;
    const double bound = fmin(allowed, fmin(lasting, shorter.mismatch / 3));
    if (difference < shorter.mismatch)
        *closest = (attempt){lag, difference};
    if (amplitude <= FF_NEGLIGIBLE * allowed || difference > bound)
        return false;
    const double negligible = FF_NEGLIGIBLE * signals->tolerance * amplitude;
    return transient_left(signals, lag, fmax(negligible, 1e-9 * allowed)) <= bound &&
           !mismatch_grows(signals, lag, allowed) &&
           (isnan(shorter.lag) || mismatch_lasts(signals, shorter, lag));
}

static double forced_period(const ff_signals *signals)
{
    attempt closest = {NAN, INFINITY};
    for (int multiple = 1; multiple <= MOST_MULTIPLE; multiple++) {
        const double lag = multiple * signals->forcing;
        if (has_enough_cycles(signals, lag) && repeats(signals, lag, &closest))
            return lag;
    }
    return NAN;
}

static double period_from_crossings(const ff_signals *signals, ff_crossings crossings)
{
    const double last = ff_previous_crossing(&crossings);
    attempt closest = {NAN, INFINITY};
    for (int k = 0; k < MOST_CROSSINGS; k++) {
        const double guess = last - ff_previous_crossing(&crossings);
        if (!has_enough_cycles(signals, 0.9 * guess))
            break;
        const double lag = refine(signals, signals->end, guess);
        if (signals->end - last < 2 * lag && has_enough_cycles(signals, lag) &&
            repeats(signals, lag, &closest))
            return lag;
    }
    return NAN;
}

/* The level to cross is the mean of the last quarter of the history. If a transient has put that
 * out of the reach of the last cycles, ever shorter ends are tried. */
static double free_period(const ff_signals *signals)
{
    const ff_curve *any = &signals->curves.items[0];
    for (double span = (signals->end - signals->first) / 4;; span /= 2) {
        const double from = signals->end - span;
        const ff_curve *curve = ff_liveliest(signals, from);
        if (!curve)
            return NAN;
        const ff_crossings crossings = ff_crossings_of(curve, from);
        ff_crossings ahead = crossings;
        const double last = ff_previous_crossing(&ahead), gap = last - ff_previous_crossing(&ahead);
        const double period = period_from_crossings(signals, crossings);
        const bool in_reach = signals->end - last < 2 * gap;
        if (period > 0 || in_reach || any->count - ff_curve_row(any, from) < 2 * FEWEST_ROWS)
            return period;
    }
}

static double period_error(const ff_signals *signals, double period)
{
    const double duration = signals->end - signals->first;
    const int count = cycle_count(duration, period);
    ff_sequence periods = {.count = count - (duration < (count + 1) * period)};
    for (int k = 0; k < periods.count; k++)
        periods.terms[k] = refine(signals, signals->end - k * period, period);
    return ff_sequence_error(&periods);
}

feflow_estimate ff_settled_period(const ff_signals *signals)
{
    const double period = signals->forcing > 0 ? forced_period(signals) : free_period(signals);
    if (isnan(period))
        return (feflow_estimate){NAN, NAN};
    return (feflow_estimate){period, signals->forcing > 0 ? 0 : period_error(signals, period)};
}

/* An error in the period leaves a sliver of a cycle in or out of the window, and turns the phase of
 * the sine and cosine by that much for every cycle since t = 0. */
double ff_periodic_error(const ff_curve *curve, feflow_estimate period, feflow_statistic statistic)
{
    const int count = cycle_count(ff_curve_duration(curve), period.value);
    const ff_trends trends = ff_trends_of(curve, period.value, count, period.value);
    const double sliver = trends.of[FEFLOW_AMPLITUDE].terms[0] * period.error / period.value;
    const double turns = statistic >= FEFLOW_SINE ? fabs(ff_curve_end(curve)) / period.value : 0;
    return ff_sequence_error(&trends.of[statistic]) + sliver * (1 + 2 * M_PI * turns);
}
