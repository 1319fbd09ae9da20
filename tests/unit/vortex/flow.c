#include "output/bytes.h"
#include "support/swirls.h"

/* Of unit circulation about the origin, where `user` points to 4 nu t. */
static int lamb_oseen(vec2 point, double *vorticity, void *user)
{
    const double spread = *(const double *)user;
    *vorticity = exp(-vec2_dot(point, point) / spread) / (M_PI * spread);
    return 0;
}

/* It is carried by a stream. The errors are of the vorticity and of the velocity. */
static vec2 lamb_oseen_errors(int level)
{
    const double spacing = 0.08 / (1 << level);
    const vec2 stream = {0.1, 0.05};
    double spread = 0.1;
    FF_SCOPED feflow_vortex *run = run_round(NULL, 0.2, spacing, 0.05);
    OK(feflow_vortex_set_stream(run, stream));
    OK(feflow_vortex_set_vorticity(run, lamb_oseen, &spread, (vec2){-1.4, -1.4}, (vec2){1.4, 1.4}));
    OK(feflow_vortex_set_cutoff(run, 1e-7));
    run_to_end(run);
    NEAR(recorded(run, "circulation", 0), 1, 1e-8);
    NEAR(recorded(run, "impulse_x", 0), 0.05 * stream.y, 1e-7);

    const int64_t count = feflow_vortex_particle_count(run);
    FF_SCRATCH vec2 *at = ff_allocate(2 * (size_t)count, sizeof *at);
    FF_SCRATCH double *circulations = ff_allocate((size_t)count, sizeof *circulations);
    vec2 errors = {0, 0};
    OK(feflow_vortex_get_particles(run, at, circulations, NULL));
    OK(feflow_vortex_get_velocity(run, count, at, at + count));
    spread += 4 * 0.2 * 0.05;
    for (int i = 0; i < count; i++) {
        const vec2 r = vec2_step(at[i], -0.05, stream);
        const double swirl = -expm1(-vec2_dot(r, r) / spread) / (2 * M_PI * vec2_dot(r, r));
        double exact = 0;
        lamb_oseen(r, &exact, &spread);
        errors.x = ff_max(errors.x, fabs(circulations[i] / (spacing * spacing) - exact));
        errors.y =
            ff_max(errors.y, vec2_distance(at[count + i], vec2_step(stream, swirl, vec2_left(r))));
    }
    return errors;
}

TEST(the_lamb_oseen_vortex_converges_at_second_order)
{
    const vec2 coarse = lamb_oseen_errors(1);
    const vec2 fine = lamb_oseen_errors(2);
    print_message("errors %.2e and %.2e; orders %.2f and %.2f\n", fine.x, fine.y,
                  log2(coarse.x / fine.x), log2(coarse.y / fine.y));
    assert_true(log2(coarse.x / fine.x) > 1.8 && log2(coarse.y / fine.y) > 1.8);
}

/* The force on all bodies is the loss of impulse, and the gain in momentum of the fluid that they
 * displace. */
TEST(two_bodies_in_relative_motion_keep_no_circulation_and_have_the_force_of_their_impulse)
{
    FF_SCOPED feflow_vortex *run = cylinders(0.4, 0.02, 0.03, 0.8);
    double impulse[2] = {0, 0};
    set_moving(run, "inner", FEFLOW_PITCH, 60, 0.4);
    set_moving(run, "other", FEFLOW_HEAVE, 0.2, 0.625);
    run_to_end(run);
    const int64_t first = feflow_table_row_count(feflow_vortex_history(run)) - 1;
    for (int64_t back = first - 1; back >= 0; back--) {
        const double step = recorded(run, "t", back) - recorded(run, "t", back + 1);
        NEAR(recorded(run, "circulation", back), 0, 1e-13);
        NEAR(recorded(run, "cl", back),
             recorded(run, "cl_inner", back) + recorded(run, "cl_other", back), 1e-12);
        for (int k = 0; k < 2; k++)
            impulse[k] +=
                step *
                (recorded(run, k ? "fy" : "fx", back) + recorded(run, k ? "fy" : "fx", back + 1)) /
                2;
    }
    const double gained =
        M_PI / 16 * 0.2 * 1.25 * M_PI * sin(1.25 * M_PI * recorded(run, "t", first));
    NEAR(impulse[0], recorded(run, "impulse_x", first) - recorded(run, "impulse_x", 0), 0.04);
    NEAR(impulse[1], recorded(run, "impulse_y", first) - recorded(run, "impulse_y", 0) + gained,
         0.04);
    assert_true(impulse[0] > 0.5);
}

/* Stokes (1851), for a thin layer: the force is that of the mass 1 + 4 / sqrt(pi beta) times the
 * displaced one. */
