/* The geometry of the cells, and the order of the work on them. */
#include "gas/stall/block.h"

#include <string.h>

static vec2 middle_of(const feflow_cgrid *grid, int i, int j, int other_i, int other_j)
{
    return vec2_blend(ff_grid_point(grid, i, j), ff_grid_point(grid, other_i, other_j), 0.5);
}

static vec2 real_centre(const feflow_cgrid *grid, int i, int j)
{
    return vec2_blend(middle_of(grid, i, j, i + 1, j), middle_of(grid, i, j + 1, i + 1, j + 1),
                      0.5);
}

/* A ghost is the cell across the cut, or else its neighbour reflected in the middle of their face.
 */
vec2 ff_cell_centre(const ff_cells *block, int i, int j)
{
    const feflow_cgrid *grid = block->grid;
    const int near_i = (int)ff_clamp(i, 0, block->ni - 1);
    const int near_j = (int)ff_clamp(j, 0, block->nj - 1);
    const vec2 near = real_centre(grid, near_i, near_j);
    vec2 centre = near;
    if (j < 0 && !ff_on_wall(block, near_i))
        centre = real_centre(grid, block->ni - 1 - near_i, 0);
    else if (j != near_j)
        centre = vec2_blend(near, middle_of(grid, near_i, j + (j < 0), near_i + 1, j + (j < 0)), 2);
    if (i != near_i)
        centre = vec2_step(
            centre, 2,
            vec2_sub(middle_of(grid, i + (i < 0), near_j, i + (i < 0), near_j + 1), near));
    return centre;
}

static void put_vector(ff_view view, int name, ptrdiff_t cell, vec2 value)
{
    FF_AT(view, name, cell) = value.x;
    FF_AT(view, name + 1, cell) = value.y;
}

/* The face between the cell (i, j) and the one that is (di, dj) before it. Its gradient comes from
 * the same differences as the flow's, so it is exact for a linear function. */
static void measure_face(const ff_cells *block, int i, int j, int di, int dj)
{
    const int face = di ? FF_I_FACE : FF_J_FACE;
    const ptrdiff_t cell = ff_cell_index(block, i, j);
    const vec2 start = ff_grid_point(block->grid, i, j);
    const vec2 end = ff_grid_point(block->grid, i + dj, j + di);
    const vec2 normal = di ? vec2_right(vec2_sub(end, start)) : vec2_left(vec2_sub(end, start));
    const vec2 across =
        vec2_sub(ff_cell_centre(block, i, j), ff_cell_centre(block, i - di, j - dj));
    vec2 along = {0, 0};
    for (int back = 0; back < 2; back++)
        along = vec2_add(along,
                         vec2_sub(ff_cell_centre(block, i - back * di + dj, j - back * dj + di),
                                  ff_cell_centre(block, i - back * di - dj, j - back * dj - di)));
    const double determinant = vec2_cross(across, along);
    put_vector(block->view, face + FF_NORMAL, cell, normal);
    FF_AT(block->view, face + FF_ARM, cell) = vec2_cross(vec2_blend(start, end, 0.5), normal);
    put_vector(block->view, face + FF_ACROSS, cell, vec2_scale(1 / determinant, vec2_right(along)));
    put_vector(block->view, face + FF_ALONG, cell, vec2_scale(1 / determinant, vec2_left(across)));
}

static void measure(const ff_cells *block)
{
    const ff_view view = block->view;
    const feflow_cgrid *grid = block->grid;
    for (ptrdiff_t cell = 0; cell < view.plane; cell++)
        FF_AT(view, FF_I_FACE, cell) = FF_AT(view, FF_J_FACE + 1, cell) =
            FF_AT(view, FF_VOLUME, cell) = FF_AT(view, FF_OPEN, cell) = 1;
    for (int j = 0; j <= block->nj; j++)
        for (int i = 0; i <= block->ni; i++) {
            const ptrdiff_t cell = ff_cell_index(block, i, j);
            if (j < block->nj)
                measure_face(block, i, j, 1, 0);
            if (i < block->ni)
                measure_face(block, i, j, 0, 1);
            if (i == block->ni || j == block->nj)
                continue;
            FF_AT(view, FF_INSIDE, cell) = 1;
            FF_AT(view, FF_OPEN, cell) = j > 0 || !ff_on_wall(block, i);
            FF_AT(view, FF_VOLUME, cell) =
                vec2_cross(vec2_sub(ff_grid_point(grid, i + 1, j + 1), ff_grid_point(grid, i, j)),
                           vec2_sub(ff_grid_point(grid, i, j + 1), ff_grid_point(grid, i + 1, j))) /
                2;
        }
}

