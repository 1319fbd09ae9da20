#include "timed/cases.h"
#include "common/json.h"
#include "common/progress.h"
#include "common/ranks.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

void copy_row(const feflow_table *from, int64_t row, feflow_table *to)
{
    const int64_t added = feflow_table_row_count(to);
    for (int64_t c = 0; c < feflow_table_column_count(from); c++) {
        const char *column = feflow_table_column_name(from, c);
        if (feflow_table_text(from, row, column))
            check(feflow_table_set_text(to, added, column, feflow_table_text(from, row, column)));
        else if (!isnan(feflow_table_number(from, row, column)))
            check(
                feflow_table_set_number(to, added, column, feflow_table_number(from, row, column)));
    }
}

void announce_case(feflow_reason reason, const char *format, ...)
{
    char name[128];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    if (!flag_text("--quiet"))
        fprintf(stderr, "[%4.0f s] %s: %s\n", seconds_running(), name, feflow_reason_name(reason));
}

static int run_one(int64_t index, feflow_table *rows, void *user)
{
    const case_list *list = user;
    check(feflow_table_set_text(rows, 0, "status", ""));
    const feflow_reason reason = list->run((int)index, rows, list->user);
    if (reason != FEFLOW_CONVERGED)
        check(feflow_table_set_text(rows, 0, "message", feflow_context_message(context)));
    check(feflow_table_set_text(rows, 0, "status", feflow_reason_name(reason)));
    for (int64_t row = 1; row < feflow_table_row_count(rows); row++)
        check(feflow_table_set_number(rows, row, "case", (double)index));
    return 0;
}

int run_cases(const case_list *list, char **argv)
{
    case_list shared = *list;
    feflow_table *rows = NULL;
    feflow_table *cases = NULL;
    feflow_table *details = NULL;
    feflow_reason reason = FEFLOW_CONVERGED;
    tool_set_folder(flag_text("--out") ? flag_text("--out") : list->folder);
    tool_make_subfolder("figures");
    tool_make_subfolder("histories");
    ranks_spread((int)fmin(flag_positive("--jobs", ranks_available_cores()), list->count), argv);
    seconds_running();
    check(feflow_context_set_progress(context, NULL, NULL));

    check(feflow_sweep_run(context, list->count, run_one, &shared, &rows));
    check(feflow_table_create(context, &cases));
    check(feflow_table_create(context, &details));
    for (int64_t row = 0; row < feflow_table_row_count(rows); row++) {
        const char *status = feflow_table_text(rows, row, "status");
        copy_row(rows, row, status ? cases : details);
        for (feflow_reason worse = reason; status && worse <= FEFLOW_CANCELLED; worse++)
            reason = strcmp(status, feflow_reason_name(worse)) == 0 ? worse : reason;
    }
    reason = feflow_table_row_count(cases) < list->count ? FEFLOW_CANCELLED : reason;
    if (tool_is_root() && reason != FEFLOW_CANCELLED) {
        check(feflow_output_write_csv(cases, out_path("cases.csv")));
        json_table("cases", cases);
        list->report(cases, details, list->user);
        json_text("report", out_path("report.html"));
        say("The report is %s", out_path("report.html"));
    }
    feflow_table_destroy(rows);
    feflow_table_destroy(cases);
    feflow_table_destroy(details);
    return tool_finish(reason, reason == FEFLOW_CANCELLED
                                   ? "cancelled"
                                   : "not every case converged; cases.csv says why");
}
