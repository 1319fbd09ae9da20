/* The flow of t = 0. */
#include "unsteady/unsteady.h"

enum {
    MAX_STEADY_MESHES = 8,
    SPEED_SAMPLES = 41
};

static const double usual_disturbance = 0.1;
static const double slight_disturbance = 0.01;
/* A first mesh leaves this much room below the target, so that it lasts. */
static const double steady_excess = 0.85;

/* The given mesh, moved to where the bodies start if it can follow them; or else none. */
static feflow_status place_given_mesh(const feflow_unsteady *run, feflow_mesh **mesh)
{
    FF_SCOPED ff_mover *mover = NULL;
    FF_SCOPED feflow_mesh *placed = NULL;
    const ff_frames drawn = ff_frames_as_drawn();
    if (!run->given_mesh)
        return FEFLOW_OK;
    FF_TRY(ff_mover_create(run->rig, run->given_mesh, &drawn, &mover));
    FF_TRY(ff_mover_place(mover, 0, &placed));
    if (ff_mover_strain(mover, placed) <= FF_MOST_STRAIN)
        return ff_mover_complete(mover, placed, 0, mesh);
    ff_log(FF_CONTEXT(run), FEFLOW_LOG_WARNING,
           "the bodies start too far from where the given mesh has them, so a new one is made");
    return FEFLOW_OK;
}

/* Leaves the loop with a flow that meets the target, or with none. */
static feflow_status solve_steady(feflow_unsteady *run, feflow_adapt *loop, feflow_reason *reason)
{
    for (int meshes = 1;; meshes++) {
        FF_SCRATCH double *sizes = NULL;
        FF_SCOPED feflow_mesh *mesh = NULL;
        double excess = 0;
        FF_TRY(ff_adapt_advance(loop, reason));
        if (!loop->field || run->settings.eta == 0 || run->course.at_budget ||
            meshes == MAX_STEADY_MESHES)
            return FEFLOW_OK;
        run->course.peak_speed =
            ff_max(run->course.peak_speed, ff_field_greatest_speed(loop->field));
        FF_ALLOCATE(run, sizes, loop->mesh->vertex_count);
        FF_TRY(ff_survey(run, loop->field, sizes, &excess));
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_INFO,
               "steady flow on %d triangles: the error is %.2g times the target",
               loop->mesh->triangle_count, excess);
        if (excess <= steady_excess)
            return FEFLOW_OK;
        ff_keep_resolved(loop->field, sizes);
        FF_TRY(ff_remesh(loop->mesh, sizes, run->settings.max_triangles, &mesh,
                         &run->course.at_budget));
        FF_TRY(ff_adapt_start_on(loop, mesh->outline, mesh, loop->field));
    }
}

static double greatest_prescribed_speed(const ff_conditions *conditions)
{
    double speed = 0;
    for (int i = 0; i < conditions->constraints.count; i++)
        speed = ff_max(speed, vec2_norm(conditions->constraints.items[i].velocity));
    return speed;
}

/* Finds the greatest speed that the boundaries will have, and the time if that is not the start. */
static feflow_status look_ahead(feflow_unsteady *run, const feflow_mesh *mesh)
{
    const double period = ff_rig_period(run->rig);
    const double span = ff_min(feflow_unsteady_horizon(run), period > 0 ? period : INFINITY);
    FF_SCOPED ff_mover *mover = NULL;
    ff_frames frames;
    FF_TRY(ff_rig_frames(run->rig, 0, &frames));
    FF_TRY(ff_mover_create(run->rig, mesh, &frames, &mover));
    for (int k = 0; k <= SPEED_SAMPLES; k++) {
        FF_SCOPED feflow_mesh *placed = NULL;
        FF_SCOPED ff_conditions *conditions = NULL;
        const double time = span * ff_square((double)k / SPEED_SAMPLES);
        FF_TRY(ff_mover_place(mover, time, &placed));
        FF_TRY(ff_rig_conditions(run->rig, run->problem, placed, time, &conditions));
        const double speed = greatest_prescribed_speed(conditions);
        if (speed > 1.001 * run->course.peak_speed) {
            run->course.peak_speed = speed;
            run->course.survey_time = ff_rig_moves(run->rig) ? 0 : time;
        }
    }
    return FEFLOW_OK;
}

/* A new mesh disturbs a flow slightly, and one that is becoming unstable amplifies that. So if the
 * boundaries are to speed up, the first mesh is made for the steady flow at their fastest. */
