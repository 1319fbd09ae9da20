/* Groups of ranks take the next case from a counter in an MPI window, so none waits while there is
 * work, and exchange their results once at the end. */
#include "study/sweep.h"
#include "context/context.h"
#include "output/pack.h"

#include <feflow/study.h>

enum {
    NEXT_CASE,
    TICKS,
    COUNTERS
};

struct ff_sweep {
    feflow_context *context;
    int ranks;
    MPI_Win window; /* With several ranks; the counters are then those on rank 0. */
    int own[COUNTERS];
};

static feflow_status check_mpi(const ff_sweep *sweep, int code)
{
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    if (code == MPI_SUCCESS)
        return FEFLOW_OK;
    MPI_Error_string(code, text, &length);
    return FF_FAIL(sweep->context, FEFLOW_ERR_DEPENDENCY, "MPI failed: %s", text);
}

/* The first rank of a group does it for all. */
static int fetch_and_add(ff_sweep *sweep, int counter, int amount)
{
    const ff_team *group = &sweep->context->group;
    int before = sweep->own[counter];
    sweep->own[counter] += amount;
    if (sweep->ranks > 1 && group->rank == 0) {
        MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, sweep->window);
        MPI_Fetch_and_op(&amount, &before, MPI_INT, 0, counter, MPI_SUM, sweep->window);
        MPI_Win_unlock(0, sweep->window);
    }
    return before;
}

int ff_sweep_tick(ff_sweep *sweep)
{
    return fetch_and_add(sweep, TICKS, 1) + 1;
}

/* The next case for this rank's group, or `count`. */
static int take_case(ff_sweep *sweep, int count)
{
    const ff_team *group = &sweep->context->group;
    if (ff_team_check(sweep->context) != FEFLOW_OK || ff_cancelled(sweep->context))
        return count;
    int index = fetch_and_add(sweep, NEXT_CASE, 1);
    if (group->size > 1)
        MPI_Bcast(&index, 1, MPI_INT, 0, group->communicator);
    return index;
}

static feflow_status open_counters(ff_sweep *sweep)
{
    MPI_Comm communicator = sweep->context->communicator;
    int rank = 0;
    int *counters = NULL;
    sweep->ranks = 1;
    if (communicator != MPI_COMM_NULL)
        FF_TRY(check_mpi(sweep, MPI_Comm_size(communicator, &sweep->ranks)));
    if (sweep->ranks == 1)
        return FEFLOW_OK;
    MPI_Comm_rank(communicator, &rank);
    FF_TRY(check_mpi(sweep, MPI_Win_allocate(COUNTERS * sizeof(int), sizeof(int), MPI_INFO_NULL,
                                             communicator, &counters, &sweep->window)));
    MPI_Win_lock(MPI_LOCK_EXCLUSIVE, rank, 0, sweep->window);
    counters[NEXT_CASE] = counters[TICKS] = 0;
    MPI_Win_unlock(rank, sweep->window);
    return check_mpi(sweep, MPI_Barrier(communicator));
}

/* Packs a record for each case that this rank does: its index, its status, and its rows or message.
 */
static void do_cases(ff_sweep *sweep, int count, ff_sweep_work work, void *data, ff_packer *records)
{
    for (int index = take_case(sweep, count); index < count; index = take_case(sweep, count)) {
        FF_SCOPED feflow_table *rows = NULL;
        feflow_status status = feflow_table_create(sweep->context, &rows);
        if (status == FEFLOW_OK)
            status = work(sweep, index, rows, data);
        status = ff_team_leave(sweep->context, status);
        if (sweep->context->group.rank > 0)
            continue;
        ff_put_int(records, index);
        ff_put_int(records, (int)status);
        if (status == FEFLOW_OK) {
            ff_put_table(records, rows);
        } else {
            ff_put_text(records, feflow_context_message(sweep->context));
            fetch_and_add(sweep, NEXT_CASE, count); /* Nobody need start another. */
        }
    }
}