static void clear_block(void *self)
{
    ff_cells *block = self;
    ff_release(block->grid);
    free(block->view.data);
    free(block->sums);
}

feflow_status ff_cells_create(const feflow_cgrid *grid, ff_cells **block)
{
    FF_SCOPED ff_cells *self = NULL;
    FF_NEW(grid, self, clear_block);
    self->grid = ff_retain(grid);
    self->ni = grid->ni - 1;
    self->nj = grid->nj - 1;
    self->threads = 1;
    ff_view *view = &self->view;
    view->step_i = FF_LANES + ff_whole_vectors(self->nj + FF_GHOSTS);
    view->step_j = view->step_i + 1;
    /* An odd number of cache lines, so that the planes do not compete for the same few sets. */
    view->plane =
        ((self->ni + self->nj + 2 * FF_SPARE_DIAGONALS) * view->step_i / FF_LANES | 1) * FF_LANES;
    const size_t bytes = FF_PLANES * (size_t)view->plane * sizeof(double);
    view->data = aligned_alloc(FF_LANES * sizeof(double), bytes);
    if (!view->data)
        return FF_OUT_OF_MEMORY(self);
    memset(view->data, 0, bytes);
    FF_ALLOCATE(self, self->sums, view->step_i);
    measure(self);
    *block = ff_retain(self);
    return FEFLOW_OK;
}

static void copy_part(const ff_view view, ptrdiff_t first, ptrdiff_t end, const void *data)
{
    const int *planes = data;
    for (int k = 0; k < 4; k++)
        memcpy(&FF_AT(view, planes[1] + k, first), &FF_AT(view, planes[0] + k, first),
               (size_t)(end - first) * sizeof(double));
}

void ff_cells_copy(const ff_cells *block, int from, int to)
{
    ff_cells_share(block, copy_part, (const int[]){from, to});
}

void ff_cells_flood(const ff_cells *block)
{
    const ff_view view = block->view;
    const size_t bytes = (size_t)view.plane * sizeof(double);
    memset(&FF_AT(view, FF_I_FACE + FF_FLUX, 0), 0, (FF_FACE_PLANES - FF_FLUX) * bytes);
    memset(&FF_AT(view, FF_J_FACE + FF_FLUX, 0), 0, (FF_FACE_PLANES - FF_FLUX) * bytes);
    memset(&FF_AT(view, FF_CHANGE, 0), 0, (FF_LATEST - FF_CHANGE) * bytes);
    for (ptrdiff_t cell = 0; cell < block->view.plane; cell++)
        ff_put(block->view, FF_STATE, cell, ff_conserve(block->view.law.gamma, block->stream));
    ff_cells_refresh(block);
}

FF_VECTORISED static void find_primitives(const ff_view view, ptrdiff_t first, ptrdiff_t end,
                                          const void *unused)
{
    (void)unused;
    FF_INDEPENDENT
    for (ptrdiff_t cell = first; cell < end; cell++)
        ff_put_primitive(view, cell, ff_primitive_of(view.law.gamma, ff_get(view, FF_STATE, cell)));
}

void ff_cells_refresh(const ff_cells *block)
{
    ff_cells_share(block, find_primitives, NULL);
    ff_fill_ghosts(block);
}

/* By Gauss's theorem. */
vec2 ff_cell_gradient(const ff_cells *block, int name, int i, int j)
{
    const ff_view view = block->view;
    const ptrdiff_t cell = ff_cell_index(block, i, j);
    vec2 sum = {0, 0};
    for (int k = 0; k < 2; k++) {
        const int face = k ? FF_J_FACE : FF_I_FACE;
        const ptrdiff_t step = k ? view.step_j : view.step_i;
        sum = vec2_step(sum, FF_AT(view, name, cell + step) - FF_AT(view, name, cell),
                        ff_vector_at(view, face, cell + step));
        sum = vec2_step(sum, FF_AT(view, name, cell) - FF_AT(view, name, cell - step),
                        ff_vector_at(view, face, cell));
    }
    return vec2_scale(0.5 / FF_AT(view, FF_VOLUME, cell), sum);
}
