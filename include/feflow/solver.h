/** Steady flow on one mesh.
 *
 *  A solver takes Picard steps and then Newton steps from its guess. If they fail, it walks to the
 *  problem from an easier one by continuation. It keeps its last solution as the next guess, and
 *  its factorisation as a preconditioner, so a sweep over one solver is cheap. PETSc's options for
 *  the SNES, KSP and PC apply under the prefix -feflow_. */
#ifndef FEFLOW_SOLVER_H
#define FEFLOW_SOLVER_H

#include <feflow/field.h>

typedef struct feflow_solver feflow_solver;

/** What a solver, or a time-dependent run, has done since it was created. */
typedef enum feflow_counter {
    FEFLOW_NONLINEAR_ITERATIONS = 0,
    FEFLOW_LINEAR_ITERATIONS = 1,
    FEFLOW_FACTORISATIONS = 2,
    FEFLOW_CONTINUATION_STEPS = 3,
    FEFLOW_TIME_STEPS = 4,
    FEFLOW_REJECTED_STEPS = 5,
    FEFLOW_REMESHINGS = 6
} feflow_counter;

/** Fails with FEFLOW_ERR_PROBLEM if a boundary has no condition, or the conditions cannot be met.
 */
FEFLOW_API feflow_status feflow_solver_create(const feflow_mesh *mesh,
                                              const feflow_problem *problem,
                                              feflow_solver **solver);
FEFLOW_API void feflow_solver_destroy(feflow_solver *solver);

/** Takes a copy of the problem, and calls its callbacks: call it again after either changes. */
FEFLOW_API feflow_status feflow_solver_set_problem(feflow_solver *solver,
                                                   const feflow_problem *problem);
/** Starts the next solve from a field on any mesh, or from rest if `guess` is NULL. */
FEFLOW_API feflow_status feflow_solver_set_guess(feflow_solver *solver, const feflow_field *guess);
/** The iteration's remaining error in velocity, over the greatest speed; 1e-13 to 1e-2, and 1e-9 by
 * default. */
FEFLOW_API feflow_status feflow_solver_set_tolerance(feflow_solver *solver, double tolerance);

FEFLOW_API feflow_status feflow_solver_solve(feflow_solver *solver, feflow_reason *reason);
/** The solution. Fails with FEFLOW_ERR_STATE unless the present problem has been solved. */
FEFLOW_API feflow_status feflow_solver_get_field(const feflow_solver *solver, feflow_field **field);

/** The exact derivative of the solution by a parameter of the boundary velocities, for one linear
 *  solve. `rates` sets their derivatives as if they were velocities: a rotation of rate 1 gives the
 *  derivative by that wall's rate. Boundaries that it does not name stay as they are. */
FEFLOW_API feflow_status feflow_solver_solve_tangent(feflow_solver *solver,
                                                     const feflow_problem *rates,
                                                     feflow_field **tangent);

FEFLOW_API int64_t feflow_solver_count(const feflow_solver *solver, feflow_counter counter);

#endif
