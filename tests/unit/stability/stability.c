#include "support/flows.h"

static feflow_stability *analyse(feflow_solver *solver, int count)
{
    feflow_stability *stability = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    if (!feflow_stability_is_available()) {
        REFUSED(feflow_stability_create(solver, count, &reason, &stability), FEFLOW_ERR_DEPENDENCY,
                "no SLEPc");
        return NULL;
    }
    OK(feflow_stability_create(solver, count, &reason, &stability));
    assert_int_equal(reason, FEFLOW_CONVERGED);
    return stability;
}

static vec2 eigenvalue_of(const feflow_stability *stability, int index)
{
    FF_SCOPED feflow_table *table = NULL;
    OK(feflow_stability_get_eigenvalues(stability, &table));
    return (vec2){feflow_table_number(table, index, "growth_rate"),
                  feflow_table_number(table, index, "angular_frequency")};
}

/* Between slip walls, the stream function sin(m pi x / a) sin(n pi y / b) decays by itself. */
TEST(a_fluid_at_rest_in_a_box_has_the_exact_decay_rates_and_modes)
{
    POSED flow = box_flow((vec2){0, 0}, (vec2){2, 1}, 0.01);
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_problem_set_slip(flow.problem, "left,right,top,bottom"));
    OK(feflow_mesh_generate(flow.geometry, 0.1, &mesh));
    FF_SCOPED feflow_solver *solver = solver_on(mesh, flow.problem);
    FF_SCOPED feflow_stability *stability = analyse(solver, 3);
    FF_SCOPED feflow_field *real = NULL;
    FF_SCOPED feflow_field *imaginary = NULL;
    if (!stability)
        return;
    for (int m = 1; m <= 3; m++) {
        CLOSE(eigenvalue_of(stability, m - 1).x, -0.01 * M_PI * M_PI * (m * m / 4.0 + 1), 1e-3);
        NEAR(eigenvalue_of(stability, m - 1).y, 0, 1e-9);
    }
    OK(feflow_stability_get_mode(stability, 0, &real, &imaginary));
    NEAR(fabs(velocity_at(real, (vec2){0.5, 0.25}).x), 0.5, 2e-3);
}

/* Fabre et al. (2018) give 0.04684 + 0.74511i in this box. */
TEST(the_cylinder_at_re_60_sheds_at_the_published_rate)
{
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", "re 60 far_field 40");
    FF_SCOPED feflow_adapt *adapt = adapt_case(cylinder, 1e-3, 1e-3);
    FF_SCOPED feflow_solver *solver = NULL;
    OK(feflow_adapt_get_solver(adapt, &solver));
    FF_SCOPED feflow_stability *stability = analyse(solver, 1);
    if (!stability)
        return;
    const vec2 published = {0.04684, 0.74511};
    print_message("%.5f + %.5fi\n", eigenvalue_of(stability, 0).x, eigenvalue_of(stability, 0).y);
    NEAR(vec2_distance(eigenvalue_of(stability, 0), published), 0, 0.01 * vec2_norm(published));
}

RUN_TESTS(CASE(a_fluid_at_rest_in_a_box_has_the_exact_decay_rates_and_modes),
          CASE(the_cylinder_at_re_60_sheds_at_the_published_rate))
