/* Synthetic histories whose limits are known. Time is counted in periods. */
#include "support/support.h"

#include <feflow/statistics.h>

#include <math.h>

static const double TOLERANCE = 1e-3, PATIENCE = 4;

/* A lift and a drag. `knob` is the one parameter of the law. */
typedef vec2 (*law)(double t, double knob);

/* A history that grows in uneven steps, and is judged on the way. */
typedef struct run {
    law forces;
    double knob, noise, forcing;
    int rows_per_period; /* 30 if not set. */
    uint64_t seed;
    double t;
    feflow_table *history;
    feflow_statistics *statistics;
} run;

static void drop_run(run *r)
{
    feflow_table_destroy(r->history);
    feflow_statistics_destroy(r->statistics);
}

#define RUN(name, ...) __attribute__((cleanup(drop_run))) run name = {.forces = __VA_ARGS__}

static void add_row(run *r)
{
    if (!r->history)
        OK(feflow_table_create(context, &r->history));
    const int64_t row = feflow_table_row_count(r->history);
    const vec2 force = r->forces(r->t, r->knob);
    OK(feflow_table_set_number(r->history, row, "t", r->t));
    OK(feflow_table_set_number(r->history, row, "cl",
                               force.x + r->noise * random_between(&r->seed, -1, 1)));
    OK(feflow_table_set_number(r->history, row, "cd",
                               force.y + r->noise * random_between(&r->seed, -1, 1)));
    r->t += random_between(&r->seed, 0.6, 1.4) / (r->rows_per_period ? r->rows_per_period : 30);
}

static feflow_status judge(run *r, const char *signals)
{
    feflow_statistics_destroy(r->statistics);
    r->statistics = NULL;
    return feflow_statistics_create(r->history, signals, r->forcing, TOLERANCE, PATIENCE,
                                    &r->statistics);
}

static feflow_regime regime_at(run *r, double time)
{
    while (r->t <= time)
        add_row(r);
    OK(judge(r, "cl,cd"));
    return feflow_statistics_regime(r->statistics);
}

/* Stops at the first verdict, as a solver would. */
static void expect_end(run *r, feflow_regime expected, double limit)
{
    feflow_regime regime = FEFLOW_UNSETTLED;
    while (regime == FEFLOW_UNSETTLED && r->t < limit)
        regime = regime_at(r, r->t + 1.3);
    EXPECT(regime == expected, "%s at t = %g, with knob %g and noise %g",
           feflow_regime_name(regime), r->t, r->knob, r->noise);
}

static feflow_estimate get(const run *r, const char *column, feflow_statistic statistic)
{
    feflow_estimate estimate;
    OK(feflow_statistics_get(r->statistics, column, statistic, &estimate));
    return estimate;
}

/* The error covers the limit, but for the interpolation, and is no more than `at_most`. */
#define HOLDS(estimate, limit, at_most)             \
    do {                                            \
        const feflow_estimate held = (estimate);    \
        NEAR(held.value, limit, held.error + 2e-6); \
        NEAR(held.error, 0, at_most);               \
    } while (0)

static vec2 wake(double amplitude, double phase)
{
    return (vec2){amplitude * sin(phase),
                  1.3 + amplitude * amplitude * (0.4 + 0.1 * cos(2 * phase))};
}

static vec2 shedding(double t, double amplitude)
{
    return wake(amplitude, 2 * M_PI * t);
}

/* Stuart and Landau's solution, from an amplitude of 1e-4 to 0.5, at a rising frequency. */
static vec2 onset(double t, double growth)
{
    const double excess = 1 + 2.5e7 * exp(-2 * growth * t);
    return wake(0.5 / sqrt(excess), 2 * M_PI * (t + 0.05 * log(excess) / growth));
}

static vec2 onset_under_a_transient(double t, double growth)
{
    const vec2 force = onset(t, growth);
    return (vec2){force.x + 0.01 * exp(-t / 2), force.y + exp(-t)};
}

static vec2 approach(double t, double ratio)
{
    return shedding(t, 0.5 - 0.02 * pow(ratio, t));
}

static vec2 ringing(double t, double ratio)
{
    return shedding(t, 0.1 * pow(ratio, t));
}

static vec2 creep(double t, double ratio)
{
    return (vec2){0, 1.3 + 0.02 * pow(ratio, t)};
}

