#include "support/runs.h"

static int rotor_in_tube(const feflow_case *flow_case, feflow_geometry *geometry, void *user)
{
    (void)flow_case, (void)user;
    return feflow_geometry_add_circle(geometry, "inner", (vec2){0, 0}, 1) ||
           feflow_geometry_add_circle(geometry, "outer", (vec2){0, 0}, 2);
}

static int turning(const feflow_case *flow_case, feflow_problem *problem, void *user)
{
    (void)user;
    return feflow_problem_set_fluid(problem, 1, 10) ||
           feflow_problem_set_body(problem, "inner,outer") ||
           feflow_problem_set_rotation(problem, "inner", 1, (vec2){0, 0}) ||
           feflow_problem_set_rotation(problem, "outer", parameter_of(flow_case, "rate"),
                                       (vec2){0, 0});
}

static int pulse(double time, double *factor, void *user)
{
    (void)user;
    *factor = 1 + sin(time);
    return 0;
}

static int prepare(const feflow_case *flow_case, feflow_unsteady *run, void *user)
{
    (void)flow_case;
    return *(const bool *)user || feflow_unsteady_set_target(run, 0) ||
           feflow_unsteady_set_max_step(run, 0.2) || feflow_unsteady_set_max_triangles(run, 400) ||
           feflow_unsteady_set_modulation(run, "inner", pulse, NULL, 2 * M_PI);
}

/* The flow is so viscous that it is Couette's at each moment. The mean power is then that of the
 * mean difference of the rates, plus half that of the pulse's amplitude. */
TEST(the_optimizer_finds_the_least_mean_power)
{
    FF_SCOPED feflow_case *tube = case_with("custom", "");
    FF_SCOPED feflow_average *average = NULL;
    FF_SCOPED feflow_optimizer *optimizer = NULL;
    FF_SCOPED feflow_table *history = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    bool refuse = false;
    double rate = 0;
    double power = 0;
    OK(feflow_case_add_parameter(tube, "rate", FEFLOW_FLOW_PARAMETER, 0, 1));
    OK(feflow_case_set_functions(tube, rotor_in_tube, turning, NULL));
    OK(feflow_average_create(tube, FEFLOW_POWER, prepare, &refuse, &average));
    OK(feflow_average_vary(average, "rate"));
    REFUSED(feflow_average_vary(average, "rate"), FEFLOW_ERR_ARGUMENT, "already");
    OK(feflow_optimizer_create(context, 1, &optimizer));
    OK(feflow_optimizer_set_objective(optimizer, FEFLOW_MINIMISE, FEFLOW_VALUE_ONLY,
                                      feflow_average_evaluate, average));
    OK(feflow_optimizer_set_bounds(optimizer, 0, 0, 3));
    OK(feflow_optimizer_set_tolerance(optimizer, 0.01));
    OK(feflow_optimizer_run(optimizer, &reason));
    OK(feflow_optimizer_get_best(optimizer, &rate, &power));
    assert_int_equal(reason, FEFLOW_CONVERGED);
    NEAR(rate, 1, 0.03);
    CLOSE(power, -10 * couette_torque(2) / 2, 5e-3);
    OK(feflow_average_get_history(average, &history));
    assert_string_equal(feflow_table_text(history, 0, "regime"), "periodic");

    assert_non_null(feflow_average_run(average));
    refuse = true;
    assert_int_equal(feflow_average_evaluate(&rate, &power, NULL, average), FEFLOW_ERR_CALLBACK);
    assert_null(feflow_average_run(average));
    feflow_average_destroy(average);
    average = NULL;
}

RUN_TESTS(CASE(the_optimizer_finds_the_least_mean_power))
