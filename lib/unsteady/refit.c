/* When to replace the mesh, and how to carry the flow over.
 *
 * The sizes that the flow needs are remembered and only slowly relaxed, so a periodic flow ends on
 * one mesh that serves its whole cycle.
 *
 * An interpolated flow conserves no mass on the new mesh, and the pressure that mends this in one
 * step would be a spike in the forces. So the new mesh takes the flow of a few steps ago, and
 * repeats those steps. The spike falls among them, and they are not recorded. */
#include "unsteady/unsteady.h"

/* The triangles that are needed may differ from the plan by this factor, either way. */
static const double greatest_misfit = 1.5;

enum {
    SHORT_INTERVAL =
        11, /* Steps between estimates of the error. Primes miss no phase of a cycle. */
    LONG_INTERVAL = 29,
    REPEATED_STEPS = FF_LEVELS - FF_MAX_ORDER
};

/* The time in which a size that is no longer needed grows by the factor e. */
static double memory_of(const feflow_unsteady *run)
{
    const double passage = ff_passage_time(run);
    return ff_clamp(2 * feflow_unsteady_time(run), passage / 2,
                    ff_max(40 * passage, 6 * ff_rig_period(run->rig)));
}

static feflow_status update_sizes(feflow_unsteady *run, bool *misfit)
{
    ff_course *course = &run->course;
    const ff_level *level = run->stepper->levels[0];
    const feflow_mesh *mesh = level->flow->mesh;
    FF_SCRATCH double *needed = NULL;
    double excess = 0;
    FF_ALLOCATE(run, needed, mesh->vertex_count);
    FF_TRY(ff_survey(run, level->flow, needed, &excess));
    course->at_budget &= mesh->triangle_count > 0.7 * (double)run->settings.max_triangles;
    const double relaxation = exp(ff_max(0, level->time - course->survey_time) / memory_of(run));
    for (int v = 0; v < mesh->vertex_count; v++)
        run->sizes[v] = ff_min(needed[v], relaxation * run->sizes[v]);
    course->survey_time = ff_max(course->survey_time, level->time);

    const double ratio = ff_expected_triangles(mesh, run->sizes) / course->planned_count;
    *misfit = (excess > 1 && !course->at_budget) || fabs(log(ratio)) > log(greatest_misfit);
    const bool calm = excess < 0.9 && ratio < 1.15 && !*misfit;
    course->next_survey =
        (double)course->counts[FEFLOW_TIME_STEPS] + (calm ? LONG_INTERVAL : SHORT_INTERVAL);
    if (course->at_budget)
        course->worst_excess = ff_max(course->worst_excess, excess);
    ff_log(FF_CONTEXT(run), FEFLOW_LOG_DEBUG,
           "  t %.6g: the error is %.2g times the target; %.2g times the triangles are needed",
           level->time, excess, ratio);
    return FEFLOW_OK;
}

static feflow_status carry_sizes(const feflow_mesh *old, const double *sizes,
                                 const feflow_mesh *mesh, double **carried)
{
    FF_ALLOCATE(mesh, *carried, mesh->vertex_count);
    for (int v = 0, hint = -1; v < mesh->vertex_count; v++) {
        const ff_location at = ff_mesh_nearest(old, mesh->nodes[v], hint);
        const int *nodes = old->triangles[at.triangle].nodes;
        const vec2 place = {ff_clamp(at.reference.x, 0, 1), ff_clamp(at.reference.y, 0, 1)};
        (*carried)[v] = ff_max(0, 1 - place.x - place.y) * sizes[nodes[0]] +
                        place.x * sizes[nodes[1]] + place.y * sizes[nodes[2]];
        hint = at.triangle;
    }
    return FEFLOW_OK;
}

/* How many of the old levels the new mesh can be moved back to. */
static feflow_status count_reachable(const ff_stepper *old, const ff_stepper *fresh, int *count)
{
    for (*count = 1; *count < old->count; ++*count) {
        FF_SCOPED feflow_mesh *mesh = NULL;
        FF_TRY(ff_mover_place(fresh->mover, old->levels[*count]->time, &mesh));
        if (ff_mover_strain(fresh->mover, mesh) > 2 * FF_MOST_STRAIN)
            break;
    }
    return FEFLOW_OK;
}

static feflow_status transfer_level(const ff_stepper *old, int index, ff_stepper *fresh)
{
    FF_SCOPED feflow_field *flow = NULL;
    FF_TRY(ff_stepper_field(old, index, &flow));
    return ff_stepper_push_transfer(fresh, old->levels[index]->time, old->levels[index]->given,
                                    flow);
}

/* Leaves `fresh` short of the present time if a step cannot be repeated. */
static feflow_status carry_flow(feflow_unsteady *run, ff_stepper *fresh)
{
    const ff_stepper *old = run->stepper;
    int count = 0;
    FF_TRY(count_reachable(old, fresh, &count));
    const int repeated = (int)ff_min(REPEATED_STEPS, count - 1);
    for (int i = count - 1; i >= repeated; i--)
        FF_TRY(transfer_level(old, i, fresh));
    for (int i = repeated - 1; i >= 0; i--) {
        FF_TRIAL trial = ff_trial_at(run, old->levels[i]->time);
        trial.given = old->levels[i]->given;
        trial.exactly = true;
        FF_TRY(ff_stepper_try(fresh, &trial));
        if (!trial.level)
            break;
        ff_stepper_push(fresh, trial.level);
    }
    return FEFLOW_OK;
}

static feflow_status remesh(feflow_unsteady *run)
{
    const double now = feflow_unsteady_time(run);
    FF_SCOPED feflow_field *flow = NULL;
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED ff_stepper *fresh = NULL;
    FF_SCRATCH double *affordable = NULL;
    FF_SCRATCH double *carried = NULL;
    bool at_budget = false;
    FF_TRY(ff_stepper_field(run->stepper, 0, &flow));
    FF_DUPLICATE(run, affordable, run->sizes, flow->mesh->vertex_count);
    FF_TRY(ff_remesh(flow->mesh, affordable, run->settings.max_triangles, &mesh, &at_budget));
    FF_TRY(ff_stepper_create(run->rig, run->stepper->levels[0]->given, mesh, now, &fresh));
    FF_TRY(carry_flow(run, fresh));
    if (fresh->levels[0]->time != now || !fresh->levels[0]->flow->loads)
        return FEFLOW_OK; /* The old mesh must serve for another step. */
    FF_TRY(carry_sizes(flow->mesh, run->sizes, mesh, &carried));

    ff_log(FF_CONTEXT(run), FEFLOW_LOG_INFO, "t %.6g: a new mesh of %d triangles", now,
           mesh->triangle_count);
    FF_ASSIGN(run->stepper, fresh);
    free(run->sizes);
    run->sizes = carried;
    carried = NULL;
    run->course.planned_count = ff_expected_triangles(mesh, run->sizes);
    run->course.at_budget = at_budget;
    run->course.strain = 1;
    run->course.counts[FEFLOW_REMESHINGS]++;
    return FEFLOW_OK;
}

feflow_status ff_refit(feflow_unsteady *run)
{
    const bool strained = run->course.strain > FF_MOST_STRAIN;
    const bool due = (double)run->course.counts[FEFLOW_TIME_STEPS] >= run->course.next_survey &&
                     run->stepper->count == FF_LEVELS;
    bool misfit = false;
    if (run->settings.eta > 0 && (due || strained))
        FF_TRY(update_sizes(run, &misfit));
    return strained || misfit ? remesh(run) : FEFLOW_OK;
}
