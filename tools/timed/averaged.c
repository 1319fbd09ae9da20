#include "timed/averaged.h"
#include "common/json.h"
#include "common/progress.h"
#include "common/results.h"
#include "timed/stepping.h"

#include <math.h>
#include <string.h>

/* As a fraction of each range; a mean is too noisy for less. */
static const double location_tolerance = 0.01;

void check_kind_of_search(void)
{
    static const char *const steady_only[] = {"--rtol",   "--atol",      "--goals",
                                              "--reduce", "--stability", "--probe"};
    const flag *const unsteady_only[] = {motion_flags, several_bodies_flags, course_flags,
                                         stepping_flags};
    for (int i = 0; i < COUNT(steady_only); i++)
        flags_exclude(steady_only[i], "--unsteady");
    for (int g = 0; g < COUNT(unsteady_only); g++)
        for (const flag *own = unsteady_only[g]; own->name; own++)
            if (flag_text(own->name) && !flag_text("--unsteady"))
                refuse("%s goes with --unsteady", own->name);
}

typedef struct search {
    const aims *wanted;
    feflow_average *average;
    char failure[1024]; /* Of the latest point. */
    feflow_status status;
} search;

static int evaluate(const double *x, double *value, double *gradient, void *user)
{
    search *job = user;
    job->status = (feflow_status)feflow_average_evaluate(x, value, gradient, job->average);
    snprintf(job->failure, sizeof job->failure, "%s", feflow_context_message(context));
    progress_clear();
    if (job->status == FEFLOW_OK && !flag_text("--quiet") && tool_is_root()) {
        for (int i = 0; i < job->wanted->range_count; i++)
            fprintf(stderr, "%s %.5g, ", job->wanted->ranges[i].name, x[i]);
        fprintf(stderr, "mean %s %.5g\n", feflow_quantity_name(job->wanted->quantity), *value);
    }
    return (int)job->status;
}

typedef struct limited {
    const feflow_average *average;
    feflow_quantity quantity;
} limited;

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is the optimizer's. */
static int limited_mean(const double *x, double *value, double *gradient, void *user)
{
    (void)x, (void)gradient;
    const limited *own = user;
    feflow_estimate mean = {NAN, NAN};
    const feflow_status status =
        feflow_unsteady_get_mean(feflow_average_run(own->average), own->quantity, &mean);
    *value = mean.value;
    return (int)status;
}

static feflow_optimizer *set_up(const setup *flow, search *job, limited *limits)
{
    const aims *wanted = job->wanted;
    feflow_optimizer *optimizer = NULL;
    double start[MAX_RANGES];
    check(feflow_optimizer_create(context, (size_t)wanted->range_count, &optimizer));
    for (int i = 0; i < wanted->range_count; i++) {
        const range *own = &wanted->ranges[i];
        check(feflow_case_get(flow->flow_case, own->name, &start[i]));
        check(feflow_case_set(flow->flow_case, own->name, own->low));
        check(feflow_case_set(flow->flow_case, own->name, own->high));
        check(feflow_average_vary(job->average, own->name));
        check(feflow_optimizer_set_bounds(optimizer, (size_t)i, own->low, own->high));
    }
    for (int i = 0; i < wanted->limit_count; i++) {
        limits[i] = (limited){job->average, wanted->limits[i].quantity};
        check(feflow_optimizer_add_constraint(optimizer, limited_mean, &limits[i],
                                              wanted->limits[i].low, wanted->limits[i].high));
    }
    check(
        feflow_optimizer_set_objective(optimizer, wanted->sense, FEFLOW_VALUE_ONLY, evaluate, job));
    check(feflow_optimizer_set_start(optimizer, start));
    check(feflow_optimizer_set_first_step(optimizer, 0.1));
    check(feflow_optimizer_set_tolerance(optimizer, location_tolerance));
    check(feflow_optimizer_set_scan(optimizer, wanted->scan, wanted->starts));
    return optimizer;
}

static void report_best(const aims *wanted, const feflow_table *history, const double *best)
{
    int64_t row = feflow_table_row_count(history);
    for (bool same = false; !same && row > 0;) {
        row--;
        same = true;
        for (int i = 0; i < wanted->range_count; i++)
            same = same && feflow_table_number(history, row, wanted->ranges[i].name) == best[i];
    }
    if (strcmp(feflow_table_text(history, row, "regime"), "unsettled") == 0)
        warn_user("the best flow had not settled, so a longer run may give other means");
    json_text("regime", feflow_table_text(history, row, "regime"));
    say("Means there, where the flow is %s; the bars are those of the averaging alone:",
        feflow_table_text(history, row, "regime"));
    for (feflow_quantity q = 0; q <= FEFLOW_OBJECTIVE; q++) {
        char key[32];
        snprintf(key, sizeof key, "%s_error", feflow_quantity_name(q));
        const feflow_estimate mean = {feflow_table_number(history, row, feflow_quantity_name(q)),
                                      feflow_table_number(history, row, key)};
        json_number(feflow_quantity_name(q), mean.value);
        json_number(key, mean.error);
        say_estimate(feflow_quantity_name(q), mean);
    }
}

int optimize_mean(setup *flow, const aims *wanted)
{
    search job = {.wanted = wanted};
    limited limits[MAX_RANGES];
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_table *history = NULL;
    char message[1024];
    check(
        feflow_average_create(flow->flow_case, wanted->quantity, prepare_run, flow, &job.average));
    feflow_optimizer *optimizer = set_up(flow, &job, limits);
    tool_set_folder(flag_text("--out"));
    if (!flag_text("--quiet"))
        check(feflow_context_set_progress(context, progress_show_remaining, NULL));
    check(feflow_optimizer_run(optimizer, &reason));
    snprintf(message, sizeof message, "%s", feflow_context_message(context));
    check(feflow_average_get_history(job.average, &history));
    if (feflow_table_row_count(history) == 0 && job.status != FEFLOW_OK &&
        reason != FEFLOW_CANCELLED)
        fail_with(job.status, job.failure);

    double best[MAX_RANGES];
    feflow_bound bounds[MAX_RANGES];
    if (feflow_table_row_count(history) > 0 &&
        feflow_optimizer_get_best(optimizer, best, NULL) == FEFLOW_OK) {
        for (int i = 0; i < wanted->range_count; i++) {
            check(feflow_case_set(flow->flow_case, wanted->ranges[i].name, best[i]));
            check(feflow_optimizer_get_bound(optimizer, (size_t)i, &bounds[i]));
        }
        json_parameters(flow->flow_case);
        report_variables(flow->flow_case, wanted, bounds,
                         reason == FEFLOW_CONVERGED || reason == FEFLOW_BUDGET_SPENT);
        report_best(wanted, history, best);
    }
    json_number("evaluations", (double)feflow_table_row_count(history));
    if (tool_has_folder() && feflow_table_row_count(history) > 0)
        check(feflow_output_write_csv(history, out_path("search.csv")));
    feflow_table_destroy(history);
    feflow_optimizer_destroy(optimizer);
    feflow_average_destroy(job.average);
    setup_free(flow);
    return tool_finish(reason, message);
}
