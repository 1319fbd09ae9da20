/* The inside of a context, for the few files that deal with MPI and PETSc. */
#ifndef FF_CONTEXT_H
#define FF_CONTEXT_H

#include "context/team.h"

#include <stdatomic.h>

typedef struct ff_option {
    char *name, *value;
    bool accounted_for; /* PETSc has read it, or the user has been told that it did not. */
} ff_option;

struct feflow_context {
    ff_object object;
    char message[FF_MESSAGE_SIZE];
    atomic_bool cancelled;

    feflow_log_fn log;
    feflow_log_level log_level;
    void *log_user;
    feflow_progress_fn progress;
    void *progress_user;

    FF_LIST(ff_option) options;
    MPI_Comm communicator; /* MPI_COMM_NULL in a context for one process. */
    ff_team team;          /* All its ranks; during a sweep, the group. */
    ff_team group;         /* The ranks that share a case of a sweep. */
    bool sweeping;
    bool cancelled_together; /* In a team, a cancellation counts once all ranks know of it. */
    feflow_status shared_failure;
    bool uses_petsc;
};

#endif
