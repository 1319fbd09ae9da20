/* Warm starts, continuation, failure and recovery. */
#include "support/flows.h"

#include <feflow/petsc.h>

typedef struct posed_mesh {
    feflow_mesh *mesh;
    feflow_problem *problem;
} posed_mesh;

static void release_posed(const posed_mesh *posed)
{
    ff_release(posed->mesh);
    ff_release(posed->problem);
}

#define POSED_MESH __attribute__((cleanup(release_posed))) posed_mesh

static posed_mesh pose(const char *name, const char *settings)
{
    FF_SCOPED feflow_case *flow_case = case_with(name, settings);
    FF_SCOPED feflow_adapt *adapt = NULL;
    posed_mesh posed = {NULL, NULL};
    OK(feflow_case_make_adapt(flow_case, &adapt));
    OK(feflow_adapt_get_mesh(adapt, &posed.mesh));
    OK(feflow_case_make_problem(flow_case, &posed.problem));
    return posed;
}

static feflow_reason solve(feflow_solver *solver)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_solver_solve(solver, &reason));
    return reason;
}

static double quantity_of(const feflow_solver *solver, feflow_quantity quantity)
{
    FF_SCOPED feflow_field *field = NULL;
    OK(feflow_solver_get_field(solver, &field));
    return force(field, NULL, quantity);
}

TEST(changing_a_solved_problem_matches_a_fresh_solve)
{
    POSED_MESH posed = pose("cylinder", "re 20");
    FF_SCOPED feflow_solver *solver = solver_on(posed.mesh, posed.problem);
    FF_SCOPED feflow_field *stale = NULL;
    for (int change = 0; change < 3; change++) {
        OK(change == 0   ? feflow_problem_set_rotation(posed.problem, "cylinder", -2, (vec2){0, 0})
           : change == 1 ? feflow_problem_set_fluid(posed.problem, 3, 0.03)
                         : feflow_problem_set_slip(posed.problem, "top,bottom"));
        OK(feflow_solver_set_problem(solver, posed.problem));
        REFUSED(feflow_solver_get_field(solver, &stale), FEFLOW_ERR_STATE, "not been solved");
        assert_int_equal(solve(solver), FEFLOW_CONVERGED);
        FF_SCOPED feflow_solver *fresh = solver_on(posed.mesh, posed.problem);
        CLOSE(quantity_of(solver, FEFLOW_CL), quantity_of(fresh, FEFLOW_CL), 1e-8);
    }
}

TEST(a_nearby_problem_needs_no_new_factorisation)
{
    POSED_MESH posed = pose("cylinder", "speed 1");
    FF_SCOPED feflow_solver *solver = solver_on(posed.mesh, posed.problem);
    int64_t factorisations[4];
    for (int i = 0; i < 4; i++) {
        OK(feflow_problem_set_rotation(posed.problem, "cylinder", -2.01 - 0.01 * i, (vec2){0, 0}));
        OK(feflow_solver_set_problem(solver, posed.problem));
        assert_int_equal(solve(solver), FEFLOW_CONVERGED);
        factorisations[i] = feflow_solver_count(solver, FEFLOW_FACTORISATIONS);
    }
    assert_true(factorisations[3] <= factorisations[0] + 1);
}

TEST(a_guess_from_another_mesh_saves_iterations)
{
    POSED flow = kovasznay_flow();
    FF_SCOPED feflow_field *coarse = solve_with_size(&flow, 0.15);
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_solver *warm = NULL;
    OK(feflow_mesh_generate(flow.geometry, 0.1, &mesh));
    FF_SCOPED feflow_solver *cold = solver_on(mesh, flow.problem);
    OK(feflow_solver_create(mesh, flow.problem, &warm));
    OK(feflow_solver_set_guess(warm, coarse));
    assert_int_equal(solve(warm), FEFLOW_CONVERGED);
    assert_true(feflow_solver_count(warm, FEFLOW_NONLINEAR_ITERATIONS) <
                feflow_solver_count(cold, FEFLOW_NONLINEAR_ITERATIONS));
}

TEST(continuation_reaches_the_stalled_plate)
{
    POSED_MESH posed = pose("plate", "alpha 20");
    FF_SCOPED feflow_solver *solver = solver_on(posed.mesh, posed.problem);
    assert_true(feflow_solver_count(solver, FEFLOW_CONTINUATION_STEPS) > 0);
    BETWEEN(quantity_of(solver, FEFLOW_CL), 0.25, 0.45);
}

TEST(after_a_failure_no_force_is_shown_and_an_easy_case_still_solves)
{
    POSED_MESH posed = pose("cylinder", "re 20");
    FF_SCOPED feflow_solver *solver = solver_on(posed.mesh, posed.problem);
    FF_SCOPED feflow_field *field = NULL;
    const double drag = quantity_of(solver, FEFLOW_CD);
    OK(feflow_problem_set_fluid(posed.problem, 1, 1e-8));
    OK(feflow_solver_set_problem(solver, posed.problem));
    assert_int_equal(solve(solver), FEFLOW_DIVERGED);
    CONTAINS(feflow_context_message(context), "no steady flow found at Re 1e+08");
    REFUSED(feflow_solver_get_field(solver, &field), FEFLOW_ERR_STATE, "no solution");
    OK(feflow_problem_set_fluid(posed.problem, 1, 1.0 / 20));
    OK(feflow_solver_set_problem(solver, posed.problem));
    assert_int_equal(solve(solver), FEFLOW_CONVERGED);
    CLOSE(quantity_of(solver, FEFLOW_CD), drag, 1e-8);
}

