/* The whole saddle-point matrix as plain compressed rows. */
#include "assembly/assembly.h"

typedef struct csr {
    int64_t *row_starts, *columns;
    double *values;
} csr;

int64_t feflow_assembly_entry_count(const feflow_assembly *assembly)
{
    return assembly ? 4 * (int64_t)ff_block_count(assembly) +
                          (12 + 12 + 1) * (int64_t)assembly->mesh->triangle_count
                    : 0;
}

/* Leaves each row's start one place late, where append() advances it to the next row's start. */
static void count_rows(const feflow_assembly *assembly, int64_t *row_starts)
{
    const feflow_mesh *mesh = assembly->mesh;
    const int *block_starts = assembly->pattern.row_starts;
    const int64_t velocity_rows = 2 * (int64_t)mesh->node_count;
    int64_t *lengths = row_starts + 1;
    for (int64_t row = 0; row < feflow_assembly_size(assembly); row++)
        lengths[row] =
            row < velocity_rows ? 2 * (block_starts[row / 2 + 1] - block_starts[row / 2]) : 13;
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int k = 0; k < 12; k++)
            lengths[2 * mesh->triangles[t].nodes[k / 2] + k % 2]++;
    row_starts[0] = 0;
    for (int64_t row = 0, total = 0; row < feflow_assembly_size(assembly); row++) {
        const int64_t length = lengths[row];
        lengths[row] = total;
        total += length;
    }
}

static void append(const csr *matrix, int64_t row, int64_t column, double value)
{
    const int64_t place = matrix->row_starts[row + 1]++;
    matrix->columns[place] = column;
    matrix->values[place] = value;
}

static void append_pair(const csr *matrix, int node, int64_t column, vec2 values)
{
    append(matrix, 2 * (int64_t)node, column, values.x);
    append(matrix, 2 * (int64_t)node + 1, column, values.y);
}

static void append_pressure(const feflow_assembly *assembly, int triangle, const int *constraint_of,
                            const csr *matrix)
{
    const int *nodes = assembly->mesh->triangles[triangle].nodes;
    const int64_t own = 2 * (int64_t)assembly->mesh->node_count + triangle;
    for (int count = 0, last = -1; count < 6; count++) {
        int next = -1; /* The node with the lowest number above the last. */
        for (int i = 0; i < 6; i++)
            if (nodes[i] > last && (next < 0 || nodes[i] < nodes[next]))
                next = i;
        if (next < 0)
            break;
        last = nodes[next];
        vec2 entry = vec2_scale(-1, assembly->fluxes[triangle].of[next]);
        append(matrix, own, 2 * (int64_t)last, entry.x);
        append(matrix, own, 2 * (int64_t)last + 1, entry.y);
        if (constraint_of[last])
            entry =
                ff_constrained(&assembly->conditions->constraints.items[constraint_of[last] - 1],
                               entry, (vec2){0, 0});
        append_pair(matrix, last, own, entry);
    }
    append(matrix, own, own, 0);
}

/* NOLINTBEGIN(readability-non-const-parameter): the arrays are written through `matrix`. */
feflow_status feflow_assembly_matrix(const feflow_assembly *assembly,
                                     feflow_linearisation linearisation, const double *state,
                                     int64_t *row_starts, int64_t *columns, double *values)
/* NOLINTEND(readability-non-const-parameter) */
{
    FF_REQUIRE(assembly, state && row_starts && columns && values);
    FF_REQUIRE(assembly, linearisation == FEFLOW_PICARD || linearisation == FEFLOW_NEWTON);
    const feflow_mesh *mesh = assembly->mesh;
    const ff_pattern *pattern = &assembly->pattern;
    FF_SCRATCH ff_block *blocks = NULL;
    FF_SCRATCH int *constraint_of = NULL; /* Plus one. */
    FF_ALLOCATE(assembly, blocks, ff_block_count(assembly));
    FF_ALLOCATE(assembly, constraint_of, mesh->node_count);
    for (int i = 0; i < assembly->conditions->constraints.count; i++)
        constraint_of[assembly->conditions->constraints.items[i].node] = i + 1;
    ff_coefficients coefficients = ff_assembly_coefficients(assembly);
    coefficients.newton = linearisation == FEFLOW_NEWTON;
    ff_assemble_blocks(assembly, &coefficients, state, blocks);
    ff_constrain_blocks(assembly, NULL, blocks);

    const csr matrix = {row_starts, columns, values};
    count_rows(assembly, row_starts);
    for (int n = 0; n < mesh->node_count; n++)
        for (int k = pattern->row_starts[n]; k < pattern->row_starts[n + 1]; k++)
            for (int d = 0; d < 2; d++)
                append_pair(&matrix, n, 2 * (int64_t)pattern->columns[k] + d, blocks[k].by[d]);
    for (int t = 0; t < mesh->triangle_count; t++)
        append_pressure(assembly, t, constraint_of, &matrix);
    return FEFLOW_OK;
}
