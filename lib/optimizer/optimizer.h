/* The inside of the optimizer. Its methods all minimise, over the unit cube. */
#ifndef FF_OPTIMIZER_H
#define FF_OPTIMIZER_H

#include "geometry/vec2.h"
#include "table/table.h"

#include <feflow/optimizer.h>

enum {
    FF_MAX_VARIABLES = 40,
    FF_MAX_LIMITS = 16
};

/* One side of a constraint: sign (function - bound) must not be positive. */
typedef struct ff_limit {
    feflow_function_fn function;
    void *user;
    double sign, bound;
    double scale; /* Set at the first evaluation. */
} ff_limit;

typedef struct ff_slope {
    double value;
    double gradient[FF_MAX_VARIABLES];
} ff_slope;

typedef struct ff_trial {
    double at[FF_MAX_VARIABLES];
    bool valid;
    ff_slope objective;
    ff_slope limits[FF_MAX_LIMITS];
    double violation; /* The sum of the limits that are positive. */
} ff_trial;

struct feflow_optimizer {
    ff_object object;
    int count;
    double low[FF_MAX_VARIABLES], high[FF_MAX_VARIABLES], start[FF_MAX_VARIABLES];
    bool has_start;
    feflow_function_fn objective;
    void *user;
    double sign;
    bool has_gradient;
    ff_limit limits[FF_MAX_LIMITS];
    int limit_count;
    double tolerance, first_step;
    int64_t scan_points, starts, max_evaluations;

    /* The latest run. */
    ff_trial best;
    feflow_table *history;
    int64_t evaluations_left;
    feflow_status status;
};

/* Evaluates at `trial->at`, after moving it into the cube. Returns whether the point is valid. */
bool ff_optimizer_try(feflow_optimizer *optimizer, ff_trial *trial);
/* Whether the budget is spent, or the run is cancelled or has failed. */
bool ff_optimizer_halted(const feflow_optimizer *optimizer);
/* Valid beats failed, then the lesser violation wins, then the lesser value. */
bool ff_trial_beats(const ff_trial *a, const ff_trial *b);

/* The local searches. Each starts from a valid trial, leaves the best that it finds there, and says
 * whether it has settled on it. */
bool ff_search_line(feflow_optimizer *optimizer, ff_trial *trial);
bool ff_search_quadratic(feflow_optimizer *optimizer, ff_trial *trial);
bool ff_search_simplex(feflow_optimizer *optimizer, ff_trial *trial);

static inline double ff_optimizer_unscale(const feflow_optimizer *optimizer, int variable,
                                          double at)
{
    const double x = (1 - at) * optimizer->low[variable] + at * optimizer->high[variable];
    return ff_clamp(x, optimizer->low[variable], optimizer->high[variable]);
}

/* Puts the cause of a run's ending into the context's message, and returns the reason. */
feflow_reason ff_optimizer_explain(const feflow_optimizer *optimizer, feflow_reason reason);

#endif
