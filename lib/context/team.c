#include "context/team.h"
#include "context/context.h"

#include <feflow/mpi.h>

ff_team ff_team_of(const feflow_context *context)
{
    return context->team;
}

static feflow_status exchange(feflow_context *context, feflow_status own)
{
    const ff_team *team = &context->team;
    /* The lowest rank that has failed speaks for all. */
    int news[2] = {own == FEFLOW_OK ? 0 : team->size - team->rank,
                   atomic_load(&context->cancelled)};
    if (MPI_Allreduce(MPI_IN_PLACE, news, 2, MPI_INT, MPI_MAX, team->communicator) != MPI_SUCCESS)
        return FF_FAIL(context, FEFLOW_ERR_DEPENDENCY, "MPI failed");
    context->cancelled_together = news[1];
    if (news[1])
        feflow_context_cancel(context);
    if (news[0] == 0)
        return FEFLOW_OK;
    int status = (int)own;
    MPI_Bcast(&status, 1, MPI_INT, team->size - news[0], team->communicator);
    MPI_Bcast(context->message, FF_MESSAGE_SIZE, MPI_CHAR, team->size - news[0],
              team->communicator);
    return (feflow_status)status;
}

feflow_status ff_team_check(feflow_context *context)
{
    if (context->team.size > 1 && context->shared_failure == FEFLOW_OK)
        context->shared_failure = exchange(context, FEFLOW_OK);
    return context->shared_failure;
}

feflow_status ff_team_leave(feflow_context *context, feflow_status status)
{
    const feflow_status shared = context->shared_failure;
    context->shared_failure = FEFLOW_OK;
    return context->team.size == 1 ? status
           : shared != FEFLOW_OK   ? shared
                                   : exchange(context, status);
}

void ff_team_sum(const ff_team *team, double *values, int64_t count)
{
    if (team->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE, MPI_SUM, team->communicator);
}

bool ff_team_agrees(const ff_team *team, double number)
{
    double extremes[2] = {number, -number};
    if (team->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_DOUBLE, MPI_MAX, team->communicator);
    return extremes[0] == -extremes[1];
}

feflow_status feflow_context_set_ranks_per_case(feflow_context *context, int ranks)
{
    FF_REQUIRE(context, ranks >= 1);
    if (context->sweeping)
        return FF_FAIL(context, FEFLOW_ERR_STATE, "the groups cannot change during a sweep");
    if (context->team.size % ranks != 0)
        return FF_FAIL(context, FEFLOW_ERR_ARGUMENT, "%d ranks cannot be divided into groups of %d",
                       context->team.size, ranks);
    if (context->group.size > 1)
        MPI_Comm_free(&context->group.communicator);
    context->group = FF_ALONE;
    ff_team group = {MPI_COMM_NULL, context->team.rank % ranks, ranks};
    if (ranks > 1 && MPI_Comm_split(context->communicator, context->team.rank / ranks, group.rank,
                                    &group.communicator) != MPI_SUCCESS)
        return FF_FAIL(context, FEFLOW_ERR_DEPENDENCY, "MPI could not split the ranks");
    context->group = ranks > 1 ? group : FF_ALONE;
    return FEFLOW_OK;
}
