#include "support/flows.h"

static void expect_inside_bar(const feflow_adapt *adapt, feflow_quantity quantity, double truth)
{
    NEAR(estimate_of(adapt, quantity).value, truth, estimate_of(adapt, quantity).error);
}

static feflow_table *history_of(const feflow_adapt *adapt)
{
    feflow_table *history = NULL;
    OK(feflow_adapt_get_history(adapt, &history));
    return history;
}

/* Schaefer and Turek (1996); the digits are from Nabh (1998). */
TEST(the_defaults_give_the_dfg_benchmark)
{
    FF_SCOPED feflow_case *dfg = case_with("dfg-2d1", "");
    FF_SCOPED feflow_adapt *adapt = NULL;
    FF_SCOPED feflow_field *field = NULL;
    OK(feflow_case_make_adapt(dfg, &adapt));
    run_to_convergence(adapt);
    CLOSE(estimate_of(adapt, FEFLOW_CD).value, 5.57953523384, 1e-4);
    CLOSE(estimate_of(adapt, FEFLOW_CL).value, 0.010618948, 1e-2);
    expect_inside_bar(adapt, FEFLOW_CD, 5.57953523384);
    expect_inside_bar(adapt, FEFLOW_CL, 0.010618948);
    assert_true(estimate_of(adapt, FEFLOW_CL).error <= 1e-3 * 0.01063);
    OK(feflow_adapt_get_field(adapt, &field));
    CLOSE(pressure_at(field, (vec2){0.15, 0.2}) - pressure_at(field, (vec2){0.25, 0.2}),
          0.11752016697, 5e-3);
}

TEST(the_defaults_give_the_plate_within_two_per_mille)
{
    FF_SCOPED feflow_case *plate = case_with("plate", "alpha 10 speed 1");
    FF_SCOPED feflow_adapt *adapt = NULL;
    FF_SCOPED feflow_table *parts = NULL;
    OK(feflow_case_make_adapt(plate, &adapt));
    run_to_convergence(adapt);
    CLOSE(estimate_of(adapt, FEFLOW_CL).value, 0.46980, 2e-3);
    CLOSE(estimate_of(adapt, FEFLOW_CD).value, 0.13983, 2e-3);
    CLOSE(estimate_of(adapt, FEFLOW_CPOWER).value, 0.050866, 2e-3);
    CLOSE(estimate_of(adapt, FEFLOW_OBJECTIVE).value, 2.4636, 2e-3);
    OK(feflow_adapt_get_forces(adapt, &parts));
    CLOSE(feflow_table_number(parts, 0, "cl") + feflow_table_number(parts, 1, "cl"),
          estimate_of(adapt, FEFLOW_CL).value, 1e-12);
    BETWEEN(feflow_table_number(parts, 0, "cl_error"), 1e-7, 1e-3);
}

static feflow_adapt *kovasznay_loop(const posed_flow *flow, double eta)
{
    feflow_adapt *adapt = NULL;
    OK(feflow_adapt_create(flow->geometry, flow->problem, &adapt));
    OK(feflow_adapt_set_target(adapt, eta));
    return adapt;
}

TEST(the_fixed_target_operator_meets_its_target_without_much_to_spare)
{
    POSED flow = kovasznay_flow();
    FF_SCOPED feflow_adapt *adapt = kovasznay_loop(&flow, 1e-3);
    FF_SCOPED feflow_field *field = NULL;
    double error = 0;
    double norm = 0;
    run_to_convergence(adapt);
    OK(feflow_adapt_get_field(adapt, &field));
    OK(feflow_estimator_project(field, &error, &norm, NULL));
    BETWEEN(kovasznay_errors(field).stokes / norm, 3e-4, 1.4e-3);
}

TEST(the_reduction_operator_takes_about_its_factor_each_cycle)
{
    POSED flow = kovasznay_flow();
    FF_SCOPED feflow_adapt *adapt = kovasznay_loop(&flow, 1e-3);
    OK(feflow_adapt_set_reduction(adapt, 0.5));
    run_to_convergence(adapt);
    FF_SCOPED feflow_table *history = history_of(adapt);
    assert_true(feflow_table_row_count(history) >= 4);
    for (int64_t row = 1; row < feflow_table_row_count(history); row++)
        BETWEEN(feflow_table_number(history, row, "eta") /
                    feflow_table_number(history, row - 1, "eta"),
                0.35, 0.7);
}

