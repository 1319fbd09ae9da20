#include "gas/cartesian/run.h"
#include "output/bytes.h"
#include "support/process.h"
#include "support/tunnels.h"

#include <feflow/mpi.h>

static const feflow_gas_state at_rest = {1, 1, {0, 0}};

static feflow_motion *drift(vec2 velocity, double degrees)
{
    feflow_motion *motion = NULL;
    OK(feflow_motion_create(context, &motion));
    OK(feflow_motion_set_drift(motion, FEFLOW_SURGE, 0, velocity.x));
    OK(feflow_motion_set_drift(motion, FEFLOW_HEAVE, 0, velocity.y));
    OK(feflow_motion_set_drift(motion, FEFLOW_PITCH, 0, degrees));
    return motion;
}

static void start_for(feflow_cartesian *run, feflow_gas_state_fn first, double end)
{
    OK(feflow_cartesian_set_start(run, first, NULL));
    OK(feflow_cartesian_set_end(run, end));
}

static int sod(vec2 point, feflow_gas_state *state, void *unused)
{
    (void)unused;
    if (point.x > 0.5)
        *state = (feflow_gas_state){0.1, 0.8, {0, 0}};
    return 0;
}

TEST(sods_tube_has_its_exact_states)
{
    FF_SCOPED feflow_cartesian *run = even_grid(NULL, at_rest, (ff_box){{0, 0}, {1, 0.02}}, 50, 1);
    close_sides(run);
    OK(feflow_cartesian_refine_flow(run, 3, 0.005));
    start_for(run, sod, 0.2);
    run_through(run);
    const double found[] = {value_at(run, FEFLOW_DENSITY, 0.58, 0.01) / 0.42632,
                            value_at(run, FEFLOW_DENSITY, 0.77, 0.01) / 0.26557,
                            value_at(run, FEFLOW_PRESSURE, 0.7, 0.01) / 0.30313,
                            value_at(run, FEFLOW_VELOCITY_X, 0.7, 0.01) / 0.92745};
    for (int k = 0; k < FF_COUNT(found); k++) {
        print_message("state %d is off by %.3f%%\n", k, 100 * (found[k] - 1));
        NEAR(found[k], 1, 0.01);
    }
    assert_true(value_at(run, FEFLOW_SCHLIEREN, 0.8504, 0.01) > 5);
    CLOSE(value_at(run, FEFLOW_DENSITY, 0.862, 0.01), 0.125, 0.01);
}

static int ripple(vec2 point, feflow_gas_state *state, void *unused)
{
    (void)unused;
    state->temperature = 1 / (1 + 0.2 * exp(-30 * vec2_dot(point, point)));
    return 0;
}

TEST(a_smooth_wave_converges_at_second_order)
{
    double errors[2] = {0, 0};
    for (int k = 0; k < 2; k++) {
        const int cells = 48 << k;
        FF_SCOPED feflow_cartesian *run = even_grid(NULL, (feflow_gas_state){1, 1, {2, 1}},
                                                    (ff_box){{-0.8, -0.8}, {1, 1}}, cells, cells);
        start_for(run, ripple, 0.1);
        run_through(run);
        for (int i = 0; i < cells; i++) {
            const double x = -0.8 + 1.8 * (i + 0.5) / cells;
            errors[k] += fabs(value_at(run, FEFLOW_DENSITY, x, x) - 1 -
                              0.2 * exp(-30 * (ff_square(x - 0.2) + ff_square(x - 0.1)))) /
                         cells;
        }
    }
    print_message("order %.2f\n", log2(errors[0] / errors[1]));
    assert_true(log2(errors[0] / errors[1]) > 1.8);
}

