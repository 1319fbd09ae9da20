#include "estimator/estimator.h"
#include "support/flows.h"

TEST(the_projection_estimate_is_near_the_true_error_of_kovasznay_flow)
{
    POSED flow = kovasznay_flow();
    for (int level = 0; level < 2; level++) {
        FF_SCOPED feflow_field *field = solve_with_size(&flow, level == 0 ? 0.06 : 0.03);
        double error = 0;
        double norm = 0;
        OK(feflow_estimator_project(field, &error, &norm, NULL));
        print_message("estimated over true error %.2f\n", error / kovasznay_errors(field).stokes);
        BETWEEN(error / kovasznay_errors(field).stokes, 0.7, 1.4);
    }
}

static feflow_estimator *estimator_on(const feflow_mesh *mesh, const feflow_problem *problem)
{
    FF_SCOPED feflow_solver *solver = solver_on(mesh, problem);
    feflow_estimator *estimator = NULL;
    OK(feflow_estimator_create(solver, NULL, &estimator));
    return estimator;
}

static double net_error(const feflow_estimator *estimator, ff_sum sum)
{
    double net = 0;
    for (int t = 0; t < estimator->flow->mesh->triangle_count; t++)
        net += estimator->errors[t].net.of[sum];
    return net;
}

TEST(the_weighted_residual_predicts_the_error_with_its_sign)
{
    POSED couette = couette_flow(2);
    POSED wannier = wannier_flow(0.5);
    for (int i = 0; i < 2; i++) {
        FF_SCOPED feflow_mesh *mesh = NULL;
        OK(feflow_mesh_generate(i ? wannier.geometry : couette.geometry, i ? 0.025 : 0.1, &mesh));
        FF_SCOPED feflow_estimator *estimator =
            estimator_on(mesh, i ? wannier.problem : couette.problem);
        const ff_sum sum = i ? FF_FORCE_X : FF_TORQUE;
        const double exact = i ? wannier_drag(0.5) : couette_torque(2);
        CLOSE(net_error(estimator, sum), exact - estimator->sums.of[sum], 0.25);
    }
}

/* With straight walls the error of the shape outweighs all others. */
TEST(the_bar_covers_a_wall_that_misses_the_outline)
{
    POSED flow = couette_flow(2);
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_mesh_generate(flow.geometry, 0.1, &mesh));
    for (int e = 0; e < mesh->edge_count; e++) {
        const int *nodes = mesh->edges[e].nodes;
        mesh->nodes[nodes[2]] = vec2_blend(mesh->nodes[nodes[0]], mesh->nodes[nodes[1]], 0.5);
    }
    FF_SCOPED feflow_estimator *estimator = estimator_on(mesh, flow.problem);
    feflow_estimate torque;
    OK(feflow_estimator_get(estimator, FEFLOW_TORQUE, &torque));
    assert_true(fabs(torque.value - couette_torque(2)) > 1e-3);
    BETWEEN(torque.error / fabs(torque.value - couette_torque(2)), 1, 10);
}

TEST(the_bar_covers_an_unfinished_iteration)
{
    FF_SCOPED feflow_case *dfg = case_with("dfg-2d1", "");
    FF_SCOPED feflow_adapt *adapt = adapt_case(dfg, 1e-5, 1e-5);
    FF_SCOPED feflow_field *flow = NULL;
    FF_SCOPED feflow_solver *solver = NULL;
    FF_SCOPED feflow_estimator *estimator = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_estimate drag;
    OK(feflow_adapt_get_field(adapt, &flow));
    OK(feflow_solver_create(flow->mesh, flow->problem, &solver));
    OK(feflow_context_set_option(context, "-feflow_snes_stol", "0.03"));
    OK(feflow_solver_solve(solver, &reason));
    OK(feflow_estimator_create(solver, NULL, &estimator));
    OK(feflow_estimator_get(estimator, FEFLOW_CD, &drag));
    assert_true(fabs(drag.value - 5.57953523384) > 10 * estimate_of(adapt, FEFLOW_CD).error);
    NEAR(drag.value, 5.57953523384, drag.error);
}

TEST(the_shares_sum_to_the_bar)
{
    POSED flow = wannier_flow(0.5);
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_mesh_generate(flow.geometry, 0.2, &mesh));
    FF_SCOPED feflow_estimator *estimator = estimator_on(mesh, flow.problem);
    FF_SCRATCH double *shares = ff_allocate((size_t)mesh->triangle_count, sizeof *shares);
    feflow_estimate drag;
    OK(feflow_estimator_get(estimator, FEFLOW_FX, &drag));
    OK(feflow_estimator_get_shares(estimator, FEFLOW_FX, shares));
    double sum = 0;
    for (int t = 0; t < mesh->triangle_count; t++)
        sum += shares[t];
    CLOSE(sum, drag.error, 1e-12);
}

/* The adjoint is singular where the body ends, and the residual there is shared with the next wall.
 */
TEST(the_bar_holds_for_part_of_a_wall)
{
    POSED flow = box_flow((vec2){-0.5, -0.4}, (vec2){1, 0.3}, 1.0 / 40);
    OK(feflow_problem_set_velocity_function(flow.problem, "left,right,top,bottom",
                                            kovasznay_velocity, NULL));
    OK(feflow_problem_set_body(flow.problem, "top"));
    const double l = 20 - hypot(20, 2 * M_PI);
    const double exact =
        -(2 * M_PI + l * l / (2 * M_PI)) * sin(0.6 * M_PI) * (exp(l) - exp(-l / 2)) / l / 40;
    FF_SCOPED feflow_adapt *adapt = NULL;
    OK(feflow_adapt_create(flow.geometry, flow.problem, &adapt));
    OK(feflow_adapt_set_goals(adapt, "fx"));
    OK(feflow_adapt_set_tolerance(adapt, 1e-5, 0));
    run_to_convergence(adapt);
    NEAR(estimate_of(adapt, FEFLOW_FX).value, exact, estimate_of(adapt, FEFLOW_FX).error);
}

RUN_TESTS(CASE(the_projection_estimate_is_near_the_true_error_of_kovasznay_flow),
          CASE(the_weighted_residual_predicts_the_error_with_its_sign),
          CASE(the_bar_covers_a_wall_that_misses_the_outline),
          CASE(the_bar_covers_an_unfinished_iteration), CASE(the_shares_sum_to_the_bar),
          CASE(the_bar_holds_for_part_of_a_wall))
