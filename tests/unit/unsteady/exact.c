/* Time-dependent flows with exact solutions. */
#include "support/runs.h"

static const double viscosity = 0.2;

/* The vortices of Taylor and Green, carried by a uniform stream. */
static int taylor_green(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)user;
    const vec2 stream = {1, 0.5};
    const vec2 p = vec2_step(point, -time, stream);
    *velocity = vec2_step(stream, exp(-2 * viscosity * time),
                          (vec2){-cos(p.x) * sin(p.y), sin(p.x) * cos(p.y)});
    return 0;
}

static int uniform(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)point, (void)time, (void)user;
    *velocity = (vec2){0.8, -0.3};
    return 0;
}

/* A box with a hole, on all of which the flow is given. The hole may heave and pitch. */
static feflow_unsteady *run_of_given_flow(feflow_vector_fn flow, double size, double heave)
{
    POSED box = box_flow((vec2){-1.5, -1.5}, (vec2){1.5, 1.5}, viscosity);
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_field *start = NULL;
    FF_SCOPED feflow_motion *motion = NULL;
    OK(feflow_geometry_add_circle(box.geometry, "hole", (vec2){0.1, 0}, 0.3));
    OK(feflow_problem_set_velocity_function(box.problem, "left,right,top,bottom,hole", flow, NULL));
    OK(feflow_mesh_generate(box.geometry, size, &mesh));
    OK(feflow_field_interpolate(mesh, box.problem, flow, NULL, NULL, &start));
    feflow_unsteady *run = run_with_size(&box, size);
    OK(feflow_unsteady_set_start(run, start));
    OK(feflow_motion_create(context, &motion));
    OK(feflow_motion_set_harmonic(motion, FEFLOW_HEAVE, heave, 0.3, 0));
    OK(feflow_motion_set_harmonic(motion, FEFLOW_PITCH, 60 * heave, 0.2, 0));
    if (heave > 0)
        OK(feflow_unsteady_set_motion(run, "hole", motion));
    return run;
}

static double observed_order(int order, double heave)
{
    const double step = order == 2 ? 0.05 : 0.1;
    double errors[2];
    for (int i = 0; i < 2; i++) {
        FF_SCOPED feflow_unsteady *run = run_of_given_flow(taylor_green, 0.07, heave);
        OK(feflow_unsteady_set_order(run, order));
        OK(feflow_unsteady_set_fixed_step(run, step / (1 + i)));
        advance_to(run, 1.2);
        assert_int_equal(feflow_unsteady_count(run, FEFLOW_TIME_STEPS),
                         lround(1.2 / step) * (1 + i));
        assert_int_equal(feflow_unsteady_count(run, FEFLOW_REMESHINGS), 0);
        errors[i] = velocity_error(run, taylor_green, NULL);
    }
    print_message("order %d, heave %g: errors %.2e and %.2e, order %.2f\n", order, heave, errors[0],
                  errors[1], log2(errors[0] / errors[1]));
    return log2(errors[0] / errors[1]);
}

TEST(taylor_green_converges_at_the_order_of_the_formula_on_a_fixed_mesh)
{
    NEAR(observed_order(2, 0), 2, 0.1);
    NEAR(observed_order(3, 0), 3, 0.3);
}

TEST(taylor_green_converges_at_the_order_of_the_formula_on_a_moving_mesh)
{
    NEAR(observed_order(2, 0.2), 2, 0.1);
    NEAR(observed_order(3, 0.2), 3, 0.3);
}

TEST(the_error_falls_with_the_tolerance)
{
    double errors[2];
    for (int i = 0; i < 2; i++) {
        FF_SCOPED feflow_unsteady *run = run_of_given_flow(taylor_green, 0.1, 0);
        OK(feflow_unsteady_set_max_step(run, 1));
        OK(feflow_unsteady_set_step_tolerance(run, i ? 1e-5 : 1e-3));
        advance_to(run, 2);
        errors[i] = velocity_error(run, taylor_green, NULL);
    }
    assert_true(errors[0] < 1e-2 && errors[1] < errors[0] / 10);
}

