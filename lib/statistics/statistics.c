/* The judgement of a history. It is steady (steady.c), or else periodic (periodic.c), or else
 * unsettled (unsettled.c). The first two ask how much of the transient is left, not how fast it
 * changes: sequence.c extrapolates that from statistics of the curve through the rows (curve.c). */
#include "statistics/history.h"
#include "statistics/regime.h"

#include <math.h>
#include <string.h>

struct feflow_statistics {
    ff_object object;
    ff_history *history;
    ff_verdict verdict;
    double patience;
};

const char *feflow_regime_name(feflow_regime regime)
{
    static const char *const names[] = {"unsettled", "steady", "periodic"};
    return (unsigned)regime < (unsigned)FF_COUNT(names) ? names[regime] : NULL;
}

const char *feflow_statistic_name(feflow_statistic statistic)
{
    static const char *const names[FF_STATISTIC_COUNT] = {"mean", "amplitude", "min",   "max",
                                                          "rms",  "sine",      "cosine"};
    return (unsigned)statistic < FF_STATISTIC_COUNT ? names[statistic] : NULL;
}

static void clear_signals(void *self)
{
    ff_signals *signals = self;
    for (int s = 0; s < signals->curves.count; s++)
        free(signals->curves.items[s].pieces);
    free(signals->curves.items);
}

static feflow_status add_curves(ff_signals *signals, const ff_history *history, const char *names)
{
    FF_SCRATCH char *list = NULL;
    FF_DUPLICATE(history, list, names, strlen(names) + 1);
    for (char *rest = list; rest;) {
        const char *name = strsep(&rest, ",");
        FF_APPEND(signals, signals->curves, (ff_curve){0});
        ff_curve *curve = &signals->curves.items[signals->curves.count - 1];
        FF_TRY(ff_history_signal(history, name + strspn(name, " "), curve));
    }
    signals->first = history->t[0];
    signals->end = history->t[history->row_count - 1];
    return FEFLOW_OK;
}

/* A response to forcing is no steady state, however far within the tolerance it is. */
static bool responds(const ff_signals *signals)
{
    const double from = fmax(signals->end - signals->forcing, signals->first);
    return ff_amplitude(signals, from) > FF_NEGLIGIBLE * ff_allowed(signals, from);
}

static ff_verdict judge(const ff_signals *signals)
{
    if (!responds(signals) && ff_is_steady(signals))
        return (ff_verdict){FEFLOW_STEADY, {NAN, NAN}, signals->end};
    const feflow_estimate period = ff_settled_period(signals);
    if (period.value > 0)
        return (ff_verdict){FEFLOW_PERIODIC, period, signals->end - period.value};
    return ff_unsettled_verdict(signals);
}

static void clear_statistics(void *self)
{
    ff_release(((feflow_statistics *)self)->history);
}

feflow_status feflow_statistics_create(const feflow_table *history, const char *signals,
                                       double period, double tolerance, double patience,
                                       feflow_statistics **statistics)
{
    FF_REQUIRE(history, signals && statistics);
    FF_REQUIRE(history, period >= 0 && patience >= 0);
    FF_TRY(ff_check_finite(history, "the period", period));
    FF_TRY(ff_check_positive(history, "the tolerance", tolerance));
    FF_SCOPED feflow_statistics *self = NULL;
    FF_NEW(history, self, clear_statistics);
    FF_TRY(ff_history_create(history, &self->history));

    FF_SCOPED ff_signals *judged = NULL;
    FF_NEW(history, judged, clear_signals);
    FF_TRY(add_curves(judged, self->history, signals));
    judged->forcing = period;
    judged->tolerance = tolerance;
    judged->patience = self->patience = patience;
    self->verdict = judge(judged);
    *statistics = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_statistics_destroy(feflow_statistics *statistics)
{
    ff_release(statistics);
}

feflow_regime feflow_statistics_regime(const feflow_statistics *statistics)
{
    return statistics ? statistics->verdict.regime : FEFLOW_UNSETTLED;
}

feflow_estimate feflow_statistics_period(const feflow_statistics *statistics)
{
    return statistics ? statistics->verdict.period : (feflow_estimate){NAN, NAN};
}

double feflow_statistics_start(const feflow_statistics *statistics)
{
    return statistics ? statistics->verdict.start : NAN;
}

static double error_of(const feflow_statistics *statistics, const ff_curve *curve,
                       feflow_statistic statistic)
{
    switch (statistics->verdict.regime) {
    case FEFLOW_STEADY:
        return ff_steady_error(curve, statistics->patience);
    case FEFLOW_PERIODIC:
        return ff_periodic_error(curve, statistics->verdict.period, statistic);
    default:
        return ff_unsettled_error(curve, &statistics->verdict, statistic);
    }
}

feflow_status feflow_statistics_get(const feflow_statistics *statistics, const char *column,
                                    feflow_statistic statistic, feflow_estimate *estimate)
{
    FF_REQUIRE(statistics, column && feflow_statistic_name(statistic) && estimate);
    FF_SCRATCH ff_curve curve = {0};
    FF_TRY(ff_history_curve(statistics->history, column, &curve));
    const ff_verdict *verdict = &statistics->verdict;
    const double value =
        ff_summarize(&curve, verdict->start, ff_curve_end(&curve), verdict->period.value)
            .of[statistic];
    *estimate =
        (feflow_estimate){value, isnan(value) ? NAN : error_of(statistics, &curve, statistic)};
    return FEFLOW_OK;
}
