#include "support/flows.h"

TEST(couette_torque_matches_exact)
{
    POSED flow = couette_flow(2);
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.08);
    double integral = 0;
    print_message("relative error %.1e\n",
                  force(field, "inner", FEFLOW_TORQUE) / couette_torque(2) - 1);
    CLOSE(force(field, "inner", FEFLOW_TORQUE), -16 * M_PI / 3, 1e-6);
    CLOSE(force(field, "inner", FEFLOW_POWER), 16 * M_PI / 3, 1e-6);
    CLOSE(force(field, "outer", FEFLOW_MOMENT), 16 * M_PI / 3, 1e-6);
    OK(feflow_forces_integrate(field, "inner", FEFLOW_TORQUE, FEFLOW_FRICTION_PART, &integral));
    CLOSE(integral, -16 * M_PI / 3, 3e-3);
}

TEST(wannier_drag_and_torque_match_exact)
{
    POSED flow = wannier_flow(0.5);
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.04);
    CLOSE(force(field, NULL, FEFLOW_FX), wannier_drag(0.5), 1e-4);
    CLOSE(force(field, NULL, FEFLOW_TORQUE), wannier_torque(0.5), 1e-4);
    NEAR(force(field, NULL, FEFLOW_FY), 0, 1e-3);
}

/* A turning cylinder in a stream, with every scale and direction open to change. */
static feflow_adapt *scaled_cylinder(double length, double speed, double density, double degrees,
                                     double sense)
{
    POSED flow = box_flow((vec2){-5, -5}, (vec2){10, 5}, 1);
    feflow_adapt *adapt = NULL;
    OK(feflow_geometry_move_to(flow.geometry, (vec2){0.5, 0}));
    OK(feflow_geometry_arc_about(flow.geometry, "cylinder", (vec2){0, 0}, sense * 360));
    OK(feflow_geometry_close(flow.geometry, "cylinder"));
    OK(feflow_geometry_scale(flow.geometry, length));
    OK(feflow_geometry_rotate(flow.geometry, (vec2){0, 0}, degrees));
    OK(feflow_problem_set_fluid(flow.problem, density, length * speed / 20));
    OK(feflow_problem_set_reference(flow.problem, length, speed));
    OK(feflow_problem_set_stream_angle(flow.problem, degrees));
    OK(feflow_problem_set_velocity(flow.problem, "left,top,bottom",
                                   vec2_scale(speed, vec2_polar(ff_radians(degrees)))));
    OK(feflow_problem_set_outflow(flow.problem, "right"));
    OK(feflow_problem_set_rotation(flow.problem, "cylinder", -2 * speed / length, (vec2){0, 0}));
    OK(feflow_adapt_create(flow.geometry, flow.problem, &adapt));
    OK(feflow_adapt_set_tolerance(adapt, 2e-4, 0));
    run_to_convergence(adapt);
    return adapt;
}

TEST(coefficients_hold_under_any_units_direction_and_sense_of_drawing)
{
    FF_SCOPED feflow_adapt *plain = scaled_cylinder(1, 1, 1, 0, 1);
    assert_true(estimate_of(plain, FEFLOW_CL).value > 0);
    assert_true(estimate_of(plain, FEFLOW_CPOWER).value > 0);
    assert_true(estimate_of(plain, FEFLOW_TORQUE).value > 0);
    const double changes[][5] = {
        {1000, 1, 1, 0, 1}, {1e-3, 1e-3, 1000, 0, 1}, {1, 1000, 1e-3, 130, 1}, {1, 1, 1, 0, -1}};
    for (int i = 0; i < FF_COUNT(changes); i++) {
        const double *c = changes[i];
        FF_SCOPED feflow_adapt *changed = scaled_cylinder(c[0], c[1], c[2], c[3], c[4]);
        for (feflow_quantity q = FEFLOW_CL; q <= FEFLOW_OBJECTIVE; q++)
            NEAR(estimate_of(changed, q).value, estimate_of(plain, q).value,
                 estimate_of(changed, q).error + estimate_of(plain, q).error);
    }
}

TEST(opposite_angles_give_opposite_lift_and_moment)
{
    FF_SCOPED feflow_case *up = naca_case("0024", "re 200 alpha 10");
    FF_SCOPED feflow_case *down = naca_case("0024", "re 200 alpha -10");
    FF_SCOPED feflow_adapt *a = adapt_case(up, 2e-3, 0);
    FF_SCOPED feflow_adapt *b = adapt_case(down, 2e-3, 0);
    assert_true(estimate_of(a, FEFLOW_CL).value > 0.2);
    assert_true(fabs(estimate_of(a, FEFLOW_CM).value) > 10 * estimate_of(a, FEFLOW_CM).error);
    for (feflow_quantity q = FEFLOW_CL; q <= FEFLOW_CM; q++)
        NEAR(estimate_of(a, q).value, (q == FEFLOW_CD ? 1 : -1) * estimate_of(b, q).value,
             estimate_of(a, q).error + estimate_of(b, q).error);
}

