/* The solver against exact solutions. */
#include "support/flows.h"

#include <gsl/gsl_fit.h>

static double fitted_order(const double *sizes, const double *errors, size_t count)
{
    double line[2];
    double covariance[3];
    double residual = 0;
    gsl_fit_linear(sizes, 1, errors, 1, count, &line[0], &line[1], &covariance[0], &covariance[1],
                   &covariance[2], &residual);
    return line[1];
}

TEST(kovasznay_converges_at_orders_three_two_and_two)
{
    POSED flow = kovasznay_flow();
    double sizes[6];
    double errors[3][6];
    for (int level = 0; level < 6; level++) {
        FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.08 / pow(1.45, level));
        const true_errors found = kovasznay_errors(field);
        sizes[level] = -log((double)feflow_mesh_triangle_count(feflow_field_mesh(field))) / 2;
        errors[0][level] = log(found.velocity);
        errors[1][level] = log(found.gradient);
        errors[2][level] = log(found.pressure);
        print_message("mass defect %.1e\n", feflow_field_mass_defect(field));
        assert_true(feflow_field_mass_defect(field) < 1e-9);
    }
    for (int i = 0; i < 3; i++) {
        print_message("order %.2f\n", fitted_order(sizes, errors[i], 6));
        NEAR(fitted_order(sizes, errors[i], 6), i == 0 ? 3 : 2, 0.25);
    }
}

static posed_flow channel(void)
{
    const posed_flow flow = box_flow((vec2){0, 0}, (vec2){3, 1}, 0.01);
    OK(feflow_problem_set_wall(flow.problem, "top,bottom"));
    OK(feflow_problem_set_parabolic(flow.problem, "left", 1));
    OK(feflow_problem_set_outflow(flow.problem, "right"));
    return flow;
}

static void expect_poiseuille(const feflow_field *field, double pressure_gradient)
{
    for (int i = 0; i <= 10; i++) {
        const vec2 point = {0.3 * i, 0.05 + 0.09 * i};
        NEAR(velocity_at(field, point).x, 4 * point.y * (1 - point.y), 1e-9);
        NEAR(velocity_at(field, point).y, 0, 1e-9);
        NEAR(pressure_at(field, point), pressure_gradient * (point.x - 3), 1e-9);
    }
}

TEST(poiseuille_flow_stays_exact_under_outflow)
{
    POSED flow = channel();
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.3);
    expect_poiseuille(field, -0.08);
    CLOSE(force(field, "bottom", FEFLOW_FX), 0.12, 1e-8);
    CLOSE(force(field, "top", FEFLOW_FY), 0.36, 1e-8);
}

static int poiseuille_traction(vec2 point, double time, vec2 *traction, void *user)
{
    (void)time, (void)user;
    const double normal = point.x > 1 ? 1 : -1;
    *traction = (vec2){-normal * 0.08 * (3 - point.x), normal * 0.04 * (1 - 2 * point.y)};
    return 0;
}

TEST(tractions_alone_drive_poiseuille_flow)
{
    POSED flow = channel();
    OK(feflow_problem_set_traction_function(flow.problem, "left,right", poiseuille_traction, NULL));
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.3);
    expect_poiseuille(field, -0.08);
}

TEST(a_body_force_alone_drives_poiseuille_flow)
{
    POSED flow = channel();
    OK(feflow_problem_set_outflow(flow.problem, "left"));
    OK(feflow_problem_set_body_force(flow.problem, (vec2){0.08, 0}));
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.3);
    expect_poiseuille(field, 0);
}

TEST(a_uniform_stream_slides_along_slanted_slip_walls)
{
    POSED flow = channel();
    const vec2 stream = vec2_polar(ff_radians(25));
    OK(feflow_geometry_rotate(flow.geometry, (vec2){0, 0}, 25));
    OK(feflow_problem_set_slip(flow.problem, "top,bottom"));
    OK(feflow_problem_set_velocity(flow.problem, "left", stream));
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.3);
    NEAR(vec2_distance(velocity_at(field, vec2_scale(2, stream)), stream), 0, 1e-9);
}

TEST(a_curved_slip_wall_lets_the_fluid_turn_as_a_solid)
{
    POSED flow = couette_flow(2);
    OK(feflow_problem_set_slip(flow.problem, "outer"));
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.2);
    NEAR(velocity_at(field, (vec2){1.9, 0}).y, 1.9, 1e-4);
    NEAR(force(field, "inner", FEFLOW_TORQUE), 0, 1e-4);
}

TEST(an_enclosed_fluid_at_rest_has_hydrostatic_pressure_of_mean_zero)
{
    POSED flow = box_flow((vec2){0, 0}, (vec2){1, 2}, 0.1);
    OK(feflow_problem_set_wall(flow.problem, "left,right,top,bottom"));
    OK(feflow_problem_set_body_force(flow.problem, (vec2){0, -10}));
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.3);
    NEAR(pressure_at(field, (vec2){0.3, 0.25}), 7.5, 1e-8);
    NEAR(vec2_norm(velocity_at(field, (vec2){0.3, 0.25})), 0, 1e-10);
    NEAR(force(field, NULL, FEFLOW_FY), -20, 1e-8);
}

TEST(the_cavity_leaks_nowhere_although_its_lid_meets_the_walls)
{
    FF_SCOPED feflow_case *cavity = case_with("cavity", "re 100");
    FF_SCOPED feflow_adapt *adapt = first_mesh_of(cavity);
    FF_SCOPED feflow_field *field = NULL;
    OK(feflow_adapt_get_field(adapt, &field));
    assert_true(feflow_field_mass_defect(field) < 1e-9);
    NEAR(velocity_at(field, (vec2){0, 0.99}).x, 0, 1e-12);
}

RUN_TESTS(CASE(kovasznay_converges_at_orders_three_two_and_two),
          CASE(poiseuille_flow_stays_exact_under_outflow),
          CASE(tractions_alone_drive_poiseuille_flow),
          CASE(a_body_force_alone_drives_poiseuille_flow),
          CASE(a_uniform_stream_slides_along_slanted_slip_walls),
          CASE(a_curved_slip_wall_lets_the_fluid_turn_as_a_solid),
          CASE(an_enclosed_fluid_at_rest_has_hydrostatic_pressure_of_mean_zero),
          CASE(the_cavity_leaks_nowhere_although_its_lid_meets_the_walls))
