/* A history that has not settled is averaged over the whole cycles of its later half. The error
 * comes from the method of batch means: the statistics of a few long batches are nearly
 * independent, however alike neighbouring rows are. It is at least the drift from the first half of
 * the window to the second. */
#include "statistics/regime.h"

#include <math.h>

enum {
    BATCHES = 8
};

/* Welford's running mean and sum of squares. */
typedef struct tally {
    int count;
    double mean, squares;
} tally;

static void add(tally *values, double value)
{
    const double departure = value - values->mean;
    values->count++;
    values->mean += departure / values->count;
    values->squares += departure * (value - values->mean);
}

/* Two standard deviations, widened as Student's t is when there are few values. */
static double spread(const tally *values)
{
    const int freedom = values->count - 1;
    return (2 + 3.0 / freedom) * sqrt(values->squares / freedom);
}

/* The mean time between up-crossings from that time on. */
static feflow_estimate mean_period(const ff_curve *curve, double from)
{
    ff_crossings crossings = ff_crossings_of(curve, from);
    const double middle = (from + ff_curve_end(curve)) / 2;
    tally all = {0}, halves[2] = {{0}};
    double later = ff_previous_crossing(&crossings), earlier = ff_previous_crossing(&crossings);
    while (earlier >= from) {
        add(&all, later - earlier);
        add(&halves[(earlier + later) / 2 > middle], later - earlier);
        later = earlier;
        earlier = ff_previous_crossing(&crossings);
    }
    if (all.count < 2)
        return all.count ? (feflow_estimate){all.mean, all.mean} : (feflow_estimate){NAN, NAN};
    const double drift = halves[0].count && halves[1].count ? halves[1].mean - halves[0].mean : 0;
    return (feflow_estimate){all.mean, fmax(spread(&all) / sqrt(all.count), fabs(drift))};
}

ff_verdict ff_unsettled_verdict(const ff_signals *signals)
{
    const double half = (signals->end - signals->first) / 2;
    ff_verdict verdict = {FEFLOW_UNSETTLED, {NAN, NAN}, signals->end - half};
    const ff_curve *curve = ff_liveliest(signals, verdict.start);
    if (signals->forcing > 0)
        verdict.period = (feflow_estimate){signals->forcing, 0};
    else if (curve)
        verdict.period = mean_period(curve, verdict.start);
    const double cycles = floor(half / verdict.period.value + 1e-9);
    if (cycles >= 1)
        verdict.start = signals->end - cycles * verdict.period.value;
    return verdict;
}

/* The statistic in each of the last `count` batches of the window: whole cycles, if there are two.
 */
static tally batches(const ff_curve *curve, const ff_verdict *verdict, feflow_statistic statistic,
                     int count)
{
    const double end = ff_curve_end(curve), period = verdict->period.value;
    const double cycles = round((end - verdict->start) / period);
    double length = (end - verdict->start) / count;
    if (cycles >= 2) {
        count = (int)fmin(count, cycles);
        length = floor(cycles / count) * period;
    }
    tally values = {0};
    for (int k = 0; k < count; k++) {
        const double to = end - k * length;
        add(&values, ff_summarize(curve, to - length, to, period).of[statistic]);
    }
    return values;
}

double ff_unsettled_error(const ff_curve *curve, const ff_verdict *verdict,
                          feflow_statistic statistic)
{
    const tally parts = batches(curve, verdict, statistic, BATCHES);
    const double drift = sqrt(2 * batches(curve, verdict, statistic, 2).squares);
    /* An extreme is that of a single batch, and gains nothing from their number. */
    const bool extreme = statistic >= FEFLOW_AMPLITUDE && statistic <= FEFLOW_MAXIMUM;
    return fmax(spread(&parts) / (extreme ? 1 : sqrt(parts.count)), drift);
}
