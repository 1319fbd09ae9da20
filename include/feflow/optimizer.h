/** Bounded optimisation of any callback. It knows nothing of flow.
 *
 *  It finds a local optimum near the start. A point where the callback fails is avoided, and the
 *  search goes on. */
#ifndef FEFLOW_OPTIMIZER_H
#define FEFLOW_OPTIMIZER_H

#include <feflow/table.h>

typedef struct feflow_optimizer feflow_optimizer;

/** Sets `*value` at `x`, and fills `gradient` unless that is NULL. A return value other than 0, or
 * a result that is not finite, marks the point as failed. */
typedef int (*feflow_function_fn)(const double *x, double *value, double *gradient, void *user);

typedef enum feflow_sense {
    FEFLOW_MINIMISE = 0,
    FEFLOW_MAXIMISE = 1
} feflow_sense;

typedef enum feflow_derivatives {
    FEFLOW_VALUE_ONLY = 0, /**< The callback's `gradient` is always NULL. */
    FEFLOW_WITH_GRADIENT = 1
} feflow_derivatives;

/** Where an optimum lies in a variable's range. On a bound, a wider range may hold a better one. */
typedef enum feflow_bound {
    FEFLOW_INTERIOR = 0,
    FEFLOW_LOWER_BOUND = 1,
    FEFLOW_UPPER_BOUND = 2
} feflow_bound;

/** "none", "lower" or "upper". */
FEFLOW_API const char *feflow_bound_name(feflow_bound bound);

/** For 1 to 40 variables. */
FEFLOW_API feflow_status feflow_optimizer_create(feflow_context *context, size_t variables,
                                                 feflow_optimizer **optimizer);
FEFLOW_API void feflow_optimizer_destroy(feflow_optimizer *optimizer);

FEFLOW_API feflow_status feflow_optimizer_set_objective(feflow_optimizer *optimizer,
                                                        feflow_sense sense,
                                                        feflow_derivatives derivatives,
                                                        feflow_function_fn objective, void *user);
/** Asks that a function lie between `low` and `high`, either of which may be infinite. It is called
 *  after the objective, at the same point, and gives a gradient if the objective does. */
FEFLOW_API feflow_status feflow_optimizer_add_constraint(feflow_optimizer *optimizer,
                                                         feflow_function_fn function, void *user,
                                                         double low, double high);
/** Finite, with low below high; 0 and 1 by default. The callback is never called outside them. */
FEFLOW_API feflow_status feflow_optimizer_set_bounds(feflow_optimizer *optimizer, size_t variable,
                                                     double low, double high);
/** By default the middle of the range. A start outside it is moved to the nearer bound. */
FEFLOW_API feflow_status feflow_optimizer_set_start(feflow_optimizer *optimizer, const double *x);
/** How exactly to locate the optimum, as a fraction of each range; 1e-6 by default. */
FEFLOW_API feflow_status feflow_optimizer_set_tolerance(feflow_optimizer *optimizer,
                                                        double tolerance);
/** The length of the first step, as a fraction of each range; 0.05 by default. */
FEFLOW_API feflow_status feflow_optimizer_set_first_step(feflow_optimizer *optimizer, double step);
/** For an objective with several peaks: first tries `points` more points spread over the ranges,
 *  then searches from each of the best `starts` of all that it has. By default 0 and 1. */
FEFLOW_API feflow_status feflow_optimizer_set_scan(feflow_optimizer *optimizer, int64_t points,
                                                   int64_t starts);
/** Not counting the scan; by default 200 per variable and start. */
FEFLOW_API feflow_status feflow_optimizer_set_max_evaluations(feflow_optimizer *optimizer,
                                                              int64_t evaluations);

/** The reason is FEFLOW_DIVERGED if every point failed or broke a constraint, or if the best one
 * lies against points that fail. Whatever the reason, the best point so far is there to get. */
FEFLOW_API feflow_status feflow_optimizer_run(feflow_optimizer *optimizer, feflow_reason *reason);

/** Either result may be NULL. Fails with FEFLOW_ERR_STATE if no point has been evaluated. */
FEFLOW_API feflow_status feflow_optimizer_get_best(const feflow_optimizer *optimizer, double *x,
                                                   double *value);
FEFLOW_API feflow_status feflow_optimizer_get_bound(const feflow_optimizer *optimizer,
                                                    size_t variable, feflow_bound *bound);
/** A row per evaluation of the last run: x0, x1 and so on, and value, which is NaN if it failed. */
FEFLOW_API feflow_status feflow_optimizer_get_history(const feflow_optimizer *optimizer,
                                                      feflow_table **history);

#endif
