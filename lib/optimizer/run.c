/* Evaluating the callbacks, scanning, and choosing a local search. */
#include "context/gsl_guard.h"
#include "context/text.h"
#include "optimizer/optimizer.h"

#include <gsl/gsl_qrng.h>

/* Points to try if the start and the whole scan fail. */
enum {
    SPARE_POINTS = 15
};

/* Sets `slope` to factor (function - offset), with its gradient in the unit cube. */
static bool call(const feflow_optimizer *optimizer, feflow_function_fn function, void *user,
                 const double *x, double factor, double offset, ff_slope *slope)
{
    *slope = (ff_slope){.value = NAN};
    if (function(x, &slope->value, optimizer->has_gradient ? slope->gradient : NULL, user) != 0)
        return false;
    slope->value = factor * (slope->value - offset);
    bool finite = isfinite(slope->value);
    for (int i = 0; i < optimizer->count; i++) {
        slope->gradient[i] *= factor * (optimizer->high[i] - optimizer->low[i]);
        finite = finite && isfinite(slope->gradient[i]);
    }
    return finite;
}

static bool call_limit(const feflow_optimizer *optimizer, ff_limit *limit, const double *x,
                       ff_slope *slope)
{
    if (!call(optimizer, limit->function, limit->user, x, limit->sign, limit->bound, slope))
        return false;
    if (limit->scale == 0) {
        limit->scale = ff_max(fabs(limit->bound), fabs(slope->value));
        limit->scale = limit->scale > 0 ? limit->scale : 1;
    }
    slope->value /= limit->scale;
    for (int i = 0; i < optimizer->count; i++)
        slope->gradient[i] /= limit->scale;
    return true;
}

static feflow_status record(const feflow_optimizer *optimizer, const double *x, double value)
{
    const int row = optimizer->history->row_count;
    for (int i = 0; i < optimizer->count; i++) {
        char name[16];
        ff_format(name, sizeof name, "x%d", i);
        FF_TRY(feflow_table_set_number(optimizer->history, row, name, x[i]));
    }
    return feflow_table_set_number(optimizer->history, row, "value", value);
}

bool ff_optimizer_try(feflow_optimizer *optimizer, ff_trial *trial)
{
    trial->valid = false;
    if (ff_optimizer_halted(optimizer))
        return false;
    double x[FF_MAX_VARIABLES] = {0};
    for (int i = 0; i < optimizer->count; i++) {
        trial->at[i] = ff_clamp(trial->at[i], 0, 1);
        x[i] = ff_optimizer_unscale(optimizer, i, trial->at[i]);
    }
    optimizer->evaluations_left--;
    trial->valid = call(optimizer, optimizer->objective, optimizer->user, x, optimizer->sign, 0,
                        &trial->objective);
    trial->violation = 0;
    for (int k = 0; k < optimizer->limit_count && trial->valid; k++) {
        trial->valid = call_limit(optimizer, &optimizer->limits[k], x, &trial->limits[k]);
        trial->violation += ff_max(0, trial->limits[k].value);
    }
    optimizer->status =
        record(optimizer, x, trial->valid ? optimizer->sign * trial->objective.value : NAN);
    return trial->valid;
}

bool ff_optimizer_halted(const feflow_optimizer *optimizer)
{
    return optimizer->evaluations_left <= 0 || optimizer->status != FEFLOW_OK ||
           ff_cancelled(FF_CONTEXT(optimizer));
}

bool ff_trial_beats(const ff_trial *a, const ff_trial *b)
{
    if (!a->valid || !b->valid)
        return a->valid;
    return a->violation != b->violation ? a->violation < b->violation
                                        : a->objective.value < b->objective.value;
}

static int compare_trials(const void *a, const void *b)
{
    return ff_trial_beats(b, a) - ff_trial_beats(a, b);
}

