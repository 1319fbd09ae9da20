/* One variable: walk downhill until the minimum is bracketed or a bound is met, then close in with
 * Brent's methods from GSL, on the derivative if there is one and on the value if not. */
#include "context/gsl_guard.h"
#include "optimizer/optimizer.h"

#include <gsl/gsl_min.h>
#include <gsl/gsl_roots.h>

typedef struct point {
    double x, value, slope; /* The value is infinite if the point failed. */
} point;

typedef struct search {
    feflow_optimizer *optimizer;
    ff_trial *trial; /* The best so far, as is the next. */
    point best;
    point below, above; /* The nearest worse points, or those uphill; NaN until there is one. */
    gsl_error_handler_t *host_handler;
} search;

static point evaluate(search *work, double x)
{
    ff_trial trial = {.at = {x}};
    gsl_set_error_handler(work->host_handler);
    const bool valid = ff_optimizer_try(work->optimizer, &trial);
    gsl_set_error_handler_off();
    const point found = {trial.at[0], valid ? trial.objective.value : INFINITY,
                         valid ? trial.objective.gradient[0] : NAN};
    /* Near the minimum, slopes tell points apart long after values have ceased to. */
    const double noise = work->optimizer->has_gradient ? 1e-7 * fabs(work->best.value) : 0;
    const bool better = fabs(found.value - work->best.value) < noise
                            ? fabs(found.slope) < fabs(work->best.slope) ||
                                  found.slope * (found.x - work->best.x) < 0
                            : found.value < work->best.value;
    const point worse = better ? work->best : found;
    if (better) {
        work->best = found;
        *work->trial = trial;
    }
    if (worse.x < work->best.x && !(worse.x < work->below.x))
        work->below = worse;
    if (worse.x > work->best.x && !(worse.x > work->above.x))
        work->above = worse;
    if (work->below.x >= work->best.x) /* A leap has gone past it. */
        work->below.x = NAN;
    if (work->above.x <= work->best.x)
        work->above.x = NAN;
    return found;
}

static double slope_at(double x, void *data)
{
    search *work = data;
    return x == work->below.x   ? work->below.slope
           : x == work->best.x  ? work->best.slope
           : x == work->above.x ? work->above.slope
                                : evaluate(work, x).slope;
}

static double value_at(double x, void *data)
{
    return evaluate(data, x).value;
}

/* The distance to where the slope vanishes, by the secant through the nearest other point. */
static double secant_distance(const search *work)
{
    const bool use_below =
        isnan(work->above.x) || work->best.x - work->below.x < work->above.x - work->best.x;
    const point other = use_below ? work->below : work->above;
    const double curvature = (work->best.slope - other.slope) / (work->best.x - other.x);
    return curvature > 0 ? fabs(work->best.slope) / curvature : INFINITY;
}

/* 1 or -1. Without a slope, it is the side with more room. */
static double downhill(const search *work)
{
    if (work->optimizer->has_gradient)
        return work->best.slope < 0 ? 1 : -1;
    const double room_above = (isnan(work->above.x) ? 2 : work->above.x) - work->best.x;
    const double room_below = work->best.x - (isnan(work->below.x) ? -1 : work->below.x);
    if (work->best.x == 0 || work->best.x == 1)
        return work->best.x == 0 ? 1 : -1;
    return room_above >= room_below ? 1 : -1;
}

/* Values cannot place a minimum much closer than the root of the machine precision. */
static double reach_of(const search *work)
{
    return ff_max(work->optimizer->tolerance, 1e-7);
}

/* Whether a bound or a worse point is right beside the best one, in this direction. */
static bool is_tight(const search *work, double direction)
{
    const double beside = direction > 0 ? work->above.x : work->below.x;
    return work->best.x == (direction > 0) || fabs(beside - work->best.x) <= reach_of(work);
}

static bool is_located(const search *work)
{
    const double tolerance = work->optimizer->tolerance;
    const double x = work->best.x;
    if (!work->optimizer->has_gradient)
        return is_tight(work, 1) && is_tight(work, -1);
    const double direction = downhill(work);
    const point ahead = direction > 0 ? work->above : work->below;
    return work->best.slope == 0 || x == (direction > 0) || fabs(ahead.x - x) <= tolerance ||
           secant_distance(work) <= tolerance / 2;
}

