/* Steps in time, by the backward formula of second order. One pass of the implicit scheme is of
 * first order, since its viscous terms and its dissipation are explicit; a second pass mends that.
 */
#include "context/text.h"
#include "gas/stall/stall.h"

/* The last two levels: their weights in the rate of change, and how the axes have turned since. */
typedef struct past {
    vec2 weights, latest_turn, earlier_turn;
} past;

feflow_status ff_stall_place(feflow_stall *run, double time, bool at_rest)
{
    ff_cells *block = run->block;
    feflow_placement rate = {0, 0, 0};
    feflow_placement acceleration = {0, 0, 0};
    feflow_placement at;
    FF_TRY(feflow_motion_evaluate(run->motion, time, &at, at_rest ? NULL : &rate,
                                  at_rest ? NULL : &acceleration));
    at.alpha += run->alpha;
    run->placement = at;
    const vec2 turn = vec2_polar(ff_radians(at.alpha));
    const vec2 pivot = feflow_motion_pivot(run->motion);
    const double pressure = 1 / (run->gas.gamma * run->mach * run->mach);
    block->view.law = ff_gas_law_of(&run->gas, run->temperature, pressure, 1 / run->reynolds);
    block->stream = (ff_primitive){1, turn, pressure};
    block->view.spin = -ff_radians(rate.alpha);
    block->view.drift =
        vec2_step(vec2_turn((vec2){rate.x, rate.y}, turn), -block->view.spin, vec2_left(pivot));
    block->spin_rate = -ff_radians(acceleration.alpha);
    block->acceleration =
        vec2_step(vec2_step(vec2_turn((vec2){acceleration.x, acceleration.y}, turn),
                            -block->spin_rate, vec2_left(pivot)),
                  ff_square(block->view.spin), pivot);
    return FEFLOW_OK;
}

void ff_stall_explain_fault(const feflow_stall *run, const char *when, const char *remedy)
{
    const ff_cells *block = run->block;
    vec2 place = {NAN, NAN};
    double lowest = INFINITY;
    const char *what = "pressure";
    for (int k = 0; k < block->ni * block->nj; k++) {
        const ptrdiff_t cell = ff_cell_index(block, k % block->ni, k / block->ni);
        ff_primitive w = ff_primitive_of(run->gas.gamma, ff_get(block->view, FF_STATE, cell));
        if (isnan(w.pressure)) /* A sweep has spread the fault; where it began was already the
                                  worst. */
            w = ff_primitive_of(run->gas.gamma, ff_get(block->view, FF_LATEST, cell));
        const double margin = ff_min(w.density, w.pressure / block->stream.pressure);
        if (!(margin < lowest))
            continue;
        lowest = margin;
        place = ff_cell_centre(block, k % block->ni, k / block->ni);
        what = margin == w.density ? "density" : "pressure";
    }
    ff_set_message(
        FF_CONTEXT(run),
        "the %s ceases to be positive at (%.4g, %.4g) of the aerofoil's coordinates, %s; %s", what,
        place.x, place.y, when, remedy);
}

FF_INLINE ff_conserved turned(ff_conserved q, vec2 turn)
{
    const vec2 momentum = vec2_turn((vec2){q.x, q.y}, turn);
    return (ff_conserved){q.mass, momentum.x, momentum.y, q.energy};
}

/* The two levels are each in the axes of their own time. The guess is the later one; an
 * extrapolated guess is unstable. */
FF_VECTORISED static void begin_step(const ff_view view, ptrdiff_t first, ptrdiff_t end,
                                     const void *data)
{
    const past levels = *(const past *)data;
    FF_INDEPENDENT
    for (ptrdiff_t cell = first; cell < end; cell++) {
        const ff_conserved latest = turned(ff_get(view, FF_LATEST, cell), levels.latest_turn);
        const ff_conserved earlier = turned(ff_get(view, FF_EARLIER, cell), levels.earlier_turn);
        ff_put(view, FF_PAST, cell,
               ff_plus(ff_times(levels.weights.x, latest), levels.weights.y, earlier));
        ff_put(view, FF_STATE, cell, latest);
    }
}

static feflow_status prepare_step(feflow_stall *run, double time)
{
    ff_view *view = &run->block->view;
    const double step = time - run->course.time;
    const double ratio = run->course.last_step > 0 ? step / run->course.last_step : 0;
    const double latest_alpha = run->placement.alpha;
    feflow_placement earlier;
    FF_TRY(feflow_motion_evaluate(run->motion, run->course.time - run->course.last_step, &earlier,
                                  NULL, NULL));
    FF_TRY(ff_stall_place(run, time, false));
    view->rate = (1 + 2 * ratio) / (1 + ratio) / step;
    const past levels = {(vec2){-(1 + ratio) / step, ratio * ratio / (1 + ratio) / step},
                         vec2_polar(ff_radians(run->placement.alpha - latest_alpha)),
                         vec2_polar(ff_radians(run->placement.alpha - run->alpha - earlier.alpha))};
    ff_cells_share(run->block, begin_step, &levels);
    ff_cells_refresh(run->block);
    return FEFLOW_OK;
}

