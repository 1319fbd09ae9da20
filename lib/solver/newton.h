/* Picard and Newton iterations on one mesh, driven by PETSc's SNES. */
#ifndef FF_NEWTON_H
#define FF_NEWTON_H

#include "solver/linear.h"

#include <petscsnes.h>

/* One run of the iteration. */
typedef struct ff_attempt {
    ff_coefficients coefficients;
    double tolerance;
    int picard_steps;
    int max_steps;

    bool converged; /* Results. */
    int steps;
} ff_attempt;

typedef struct ff_newton {
    ff_object object;
    feflow_assembly *assembly;
    double *state;
    int64_t total_steps;

    ff_linear linear;
    SNES snes; /* NULL until ff_newton_start(). */
    Vec solution, residual;

    /* The run in progress. Steps are the largest change of velocity, over the greatest speed. */
    ff_attempt *attempt;
    double least_speed;
    double step, smallest_step, drift;
    double residual_norm;
    bool linearised; /* The blocks are Newton's at the present state. */
    int setbacks;
} ff_newton;

feflow_status ff_newton_create(const feflow_assembly *assembly, ff_newton **newton);
/* Makes the PETSc objects, if they are not there yet. */
feflow_status ff_newton_start(ff_newton *newton);
/* Iterates from `newton->state`, and leaves the last iterate there. */
feflow_status ff_newton_run(ff_newton *newton, ff_attempt *attempt);
/* Linearises about `newton->state`, unless that has been done. */
feflow_status ff_newton_linearise(ff_newton *newton);
/* Solves those equations, or their transpose. `vector` goes in as the right-hand side, and comes
 * out as the answer. */
feflow_status ff_newton_solve_linear(ff_newton *newton, bool transposed, double tolerance,
                                     double *vector);

#endif