/* The start, then the scan: evenly along one variable, or by Sobol's sequence over several. */
static feflow_status scan(feflow_optimizer *optimizer, ff_trial *trials, int *count)
{
    const int points = (int)optimizer->scan_points;
    gsl_qrng *sequence = NULL;
    {
        FF_QUIET_GSL;
        sequence = gsl_qrng_alloc(gsl_qrng_sobol, (unsigned)optimizer->count);
    }
    if (!sequence)
        return FF_OUT_OF_MEMORY(optimizer);
    for (int i = 0; i < optimizer->count; i++)
        trials[0].at[i] = optimizer->has_start ? (optimizer->start[i] - optimizer->low[i]) /
                                                     (optimizer->high[i] - optimizer->low[i])
                                               : 0.5;
    bool any = ff_optimizer_try(optimizer, &trials[0]);
    for (*count = 1; *count <= points + (any ? 0 : SPARE_POINTS); ++*count) {
        gsl_qrng_get(sequence, trials[*count].at);
        if (optimizer->count == 1 && *count <= points && points > 1)
            trials[*count].at[0] = (*count - 1.0) / (points - 1);
        any = ff_optimizer_try(optimizer, &trials[*count]) || any;
    }
    gsl_qrng_free(sequence);
    qsort(trials, (size_t)*count, sizeof *trials, compare_trials);
    return FEFLOW_OK;
}

static bool search_locally(feflow_optimizer *optimizer, ff_trial *trial)
{
    if (optimizer->count == 1 && optimizer->limit_count == 0)
        return ff_search_line(optimizer, trial);
    return optimizer->has_gradient ? ff_search_quadratic(optimizer, trial)
                                   : ff_search_simplex(optimizer, trial);
}

feflow_reason ff_optimizer_explain(const feflow_optimizer *optimizer, feflow_reason reason)
{
    if (reason != FEFLOW_CONVERGED)
        ff_set_message(FF_CONTEXT(optimizer), "%s",
                       reason == FEFLOW_CANCELLED ? "cancelled"
                       : reason == FEFLOW_BUDGET_SPENT
                           ? "the optimizer's budget of evaluations is spent"
                       : !optimizer->best.valid ? "the objective failed at every point tried"
                       : optimizer->best.violation > 0
                           ? "no point was found that meets the constraints"
                           : "the objective fails just beyond the best point found");
    return reason;
}

feflow_status feflow_optimizer_run(feflow_optimizer *optimizer, feflow_reason *reason)
{
    FF_REQUIRE(optimizer, reason);
    *reason = FEFLOW_UNFINISHED;
    if (!optimizer->objective)
        return FF_FAIL(optimizer, FEFLOW_ERR_STATE, "the optimizer has no objective");
    FF_SCRATCH ff_trial *trials = NULL;
    FF_ALLOCATE(optimizer, trials, 1 + optimizer->scan_points + SPARE_POINTS);
    FF_ASSIGN(optimizer->history, NULL);
    FF_TRY(feflow_table_create(FF_CONTEXT(optimizer), &optimizer->history));
    optimizer->status = FEFLOW_OK;
    optimizer->evaluations_left =
        optimizer->scan_points + (optimizer->max_evaluations
                                      ? optimizer->max_evaluations
                                      : 200 * optimizer->starts * optimizer->count);
    for (int k = 0; k < optimizer->limit_count; k++)
        optimizer->limits[k].scale = 0;

    int count = 0;
    FF_TRY(scan(optimizer, trials, &count));
    optimizer->best = trials[0];
    bool settled = false;
    bool interrupted = false;
    for (int k = 0; k < count && k < optimizer->starts && trials[k].valid; k++) {
        const bool done = search_locally(optimizer, &trials[k]);
        interrupted = !done && ff_optimizer_halted(optimizer);
        if (k == 0 || ff_trial_beats(&trials[k], &optimizer->best)) {
            optimizer->best = trials[k];
            settled = done;
        }
    }
    FF_TRY(optimizer->status);
    *reason = ff_cancelled(FF_CONTEXT(optimizer))         ? FEFLOW_CANCELLED
              : interrupted                               ? FEFLOW_BUDGET_SPENT
              : settled && optimizer->best.violation == 0 ? FEFLOW_CONVERGED
                                                          : FEFLOW_DIVERGED;
    ff_optimizer_explain(optimizer, *reason);
    return FEFLOW_OK;
}
