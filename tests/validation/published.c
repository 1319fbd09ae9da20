/* Benchmarks from the literature. docs/validation.md lists the sources. */
#include "support/flows.h"

TEST(dfg_2d1_has_drag_to_six_digits_and_lift_to_four)
{
    FF_SCOPED feflow_case *dfg = case_with("dfg-2d1", "");
    FF_SCOPED feflow_adapt *adapt = adapt_case(dfg, 1e-6, 1e-6);
    print_message("%d triangles, drag off by %.1e, lift by %.1e\n", triangles_of(adapt),
                  estimate_of(adapt, FEFLOW_CD).value / 5.57953523384 - 1,
                  estimate_of(adapt, FEFLOW_CL).value / 0.010618948146 - 1);
    CLOSE(estimate_of(adapt, FEFLOW_CD).value, 5.57953523384, 1e-6);
    CLOSE(estimate_of(adapt, FEFLOW_CL).value, 0.010618948146, 1e-4);
}

TEST(naca_0012_at_re_1000_has_the_workshops_drag)
{
    FF_SCOPED feflow_case *wing = naca_case("0012", "");
    FF_SCOPED feflow_adapt *adapt = adapt_case(wing, 1e-3, 1e-4);
    print_message("cd %.5f\n", estimate_of(adapt, FEFLOW_CD).value);
    CLOSE(estimate_of(adapt, FEFLOW_CD).value, 0.120, 0.01);
}

static posed_flow gartlings_step(void)
{
    posed_flow flow = {NULL, NULL};
    OK(feflow_geometry_create(context, &flow.geometry));
    OK(feflow_geometry_move_to(flow.geometry, (vec2){0, -0.5}));
    OK(feflow_geometry_line_to(flow.geometry, "floor", (vec2){30, -0.5}));
    OK(feflow_geometry_line_to(flow.geometry, "outlet", (vec2){30, 0.5}));
    OK(feflow_geometry_line_to(flow.geometry, "roof", (vec2){0, 0.5}));
    OK(feflow_geometry_line_to(flow.geometry, "inlet", (vec2){0, 0}));
    OK(feflow_geometry_close(flow.geometry, "step"));
    OK(feflow_problem_create(context, &flow.problem));
    OK(feflow_problem_set_fluid(flow.problem, 1, 1.0 / 800));
    OK(feflow_problem_set_wall(flow.problem, "floor,roof,step"));
    OK(feflow_problem_set_parabolic(flow.problem, "inlet", 1.5));
    OK(feflow_problem_set_outflow(flow.problem, "outlet"));
    return flow;
}

TEST(gartlings_step_has_the_published_bubbles)
{
    POSED flow = gartlings_step();
    FF_SCOPED feflow_adapt *adapt = NULL;
    FF_SCOPED feflow_field *field = NULL;
    FF_SCOPED feflow_table *floor = NULL;
    FF_SCOPED feflow_table *roof = NULL;
    OK(feflow_adapt_create(flow.geometry, flow.problem, &adapt));
    run_to_convergence(adapt);
    OK(feflow_adapt_get_field(adapt, &field));
    OK(feflow_forces_separation(field, "floor", &floor));
    OK(feflow_forces_separation(field, "roof", &roof));
    assert_int_equal(feflow_table_row_count(roof), 2);
    const double found[] = {feflow_table_number(floor, feflow_table_row_count(floor) - 1, "x"),
                            feflow_table_number(roof, 1, "x"), feflow_table_number(roof, 0, "x")};
    print_message("%d triangles: %.3f; %.3f to %.3f\n", triangles_of(adapt), found[0], found[1],
                  found[2]);
    assert_string_equal(feflow_table_text(roof, 1, "kind"), "separation");
    CLOSE(found[0], 6.10, 0.01);
    CLOSE(found[1], 4.85, 0.01);
    CLOSE(found[2], 10.48, 0.01);
}

static vec2 leading_eigenvalue(double reynolds)
{
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", "far_field 40");
    OK(feflow_case_set(cylinder, "re", reynolds));
    FF_SCOPED feflow_adapt *adapt = adapt_case(cylinder, 1e-3, 1e-5);
    FF_SCOPED feflow_solver *solver = NULL;
    FF_SCOPED feflow_stability *stability = NULL;
    FF_SCOPED feflow_table *table = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_adapt_get_solver(adapt, &solver));
    OK(feflow_stability_create(solver, 1, &reason, &stability));
    OK(feflow_stability_get_eigenvalues(stability, &table));
    return (vec2){feflow_table_number(table, 0, "growth_rate"),
                  feflow_table_number(table, 0, "angular_frequency")};
}

TEST(the_cylinder_first_turns_unstable_between_re_46_6_and_46_9)
{
    if (!feflow_stability_is_available())
        skip();
    const vec2 below = leading_eigenvalue(46);
    const vec2 above = leading_eigenvalue(47.5);
    const double fraction = below.x / (below.x - above.x);
    const double strouhal = vec2_blend(below, above, fraction).y / (2 * M_PI);
    print_message("Re %.2f, Strouhal number %.4f\n", 46 + 1.5 * fraction, strouhal);
    BETWEEN(46 + 1.5 * fraction, 46.6, 46.9);
    CLOSE(strouhal, 0.117, 0.01);
}

RUN_TESTS(CASE(dfg_2d1_has_drag_to_six_digits_and_lift_to_four),
          CASE(naca_0012_at_re_1000_has_the_workshops_drag),
          CASE(gartlings_step_has_the_published_bubbles),
          CASE(the_cylinder_first_turns_unstable_between_re_46_6_and_46_9))
