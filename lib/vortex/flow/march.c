/* The time step, and how long it may be. */
#include "vortex/flow/run.h"

/* A step times a rate: what is chosen, and beyond what it is unstable. */
typedef struct limit {
    double chosen, unstable;
    const char *cause;
} limit;

static const limit limits[] = {{0.25, 0.3, "the exchange of strength"},
                               {0.5, 2, "the strongest vorticity"},
                               {0.5, 2, "the walls' motion"}};

enum {
    MOST_ITERATIONS = 7 /* After more, the sheet's preconditioner is made anew. */
};

static void find_rates(const feflow_vortex *run, double rates[3])
{
    const ff_cloud *cloud = &run->now.cloud;
    const double spacing = run->walls->spacing;
    rates[0] = run->viscosity / ff_square(spacing);
    ff_nearby near;
    rates[1] = 0;
    for (int i = 0; i < cloud->count; i++) {
        const double vorticity = fabs(cloud->circulation[i]) * ff_square(FF_CORE / cloud->core[i]);
        if (vorticity > rates[1]) /* At a wall it is mostly shear, which turns no path. */
            rates[1] = ff_max(
                rates[1],
                vorticity / (ff_walls_near(run->walls, cloud->at[i], FF_REACH, &near) ? 3 : 1));
    }
    rates[2] = ff_walls_speed(run->walls) / spacing;
}

/* Forces are differences in time, so the step changes seldom and little: it keeps a margin, and
 * grows only when that has become wide. */
static double plan_step(const feflow_vortex *run, const double rates[3])
{
    const double last = run->now.planned_step;
    double steady = limits[0].chosen / rates[0];
    for (int b = 0; b < run->shapes.count; b++)
        if (run->shapes.items[b]->motion)
            steady = ff_min(steady, feflow_motion_resolution(run->shapes.items[b]->motion));
    const double most = ff_min(limits[1].chosen / rates[1], limits[2].chosen / rates[2]);
    if (last == 0)
        return ff_min(steady, 0.8 * most);
    return ff_min(steady, most < last         ? ff_max(ff_min(0.98 * last, 1.3 * most), 0.9 * most)
                          : most > 1.3 * last ? 1.02 * last
                                              : last);
}

/* Leaves the reason unfinished if the step is stable. */
static feflow_status choose_step(feflow_vortex *run, feflow_reason *reason)
{
    const double left = feflow_vortex_end(run) - run->now.time;
    double rates[3];
    FF_TRY(ff_walls_place(run->walls, run->now.time));
    find_rates(run, rates);
    const double step = run->step > 0 ? run->step : plan_step(run, rates);
    const double steps = ceil(left / step - 1e-6);
    run->next.planned_step = step;
    run->next.last_step = steps > 8 ? step : left / ff_max(steps, 1);
    run->next.time = steps > 1 ? run->now.time + run->next.last_step : feflow_vortex_end(run);
    *reason = FEFLOW_DIVERGED;
    for (int k = 0; k < FF_COUNT(limits); k++)
        if (!(run->next.last_step * rates[k] <= limits[k].unstable))
            return FF_FAIL(
                run, FEFLOW_OK,
                "at t = %.6g a step of %g is unstable for %s; take one below %.2g, or let "
                "the run choose",
                run->now.time, run->next.last_step, limits[k].cause, limits[k].chosen / rates[k]);
    if (step < 1e-3 * ff_min(limits[0].chosen / rates[0], run->walls->spacing / run->speed) &&
        run->step == 0)
        return FF_FAIL(run, FEFLOW_OK,
                       "at t = %.6g the step has fallen to %g, so the flow is not resolved; use a "
                       "smaller spacing",
                       run->now.time, step);
    *reason = FEFLOW_UNFINISHED;
    return FEFLOW_OK;
}

/* From where the particles are now, at these velocities. */
static feflow_status drift(feflow_vortex *run, const vec2 *velocities, double time)
{
    for (int i = 0; i < run->now.cloud.count; i++) {
        const vec2 at = vec2_step(run->now.cloud.at[i], time - run->now.time, velocities[i]);
        if (!ff_on_lattice(at, run->walls->spacing))
            return FF_FAIL(run, FEFLOW_ERR_LIMIT,
                           "at t = %.6g a particle is at (%g, %g), too far from the origin", time,
                           at.x, at.y);
        run->next.cloud.at[i] = at;
    }
    return ff_walls_place(run->walls, time);
}

static feflow_status convect(feflow_vortex *run)
{
    ff_flow *next = &run->next;
    next->factorised = run->now.factorised;
    for (int b = 0; b < run->walls->body_count; b++)
        next->shed[b] = run->now.shed[b];
    FF_TRY(ff_cloud_copy(run, &run->now.cloud, &next->cloud));
    FF_TRY(drift(run, run->now.cloud.velocity, (run->now.time + next->time) / 2));
    FF_TRY(ff_find_sheet(run, next));
    ff_move_particles(run, &next->cloud);
    if (run->induction->iterations > MOST_ITERATIONS)
        next->factorised = next->time;
    return drift(run, next->cloud.velocity, next->time);
}

/* The velocities that are kept only predict the next midpoint, so they may be those of just before
 * the sheet is shed. */
static feflow_status advance(feflow_vortex *run, feflow_reason *reason)
{
    ff_flow *next = &run->next;
    FF_TRY(convect(run));
    FF_TRY(ff_remesh_particles(run, &next->cloud));
    FF_TRY(ff_exchange(run, next->last_step, &next->cloud));
    if (next->cloud.count > run->most_particles) {
        *reason = FEFLOW_BUDGET_SPENT;
        return FF_FAIL(
            run, FEFLOW_OK,
            "at t = %.6g the flow needs %d particles, and the budget is %lld; raise that, "
            "or use a larger spacing or cutoff, or a smaller fine zone",
            next->time, next->cloud.count, (long long)run->most_particles);
    }
    FF_TRY(ff_find_sheet(run, next));
    ff_move_particles(run, &next->cloud);
    ff_shed_sheet(run, next);
    FF_TRY(ff_find_stresses(run, next));
    FF_TRY(ff_vortex_record(run));
    FF_SWAP(run->now, run->next);
    return FEFLOW_OK;
}

feflow_status feflow_vortex_step(feflow_vortex *vortex, feflow_reason *reason)
{
    FF_TRY(feflow_vortex_start(vortex, reason));
    const double end = feflow_vortex_end(vortex);
    *reason = vortex->now.time >= end - 1e-6 * vortex->now.last_step ? FEFLOW_CONVERGED
                                                                     : FEFLOW_CANCELLED;
    if (*reason == FEFLOW_CONVERGED)
        return FEFLOW_OK;
    if (ff_cancelled(FF_CONTEXT(vortex)))
        return FF_FAIL(vortex, FEFLOW_OK, "cancelled at t = %.6g", vortex->now.time);
    FF_TRY(choose_step(vortex, reason));
    if (*reason == FEFLOW_UNFINISHED)
        FF_TRY(advance(vortex, reason));
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    ff_progress(FF_CONTEXT(vortex), vortex->now.time / end, "t %.5g of %.5g, %d particles",
                vortex->now.time, end, vortex->now.cloud.count);
    *reason = vortex->now.time >= end ? FEFLOW_CONVERGED : FEFLOW_UNFINISHED;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_run(feflow_vortex *vortex, feflow_reason *reason)
{
    do
        FF_TRY(feflow_vortex_step(vortex, reason));
    while (*reason == FEFLOW_UNFINISHED);
    return FEFLOW_OK;
}