TEST(a_small_oscillation_has_stokess_added_mass)
{
    const double beta = 100;
    FF_SCOPED feflow_vortex *run = cylinders(0, 1 / beta, 0.015, 2);
    OK(feflow_vortex_set_stream(run, (vec2){0, 0}));
    OK(feflow_vortex_set_cutoff(run, 1e-5));
    set_moving(run, NULL, FEFLOW_SURGE, 0.005, 1);
    run_to_end(run);
    CLOSE(recorded(run, "fx", 0) / (M_PI / 4 * 0.005 * 4 * M_PI * M_PI), 1 + 4 / sqrt(M_PI * beta),
          0.01);
}

/* Its torque tends to 4 pi nu R^2 spin, from above, and the fluid round it to a point vortex's. */
TEST(a_spinning_cylinder_has_couettes_torque)
{
    FF_SCOPED feflow_vortex *run = cylinders(0, 1, 0.07, 2);
    OK(feflow_vortex_set_stream(run, (vec2){0, 0}));
    OK(feflow_vortex_set_reference(run, 2, 1));
    OK(feflow_vortex_set_cutoff(run, 1e-3));
    OK(feflow_vortex_add_probe(run, (vec2){0.2, 0}));
    OK(feflow_vortex_add_gauge(run, (vec2){0.2, 0}, (vec2){0.8, 0}));
    set_moving(run, NULL, FEFLOW_PITCH, -180 / M_PI, 0);
    run_to_end(run);
    BETWEEN(recorded(run, "power", 0) / M_PI, 1, 1.08);
    CLOSE(recorded(run, "cm", 0), recorded(run, "power", 0) / 2, 1e-9);
    CLOSE(recorded(run, "v1", 0), 0.2, 0.01);
    CLOSE(recorded(run, "flux1", 0), 0.25 * log(0.8 / 0.5), 0.05);
}

TEST(a_towed_body_has_the_forces_of_one_in_a_stream_on_its_own_lattice_or_not)
{
    FF_SCOPED feflow_vortex *held = cylinders(0.5, 0.02, 0.03, 0.6);
    run_to_end(held);
    for (int together = 0; together < 2; together++) {
        FF_SCOPED feflow_vortex *towed = cylinders(0.5, 0.02, 0.03, 0.6);
        OK(feflow_vortex_set_stream(towed, (vec2){0, 0}));
        set_moving(towed, NULL, FEFLOW_SURGE, -1, 0);
        if (!together)
            set_moving(towed, "other", FEFLOW_SURGE, -1, 0);
        run_to_end(towed);
        CLOSE(recorded(towed, "cd_inner", 0), recorded(held, "cd_inner", 0),
              together ? 1e-3 : 0.05);
        CLOSE(recorded(towed, "impulse_x", 0), recorded(held, "impulse_x", 0),
              together ? 1e-3 : 0.01);
    }
}

/* Early on the drag is Bar-Lev and Yang's, 4 sqrt(pi nu / t) / U. Here a spacing's Reynolds number
 * is 200. */
TEST(a_layer_that_is_barely_resolved_stays_stable)
{
    FF_SCOPED feflow_vortex *run = cylinders(0, 2e-5, 0.004, 0.15);
    run_to_end(run);
    CLOSE(recorded(run, "cd", 0), 4 * sqrt(M_PI * 2e-5 / 0.15), 0.3);
    assert_true(feflow_table_row_count(feflow_vortex_history(run)) < 100);
}

TEST(a_coarse_wake_leaves_the_drag_as_it_was)
{
    double drags[2];
    int64_t counts[2];
    for (int k = 0; k < 2; k++) {
        FF_SCOPED feflow_vortex *run = cylinders(0, 0.025, 0.05, 6);
        OK(feflow_vortex_set_fine_zone(run, k ? INFINITY : 1));
        run_to_end(run);
        drags[k] = recorded(run, "cd", 0);
        counts[k] = feflow_vortex_particle_count(run);
    }
    CLOSE(drags[0], drags[1], 2e-3);
    assert_true(counts[0] < counts[1] * 2 / 3);
}

static feflow_vortex *small_pair(double end)
{
    feflow_vortex *run = cylinders(0.5, 0.02, 0.08, end);
    set_moving(run, "other", FEFLOW_HEAVE, 0.5, 0.5);
    OK(feflow_vortex_set_cutoff(run, 1e-2));
    return run;
}

