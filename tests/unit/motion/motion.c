#include "support/support.h"

#include <feflow/motion.h>

typedef struct snapshot {
    feflow_placement at, rate, acceleration;
} snapshot;

static snapshot evaluate(const feflow_motion *motion, double time)
{
    snapshot now;
    OK(feflow_motion_evaluate(motion, time, &now.at, &now.rate, &now.acceleration));
    return now;
}

static feflow_motion *at_rest(void)
{
    feflow_motion *motion = NULL;
    OK(feflow_motion_create(context, &motion));
    return motion;
}

/* Uneven times from 0 to 1. */
static feflow_status tabulate(feflow_motion *motion, const char *column, double (*value)(double),
                              int rows)
{
    FF_SCOPED feflow_table *table = NULL;
    OK(feflow_table_create(context, &table));
    for (int i = 0; i < rows; i++) {
        const double s = (double)i / (rows - 1);
        const double time = s * (2 + s) / 3;
        OK(feflow_table_set_number(table, i, "t", time));
        OK(feflow_table_set_number(table, i, column, value(time)));
    }
    return feflow_motion_set_table(motion, table);
}

static double cube(double t)
{
    return t * t * t;
}

static double wave(double t)
{
    return sin(2 * M_PI * t);
}

static double raised_wave(double t)
{
    return 3 + wave(t);
}

TEST(drift_and_harmonic_add_up)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    OK(feflow_motion_set_drift(motion, FEFLOW_HEAVE, 1, 2));
    OK(feflow_motion_set_harmonic(motion, FEFLOW_HEAVE, 3, 1 / M_PI, 90));
    const snapshot now = evaluate(motion, 0.4);
    NEAR(now.at.y, 1.8 + 3 * cos(0.8), 1e-14);
    NEAR(now.rate.y, 2 - 6 * sin(0.8), 1e-14);
    NEAR(now.acceleration.y, -12 * cos(0.8), 1e-13);
    NEAR(fabs(now.at.x) + fabs(now.at.alpha), 0, 0);
}

TEST(nose_up_lifts_a_point_ahead_of_the_pivot)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    vec2 position;
    vec2 velocity;
    OK(feflow_motion_set_pivot(motion, (vec2){0.25, 0}));
    OK(feflow_motion_set_drift(motion, FEFLOW_PITCH, 0, 90));
    OK(feflow_motion_set_drift(motion, FEFLOW_SURGE, 0, -1));
    OK(feflow_motion_follow(motion, 1, (vec2){0, 0}, &position, &velocity));
    NEAR(vec2_distance(position, (vec2){-0.75, 0.25}), 0, 1e-15);
    NEAR(vec2_distance(velocity, (vec2){M_PI / 8 - 1, 0}), 0, 1e-15);
    NEAR(feflow_motion_pivot(motion).x, 0.25, 0);
}

TEST(splines_reproduce_a_cubic)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    for (int rows = 4; rows < 9; rows++) {
        OK(tabulate(motion, "x", cube, rows));
        for (int i = 0; i <= 10; i++) {
            const double t = i / 10.0;
            const snapshot now = evaluate(motion, t);
            NEAR(now.at.x, cube(t), 1e-14);
            NEAR(now.rate.x, 3 * t * t, 1e-13);
            NEAR(now.acceleration.x, 6 * t, 1e-12);
        }
    }
}

TEST(three_rows_give_a_parabola_and_two_a_line)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    OK(tabulate(motion, "y", ff_square, 3));
    NEAR(evaluate(motion, 0.7).at.y, 0.49, 1e-15);
    OK(tabulate(motion, "y", ff_square, 2));
    NEAR(evaluate(motion, 0.7).at.y, 0.7, 1e-15);
    REFUSED(tabulate(motion, "y", ff_square, 0), FEFLOW_ERR_ARGUMENT, "no column");
}

