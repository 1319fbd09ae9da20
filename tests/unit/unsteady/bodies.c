/* Bodies that move, and the meshes that follow them. */
#include "support/runs.h"

static feflow_motion *drifting(double x, double y)
{
    feflow_motion *motion = NULL;
    OK(feflow_motion_create(context, &motion));
    OK(feflow_motion_set_drift(motion, FEFLOW_SURGE, 0, x));
    OK(feflow_motion_set_drift(motion, FEFLOW_HEAVE, 0, y));
    return motion;
}

/* A channel from x = -12 to 12 with "a" of diameter 1 at the origin, at Re 20. */
static posed_flow cylinder_in_channel(double stream)
{
    posed_flow flow = box_flow((vec2){-12, -2}, (vec2){12, 2}, 0.05);
    OK(feflow_geometry_add_circle(flow.geometry, "a", (vec2){0, 0}, 0.5));
    OK(feflow_problem_set_wall(flow.problem, "a"));
    OK(feflow_problem_set_velocity(flow.problem, "left,top,bottom", (vec2){stream, 0}));
    OK(feflow_problem_set_outflow(flow.problem, "right"));
    return flow;
}

static feflow_unsteady *run_from_rest(const posed_flow *flow)
{
    feflow_unsteady *run = NULL;
    OK(feflow_unsteady_create(flow->geometry, flow->problem, &run));
    OK(feflow_unsteady_start_from(run, FEFLOW_FROM_REST));
    OK(feflow_unsteady_set_target(run, 0.04));
    return run;
}

/* How far a row lies from the line through the two before it, at worst. */
static double roughness(const feflow_table *history, const char *column, double from)
{
    double worst = 0;
    for (int64_t row = 2; row < feflow_table_row_count(history); row++) {
        double t[3];
        double f[3];
        for (int i = 0; i < 3; i++) {
            t[i] = feflow_table_number(history, row - i, "t");
            f[i] = feflow_table_number(history, row - i, column);
        }
        if (t[2] > from)
            worst =
                ff_max(worst, fabs(f[0] - f[1] - (f[1] - f[2]) * (t[0] - t[1]) / (t[1] - t[2])));
    }
    return worst;
}

TEST(a_towed_cylinder_feels_what_a_fixed_one_does_and_new_meshes_leave_no_spikes)
{
    POSED tunnel = cylinder_in_channel(1);
    POSED tank = cylinder_in_channel(0);
    FF_SCOPED feflow_motion *towing = drifting(-1, 0);
    FF_SCOPED feflow_unsteady *fixed = run_from_rest(&tunnel);
    FF_SCOPED feflow_unsteady *towed = run_from_rest(&tank);
    OK(feflow_unsteady_set_motion(towed, "a", towing));
    for (int t = 1; t <= 6; t++) {
        advance_to(fixed, t);
        advance_to(towed, t);
        CLOSE(present_force(towed, NULL, FEFLOW_CD), present_force(fixed, NULL, FEFLOW_CD), 2e-3);
    }
    CLOSE(present_force(towed, NULL, FEFLOW_CPOWER), present_force(towed, NULL, FEFLOW_CD), 1e-12);
    NEAR(present_force(towed, NULL, FEFLOW_CM), 0, 2e-3); /* The centre of moments goes along. */
    assert_true(feflow_unsteady_count(towed, FEFLOW_REMESHINGS) > 5);
    NEAR(roughness(feflow_unsteady_history(towed), "cd", 1), 0,
         0.005 * present_force(towed, NULL, FEFLOW_CD));
    NEAR(roughness(feflow_unsteady_history(towed), "cl", 1), 0, 5e-3);
}

static posed_flow two_cylinders(void)
{
    posed_flow flow = box_flow((vec2){-5, -4}, (vec2){5, 4}, 0.1);
    OK(feflow_geometry_add_circle(flow.geometry, "a", (vec2){0, 1.5}, 0.5));
    OK(feflow_geometry_add_circle(flow.geometry, "b", (vec2){0, -1.5}, 0.5));
    OK(feflow_problem_set_wall(flow.problem, "a,b,left,right,top,bottom"));
    OK(feflow_problem_set_body(flow.problem, "a,b"));
    return flow;
}

TEST(bodies_with_mirrored_motions_feel_mirrored_forces)
{
    POSED pair = two_cylinders();
    FF_SCOPED feflow_unsteady *run = run_from_rest(&pair);
    oscillate(run, "a", FEFLOW_HEAVE, 0.6, 0.25, 0);
    oscillate(run, "b", FEFLOW_HEAVE, 0.6, 0.25, 180);
    OK(feflow_unsteady_watch(run, "a"));
    OK(feflow_unsteady_add_probe(run, (vec2){0, 0.6}));
    advance_to(run, 3);
    const feflow_table *history = feflow_unsteady_history(run);
    const int64_t last = feflow_table_row_count(history) - 1;
    const double lift = present_force(run, "a", FEFLOW_CL);
    assert_true(fabs(lift) > 0.1 && feflow_table_number(history, last, "cl_a") == lift);
    NEAR(present_force(run, "b", FEFLOW_CL), -lift, 5e-3);
    NEAR(feflow_table_number(history, last, "y"), -0.6, 1e-12);
    assert_true(isfinite(feflow_table_number(history, 0, "p1")) &&
                isnan(feflow_table_number(history, last, "p1")));
}

