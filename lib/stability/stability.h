/* The inside of a stability analysis. */
#ifndef FF_STABILITY_H
#define FF_STABILITY_H

#include "solver/solver.h"
#include "table/table.h"

#include <feflow/stability.h>

typedef struct ff_mode {
    vec2 eigenvalue;
    feflow_field *parts[2];
} ff_mode;

struct feflow_stability {
    ff_object object;
    FF_LIST(ff_mode) modes;
};

/* Adds the leading modes of the solver's solution, in any order. */
feflow_status ff_find_modes(const feflow_solver *solver, int count, feflow_reason *reason,
                            feflow_stability *stability);

/* The linearised flow about a steady state, M du/dt = -J u, with its constraints. With a shift s,
 * the resolvent (J + s M)^-1 M has the same modes, and turns the eigenvalue l into 1 / (s - l). */
typedef struct ff_resolvent {
    const feflow_solver *solver;
    double shift;
    ff_linear shifted;
    ff_block *mass;
    double *load, *answer, *change; /* States. */
} ff_resolvent;

PetscErrorCode ff_resolvent_create(const feflow_solver *solver, double shift,
                                   ff_resolvent *resolvent);
void ff_resolvent_destroy(ff_resolvent *resolvent);
/* Of the velocities `x`, by a number of Uzawa steps. Leaves the state in `answer`. */
PetscErrorCode ff_resolvent_apply(ff_resolvent *resolvent, int steps, const double *x);

#endif
