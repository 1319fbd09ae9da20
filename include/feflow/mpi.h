/** Contexts that span several MPI ranks.
 *
 *  On such a context each flow is solved by all the ranks together. They share the triangles, the
 *  matrices and the factorisation, by MUMPS, and each holds the whole mesh and every result. All
 *  ranks must make the same calls on solvers, estimators, loops, designs and studies, with the same
 *  arguments, on processors of one kind. An error on one rank is returned on all. Writing files is
 *  not collective: let one rank do it.
 *
 *  In a sweep or a study the ranks split into groups that take different cases. An object that
 * solves must be used where it was made: within a case, or outside any. */
#ifndef FEFLOW_MPI_H
#define FEFLOW_MPI_H

#include <feflow/context.h>

#include <mpi.h>

/** MPI must be running. The call is collective, and so is dropping the last object of the context,
 *  which must happen before MPI_Finalize(). */
FEFLOW_API feflow_status feflow_context_create_mpi(MPI_Comm communicator, feflow_context **context);

/** The size of those groups, which must divide the number of ranks; 1 by default. Collective. */
FEFLOW_API feflow_status feflow_context_set_ranks_per_case(feflow_context *context, int ranks);

/** For a solver of your own that shares the context: the ranks that solve one flow together, which
 * in a sweep are a group. It is borrowed, and MPI_COMM_SELF for one rank. Starts MPI if need be. */
FEFLOW_API feflow_status feflow_context_get_communicator(feflow_context *context,
                                                         MPI_Comm *communicator);

#endif
