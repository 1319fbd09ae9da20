#include "gas/stall/stall.h"
#include "support/wings.h"

#include <feflow/output.h>

static double greatest_departure(const feflow_stall *run, feflow_gas_quantity quantity,
                                 double uniform)
{
    const int count = run->block->grid->ni * run->block->grid->nj;
    FF_SCRATCH double *values = ff_allocate((size_t)count, sizeof *values);
    double worst = 0;
    OK(feflow_stall_get_values(run, quantity, values));
    for (int k = 0; k < count; k++)
        worst = ff_max(worst, fabs(values[k] - uniform));
    return worst;
}

/* The wall is made part of the far field by filling the cells beside it with the stream. */
TEST(a_uniform_stream_has_no_residual_on_a_grid_that_pitches_and_heaves)
{
    FF_SCOPED feflow_stall *run = naca_0012_run(149, 51, 1e-4, 0.4, 5000);
    const ff_cells *block = run->block;
    OK(feflow_motion_set_harmonic(run->motion, FEFLOW_PITCH, 20, 0.3, 10));
    OK(feflow_motion_set_harmonic(run->motion, FEFLOW_HEAVE, 0.5, 0.2, 0));
    OK(ff_stall_place(run, 0.4, false));
    ff_cells_flood(block);
    for (int d = 0; d < block->ni + block->nj; d++)
        ff_find_fluxes(block, ff_strip_of(block, d, 1));
    for (int k = 2 * block->ni; k < block->ni * block->nj; k++) {
        const ff_view view = block->view;
        const ptrdiff_t cell = ff_cell_index(block, k % block->ni, k / block->ni);
        for (int part = 0; part < 4; part++) {
            const double *along_i = &FF_AT(view, FF_I_FACE + FF_FLUX + part, cell);
            const double *along_j = &FF_AT(view, FF_J_FACE + FF_FLUX + part, cell);
            const double size = 20 * (vec2_norm(ff_vector_at(view, FF_I_FACE, cell)) +
                                      vec2_norm(ff_vector_at(view, FF_J_FACE, cell)));
            NEAR(along_i[view.step_i] - along_i[0] + along_j[view.step_j] - along_j[0], 0,
                 1e-13 * size);
        }
    }
}

TEST(an_aerofoil_that_goes_with_the_stream_leaves_it_uniform)
{
    FF_SCOPED feflow_stall *run = naca_0012_run(61, 21, 1e-3, 0.4, 1000);
    OK(feflow_motion_set_drift(run->motion, FEFLOW_SURGE, 0, 1));
    OK(feflow_stall_set_alpha(run, 12));
    OK(feflow_stall_set_end(run, 0.5));
    OK(ff_stall_place(run, 0, false));
    ff_cells_flood(run->block);
    ff_cells_copy(run->block, FF_STATE, FF_LATEST);
    ff_cells_copy(run->block, FF_STATE, FF_EARLIER);
    run->started = true;
    finish_run(run);
    NEAR(greatest_departure(run, FEFLOW_VELOCITY_X, 1), 0, 1e-11);
    NEAR(greatest_departure(run, FEFLOW_VELOCITY_Y, 0), 0, 1e-11);
    NEAR(greatest_departure(run, FEFLOW_DENSITY, 1), 0, 1e-11);
}

/* Below the critical Mach number an inviscid flow has no drag, so what it has is the error. */
TEST(inviscid_drag_vanishes_at_second_order_in_space)
{
    double drags[2];
    for (int k = 0; k < 2; k++) {
        FF_SCOPED feflow_stall *run =
            naca_0012_run(1 + (72 << k), 1 + (24 << k), 8e-3 / (1 << k), 0.5, INFINITY);
        finish_run(run);
        drags[k] = last_value(run, "cd");
        NEAR(last_value(run, "cl"), 0, 1e-4);
    }
    print_message("drags %.2e and %.2e, order %.2f\n", drags[0], drags[1],
                  log2(drags[0] / drags[1]));
    assert_true(log2(drags[0] / drags[1]) > 1.9);
}

static feflow_stall *coarse_pitching(double step)
{
    feflow_stall *run = naca_0012_run(61, 21, 2e-3, 0.5, 500);
    set_pitching(run, 5, 0.5);
    OK(feflow_stall_set_end(run, 0.8));
    OK(feflow_stall_set_step(run, step));
    return run;
}

static double order_in_time(int passes, feflow_splitting splitting, double *limit)
{
    vec2 forces[3];
    for (int k = 0; k < 3; k++) {
        FF_SCOPED feflow_stall *run = coarse_pitching(4e-4 / (1 << k));
        OK(feflow_stall_set_passes(run, passes));
        OK(feflow_stall_set_splitting(run, splitting));
        finish_run(run);
        forces[k] = (vec2){last_value(run, "cd"), last_value(run, "cl")};
    }
    const double order =
        log2(vec2_distance(forces[0], forces[1]) / vec2_distance(forces[1], forces[2]));
    print_message("%d passes, splitting %d: order %.2f\n", passes, splitting, order);
    *limit = forces[2].y;
    return order;
}

TEST(two_passes_are_of_second_order_in_time_with_either_splitting_and_one_is_not)
{
    double limits[3];
    assert_true(order_in_time(2, FEFLOW_SPECIAL_SPLITTING, &limits[0]) > 1.8);
    assert_true(order_in_time(2, FEFLOW_EIGENVALUE_SPLITTING, &limits[1]) > 1.8);
    assert_true(order_in_time(1, FEFLOW_SPECIAL_SPLITTING, &limits[2]) < 1.8);
    CLOSE(limits[1], limits[0], 1e-4);
}

