#include "support/channel.h"
#include "support/process.h"

#include <petscsys.h>

/* Two speeds and the optimum. */
enum {
    POINTS = 3
};

static int resumed;

static int count_resumed(const char *activity, double fraction, void *user)
{
    (void)fraction, (void)user;
    resumed += strstr(activity, "from an earlier run") != NULL;
    return 0;
}

static feflow_study *small_study(double reynolds, double tolerance)
{
    FF_SCOPED feflow_case *flow_case = NULL;
    FF_SCOPED feflow_adapt *adapt = NULL;
    feflow_study *study = NULL;
    OK(feflow_case_create(context, "cylinder", &flow_case));
    OK(feflow_case_set(flow_case, "re", reynolds));
    OK(feflow_case_set(flow_case, "far_field", 3));
    OK(feflow_case_make_adapt(flow_case, &adapt));
    OK(feflow_adapt_set_tolerance(adapt, tolerance, tolerance));
    OK(feflow_study_create(flow_case, adapt, &study));
    OK(feflow_study_set_speeds(study, 2, (const double[]){0, 1}));
    OK(feflow_study_set_speed_range(study, 0, 1));
    OK(feflow_study_set_stability(study, 0));
    OK(feflow_study_set_folder(study, scratch("")));
    return study;
}

/* Returns how many points came from the folder. */
static int run(feflow_study *study, const char *sweep_file)
{
    FF_SCOPED feflow_table *sweep = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    resumed = 0;
    OK(feflow_context_set_progress(context, count_resumed, NULL));
    OK(feflow_study_run(study, &reason));
    assert_int_equal(reason, FEFLOW_CONVERGED);
    OK(feflow_study_get_sweep(study, &sweep));
    OK(feflow_output_write_csv(sweep, scratch(sweep_file)));
    return resumed;
}

TEST(stored_points_give_the_same_table_and_damaged_ones_are_computed_again)
{
    FF_SCOPED feflow_study *study = small_study(10, 0.1);
    assert_int_equal(run(study, "first.csv"), 0);
    assert_int_equal(run(study, "second.csv"), POINTS);
    EXITS(0, "cmp first.csv second.csv && truncate -s -1 *.restart");
    assert_int_equal(run(study, "third.csv"), 1); /* The one that keeps no flow. */
    CONTAINS(warnings, "computed again");
    EXITS(0, "truncate -s -1 *.point");
    assert_int_equal(run(study, "fourth.csv"), 0);
}

TEST(a_point_is_found_only_under_all_that_determines_it)
{
    FF_SCOPED feflow_study *study = small_study(10, 0.1);
    FF_SCOPED feflow_study *other_flow = small_study(10.000001, 0.1);
    FF_SCOPED feflow_study *other_accuracy = small_study(10, 0.11);
    assert_int_equal(run(study, "a.csv"), 0);
    assert_int_equal(run(other_flow, "a.csv"), 0);
    assert_int_equal(run(other_accuracy, "a.csv"), 0);
    OK(feflow_study_set_speed_range(study, 0, 0.5));
    assert_int_equal(run(study, "a.csv"), POINTS - 1);
    assert_int_equal(PetscOptionsSetValue(NULL, "-snes_stol", "1e-3"), 0);
    assert_int_equal(run(study, "a.csv"), POINTS);
    assert_int_equal(PetscOptionsSetValue(NULL, "-feflow_snes_stol", "1e-3"), 0);
    assert_int_equal(run(study, "a.csv"), 0);
}

TEST(what_would_fail_late_is_refused_before_the_run)
{
    FF_SCOPED feflow_study *study = small_study(10, 0.1);
    feflow_table *table = NULL;
    REFUSED(feflow_study_set_folder(study, scratch("none")), FEFLOW_ERR_IO, "none");
    REFUSED(feflow_study_set_folder(study, write_text("file", "")), FEFLOW_ERR_IO, "file");
    REFUSED(feflow_study_set_speeds(study, 2, (const double[]){1, 1}), FEFLOW_ERR_ARGUMENT,
            "twice");
    REFUSED(feflow_study_set_speed_range(study, 1, 1), FEFLOW_ERR_ARGUMENT, "must rise");
    REFUSED(feflow_study_get_sweep(study, &table), FEFLOW_ERR_STATE, "not run");
}

RUN_TESTS(CASE(stored_points_give_the_same_table_and_damaged_ones_are_computed_again),
          CASE(a_point_is_found_only_under_all_that_determines_it),
          CASE(what_would_fail_late_is_refused_before_the_run))
