/* The inside of a solver. */
#ifndef FF_SOLVER_H
#define FF_SOLVER_H

#include "solver/newton.h"

#include <feflow/solver.h>

struct feflow_solver {
    ff_object object;
    feflow_assembly *assembly;
    ff_newton *newton;
    double tolerance;

    feflow_field *guess;    /* NULL for rest. */
    feflow_field *solution; /* NULL unless the present problem is solved. */
    /* After a failure: the solution at the least viscosity that continuation reached, if any. */
    feflow_field *furthest;
    int64_t continuation_steps;
};

/* Leaves the solution in the iteration's state, if it finds one. */
feflow_status ff_continuation_solve(feflow_solver *solver, bool *solved);

/* As feflow_solver_set_problem(), also moving the nodes of the mesh. */
feflow_status ff_solver_move(feflow_solver *solver, const feflow_mesh *mesh,
                             const feflow_problem *problem);

feflow_status ff_solver_check_solved(const feflow_solver *solver);

/* Completes `count` adjoint states, stored one after another. Each comes in with its values at the
 * constrained nodes and zeros elsewhere. For the functional "loads times those values", it then
 * says how much a residual in any equation matters. */
feflow_status ff_solver_solve_adjoints(feflow_solver *solver, int count, double tolerance,
                                       double *states);
/* Their fields, with the condensed parts recovered. */
feflow_status ff_solver_make_adjoint_fields(const feflow_solver *solver, int count,
                                            const double *states, feflow_field **fields);

#endif
