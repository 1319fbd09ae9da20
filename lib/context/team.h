/* The ranks that solve one flow together. They all make the same calls and hold the same data,
 * apart from their shares of the matrices.
 *
 * A rank that fails alone must not leave the others waiting. So every collective step is preceded
 * by a check, and every collective function is framed by ff_team_enter() and ff_team_leave(). The
 * failing rank unwinds to its leave, which meets the others' next check; they then unwind too, with
 * its status and message. */
#ifndef FF_TEAM_H
#define FF_TEAM_H

#include "context/object.h"

#include <mpi.h>

typedef struct ff_team {
    MPI_Comm communicator; /* Unused in a team of one. */
    int rank, size;
} ff_team;

#define FF_ALONE ((ff_team){MPI_COMM_SELF, 0, 1})

ff_team ff_team_of(const feflow_context *context);

/* Fails if another rank has. Also makes a cancellation known to all. */
feflow_status ff_team_check(feflow_context *context);
#define ff_team_enter ff_team_check
feflow_status ff_team_leave(feflow_context *context, feflow_status status);

/* The body of a collective function. */
#define FF_RETURN_TOGETHER(owner, call)                \
    do {                                               \
        FF_TRY(ff_team_enter(FF_CONTEXT(owner)));      \
        return ff_team_leave(FF_CONTEXT(owner), call); \
    } while (0)

/* These need a check before them, unless nothing can have failed since the last. */

void ff_team_sum(const ff_team *team, double *values, int64_t count);
/* Whether all ranks pass the same number. */
bool ff_team_agrees(const ff_team *team, double number);

/* The share of `count` items that a rank takes, from `first` up to `end`. */
typedef struct ff_share {
    int first, end;
} ff_share;

static inline ff_share ff_share_of(int count, int rank, int size)
{
    return (ff_share){(int)((int64_t)count * rank / size),
                      (int)((int64_t)count * (rank + 1) / size)};
}

#endif