TEST(a_checkpoint_and_other_threads_go_on_to_the_same_bits)
{
    FF_SCOPED feflow_vortex *whole = small_pair(1.5);
    FF_SCOPED feflow_vortex *resumed = small_pair(1.5);
    FF_SCOPED feflow_vortex *other = cylinders(0.5, 0.02, 0.08, 1.5);
    feflow_reason reason = FEFLOW_UNFINISHED;
    for (int step = 0; step < 20; step++)
        OK(feflow_vortex_step(whole, &reason));
    OK(feflow_vortex_write_checkpoint(whole, scratch("run.restart")));
    OK(feflow_vortex_write_vtu(whole, scratch("run.vtu")));
    run_to_end(whole);
    REFUSED(feflow_vortex_read_checkpoint(other, scratch("run.restart")), FEFLOW_ERR_ARGUMENT,
            "other motions");
    OK(feflow_vortex_set_threads(resumed, 3));
    OK(feflow_vortex_read_checkpoint(resumed, scratch("run.restart")));
    run_to_end(resumed);
    NEAR(recorded(resumed, "cl", 0), recorded(whole, "cl", 0), 0);
    NEAR(recorded(resumed, "cd", 30), recorded(whole, "cd", 30), 0);
}

static const char stored[] = "tests/unit/vortex/version1.restart";

TEST(a_stored_checkpoint_of_version_1_goes_on)
{
    FF_SCOPED feflow_vortex *run = small_pair(0.1);
    FF_SCOPED feflow_vortex *fresh = small_pair(0.4);
    if (getenv("WRITE")) {
        run_to_end(run);
        OK(feflow_vortex_write_checkpoint(run, stored));
    }
    OK(feflow_vortex_read_checkpoint(run, stored));
    NEAR(feflow_vortex_time(run), 0.1, 0);
    OK(feflow_vortex_set_end(run, 0.4));
    run_to_end(run);
    run_to_end(fresh);
    CLOSE(recorded(run, "impulse_x", 0), recorded(fresh, "impulse_x", 0), 0.01);
}

TEST(a_checkpoint_that_is_cut_short_and_sealed_again_is_refused)
{
    size_t size = 0;
    FF_SCRATCH char *bytes = read_file(stored, &size);
    FF_SCOPED feflow_vortex *run = small_pair(0.1);
    for (size_t kept = 29; kept < size - 8; kept += 1 + kept / 8) {
        FF_SCRATCH ff_packer packer = {0};
        ff_put_bytes(&packer, bytes, kept);
        OK(ff_seal_write(context, &packer, scratch("cut.restart")));
        REFUSED(feflow_vortex_read_checkpoint(run, scratch("cut.restart")), FEFLOW_ERR_FORMAT,
                "cut.restart");
    }
    run_to_end(run);
}

TEST(an_unstable_step_and_a_spent_budget_name_their_remedy_and_the_run_goes_on)
{
    FF_SCOPED feflow_vortex *run = small_pair(0.3);
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_vortex_step(run, &reason));
    OK(feflow_vortex_set_step(run, 0.2));
    OK(feflow_vortex_run(run, &reason));
    assert_int_equal(reason, FEFLOW_DIVERGED);
    CONTAINS(feflow_context_message(context), "take one below 0.08");
    OK(feflow_vortex_set_step(run, 0));
    OK(feflow_vortex_set_max_particles(run, 100));
    OK(feflow_vortex_run(run, &reason));
    assert_int_equal(reason, FEFLOW_BUDGET_SPENT);
    CONTAINS(feflow_context_message(context), "larger spacing");
    assert_int_equal(feflow_table_row_count(feflow_vortex_history(run)), 1);
    REFUSED(feflow_vortex_set_spacing(run, 0.1), FEFLOW_ERR_STATE, "before the run starts");
    OK(feflow_vortex_set_max_particles(run, 100000));
    OK(feflow_vortex_set_accuracy(run, 0));
    run_to_end(run);
}

RUN_TESTS(
    CASE(the_lamb_oseen_vortex_converges_at_second_order),
    CASE(two_bodies_in_relative_motion_keep_no_circulation_and_have_the_force_of_their_impulse),
    CASE(a_small_oscillation_has_stokess_added_mass), CASE(a_spinning_cylinder_has_couettes_torque),
    CASE(a_towed_body_has_the_forces_of_one_in_a_stream_on_its_own_lattice_or_not),
    CASE(a_layer_that_is_barely_resolved_stays_stable),
    CASE(a_coarse_wake_leaves_the_drag_as_it_was),
    CASE(a_checkpoint_and_other_threads_go_on_to_the_same_bits),
    CASE(a_stored_checkpoint_of_version_1_goes_on),
    CASE(a_checkpoint_that_is_cut_short_and_sealed_again_is_refused),
    CASE(an_unstable_step_and_a_spent_budget_name_their_remedy_and_the_run_goes_on))
