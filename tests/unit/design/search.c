#include "support/flows.h"

typedef struct project {
    feflow_case *flow_case;
    feflow_adapt *adapt;
    feflow_design *design;
} project;

static void release_project(const project *work)
{
    ff_release(work->flow_case);
    ff_release(work->adapt);
    ff_release(work->design);
}

#define PROJECT __attribute__((cleanup(release_project))) project

static project project_for(feflow_case *flow_case, double tolerance)
{
    project work = {flow_case, NULL, NULL};
    OK(feflow_case_make_adapt(flow_case, &work.adapt));
    OK(feflow_adapt_set_tolerance(work.adapt, tolerance, tolerance / 10));
    OK(feflow_design_create(flow_case, work.adapt, &work.design));
    return work;
}

static void optimize(const project *work)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_design_optimize(work->design, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
}

static feflow_bound bound_of(const project *work, const char *parameter)
{
    feflow_bound bound = FEFLOW_INTERIOR;
    OK(feflow_design_get_bound(work->design, parameter, &bound));
    return bound;
}

TEST(the_plates_best_speed_at_ten_degrees_is_found)
{
    PROJECT work = project_for(case_with("plate", "alpha 10 speed 2"), 1e-3);
    OK(feflow_design_vary(work.design, "speed", 0, 4));
    optimize(&work);
    NEAR(parameter_of(work.flow_case, "speed"), 0.929, 0.01);
    CLOSE(estimate_of(work.adapt, FEFLOW_OBJECTIVE).value, 2.4698, 2e-3);
    assert_int_equal(bound_of(&work, "speed"), FEFLOW_INTERIOR);
}

TEST(at_zero_angle_the_best_speed_is_reported_on_its_bound)
{
    PROJECT work = project_for(case_with("plate", "speed 1"), 1e-2);
    OK(feflow_design_vary(work.design, "speed", 0, 4));
    optimize(&work);
    assert_true(parameter_of(work.flow_case, "speed") == 0);
    assert_int_equal(bound_of(&work, "speed"), FEFLOW_LOWER_BOUND);
}

TEST(a_power_budget_is_spent_to_the_last_and_no_further)
{
    PROJECT work = project_for(case_with("cylinder", "speed 2"), 1e-3);
    OK(feflow_design_vary(work.design, "speed", 0, 3));
    OK(feflow_design_set_objective(work.design, FEFLOW_MAXIMISE, FEFLOW_CL));
    OK(feflow_design_constrain(work.design, FEFLOW_CPOWER, -INFINITY, 0.5));
    optimize(&work);
    BETWEEN(estimate_of(work.adapt, FEFLOW_CPOWER).value, 0.499, 0.5);
}

TEST(a_lift_that_is_out_of_reach_is_reported)
{
    PROJECT work = project_for(case_with("cylinder", "speed 0.5"), 1e-2);
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_design_vary(work.design, "speed", 0, 1));
    OK(feflow_design_constrain(work.design, FEFLOW_CL, 10, INFINITY));
    OK(feflow_design_optimize(work.design, &reason));
    assert_int_equal(reason, FEFLOW_DIVERGED);
    CONTAINS(feflow_context_message(context), "meets the constraints");
}

/* A symmetric section has the least drag at zero angle, far beyond what one mesh can turn to. */
TEST(a_shape_is_followed_across_fresh_meshes)
{
    PROJECT work = project_for(naca_case("0012", "re 50 alpha 40"), 3e-3);
    OK(feflow_design_vary(work.design, "alpha", -10, 45));
    OK(feflow_design_set_objective(work.design, FEFLOW_MINIMISE, FEFLOW_CD));
    optimize(&work);
    NEAR(parameter_of(work.flow_case, "alpha"), 0, 0.3);
}

/* It has a low peak near a lift of 1 and a high one near 4. */
static int two_peaks(const feflow_field *flow, const feflow_case *flow_case, double *value,
                     void *user)
{
    (void)flow_case, (void)user;
    const double lift = force(flow, NULL, FEFLOW_CL);
    *value = exp(-2 * ff_square(lift - 1)) + 2 * exp(-2 * ff_square(lift - 4)) +
             3 * force(flow, NULL, FEFLOW_CD) / 1000;
    return 0;
}

