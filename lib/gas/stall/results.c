/* The flow at the points of the grid. */
#include "gas/stall/stall.h"

#include <feflow/dataset.h>

double feflow_stall_time(const feflow_stall *stall)
{
    return stall ? stall->course.time : NAN;
}

const feflow_table *feflow_stall_history(const feflow_stall *stall)
{
    return stall ? stall->history : NULL;
}

feflow_status feflow_stall_get_points(const feflow_stall *stall, feflow_vec2 *points)
{
    FF_REQUIRE(stall, points && stall->started);
    const feflow_cgrid *grid = stall->block->grid;
    const vec2 pivot = feflow_motion_pivot(stall->motion);
    const vec2 moved = vec2_add(pivot, (vec2){stall->placement.x, stall->placement.y});
    const vec2 turn = ff_to_ground(stall, (vec2){1, 0});
    for (int k = 0; k < grid->ni * grid->nj; k++)
        points[k] = vec2_add(moved, vec2_turn(vec2_sub(grid->points[k], pivot), turn));
    return FEFLOW_OK;
}

/* The velocity of a ghost at the wall makes the mean that of the wall. */
static double cell_value(const feflow_stall *run, feflow_gas_quantity quantity, vec2 turn, int i,
                         int j)
{
    const ff_cells *block = run->block;
    const bool at_wall = j < 0 && ff_on_wall(block, i);
    if (j < 0 && !at_wall)
        i = block->ni - 1 - i;
    const bool velocity = quantity == FEFLOW_VELOCITY_X || quantity == FEFLOW_VELOCITY_Y;
    j = at_wall && velocity ? j : (int)ff_clamp(j, 0, block->nj - 1);
    const ff_primitive w = ff_primitive_at(block->view, ff_cell_index(block, i, j));
    switch (quantity) {
    case FEFLOW_DENSITY:
        return w.density;
    case FEFLOW_VELOCITY_X:
        return vec2_turn(w.velocity, turn).x;
    case FEFLOW_VELOCITY_Y:
        return vec2_turn(w.velocity, turn).y;
    case FEFLOW_PRESSURE:
        return w.pressure;
    case FEFLOW_TEMPERATURE:
        return w.pressure / w.density / block->stream.pressure;
    case FEFLOW_MACH:
        return vec2_norm(w.velocity) / sqrt(run->gas.gamma * w.pressure / w.density);
    default:
        return ff_cell_gradient(block, FF_V, i, j).x - ff_cell_gradient(block, FF_U, i, j).y;
    }
}

feflow_status feflow_stall_get_values(const feflow_stall *stall, feflow_gas_quantity quantity,
                                      double *values)
{
    FF_REQUIRE(stall, values && stall->started && (unsigned)quantity <= FEFLOW_VORTICITY);
    const ff_cells *block = stall->block;
    const vec2 turn = ff_to_ground(stall, (vec2){1, 0});
    for (int j = 0; j <= block->nj; j++)
        for (int i = 0; i <= block->ni; i++) {
            double sum = 0;
            for (int k = 0; k < 4; k++)
                sum += cell_value(stall, quantity, turn, (int)ff_clamp(i - k % 2, 0, block->ni - 1),
                                  j - k / 2);
            *values++ = sum / 4;
        }
    return FEFLOW_OK;
}

static feflow_status dataset_of(const feflow_stall *run, vec2 *points, feflow_dataset **dataset)
{
    const ff_cells *block = run->block;
    const int64_t row = block->ni + 1;
    FF_SCRATCH int64_t *cells = NULL;
    FF_ALLOCATE(run, cells, 4 * block->ni * block->nj);
    for (int64_t k = 0; k < (int64_t)block->ni * block->nj; k++) {
        const int64_t corner = k / block->ni * row + k % block->ni;
        cells[4 * k] = corner;
        cells[4 * k + 1] = corner + 1;
        cells[4 * k + 2] = corner + row + 1;
        cells[4 * k + 3] = corner + row;
    }
    FF_TRY(feflow_stall_get_points(run, points));
    return feflow_dataset_create(FF_CONTEXT(run), row * (block->nj + 1), points,
                                 FEFLOW_QUADRILATERAL_CELLS, (int64_t)block->ni * block->nj, cells,
                                 dataset);
}

feflow_status feflow_stall_write_vtu(const feflow_stall *stall, const char *path)
{
    static const char *const names[] = {"density",     NULL,   NULL,       "pressure",
                                        "temperature", "mach", "vorticity"};
    FF_REQUIRE(stall, path && stall->started);
    const int count = stall->block->grid->ni * stall->block->grid->nj;
    FF_SCOPED feflow_dataset *dataset = NULL;
    FF_SCRATCH vec2 *vectors = NULL;
    FF_SCRATCH double *values = NULL;
    FF_ALLOCATE(stall, vectors, count);
    FF_ALLOCATE(stall, values, count);
    FF_TRY(dataset_of(stall, vectors, &dataset));
    for (feflow_gas_quantity q = 0; q <= FEFLOW_VORTICITY; q++) {
        FF_TRY(feflow_stall_get_values(stall, q, values));
        for (int k = 0; k < count && !names[q]; k++)
            *(q == FEFLOW_VELOCITY_X ? &vectors[k].x : &vectors[k].y) = values[k];
        if (names[q])
            FF_TRY(feflow_dataset_add_scalars(dataset, FEFLOW_AT_POINTS, names[q], values));
    }
    FF_TRY(feflow_dataset_add_vectors(dataset, FEFLOW_AT_POINTS, "velocity", vectors));
    return feflow_dataset_write(dataset, path);
}