TEST(a_piston_drives_the_exact_shock_and_leaves_the_exact_expansion)
{
    FF_SCOPED feflow_cartesian *run =
        even_grid(NULL, at_rest, (ff_box){{-1, 0}, {1, 0.01}}, 400, 2);
    FF_SCOPED feflow_motion *motion = drift((vec2){1, 0}, 0);
    const double shock = 0.6 + sqrt(0.36 + 1.4);
    const double behind = pow(1 - 0.2 / sqrt(1.4), 7);
    close_sides(run);
    add_polygon(run, 4, (vec2[]){{-0.2, -1}, {0, -1}, {0, 1}, {-0.2, 1}}, motion);
    start_for(run, NULL, 0.4);
    run_through(run);
    print_message("pressures off by %.3f%% and %.3f%%\n",
                  100 * (value_at(run, FEFLOW_PRESSURE, 0.6, 0.003) / (1 + shock) - 1),
                  100 * (value_at(run, FEFLOW_PRESSURE, 0.05, 0.003) / behind - 1));
    CLOSE(value_at(run, FEFLOW_PRESSURE, 0.6, 0.003), 1 + shock, 0.01);
    CLOSE(value_at(run, FEFLOW_DENSITY, 0.6, 0.003), shock / (shock - 1), 0.01);
    CLOSE(value_at(run, FEFLOW_VELOCITY_X, 0.6, 0.003), 1, 0.01);
    CLOSE(value_at(run, FEFLOW_PRESSURE, 0.05, 0.003), behind, 0.01);
    CLOSE(latest(run, "power"), 0.01 * (1 + shock - behind), 0.01);
    assert_true(isnan(value_at(run, FEFLOW_PRESSURE, 0.3, 0.003)));
}

/* A star that turns and breathes. */
static int star(double time, vec2 *corners, void *unused)
{
    (void)unused;
    for (int k = 0; k < 10; k++)
        corners[k] = vec2_step((vec2){0.4 * time - 0.1, 0.05},
                               (k % 2 ? 0.2 : 0.35) * (1 + 0.3 * sin(6 * time)),
                               vec2_polar(M_PI * k / 5 + 2 * time));
    return 0;
}

static feflow_cartesian *stirred_box(double end)
{
    feflow_cartesian *run = even_grid(NULL, at_rest, (ff_box){{-1, -0.7}, {1, 0.8}}, 14, 11);
    close_sides(run);
    OK(feflow_cartesian_add_outline(run, 10, star, NULL));
    OK(feflow_cartesian_refine_walls(run, 2, 0, 0.5));
    OK(feflow_cartesian_refine_flow(run, 2, 0.1));
    start_for(run, NULL, end);
    return run;
}

TEST(a_closed_box_keeps_its_mass_while_a_body_deforms_and_the_grid_changes)
{
    FF_SCOPED feflow_cartesian *run = stirred_box(0.8);
    feflow_reason reason = FEFLOW_UNFINISHED;
    double worst = 0;
    int coarsenings = 0;
    OK(feflow_cartesian_start(run, &reason));
    const double first_mass = latest(run, "mass");
    while (reason == FEFLOW_UNFINISHED) {
        /* The history's cells also become fewer when the body covers some. */
        const int leaves = run->snapshot->leaves->count;
        OK(feflow_cartesian_step(run, &reason));
        worst = ff_max(worst, fabs(latest(run, "mass") / first_mass - 1));
        coarsenings += run->snapshot->leaves->count < leaves;
    }
    assert_int_equal(reason, FEFLOW_CONVERGED);
    print_message("the mass changes by %.1e\n", worst);
    assert_true(worst < 1e-12 && coarsenings > 0);
    CLOSE(latest(run, "mass"), 3 - 5 * 0.2 * 0.35 * sin(M_PI / 5), 1e-8);
}

