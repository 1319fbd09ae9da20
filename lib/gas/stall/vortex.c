/* The stall vortex: a low of the pressure, clear of the wall, round which the gas turns clockwise.
 *
 * One is born when the first such low appears over reversed flow on the front half of the upper
 * surface. It is then followed downhill from step to step, until it is half a chord behind
 * the aerofoil or has dissolved. The next can be born once the nose has fallen and rises again. */
#include "gas/stall/stall.h"

static const double latest_birth = 0.5; /* In x. */
static const double end_of_track = 1.5;
/* The stretch over which its speed is measured, and how much of that it must cross. */
static const double speed_from = 0.25;
static const double speed_to = 1;
static const double least_travel = 0.25;
/* A low that moves further in one step is another one. */
static const double longest_hop = 0.12;

static double pressure_at(const ff_cells *block, int i, int j)
{
    return FF_AT(block->view, FF_P, ff_cell_index(block, i, j));
}

/* Moves to the lowest of the eight neighbours, if one is lower. */
static bool descend(const ff_cells *block, int *i, int *j)
{
    const int from_i = *i;
    const int from_j = *j;
    for (int k = 0; k < 9; k++)
        if (pressure_at(block, from_i + k % 3 - 1, from_j + k / 3 - 1) <
            pressure_at(block, *i, *j)) {
            *i = from_i + k % 3 - 1;
            *j = from_j + k / 3 - 1;
        }
    return *i != from_i || *j != from_j;
}

static bool turns_clockwise(const ff_cells *block, int i, int j)
{
    const vec2 of_u = ff_cell_gradient(block, FF_U, i, j);
    const vec2 of_v = ff_cell_gradient(block, FF_V, i, j);
    return of_v.x < of_u.y && vec2_cross(of_u, of_v) > 0;
}

static bool is_within(const ff_cells *block, int i, int j)
{
    return j > 0 && j < block->nj - 1 && i >= block->grid->nose && i < block->ni - 1;
}

/* Without this, the suction peak of an attached flow would count. */
static bool lies_over_backflow(const ff_cells *block, int i, int j)
{
    const vec2 normal =
        ff_vector_at(block->view, FF_J_FACE + FF_NORMAL, ff_cell_index(block, i, 0));
    const vec2 wall = ff_grid_velocity(block, ff_wall_middle(block, i));
    for (int k = 0; k < j; k++)
        if (vec2_cross(vec2_sub(ff_vector_at(block->view, FF_U, ff_cell_index(block, i, k)), wall),
                       normal) < 0)
            return true;
    return false;
}

static void look_for_birth(feflow_stall *run)
{
    const ff_cells *block = run->block;
    double lowest = block->stream.pressure;
    for (int i = block->grid->nose;
         ff_on_wall(block, i) && ff_wall_middle(block, i).x < latest_birth; i++)
        for (int j = 1; is_within(block, i, j); j++) {
            int low_i = i;
            int low_j = j;
            const double pressure = pressure_at(block, i, j);
            if (pressure >= lowest || pressure >= pressure_at(block, i, j - 1) ||
                descend(block, &low_i, &low_j) || !turns_clockwise(block, i, j) ||
                !lies_over_backflow(block, i, j))
                continue;
            lowest = pressure;
            run->course.vortex_i = i;
            run->course.vortex_j = j;
            run->course.armed = false;
        }
}

static void follow(feflow_stall *run)
{
    const ff_cells *block = run->block;
    int *i = &run->course.vortex_i;
    int *j = &run->course.vortex_j;
    const vec2 before = ff_cell_centre(block, *i, *j);
    while (is_within(block, *i, *j) && descend(block, i, j))
        continue;
    const vec2 after = ff_cell_centre(block, *i, *j);
    if (!is_within(block, *i, *j) || after.x > end_of_track ||
        vec2_distance(before, after) > longest_hop) {
        *j = 0;
        run->course.armed = before.x < latest_birth;
    }
}

/* The foot of the parabola through a cell and its neighbours either way, from the cell's centre. */
static vec2 offset_to_low(const ff_cells *block, int i, int j, int di, int dj)
{
    const double before = pressure_at(block, i - di, j - dj) - pressure_at(block, i, j);
    const double after = pressure_at(block, i + di, j + dj) - pressure_at(block, i, j);
    const vec2 span =
        vec2_sub(ff_cell_centre(block, i + di, j + dj), ff_cell_centre(block, i - di, j - dj));
    return vec2_scale(before + after > 0 ? (before - after) / (before + after) / 4 : 0, span);
}

vec2 ff_stall_track_vortex(feflow_stall *run)
{
    ff_stall_course *course = &run->course;
    const bool rising = run->block->view.spin < 0;
    course->armed |= course->falling && rising && course->vortex_j == 0;
    course->falling = !rising;
    if (course->vortex_j > 0)
        follow(run);
    else if (course->armed && run->block->viscous && course->time > 0)
        look_for_birth(run);
    const int i = course->vortex_i;
    const int j = course->vortex_j;
    if (j == 0)
        return (vec2){NAN, NAN};
    return vec2_add(
        ff_cell_centre(run->block, i, j),
        vec2_add(offset_to_low(run->block, i, j, 1, 0), offset_to_low(run->block, i, j, 0, 1)));
}

/* The slope of the least-squares line through x against t, for the rows from `first` up to its
 * furthest. */
static double convection_speed(const feflow_table *history, int64_t first, int64_t end)
{
    const double birth = feflow_table_number(history, first, "t");
    ff_box range = FF_EMPTY_BOX;
    vec2 sums = {0, 0};
    vec2 moments = {0, 0};
    double count = 0;
    for (int64_t row = end - 1; row >= first; row--) /* It may be drawn back into a later vortex. */
        if (feflow_table_number(history, row, "vortex_x") >
            feflow_table_number(history, end - 1, "vortex_x"))
            end = row + 1;
    for (int64_t row = first; row < end; row++) {
        const vec2 at = {feflow_table_number(history, row, "t") - birth,
                         feflow_table_number(history, row, "vortex_x")};
        if (at.y < speed_from || at.y > speed_to)
            continue;
        range = ff_box_include(range, at);
        sums = vec2_add(sums, at);
        moments = vec2_step(moments, at.x, at);
        count++;
    }
    return range.high.y - range.low.y < least_travel
               ? NAN
               : (count * moments.y - sums.x * sums.y) / (count * moments.x - sums.x * sums.x);
}

feflow_status feflow_stall_get_vortices(const feflow_stall *stall, feflow_table **vortices)
{
    FF_REQUIRE(stall, vortices);
    const feflow_table *history = stall->history;
    FF_SCOPED feflow_table *table = NULL;
    FF_TRY(feflow_table_create(FF_CONTEXT(stall), &table));
    for (int64_t first = 0, end = 0; first < feflow_table_row_count(history); first = end + 1) {
        end = first;
        while (!isnan(feflow_table_number(history, end, "vortex_x")))
            end++;
        const bool ongoing = end == feflow_table_row_count(history);
        if (end == first ||
            (!ongoing && feflow_table_number(history, end - 1, "vortex_x") < latest_birth))
            continue; /* A low that dissolved where it formed was no stall vortex. */
        const int64_t row = feflow_table_row_count(table);
        FF_TRY(feflow_table_set_number(table, row, "t", feflow_table_number(history, first, "t")));
        FF_TRY(feflow_table_set_number(table, row, "alpha",
                                       feflow_table_number(history, first, "alpha")));
        FF_TRY(feflow_table_set_number(table, row, "speed", convection_speed(history, first, end)));
    }
    *vortices = ff_retain(table);
    return FEFLOW_OK;
}
