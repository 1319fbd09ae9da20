/* How runs end, and how they are stored. */
#include "support/runs.h"

TEST(a_stable_flow_settles_at_the_steady_forces)
{
    FF_SCOPED feflow_unsteady *run = run_of_case("dfg-2d1", "", 0.05);
    FF_SCOPED feflow_statistics *statistics = NULL;
    feflow_estimate drag;
    assert_true(feflow_unsteady_settles(run));
    run_to_end(run);
    OK(feflow_unsteady_get_statistics(run, &statistics));
    OK(feflow_unsteady_get_mean(run, FEFLOW_CD, &drag));
    assert_int_equal(feflow_statistics_regime(statistics), FEFLOW_STEADY);
    CLOSE(drag.value, 5.57953523384, 1e-3);
}

TEST(dfg_2d2_sheds_at_its_strouhal_number_with_few_factorisations)
{
    FF_SCOPED feflow_unsteady *run = run_of_case("dfg-2d2", "", 0.08);
    FF_SCOPED feflow_statistics *statistics = NULL;
    OK(feflow_unsteady_set_settling(run, 3e-3, 0));
    run_to_end(run);
    OK(feflow_unsteady_get_statistics(run, &statistics));
    assert_int_equal(feflow_statistics_regime(statistics), FEFLOW_PERIODIC);
    CLOSE(0.1 / feflow_statistics_period(statistics).value, 0.30184, 3e-3);
    CLOSE(statistic_of(run, "cd", FEFLOW_MAXIMUM), 3.2274, 5e-3);
    assert_true(feflow_unsteady_count(run, FEFLOW_FACTORISATIONS) <
                feflow_unsteady_count(run, FEFLOW_TIME_STEPS) / 5);
}

TEST(a_spent_budget_of_time_or_of_triangles_is_reported)
{
    FF_SCOPED feflow_unsteady *brief = run_of_case("dfg-2d2", "", 0);
    FF_SCOPED feflow_unsteady *coarse = run_of_case("dfg-2d2", "", 0.005);
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_unsteady_set_settling(brief, 1e-3, 0.5));
    assert_true(feflow_unsteady_horizon(brief) == 0.5);
    OK(feflow_unsteady_run(brief, &reason));
    assert_int_equal(reason, FEFLOW_BUDGET_SPENT);
    CONTAINS(feflow_context_message(context), "neither steady nor periodic");
    OK(feflow_unsteady_set_end(coarse, 0.3));
    OK(feflow_unsteady_set_max_triangles(coarse, 900));
    OK(feflow_unsteady_run(coarse, &reason));
    assert_int_equal(reason, FEFLOW_BUDGET_SPENT);
    CONTAINS(feflow_context_message(context), "budget of triangles");
}

static int failing(double time, double *factor, void *user)
{
    *factor = 1;
    return time > 0.3 && time < 0.6 && *(const bool *)user;
}

TEST(a_run_goes_on_after_a_failure_or_a_cancellation)
{
    FF_SCOPED feflow_unsteady *run = run_of_case("dfg-2d1", "", 0);
    feflow_reason reason = FEFLOW_UNFINISHED;
    bool broken = false;
    REFUSED(feflow_unsteady_set_modulation(run, "top,bottom", failing, &broken, 0),
            FEFLOW_ERR_PROBLEM, "to modulate");
    OK(feflow_unsteady_set_modulation(run, "left", failing, &broken, 0));
    OK(feflow_unsteady_start(run, &reason));
    broken = true;
    REFUSED(feflow_unsteady_advance(run, 1, &reason), FEFLOW_ERR_CALLBACK, "at t = 0.3");
    broken = false;
    feflow_context_cancel(context);
    OK(feflow_unsteady_advance(run, 1, &reason));
    assert_int_equal(reason, FEFLOW_CANCELLED);
    feflow_context_resume(context);
    advance_to(run, 1);
    CLOSE(present_force(run, NULL, FEFLOW_CD), 5.5795, 1e-2);
}

static int gusty_stream(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)point, (void)user;
    *velocity = (vec2){1 + 0.2 * sin(time), 0};
    return 0;
}

static feflow_unsteady *heaving_cylinder(const char *settings, double amplitude)
{
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", settings);
    FF_SCOPED feflow_problem *problem = NULL;
    feflow_unsteady *run = run_of_case("cylinder", settings, 0.15);
    OK(feflow_case_make_problem(cylinder, &problem));
    OK(feflow_problem_set_velocity_function(problem, "left,top,bottom", gusty_stream, NULL));
    OK(feflow_unsteady_set_problem(run, problem));
    OK(feflow_unsteady_set_end(run, 4));
    oscillate(run, NULL, FEFLOW_HEAVE, amplitude, 0.2, 0);
    return run;
}