static bool may_go_on(const search *work)
{
    return !is_located(work) && !ff_optimizer_halted(work->optimizer);
}

static void close_in_on_slope(search *work, point ahead)
{
    gsl_function function = {slope_at, work};
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    const double x = work->best.x;
    int error =
        !solver || gsl_root_fsolver_set(solver, &function, ff_min(x, ahead.x), ff_max(x, ahead.x));
    for (int i = 0; i < 50 && !error && may_go_on(work); i++)
        error = gsl_root_fsolver_iterate(solver);
    gsl_root_fsolver_free(solver);
}

static void close_in_on_value(search *work)
{
    gsl_function function = {value_at, work};
    gsl_min_fminimizer *solver = gsl_min_fminimizer_alloc(gsl_min_fminimizer_brent);
    int error = !solver || gsl_min_fminimizer_set_with_values(
                               solver, &function, work->best.x, work->best.value, work->below.x,
                               work->below.value, work->above.x, work->above.value);
    for (int i = 0;
         i < 50 && !error && may_go_on(work) && !is_tight(work, 1) && !is_tight(work, -1); i++)
        error = gsl_min_fminimizer_iterate(solver);
    gsl_min_fminimizer_free(solver);
}

static void take_step(search *work, double *stride)
{
    const bool sloped = work->optimizer->has_gradient;
    const double direction = downhill(work);
    const point *ahead = direction > 0 ? &work->above : &work->below;
    if (isnan(ahead->x)) {
        const double expected =
            sloped ? ff_max(1.2 * secant_distance(work), work->optimizer->tolerance) : INFINITY;
        evaluate(work, work->best.x + direction * ff_min(*stride, expected));
        *stride *= 2;
        return;
    }
    if (sloped && ahead->slope * direction > 0)
        close_in_on_slope(work, *ahead);
    else if (!sloped &&
             isfinite(work->below.value + work->above.value + work->below.x + work->above.x))
        close_in_on_value(work);
    if (!may_go_on(work))
        return;
    /* A failure, a hump or a bound is in the way, or one side is left to close. */
    const double side = downhill(work);
    const double room = (side > 0 ? work->above.x : work->below.x) - work->best.x;
    const double before = work->best.x;
    if (!sloped && is_tight(work, -side))
        evaluate(work, before + 0.9 * side * reach_of(work));
    if (!isnan(room) && may_go_on(work))
        evaluate(work, before + 0.4 * room);
}

/* The side on which the best point lies against a failed one, or 0. */
static double blocked_side(const search *work)
{
    const bool sloped = work->optimizer->has_gradient;
    if (sloped && (work->best.slope == 0 || secant_distance(work) <= work->optimizer->tolerance))
        return 0;
    if (work->above.x > work->best.x && isinf(work->above.value) && (!sloped || downhill(work) > 0))
        return 1;
    return work->below.x < work->best.x && isinf(work->below.value) &&
                   (!sloped || downhill(work) < 0)
               ? -1
               : 0;
}

/* Tries to get past the failed points on one side; a single failure may also have been a fluke. */
static bool leap(search *work, double direction)
{
    const double from = work->best.x;
    for (double length = 2 * work->optimizer->tolerance; length < 2 && work->best.x == from;
         length = ff_max(2 * length, work->optimizer->first_step / 4)) {
        const point found = evaluate(work, from + direction * length);
        if (found.x == 0 || found.x == 1)
            break;
    }
    return work->best.x != from;
}

bool ff_search_line(feflow_optimizer *optimizer, ff_trial *trial)
{
    FF_QUIET_GSL;
    const point none = {NAN, NAN, NAN};
    search work = {
        optimizer, trial, {trial->at[0], trial->objective.value, trial->objective.gradient[0]},
        none,      none,  ff_gsl_handler};
    do {
        double stride = optimizer->first_step;
        while (may_go_on(&work))
            take_step(&work, &stride);
    } while (blocked_side(&work) != 0 && leap(&work, blocked_side(&work)));
    return is_located(&work) && blocked_side(&work) == 0;
}