TEST(opposite_angles_give_opposite_lift_and_moment_under_either_far_boundary)
{
    double lifts[3];
    double moments[3];
    for (int k = 0; k < 3; k++) {
        FF_SCOPED feflow_stall *run = naca_0012_run(61, 21, 2e-3, 0.5, 500);
        OK(feflow_stall_set_alpha(run, k ? 4 : -4));
        OK(feflow_stall_set_far_boundary(run,
                                         k == 2 ? FEFLOW_FIXED_STREAM : FEFLOW_CHARACTERISTIC));
        finish_run(run);
        lifts[k] = last_value(run, "cl");
        moments[k] = last_value(run, "cm");
    }
    assert_true(lifts[1] > 0.1);
    CLOSE(lifts[0], -lifts[1], 1e-3);
    NEAR(moments[0], -moments[1], 1e-4);
    CLOSE(lifts[2], lifts[1], 0.05);
}

TEST(the_power_of_a_pitching_wall_is_its_moment_times_its_rate)
{
    FF_SCOPED feflow_stall *run = coarse_pitching(2e-3);
    finish_run(run);
    CLOSE(last_value(run, "cpower"),
          -last_value(run, "cm") * ff_radians(5 * M_PI * sin(0.8 * M_PI)), 1e-10);
}

static char *history_text(const feflow_stall *run)
{
    OK(feflow_output_write_csv(feflow_stall_history(run), scratch("history.csv")));
    return read_file(scratch("history.csv"), NULL);
}

TEST(threads_and_checkpoints_change_no_bit)
{
    FF_SCOPED feflow_stall *alone = coarse_pitching(4e-3);
    FF_SCOPED feflow_stall *shared = coarse_pitching(4e-3);
    FF_SCOPED feflow_stall *resumed = coarse_pitching(4e-3);
    FF_SCOPED feflow_stall *other = coarse_pitching(4e-3);
    feflow_reason reason = FEFLOW_UNFINISHED;
    finish_run(alone);
    OK(feflow_stall_start(shared, &reason));
    OK(feflow_stall_set_threads(shared, 2));
    while (feflow_stall_time(shared) < 0.3)
        OK(feflow_stall_step(shared, &reason));
    OK(feflow_stall_write_checkpoint(shared, scratch("checkpoint")));
    OK(feflow_stall_read_checkpoint(resumed, scratch("checkpoint")));
    finish_run(resumed);
    FF_SCRATCH char *expected = history_text(alone);
    FF_SCRATCH char *found = history_text(resumed);
    assert_true(strcmp(found, expected) == 0);
    OK(feflow_stall_set_temperature(other, 200));
    REFUSED(feflow_stall_read_checkpoint(other, scratch("checkpoint")), FEFLOW_ERR_ARGUMENT,
            "another gas");
}

/* Set WRITE to store the file for a new version of the format. */
TEST(a_checkpoint_of_version_1_holds_a_steady_flow)
{
    static const char path[] = "tests/unit/gas/version1.restart";
    FF_SCOPED feflow_stall *run = naca_0012_run(33, 9, 0.01, 0.5, 100);
    if (getenv("WRITE")) {
        finish_run(run);
        OK(feflow_stall_write_checkpoint(run, path));
    }
    OK(feflow_stall_read_checkpoint(run, path));
    const double drag = last_value(run, "cd");
    OK(feflow_stall_set_end(run, 0.5));
    finish_run(run);
    CLOSE(last_value(run, "cd"), drag, 1e-3);
}

TEST(a_vacuum_stops_the_run_with_its_place_its_time_and_its_history)
{
    FF_SCOPED feflow_stall *run = naca_0012_run(61, 21, 2e-3, 0.8, INFINITY);
    feflow_reason reason = FEFLOW_UNFINISHED;
    set_pitching(run, 45, 5);
    OK(feflow_stall_run(run, &reason));
    assert_int_equal(reason, FEFLOW_DIVERGED);
    CONTAINS(feflow_context_message(context), "ceases to be positive at (");
    CONTAINS(feflow_context_message(context), "at t = 0.0");
    CONTAINS(feflow_context_message(context), "shorter steps");
    assert_true(feflow_table_row_count(feflow_stall_history(run)) > 1 &&
                isfinite(last_value(run, "cl")));
    assert_true(greatest_departure(run, FEFLOW_MACH, 0) < 100);
}

RUN_TESTS(CASE(a_uniform_stream_has_no_residual_on_a_grid_that_pitches_and_heaves),
          CASE(an_aerofoil_that_goes_with_the_stream_leaves_it_uniform),
          CASE(inviscid_drag_vanishes_at_second_order_in_space),
          CASE(two_passes_are_of_second_order_in_time_with_either_splitting_and_one_is_not),
          CASE(opposite_angles_give_opposite_lift_and_moment_under_either_far_boundary),
          CASE(the_power_of_a_pitching_wall_is_its_moment_times_its_rate),
          CASE(threads_and_checkpoints_change_no_bit),
          CASE(a_checkpoint_of_version_1_holds_a_steady_flow),
          CASE(a_vacuum_stops_the_run_with_its_place_its_time_and_its_history))
