/** The PETSc objects of a solver, for monitors, viewers and settings that options cannot reach.
 *  They are borrowed, live as long as the solver, and are on PETSC_COMM_SELF; except that
 *  in a context of several ranks the matrix is distributed, with its rows renumbered. */
#ifndef FEFLOW_PETSC_H
#define FEFLOW_PETSC_H

#include <feflow/solver.h>

#include <petscsnes.h>

/** Its unknowns are a state of assembly.h. Its rows are scaled to the units of velocity. */
FEFLOW_API feflow_status feflow_solver_get_snes(feflow_solver *solver, SNES *snes);
/** The Krylov solver of each Newton step, which one Uzawa step preconditions. */
FEFLOW_API feflow_status feflow_solver_get_ksp(feflow_solver *solver, KSP *ksp);
/** The velocity matrix of the augmented Lagrangian, as it was last factorised before this call. */
FEFLOW_API feflow_status feflow_solver_get_mat(feflow_solver *solver, Mat *matrix);
/** The present state. */
FEFLOW_API feflow_status feflow_solver_get_vec(feflow_solver *solver, Vec *state);

/** For a solver of your own that shares the context. Starts PETSc if need be, and calls `work` with
 *  the context's options in force. PETSc's errors become a status and a message. Once the host has
 *  finalised PETSc it fails with FEFLOW_ERR_STATE, without calling. */
FEFLOW_API feflow_status feflow_context_run_petsc(feflow_context *context,
                                                  PetscErrorCode (*work)(void *user), void *user);

#endif
