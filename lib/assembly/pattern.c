#include "assembly/pattern.h"
#include "context/runtime.h"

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

/* A node in k triangles has 1 + 3 k neighbours if it is a vertex, itself included, and 3 + 3 k if
 * it is a middle. A vertex on the boundary has two more. */
static void count_rows(const feflow_mesh *mesh, int *row_starts)
{
    int *lengths = row_starts + 1;
    for (int n = 0; n < mesh->node_count; n++)
        lengths[n] = n < mesh->vertex_count ? 1 : 3;
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 6; i++)
            lengths[mesh->triangles[t].nodes[i]] += 3;
    for (int e = 0; e < mesh->edge_count; e++)
        lengths[mesh->edges[e].nodes[0]] += 2;
    for (int n = 0; n < mesh->node_count; n++)
        row_starts[n + 1] += row_starts[n];
}

feflow_status ff_pattern_build(const feflow_mesh *mesh, ff_pattern *pattern)
{
    FF_SCRATCH int *filled = NULL;
    FF_ALLOCATE(mesh, filled, mesh->node_count);
    FF_ALLOCATE(mesh, pattern->row_starts, mesh->node_count + 1);
    count_rows(mesh, pattern->row_starts);
    FF_ALLOCATE(mesh, pattern->columns, pattern->row_starts[mesh->node_count]);
    FF_ALLOCATE(mesh, pattern->places, mesh->triangle_count);

    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *nodes = mesh->triangles[t].nodes;
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6; j++)
                filled[nodes[i]] = insert_sorted(pattern->columns + pattern->row_starts[nodes[i]],
                                                 filled[nodes[i]], nodes[j]);
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *nodes = mesh->triangles[t].nodes;
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6; j++) {
                int place = pattern->row_starts[nodes[i]];
                while (pattern->columns[place] != nodes[j])
                    place++;
                pattern->places[t][i][j] = place;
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