/* Each rank in turn broadcasts its records. A rank that is out of memory says so first. */
static feflow_status exchange(const ff_sweep *sweep, const ff_packer *own, ff_packer *all)
{
    MPI_Comm communicator = sweep->context->communicator;
    int rank = 0;
    MPI_Comm_rank(communicator, &rank);
    for (int sender = 0; sender < sweep->ranks; sender++) {
        int size = own->size < INT32_MAX ? (int)own->size : -1;
        FF_TRY(check_mpi(sweep, MPI_Bcast(&size, 1, MPI_INT, sender, communicator)));
        FF_SCRATCH unsigned char *bytes = sender == rank
                                              ? ff_duplicate(own->data, own->size, 1)
                                              : ff_allocate(size < 0 ? 0 : (size_t)size, 1);
        int failed = !bytes || size < 0 || own->failed || all->failed;
        FF_TRY(check_mpi(sweep,
                         MPI_Allreduce(MPI_IN_PLACE, &failed, 1, MPI_INT, MPI_MAX, communicator)));
        if (failed)
            return FF_OUT_OF_MEMORY(sweep->context);
        FF_TRY(check_mpi(sweep, MPI_Bcast(bytes, size, MPI_BYTE, sender, communicator)));
        ff_put_bytes(all, bytes, (size_t)size);
    }
    return FEFLOW_OK;
}

static feflow_status unpack_records(ff_unpacker *records, int count, feflow_table **by_index)
{
    while (records->left > 0) {
        const int index = ff_take_int(records, 0, count - 1);
        const feflow_status status = (feflow_status)ff_take_int(records, 0, INT32_MAX);
        if (status != FEFLOW_OK)
            return FF_FAIL(records->context, status, "%s", ff_take_text(records));
        FF_TRY(ff_unpacker_status(records));
        FF_TRY(feflow_table_create(records->context, &by_index[index]));
        FF_TRY(ff_take_table(records, by_index[index]));
    }
    return FEFLOW_OK;
}

static feflow_status join(feflow_context *context, const ff_packer *records, int count,
                          feflow_table **rows)
{
    FF_SCOPED feflow_table *joined = NULL;
    FF_SCRATCH feflow_table **by_index = NULL;
    if (records->failed)
        return FF_OUT_OF_MEMORY(context);
    FF_TRY(feflow_table_create(context, &joined));
    FF_ALLOCATE(context, by_index, count);
    feflow_status status = unpack_records(
        &(ff_unpacker){context, records->data, records->size, false}, count, by_index);
    for (int i = 0; i < count; i++) {
        if (status == FEFLOW_OK && by_index[i])
            status = ff_table_extend(joined, by_index[i]);
        ff_release(by_index[i]);
    }
    FF_TRY(status);
    *rows = ff_retain(joined);
    return FEFLOW_OK;
}

feflow_status ff_sweep_run(feflow_context *context, int count, ff_sweep_work work, void *data,
                           feflow_table **rows)
{
    ff_sweep sweep = {.context = context};
    FF_SCRATCH ff_packer own = {0};
    FF_SCRATCH ff_packer all = {0};
    if (context->sweeping)
        return FF_FAIL(context, FEFLOW_ERR_STATE,
                       "a sweep cannot run inside another on the same context");
    FF_TRY(open_counters(&sweep));
    const ff_team whole = context->team;
    context->team = context->group;
    context->sweeping = true;
    do_cases(&sweep, count, work, data, &own);
    context->sweeping = false;
    context->team = whole;
    if (sweep.ranks > 1) {
        FF_TRY(check_mpi(&sweep, MPI_Win_free(&sweep.window)));
        FF_TRY(exchange(&sweep, &own, &all));
    }
    return join(context, sweep.ranks > 1 ? &all : &own, count, rows);
}

typedef struct callers_work {
    feflow_sweep_fn function;
    void *user;
    int count;
} callers_work;

static feflow_status call(ff_sweep *sweep, int index, feflow_table *rows, void *data)
{
    const callers_work *work = data;
    if (work->function(index, rows, work->user) != 0)
        return FF_FAIL(rows, FEFLOW_ERR_CALLBACK, "case %d of the sweep failed", index);
    if (sweep->context->group.rank == 0)
        ff_progress(sweep->context, (double)ff_sweep_tick(sweep) / work->count, "case %d done",
                    index);
    return FEFLOW_OK;
}

feflow_status feflow_sweep_run(feflow_context *context, int64_t count, feflow_sweep_fn work,
                               void *user, feflow_table **rows)
{
    FF_REQUIRE(context, work && rows && count >= 0 && count <= 1000000);
    return ff_sweep_run(context, (int)count, call, &(callers_work){work, user, (int)count}, rows);
}
