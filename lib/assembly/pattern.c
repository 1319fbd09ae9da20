#include "assembly/pattern.h"
#include "context/runtime.h"

#include <string.h>

/* Inserts into a rising list, unless the value is there. Returns the new length. */
static int insert_sorted(int *list, int count, int value)
{
    int at = count;
    while (at > 0 && list[at - 1] > value)
        at--;
    if (at > 0 && list[at - 1] == value)
        return count;
    for (int i = count; i > at; i--)
        list[i] = list[i - 1];
    list[at] = value;
    return count + 1;
}

/* Each row is built in room for five neighbours per triangle and itself, and then moved up. */
static feflow_status list_columns(const feflow_mesh *mesh, ff_pattern *pattern)
{
    const ff_share share = pattern->triangles;
    FF_SCRATCH int *rooms = NULL;
    FF_SCRATCH int *columns = NULL;
    FF_ALLOCATE(mesh, rooms, mesh->node_count + 1);
    for (int t = share.first; t < share.end; t++)
        for (int i = 0; i < 6; i++)
            rooms[mesh->triangles[t].nodes[i] + 1] += 5;
    for (int n = 0; n < mesh->node_count; n++)
        rooms[n + 1] += rooms[n] + 1;
    FF_ALLOCATE(mesh, columns, rooms[mesh->node_count]);

    int *lengths = pattern->row_starts + 1;
    for (int t = share.first; t < share.end; t++) {
        const int *nodes = mesh->triangles[t].nodes;
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6; j++)
                lengths[nodes[i]] =
                    insert_sorted(columns + rooms[nodes[i]], lengths[nodes[i]], nodes[j]);
    }
    for (int n = 0; n < mesh->node_count; n++) {
        memmove(columns + pattern->row_starts[n], columns + rooms[n],
                (size_t)lengths[n] * sizeof *columns);
        lengths[n] += pattern->row_starts[n];
    }
    FF_DUPLICATE(mesh, pattern->columns, columns, pattern->row_starts[mesh->node_count]);
    return FEFLOW_OK;
}

feflow_status ff_pattern_build(const feflow_mesh *mesh, ff_share triangles, ff_pattern *pattern)
{
    pattern->triangles = triangles;
    FF_ALLOCATE(mesh, pattern->row_starts, mesh->node_count + 1);
    FF_ALLOCATE(mesh, pattern->places, triangles.end - triangles.first);
    FF_TRY(list_columns(mesh, pattern));
    for (int t = triangles.first; t < triangles.end; t++) {
        const int *nodes = mesh->triangles[t].nodes;
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6; j++) {
                int place = pattern->row_starts[nodes[i]];
                while (pattern->columns[place] != nodes[j])
                    place++;
                pattern->places[t - triangles.first][i][j] = place;
            }
    }
    return FEFLOW_OK;
}

void ff_pattern_clear(const ff_pattern *pattern)
{
    free(pattern->row_starts);
    free(pattern->columns);
    free(pattern->places);
}

PetscErrorCode ff_pattern_make_matrix(const ff_pattern *pattern, int nodes, int block_size,
                                      Mat *matrix)
{
    const int count = pattern->row_starts[nodes];
    const PetscInt size = (PetscInt)block_size * nodes;
    FF_SCRATCH PetscInt *row_starts = ff_allocate((size_t)nodes + 1, sizeof *row_starts);
    FF_SCRATCH PetscInt *columns = ff_allocate((size_t)count, sizeof *columns);
    PetscCheck(row_starts && columns, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    for (int n = 0; n <= nodes; n++)
        row_starts[n] = pattern->row_starts[n];
    for (int k = 0; k < count; k++)
        columns[k] = pattern->columns[k];
    PetscCall(MatCreate(PETSC_COMM_SELF, matrix));
    PetscCall(MatSetOptionsPrefix(*matrix, FF_PETSC_PREFIX));
    PetscCall(MatSetSizes(*matrix, size, size, size, size));
    PetscCall(MatSetType(*matrix, block_size == 1 ? MATSEQAIJ : MATSEQBAIJ));
    return block_size == 1
               ? MatSeqAIJSetPreallocationCSR(*matrix, row_starts, columns, NULL)
               : MatSeqBAIJSetPreallocationCSR(*matrix, block_size, row_starts, columns, NULL);
}