TEST(a_uniform_flow_stays_uniform_on_a_mesh_that_moves_and_is_replaced)
{
    FF_SCOPED feflow_unsteady *run = run_of_given_flow(uniform, 0.3, 0.9);
    advance_to(run, 3);
    assert_true(feflow_unsteady_count(run, FEFLOW_REMESHINGS) > 1);
    NEAR(velocity_error(run, uniform, NULL), 0, 1e-11);
}

/* Between plates at y = -1 and 1, under the pressure gradient -cos(t), with a viscosity of 1. */
static int womersley(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)user;
    const double k = M_SQRT1_2;
    const vec2 here = {cosh(k * point.y) * cos(k * point.y), sinh(k * point.y) * sin(k * point.y)};
    const vec2 wall = {cosh(k) * cos(k), -sinh(k) * sin(k)};
    const vec2 ratio = vec2_scale(1 / vec2_dot(wall, wall), vec2_turn(here, wall));
    *velocity = (vec2){vec2_turn(vec2_sub((vec2){1, 0}, ratio), vec2_polar(time)).y, 0};
    return 0;
}

static int oscillating_force(vec2 point, double time, vec2 *force, void *user)
{
    (void)point, (void)user;
    *force = (vec2){cos(time), 0};
    return 0;
}

/* Fluid enters and leaves by the open ends in turn, and the guard against backflow must let it. */
TEST(womersleys_flow_passes_through_open_ends)
{
    POSED channel = box_flow((vec2){0, -1}, (vec2){1, 1}, 1);
    OK(feflow_problem_set_wall(channel.problem, "top,bottom"));
    OK(feflow_problem_set_outflow(channel.problem, "left,right"));
    OK(feflow_problem_set_body_force_function(channel.problem, oscillating_force, NULL));
    FF_SCOPED feflow_unsteady *run = run_with_size(&channel, 0.2);
    OK(feflow_unsteady_start_from(run, FEFLOW_FROM_REST));
    for (int i = 0; i < 4; i++) {
        advance_to(run, 6 + 1.5 * i);
        NEAR(velocity_error(run, womersley, NULL), 0, 5e-4);
    }
}

/* With slip and next to no viscosity the flow is potential. A cylinder of radius 1 in one of radius
 * 2 then has the added mass 5 pi / 3. */
TEST(a_cylinder_in_a_tube_has_its_added_mass)
{
    POSED tube = couette_flow(2);
    OK(feflow_problem_set_fluid(tube.problem, 1000, 1e-7));
    OK(feflow_problem_set_slip(tube.problem, "inner,outer"));
    OK(feflow_problem_set_body(tube.problem, "inner"));
    FF_SCOPED feflow_unsteady *run = run_with_size(&tube, 0.15);
    OK(feflow_unsteady_start_from(run, FEFLOW_FROM_REST));
    oscillate(run, "inner", FEFLOW_SURGE, 1e-3, 1, 0);
    advance_to(run, 0.25);
    CLOSE(present_force(run, NULL, FEFLOW_FX), 1000 * 5 * M_PI / 3 * 1e-3 * 4 * M_PI * M_PI, 2e-3);
}

static int ramp(double time, double *factor, void *user)
{
    (void)user;
    *factor = 2 * (1 - exp(-time * time));
    return 0;
}

TEST(a_rotation_that_is_turned_up_settles_at_couettes_torque)
{
    POSED couette = couette_flow(2);
    OK(feflow_problem_set_body(couette.problem, "inner"));
    FF_SCOPED feflow_unsteady *run = run_with_size(&couette, 0.2);
    OK(feflow_unsteady_set_modulation(run, "inner", ramp, NULL, 0));
    advance_to(run, 5);
    CLOSE(present_force(run, NULL, FEFLOW_TORQUE), 2 * couette_torque(2), 1e-4);
    CLOSE(present_force(run, NULL, FEFLOW_POWER), -4 * couette_torque(2), 1e-4);
}