TEST(a_body_that_goes_with_a_stream_leaves_it_uniform_and_the_step_that_of_whole_cells)
{
    const vec2 velocity = {0.9, -0.37};
    for (int kind = 0; kind < 3; kind++) {
        FF_SCOPED feflow_cartesian *run =
            even_grid(NULL, (feflow_gas_state){1, 1, velocity}, (ff_box){{-1, -1}, {1, 1}}, 20, 20);
        FF_SCOPED feflow_motion *motion = drift(velocity, 0);
        FF_SCOPED feflow_geometry *disc = NULL;
        OK(feflow_geometry_create(context, &disc));
        OK(feflow_geometry_add_circle(disc, "disc", (vec2){-0.5, 0.5}, 0.27));
        OK(feflow_cartesian_add_bodies(run, disc, motion));
        add_polygon(run, 4, (vec2[]){{0, 0}, {0.8, 0}, {0.3, -0.4}, {0, -0.4}}, motion);
        OK(feflow_cartesian_refine_walls(run, 1, 0, 0.5));
        if (kind == 1)
            OK(feflow_cartesian_set_viscous(run, 1));
        OK(feflow_cartesian_set_implicit_step(run, kind == 2 ? 0.07 : 0));
        start_for(run, NULL, 0.5);
        run_through(run);
        for (int k = 0; k < 900; k++) {
            const double pressure = value_at(run, FEFLOW_PRESSURE, sin(k), cos(1.7 * k));
            NEAR(isnan(pressure) ? 1 : pressure, 1, 1e-11);
        }
        if (kind == 0)
            CLOSE(feflow_table_number(feflow_cartesian_history(run), 1, "t"),
                  0.5 * 0.05 / (1.27 + 2 * sqrt(1.4)), 1e-9);
    }
}

TEST(a_checkpoint_goes_on_to_the_same_bits)
{
    FF_SCOPED feflow_cartesian *whole = stirred_box(0.15);
    FF_SCOPED feflow_cartesian *resumed = stirred_box(0.15);
    FF_SCOPED feflow_cartesian *other =
        even_grid(NULL, at_rest, (ff_box){{-1, -0.7}, {1, 0.8}}, 14, 11);
    feflow_reason reason = FEFLOW_UNFINISHED;
    for (int step = 0; step < 10; step++)
        OK(feflow_cartesian_step(whole, &reason));
    OK(feflow_cartesian_write_checkpoint(whole, scratch("run.restart")));
    run_through(whole);
    close_sides(other);
    REFUSED(feflow_cartesian_read_checkpoint(other, scratch("run.restart")), FEFLOW_ERR_ARGUMENT,
            "other bodies");
    OK(feflow_cartesian_read_checkpoint(resumed, scratch("run.restart")));
    run_through(resumed);
    NEAR(latest(resumed, "power"), latest(whole, "power"), 0);
}

TEST(three_ranks_give_the_result_of_one)
{
    IN_OWN_PROCESSES(3);
    double powers[2];
    feflow_context *alone = context;
    MPI_Init(NULL, NULL);
    for (int k = 0; k < 2; k++) {
        if (k == 1)
            OK(feflow_context_create_mpi(MPI_COMM_WORLD, &context));
        feflow_cartesian *run = stirred_box(0.3);
        run_through(run);
        powers[k] = latest(run, "power");
        feflow_cartesian_destroy(run);
    }
    feflow_context_destroy(context);
    feflow_context_destroy(alone);
    context = NULL;
    MPI_Finalize();
    CLOSE(powers[1], powers[0], 1e-10);
}

static feflow_cartesian *tiny_tube(double end)
{
    feflow_cartesian *run = even_grid(NULL, at_rest, (ff_box){{0, 0}, {1, 0.1}}, 10, 1);
    close_sides(run);
    add_polygon(run, 3, (vec2[]){{0.8, -0.1}, {1.2, -0.1}, {1.2, 0.2}}, NULL);
    OK(feflow_cartesian_refine_flow(run, 1, 0.1));
    start_for(run, sod, end);
    return run;
}

