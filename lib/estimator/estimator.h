/* The inside of the dual-weighted estimator. */
#ifndef FF_ESTIMATOR_H
#define FF_ESTIMATOR_H

#include "forces/forces.h"
#include "solver/solver.h"

#include <feflow/estimator.h>

/* A triangle's part of the true sums minus the computed ones. */
typedef struct ff_local_error {
    ff_resultant net;
    ff_resultant gross;    /* The same terms without their signs. */
    ff_resultant singular; /* A bound on what they miss at a singular point. */
} ff_local_error;

struct feflow_estimator {
    ff_object object;
    feflow_field *flow;
    ff_resultant sums;
    bool unbounded; /* The boundaries touch a jump in the velocity. */

    ff_local_error *errors; /* Per triangle. */
    ff_resultant iteration_error;
};

/* The bar of any function of the sums with this gradient, and each triangle's share of it. */
double ff_estimator_bar(const feflow_estimator *estimator, const ff_resultant *gradient);
void ff_estimator_shares(const feflow_estimator *estimator, const ff_resultant *gradient,
                         double *shares);

/* The columns KEY and KEY_error for each quantity. */
feflow_status ff_estimator_add_columns(feflow_table *table);
feflow_status ff_estimator_fill_row(const feflow_estimator *estimator, feflow_table *table,
                                    int row);

/* Fills the constrained nodes of FF_SUMS states, which must be zero, with the motions of the
 * selected patches. */
void ff_set_wall_motions(const feflow_solver *solver, const bool *selected, double *states);

#endif
