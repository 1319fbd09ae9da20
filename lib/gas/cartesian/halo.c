/* Messages between the ranks. Both ends of a border list its volumes in rising order, so they agree
 * without asking each other. */
#include "gas/cartesian/volumes.h"

#include <string.h>

void ff_halo_free(const ff_halo *halo)
{
    free(halo->starts);
    free(halo->shares);
    free(halo->buffer);
    for (int way = 0; way < 2; way++) {
        free(halo->listed[way]);
        free(halo->counts[way]);
        free(halo->offsets[way]);
    }
}

static int compare_keys(const void *a, const void *b)
{
    return (*(const int64_t *)a > *(const int64_t *)b) -
           (*(const int64_t *)a < *(const int64_t *)b);
}

/* Way 0 is for sending, and 1 for receiving. */
static feflow_status list_border(ff_volumes *volumes, int way)
{
    ff_halo *halo = &volumes->halo;
    FF_SCRATCH FF_LIST(int64_t) keys = {0}; /* The other rank, and then the volume. */
    for (int f = 0; f < volumes->faces.count; f++) {
        const int *pair = volumes->faces.items[f].volumes;
        const int own = !ff_owns(volumes, pair[0]);
        int64_t rank = 0;
        if (pair[!own] < 0 || ff_owns(volumes, pair[!own]))
            continue;
        while (halo->starts[rank + 1] <= pair[!own])
            rank++;
        FF_APPEND(volumes, keys, rank * volumes->count + pair[way ? !own : own]);
    }
    FF_ALLOCATE(volumes, halo->listed[way], keys.count);
    FF_ALLOCATE(volumes, halo->counts[way], halo->ranks);
    FF_ALLOCATE(volumes, halo->offsets[way], halo->ranks);
    if (keys.count > 0)
        qsort(keys.items, (size_t)keys.count, sizeof *keys.items, compare_keys);
    for (int k = 0; k < keys.count; k++) {
        if (k > 0 && keys.items[k] == keys.items[k - 1])
            continue;
        halo->listed[way][halo->totals[way]++] = (int)(keys.items[k] % volumes->count);
        halo->counts[way][keys.items[k] / volumes->count]++;
    }
    for (int rank = 1; rank < halo->ranks; rank++)
        halo->offsets[way][rank] = halo->offsets[way][rank - 1] + halo->counts[way][rank - 1];
    return FEFLOW_OK;
}

feflow_status ff_halo_plan(ff_volumes *volumes)
{
    ff_halo *halo = &volumes->halo;
    if (halo->ranks == 1)
        return FEFLOW_OK;
    FF_TRY(list_border(volumes, 0));
    FF_TRY(list_border(volumes, 1));
    FF_ALLOCATE(volumes, halo->buffer, FF_WIDEST_EXCHANGE * (halo->totals[0] + halo->totals[1]));
    FF_ALLOCATE(volumes, halo->shares, halo->ranks);
    for (int rank = 0; rank < halo->ranks; rank++)
        halo->shares[rank] = halo->starts[rank + 1] - halo->starts[rank];
    return FEFLOW_OK;
}

static MPI_Datatype entry_type(int width)
{
    MPI_Datatype type = MPI_DATATYPE_NULL;
    MPI_Type_contiguous(width, MPI_DOUBLE, &type);
    MPI_Type_commit(&type);
    return type;
}

void ff_halo_exchange(const ff_halo *halo, void *array, int width)
{
    if (halo->ranks == 1)
        return;
    const size_t bytes = (size_t)width * sizeof(double);
    char *sent = (char *)halo->buffer;
    char *received = sent + bytes * (size_t)halo->totals[0];
    MPI_Datatype type = entry_type(width);
    for (size_t k = 0; k < (size_t)halo->totals[0]; k++)
        memcpy(sent + bytes * k, (char *)array + bytes * (size_t)halo->listed[0][k], bytes);
    MPI_Alltoallv(sent, halo->counts[0], halo->offsets[0], type, received, halo->counts[1],
                  halo->offsets[1], type, halo->communicator);
    for (size_t k = 0; k < (size_t)halo->totals[1]; k++)
        memcpy((char *)array + bytes * (size_t)halo->listed[1][k], received + bytes * k, bytes);
    MPI_Type_free(&type);
}

void ff_halo_gather(const ff_halo *halo, void *array, int width)
{
    if (halo->ranks == 1)
        return;
    MPI_Datatype type = entry_type(width);
    MPI_Allgatherv(MPI_IN_PLACE, 0, type, array, halo->shares, halo->starts, type,
                   halo->communicator);
    MPI_Type_free(&type);
}

void ff_halo_reduce(const ff_halo *halo, double *values, int count, MPI_Op operation)
{
    if (halo->ranks > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, operation, halo->communicator);
}
