/* A feedback controller. A cylinder at Re 40 is turned faster or slower, ten times in each unit of
 * time, until it gives the lift that is wanted. */
#include <feflow/feflow.h>

#include <stdio.h>

static const double wanted_lift = 1;
static const double sampling_time = 0.1;
static const double gain =
    0.15; /* The change of the rate per unit time, per unit of missing lift. */

int main(void)
{
    const feflow_vec2 axis = {0, 0};
    feflow_context *context = NULL;
    feflow_case *cylinder = NULL;
    feflow_problem *problem = NULL;
    feflow_unsteady *run = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    double rate = 0;
    double lift = 0;

    int failed =
        feflow_context_create(&context) || feflow_case_create(context, "cylinder", &cylinder) ||
        feflow_case_make_problem(cylinder, &problem) || feflow_case_make_unsteady(cylinder, &run) ||
        feflow_unsteady_set_end(run, 50) || feflow_unsteady_set_fixed_step(run, sampling_time);
    while (!failed && reason == FEFLOW_UNFINISHED) {
        rate -= gain * sampling_time * (wanted_lift - lift); /* Clockwise gives lift. */
        failed = feflow_problem_set_rotation(problem, "cylinder", rate, axis) ||
                 feflow_unsteady_set_problem(run, problem) || feflow_unsteady_step(run, &reason) ||
                 feflow_unsteady_get_force(run, NULL, FEFLOW_CL, &lift);
    }
    failed = failed || reason != FEFLOW_CONVERGED;
    if (failed)
        fprintf(stderr, "%s\n", feflow_context_message(context));
    else
        printf("lift %.3f at the rate %.3f\n", lift, rate);

    feflow_unsteady_destroy(run);
    feflow_problem_destroy(problem);
    feflow_case_destroy(cylinder);
    feflow_context_destroy(context);
    return failed;
}
