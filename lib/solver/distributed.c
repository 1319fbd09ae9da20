#include "solver/distributed.h"
#include "context/runtime.h"

static void number_rows(const feflow_assembly *assembly, ff_distribution *distribution)
{
    const feflow_mesh *mesh = assembly->mesh;
    for (int n = 0; n < mesh->node_count; n++)
        distribution->rows[n] = -1;
    PetscInt next = 0;
    for (int rank = 0; rank < assembly->team.size; rank++) {
        const ff_share share = ff_share_of(mesh->triangle_count, rank, assembly->team.size);
        const PetscInt first = next;
        for (int t = share.first; t < share.end; t++)
            for (int i = 0; i < 6; i++)
                if (distribution->rows[mesh->triangles[t].nodes[i]] < 0)
                    distribution->rows[mesh->triangles[t].nodes[i]] = next++;
        if (rank == assembly->team.rank)
            *distribution = (ff_distribution){distribution->rows, first, next - first};
    }
}

static bool owns(const ff_distribution *distribution, int node)
{
    return distribution->rows[node] >= distribution->first &&
           distribution->rows[node] < distribution->first + distribution->count;
}

/* Counts the blocks of each own row, in this rank's columns and in the others'. It counts halves:
 * two nodes that share an inner side meet in two triangles. */
static void count_blocks(const feflow_mesh *mesh, const ff_distribution *distribution,
                         PetscInt *counts[2])
{
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *nodes = mesh->triangles[t].nodes;
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6 && owns(distribution, nodes[i]); j++) {
                const int corner = i < j ? i : j;
                const int other = i + j - corner;
                const bool on_one_side = corner < 3 && (other < 3 || other - 3 != (corner + 1) % 3);
                counts[!owns(distribution, nodes[j])]
                      [distribution->rows[nodes[i]] - distribution->first] += i == j        ? 0
                                                                              : on_one_side ? 1
                                                                                            : 2;
            }
    }
    for (int e = 0; e < mesh->edge_count; e++) {
        const int *nodes = mesh->edges[e].nodes;
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3 && owns(distribution, nodes[i]); j++)
                counts[!owns(distribution, nodes[j])]
                      [distribution->rows[nodes[i]] - distribution->first] += i != j;
    }
    for (PetscInt row = 0; row < distribution->count; row++) {
        counts[0][row] = counts[0][row] / 2 + 1;
        counts[1][row] /= 2;
    }
}

PetscErrorCode ff_distributed_create(const feflow_assembly *assembly, ff_distribution *distribution,
                                     Mat *matrix)
{
    PetscCall(PetscMalloc1((size_t)assembly->mesh->node_count, &distribution->rows));
    number_rows(assembly, distribution);
    const PetscInt size = 2 * distribution->count;
    FF_SCRATCH PetscInt *counts = ff_allocate((size_t)size, sizeof *counts);
    PetscCheck(counts, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    count_blocks(assembly->mesh, distribution,
                 (PetscInt *[]){counts, counts + distribution->count});
    PetscCall(MatCreate(assembly->team.communicator, matrix));
    PetscCall(MatSetOptionsPrefix(*matrix, FF_PETSC_PREFIX));
    PetscCall(MatSetSizes(*matrix, size, size, PETSC_DETERMINE, PETSC_DETERMINE));
    PetscCall(MatSetType(*matrix, MATMPIBAIJ));
    PetscCall(MatMPIBAIJSetPreallocation(*matrix, 2, 0, counts, 0, counts + distribution->count));
    return MatSetOption(*matrix, MAT_ROW_ORIENTED, PETSC_FALSE);
}

PetscErrorCode ff_distributed_fill(const feflow_assembly *assembly,
                                   const ff_distribution *distribution, const ff_block *blocks,
                                   Mat matrix)
{
    const ff_pattern *pattern = &assembly->pattern;
    PetscCall(MatZeroEntries(matrix));
    for (int n = 0; n < assembly->mesh->node_count; n++)
        for (int k = pattern->row_starts[n]; k < pattern->row_starts[n + 1]; k++)
            PetscCall(MatSetValuesBlocked(matrix, 1, &distribution->rows[n], 1,
                                          &distribution->rows[pattern->columns[k]],
                                          &blocks[k].by[0].x, ADD_VALUES));
    return 0;
}

PetscErrorCode ff_distributed_scatter(const feflow_assembly *assembly,
                                      const ff_distribution *distribution, const vec2 *whole,
                                      Vec part)
{
    double *values = NULL;
    PetscCall(VecGetArrayWrite(part, &values));
    for (int n = 0; n < assembly->mesh->node_count; n++)
        if (owns(distribution, n))
            ff_momentum_rows(values)[distribution->rows[n] - distribution->first] = whole[n];
    return VecRestoreArrayWrite(part, &values);
}

PetscErrorCode ff_distributed_gather(const feflow_assembly *assembly,
                                     const ff_distribution *distribution, Vec part, vec2 *whole)
{
    const double *values = NULL;
    PetscCall(VecGetArrayRead(part, &values));
    for (int n = 0; n < assembly->mesh->node_count; n++)
        whole[n] = owns(distribution, n)
                       ? ff_velocities(values)[distribution->rows[n] - distribution->first]
                       : (vec2){0, 0};
    ff_team_sum(&assembly->team, &whole->x, 2 * (int64_t)assembly->mesh->node_count);
    return VecRestoreArrayRead(part, &values);
}
