/** Following steady solutions as one parameter changes, by pseudo-arclength continuation. It goes
 *  round folds, where the parameter turns back and a plain sweep jumps or fails.
 *
 *  The mesh stays that of the loop, so run the loop first. Running it between steps adapts the mesh
 *  to the flow that has been reached. */
#ifndef FEFLOW_BRANCH_H
#define FEFLOW_BRANCH_H

#include <feflow/case.h>

typedef struct feflow_branch feflow_branch;

/** Drives both objects as a design does. `step` is the first change of the parameter: its sign sets
 *  the direction, and no later step changes the parameter by more. */
FEFLOW_API feflow_status feflow_branch_create(feflow_case *flow_case, feflow_adapt *adapt,
                                              const char *parameter, double step,
                                              feflow_branch **branch);
FEFLOW_API void feflow_branch_destroy(feflow_branch *branch);

/** Moves to the next solution. With FEFLOW_CONVERGED the case holds its parameter and the loop its
 *  flow. */
FEFLOW_API feflow_status feflow_branch_step(feflow_branch *branch, feflow_reason *reason);

/** A row per solution: the parameter by its name, each quantity of the body, and fold. That is NaN
 *  unless the branch has turned back since the row before, and then the parameter at the turn. */
FEFLOW_API feflow_status feflow_branch_get_points(const feflow_branch *branch,
                                                  feflow_table **points);

#endif