TEST(a_scan_finds_the_higher_peak_of_a_drivers_objective)
{
    PROJECT work = project_for(case_with("cylinder", "speed 0.3"), 1e-2);
    OK(feflow_design_vary(work.design, "speed", 0, 2));
    OK(feflow_design_set_objective_function(work.design, FEFLOW_MAXIMISE, two_peaks, NULL));
    optimize(&work);
    NEAR(estimate_of(work.adapt, FEFLOW_CL).value, 1, 0.01);
    OK(feflow_design_set_scan(work.design, 6, 2));
    optimize(&work);
    NEAR(estimate_of(work.adapt, FEFLOW_CL).value, 4, 0.01);
}

static int twice_the_drag(const feflow_field *flow, const feflow_case *flow_case, double *value,
                          void *user)
{
    (void)flow_case, (void)user;
    *value = 2 * force(flow, "cylinder", FEFLOW_CD);
    return 0;
}

TEST(a_drivers_objective_gets_the_bar_of_its_forces)
{
    PROJECT work = project_for(case_with("cylinder", ""), 1e-2);
    feflow_estimate objective;
    run_to_convergence(work.adapt);
    OK(feflow_design_set_objective_function(work.design, FEFLOW_MINIMISE, twice_the_drag, NULL));
    OK(feflow_design_get_objective(work.design, &objective));
    CLOSE(objective.error, 2 * estimate_of(work.adapt, FEFLOW_CD).error, 1e-4);
}

/* Near five times the speed of the stream, the steady flow folds back and then forward again. */
TEST(the_branch_of_a_fast_cylinder_is_followed_round_both_folds)
{
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", "re 100 speed 4.8 far_field 30");
    FF_SCOPED feflow_adapt *adapt = adapt_case(cylinder, 0.005, 0.05);
    FF_SCOPED feflow_branch *branch = NULL;
    FF_SCOPED feflow_table *points = NULL;
    OK(feflow_branch_create(cylinder, adapt, "speed", 0.2, &branch));
    for (int i = 0; i < 150 && parameter_of(cylinder, "speed") < 5.6; i++) {
        feflow_reason reason = FEFLOW_UNFINISHED;
        OK(feflow_branch_step(branch, &reason));
        EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
    }
    OK(feflow_branch_get_points(branch, &points));
    double folds[2] = {NAN, NAN};
    int count = 0;
    for (int64_t row = 0; row < feflow_table_row_count(points); row++) {
        if (!isnan(feflow_table_number(points, row, "fold")))
            folds[count++ % 2] = feflow_table_number(points, row, "fold");
    }
    print_message("%d triangles, %d points, folds at %.4f and %.4f\n", triangles_of(adapt),
                  (int)feflow_table_row_count(points), folds[0], folds[1]);
    assert_int_equal(count, 2);
    assert_true(4.8 < folds[1] && folds[1] < folds[0] && folds[0] < 5.6);
    int crossings = 0; /* Between the folds there are three flows at one speed. */
    for (int64_t row = 1; row < feflow_table_row_count(points); row++)
        crossings += (feflow_table_number(points, row, "speed") > (folds[0] + folds[1]) / 2) !=
                     (feflow_table_number(points, row - 1, "speed") > (folds[0] + folds[1]) / 2);
    assert_int_equal(crossings, 3);
}

RUN_TESTS(CASE(the_plates_best_speed_at_ten_degrees_is_found),
          CASE(at_zero_angle_the_best_speed_is_reported_on_its_bound),
          CASE(a_power_budget_is_spent_to_the_last_and_no_further),
          CASE(a_lift_that_is_out_of_reach_is_reported),
          CASE(a_shape_is_followed_across_fresh_meshes),
          CASE(a_scan_finds_the_higher_peak_of_a_drivers_objective),
          CASE(a_drivers_objective_gets_the_bar_of_its_forces),
          CASE(the_branch_of_a_fast_cylinder_is_followed_round_both_folds))