TEST(a_rate_is_integrated_exactly)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    OK(tabulate(motion, "alpha_rate", cube, 6));
    const snapshot now = evaluate(motion, 0.9);
    NEAR(now.at.alpha, pow(0.9, 4) / 4, 1e-14);
    NEAR(now.rate.alpha, cube(0.9), 1e-14);
    NEAR(now.acceleration.alpha, 3 * 0.81, 1e-13);
    OK(tabulate(motion, "alpha_rate", raised_wave, 81));
    OK(feflow_motion_set_extension(motion, FEFLOW_REPEAT));
    NEAR(evaluate(motion, 2.5).at.alpha, 7.5 + 1 / M_PI, 1e-6);
}

static double wave_error(feflow_motion *motion, int rows)
{
    double error = 0;
    OK(tabulate(motion, "alpha", wave, rows));
    for (int i = -1000; i < 1000; i++)
        error = ff_max(error, fabs(evaluate(motion, i / 501.0).at.alpha - wave(i / 501.0)));
    return error;
}

TEST(a_repeated_table_is_smooth_and_of_fourth_order)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    OK(feflow_motion_set_extension(motion, FEFLOW_REPEAT));
    NEAR(log2(wave_error(motion, 21) / wave_error(motion, 41)), 4, 0.3);
    for (int rows = 2; rows < 7; rows++) {
        OK(tabulate(motion, "alpha", wave, rows));
        const snapshot before = evaluate(motion, 1 - 1e-10);
        const snapshot after = evaluate(motion, 1 + 1e-10);
        NEAR(before.rate.alpha, after.rate.alpha, 1e-7);
        NEAR(before.acceleration.alpha, after.acceleration.alpha, 1e-6);
    }
}

TEST(beyond_its_times_a_table_refuses_or_holds)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    OK(tabulate(motion, "x", cube, 5));
    NEAR(evaluate(motion, 1 + 5e-10).rate.x, 3, 1e-12);
    REFUSED(feflow_motion_evaluate(motion, 1.5, NULL, NULL, NULL), FEFLOW_ERR_LIMIT, "t = 1.5");
    REFUSED(feflow_motion_evaluate(motion, -1e-8, NULL, NULL, NULL), FEFLOW_ERR_LIMIT, "outside");
    OK(feflow_motion_set_extension(motion, FEFLOW_HOLD));
    NEAR(evaluate(motion, 1.5).at.x, 1, 1e-14);
    NEAR(evaluate(motion, 1.5).rate.x, 0, 0);
    NEAR(feflow_motion_end(motion), 1, 0);
}

TEST(an_open_table_cannot_repeat_in_either_order)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    OK(tabulate(motion, "y", cube, 5));
    REFUSED(feflow_motion_set_extension(motion, FEFLOW_REPEAT), FEFLOW_ERR_ARGUMENT,
            "y is 0 at t = 0 and 1 at t = 1");
    NEAR(feflow_motion_end(motion), 1, 0);
    OK(tabulate(motion, "y", wave, 41));
    OK(feflow_motion_set_extension(motion, FEFLOW_REPEAT));
    REFUSED(tabulate(motion, "y", cube, 5), FEFLOW_ERR_ARGUMENT, "must end where it begins");
    NEAR(evaluate(motion, 3.25).at.y, 1, 1e-5);
    assert_true(isinf(feflow_motion_end(motion)));
}

TEST(bad_cells_and_parameters_are_refused_by_name)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    FF_SCOPED feflow_table *table = NULL;
    OK(feflow_table_create(context, &table));
    OK(feflow_table_set_number(table, 0, "t", 0.4));
    OK(feflow_table_set_number(table, 0, "y", 0));
    REFUSED(feflow_motion_set_table(motion, table), FEFLOW_ERR_ARGUMENT, "two rows");
    OK(feflow_table_set_number(table, 1, "t", 0.3));
    REFUSED(feflow_motion_set_table(motion, table), FEFLOW_ERR_ARGUMENT, "y at t = 0.3 is missing");
    OK(feflow_table_set_number(table, 1, "y", 1));
    REFUSED(feflow_motion_set_table(motion, table), FEFLOW_ERR_ARGUMENT,
            "the times must rise, but t = 0.3 follows t = 0.4");
    REFUSED(feflow_motion_set_harmonic(motion, FEFLOW_PITCH, 1, 0, 0), FEFLOW_ERR_ARGUMENT,
            "frequency");
    REFUSED(feflow_motion_set_drift(motion, 3, 0, 0), FEFLOW_ERR_ARGUMENT, "coordinate");
    REFUSED(feflow_motion_evaluate(motion, NAN, NULL, NULL, NULL), FEFLOW_ERR_ARGUMENT, "time");
}

