/* The start, and the steps in time. */
#include "context/text.h"
#include "gas/cartesian/run.h"

enum {
    STEPS_PER_GRID = 4,
    TURBULENT_ITERATIONS = 6, /* After these the eddy viscosity is held, so that they converge. */
    MOST_ITERATIONS = 40
};

/* An implicit step ends when an iteration changes this much less than all before it did. */
static const double step_tolerance = 0.02;
/* Of the local steps that steady those iterations. */
static const double highest_courant = 1e4;

static feflow_status fill_snapshot(const feflow_cartesian *run)
{
    const ff_snapshot *flow = run->snapshot;
    for (int k = 0; k < flow->leaves->count; k++) {
        const vec2 centre =
            ff_open_area(&run->solids, flow->leaves->items[k], flow->leaves->boxes[k], true).centre;
        feflow_gas_state state = run->given_stream;
        if (run->first_state && flow->areas[k] > 0 &&
            run->first_state(centre, &state, run->user) != 0)
            return FF_FAIL(run, FEFLOW_ERR_CALLBACK, "the first state failed at (%g, %g)", centre.x,
                           centre.y);
        if (ff_check_gas_state(run, "the first state", state) != FEFLOW_OK)
            return FF_FAIL(run, FEFLOW_ERR_CALLBACK, "at (%g, %g) %s", centre.x, centre.y,
                           feflow_context_message(FF_CONTEXT(run)));
        const ff_values values = ff_scaled_state(run, state);
        flow->contents[k] = (ff_content){ff_conserve_values(run->law.gamma, values.of), 0};
    }
    return FEFLOW_OK;
}

static feflow_status make_first_flow(feflow_cartesian *run, int64_t *iterations,
                                     feflow_reason *reason)
{
    FF_SCOPED ff_leaves *leaves = NULL;
    FF_SCOPED ff_snapshot *snapshot = NULL;
    const int64_t base_cells = (int64_t)run->lines.cells[0] * run->lines.cells[1];
    if (base_cells > run->most_cells)
        return FF_FAIL(run, FEFLOW_ERR_LIMIT,
                       "the base grid has %lld cells, and the budget is %lld",
                       (long long)base_cells, (long long)run->most_cells);
    if (run->transition != FEFLOW_LAMINAR && !run->viscous)
        return FF_FAIL(run, FEFLOW_ERR_PROBLEM, "transition needs a viscous flow");
    run->course = (ff_course){.transition = {INFINITY, INFINITY}};
    FF_TRY(ff_solids_place(run, &run->solids, 0, 0));
    FF_TRY(ff_plant_forest(run, NULL, &leaves));
    FF_TRY(ff_snapshot_create(leaves, &run->solids, &snapshot));
    FF_ASSIGN(run->snapshot, snapshot);
    FF_TRY(fill_snapshot(run));
    if (!run->has_start)
        return ff_find_steady_flow(run, iterations, reason);
    for (int level = 0; level < run->wall_levels || level < run->flow_levels; level++) {
        FF_TRY(ff_regrid(run, FF_MOST_LEVELS, reason));
        FF_TRY(fill_snapshot(run));
    }
    FF_TRY(ff_field_begin(run, 0));
    return ff_field_keep(run);
}

static bool is_steady(const feflow_cartesian *run)
{
    return run->course.steady_change <= run->steady_tolerance;
}

feflow_status feflow_cartesian_start(feflow_cartesian *run, feflow_reason *reason)
{
    FF_REQUIRE(run, reason);
    int64_t iterations = 0;
    *reason = FEFLOW_UNFINISHED;
    for (int b = 0; b < run->solids.bodies.count; b++)
        if (run->solids.bodies.items[b].motion)
            FF_TRY(feflow_motion_evaluate(run->solids.bodies.items[b].motion,
                                          feflow_cartesian_end(run), NULL, NULL, NULL));
    if (!run->started)
        FF_TRY(make_first_flow(run, &iterations, reason));
    else if (run->may_iterate && feflow_cartesian_end(run) == 0 && run->course.steps == 0 &&
             !is_steady(run))
        FF_TRY(ff_find_steady_flow(run, &iterations, reason));
    else
        return FEFLOW_OK;
    run->may_iterate = false;
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    if (!is_steady(run) && feflow_cartesian_end(run) > 0)
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_WARNING,
               "the steady flow did not converge, so the run starts from one that still changed by "
               "%.2g",
               run->course.steady_change);
    ff_warn_of_sides(run);
    run->started = true;
    return ff_cartesian_record(run, iterations);
}

