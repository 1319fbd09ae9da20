/* The optimizer's settings and results. */
#include "optimizer/optimizer.h"

const char *feflow_bound_name(feflow_bound bound)
{
    return bound == FEFLOW_LOWER_BOUND ? "lower" : bound == FEFLOW_UPPER_BOUND ? "upper" : "none";
}

static void clear_optimizer(void *self)
{
    const feflow_optimizer *optimizer = self;
    ff_release(optimizer->history);
}

feflow_status feflow_optimizer_create(feflow_context *context, size_t variables,
                                      feflow_optimizer **optimizer)
{
    FF_REQUIRE(context, optimizer && variables >= 1 && variables <= FF_MAX_VARIABLES);
    feflow_optimizer *self = NULL;
    FF_NEW(context, self, clear_optimizer);
    self->count = (int)variables;
    for (int i = 0; i < self->count; i++)
        self->high[i] = 1;
    self->tolerance = 1e-6;
    self->first_step = 0.05;
    self->starts = 1;
    *optimizer = self;
    return FEFLOW_OK;
}

void feflow_optimizer_destroy(feflow_optimizer *optimizer)
{
    ff_release(optimizer);
}

feflow_status feflow_optimizer_set_objective(feflow_optimizer *optimizer, feflow_sense sense,
                                             feflow_derivatives derivatives,
                                             feflow_function_fn objective, void *user)
{
    FF_REQUIRE(optimizer, objective && (sense == FEFLOW_MINIMISE || sense == FEFLOW_MAXIMISE));
    optimizer->objective = objective;
    optimizer->user = user;
    optimizer->sign = sense == FEFLOW_MAXIMISE ? -1 : 1;
    optimizer->has_gradient = derivatives == FEFLOW_WITH_GRADIENT;
    optimizer->best.valid = false;
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_add_constraint(feflow_optimizer *optimizer,
                                              feflow_function_fn function, void *user, double low,
                                              double high)
{
    FF_REQUIRE(optimizer, function && low < high);
    if (optimizer->limit_count + !isinf(low) + !isinf(high) > FF_MAX_LIMITS)
        return FF_FAIL(optimizer, FEFLOW_ERR_LIMIT, "there are more than %d one-sided constraints",
                       FF_MAX_LIMITS);
    if (!isinf(low))
        optimizer->limits[optimizer->limit_count++] = (ff_limit){function, user, -1, low, 0};
    if (!isinf(high))
        optimizer->limits[optimizer->limit_count++] = (ff_limit){function, user, 1, high, 0};
    optimizer->best.valid = false;
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_set_bounds(feflow_optimizer *optimizer, size_t variable, double low,
                                          double high)
{
    FF_REQUIRE(optimizer, variable < (size_t)optimizer->count);
    if (!(low < high && isfinite(high - low)))
        return FF_FAIL(optimizer, FEFLOW_ERR_ARGUMENT,
                       "a range must be finite and rise, but it is %g to %g", low, high);
    optimizer->low[variable] = low;
    optimizer->high[variable] = high;
    optimizer->best.valid = false;
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_set_start(feflow_optimizer *optimizer, const double *x)
{
    FF_REQUIRE(optimizer, x);
    for (int i = 0; i < optimizer->count; i++)
        FF_TRY(ff_check_finite(optimizer, "the start", x[i]));
    for (int i = 0; i < optimizer->count; i++)
        optimizer->start[i] = x[i];
    optimizer->has_start = true;
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_set_tolerance(feflow_optimizer *optimizer, double tolerance)
{
    FF_REQUIRE(optimizer, tolerance >= 1e-14 && tolerance < 1);
    optimizer->tolerance = tolerance;
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_set_first_step(feflow_optimizer *optimizer, double step)
{
    FF_REQUIRE(optimizer, step > 0 && step <= 1);
    optimizer->first_step = step;
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_set_scan(feflow_optimizer *optimizer, int64_t points, int64_t starts)
{
    FF_REQUIRE(optimizer, true);
    if (points < 0 || points > 10000 || starts < 1 || starts > points + 1)
        return FF_FAIL(
            optimizer, FEFLOW_ERR_ARGUMENT,
            "a scan has 0 to 10000 points, and from 1 start to one more than its points");
    optimizer->scan_points = points;
    optimizer->starts = starts;
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_set_max_evaluations(feflow_optimizer *optimizer, int64_t evaluations)
{
    FF_REQUIRE(optimizer, evaluations >= 1 && evaluations <= INT32_MAX);
    optimizer->max_evaluations = evaluations;
    return FEFLOW_OK;
}

static feflow_status check_has_best(const feflow_optimizer *optimizer)
{
    if (!optimizer->best.valid)
        return FF_FAIL(optimizer, FEFLOW_ERR_STATE, "no point has been evaluated");
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_get_best(const feflow_optimizer *optimizer, double *x, double *value)
{
    FF_REQUIRE(optimizer, true);
    FF_TRY(check_has_best(optimizer));
    for (int i = 0; x && i < optimizer->count; i++)
        x[i] = ff_optimizer_unscale(optimizer, i, optimizer->best.at[i]);
    if (value)
        *value = optimizer->sign * optimizer->best.objective.value;
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_get_bound(const feflow_optimizer *optimizer, size_t variable,
                                         feflow_bound *bound)
{
    FF_REQUIRE(optimizer, bound && variable < (size_t)optimizer->count);
    FF_TRY(check_has_best(optimizer));
    const double at = optimizer->best.at[variable];
    *bound = at == 0 ? FEFLOW_LOWER_BOUND : at == 1 ? FEFLOW_UPPER_BOUND : FEFLOW_INTERIOR;
    return FEFLOW_OK;
}

feflow_status feflow_optimizer_get_history(const feflow_optimizer *optimizer,
                                           feflow_table **history)
{
    FF_REQUIRE(optimizer, history);
    if (!optimizer->history)
        return FF_FAIL(optimizer, FEFLOW_ERR_STATE, "the optimizer has not run");
    return ff_table_copy(optimizer->history, history);
}
