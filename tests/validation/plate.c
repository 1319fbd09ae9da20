/* The plate, against values that a separate prototype and FreeFEM gave, and against finer meshes.
 */
#include "support/flows.h"

static feflow_adapt *optimum_of(feflow_case *plate, double tolerance, bool with_shape)
{
    FF_SCOPED feflow_design *design = NULL;
    feflow_adapt *adapt = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_case_make_adapt(plate, &adapt));
    OK(feflow_adapt_set_tolerance(adapt, tolerance, tolerance / 100));
    OK(feflow_design_create(plate, adapt, &design));
    OK(feflow_design_vary(design, "speed", 0, 4));
    if (with_shape) {
        OK(feflow_design_vary(design, "gap", 0.002, 0.05));
        OK(feflow_design_vary(design, "diameter", 0.05, 0.2));
    }
    OK(feflow_design_optimize(design, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
    return adapt;
}

TEST(the_default_forces_match_the_reference_within_two_per_mille)
{
    static const char *const settings[] = {"alpha 10", "alpha 10 speed 1", "alpha 15 speed 1.32"};
    static const feflow_quantity columns[] = {FEFLOW_CL, FEFLOW_CD, FEFLOW_CPOWER,
                                              FEFLOW_OBJECTIVE};
    static const double reference[][4] = {{0.24401, 0.16208, 0, 1.5055},
                                          {0.46980, 0.13983, 0.050866, 2.4636},
                                          {0.59116, 0.15969, 0.088634, 2.3806}};
    for (int i = 0; i < FF_COUNT(settings); i++) {
        FF_SCOPED feflow_case *plate = case_with("plate", settings[i]);
        FF_SCOPED feflow_adapt *adapt = adapt_case(plate, 1e-3, 1e-5);
        double worst = 0;
        for (int c = 0; c < FF_COUNT(columns); c++) {
            CLOSE(estimate_of(adapt, columns[c]).value, reference[i][c], 2e-3);
            worst = fmax(worst, fabs(estimate_of(adapt, columns[c]).value / reference[i][c] - 1));
        }
        print_message("%s: off by at most %.1e\n", settings[i], worst);
    }
}

TEST(the_default_optima_match_the_reference)
{
    static const double reference[][3] = {
        {5, 0.296, 1.9374}, {10, 0.929, 2.4698}, {20, 1.567, 2.2938}};
    for (int i = 0; i < FF_COUNT(reference); i++) {
        FF_SCOPED feflow_case *plate = case_with("plate", "speed 1");
        OK(feflow_case_set(plate, "alpha", reference[i][0]));
        FF_SCOPED feflow_adapt *adapt = optimum_of(plate, 1e-3, false);
        print_message("alpha %g: speed %.4f, objective %.4f\n", reference[i][0],
                      parameter_of(plate, "speed"), estimate_of(adapt, FEFLOW_OBJECTIVE).value);
        NEAR(parameter_of(plate, "speed"), reference[i][1], 0.005);
        CLOSE(estimate_of(adapt, FEFLOW_OBJECTIVE).value, reference[i][2], 1e-3);
    }
}

TEST(the_default_optima_match_finer_ones_at_other_parameters)
{
    static const char *const settings[] = {
        "speed 1 alpha 13 re 200", "speed 1 alpha 9 re 3000", "speed 1 alpha 17 gap 0.003",
        "speed 1 alpha 8 gap 0.03 re 600", "speed 1 alpha 25 diameter 0.14"};
    for (int i = 0; i < FF_COUNT(settings); i++) {
        FF_SCOPED feflow_case *usual = case_with("plate", settings[i]);
        FF_SCOPED feflow_case *finer = case_with("plate", settings[i]);
        FF_SCOPED feflow_adapt *a = optimum_of(usual, 1e-3, false);
        FF_SCOPED feflow_adapt *b = optimum_of(finer, 5e-5, false);
        print_message(
            "%s: speed %.4f, off by %.1e; objective off by %.1e\n", settings[i] + 8,
            parameter_of(usual, "speed"),
            parameter_of(usual, "speed") - parameter_of(finer, "speed"),
            estimate_of(a, FEFLOW_OBJECTIVE).value / estimate_of(b, FEFLOW_OBJECTIVE).value - 1);
        NEAR(parameter_of(usual, "speed"), parameter_of(finer, "speed"), 0.01);
        CLOSE(estimate_of(a, FEFLOW_OBJECTIVE).value, estimate_of(b, FEFLOW_OBJECTIVE).value, 2e-3);
    }
}

TEST(three_parameters_beat_the_speed_alone_also_on_a_fresh_finer_mesh)
{
    FF_SCOPED feflow_case *plain = case_with("plate", "alpha 10 speed 1");
    FF_SCOPED feflow_case *shaped = case_with("plate", "alpha 10 speed 1");
    FF_SCOPED feflow_adapt *by_speed = optimum_of(plain, 1e-3, false);
    FF_SCOPED feflow_adapt *by_shape = optimum_of(shaped, 1e-3, true);
    FF_SCOPED feflow_adapt *fresh = adapt_case(shaped, 5e-5, 0);
    const feflow_estimate best = estimate_of(by_shape, FEFLOW_OBJECTIVE);
    const double confirmed = estimate_of(fresh, FEFLOW_OBJECTIVE).value;
    print_message("speed %.3f, gap %.4f, diameter %.4f: %.4f +- %.4f, and %.4f on %d triangles\n",
                  parameter_of(shaped, "speed"), parameter_of(shaped, "gap"),
                  parameter_of(shaped, "diameter"), best.value, best.error, confirmed,
                  triangles_of(fresh));
    NEAR(best.value, confirmed, best.error);
    assert_true(confirmed > estimate_of(by_speed, FEFLOW_OBJECTIVE).value + 10 * best.error);
}

/* The error goes as 1 / triangles^2, with much scatter. So each of a ladder of runs, from some
 * 4,000 triangles upwards, is scaled to an error of 1e-4, and this is their geometric mean. */
static double triangles_needed(bool by_norm, double truth)
{
    enum {
        RUNS = 16
    };
    double sum = 0;
    for (int run = 0; run < RUNS; run++) {
        FF_SCOPED feflow_case *plate = case_with("plate", "alpha 10 speed 1");
        FF_SCOPED feflow_adapt *adapt = NULL;
        const double step = pow(10, -run / (RUNS - 1.0));
        OK(feflow_case_make_adapt(plate, &adapt));
        OK(by_norm ? feflow_adapt_set_target(adapt, 0.05 * step)
                   : feflow_adapt_set_tolerance(adapt, 4e-3 * step * step, 0));
        OK(feflow_adapt_set_goals(adapt, "objective"));
        run_to_convergence(adapt);
        const double error = fabs(estimate_of(adapt, FEFLOW_OBJECTIVE).value / truth - 1);
        print_message("%-17s %6d triangles, off by %.1e\n",
                      by_norm ? "projection" : "weighted residual", triangles_of(adapt), error);
        sum += log(triangles_of(adapt) * sqrt(error / 1e-4));
    }
    return exp(sum / RUNS);
}

TEST(the_weighted_residual_needs_at_most_half_the_triangles_of_the_projection)
{
    FF_SCOPED feflow_case *plate = case_with("plate", "alpha 10 speed 1");
    FF_SCOPED feflow_adapt *fine = adapt_case(plate, 5e-6, 0);
    const double truth = estimate_of(fine, FEFLOW_OBJECTIVE).value;
    FF_ASSIGN(fine, NULL);
    const double weighted = triangles_needed(false, truth);
    const double projected = triangles_needed(true, truth);
    print_message("%.0f triangles against %.0f\n", weighted, projected);
    assert_true(2 * weighted <= projected);
}

TEST(every_point_of_the_default_study_converges)
{
    FF_SCOPED feflow_case *plate = case_with("plate", "");
    FF_SCOPED feflow_adapt *adapt = NULL;
    FF_SCOPED feflow_study *study = NULL;
    FF_SCOPED feflow_table *optima = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_case_make_adapt(plate, &adapt));
    OK(feflow_study_create(plate, adapt, &study));
    OK(feflow_study_set_angles(study, 11, (const double[]){0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20}));
    OK(feflow_study_set_speeds(study, 5, (const double[]){0, 0.5, 1, 1.5, 2}));
    OK(feflow_study_run(study, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
    OK(feflow_study_get_optima(study, &optima));
    assert_string_equal(feflow_table_text(optima, 0, "bound"), "lower");
    NEAR(feflow_table_number(optima, 5, "speed"), 0.929, 0.005);
    NEAR(feflow_table_number(optima, 10, "speed"), 1.567, 0.005);
    for (int row = 0; row < 11 && feflow_stability_is_available(); row++)
        assert_string_equal(feflow_table_text(optima, row, "stability"),
                            row < 5 ? "stable" : "unstable");
}

RUN_TESTS(CASE(the_default_forces_match_the_reference_within_two_per_mille),
          CASE(the_default_optima_match_the_reference),
          CASE(the_default_optima_match_finer_ones_at_other_parameters),
          CASE(three_parameters_beat_the_speed_alone_also_on_a_fresh_finer_mesh),
          CASE(the_weighted_residual_needs_at_most_half_the_triangles_of_the_projection),
          CASE(every_point_of_the_default_study_converges))