static feflow_status fit_to_fastest(feflow_unsteady *run, feflow_adapt *loop)
{
    FF_SCOPED feflow_problem *fastest = NULL;
    FF_SCOPED feflow_problem *first = ff_retain(loop->problem);
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_TRY(ff_rig_problem(run->rig, run->problem, run->course.survey_time, &fastest));
    FF_TRY(feflow_adapt_set_problem(loop, fastest));
    FF_TRY(ff_team_leave(FF_CONTEXT(run), solve_steady(run, loop, &reason)));
    FF_TRY(ff_adapt_start_on(loop, loop->outline, loop->mesh, NULL));
    return feflow_adapt_set_problem(loop, first);
}

/* Makes the first mesh, and a flow on any mesh; none if that is cancelled. */
static feflow_status find_start(feflow_unsteady *run, feflow_mesh **mesh, feflow_field **flow)
{
    FF_SCOPED feflow_adapt *loop = NULL;
    FF_SCOPED ff_outline *outline = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_TRY(ff_rig_outline(run->rig, 0, &outline));
    FF_TRY(ff_rig_problem(run->rig, run->problem, 0, &problem));
    FF_TRY(place_given_mesh(run, mesh));
    FF_TRY(ff_adapt_create_empty(FF_CONTEXT(run), &loop));
    loop->accuracy.max_triangles = run->settings.max_triangles;
    loop->accuracy.max_cycles = run->settings.eta > 0 ? loop->accuracy.max_cycles : 0;
    FF_TRY(ff_adapt_start_on(loop, outline, *mesh, NULL));
    FF_TRY(feflow_adapt_set_problem(loop, problem));
    FF_TRY(ff_adapt_ensure_mesh(loop));
    FF_TRY(look_ahead(run, loop->mesh));
    if (run->course.survey_time > 0 && run->settings.eta > 0)
        FF_TRY(fit_to_fastest(run, loop));
    feflow_reason reason = FEFLOW_UNFINISHED;
    if (!run->given_start && run->settings.start == FEFLOW_FROM_STEADY)
        FF_TRY(ff_team_leave(FF_CONTEXT(run), solve_steady(run, loop, &reason)));
    if (reason == FEFLOW_DIVERGED)
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_WARNING,
               "no steady flow was found, so the run starts impulsively from rest");
    FF_ASSIGN(*mesh, loop->mesh);
    *flow = ff_retain(run->given_start ? run->given_start : loop->field);
    return *flow || reason == FEFLOW_CANCELLED ? FEFLOW_OK : ff_field_create(*mesh, problem, flow);
}

static double disturbance_of(const feflow_unsteady *run)
{
    const bool forced = ff_rig_moves(run->rig) || run->rig->modulations.count > 0;
    if (!isnan(run->settings.disturbance))
        return run->settings.disturbance;
    if (feflow_unsteady_settles(run))
        return forced ? 0 : usual_disturbance;
    return forced || run->given_start || run->course.survey_time > 0 ? 0 : slight_disturbance;
}

/* A Gaussian eddy, as wide as the body, one width behind it. */
static feflow_status disturb(const feflow_unsteady *run, feflow_field *flow)
{
    ff_box body;
    FF_TRY(ff_body_box(flow, &body));
    const vec2 stream = vec2_polar(ff_radians(flow->problem->stream_degrees));
    const double radius = flow->problem->reference_length / 2;
    const vec2 middle = vec2_blend(body.low, body.high, 0.5);
    const vec2 half = vec2_sub(body.high, middle);
    const vec2 centre =
        vec2_step(middle, fabs(half.x * stream.x) + fabs(half.y * stream.y) + 2 * radius, stream);
    const double speed =
        disturbance_of(run) * ff_min(ff_field_greatest_speed(flow), flow->problem->reference_speed);
    for (int n = 0; n < flow->mesh->node_count && isfinite(body.low.x); n++) {
        const vec2 offset = vec2_scale(1 / radius, vec2_sub(flow->mesh->nodes[n], centre));
        flow->velocity[n] = vec2_step(
            flow->velocity[n], speed * exp((1 - vec2_dot(offset, offset)) / 2), vec2_left(offset));
    }
    return FEFLOW_OK;
}

static bool meets_conditions(const feflow_unsteady *run, const ff_stepper *stepper)
{
    const ff_conditions *conditions = stepper->assembly->conditions;
    double worst = 0;
    for (int i = 0; i < conditions->constraints.count; i++) {
        const ff_constraint *fixed = &conditions->constraints.items[i];
        const vec2 miss =
            vec2_sub(stepper->levels[0]->flow->velocity[fixed->node], fixed->velocity);
        worst = ff_max(worst, vec2_norm(ff_prescribed_part(fixed, miss)));
    }
    return worst <= 1e-4 * run->problem->reference_speed;
}

