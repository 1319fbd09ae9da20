/* Peaks and integrals of a whole history. */
#include "statistics/history.h"

feflow_status feflow_statistics_peak(const feflow_table *history, const char *column,
                                     feflow_statistic statistic, double *value, double *time)
{
    FF_REQUIRE(history, column && value && time);
    FF_REQUIRE(history, statistic == FEFLOW_MINIMUM || statistic == FEFLOW_MAXIMUM);
    FF_SCOPED ff_history *rows = NULL;
    FF_SCRATCH ff_curve curve = {0};
    FF_TRY(ff_history_create(history, &rows));
    FF_TRY(ff_history_signal(rows, column, &curve));
    const ff_extremes extremes = ff_curve_extremes(&curve, curve.t[0], ff_curve_end(&curve));
    const ff_sample peak = statistic == FEFLOW_MINIMUM ? extremes.least : extremes.greatest;
    *value = peak.y;
    *time = peak.t;
    return FEFLOW_OK;
}

feflow_status feflow_statistics_integrate(const feflow_table *history, const char *column,
                                          double *integral)
{
    FF_REQUIRE(history, column && integral);
    FF_SCOPED ff_history *rows = NULL;
    FF_SCRATCH ff_curve curve = {0};
    FF_TRY(ff_history_create(history, &rows));
    FF_TRY(ff_history_signal(rows, column, &curve));
    const ff_summary whole = ff_summarize(&curve, curve.t[0], ff_curve_end(&curve), 0);
    *integral = whole.of[FEFLOW_MEAN] * ff_curve_duration(&curve);
    return FEFLOW_OK;
}