static vec2 constant(double t, double value)
{
    return (vec2){0 * t, value};
}

static vec2 many_peaks(double t, double spike)
{
    const double phase = 2 * M_PI * t;
    return (vec2){0.2 * sin(phase) + 0.5 * sin(3 * phase + 1), 1.3 + spike * exp(-100 * t)};
}

static vec2 mostly_drag(double t, double lift)
{
    return (vec2){lift * sin(2 * M_PI * t), 1.3 + 0.5 * sin(4 * M_PI * t)};
}

static vec2 subharmonic(double t, double multiple)
{
    return (vec2){0.5 * sin(2 * M_PI * t) + 0.02 * sin(2 * M_PI * t / multiple + 1), 1.3};
}

static vec2 passing_subharmonic(double t, double ratio)
{
    return (vec2){0.5 * sin(2 * M_PI * t) + 0.05 * pow(ratio, t) * sin(M_PI * t + 1), 1.3};
}

static vec2 two_tones(double t, double frequency)
{
    const double lift = 0.5 * sin(2 * M_PI * t) + 0.1 * sin(2 * M_PI * frequency * t);
    return (vec2){lift, 1.3 + lift * lift};
}

TEST(thirty_uneven_rows_a_period_give_a_sinusoid_to_five_digits)
{
    RUN(r, shedding, .knob = 0.5);
    expect_end(&r, FEFLOW_PERIODIC, 8);
    NEAR(feflow_statistics_period(r.statistics).value, 1, 1e-5);
    BETWEEN(r.t - feflow_statistics_start(r.statistics), 1, 1.05);
    const double exact[] = {0, 0.5, -0.5, 0.5, sqrt(0.125), 0.5, 0};
    for (feflow_statistic s = FEFLOW_MEAN; feflow_statistic_name(s); s++)
        NEAR(get(&r, "cl", s).value, exact[s], 1e-5);
    NEAR(get(&r, "cd", FEFLOW_MEAN).value, 1.4, 1e-5);
}

TEST(peaks_and_integrals_are_found_between_the_rows)
{
    RUN(r, shedding, .knob = 0.5);
    regime_at(&r, 0.9);
    double value = 0, time = 0;
    OK(feflow_statistics_peak(r.history, "cl", FEFLOW_MINIMUM, &value, &time));
    NEAR(value, -0.5, 1e-5);
    NEAR(time, 0.75, 1e-5);
    OK(feflow_statistics_integrate(r.history, "cl", &value));
    const double end = feflow_table_number(r.history, feflow_table_row_count(r.history) - 1, "t");
    NEAR(value, (1 - cos(2 * M_PI * end)) / (4 * M_PI), 1e-6);
}

TEST(a_step_cut_short_does_not_magnify_noise)
{
    RUN(r, shedding, .knob = 0.5, .noise = 1e-4);
    regime_at(&r, 0.2);
    r.t = 0.24;
    add_row(&r);
    r.t = 0.24 + 1e-9;
    regime_at(&r, 1);
    double value = 0, time = 0;
    OK(feflow_statistics_peak(r.history, "cl", FEFLOW_MAXIMUM, &value, &time));
    NEAR(value, 0.5, 3e-4);
}

TEST(the_period_is_that_of_all_signals_and_all_their_peaks)
{
    for (int k = 0; k < 6; k++) {
        RUN(r, k % 2 ? many_peaks : mostly_drag, .knob = k % 2 ? 500 : 0.02, .noise = 2e-4 * k,
            .rows_per_period = 50 + 50 * k);
        expect_end(&r, FEFLOW_PERIODIC, 12);
        HOLDS(feflow_statistics_period(r.statistics), 1, 1e-3);
    }
}

TEST(a_subharmonic_multiplies_the_period_only_if_it_lasts)
{
    for (int forcing = 0; forcing <= 1; forcing++) {
        for (int multiple = 2; multiple <= 4; multiple++) {
            RUN(r, subharmonic, .knob = multiple, .forcing = forcing, .noise = 1e-4);
            expect_end(&r, FEFLOW_PERIODIC, 9 * multiple);
            HOLDS(feflow_statistics_period(r.statistics), multiple, 1e-3);
        }
        RUN(r, passing_subharmonic, .knob = 0.9, .forcing = forcing);
        expect_end(&r, FEFLOW_PERIODIC, 70);
        HOLDS(feflow_statistics_period(r.statistics), 1, 1e-2);
    }
}