static const char small_box[] = "re 50 far_field 3";

TEST(a_run_goes_on_from_any_checkpoint_to_the_same_last_bit)
{
    FF_SCOPED feflow_unsteady *whole = heaving_cylinder(small_box, 1.5);
    feflow_reason reason = FEFLOW_UNFINISHED;
    const char *const names[] = {"0", "1", "2"};
    OK(feflow_unsteady_start(whole, &reason));
    for (int step = 0; reason == FEFLOW_UNFINISHED; step++) {
        if (step % 37 == 0 && step / 37 < FF_COUNT(names))
            OK(feflow_unsteady_write_checkpoint(whole, scratch(names[step / 37])));
        OK(feflow_unsteady_step(whole, &reason));
    }
    assert_true(feflow_unsteady_count(whole, FEFLOW_REMESHINGS) > 3);
    OK(feflow_output_write_csv(feflow_unsteady_history(whole), scratch("whole.csv")));
    FF_SCRATCH char *expected = read_file(scratch("whole.csv"), NULL);
    for (int i = 0; i < FF_COUNT(names); i++) {
        FF_SCOPED feflow_unsteady *resumed = heaving_cylinder(small_box, 1.5);
        OK(feflow_unsteady_read_checkpoint(resumed, scratch(names[i])));
        run_to_end(resumed);
        OK(feflow_output_write_csv(feflow_unsteady_history(resumed), scratch("resumed.csv")));
        FF_SCRATCH char *found = read_file(scratch("resumed.csv"), NULL);
        assert_true(strcmp(found, expected) == 0);
    }
}

TEST(a_checkpoint_of_another_run_or_a_damaged_one_is_refused)
{
    FF_SCOPED feflow_unsteady *run = heaving_cylinder(small_box, 1);
    FF_SCOPED feflow_unsteady *thinner = heaving_cylinder("re 51 far_field 3", 1);
    FF_SCOPED feflow_unsteady *wider = heaving_cylinder("re 50 far_field 4", 1);
    FF_SCOPED feflow_unsteady *wilder = heaving_cylinder(small_box, 1.01);
    const char *path = scratch("checkpoint");
    advance_to(run, 0.1);
    OK(feflow_unsteady_write_checkpoint(run, path));
    REFUSED(feflow_unsteady_read_checkpoint(thinner, path), FEFLOW_ERR_ARGUMENT, "another fluid");
    REFUSED(feflow_unsteady_read_checkpoint(wider, path), FEFLOW_ERR_ARGUMENT, "another shape");
    REFUSED(feflow_unsteady_read_checkpoint(wilder, path), FEFLOW_ERR_ARGUMENT, "another motion");
    size_t size = 0;
    FF_SCRATCH char *bytes = read_file(path, &size);
    REFUSED(feflow_unsteady_read_checkpoint(run, write_bytes("short", bytes, size - 9)),
            FEFLOW_ERR_FORMAT, "cut short");
    advance_to(run, 0.2);
}

/* Set WRITE to store the file for a new version of the format. */
TEST(a_checkpoint_of_version_1_goes_on_to_couettes_torque)
{
    static const char path[] = "tests/unit/unsteady/version1.restart";
    POSED couette = couette_flow(2);
    OK(feflow_problem_set_body(couette.problem, "inner"));
    FF_SCOPED feflow_unsteady *run = run_with_size(&couette, 2);
    OK(feflow_unsteady_start_from(run, FEFLOW_FROM_REST));
    OK(feflow_unsteady_set_fixed_step(run, 0.032));
    if (getenv("WRITE")) {
        advance_to(run, 0.001);
        OK(feflow_unsteady_write_checkpoint(run, path));
    }
    OK(feflow_unsteady_read_checkpoint(run, path));
    NEAR(feflow_unsteady_time(run), 0.001, 1e-15);
    advance_to(run, 2);
    CLOSE(present_force(run, NULL, FEFLOW_TORQUE), couette_torque(2), 0.02);
}

RUN_TESTS(CASE(a_stable_flow_settles_at_the_steady_forces),
          CASE(dfg_2d2_sheds_at_its_strouhal_number_with_few_factorisations),
          CASE(a_spent_budget_of_time_or_of_triangles_is_reported),
          CASE(a_run_goes_on_after_a_failure_or_a_cancellation),
          CASE(a_run_goes_on_from_any_checkpoint_to_the_same_last_bit),
          CASE(a_checkpoint_of_another_run_or_a_damaged_one_is_refused),
          CASE(a_checkpoint_of_version_1_goes_on_to_couettes_torque))
