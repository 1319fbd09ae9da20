/* The settings of a run. */
#include "unsteady/unsteady.h"

#include <string.h>

static const ff_run_settings default_settings = {
    .start = FEFLOW_FROM_STEADY,
    .disturbance = NAN,
    .settling = 1e-3,
    .order = 3,
    .tolerance = 1e-4,
    .eta = 0.02,
    .max_triangles = 100000,
};

static void clear_unsteady(void *self)
{
    feflow_unsteady *run = self;
    ff_release(run->rig);
    ff_release(run->given_mesh);
    ff_release(run->given_start);
    ff_release(run->problem);
    ff_release(run->stepper);
    ff_release(run->lookout);
    ff_release(run->first_problem);
    ff_release(run->history);
    for (int i = 0; i < run->watched.count; i++)
        free(run->watched.items[i]);
    free(run->watched.items);
    free(run->probes.items);
    free(run->sizes);
}

static feflow_status create(const ff_outline *outline, const feflow_mesh *mesh,
                            const feflow_problem *problem, feflow_unsteady **unsteady)
{
    FF_SCOPED feflow_unsteady *self = NULL;
    FF_NEW(problem, self, clear_unsteady);
    self->settings = default_settings;
    self->given_mesh = ff_retain(mesh);
    FF_TRY(ff_rig_create(outline, &self->rig));
    FF_TRY(feflow_table_create(FF_CONTEXT(self), &self->history));
    FF_TRY(feflow_unsteady_set_problem(self, problem));
    *unsteady = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_create(const feflow_geometry *geometry, const feflow_problem *problem,
                                     feflow_unsteady **unsteady)
{
    FF_REQUIRE(geometry, problem && unsteady);
    FF_SCOPED ff_outline *outline = NULL;
    FF_TRY(ff_outline_create(geometry, &outline));
    return create(outline, NULL, problem, unsteady);
}

feflow_status feflow_unsteady_create_from_mesh(const feflow_mesh *mesh,
                                               const feflow_problem *problem,
                                               feflow_unsteady **unsteady)
{
    FF_REQUIRE(mesh, problem && unsteady);
    return create(mesh->outline, mesh, problem, unsteady);
}

void feflow_unsteady_destroy(feflow_unsteady *unsteady)
{
    ff_release(unsteady);
}

static feflow_status require_unstarted(const feflow_unsteady *run, const char *what)
{
    return run->stepper
               ? FF_FAIL(run, FEFLOW_ERR_STATE, "%s must be set before the run starts", what)
               : FEFLOW_OK;
}

feflow_status feflow_unsteady_set_motion(feflow_unsteady *unsteady, const char *boundaries,
                                         const feflow_motion *motion)
{
    FF_REQUIRE(unsteady, motion);
    FF_TRY(require_unstarted(unsteady, "a motion"));
    return ff_rig_set_motion(unsteady->rig, boundaries, motion);
}

feflow_status feflow_unsteady_set_modulation(feflow_unsteady *unsteady, const char *boundaries,
                                             feflow_time_fn factor, void *user, double period)
{
    FF_REQUIRE(unsteady, boundaries && factor && period >= 0 && isfinite(period));
    FF_TRY(require_unstarted(unsteady, "a modulation"));
    return ff_rig_modulate(unsteady->rig, unsteady->problem,
                           (ff_modulation){NULL, factor, user, period}, boundaries);
}

feflow_status feflow_unsteady_start_from(feflow_unsteady *unsteady, feflow_start start)
{
    FF_REQUIRE(unsteady, (unsigned)start <= FEFLOW_FROM_REST);
    FF_TRY(require_unstarted(unsteady, "the start"));
    FF_ASSIGN(unsteady->given_start, NULL);
    unsteady->settings.start = start;
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_set_start(feflow_unsteady *unsteady, const feflow_field *flow)
{
    FF_REQUIRE(unsteady, flow);
    FF_TRY(require_unstarted(unsteady, "the start"));
    FF_ASSIGN(unsteady->given_start, flow);
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_set_disturbance(feflow_unsteady *unsteady, double strength)
{
    FF_REQUIRE(unsteady, true);
    FF_TRY(ff_check_finite(unsteady, "the disturbance", strength));
    FF_TRY(require_unstarted(unsteady, "the disturbance"));
    unsteady->settings.disturbance = strength;
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_add_probe(feflow_unsteady *unsteady, feflow_vec2 point)
{
    FF_REQUIRE(unsteady, vec2_is_finite(point));
    FF_TRY(require_unstarted(unsteady, "a probe"));
    FF_APPEND(unsteady, unsteady->probes, point);
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_watch(feflow_unsteady *unsteady, const char *boundary)
{
    FF_REQUIRE(unsteady, boundary);
    FF_SCRATCH bool *selected = NULL;
    FF_SCRATCH char *name = NULL;
    FF_TRY(require_unstarted(unsteady, "a boundary to watch"));
    if (!ff_name_is_valid(boundary))
        return FF_FAIL(unsteady, FEFLOW_ERR_ARGUMENT, "'%.60s' is not the name of one boundary",
                       boundary);
    FF_TRY(ff_names_select(unsteady->rig->outline->geometry->names, boundary, &selected));
    FF_DUPLICATE(unsteady, name, boundary, strlen(boundary) + 1);
    FF_APPEND(unsteady, unsteady->watched, name);
    name = NULL;
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_set_problem(feflow_unsteady *unsteady, const feflow_problem *problem)
{
    FF_REQUIRE(unsteady, problem);
    const ff_names *names = unsteady->rig->outline->geometry->names;
    FF_SCOPED feflow_problem *copy = NULL;
    FF_SCOPED ff_conditions *trial = NULL;
    FF_SCRATCH int *conditions = NULL;
    FF_SCRATCH bool *body = NULL;
    FF_TRY(ff_problem_resolve(problem, names, false, &conditions));
    FF_TRY(ff_problem_select(problem, names, NULL, &body));
    FF_TRY(feflow_problem_copy(problem, &copy));
    if (unsteady->stepper) {
        const ff_level *level = unsteady->stepper->levels[0];
        FF_TRY(ff_rig_conditions(unsteady->rig, copy, level->flow->mesh, level->time, &trial));
    }
    FF_ASSIGN(unsteady->problem, copy);
    unsteady->course.settled = false;
    return FEFLOW_OK;
}

static feflow_status set_positive(feflow_unsteady *run, const char *what, double value,
                                  double *setting)
{
    FF_TRY(ff_check_positive(run, what, value));
    *setting = value;
    return FEFLOW_OK;
}

static feflow_status set_fraction(feflow_unsteady *run, const char *what, double value,
                                  double least, double *setting)
{
    if (!(value >= least && value < 1))
        return FF_FAIL(run, FEFLOW_ERR_ARGUMENT, "%s must be from %g to below 1, not %g", what,
                       least, value);
    *setting = value;
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_set_end(feflow_unsteady *unsteady, double time)
{
    FF_REQUIRE(unsteady, true);
    return set_positive(unsteady, "the end", time, &unsteady->settings.end);
}

feflow_status feflow_unsteady_set_settling(feflow_unsteady *unsteady, double tolerance,
                                           double longest)
{
    FF_REQUIRE(unsteady, true);
    if (longest != 0)
        FF_TRY(ff_check_positive(unsteady, "the longest time", longest));
    FF_TRY(set_fraction(unsteady, "the tolerance of settling", tolerance, 1e-8,
                        &unsteady->settings.settling));
    unsteady->settings.longest = longest;
    unsteady->course.settled = false;
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_set_order(feflow_unsteady *unsteady, int order)
{
    FF_REQUIRE(unsteady, true);
    if (order < 2 || order > FF_MAX_ORDER)
        return FF_FAIL(unsteady, FEFLOW_ERR_ARGUMENT, "the order in time must be 2 or 3, not %d",
                       order);
    unsteady->settings.order = order;
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_set_step_tolerance(feflow_unsteady *unsteady, double tolerance)
{
    FF_REQUIRE(unsteady, true);
    return set_fraction(unsteady, "the tolerance of a step", tolerance, 1e-10,
                        &unsteady->settings.tolerance);
}

feflow_status feflow_unsteady_set_max_step(feflow_unsteady *unsteady, double step)
{
    FF_REQUIRE(unsteady, true);
    return set_positive(unsteady, "the longest step", step, &unsteady->settings.max_step);
}

feflow_status feflow_unsteady_set_fixed_step(feflow_unsteady *unsteady, double step)
{
    FF_REQUIRE(unsteady, true);
    if (step != 0)
        FF_TRY(ff_check_positive(unsteady, "the step", step));
    unsteady->settings.fixed_step = step;
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_set_target(feflow_unsteady *unsteady, double eta)
{
    FF_REQUIRE(unsteady, true);
    return set_fraction(unsteady, "the target eta", eta, 0, &unsteady->settings.eta);
}

feflow_status feflow_unsteady_set_max_triangles(feflow_unsteady *unsteady, int64_t triangles)
{
    FF_REQUIRE(unsteady, true);
    if (triangles < 1 || triangles > FF_MAX_TRIANGLES)
        return FF_FAIL(unsteady, FEFLOW_ERR_ARGUMENT,
                       "the budget must be from 1 to %d triangles, not %lld", FF_MAX_TRIANGLES,
                       (long long)triangles);
    unsteady->settings.max_triangles = triangles;
    return FEFLOW_OK;
}