TEST(a_stored_checkpoint_of_version_1_goes_on_and_a_damaged_one_is_refused_or_read)
{
    static const char path[] = "tests/unit/gas/cartesian1.restart";
    FF_SCOPED feflow_cartesian *run = tiny_tube(0.03);
    FF_SCOPED feflow_cartesian *fresh = tiny_tube(0.1);
    size_t size = 0;
    if (getenv("WRITE")) {
        run_through(run);
        OK(feflow_cartesian_write_checkpoint(run, path));
    }
    FF_SCRATCH char *bytes = read_file(path, &size);
    for (size_t at = 32; at < size - 8; at += 13) {
        FF_SCRATCH ff_packer packer = {0};
        ff_put_bytes(&packer, bytes, size - 8);
        packer.data[at] ^= (unsigned char)(1U << at % 8);
        OK(ff_seal_write(context, &packer, scratch("damaged.restart")));
        if (feflow_cartesian_read_checkpoint(run, scratch("damaged.restart")) != FEFLOW_OK)
            CONTAINS(feflow_context_message(context), "damaged.restart");
    }
    OK(feflow_cartesian_read_checkpoint(run, path));
    OK(feflow_cartesian_set_end(run, 0.1));
    run_through(run);
    run_through(fresh);
    CLOSE(value_at(run, FEFLOW_DENSITY, 0.6, 0.05), value_at(fresh, FEFLOW_DENSITY, 0.6, 0.05),
          0.02);
}

/* One corner of a square passes through the opposite side at t = 0.25. */
static int folding(double time, vec2 *corners, void *unused)
{
    (void)unused;
    memcpy(corners, (vec2[]){{-0.5, 0}, {0.5, 0}, {0.5, 0.5}, {0, 0.25 - time}, {-0.5, 0.5}},
           5 * sizeof *corners);
    return 0;
}

static int parting(vec2 point, feflow_gas_state *state, void *unused)
{
    (void)unused;
    *state = (feflow_gas_state){1e-6, 1e-6, {copysign(20, point.x), 30 * sin(40 * point.x)}};
    return 0;
}

TEST(a_crossing_outline_a_vacuum_and_a_spent_budget_stop_the_run_and_keep_its_history)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_SCOPED feflow_cartesian *folded =
        even_grid(NULL, at_rest, (ff_box){{-1, -1}, {1, 1}}, 21, 21);
    OK(feflow_cartesian_add_outline(folded, 5, folding, NULL));
    start_for(folded, NULL, 1);
    OK(feflow_cartesian_run(folded, &reason));
    assert_int_equal(reason, FEFLOW_DIVERGED);
    CONTAINS(feflow_context_message(context), "at t = 0.2");
    CONTAINS(feflow_context_message(context), "crosses itself or another at (");
    BETWEEN(latest(folded, "t"), 0.22, 0.251);
    OK(feflow_cartesian_write_vtu(folded, scratch("last.vtu")));

    FF_SCOPED feflow_cartesian *torn = even_grid(NULL, at_rest, (ff_box){{-1, -1}, {1, 1}}, 21, 21);
    OK(feflow_cartesian_set_courant(torn, 1));
    start_for(torn, parting, 1);
    OK(feflow_cartesian_run(torn, &reason));
    assert_int_equal(reason, FEFLOW_DIVERGED);
    CONTAINS(feflow_context_message(context), "ceases to be positive at (");
    NEAR(latest(torn, "t"), feflow_cartesian_time(torn), 0);

    FF_SCOPED feflow_cartesian *crowded = stirred_box(0.3);
    OK(feflow_cartesian_step(crowded, &reason));
    OK(feflow_cartesian_set_max_cells(crowded, 300));
    OK(feflow_cartesian_run(crowded, &reason));
    assert_int_equal(reason, FEFLOW_BUDGET_SPENT);
    REFUSED(feflow_cartesian_refine_flow(crowded, 1, 0.1), FEFLOW_ERR_STATE,
            "before the run starts");
}

RUN_TESTS(CASE(sods_tube_has_its_exact_states), CASE(a_smooth_wave_converges_at_second_order),
          CASE(a_piston_drives_the_exact_shock_and_leaves_the_exact_expansion),
          CASE(a_closed_box_keeps_its_mass_while_a_body_deforms_and_the_grid_changes),
          CASE(a_body_that_goes_with_a_stream_leaves_it_uniform_and_the_step_that_of_whole_cells),
          CASE(a_checkpoint_goes_on_to_the_same_bits), CASE(three_ranks_give_the_result_of_one),
          CASE(a_stored_checkpoint_of_version_1_goes_on_and_a_damaged_one_is_refused_or_read),
          CASE(a_crossing_outline_a_vacuum_and_a_spent_budget_stop_the_run_and_keep_its_history))
