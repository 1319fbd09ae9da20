#include "timed/summary.h"
#include "common/json.h"
#include "figures/traces.h"

#include <math.h>
#include <string.h>

static void json_part(const char *column, const char *part, double number)
{
    char key[320];
    snprintf(key, sizeof key, "%s_%s", column, part);
    json_number(key, number);
}

static feflow_estimate statistic_of(const feflow_statistics *statistics, const char *column,
                                    feflow_statistic which)
{
    feflow_estimate found;
    check(feflow_statistics_get(statistics, column, which, &found));
    return found;
}

/* Extremes are those of the last period if there is one, and otherwise of the whole run. */
static void report_column(const feflow_table *history, const feflow_statistics *statistics,
                          const char *column, bool aloud)
{
    const bool periodic = feflow_statistics_regime(statistics) == FEFLOW_PERIODIC;
    feflow_estimate found[FEFLOW_COSINE + 1];
    for (feflow_statistic s = 0; s <= FEFLOW_COSINE; s++) {
        const bool extreme = s == FEFLOW_MINIMUM || s == FEFLOW_MAXIMUM;
        char part[32];
        double time = NAN;
        found[s] = statistic_of(statistics, column, s);
        if (extreme && !periodic)
            check(feflow_statistics_peak(history, column, s, &found[s].value, &time));
        snprintf(part, sizeof part, "%s_%s", feflow_statistic_name(s), extreme ? "time" : "error");
        json_part(column, feflow_statistic_name(s), found[s].value);
        json_part(column, part, extreme ? time : found[s].error);
    }
    double integral = 0;
    check(feflow_statistics_integrate(history, column, &integral));
    json_part(column, "integral", integral);
    if (aloud)
        say("  %-11s %11.5g %11.5g +- %-8.2g %11.5g %11.5g %11.5g", column,
            feflow_table_number(history, feflow_table_row_count(history) - 1, column),
            found[FEFLOW_MEAN].value, found[FEFLOW_MEAN].error, found[FEFLOW_AMPLITUDE].value,
            found[FEFLOW_MINIMUM].value, found[FEFLOW_MAXIMUM].value);
}

static void report_regime(const feflow_statistics *statistics, double now, double passage)
{
    const feflow_regime regime = feflow_statistics_regime(statistics);
    const feflow_estimate period = feflow_statistics_period(statistics);
    json_text("regime", feflow_regime_name(regime));
    json_number("window_start", feflow_statistics_start(statistics));
    json_number("period", period.value);
    json_number("period_error", period.error);
    json_number("strouhal", passage / period.value);
    json_number("strouhal_error", passage * period.error / (period.value * period.value));
    if (regime == FEFLOW_PERIODIC)
        say("Periodic at t = %.5g: period %.5g, Strouhal number %.5g. Over the last period:", now,
            period.value, passage / period.value);
    else if (regime == FEFLOW_STEADY)
        say("Steady at t = %.5g. The least and greatest are of the whole run:", now);
    else
        say("Not settled at t = %.5g. Means and amplitudes are from t = %.5g; the least and "
            "greatest, of the whole run:",
            now, feflow_statistics_start(statistics));
    say("  %-11s %11s %11s %11s %11s %11s %11s", "", "last", "mean", "", "amplitude", "least",
        "greatest");
}

/* A coefficient, of the body or of one boundary; or a force. */
static bool is_force(const char *column)
{
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        const size_t length = strcspn(column, "_");
        if (strlen(feflow_quantity_name(q)) == length &&
            strncmp(column, feflow_quantity_name(q), length) == 0)
            return true;
    }
    return false;
}

void json_last_row(const feflow_table *history)
{
    for (int64_t c = 0; c < feflow_table_column_count(history); c++) {
        const char *column = feflow_table_column_name(history, c);
        if (strcmp(column, "alpha") != 0) /* That key is for the parameter. */
            json_number(column,
                        feflow_table_number(history, feflow_table_row_count(history) - 1, column));
    }
}

void report_history(const feflow_table *history, const feflow_statistics *statistics,
                    double passage)
{
    const int64_t last = feflow_table_row_count(history) - 1;
    if (!statistics) {
        json_number("cl", NAN);
        json_number("cd", NAN);
        return;
    }
    json_last_row(history);
    report_regime(statistics, feflow_table_number(history, last, "t"), passage);
    for (int64_t c = 0; c < feflow_table_column_count(history); c++) {
        const char *column = feflow_table_column_name(history, c);
        if (is_force(column))
            report_column(history, statistics, column, column[0] == 'c');
    }
    if (tool_has_folder() && last > 0) {
        chart_history(history, "forces");
        chart_loops(history, feflow_statistics_start(statistics), "loops");
    }
}
