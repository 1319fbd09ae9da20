/** A quantity averaged over the periods of a flow, as a function of a case's parameters, for
 *  feflow_optimizer or for an optimizer of your own.
 *
 *  Each value costs a run until the flow has settled. It has no gradient, and remeshing makes it
 *  noisy at the level of the run's accuracy, so locate an optimum to about 1% of its range. */
#ifndef FEFLOW_AVERAGE_H
#define FEFLOW_AVERAGE_H

#include <feflow/case.h>

typedef struct feflow_average feflow_average;

/** Sets up each run: its motions, which may depend on the case's parameters, and its accuracy. */
typedef int (*feflow_prepare_fn)(const feflow_case *flow_case, feflow_unsteady *unsteady,
                                 void *user);

/** The average drives the case. `prepare` may be NULL. */
FEFLOW_API feflow_status feflow_average_create(feflow_case *flow_case, feflow_quantity quantity,
                                               feflow_prepare_fn prepare, void *user,
                                               feflow_average **average);
FEFLOW_API void feflow_average_destroy(feflow_average *average);

/** Makes a parameter the next variable. */
FEFLOW_API feflow_status feflow_average_vary(feflow_average *average, const char *parameter);

/** The mean of feflow_unsteady_get_mean(): a feflow_function_fn for FEFLOW_VALUE_ONLY, whose `user`
 *  is the average. It returns a feflow_status, which is FEFLOW_ERR_STATE if the run diverged or was
 *  cancelled. A flow that never settles gives the mean of its later half, with a warning. */
FEFLOW_API int feflow_average_evaluate(const double *x, double *value, double *gradient,
                                       void *average);

/** The run of the latest evaluation, for other means and for constraints. Borrowed until the next;
 *  NULL if that failed. */
FEFLOW_API const feflow_unsteady *feflow_average_run(const feflow_average *average);
/** A row per evaluation: each variable by its name, regime, t, and the means of cl, cd, cm, cpower
 *  and the objective as KEY and KEY_error. */
FEFLOW_API feflow_status feflow_average_get_history(const feflow_average *average,
                                                    feflow_table **history);

#endif
