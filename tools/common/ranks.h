/* A tool's processes and threads. */
#ifndef TOOLS_RANKS_H
#define TOOLS_RANKS_H

#include <feflow/context.h>

#include <stdbool.h>

/* Under mpiexec, starts MPI; unless the tool shares its work, ends all ranks but the first. */
void ranks_start(bool shares_work);
int ranks_own(void);
feflow_status ranks_make_context(feflow_context **made);
void ranks_stop(void);
/* Before a fault is reported: lets the first rank report one that all have met. */
void ranks_defer_to_first(int exit_status);

int ranks_available_cores(void);
/* Starts the tool again on this many ranks, in place of this process. Returns if it already runs
 * under mpiexec, or if there is none. */
void ranks_spread(int count, char **argv);
/* Makes groups of this many ranks, which take different cases. */
void ranks_group(long ranks_per_case);
/* Whether another process has given, or gives, the same messages. */
bool ranks_are_repeating(void);

#endif
