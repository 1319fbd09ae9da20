/* The stress on the wall, and its sums. */
#include "gas/stall/stall.h"

typedef struct wall_face {
    vec2 middle;
    vec2 normal;            /* Into the gas, and as long as the face. */
    double pressure, shear; /* Above the stream's; and towards greater i. */
} wall_face;

/* The shear is that of the first cell's slip past the grid, since a rigid motion has no strain. */
static wall_face face_of(const ff_cells *block, int i)
{
    const ff_view view = block->view;
    const ptrdiff_t cell = ff_cell_index(block, i, 0);
    const vec2 middle = ff_wall_middle(block, i);
    const vec2 normal = ff_vector_at(view, FF_J_FACE + FF_NORMAL, cell);
    const vec2 centre = ff_cell_centre(block, i, 0);
    const vec2 slip = vec2_sub(ff_vector_at(view, FF_U, cell), ff_grid_velocity(block, centre));
    return (wall_face){middle, normal,
                       (FF_AT(view, FF_P, cell) + FF_AT(view, FF_P, cell - view.step_j)) / 2 -
                           block->stream.pressure,
                       FF_AT(view, FF_MU, cell) * vec2_cross(slip, normal) /
                           vec2_dot(vec2_sub(centre, middle), normal)};
}

ff_wall_forces ff_stall_forces(const feflow_stall *run)
{
    const ff_cells *block = run->block;
    ff_wall_forces sums = {0};
    for (int i = block->grid->wake; ff_on_wall(block, i); i++) {
        const wall_face face = face_of(block, i);
        const vec2 pressure = vec2_scale(-face.pressure, face.normal);
        const vec2 friction = vec2_scale(face.shear, vec2_right(face.normal));
        const vec2 force = vec2_add(pressure, friction);
        sums.pressure = vec2_add(sums.pressure, pressure);
        sums.friction = vec2_add(sums.friction, friction);
        sums.moment += vec2_cross(vec2_sub(face.middle, feflow_motion_pivot(run->motion)), force);
        sums.power -= vec2_dot(force, ff_grid_velocity(block, face.middle));
    }
    sums.pressure = ff_to_ground(run, sums.pressure);
    sums.friction = ff_to_ground(run, sums.friction);
    return sums;
}

double ff_stall_reversal(const feflow_stall *run)
{
    const ff_cells *block = run->block;
    wall_face before = face_of(block, block->grid->nose - 1);
    for (int i = block->grid->nose; ff_on_wall(block, i); i++) {
        const wall_face face = face_of(block, i);
        if (before.shear > 0 && face.shear <= 0)
            return vec2_blend(before.middle, face.middle,
                              before.shear / (before.shear - face.shear))
                .x;
        before = face;
    }
    return NAN;
}

feflow_status feflow_stall_get_wall(const feflow_stall *stall, feflow_table **wall)
{
    static const char *const columns[] = {"x", "y", "cp", "cf"};
    FF_REQUIRE(stall, wall && stall->started);
    const ff_cells *block = stall->block;
    FF_SCOPED feflow_table *table = NULL;
    FF_TRY(feflow_table_create(FF_CONTEXT(stall), &table));
    for (int i = block->grid->wake; ff_on_wall(block, i); i++) {
        const wall_face face = face_of(block, i);
        const double values[] = {face.middle.x, face.middle.y, 2 * face.pressure,
                                 2 * face.shear + 0.0};
        for (int c = 0; c < FF_COUNT(columns); c++)
            FF_TRY(feflow_table_set_number(table, i - block->grid->wake, columns[c], values[c]));
    }
    *wall = ff_retain(table);
    return FEFLOW_OK;
}