TEST(a_wall_speed_that_is_changed_between_steps_takes_effect)
{
    POSED couette = couette_flow(2);
    OK(feflow_problem_set_body(couette.problem, "inner"));
    FF_SCOPED feflow_unsteady *run = run_with_size(&couette, 0.2);
    OK(feflow_unsteady_set_end(run, 3));
    advance_to(run, 0.5);
    CLOSE(present_force(run, NULL, FEFLOW_TORQUE), couette_torque(2), 1e-4);
    OK(feflow_problem_set_rotation(couette.problem, "inner", -3, (vec2){0, 0}));
    OK(feflow_unsteady_set_problem(run, couette.problem));
    run_to_end(run);
    CLOSE(present_force(run, NULL, FEFLOW_TORQUE), -3 * couette_torque(2), 1e-4);
    assert_true(feflow_unsteady_count(run, FEFLOW_TIME_STEPS) < 200);
}

/* The whole mesh would have to turn with it, so it is replaced again and again. */
TEST(a_body_that_is_turned_by_its_motion_drives_couettes_flow)
{
    POSED couette = couette_flow(2);
    FF_SCOPED feflow_motion *motion = NULL;
    OK(feflow_problem_set_wall(couette.problem, "inner"));
    OK(feflow_problem_set_body(couette.problem, "inner"));
    FF_SCOPED feflow_unsteady *run = run_with_size(&couette, 0.2);
    OK(feflow_motion_create(context, &motion));
    OK(feflow_motion_set_drift(motion, FEFLOW_PITCH, 0, -180 / M_PI));
    OK(feflow_unsteady_set_motion(run, NULL, motion));
    advance_to(run, 3);
    assert_true(feflow_unsteady_count(run, FEFLOW_REMESHINGS) > 2);
    CLOSE(present_force(run, NULL, FEFLOW_MOMENT), couette_torque(2), 1e-3);
}

static int stream_with_vortex(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)time, (void)user;
    const vec2 offset = vec2_scale(4, vec2_sub(point, (vec2){1, 0}));
    *velocity = vec2_step((vec2){1, 0}, 8 * exp(-vec2_dot(offset, offset)), vec2_left(offset));
    return 0;
}

static int stream(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)point, (void)time, (void)user;
    *velocity = (vec2){1, 0};
    return 0;
}

TEST(a_strong_vortex_leaves_through_the_outlet)
{
    POSED channel = box_flow((vec2){0, -1}, (vec2){2, 1}, 2e-4);
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_field *start = NULL;
    OK(feflow_problem_set_velocity(channel.problem, "left", (vec2){1, 0}));
    OK(feflow_problem_set_slip(channel.problem, "top,bottom"));
    OK(feflow_problem_set_outflow(channel.problem, "right"));
    OK(feflow_mesh_generate(channel.geometry, 0.1, &mesh));
    OK(feflow_field_interpolate(mesh, channel.problem, stream_with_vortex, NULL, NULL, &start));
    FF_SCOPED feflow_unsteady *run = run_with_size(&channel, 0.1);
    OK(feflow_unsteady_set_start(run, start));
    advance_to(run, 8);
    NEAR(velocity_error(run, stream, NULL), 0, 0.02);
}

RUN_TESTS(CASE(taylor_green_converges_at_the_order_of_the_formula_on_a_fixed_mesh),
          CASE(taylor_green_converges_at_the_order_of_the_formula_on_a_moving_mesh),
          CASE(the_error_falls_with_the_tolerance),
          CASE(a_uniform_flow_stays_uniform_on_a_mesh_that_moves_and_is_replaced),
          CASE(womersleys_flow_passes_through_open_ends),
          CASE(a_cylinder_in_a_tube_has_its_added_mass),
          CASE(a_rotation_that_is_turned_up_settles_at_couettes_torque),
          CASE(a_wall_speed_that_is_changed_between_steps_takes_effect),
          CASE(a_body_that_is_turned_by_its_motion_drives_couettes_flow),
          CASE(a_strong_vortex_leaves_through_the_outlet))
