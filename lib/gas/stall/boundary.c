/* Ghost cells. Their primitive variables give the boundary's values as a mean with the cell inside.
 * Their conserved ones serve the dissipation, which at a wall must see no jump. */
#include "gas/stall/block.h"

static void copy_cell(ff_view view, ptrdiff_t from, ptrdiff_t to)
{
    for (int name = FF_U; name < FF_STATE + 4; name++)
        FF_AT(view, name, to) = FF_AT(view, name, from);
}

/* Without slip, the momentum equation along the normal leaves dp/dn = -rho a . n, for the wall's
 * acceleration a. With slip the pressure is extrapolated. */
static void fill_wall(const ff_cells *block, int i)
{
    const ff_view view = block->view;
    const ptrdiff_t cell = ff_cell_index(block, i, 0);
    const ptrdiff_t ghost = cell - view.step_j;
    const ptrdiff_t next = cell + view.step_j;
    const vec2 middle = ff_wall_middle(block, i);
    const vec2 normal = ff_vector_at(view, FF_J_FACE + FF_NORMAL, cell);
    const double per_square = 1 / vec2_dot(normal, normal);
    const vec2 velocity = ff_vector_at(view, FF_U, cell);
    vec2 relative = vec2_sub(velocity, ff_grid_velocity(block, middle));
    double pressure = FF_AT(view, FF_P, cell);
    if (block->viscous) {
        const vec2 acceleration =
            vec2_step(vec2_step(block->acceleration, block->spin_rate, vec2_left(middle)),
                      -ff_square(view.spin), middle);
        pressure += FF_AT(view, FF_STATE, cell) * vec2_dot(acceleration, normal) * per_square *
                    FF_AT(view, FF_VOLUME, cell);
    } else {
        const double reach = 2 * FF_AT(view, FF_VOLUME, cell) /
                             (FF_AT(view, FF_VOLUME, cell) + FF_AT(view, FF_VOLUME, next));
        pressure = ff_max(pressure / 2, pressure + reach * (pressure - FF_AT(view, FF_P, next)));
        relative = vec2_scale(vec2_dot(relative, normal) * per_square, normal);
    }
    copy_cell(view, cell, ghost);
    FF_AT(view, FF_P, ghost) = pressure;
    FF_AT(view, FF_U, ghost) -= 2 * relative.x;
    FF_AT(view, FF_V, ghost) -= 2 * relative.y;
    ff_put(view, FF_STATE, ghost,
           ff_plus(ff_times(2, ff_get(view, FF_STATE, cell)), -1, ff_get(view, FF_STATE, next)));
    copy_cell(view, cell, ghost - view.step_j);
}

/* Beyond a cell, in the direction `outwards` of the storage. */
static void fill_far(const ff_cells *block, ptrdiff_t cell, ptrdiff_t outwards)
{
    const ff_view view = block->view;
    const bool at_wake_end = outwards != view.step_j;
    const int face = at_wake_end ? FF_I_FACE : FF_J_FACE;
    const ptrdiff_t own_face = outwards > 0 ? cell + outwards : cell;
    const vec2 normal = ff_vector_at(view, face + FF_NORMAL, own_face);
    const double scale = (outwards > 0 ? 1 : -1) / vec2_norm(normal);
    ff_primitive state = ff_primitive_at(view, cell);
    if (block->far_boundary == FEFLOW_CHARACTERISTIC)
        state = ff_characteristic_state(
            view.law.gamma, state, block->stream, vec2_scale(scale, normal),
            scale * ff_sweep_rate(view, normal, FF_AT(view, face + FF_ARM, own_face)));
    else if (!at_wake_end)
        state = block->stream;
    ff_put(view, FF_STATE, cell + outwards, ff_conserve(view.law.gamma, state));
    ff_put_primitive(view, cell + outwards, state);
    copy_cell(view, cell + outwards, cell + 2 * outwards);
}

void ff_fill_ghosts(const ff_cells *block)
{
    const ff_view view = block->view;
    for (int i = 0; i < block->ni; i++) {
        if (ff_on_wall(block, i))
            fill_wall(block, i);
        for (int depth = 0; depth < FF_GHOSTS && !ff_on_wall(block, i); depth++)
            copy_cell(view, ff_cell_index(block, block->ni - 1 - i, depth),
                      ff_cell_index(block, i, -1 - depth));
        fill_far(block, ff_cell_index(block, i, block->nj - 1), view.step_j);
    }
    for (int j = 0; j < block->nj; j++) {
        fill_far(block, ff_cell_index(block, 0, j), -view.step_i);
        fill_far(block, ff_cell_index(block, block->ni - 1, j), view.step_i);
    }
    for (int corner = 0; corner < 4; corner++) {
        const int j = corner < 2 ? -1 : block->nj;
        copy_cell(view, ff_cell_index(block, corner % 2 ? 0 : block->ni - 1, j),
                  ff_cell_index(block, corner % 2 ? -1 : block->ni, j));
    }
}

/* The two sides of the cut get equal shares. A wall keeps the momentum across it, and by friction
 * some of that along it. */
ff_conserved ff_returned(const ff_cells *block, int i)
{
    const ff_view view = block->view;
    const ptrdiff_t cell = ff_cell_index(block, i, 0);
    const ff_conserved passed = ff_times(-1, ff_get(view, FF_J_FACE + FF_PASSED, cell));
    if (!ff_on_wall(block, i))
        return ff_times(0.5, ff_plus(passed, -1,
                                     ff_get(view, FF_J_FACE + FF_PASSED,
                                            ff_cell_index(block, block->ni - 1 - i, 0))));
    const vec2 normal = ff_vector_at(view, FF_J_FACE + FF_NORMAL, cell);
    const vec2 unit = vec2_unit(normal);
    const vec2 wall = ff_grid_velocity(block, ff_wall_middle(block, i));
    const vec2 momentum = vec2_step((vec2){passed.x, passed.y}, -passed.mass, wall);
    const double friction = 2 * FF_AT(view, FF_MU, cell) / FF_AT(view, FF_STATE, cell) *
                            vec2_norm(normal) / FF_AT(view, FF_VOLUME, cell);
    const double kept = friction / (friction + sqrt(view.law.gamma * FF_AT(view, FF_T, cell)));
    const vec2 change = vec2_step(vec2_scale(-vec2_dot(momentum, unit), unit),
                                  -kept * vec2_cross(unit, momentum), vec2_left(unit));
    return (ff_conserved){passed.mass, passed.x + change.x, passed.y + change.y,
                          passed.energy + vec2_dot(wall, change)};
}