/* By whole cells, since the small pieces of cut ones are merged. Their walls move less than waves
 * do. */
static feflow_status explicit_step(feflow_cartesian *run, double *step)
{
    const ff_snapshot *flow = run->snapshot;
    double fastest = 0;
    double finest = 0;
    double wall_speed = 0;
    for (int k = 0; k < flow->leaves->count; k++) {
        if (flow->areas[k] == 0)
            continue;
        const ff_values w = ff_values_of(run->law.gamma, flow->contents[k]);
        const ff_box box = flow->leaves->boxes[k];
        const vec2 per_size = {1 / (box.high.x - box.low.x), 1 / (box.high.y - box.low.y)};
        const double diffusivity =
            run->viscous
                ? 2 * (ff_viscosity(run->law, ff_max(w.of[FF_HEAT], run->wall_heat)) + w.eddy) /
                      flow->contents[k].gas.mass
                : 0;
        fastest = ff_max(fastest,
                         fabs(w.of[FF_ALONG_X]) * per_size.x + fabs(w.of[FF_ALONG_Y]) * per_size.y +
                             sqrt(run->law.gamma * w.of[FF_HEAT]) * (per_size.x + per_size.y) +
                             4 * diffusivity * vec2_dot(per_size, per_size));
        finest = ff_max(finest, per_size.x + per_size.y);
    }
    *step =
        ff_min(run->courant / (fastest * run->speed), feflow_cartesian_end(run) - run->course.time);
    if (!ff_solids_move(&run->solids))
        return FEFLOW_OK;
    FF_TRY(ff_solids_place(run, &run->solids, run->course.time, run->course.time + *step));
    for (const ff_edge *edge = run->solids.edges.items;
         edge < run->solids.edges.items + run->solids.edges.count; edge++)
        wall_speed = ff_max(wall_speed, vec2_distance(edge->before[0], edge->after[0]) / *step);
    *step = run->courant / ff_max(fastest * run->speed, wall_speed * finest);
    return FEFLOW_OK;
}

static bool is_physical(const feflow_cartesian *run, double time)
{
    char when[64];
    ff_format(when, sizeof when, "at t = %.6g", time);
    return ff_field_is_physical(
        run, when, "take shorter steps, or make the motion gentler or the grid finer there");
}

/* Heun's method, with the geometry of the whole step in both stages. */
static feflow_status advance_explicitly(feflow_cartesian *run, double time, feflow_reason *reason)
{
    const ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    const double step = (time - run->course.time) * run->speed;
    for (int stage = 0; stage < 2; stage++) {
        ff_find_slopes(run);
        if (stage == 0)
            FF_TRY(ff_update_turbulence(run, 1));
        ff_find_outflow(run);
        for (int v = volumes->first; v < volumes->end; v++) {
            field->held[v] = ff_plus(field->held[v], -step / 2, field->outflow[v]);
            field->now[v].gas =
                ff_times(1 / volumes->items[v].after,
                         ff_plus(field->held[v], stage == 0 ? -step / 2 : 0, field->outflow[v]));
        }
        if (!is_physical(run, time)) {
            *reason = FEFLOW_DIVERGED;
            break;
        }
    }
    return FEFLOW_OK;
}

