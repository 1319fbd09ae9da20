/** Contexts that span several MPI ranks. */
#ifndef FEFLOW_MPI_H
#define FEFLOW_MPI_H

#include <feflow/context.h>

#include <mpi.h>

/** A context whose sweeps and studies share their cases among the ranks of `communicator`; each
 *  flow is solved on one rank. MPI must be running. The call is collective, and so is dropping the
 *  last object of the context, which must happen before MPI_Finalize(). */
FEFLOW_API feflow_status feflow_context_create_mpi(MPI_Comm communicator, feflow_context **context);

#endif
