/* The settings of a run on the Cartesian grid. */
#include "gas/cartesian/run.h"

static void clear_cartesian(void *self)
{
    feflow_cartesian *run = self;
    ff_release(run->field);
    ff_release(run->snapshot);
    ff_release(run->forest);
    ff_release(run->history);
    ff_solids_free(&run->solids);
    free(run->lines.at[0]);
    free(run->lines.at[1]);
    free(run->stations);
}

feflow_status ff_check_gas_state(const void *owner, const char *what, feflow_gas_state state)
{
    if (state.pressure > 0 && state.temperature > 0 &&
        isfinite(state.pressure * state.temperature) && vec2_is_finite(state.velocity))
        return FEFLOW_OK;
    return FF_FAIL(owner, FEFLOW_ERR_ARGUMENT,
                   "%s needs a pressure and a temperature above zero, and a finite velocity; they "
                   "are %g, %g and (%g, %g)",
                   what, state.pressure, state.temperature, state.velocity.x, state.velocity.y);
}

static feflow_status take_lines(feflow_cartesian *run, int axis, int64_t cells, const double *lines)
{
    if (cells < 1 || cells > FF_MOST_LINES)
        return FF_FAIL(run, FEFLOW_ERR_ARGUMENT,
                       "the base grid needs from 1 to %d cells along %c, not %lld", FF_MOST_LINES,
                       "xy"[axis], (long long)cells);
    for (int i = 0; i < cells; i++)
        if (!(lines[i + 1] > lines[i] && isfinite(lines[i + 1] - lines[i])))
            return FF_FAIL(run, FEFLOW_ERR_ARGUMENT,
                           "the grid's lines must rise, but %c = %g follows %g", "xy"[axis],
                           lines[i + 1], lines[i]);
    FF_DUPLICATE(run, run->lines.at[axis], lines, cells + 1);
    run->lines.cells[axis] = (int)cells;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_create(const feflow_gas *gas, feflow_gas_state stream, int64_t nx,
                                      const double *x_lines, int64_t ny, const double *y_lines,
                                      feflow_cartesian **run)
{
    FF_REQUIRE(gas, x_lines && y_lines && run);
    FF_SCOPED feflow_cartesian *self = NULL;
    FF_TRY(ff_check_gas_state(gas, "the stream", stream));
    FF_NEW(gas, self, clear_cartesian);
    *self = (feflow_cartesian){
        .object = self->object,
        .solids = {.lines = &self->lines},
        .gas = *gas,
        .given_stream = stream,
        .density = stream.pressure / (gas->gas_constant * stream.temperature),
        .speed = vec2_norm(stream.velocity) + feflow_gas_sound_speed(gas, stream.temperature),
        .growth = 0.25,
        .jump = 0.05,
        .length = 1,
        .courant = 0.5,
        .steady_tolerance = 1e-4,
        .most_iterations = 4000,
        .most_cells = 2000000};
    self->stream = ff_scaled_state(self, stream);
    self->law = ff_gas_law_of(gas, stream.temperature, self->stream.of[FF_HEAT],
                              feflow_gas_viscosity(gas, stream.temperature) /
                                  (self->density * self->speed));
    FF_TRY(take_lines(self, 0, nx, x_lines));
    FF_TRY(take_lines(self, 1, ny, y_lines));
    FF_TRY(feflow_table_create(FF_CONTEXT(gas), &self->history));
    *run = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_cartesian_destroy(feflow_cartesian *run)
{
    ff_release(run);
}

static feflow_status before_start(const feflow_cartesian *run, const char *what)
{
    return run->started
               ? FF_FAIL(run, FEFLOW_ERR_STATE, "%s must be given before the run starts", what)
               : FEFLOW_OK;
}

feflow_status feflow_cartesian_add_bodies(feflow_cartesian *run, const feflow_geometry *bodies,
                                          const feflow_motion *motion)
{
    FF_REQUIRE(run, bodies && feflow_geometry_loop_count(bodies) > 0);
    FF_TRY(before_start(run, "a body"));
    return ff_solids_add_loops(run, &run->solids, bodies, motion);
}

feflow_status feflow_cartesian_add_outline(feflow_cartesian *run, int64_t corners,
                                           feflow_outline_fn outline, void *user)
{
    FF_REQUIRE(run, outline && corners >= 3 && corners <= 1000000);
    FF_TRY(before_start(run, "a body"));
    return ff_solids_add(run, &run->solids,
                         (ff_solid){.count = (int)corners, .outline = outline, .user = user});
}

feflow_status feflow_cartesian_add_flap(feflow_cartesian *run, double plate_length,
                                        double flap_length, double degrees,
                                        const feflow_motion *motion)
{
    FF_REQUIRE(run, true);
    ff_solid flap = {.plate = plate_length, .flap = flap_length, .degrees = degrees};
    FF_TRY(before_start(run, "a flap"));
    FF_TRY(ff_check_positive(run, "the plate's length", plate_length));
    FF_TRY(ff_check_positive(run, "the flap's length", flap_length));
    if (run->solids.bodies.count > 0 || run->lines.at[1][0] != 0)
        return FF_FAIL(run, FEFLOW_ERR_GEOMETRY,
                       "a flap must be the first body, on a grid whose bottom is y = 0");
    if (motion)
        FF_TRY(feflow_motion_copy(motion, &flap.motion));
    return ff_solids_add(run, &run->solids, flap);
}

feflow_status feflow_cartesian_set_side(feflow_cartesian *run, feflow_side side,
                                        feflow_side_kind kind)
{
    FF_REQUIRE(run, (unsigned)side <= FEFLOW_TOP && (unsigned)kind <= FEFLOW_SLIP_SIDE);
    FF_TRY(before_start(run, "a side"));
    run->sides[side] = kind;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_set_viscous(feflow_cartesian *run, double wall_temperature)
{
    FF_REQUIRE(run, true);
    FF_TRY(before_start(run, "the viscosity"));
    if (wall_temperature != 0)
        FF_TRY(ff_check_positive(run, "the wall's temperature", wall_temperature));
    run->viscous = true;
    run->wall_heat = run->stream.of[FF_HEAT] * wall_temperature / run->given_stream.temperature;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_set_transition(feflow_cartesian *run, feflow_transition kind,
                                              double value)
{
    FF_REQUIRE(run, (unsigned)kind <= FEFLOW_OVER_REYNOLDS_LENGTH);
    const bool has_value = kind == FEFLOW_TURBULENT_FROM || kind == FEFLOW_OVER_REYNOLDS_LENGTH;
    FF_TRY(before_start(run, "the transition"));
    if (has_value && value != 0)
        FF_TRY(ff_check_positive(run,
                                 kind == FEFLOW_TURBULENT_FROM
                                     ? "the distance to transition"
                                     : "the Reynolds length of transition",
                                 value));
    run->transition = kind;
    run->transition_value = has_value ? value : 0;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_set_start(feflow_cartesian *run, feflow_gas_state_fn state,
                                         void *user)
{
    FF_REQUIRE(run, true);
    FF_TRY(before_start(run, "the start"));
    run->has_start = true;
    run->first_state = state;
    run->user = user;
    return FEFLOW_OK;
}

static feflow_status check_levels(const feflow_cartesian *run, int levels)
{
    FF_TRY(before_start(run, "the refinement"));
    return levels >= 0 && levels <= FF_MOST_LEVELS
               ? FEFLOW_OK
               : FF_FAIL(run, FEFLOW_ERR_ARGUMENT, "the levels must be from 0 to %d, not %d",
                         FF_MOST_LEVELS, levels);
}

feflow_status feflow_cartesian_refine_walls(feflow_cartesian *run, int levels, double spacing,
                                            double growth)
{
    FF_REQUIRE(run, spacing >= 0 && isfinite(spacing));
    FF_TRY(check_levels(run, levels));
    FF_TRY(ff_check_positive(run, "the cells' growth", growth));
    run->wall_levels = levels;
    run->wall_spacing = spacing;
    run->growth = growth;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_refine_flow(feflow_cartesian *run, int levels, double jump)
{
    FF_REQUIRE(run, true);
    FF_TRY(check_levels(run, levels));
    FF_TRY(ff_check_positive(run, "the jump that refines", jump));
    run->flow_levels = levels;
    run->jump = jump;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_set_reference(feflow_cartesian *run, double length,
                                             feflow_vec2 centre)
{
    FF_REQUIRE(run, vec2_is_finite(centre));
    FF_TRY(before_start(run, "the reference"));
    FF_TRY(ff_check_positive(run, "the reference length", length));
    run->length = length;
    run->moment_centre = centre;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_set_end(feflow_cartesian *run, double time)
{
    FF_REQUIRE(run, true);
    FF_TRY(ff_check_positive(run, "the end", time));
    run->end = time;
    return FEFLOW_OK;
}

double feflow_cartesian_end(const feflow_cartesian *run)
{
    if (!run || run->end > 0)
        return run ? run->end : NAN;
    double end = INFINITY;
    for (int b = 0; b < run->solids.bodies.count; b++)
        if (run->solids.bodies.items[b].motion)
            end = ff_min(end, feflow_motion_end(run->solids.bodies.items[b].motion));
    return isfinite(end) ? end : 0;
}

feflow_status feflow_cartesian_set_courant(feflow_cartesian *run, double courant)
{
    FF_REQUIRE(run, true);
    if (!(courant > 0 && courant <= 1))
        return FF_FAIL(run, FEFLOW_ERR_ARGUMENT,
                       "the Courant number must be above 0 and at most 1, not %g", courant);
    run->courant = courant;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_set_implicit_step(feflow_cartesian *run, double step)
{
    FF_REQUIRE(run, true);
    if (step != 0)
        FF_TRY(ff_check_positive(run, "the step", step));
    run->implicit_step = step;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_set_steady_tolerance(feflow_cartesian *run, double tolerance,
                                                    int64_t most)
{
    FF_REQUIRE(run, most >= 1);
    FF_TRY(ff_check_positive(run, "the steady flow's tolerance", tolerance));
    run->steady_tolerance = tolerance;
    run->most_iterations = most;
    run->may_iterate = true;
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_set_max_cells(feflow_cartesian *run, int64_t most)
{
    FF_REQUIRE(run, most >= 1 && most <= 100000000);
    run->most_cells = most;
    return FEFLOW_OK;
}