/* The backward Euler method. */
static feflow_status advance_implicitly(feflow_cartesian *run, double time, int64_t *count,
                                        feflow_reason *reason)
{
    ff_iteration iteration = {.step = (time - run->course.time) * run->speed,
                              .courant = highest_courant,
                              .restraint = INFINITY};
    double total = 0;
    ff_warn_of_leap(run, time);
    for (*count = 0;
         *count < MOST_ITERATIONS &&
         !(iteration.change < step_tolerance * total + 1e-13 && iteration.restraint < 2);
         ++*count) {
        ff_find_slopes(run);
        if (*count < TURBULENT_ITERATIONS)
            FF_TRY(ff_update_turbulence(run, 0.5));
        iteration.fresh = iteration.restraint > 1 || *count % 4 == 0;
        FF_TRY(ff_iterate(run, &iteration));
        iteration.courant =
            ff_clamp(iteration.courant * (iteration.restraint > 5 ? 0.1 : 2), 5, highest_courant);
        total += iteration.change;
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_DEBUG, "iteration %d: change %.2e, restraint %.1f",
               (int)*count, iteration.change, iteration.restraint);
    }
    if (!is_physical(run, time))
        *reason = FEFLOW_DIVERGED;
    else if (*count == MOST_ITERATIONS && !(iteration.change < total / (4 * MOST_ITERATIONS))) {
        *reason = FEFLOW_DIVERGED;
        ff_set_message(FF_CONTEXT(run),
                       "the implicit step to t = %.6g did not converge; take shorter steps", time);
    }
    return FEFLOW_OK;
}

static feflow_status advance(feflow_cartesian *run, feflow_reason *reason)
{
    const double end = feflow_cartesian_end(run);
    const bool implicit = run->implicit_step > 0;
    double step = run->implicit_step;
    int64_t iterations = 0;
    if (run->wall_levels + run->flow_levels > 0 &&
        (run->flow_levels > 0 || ff_solids_move(&run->solids)) &&
        (implicit || run->course.steps % STEPS_PER_GRID == 0))
        FF_TRY(ff_regrid(run, FF_MOST_LEVELS, reason));
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    if (!implicit)
        FF_TRY(explicit_step(run, &step));
    const double time = run->course.time + (1 + 1e-6) * step >= end ? end : run->course.time + step;
    FF_TRY(ff_field_begin(run, time));
    FF_TRY(implicit ? advance_implicitly(run, time, &iterations, reason)
                    : advance_explicitly(run, time, reason));
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    FF_TRY(ff_field_keep(run));
    run->course.time = time;
    run->course.steps++;
    ff_progress(FF_CONTEXT(run), time / end, "t %.5g of %.5g, %d cells", time, end,
                run->field->volumes->count);
    return ff_cartesian_record(run, iterations);
}

static feflow_reason verdict(const feflow_cartesian *run)
{
    if (run->course.time < feflow_cartesian_end(run))
        return FEFLOW_UNFINISHED;
    if (feflow_cartesian_end(run) > 0 || is_steady(run))
        return FEFLOW_CONVERGED;
    ff_set_message(
        FF_CONTEXT(run),
        "the steady flow did not converge: it still changes by %.2g. Allow more steady iterations, "
        "or give the run an end, since the flow may be unsteady",
        run->course.steady_change);
    return FEFLOW_BUDGET_SPENT;
}

feflow_status feflow_cartesian_step(feflow_cartesian *run, feflow_reason *reason)
{
    FF_TRY(feflow_cartesian_start(run, reason));
    if (*reason == FEFLOW_UNFINISHED)
        *reason = verdict(run);
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    if (ff_all_cancelled(run)) {
        *reason = FEFLOW_CANCELLED;
        return FF_FAIL(run, FEFLOW_OK, "cancelled at t = %.6g", run->course.time);
    }
    const ff_course before = run->course;
    const feflow_status status = advance(run, reason);
    *reason = status == FEFLOW_ERR_GEOMETRY ? FEFLOW_DIVERGED : *reason;
    if (status == FEFLOW_OK && *reason == FEFLOW_UNFINISHED) {
        ff_warn_of_late_bubble(run, before);
        ff_warn_of_sides(run);
        *reason = verdict(run);
        return FEFLOW_OK;
    }
    if (run->course.steps == before.steps)
        run->course = before;
    FF_TRY(ff_solids_place(run, &run->solids, run->course.time, run->course.time));
    return status == FEFLOW_ERR_GEOMETRY ? FEFLOW_OK : status;
}

feflow_status feflow_cartesian_run(feflow_cartesian *run, feflow_reason *reason)
{
    do
        FF_TRY(feflow_cartesian_step(run, reason));
    while (*reason == FEFLOW_UNFINISHED);
    return FEFLOW_OK;
}