TEST(a_noisy_limit_cycle_is_periodic_within_a_few_cycles)
{
    for (int k = 0; k < 40; k++) {
        RUN(r, shedding, .knob = 0.5, .noise = k % 2 ? 1e-3 : 1e-4, .seed = (uint64_t)k,
            .rows_per_period = 20 + 7 * k);
        expect_end(&r, FEFLOW_PERIODIC, 14);
        NEAR(feflow_statistics_period(r.statistics).value, 1, 1e-3);
    }
}

static void expect_limit_cycle(run *r, double limit)
{
    expect_end(r, FEFLOW_PERIODIC, limit);
    HOLDS(feflow_statistics_period(r->statistics), 1, 2e-3);
    HOLDS(get(r, "cl", FEFLOW_RMS), sqrt(0.125), 2e-3);
    HOLDS(get(r, "cd", FEFLOW_MEAN), 1.4, 2e-3);
    const feflow_estimate amplitude = get(r, "cl", FEFLOW_AMPLITUDE);
    NEAR(amplitude.value, 0.5, fmin(amplitude.error, 1.4 * TOLERANCE) + r->noise);
}

TEST(an_onset_is_unsettled_until_it_saturates)
{
    static const double growths[] = {0.05, 0.2, 0.7};
    for (int k = 0; k < 2 * FF_COUNT(growths); k++) {
        RUN(r, k % 2 ? onset_under_a_transient : onset, .knob = growths[k / 2]);
        expect_limit_cycle(&r, 13 / r.knob + 10);
    }
}

TEST(a_slow_approach_is_judged_by_what_is_left_of_it)
{
    static const double ratios[] = {0.5, 0.9, 0.98};
    for (int k = 0; k < 2 * FF_COUNT(ratios); k++) {
        RUN(r, approach, .knob = ratios[k / 2], .noise = k % 2 ? 1e-4 : 0);
        expect_limit_cycle(&r, 12 - 5.5 / log(r.knob));
    }
}

TEST(a_decay_is_steady_once_it_has_been_within_the_tolerance_for_long_enough)
{
    static const double ratios[] = {0.3, 0.8, 0.97};
    for (int k = 0; k < 4 * FF_COUNT(ratios); k++) {
        RUN(r, k % 2 ? ringing : creep, .knob = ratios[k / 4], .noise = k % 4 > 1 ? 1e-4 : 0);
        const double within = log(1.3 * TOLERANCE / (k % 2 ? 0.1 : 0.02)) / log(r.knob);
        expect_end(&r, FEFLOW_STEADY, 2 * (within + PATIENCE));
        EXPECT(r.t > within + PATIENCE - 0.5, "steady at %g, before %g", r.t, within + PATIENCE);
        HOLDS(get(&r, "cl", FEFLOW_MEAN), 0, 1.4 * TOLERANCE);
        HOLDS(get(&r, "cd", FEFLOW_MEAN), 1.3, 1.4 * TOLERANCE);
        assert_true(isnan(feflow_statistics_period(r.statistics).value));
    }
}

TEST(a_constant_is_steady_after_the_time_of_patience)
{
    for (int k = 0; k < 4; k++) {
        RUN(r, constant, .knob = k % 2, .forcing = k > 1 ? 0.5 : 0);
        assert_int_equal(regime_at(&r, PATIENCE - 0.1), FEFLOW_UNSETTLED);
        assert_int_equal(regime_at(&r, PATIENCE + 0.1), FEFLOW_STEADY);
        HOLDS(get(&r, "cd", FEFLOW_MEAN), r.knob, 0);
        assert_true(isnan(get(&r, "cd", FEFLOW_SINE).value));
    }
    RUN(noisy, constant, .knob = 1.3, .noise = 4e-4);
    expect_end(&noisy, FEFLOW_STEADY, 2 * PATIENCE);
}

TEST(a_small_response_to_forcing_is_periodic)
{
    RUN(r, shedding, .knob = 1e-5, .forcing = 1);
    expect_end(&r, FEFLOW_PERIODIC, 8);
    CLOSE(get(&r, "cl", FEFLOW_SINE).value, 1e-5, 1e-4);
}

