/* One flow solved by several ranks. */
#include "solver/solver.h"
#include "support/flows.h"
#include "support/process.h"

#include <feflow/mpi.h>

static int rank;

/* Runs `serial` on the test's own context, and then `together` on one for all ranks. */
static void on_world(void (*serial)(double *), void (*together)(const double *), int ranks_per_case)
{
    double results[64] = {0};
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (serial)
        serial(results);
    feflow_context_destroy(context);
    OK(feflow_context_create_mpi(MPI_COMM_WORLD, &context));
    OK(feflow_context_set_ranks_per_case(context, ranks_per_case));
    together(results);
    feflow_context_destroy(context);
    context = NULL;
    MPI_Finalize();
}

/* Forces, bars and a shape derivative on one mesh, with slip, outflow and a rotating wall. */
static int slip_and_outflow(const feflow_case *flow_case, feflow_problem *problem, void *user)
{
    (void)flow_case, (void)user;
    return feflow_problem_set_slip(problem, "top,bottom") ||
           feflow_problem_set_outflow(problem, "right");
}

static void measure_plate(double *results)
{
    FF_SCOPED feflow_case *plate = case_with("plate", "re 200 alpha 10 speed 1");
    FF_SCOPED feflow_design *design = NULL;
    OK(feflow_case_set_functions(plate, NULL, slip_and_outflow, NULL));
    FF_SCOPED feflow_adapt *adapt = first_mesh_of(plate);
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        results[q] = estimate_of(adapt, q).value;
        results[20 + q] = estimate_of(adapt, q).error;
    }
    OK(feflow_design_create(plate, adapt, &design));
    OK(feflow_design_differentiate(design, FEFLOW_OBJECTIVE, "gap", &results[40]));
}

static void compare_plate(const double *serial)
{
    double results[64] = {0};
    measure_plate(results);
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        CLOSE(results[q], serial[q], 1e-8);
        CLOSE(results[20 + q], serial[20 + q], 1e-2);
    }
    CLOSE(results[40], serial[40], 1e-6);
}

TEST(two_ranks_match_the_serial_forces_bars_and_gradient)
{
    IN_OWN_PROCESSES(2);
    on_world(measure_plate, compare_plate, 1);
}

TEST(three_ranks_match_the_serial_forces_bars_and_gradient)
{
    IN_OWN_PROCESSES(3);
    on_world(measure_plate, compare_plate, 1);
}

static void adapt_together(const double *unused)
{
    (void)unused;
    FF_SCOPED feflow_case *dfg = case_with("dfg-2d1", "");
    FF_SCOPED feflow_adapt *adapt = adapt_case(dfg, 1e-4, 2e-4);
    FF_SCOPED feflow_solver *solver = NULL;
    NEAR(estimate_of(adapt, FEFLOW_CD).value, 5.57953523384, estimate_of(adapt, FEFLOW_CD).error);
    NEAR(estimate_of(adapt, FEFLOW_CL).value, 0.010618948, estimate_of(adapt, FEFLOW_CL).error);

    /* Each rank holds half the blocks, and the matrix has no room to spare. */
    MatInfo info;
    OK(feflow_adapt_get_solver(adapt, &solver));
    assert_int_equal(MatGetInfo(solver->newton->linear.factors.matrix, MAT_GLOBAL_SUM, &info), 0);
    assert_true(info.nz_allocated == info.nz_used && info.mallocs == 0);
    BETWEEN(4 * ff_block_count(solver->assembly) / info.nz_used, 0.45, 0.55);

    POSED couette = couette_flow(2);
    FF_SCOPED feflow_field *enclosed = solve_with_size(&couette, 0.2);
    CLOSE(force(enclosed, NULL, FEFLOW_TORQUE), couette_torque(2), 1e-4);
}

TEST(ranks_adapt_together_and_share_the_matrix)
{
    IN_OWN_PROCESSES(2);
    on_world(NULL, adapt_together, 1);
}

/* The stream, which fails on the last rank after so many calls. */
static int fickle_stream(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)point, (void)time;
    int *calls_left = user;
    *velocity = (vec2){1, 0};
    return rank == 2 && --*calls_left < 0;
}

static int cancel_on_one_rank(const char *activity, double fraction, void *user)
{
    (void)fraction, (void)user;
    return rank == 1 && strstr(activity, "remeshing");
}