static feflow_status record(feflow_stall *run, int64_t iterations)
{
    static const char *const columns[] = {
        "t",     "cl",         "cd",          "cm",          "cpower",  "fx",
        "fy",    "power",      "cd_pressure", "cd_friction", "x",       "y",
        "alpha", "iterations", "reversal",    "vortex_x",    "vortex_y"};
    const ff_wall_forces forces = ff_stall_forces(run);
    const vec2 force = vec2_add(forces.pressure, forces.friction);
    const vec2 vortex = ff_stall_track_vortex(run);
    const double values[] = {run->course.time,
                             2 * force.y,
                             2 * force.x,
                             -2 * forces.moment,
                             2 * forces.power,
                             force.x,
                             force.y,
                             forces.power,
                             2 * forces.pressure.x,
                             2 * forces.friction.x,
                             run->placement.x,
                             run->placement.y,
                             run->placement.alpha,
                             (double)iterations,
                             ff_stall_reversal(run),
                             vortex.x,
                             vortex.y};
    const int64_t row = feflow_table_row_count(run->history);
    for (int c = 0; c < FF_COUNT(columns); c++)
        FF_TRY(feflow_table_set_number(run->history, row, columns[c], values[c] + 0.0));
    return FEFLOW_OK;
}

feflow_status feflow_stall_start(feflow_stall *stall, feflow_reason *reason)
{
    FF_REQUIRE(stall, reason);
    *reason = FEFLOW_UNFINISHED;
    FF_TRY(feflow_motion_evaluate(stall->motion, feflow_stall_end(stall), NULL, NULL, NULL));
    if (stall->started)
        return FEFLOW_OK;
    int64_t iterations = 0;
    stall->course = (ff_stall_course){.armed = true};
    FF_TRY(ff_stall_solve_steady(stall, &iterations, reason));
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    if (stall->course.steady_change > 0 && feflow_stall_end(stall) > 0)
        ff_log(FF_CONTEXT(stall), FEFLOW_LOG_WARNING,
               "the steady flow did not converge, so the run starts from one whose forces still "
               "varied by %.2g of their size",
               stall->course.steady_change);
    ff_cells_copy(stall->block, FF_STATE, FF_LATEST);
    ff_cells_copy(stall->block, FF_STATE, FF_EARLIER);
    stall->started = true;
    return record(stall, iterations);
}

static feflow_reason verdict(const feflow_stall *run)
{
    const double end = feflow_stall_end(run);
    if (run->course.time < end - 1e-6 * run->step)
        return FEFLOW_UNFINISHED;
    if (end > 0 || run->course.steady_change == 0)
        return FEFLOW_CONVERGED;
    ff_set_message(FF_CONTEXT(run),
                   "the steady flow did not converge: its forces still vary by %.2g of their size. "
                   "It may be unsteady; give the run an end, to follow it in time",
                   run->course.steady_change);
    return FEFLOW_BUDGET_SPENT;
}

static feflow_status undo_step(feflow_stall *run, double time)
{
    char when[64];
    ff_format(when, sizeof when, "at t = %.6g", time);
    ff_stall_explain_fault(
        run, when, "take shorter steps, or make the motion gentler or the grid finer there");
    FF_TRY(ff_stall_place(run, run->course.time, run->course.time == 0));
    ff_cells_flood(run->block);
    ff_cells_copy(run->block, FF_LATEST, FF_STATE);
    ff_cells_refresh(run->block);
    return FEFLOW_OK;
}

/* The last two steps share what is left equally. */
static double next_time(const feflow_stall *run)
{
    const double end = feflow_stall_end(run);
    const double step = run->course.last_step > 0
                            ? ff_min(run->step, 2 * run->parts * run->course.last_step)
                            : run->step;
    const double steps = (end - run->course.time) / step;
    return steps < 1 + 1e-6 ? end : run->course.time + (steps < 2 - 1e-6 ? steps / 2 : 1) * step;
}

static feflow_status advance(feflow_stall *run, double time, feflow_reason *reason)
{
    FF_TRY(prepare_step(run, time));
    *reason = FEFLOW_DIVERGED;
    for (int pass = 0; pass < run->passes; pass++)
        if (!isfinite(ff_cells_iterate(run->block)))
            return undo_step(run, time);
    ff_cells_copy(run->block, FF_LATEST, FF_EARLIER);
    ff_cells_copy(run->block, FF_STATE, FF_LATEST);
    run->course.last_step = time - run->course.time;
    run->course.time = time;
    *reason = FEFLOW_UNFINISHED;
    return FEFLOW_OK;
}

feflow_status feflow_stall_step(feflow_stall *stall, feflow_reason *reason)
{
    FF_TRY(feflow_stall_start(stall, reason));
    if (*reason == FEFLOW_UNFINISHED)
        *reason = verdict(stall);
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    *reason = FEFLOW_CANCELLED;
    if (ff_cancelled(FF_CONTEXT(stall)))
        return FF_FAIL(stall, FEFLOW_OK, "cancelled at t = %.6g", stall->course.time);
    const double time = next_time(stall);
    for (int left = stall->parts; left > 0; left--) {
        FF_TRY(advance(stall, time - (time - stall->course.time) * (left - 1) / left, reason));
        if (*reason != FEFLOW_UNFINISHED)
            return FEFLOW_OK;
    }
    FF_TRY(record(stall, (int64_t)stall->parts * stall->passes));
    ff_progress(FF_CONTEXT(stall), time / feflow_stall_end(stall), "t %.5g of %.5g, alpha %.2f",
                time, feflow_stall_end(stall), stall->placement.alpha);
    *reason = verdict(stall);
    return FEFLOW_OK;
}

feflow_status feflow_stall_run(feflow_stall *stall, feflow_reason *reason)
{
    do
        FF_TRY(feflow_stall_step(stall, reason));
    while (*reason == FEFLOW_UNFINISHED);
    return FEFLOW_OK;
}