TEST(errors_of_a_quasi_periodic_history_cover_its_long_time_means)
{
    static const double frequencies[] = {0.618034, 0.14159, 1.41421};
    for (int k = 0; k < FF_COUNT(frequencies); k++) {
        RUN(r, two_tones, .knob = frequencies[k]);
        expect_end(&r, FEFLOW_UNSETTLED, 100);
        HOLDS(feflow_statistics_period(r.statistics), 1, 0.02);
        HOLDS(get(&r, "cl", FEFLOW_MEAN), 0, 0.03);
        HOLDS(get(&r, "cl", FEFLOW_MAXIMUM), 0.6, 0.1);
        HOLDS(get(&r, "cl", FEFLOW_RMS), sqrt(0.13), 0.02);
        HOLDS(get(&r, "cd", FEFLOW_MEAN), 1.43, 0.02);
    }
}

TEST(the_shortest_histories_have_statistics)
{
    RUN(r, creep, .knob = 0.5);
    for (int rows = 1; rows <= 7; rows++) {
        assert_int_equal(regime_at(&r, r.t), FEFLOW_UNSETTLED);
        NEAR(get(&r, "cd", FEFLOW_MEAN).value, 1.32, 3e-3);
        double integral = NAN;
        OK(feflow_statistics_integrate(r.history, "cl", &integral));
        NEAR(integral, 0, 0);
        FF_SCOPED feflow_statistics *impatient = NULL;
        OK(feflow_statistics_create(r.history, "cl", 0, TOLERANCE, 0, &impatient));
        assert_int_equal(feflow_statistics_regime(impatient), FEFLOW_STEADY);
    }
}

TEST(an_empty_cell_spoils_only_a_window_that_holds_it)
{
    RUN(r, shedding, .knob = 0.5);
    regime_at(&r, 10);
    const int64_t count = feflow_table_row_count(r.history);
    OK(feflow_table_set_number(r.history, count - 100, "cd", NAN));
    OK(judge(&r, "cl"));
    HOLDS(get(&r, "cd", FEFLOW_MEAN), 1.4, 1e-5);
    OK(feflow_table_set_number(r.history, count - 10, "cd", NAN));
    OK(judge(&r, "cl"));
    for (feflow_statistic s = FEFLOW_MEAN; feflow_statistic_name(s); s++)
        assert_true(isnan(get(&r, "cd", s).value));
}

TEST(bad_histories_are_refused)
{
    RUN(r, shedding, .knob = 0.5);
    OK(feflow_table_create(context, &r.history));
    REFUSED(judge(&r, "cl"), FEFLOW_ERR_ARGUMENT, "no rows");
    regime_at(&r, 1);
    REFUSED(judge(&r, "cl,cm"), FEFLOW_ERR_NOT_FOUND, "no column 'cm'; it has t, cl, cd");
    REFUSED(judge(&r, ""), FEFLOW_ERR_NOT_FOUND, "no column ''");
    OK(feflow_table_set_number(r.history, 3, "cl", NAN));
    REFUSED(judge(&r, "cl"), FEFLOW_ERR_ARGUMENT, "'cl' has no finite number in row 3");
    OK(feflow_table_set_number(r.history, 1, "t", 0));
    REFUSED(judge(&r, "cd"), FEFLOW_ERR_ARGUMENT, "must rise");
}

RUN_TESTS(CASE(thirty_uneven_rows_a_period_give_a_sinusoid_to_five_digits),
          CASE(peaks_and_integrals_are_found_between_the_rows),
          CASE(a_step_cut_short_does_not_magnify_noise),
          CASE(the_period_is_that_of_all_signals_and_all_their_peaks),
          CASE(a_subharmonic_multiplies_the_period_only_if_it_lasts),
          CASE(a_noisy_limit_cycle_is_periodic_within_a_few_cycles),
          CASE(an_onset_is_unsettled_until_it_saturates),
          CASE(a_slow_approach_is_judged_by_what_is_left_of_it),
          CASE(a_decay_is_steady_once_it_has_been_within_the_tolerance_for_long_enough),
          CASE(a_constant_is_steady_after_the_time_of_patience),
          CASE(a_small_response_to_forcing_is_periodic),
          CASE(errors_of_a_quasi_periodic_history_cover_its_long_time_means),
          CASE(the_shortest_histories_have_statistics),
          CASE(an_empty_cell_spoils_only_a_window_that_holds_it), CASE(bad_histories_are_refused))
