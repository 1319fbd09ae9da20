#include "support/support.h"

#include <feflow/optimizer.h>

/* cosh(x - centre), which fails between two points and on one call. */
typedef struct bowl {
    double centre, fails_from, fails_to;
    int failing_call, calls;
} bowl;

static int bowl_at(const double *x, double *value, double *gradient, void *user)
{
    bowl *shape = user;
    assert_true(*x >= 0 && *x <= 4);
    *value = cosh(*x - shape->centre);
    if (gradient)
        *gradient = sinh(*x - shape->centre);
    return ++shape->calls == shape->failing_call ||
           (*x > shape->fails_from && *x < shape->fails_to);
}

static feflow_optimizer *optimizer_for(size_t count, double low, double high, int derivatives,
                                       feflow_function_fn function, void *user)
{
    feflow_optimizer *optimizer = NULL;
    OK(feflow_optimizer_create(context, count, &optimizer));
    OK(feflow_optimizer_set_objective(optimizer, FEFLOW_MINIMISE, (feflow_derivatives)derivatives,
                                      function, user));
    for (size_t i = 0; i < count; i++)
        OK(feflow_optimizer_set_bounds(optimizer, i, low, high));
    return optimizer;
}

static feflow_reason run(feflow_optimizer *optimizer, double *x)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_optimizer_set_start(optimizer, x));
    OK(feflow_optimizer_run(optimizer, &reason));
    OK(feflow_optimizer_get_best(optimizer, x, NULL));
    return reason;
}

static feflow_bound bound_of(const feflow_optimizer *optimizer, size_t variable)
{
    feflow_bound bound = FEFLOW_INTERIOR;
    OK(feflow_optimizer_get_bound(optimizer, variable, &bound));
    return bound;
}

TEST(one_variable_is_found_from_any_start_inside_or_on_a_bound)
{
    const double centres[] = {-1, 0.001, 0.3, 2, 3.1416, 3.999, 7};
    for (int k = 0; k < 2 * 5 * FF_COUNT(centres); k++) {
        bowl shape = {.centre = centres[k / 10]};
        FF_SCOPED feflow_optimizer *optimizer = optimizer_for(1, 0, 4, k % 2, bowl_at, &shape);
        double x = k / 2 % 5;
        assert_int_equal(run(optimizer, &x), FEFLOW_CONVERGED);
        NEAR(x, ff_clamp(shape.centre, 0, 4), 1e-5);
        assert_int_equal(bound_of(optimizer, 0), shape.centre < 0   ? FEFLOW_LOWER_BOUND
                                                 : shape.centre > 4 ? FEFLOW_UPPER_BOUND
                                                                    : FEFLOW_INTERIOR);
        EXPECT(shape.calls <= (k % 2 ? 14 : 45), "%d calls in case %d", shape.calls, k);
    }
}

TEST(a_failure_on_any_one_call_is_survived)
{
    for (int k = 0; k < 2 * 12; k++) {
        bowl shape = {.centre = 2.7, .failing_call = 1 + k / 2};
        FF_SCOPED feflow_optimizer *optimizer = optimizer_for(1, 0, 4, k % 2, bowl_at, &shape);
        double x = 0.5;
        EXPECT(run(optimizer, &x) == FEFLOW_CONVERGED, "case %d: %s", k,
               feflow_context_message(context));
        NEAR(x, 2.7, 1e-5);
    }
}

TEST(a_region_that_fails_is_crossed_or_reported)
{
    for (int derivatives = 0; derivatives < 2; derivatives++) {
        bowl hole = {2.7, 0.6, 1.5, 0, 0};
        bowl cliff = {2.7, 2, 5, 0, 0};
        FF_SCOPED feflow_optimizer *across = optimizer_for(1, 0, 4, derivatives, bowl_at, &hole);
        FF_SCOPED feflow_optimizer *against = optimizer_for(1, 0, 4, derivatives, bowl_at, &cliff);
        double x[2] = {0.5, 3};
        assert_int_equal(run(across, &x[0]), FEFLOW_CONVERGED);
        NEAR(x[0], 2.7, 1e-5);
        assert_int_equal(run(against, &x[1]), FEFLOW_DIVERGED);
        CONTAINS(feflow_context_message(context), "fails just beyond");
        NEAR(x[1], 2, 1e-4);
    }
}

TEST(total_failure_and_a_spent_budget_are_told_apart)
{
    bowl nowhere = {2, -1, 5, 0, 0};
    bowl plain = {.centre = 3.3};
    feflow_reason reason = FEFLOW_UNFINISHED;
    double x = 0;
    FF_SCOPED feflow_optimizer *optimizer = optimizer_for(1, 0, 4, 1, bowl_at, &nowhere);
    OK(feflow_optimizer_run(optimizer, &reason));
    assert_int_equal(reason, FEFLOW_DIVERGED);
    REFUSED(feflow_optimizer_get_best(optimizer, &x, NULL), FEFLOW_ERR_STATE, "no point");
    OK(feflow_optimizer_set_objective(optimizer, FEFLOW_MINIMISE, FEFLOW_WITH_GRADIENT, bowl_at,
                                      &plain));
    OK(feflow_optimizer_set_max_evaluations(optimizer, 3));
    assert_int_equal(run(optimizer, &x), FEFLOW_BUDGET_SPENT);
    assert_int_equal(plain.calls, 3);
}