TEST(a_spent_budget_leaves_the_best_result_with_an_honest_bar)
{
    FF_SCOPED feflow_case *dfg = case_with("dfg-2d1", "");
    FF_SCOPED feflow_adapt *adapt = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_case_make_adapt(dfg, &adapt));
    OK(feflow_adapt_set_tolerance(adapt, 1e-9, 0));
    OK(feflow_adapt_set_max_triangles(adapt, 2000));
    OK(feflow_adapt_run(adapt, &reason));
    assert_int_equal(reason, FEFLOW_BUDGET_SPENT);
    CONTAINS(feflow_context_message(context), "raise the budget of triangles");
    BETWEEN(triangles_of(adapt), 1400, 2000);
    expect_inside_bar(adapt, FEFLOW_CD, 5.57953523384);
    expect_inside_bar(adapt, FEFLOW_CL, 0.010618948);

    OK(feflow_adapt_set_max_triangles(adapt, 20000));
    OK(feflow_adapt_set_tolerance(adapt, 1e-2, 0));
    run_to_convergence(adapt);
}

TEST(a_new_problem_forgets_the_old_result_and_matches_a_fresh_loop)
{
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", "speed 0.5");
    FF_SCOPED feflow_adapt *adapt = adapt_case(cylinder, 1e-3, 0);
    FF_SCOPED feflow_problem *problem = NULL;
    feflow_estimate stale;
    set_parameters(cylinder, "speed 2 re 20");
    OK(feflow_case_make_problem(cylinder, &problem));
    OK(feflow_adapt_set_problem(adapt, problem));
    REFUSED(feflow_adapt_get_estimate(adapt, FEFLOW_CL, &stale), FEFLOW_ERR_STATE,
            "not been solved");
    run_to_convergence(adapt);
    FF_SCOPED feflow_adapt *fresh = adapt_case(cylinder, 1e-4, 0);
    expect_inside_bar(adapt, FEFLOW_CL, estimate_of(fresh, FEFLOW_CL).value);
}

/* Botella and Peyret (1998). */
TEST(the_cavity_adapts_by_its_norm_and_has_the_published_extrema)
{
    FF_SCOPED feflow_case *cavity = case_with("cavity", "");
    FF_SCOPED feflow_adapt *adapt = NULL;
    FF_SCOPED feflow_field *field = NULL;
    OK(feflow_case_make_adapt(cavity, &adapt));
    run_to_convergence(adapt);
    CONTAINS(warnings, "velocity jumps");
    assert_true(isinf(estimate_of(adapt, FEFLOW_POWER).error));
    OK(feflow_adapt_get_field(adapt, &field));
    double extrema[3] = {0, 0, 0};
    for (int i = 0; i <= 2000; i++) {
        extrema[0] = ff_min(extrema[0], velocity_at(field, (vec2){0.5, i / 2000.0}).x);
        extrema[1] = ff_max(extrema[1], velocity_at(field, (vec2){i / 2000.0, 0.5}).y);
        extrema[2] = ff_min(extrema[2], velocity_at(field, (vec2){i / 2000.0, 0.5}).y);
    }
    print_message("%d triangles, extrema %.6f, %.6f and %.6f\n", triangles_of(adapt), extrema[0],
                  extrema[1], extrema[2]);
    CLOSE(extrema[0], -0.3885698, 1e-3);
    CLOSE(extrema[1], 0.3769447, 1e-3);
    CLOSE(extrema[2], -0.5270771, 1e-3);
}

TEST(settings_out_of_range_are_refused)
{
    POSED flow = couette_flow(2);
    FF_SCOPED feflow_adapt *adapt = kovasznay_loop(&flow, 0.1);
    REFUSED(feflow_adapt_set_tolerance(adapt, 0, 0), FEFLOW_ERR_ARGUMENT, "above 0");
    REFUSED(feflow_adapt_set_tolerance(adapt, NAN, 1), FEFLOW_ERR_ARGUMENT, "nan");
    REFUSED(feflow_adapt_set_target(adapt, -1), FEFLOW_ERR_ARGUMENT, "eta");
    REFUSED(feflow_adapt_set_reduction(adapt, 1), FEFLOW_ERR_ARGUMENT, "reduction");
    REFUSED(feflow_adapt_set_goals(adapt, "cl,thrust"), FEFLOW_ERR_NOT_FOUND, "'thrust'");
    REFUSED(feflow_adapt_set_max_triangles(adapt, 0), FEFLOW_ERR_ARGUMENT, "budget");
}

RUN_TESTS(CASE(the_defaults_give_the_dfg_benchmark),
          CASE(the_defaults_give_the_plate_within_two_per_mille),
          CASE(the_fixed_target_operator_meets_its_target_without_much_to_spare),
          CASE(the_reduction_operator_takes_about_its_factor_each_cycle),
          CASE(a_spent_budget_leaves_the_best_result_with_an_honest_bar),
          CASE(a_new_problem_forgets_the_old_result_and_matches_a_fresh_loop),
          CASE(the_cavity_adapts_by_its_norm_and_has_the_published_extrema),
          CASE(settings_out_of_range_are_refused))