static int growth(double time, feflow_placement *placement, void *user)
{
    placement->alpha = exp(*(const double *)user * time);
    return time < -1;
}

TEST(a_function_is_differentiated_and_its_failures_named)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    double rate = 2;
    OK(feflow_motion_set_function(motion, growth, &rate, 0.5));
    CLOSE(evaluate(motion, 0.5).rate.alpha, 2 * M_E, 1e-10);
    CLOSE(evaluate(motion, 0.5).acceleration.alpha, 4 * M_E, 1e-9);
    REFUSED(feflow_motion_evaluate(motion, -2, NULL, NULL, NULL), FEFLOW_ERR_CALLBACK, "t = -2");
    REFUSED(feflow_motion_evaluate(motion, 999, NULL, NULL, NULL), FEFLOW_ERR_CALLBACK, "t = 999");
    NEAR(feflow_motion_resolution(motion), 0.5 / 8, 0);
    OK(feflow_motion_set_function(motion, NULL, NULL, 0));
    NEAR(evaluate(motion, -2).at.alpha, 0, 0);
}

TEST(the_period_is_the_least_common_multiple)
{
    FF_SCOPED feflow_motion *motion = at_rest();
    NEAR(feflow_motion_period(motion), 0, 0);
    assert_true(isinf(feflow_motion_resolution(motion)));
    OK(feflow_motion_set_harmonic(motion, FEFLOW_HEAVE, 1, 0.4, 0));
    OK(feflow_motion_set_harmonic(motion, FEFLOW_PITCH, 1, 0.6, 0));
    NEAR(feflow_motion_period(motion), 5, 1e-14);
    NEAR(feflow_motion_resolution(motion), 1 / (16 * 0.6), 1e-15);
    OK(tabulate(motion, "x", wave, 11));
    NEAR(feflow_motion_period(motion), 0, 0);
    NEAR(feflow_motion_resolution(motion), 0.07, 1e-15);
    OK(feflow_motion_set_extension(motion, FEFLOW_REPEAT));
    NEAR(feflow_motion_period(motion), 5, 1e-14);
    OK(feflow_motion_set_harmonic(motion, FEFLOW_PITCH, 1, M_SQRT2, 0));
    NEAR(feflow_motion_period(motion), 0, 0);
}

TEST(a_copy_outlives_changes_to_its_original)
{
    feflow_motion *motion = at_rest();
    FF_SCOPED feflow_motion *copy = NULL;
    OK(tabulate(motion, "x", cube, 5));
    OK(feflow_motion_copy(motion, &copy));
    OK(tabulate(motion, "x", wave, 5));
    feflow_motion_destroy(motion);
    NEAR(evaluate(copy, 0.5).at.x, 0.125, 1e-15);
}

RUN_TESTS(CASE(drift_and_harmonic_add_up), CASE(nose_up_lifts_a_point_ahead_of_the_pivot),
          CASE(splines_reproduce_a_cubic), CASE(three_rows_give_a_parabola_and_two_a_line),
          CASE(a_rate_is_integrated_exactly), CASE(a_repeated_table_is_smooth_and_of_fourth_order),
          CASE(beyond_its_times_a_table_refuses_or_holds),
          CASE(an_open_table_cannot_repeat_in_either_order),
          CASE(bad_cells_and_parameters_are_refused_by_name),
          CASE(a_function_is_differentiated_and_its_failures_named),
          CASE(the_period_is_the_least_common_multiple),
          CASE(a_copy_outlives_changes_to_its_original))
