/** Estimates of the error in a field, and in its forces. */
#ifndef FEFLOW_ESTIMATOR_H
#define FEFLOW_ESTIMATOR_H

#include <feflow/forces.h>
#include <feflow/solver.h>

/** The estimate of Zienkiewicz and Zhu: how far the strain rate and the pressure, which jump
 *  between triangles, are from continuous quadratics that are fitted to them by projection.
 *
 *  It is measured in the Stokes norm of the scaled variables, the root of the integral of
 *  2 m D:D + p^2, where D is the strain rate, m = 1 / (1 + Re), lengths are over c, velocities over
 *  U and pressures over rho U^2 + rho nu U / c. Where the prescribed velocity jumps, as beside a
 *  cavity's lid, that integral is infinite, and the integrand is faded out towards the jump.
 *
 *  `error` is the estimate, and `norm` the same norm of the field itself. Unless it is NULL,
 *  `triangle_errors` gets one value per triangle; their squares sum to that of `error`. */
FEFLOW_API feflow_status feflow_estimator_project(const feflow_field *field, double *error,
                                                  double *norm, double *triangle_errors);

/** Error bars for the forces on some boundaries, by the dual-weighted residual.
 *
 *  A bar covers the discretisation, the approximation of curved walls and boundary values, and what
 *  the iteration left undone. It does not cover the model: the size of the box, or whether the real
 *  flow is steady. It is infinite where a force is, as beside a jump in the wall's velocity. */
typedef struct feflow_estimator feflow_estimator;

/** For the solver's present solution, and the listed boundaries or, if that is NULL, the body. It
 *  costs a few solves with the transposed factors. */
FEFLOW_API feflow_status feflow_estimator_create(feflow_solver *solver, const char *boundaries,
                                                 feflow_estimator **estimator);
FEFLOW_API void feflow_estimator_destroy(feflow_estimator *estimator);

/** The value is that of feflow_forces_get(). */
FEFLOW_API feflow_status feflow_estimator_get(const feflow_estimator *estimator,
                                              feflow_quantity quantity, feflow_estimate *estimate);
/** Fills each triangle's share of that error; the shares sum to the bar. */
FEFLOW_API feflow_status feflow_estimator_get_shares(const feflow_estimator *estimator,
                                                     feflow_quantity quantity, double *shares);

#endif