TEST(a_collision_is_refused_with_its_time_before_any_step)
{
    POSED pair = two_cylinders();
    FF_SCOPED feflow_unsteady *run = run_from_rest(&pair);
    FF_SCOPED feflow_motion *falling = drifting(0, -0.8);
    FF_SCOPED feflow_motion *leaving = drifting(3, 0);
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_unsteady_set_end(run, 10));
    OK(feflow_unsteady_set_motion(run, "a", falling));
    REFUSED(feflow_unsteady_run(run, &reason), FEFLOW_ERR_GEOMETRY, "collide at t = 2.49");
    OK(feflow_unsteady_set_motion(run, "a", leaving));
    REFUSED(feflow_unsteady_run(run, &reason), FEFLOW_ERR_GEOMETRY, "'right' collide at t = 1.5");
    oscillate(run, "a", FEFLOW_HEAVE, -2.1, 50, 0);
    REFUSED(feflow_unsteady_run(run, &reason), FEFLOW_ERR_GEOMETRY, "collide at t = 0.004");
    oscillate(run, "a", FEFLOW_HEAVE, -2.5, 1, 90);
    REFUSED(feflow_unsteady_run(run, &reason), FEFLOW_ERR_GEOMETRY, "collide at t = 0:");
    assert_int_equal(feflow_table_row_count(feflow_unsteady_history(run)), 0);

    oscillate(run, "a", FEFLOW_HEAVE, 0.1, 1, 0);
    advance_to(run, 0.01);
}

TEST(what_cannot_move_or_be_modulated_is_refused)
{
    POSED pair = two_cylinders();
    POSED box = box_flow((vec2){0, 0}, (vec2){1, 1}, 1);
    OK(feflow_problem_set_wall(box.problem, "left,right,top,bottom"));
    FF_SCOPED feflow_unsteady *run = run_from_rest(&pair);
    FF_SCOPED feflow_unsteady *empty = run_from_rest(&box);
    FF_SCOPED feflow_motion *motion = drifting(0.1, 0);
    FF_SCOPED feflow_field *field = NULL;
    REFUSED(feflow_unsteady_set_motion(run, "top", motion), FEFLOW_ERR_GEOMETRY,
            "'top' cannot move without");
    REFUSED(feflow_unsteady_set_motion(run, "c", motion), FEFLOW_ERR_NOT_FOUND, "'c'");
    REFUSED(feflow_unsteady_set_motion(empty, NULL, motion), FEFLOW_ERR_GEOMETRY, "no body");
    REFUSED(feflow_unsteady_watch(run, "a,b"), FEFLOW_ERR_ARGUMENT, "one boundary");
    REFUSED(feflow_unsteady_get_field(run, &field), FEFLOW_ERR_STATE, "not started");
    REFUSED(feflow_unsteady_set_order(run, 1), FEFLOW_ERR_ARGUMENT, "2 or 3");
    advance_to(run, 0.01);
    REFUSED(feflow_unsteady_set_motion(run, "a", motion), FEFLOW_ERR_STATE,
            "before the run starts");
    OK(feflow_problem_set_velocity(pair.problem, "left", (vec2){1, 0}));
    REFUSED(feflow_unsteady_set_problem(run, pair.problem), FEFLOW_ERR_PROBLEM, "no way out");
    advance_to(run, 0.02);
}

TEST(coefficients_hold_at_equal_reynolds_number_in_other_units)
{
    double drags[2];
    for (int i = 0; i < 2; i++) {
        const double length = i ? 1e-3 : 1;
        const double speed = i ? 50 : 1;
        POSED flow = cylinder_in_channel(speed);
        OK(feflow_geometry_scale(flow.geometry, length));
        OK(feflow_problem_set_fluid(flow.problem, i ? 1000 : 1, speed * length / 20));
        OK(feflow_problem_set_reference(flow.problem, length, speed));
        FF_SCOPED feflow_unsteady *run = run_from_rest(&flow);
        oscillate(run, NULL, FEFLOW_SURGE, 0.2 * length, 0.3 * speed / length, 0);
        advance_to(run, 2 * length / speed);
        drags[i] = present_force(run, NULL, FEFLOW_CD);
    }
    CLOSE(drags[1], drags[0], 1e-3);
}

RUN_TESTS(CASE(a_towed_cylinder_feels_what_a_fixed_one_does_and_new_meshes_leave_no_spikes),
          CASE(bodies_with_mirrored_motions_feel_mirrored_forces),
          CASE(a_collision_is_refused_with_its_time_before_any_step),
          CASE(what_cannot_move_or_be_modulated_is_refused),
          CASE(coefficients_hold_at_equal_reynolds_number_in_other_units))