static void fail_alone(const double *unused)
{
    (void)unused;
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", "re 10");
    POSED flow = {NULL, NULL};
    feflow_reason reason = FEFLOW_UNFINISHED;
    int calls_left = 0;
    OK(feflow_case_make_geometry(cylinder, &flow.geometry));
    OK(feflow_case_make_problem(cylinder, &flow.problem));
    OK(feflow_problem_set_velocity_function(flow.problem, "left,top,bottom", fickle_stream,
                                            &calls_left));
    FF_SCOPED feflow_adapt *adapt = NULL;
    OK(feflow_adapt_create(flow.geometry, flow.problem, &adapt));
    OK(feflow_adapt_set_tolerance(adapt, 1e-3, 1e-3));
    for (int calls = 0; calls <= 150;
         calls += 50) { /* In the solver, in the estimator, on the next mesh. */
        calls_left = calls;
        OK(feflow_adapt_set_geometry(adapt, flow.geometry));
        REFUSED(feflow_adapt_run(adapt, &reason), FEFLOW_ERR_CALLBACK,
                "a boundary velocity failed");
    }
    calls_left = INT32_MAX;
    OK(feflow_context_set_progress(context, cancel_on_one_rank, NULL));
    OK(feflow_adapt_run(adapt, &reason));
    assert_int_equal(reason, FEFLOW_CANCELLED);
    OK(feflow_context_set_progress(context, NULL, NULL));
    feflow_context_resume(context);
    run_to_convergence(adapt);

    FF_SCOPED feflow_mesh *own_mesh = NULL;
    FF_SCOPED feflow_solver *solver = NULL;
    OK(feflow_mesh_generate(flow.geometry, 2 + rank, &own_mesh));
    REFUSED(feflow_solver_create(own_mesh, flow.problem, &solver), FEFLOW_ERR_ARGUMENT,
            "different meshes");
}

TEST(an_error_or_a_cancellation_on_one_rank_reaches_all)
{
    IN_OWN_PROCESSES(3);
    on_world(NULL, fail_alone, 1);
}

static int couette_case(int64_t index, feflow_table *rows, void *user)
{
    POSED flow = couette_flow(2 + (double)index);
    FF_SCOPED feflow_mesh *mesh = NULL;
    if (user && rank % 2 == 1)
        return 1;
    OK(feflow_mesh_generate(flow.geometry, 0.4, &mesh));
    FF_SCOPED feflow_solver *solver = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    return feflow_solver_create(mesh, flow.problem, &solver) ||
           feflow_solver_solve(solver, &reason) ||
           feflow_table_set_number(rows, 0, "ranks", solver->assembly->team.size) ||
           feflow_table_set_number(rows, 0, "torque", force(solver->solution, NULL, FEFLOW_TORQUE));
}

static void sweep_in_pairs(const double *unused)
{
    (void)unused;
    FF_SCOPED feflow_table *rows = NULL;
    REFUSED(feflow_context_set_ranks_per_case(context, 3), FEFLOW_ERR_ARGUMENT, "groups of 3");
    REFUSED(feflow_sweep_run(context, 3, couette_case, &rank, &rows), FEFLOW_ERR_CALLBACK,
            "of the sweep failed");
    OK(feflow_sweep_run(context, 3, couette_case, NULL, &rows));
    assert_int_equal(feflow_table_row_count(rows), 3);
    for (int row = 0; row < 3; row++) {
        assert_true(feflow_table_number(rows, row, "ranks") == 2);
        CLOSE(feflow_table_number(rows, row, "torque"), couette_torque(2 + row), 2e-3);
    }
}

TEST(a_sweep_gives_each_case_a_group_of_ranks)
{
    IN_OWN_PROCESSES(4);
    on_world(NULL, sweep_in_pairs, 2);
}

RUN_TESTS(CASE(two_ranks_match_the_serial_forces_bars_and_gradient),
          CASE(three_ranks_match_the_serial_forces_bars_and_gradient),
          CASE(ranks_adapt_together_and_share_the_matrix),
          CASE(an_error_or_a_cancellation_on_one_rank_reaches_all),
          CASE(a_sweep_gives_each_case_a_group_of_ranks))
