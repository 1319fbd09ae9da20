/* Whether the error bars hold, over many cases and tolerances. */
#include "support/flows.h"

#include <gsl/gsl_statistics_double.h>

enum {
    MAX_SAMPLES = 400,
    QUANTITIES = FEFLOW_POWER + 1
};

/* NaN where the truth is not known. */
typedef struct truth {
    double of[QUANTITIES];
} truth;

static double ratios[MAX_SAMPLES]; /* True error over the bar. */
static int sample_count, pair_count, pairs_inside;

static truth nothing_known(void)
{
    truth known;
    for (int q = 0; q < QUANTITIES; q++)
        known.of[q] = NAN;
    return known;
}

static void compare(const char *name, const feflow_case *flow_case, const char *goals,
                    const truth *known, int tightest)
{
    for (int digits = 2; digits <= tightest; digits++) {
        FF_SCOPED feflow_adapt *adapt = NULL;
        OK(feflow_case_make_adapt(flow_case, &adapt));
        OK(feflow_adapt_set_tolerance(adapt, pow(10, -digits), 0));
        OK(feflow_adapt_set_goals(adapt, goals));
        run_to_convergence(adapt);
        double worst = 0;
        for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
            const feflow_estimate found = estimate_of(adapt, q);
            if (isnan(known->of[q]) || found.error == 0)
                continue;
            ratios[sample_count] = fabs(found.value - known->of[q]) / found.error;
            worst = ff_max(worst, ratios[sample_count++]);
        }
        pair_count++;
        pairs_inside += worst <= 1;
        print_message("%-36s rtol 1e-%d %7d triangles, worst error %.2f of its bar\n", name, digits,
                      triangles_of(adapt), worst);
    }
}

static void compare_posed(const char *name, const posed_flow *flow, const char *goals,
                          const truth *known)
{
    FF_SCOPED feflow_case *flow_case = NULL;
    OK(feflow_case_create_from_geometry(flow->geometry, flow->problem, &flow_case));
    compare(name, flow_case, goals, known, 5);
}

/* Against a solution whose own bars are a tenth of the tightest tolerance. */
static void compare_with_finer(const char *name, feflow_case *flow_case, int tightest)
{
    FF_SCOPED feflow_adapt *fine = NULL;
    truth known = nothing_known();
    OK(feflow_case_make_adapt(flow_case, &fine));
    OK(feflow_adapt_set_tolerance(fine, pow(10, -tightest - 1), 0));
    OK(feflow_adapt_set_max_triangles(fine, 400000));
    run_to_convergence(fine);
    for (feflow_quantity q = FEFLOW_CL; q <= FEFLOW_OBJECTIVE; q++)
        known.of[q] = estimate_of(fine, q).value;
    FF_ASSIGN(fine, NULL);
    compare(name, flow_case, "cl,cd,cpower,objective", &known, tightest);
    ff_release(flow_case);
}

static void compare_with_exact(void)
{
    FF_SCOPED feflow_case *dfg = case_with("dfg-2d1", "");
    truth known = nothing_known();
    known.of[FEFLOW_CD] = 5.57953523384;
    known.of[FEFLOW_CL] = 0.010618948146;
    compare("DFG 2D-1", dfg, "cl,cd", &known, 5);
    for (int i = 0; i < 2; i++) {
        POSED couette = couette_flow(i ? 5 : 2);
        known = nothing_known();
        known.of[FEFLOW_TORQUE] = couette_torque(i ? 5 : 2);
        compare_posed(i ? "Couette, radii 1 and 5" : "Couette, radii 1 and 2", &couette, "torque",
                      &known);

        POSED wannier = wannier_flow(i ? 0.27 : 0.5);
        known.of[FEFLOW_TORQUE] = wannier_torque(i ? 0.27 : 0.5);
        known.of[FEFLOW_FX] = wannier_drag(i ? 0.27 : 0.5);
        known.of[FEFLOW_FY] = 0;
        compare_posed(i ? "Wannier, height 0.27" : "Wannier, height 0.5", &wannier, "fx,torque",
                      &known);
    }
}

TEST(the_true_error_is_inside_a_bar_that_is_not_much_too_wide)
{
    compare_with_exact();
    compare_with_finer("plate, alpha 10, speed 1", case_with("plate", "alpha 10 speed 1"), 5);
    compare_with_finer("plate, alpha 14, at rest", case_with("plate", "alpha 14"), 4);
    compare_with_finer("plate, Re 300, gap 0.02",
                       case_with("plate", "alpha 7 speed 2 re 300 gap 0.02"), 4);
    compare_with_finer("plate, Re 3000, gap 0.004",
                       case_with("plate", "alpha 6 speed 1.2 re 3000 gap 0.004"), 4);
    compare_with_finer("NACA 2412, alpha 5", naca_case("2412", "alpha 5"), 5);
    compare_with_finer("NACA 23015, alpha 10, Re 500", naca_case("23015", "alpha 10 re 500"), 4);

    int inside = 0;
    for (int i = 0; i < sample_count; i++)
        inside += ratios[i] <= 1;
    const double worst = gsl_stats_max(ratios, 1, (size_t)sample_count);
    const double median_width = 1 / gsl_stats_median(ratios, 1, (size_t)sample_count);
    print_message("%d of %d pairs and %d of %d values inside; the worst at %.2f of its bar; the "
                  "median bar %.1f times the error\n",
                  pairs_inside, pair_count, inside, sample_count, worst, median_width);
    assert_true(pair_count >= 30 && pairs_inside >= 0.95 * pair_count);
    assert_true(worst <= 2);
    assert_true(median_width <= 10);
}

RUN_TESTS(CASE(the_true_error_is_inside_a_bar_that_is_not_much_too_wide))
