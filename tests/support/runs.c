#include "support/runs.h"
#include "field/field.h"

feflow_unsteady *run_with_size(const posed_flow *flow, double size)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    feflow_unsteady *run = NULL;
    OK(feflow_mesh_generate(flow->geometry, size, &mesh));
    OK(feflow_unsteady_create_from_mesh(mesh, flow->problem, &run));
    OK(feflow_unsteady_set_target(run, 0));
    return run;
}

feflow_unsteady *run_of_case(const char *name, const char *settings, double eta)
{
    FF_SCOPED feflow_case *flow_case = case_with(name, settings);
    feflow_unsteady *run = NULL;
    OK(feflow_case_make_unsteady(flow_case, &run));
    OK(feflow_unsteady_set_target(run, eta));
    return run;
}

void oscillate(feflow_unsteady *run, const char *boundaries, feflow_coordinate coordinate,
               double amplitude, double frequency, double phase)
{
    FF_SCOPED feflow_motion *motion = NULL;
    OK(feflow_motion_create(context, &motion));
    OK(feflow_motion_set_harmonic(motion, coordinate, amplitude, frequency, phase));
    OK(feflow_unsteady_set_motion(run, boundaries, motion));
}

void advance_to(feflow_unsteady *run, double time)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_unsteady_advance(run, time, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
}

void run_to_end(feflow_unsteady *run)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_unsteady_run(run, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
}

double present_force(const feflow_unsteady *run, const char *boundaries, feflow_quantity quantity)
{
    double value = NAN;
    OK(feflow_unsteady_get_force(run, boundaries, quantity, &value));
    return value;
}

double statistic_of(const feflow_unsteady *run, const char *column, feflow_statistic statistic)
{
    FF_SCOPED feflow_statistics *statistics = NULL;
    feflow_estimate estimate;
    OK(feflow_unsteady_get_statistics(run, &statistics));
    OK(feflow_statistics_get(statistics, column, statistic, &estimate));
    return estimate.value;
}

double velocity_error(const feflow_unsteady *run, feflow_vector_fn exact, void *user)
{
    FF_SCOPED feflow_field *field = NULL;
    double worst = 0;
    OK(feflow_unsteady_get_field(run, &field));
    for (int n = 0; n < field->mesh->node_count; n++) {
        vec2 velocity;
        exact(field->mesh->nodes[n], feflow_unsteady_time(run), &velocity, user);
        worst = ff_max(worst, vec2_distance(velocity, field->velocity[n]));
    }
    return worst;
}