TEST(a_force_behind_the_moment_centre_pitches_the_nose_down)
{
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", "speed 1");
    FF_SCOPED feflow_adapt *adapt = first_mesh_of(cylinder);
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_case_make_problem(cylinder, &problem));
    OK(feflow_problem_set_moment_centre(problem, (vec2){-2, 0}));
    OK(feflow_adapt_get_mesh(adapt, &mesh));
    FF_SCOPED feflow_field *field = solve_on(mesh, problem);
    CLOSE(force(field, NULL, FEFLOW_CM),
          estimate_of(adapt, FEFLOW_CM).value - 2 * estimate_of(adapt, FEFLOW_CL).value, 1e-7);
}

static feflow_field *resolved_cylinder(void)
{
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", "re 40 far_field 30");
    FF_SCOPED feflow_adapt *adapt = adapt_case(cylinder, 1e-4, 1e-4);
    feflow_field *field = NULL;
    OK(feflow_adapt_get_field(adapt, &field));
    return field;
}

TEST(the_wall_integral_and_the_wall_table_agree_with_the_residual)
{
    FF_SCOPED feflow_field *field = resolved_cylinder();
    FF_SCOPED feflow_table *parts = NULL;
    FF_SCOPED feflow_table *wall = NULL;
    OK(feflow_forces_by_boundary(field, &parts));
    OK(feflow_forces_along_wall(field, NULL, &wall));
    assert_string_equal(feflow_table_text(parts, 0, "boundary"), "cylinder");
    CLOSE(feflow_table_number(parts, 0, "cd_pressure") +
              feflow_table_number(parts, 0, "cd_friction"),
          force(field, NULL, FEFLOW_CD), 5e-3);
    double pressure = 0;
    double friction = 0;
    for (int64_t row = 0; row < feflow_table_row_count(wall); row += 2) {
        const double length =
            (feflow_table_number(wall, row + 1, "s") - feflow_table_number(wall, row, "s")) *
            sqrt(3);
        for (int64_t i = row; i < row + 2; i++) {
            pressure -=
                length * feflow_table_number(wall, i, "cp") * feflow_table_number(wall, i, "x");
            friction +=
                length * feflow_table_number(wall, i, "cf") * feflow_table_number(wall, i, "y");
        }
    }
    CLOSE(pressure, feflow_table_number(parts, 0, "cd_pressure"), 1e-4);
    CLOSE(friction, feflow_table_number(parts, 0, "cd_friction"), 5e-3);
}

TEST(the_flow_beside_the_wall_converges_on_each_separation_point)
{
    FF_SCOPED feflow_field *field = resolved_cylinder();
    FF_SCOPED feflow_table *points = NULL;
    OK(feflow_forces_separation(field, NULL, &points));
    assert_int_equal(feflow_table_row_count(points), 4);
    for (int row = 0; row < 4; row++) {
        const double angle =
            atan2(feflow_table_number(points, row, "y"), feflow_table_number(points, row, "x"));
        const bool separates = strcmp(feflow_table_text(points, row, "kind"), "separation") == 0;
        assert_true(separates == (fabs(sin(angle)) > 0.01));
        for (int side = -1; side <= 1; side += 2) {
            const vec2 outwards = vec2_polar(angle + side * ff_radians(1));
            const double away =
                side * vec2_cross(outwards, velocity_at(field, vec2_scale(0.5002, outwards)));
            assert_true(separates ? away < 0 : away > 0);
        }
    }
}

TEST(forces_need_known_names_and_a_solved_field)
{
    POSED flow = couette_flow(2);
    FF_SCOPED feflow_field *field = solve_with_size(&flow, 0.5);
    FF_SCOPED feflow_field *guess = NULL;
    double value = 0;
    REFUSED(feflow_forces_get(field, "inner,wing", FEFLOW_CL, &value), FEFLOW_ERR_NOT_FOUND,
            "'inner', 'outer'");
    OK(feflow_field_interpolate(feflow_field_mesh(field), flow.problem, NULL, NULL, NULL, &guess));
    REFUSED(feflow_forces_get(guess, NULL, FEFLOW_CL, &value), FEFLOW_ERR_STATE, "not solved for");
}

RUN_TESTS(CASE(couette_torque_matches_exact), CASE(wannier_drag_and_torque_match_exact),
          CASE(coefficients_hold_under_any_units_direction_and_sense_of_drawing),
          CASE(opposite_angles_give_opposite_lift_and_moment),
          CASE(a_force_behind_the_moment_centre_pitches_the_nose_down),
          CASE(the_wall_integral_and_the_wall_table_agree_with_the_residual),
          CASE(the_flow_beside_the_wall_converges_on_each_separation_point),
          CASE(forces_need_known_names_and_a_solved_field))