static int rosenbrock(const double *x, double *value, double *gradient, void *user)
{
    (void)user;
    *value = ff_square(1 - x[0]) + 100 * ff_square(x[1] - x[0] * x[0]);
    if (gradient) {
        gradient[0] = -2 * (1 - x[0]) - 400 * x[0] * (x[1] - x[0] * x[0]);
        gradient[1] = 200 * (x[1] - x[0] * x[0]);
    }
    return 0;
}

static int radius_squared(const double *x, double *value, double *gradient, void *user)
{
    (void)user;
    *value = x[0] * x[0] + x[1] * x[1];
    for (int i = 0; gradient && i < 2; i++)
        gradient[i] = 2 * x[i];
    return 0;
}

TEST(rosenbrocks_valley_is_followed_to_its_end_or_to_a_bound)
{
    for (int k = 0; k < 4; k++) {
        FF_SCOPED feflow_optimizer *optimizer =
            optimizer_for(2, -2, k / 2 ? 0.5 : 2, k % 2, rosenbrock, NULL);
        double x[2] = {-1.2, 0.4};
        OK(feflow_optimizer_set_max_evaluations(optimizer, k % 2 ? 100 : 1000));
        assert_int_equal(run(optimizer, x), FEFLOW_CONVERGED);
        NEAR(x[0], k / 2 ? 0.5 : 1, 1e-4);
        NEAR(x[1], k / 2 ? 0.25 : 1, 1e-4);
        assert_int_equal(bound_of(optimizer, 0), k / 2 ? FEFLOW_UPPER_BOUND : FEFLOW_INTERIOR);
    }
}

/* On the unit circle the gradient must point inwards along the radius. */
TEST(a_constraint_is_met_exactly_from_outside_and_from_inside)
{
    for (int k = 0; k < 4; k++) {
        FF_SCOPED feflow_optimizer *optimizer = optimizer_for(2, -2, 2, k % 2, rosenbrock, NULL);
        double x[2] = {k / 2 ? 1.5 : 0, k / 2 ? 1.5 : 0};
        OK(feflow_optimizer_add_constraint(optimizer, radius_squared, NULL, -INFINITY, 1));
        OK(feflow_optimizer_set_max_evaluations(optimizer, k % 2 ? 100 : 3000));
        EXPECT(run(optimizer, x) == FEFLOW_CONVERGED, "case %d: %s", k,
               feflow_context_message(context));
        double value = 0;
        double gradient[2];
        rosenbrock(x, &value, gradient, NULL);
        BETWEEN(hypot(x[0], x[1]), 1 - 1e-4, 1);
        NEAR(x[0] * gradient[1] - x[1] * gradient[0], 0, 1e-2);
    }
}

TEST(constraints_that_cannot_be_met_are_reported)
{
    FF_SCOPED feflow_optimizer *optimizer = optimizer_for(2, -2, 2, 1, rosenbrock, NULL);
    double x[2] = {1, 1};
    OK(feflow_optimizer_add_constraint(optimizer, radius_squared, NULL, 9, INFINITY));
    assert_int_equal(run(optimizer, x), FEFLOW_DIVERGED);
    CONTAINS(feflow_context_message(context), "meets the constraints");
}

static int two_peaks(const double *x, double *value, double *gradient, void *user)
{
    (void)user;
    const double low = exp(-10 * ff_square(*x - 1));
    const double high = 1.1 * exp(-40 * ff_square(*x - 3.15));
    *value = low + high;
    *gradient = -20 * (*x - 1) * low - 80 * (*x - 3.15) * high;
    return 0;
}

TEST(a_scan_with_several_starts_finds_the_higher_peak)
{
    FF_SCOPED feflow_optimizer *optimizer = optimizer_for(1, 0, 4, 1, two_peaks, NULL);
    OK(feflow_optimizer_set_objective(optimizer, FEFLOW_MAXIMISE, FEFLOW_WITH_GRADIENT, two_peaks,
                                      NULL));
    double x = 0.8;
    assert_int_equal(run(optimizer, &x), FEFLOW_CONVERGED);
    NEAR(x, 1, 1e-5);
    OK(feflow_optimizer_set_scan(optimizer, 9, 3));
    assert_int_equal(run(optimizer, &x), FEFLOW_CONVERGED);
    NEAR(x, 3.15, 1e-5);
}

TEST(the_history_has_a_row_for_each_evaluation)
{
    bowl shape = {.centre = 1.3};
    double x = 3;
    FF_SCOPED feflow_optimizer *optimizer = optimizer_for(1, 0, 4, 0, bowl_at, &shape);
    FF_SCOPED feflow_table *history = NULL;
    run(optimizer, &x);
    OK(feflow_optimizer_get_history(optimizer, &history));
    assert_int_equal(feflow_table_row_count(history), shape.calls);
    NEAR(feflow_table_number(history, 2, "value"),
         cosh(feflow_table_number(history, 2, "x0") - 1.3), 1e-14);
}

RUN_TESTS(CASE(one_variable_is_found_from_any_start_inside_or_on_a_bound),
          CASE(a_failure_on_any_one_call_is_survived),
          CASE(a_region_that_fails_is_crossed_or_reported),
          CASE(total_failure_and_a_spent_budget_are_told_apart),
          CASE(rosenbrocks_valley_is_followed_to_its_end_or_to_a_bound),
          CASE(a_constraint_is_met_exactly_from_outside_and_from_inside),
          CASE(constraints_that_cannot_be_met_are_reported),
          CASE(a_scan_with_several_starts_finds_the_higher_peak),
          CASE(the_history_has_a_row_for_each_evaluation))
