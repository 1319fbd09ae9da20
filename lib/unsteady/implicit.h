/* Solving the equations of one time step, with the factors of an earlier step's. */
#ifndef FF_IMPLICIT_H
#define FF_IMPLICIT_H

#include "context/anderson.h"
#include "solver/linear.h"

enum {
    FF_MAX_ITERATIONS = 10 /* With one set of factors. */
};

typedef struct ff_implicit {
    ff_object object;
    feflow_assembly *frozen; /* The mesh and the conditions that were factorised. */
    ff_linear linear;
    ff_anderson *anderson;
    double *residual, *correction, *best;
} ff_implicit;

feflow_status ff_implicit_create(const ff_conditions *conditions, ff_implicit **implicit);
feflow_status ff_implicit_factorise(ff_implicit *implicit, const ff_conditions *conditions,
                                    const ff_coefficients *coefficients, const double *state);
/* Whether the factors constrain the same nodes in the same way. */
bool ff_implicit_suits(const ff_implicit *implicit, const ff_conditions *conditions);

/* Errors are root mean squares of the velocity components. */
typedef struct ff_iteration {
    const feflow_assembly *assembly;
    const ff_coefficients *coefficients;
    double *state;    /* The guess, and then the best that was found. */
    double reduction; /* Of the guess's error, that is wanted; */
    double enough;    /* but this error will do. It is raised to what that reduction leaves. */

    double contraction; /* Of the error by an iteration: as expected, and then as found. */

    int count;
    bool converged;
} ff_iteration;

feflow_status ff_implicit_iterate(ff_implicit *implicit, ff_iteration *iteration);

#endif
