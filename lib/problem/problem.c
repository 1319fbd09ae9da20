#include "problem/problem.h"

#include <string.h>

static void clear_problem(void *self)
{
    feflow_problem *problem = self;
    for (int i = 0; i < problem->conditions.count; i++)
        free(problem->conditions.items[i].boundaries);
    free(problem->conditions.items);
    free(problem->body);
}

feflow_status feflow_problem_create(feflow_context *context, feflow_problem **problem)
{
    FF_REQUIRE(context, problem);
    FF_NEW(context, *problem, clear_problem);
    (*problem)->density = (*problem)->viscosity = 1;
    (*problem)->reference_length = (*problem)->reference_speed = 1;
    return FEFLOW_OK;
}

void feflow_problem_destroy(feflow_problem *problem)
{
    ff_release(problem);
}

feflow_status feflow_problem_copy(const feflow_problem *problem, feflow_problem **copy)
{
    FF_REQUIRE(problem, copy);
    FF_SCOPED feflow_problem *self = NULL;
    FF_NEW(problem, self, clear_problem);
    const feflow_problem empty = *self;
    *self = *problem;
    self->object = empty.object;
    self->conditions = empty.conditions;
    self->body = NULL;
    for (int i = 0; i < problem->conditions.count; i++) {
        const ff_condition condition = problem->conditions.items[i];
        FF_TRY(ff_problem_add(self, condition.boundaries, condition));
    }
    if (problem->body)
        FF_TRY(feflow_problem_set_body(self, problem->body));
    *copy = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_problem_add(feflow_problem *problem, const char *boundaries,
                             ff_condition condition)
{
    FF_REQUIRE(problem, boundaries && boundaries[0]);
    if (!vec2_is_finite(condition.vector.constant) || !vec2_is_finite(condition.centre) ||
        !isfinite(condition.amount))
        return FF_FAIL(problem, FEFLOW_ERR_ARGUMENT, "the condition on '%s' is not finite",
                       boundaries);
    FF_SCRATCH char *list = NULL;
    FF_DUPLICATE(problem, list, boundaries, strlen(boundaries) + 1);
    condition.boundaries = list;
    FF_APPEND(problem, problem->conditions, condition);
    list = NULL;

    /* Drop the condition that this one replaces, so that a sweep does not pile them up. */
    ff_condition *all = problem->conditions.items;
    for (int i = 0; i + 1 < problem->conditions.count; i++)
        if (strcmp(all[i].boundaries, condition.boundaries) == 0) {
            free(all[i].boundaries);
            problem->conditions.count--;
            memmove(all + i, all + i + 1, (size_t)(problem->conditions.count - i) * sizeof *all);
            break;
        }
    return FEFLOW_OK;
}

feflow_status feflow_problem_set_fluid(feflow_problem *problem, double density, double viscosity)
{
    FF_REQUIRE(problem, true);
    FF_TRY(ff_check_positive(problem, "the density", density));
    FF_TRY(ff_check_positive(problem, "the viscosity", viscosity));
    problem->density = density;
    problem->viscosity = viscosity;
    return FEFLOW_OK;
}

feflow_status feflow_problem_set_body_force(feflow_problem *problem, feflow_vec2 force)
{
    FF_REQUIRE(problem, vec2_is_finite(force));
    problem->body_force = (ff_vector_source){.constant = force};
    return FEFLOW_OK;
}

feflow_status feflow_problem_set_body_force_function(feflow_problem *problem,
                                                     feflow_vector_fn force, void *user)
{
    FF_REQUIRE(problem, force);
    problem->body_force = (ff_vector_source){.function = force, .user = user};
    return FEFLOW_OK;
}

feflow_status feflow_problem_set_wall(feflow_problem *problem, const char *boundaries)
{
    return ff_problem_add(problem, boundaries, (ff_condition){.kind = FF_WALL});
}

feflow_status feflow_problem_set_rotation(feflow_problem *problem, const char *boundaries,
                                          double rate, feflow_vec2 centre)
{
    return ff_problem_add(problem, boundaries,
                          (ff_condition){.kind = FF_ROTATION, .amount = rate, .centre = centre});
}

feflow_status feflow_problem_set_velocity(feflow_problem *problem, const char *boundaries,
                                          feflow_vec2 velocity)
{
    return ff_problem_add(problem, boundaries,
                          (ff_condition){.kind = FF_VELOCITY, .vector = {.constant = velocity}});
}

feflow_status feflow_problem_set_velocity_function(feflow_problem *problem, const char *boundaries,
                                                   feflow_vector_fn velocity, void *user)
{
    FF_REQUIRE(problem, velocity);
    const ff_vector_source source = {.function = velocity, .user = user};
    return ff_problem_add(problem, boundaries,
                          (ff_condition){.kind = FF_VELOCITY, .vector = source});
}

feflow_status feflow_problem_set_parabolic(feflow_problem *problem, const char *boundaries,
                                           double peak)
{
    return ff_problem_add(problem, boundaries,
                          (ff_condition){.kind = FF_PARABOLIC, .amount = peak});
}

feflow_status feflow_problem_set_slip(feflow_problem *problem, const char *boundaries)
{
    return ff_problem_add(problem, boundaries, (ff_condition){.kind = FF_SLIP});
}

feflow_status feflow_problem_set_traction(feflow_problem *problem, const char *boundaries,
                                          feflow_vec2 traction)
{
    return ff_problem_add(problem, boundaries,
                          (ff_condition){.kind = FF_TRACTION, .vector = {.constant = traction}});
}

feflow_status feflow_problem_set_traction_function(feflow_problem *problem, const char *boundaries,
                                                   feflow_vector_fn traction, void *user)
{
    FF_REQUIRE(problem, traction);
    const ff_vector_source source = {.function = traction, .user = user};
    return ff_problem_add(problem, boundaries,
                          (ff_condition){.kind = FF_TRACTION, .vector = source});
}

feflow_status feflow_problem_set_outflow(feflow_problem *problem, const char *boundaries)
{
    return ff_problem_add(problem, boundaries, (ff_condition){.kind = FF_OUTFLOW});
}

feflow_status feflow_problem_set_body(feflow_problem *problem, const char *boundaries)
{
    FF_REQUIRE(problem, boundaries && boundaries[0]);
    char *copy = NULL;
    FF_DUPLICATE(problem, copy, boundaries, strlen(boundaries) + 1);
    free(problem->body);
    problem->body = copy;
    return FEFLOW_OK;
}

feflow_status feflow_problem_set_reference(feflow_problem *problem, double length, double speed)
{
    FF_REQUIRE(problem, true);
    FF_TRY(ff_check_positive(problem, "the reference length", length));
    FF_TRY(ff_check_positive(problem, "the reference speed", speed));
    problem->reference_length = length;
    problem->reference_speed = speed;
    return FEFLOW_OK;
}

feflow_status feflow_problem_set_stream_angle(feflow_problem *problem, double degrees)
{
    FF_REQUIRE(problem, isfinite(degrees));
    problem->stream_degrees = degrees;
    return FEFLOW_OK;
}

feflow_status feflow_problem_set_moment_centre(feflow_problem *problem, feflow_vec2 centre)
{
    FF_REQUIRE(problem, vec2_is_finite(centre));
    problem->moment_centre = centre;
    return FEFLOW_OK;
}

feflow_vec2 feflow_problem_moment_centre(const feflow_problem *problem)
{
    return problem ? problem->moment_centre : (vec2){NAN, NAN};
}

double feflow_problem_reference_length(const feflow_problem *problem)
{
    return problem ? problem->reference_length : NAN;
}

double feflow_problem_reference_speed(const feflow_problem *problem)
{
    return problem ? problem->reference_speed : NAN;
}
