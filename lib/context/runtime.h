/* Starting, borrowing and stopping MPI and PETSc without disturbing a host that uses them too. */
#ifndef FF_RUNTIME_H
#define FF_RUNTIME_H

#include "context/object.h"

#define FF_PETSC_PREFIX "feflow_"
#define FF_OPTION_PREFIX "-" FF_PETSC_PREFIX

bool ff_mpi_running(void);
bool ff_petsc_running(void);

/* Starts PETSc for this context, if nobody has. */
feflow_status ff_runtime_join(feflow_context *context);
/* Stops what was started for this context and is no longer needed. */
void ff_runtime_leave(feflow_context *context);
/* Lets MPI serve the other ranks during long work. */
void ff_runtime_poll(const feflow_context *context);

/* Runs `work`, a function in PETSc's style, with the context's options in force and with PETSc's
 * errors turned into a status and a message. */
feflow_status ff_petsc_run(feflow_context *context, int (*work)(void *data), void *data);
/* Within ff_petsc_run(): warns, once each, of the context's options that nothing has read. */
void ff_petsc_report_unused(feflow_context *context);

#endif