TEST(a_cancelled_solve_can_be_taken_up_again)
{
    POSED_MESH posed = pose("cylinder", "");
    FF_SCOPED feflow_solver *solver = NULL;
    OK(feflow_solver_create(posed.mesh, posed.problem, &solver));
    feflow_context_cancel(context);
    assert_int_equal(solve(solver), FEFLOW_CANCELLED);
    feflow_context_resume(context);
    assert_int_equal(solve(solver), FEFLOW_CONVERGED);
}

/* The bubble behind the cylinder is longer than the box. */
TEST(a_vortex_that_reaches_through_the_outlet_does_not_blow_up)
{
    POSED flow = box_flow((vec2){-4, -4}, (vec2){1.8, 4}, 1.0 / 60);
    OK(feflow_geometry_add_circle(flow.geometry, "cylinder", (vec2){0, 0}, 0.5));
    OK(feflow_problem_set_velocity(flow.problem, "left,top,bottom", (vec2){1, 0}));
    OK(feflow_problem_set_wall(flow.problem, "cylinder"));
    OK(feflow_problem_set_outflow(flow.problem, "right"));
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.2);
    BETWEEN(velocity_at(field, (vec2){1.8, 0}).x, -0.5, -0.01);
    BETWEEN(force(field, NULL, FEFLOW_CD), 1.2, 2);
}

TEST(the_tangent_gives_the_exact_derivative_by_speed)
{
    POSED_MESH posed = pose("cylinder", "speed 1");
    FF_SCOPED feflow_solver *solver = solver_on(posed.mesh, posed.problem);
    FF_SCOPED feflow_problem *rates = NULL;
    FF_SCOPED feflow_field *flow = NULL;
    FF_SCOPED feflow_field *tangent = NULL;
    OK(feflow_problem_create(context, &rates));
    OK(feflow_problem_set_rotation(rates, "cylinder", 1, (vec2){0, 0}));
    OK(feflow_solver_get_field(solver, &flow));
    OK(feflow_solver_solve_tangent(solver, rates, &tangent));
    OK(feflow_problem_set_rotation(posed.problem, "cylinder", -2 + 1e-3, (vec2){0, 0}));
    FF_SCOPED feflow_field *ahead = solve_on(posed.mesh, posed.problem);
    OK(feflow_problem_set_rotation(posed.problem, "cylinder", -2 - 1e-3, (vec2){0, 0}));
    FF_SCOPED feflow_field *behind = solve_on(posed.mesh, posed.problem);
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        double derivative = 0;
        OK(feflow_forces_derivative(flow, tangent, NULL, q, &derivative));
        NEAR(derivative, (force(ahead, NULL, q) - force(behind, NULL, q)) / 2e-3, 1e-6);
    }
}

TEST(options_choose_the_factorisation_and_leave_the_answer)
{
    POSED_MESH posed = pose("cylinder", "speed 1");
    FF_SCOPED feflow_solver *usual = solver_on(posed.mesh, posed.problem);
    static const char *const packages[] = {
        "petsc",
#ifdef PETSC_HAVE_MUMPS
        "mumps",
#endif
#ifdef PETSC_HAVE_SUITESPARSE
        "umfpack",
#endif
    };
    for (int i = 0; i < FF_COUNT(packages); i++) {
        OK(feflow_context_set_option(context, "-feflow_pc_factor_mat_solver_type", packages[i]));
        FF_SCOPED feflow_solver *solver = solver_on(posed.mesh, posed.problem);
        FF_SCOPED feflow_estimator *estimator = NULL;
        OK(feflow_estimator_create(solver, NULL, &estimator));
        CLOSE(quantity_of(solver, FEFLOW_CL), quantity_of(usual, FEFLOW_CL), 1e-8);
    }
    assert_string_equal(warnings, "");
}

TEST(a_wrong_option_is_an_error_and_an_unknown_one_a_warning)
{
    POSED_MESH posed = pose("cylinder", "");
    OK(feflow_context_set_option(context, "-feflow_snes_monitr", NULL));
    FF_SCOPED feflow_solver *first = solver_on(posed.mesh, posed.problem);
    CONTAINS(warnings, "-feflow_snes_monitr");
    FF_SCOPED feflow_solver *second = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_context_set_option(context, "-feflow_ksp_type", "nonesuch"));
    OK(feflow_solver_create(posed.mesh, posed.problem, &second));
    REFUSED(feflow_solver_solve(second, &reason), FEFLOW_ERR_ARGUMENT, "nonesuch");
}

RUN_TESTS(CASE(changing_a_solved_problem_matches_a_fresh_solve),
          CASE(a_nearby_problem_needs_no_new_factorisation),
          CASE(a_guess_from_another_mesh_saves_iterations),
          CASE(continuation_reaches_the_stalled_plate),
          CASE(after_a_failure_no_force_is_shown_and_an_easy_case_still_solves),
          CASE(a_cancelled_solve_can_be_taken_up_again),
          CASE(a_vortex_that_reaches_through_the_outlet_does_not_blow_up),
          CASE(the_tangent_gives_the_exact_derivative_by_speed),
          CASE(options_choose_the_factorisation_and_leave_the_answer),
          CASE(a_wrong_option_is_an_error_and_an_unknown_one_a_warning))