static feflow_status set_first_level(feflow_unsteady *run, const feflow_field *flow,
                                     ff_stepper *stepper)
{
    FF_TRY(ff_stepper_push_transfer(stepper, 0, run->problem, flow));
    ff_level *level = stepper->levels[0];
    const bool solved = flow->loads && !run->given_start && disturbance_of(run) == 0;
    run->course.impulse_time = meets_conditions(run, stepper) ? -ff_passage_time(run) : 0;
    if (!solved || !meets_conditions(run, stepper)) {
        if (flow->loads && !meets_conditions(run, stepper))
            ff_log(FF_CONTEXT(run), FEFLOW_LOG_WARNING,
                   "the boundaries do not move as the starting flow does there, so the start is "
                   "impulsive");
        bool absorbed = false;
        FF_TRY(disturb(run, level->flow));
        return ff_absorb_impulse(run, stepper, 0, &absorbed);
    }
    FF_SCOPED feflow_field *steady = NULL;
    FF_TRY(ff_field_copy_onto(flow, level->flow->mesh, &steady));
    FF_ASSIGN(level->flow, steady);
    return FEFLOW_OK;
}

static feflow_status start(feflow_unsteady *run, feflow_reason *reason)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_field *flow = NULL;
    FF_SCOPED ff_stepper *stepper = NULL;
    run->course = (ff_course){.step = ff_first_step(run), .strain = 1};
    const double period = ff_rig_period(run->rig);
    if (period > 0 && run->settings.fixed_step > period / 10)
        return FF_FAIL(run, FEFLOW_ERR_ARGUMENT,
                       "steps of %g cannot follow a period of %g; take at most a tenth of it",
                       run->settings.fixed_step, period);
    FF_TRY(find_start(run, &mesh, &flow));
    *reason = FEFLOW_CANCELLED;
    if (!flow)
        return FEFLOW_OK;
    FF_TRY(ff_stepper_create(run->rig, run->problem, mesh, 0, &stepper));
    FF_TRY(set_first_level(run, flow, stepper));
    *reason = FEFLOW_DIVERGED;
    if (!stepper->levels[0]->flow->loads)
        return FF_FAIL(run, FEFLOW_OK,
                       "the first step could not be solved; check the reference length and speed");
    free(run->sizes);
    run->sizes = NULL;
    FF_TRY(ff_own_sizes(mesh, &run->sizes));
    run->course.planned_count = ff_expected_triangles(mesh, run->sizes);
    const double speed =
        ff_max(run->course.peak_speed, ff_field_greatest_speed(stepper->levels[0]->flow));
    run->course.peak_speed =
        speed > 0 ? speed : run->problem->reference_speed; /* Forces alone drive it. */
    FF_ASSIGN(run->first_problem, run->problem);
    FF_ASSIGN(run->stepper, stepper);
    *reason = FEFLOW_UNFINISHED;
    return ff_record(run);
}

feflow_status ff_start_until(feflow_unsteady *unsteady, double end, feflow_reason *reason)
{
    *reason = FEFLOW_UNFINISHED;
    if (!unsteady->stepper)
        FF_ASSIGN(unsteady->lookout, NULL);
    if (!unsteady->lookout)
        FF_TRY(ff_lookout_create(unsteady->rig, &unsteady->lookout));
    ff_frames at_end; /* A table that ends too soon is best refused by that time. */
    FF_TRY(ff_rig_frames(unsteady->rig, end, &at_end));
    FF_TRY(ff_lookout_clear_until(unsteady->lookout, end));
    return unsteady->stepper ? FEFLOW_OK : start(unsteady, reason);
}

feflow_status feflow_unsteady_start(feflow_unsteady *unsteady, feflow_reason *reason)
{
    FF_REQUIRE(unsteady, reason);
    if (feflow_unsteady_time(unsteady) > (1 + 1e-9) * ff_run_end(unsteady))
        return FF_FAIL(unsteady, FEFLOW_ERR_ARGUMENT, "the run is at t = %g, beyond its end of %g",
                       feflow_unsteady_time(unsteady), ff_run_end(unsteady));
    return ff_start_until(unsteady, feflow_unsteady_horizon(unsteady), reason);
}
