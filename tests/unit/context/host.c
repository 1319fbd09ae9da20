/* Hosts that start nothing, MPI alone, or PETSc, and their options. */
#include "context/runtime.h"
#include "support/channel.h"
#include "support/process.h"

#include <feflow/mpi.h>
#include <feflow/petsc.h>

#ifdef FF_HAVE_SLEPC
#include <slepceps.h>
#endif

#define PETSC(call) assert_int_equal(call, 0)

static void renew_context(void)
{
    feflow_context_destroy(context);
    assert_int_equal(feflow_context_create(&context), FEFLOW_OK);
}

static feflow_solver *solved_channel(feflow_reason *reason)
{
    FF_SCOPED feflow_mesh *mesh = channel_mesh(0.4);
    FF_SCOPED feflow_problem *problem = channel_problem(0.125);
    feflow_solver *solver = NULL;
    OK(feflow_solver_create(mesh, problem, &solver));
    OK(feflow_solver_solve(solver, reason));
    return solver;
}

static void check_stability(void)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_SCOPED feflow_solver *solver = solved_channel(&reason);
    FF_SCOPED feflow_stability *stability = NULL;
    FF_SCOPED feflow_table *modes = NULL;
    if (!feflow_stability_is_available())
        return;
    OK(feflow_stability_create(solver, 1, &reason, &stability));
    OK(feflow_stability_get_eigenvalues(stability, &modes));
    assert_true(feflow_table_number(modes, 0, "growth_rate") < 0);
}

/* The host's own matrix: diag(1, ..., 8). */
static Mat diagonal_matrix(void)
{
    Mat matrix = NULL;
    PETSC(MatCreateSeqAIJ(PETSC_COMM_SELF, 8, 8, 1, NULL, &matrix));
    for (int i = 0; i < 8; i++)
        PETSC(MatSetValue(matrix, i, i, i + 1, INSERT_VALUES));
    PETSC(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    PETSC(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
    return matrix;
}

static void use_and_destroy(Mat matrix)
{
    double trace = 0;
    PETSC(MatGetTrace(matrix, &trace));
    NEAR(trace, 36, 0);
    PETSC(MatDestroy(&matrix));
}

TEST(a_host_that_starts_nothing_uses_contexts_in_turn)
{
    IN_OWN_PROCESSES(1);
    for (int turn = 0; turn < 3; turn++) {
        check_channel();
        check_stability();
        renew_context();
    }
}

TEST(a_context_works_on_after_another_is_destroyed)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_SCOPED feflow_solver *solver = solved_channel(&reason);
    renew_context();
    check_channel();
    renew_context();
    OK(feflow_solver_set_guess(solver, NULL));
    OK(feflow_solver_solve(solver, &reason));
    assert_int_equal(reason, FEFLOW_CONVERGED);
}

TEST(a_host_with_mpi_keeps_it_and_can_start_petsc_on_its_own_world)
{
    IN_OWN_PROCESSES(2);
    MPI_Init(NULL, NULL);
    MPI_Comm world = MPI_COMM_NULL;
    MPI_Comm_dup(MPI_COMM_WORLD, &world);
    PETSC_COMM_WORLD = world;
    int rank = 0;
    MPI_Comm_rank(world, &rank);
    if (rank == 1) /* Solving is not collective. */
        check_channel();
    renew_context();
    PETSC(PetscInitializeNoArguments());
    int ranks = 1;
    MPI_Allreduce(MPI_IN_PLACE, &ranks, 1, MPI_INT, MPI_SUM, PETSC_COMM_WORLD);
    assert_true(ranks == 2 && PETSC_COMM_WORLD == world);
    use_and_destroy(diagonal_matrix());
    PETSC(PetscFinalize());
    MPI_Comm_free(&world);
    assert_int_equal(MPI_Finalize(), MPI_SUCCESS);
}

TEST(a_host_with_petsc_keeps_it_and_its_objects)
{
    IN_OWN_PROCESSES(1);
    PETSC(PetscInitializeNoArguments());
    Mat matrix = diagonal_matrix();
    for (int turn = 0; turn < 2; turn++) {
        check_channel();
        check_stability();
        renew_context();
    }
    use_and_destroy(matrix);
    PETSC(PetscFinalize());
}

TEST(a_host_with_slepc_keeps_it_and_its_objects)
{
#ifdef FF_HAVE_SLEPC
    IN_OWN_PROCESSES(1);
    PETSC(PetscInitializeNoArguments());
    check_stability(); /* This starts and stops SLEPc before the host does. */
    PETSC(SlepcInitializeNoArguments());
    Mat matrix = diagonal_matrix();
    EPS eps = NULL;
    double largest = 0;
    PETSC(EPSCreate(PETSC_COMM_SELF, &eps));
    PETSC(EPSSetOperators(eps, matrix, NULL));
    check_stability();
    renew_context();
    PETSC(EPSSolve(eps));
    PETSC(EPSGetEigenvalue(eps, 0, &largest, NULL));
    NEAR(largest, 8, 1e-7);
    PETSC(EPSDestroy(&eps));
    use_and_destroy(matrix);
    PETSC(SlepcFinalize());
    PETSC(PetscFinalize());
#else
    skip();
#endif
}

/* PETSc's objects cannot be freed once it has stopped, so the next tests leak on purpose. */
TEST(objects_outlive_a_host_that_finalises_mpi)
{
    IN_OWN_PROCESSES(1);
    excuse_leaks();
    MPI_Init(NULL, NULL);
    feflow_context_destroy(context);
    OK(feflow_context_create_mpi(MPI_COMM_WORLD, &context));
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_SCOPED feflow_solver *solver = solved_channel(&reason);
    FF_SCOPED feflow_field *flow = NULL;
    OK(feflow_solver_get_field(solver, &flow));
    MPI_Finalize();
    NEAR(drag_of(flow), 2, 1e-7);
    OK(feflow_solver_set_guess(solver, NULL));
    REFUSED(feflow_solver_solve(solver, &reason), FEFLOW_ERR_STATE, "finalised");
}

TEST(objects_outlive_a_host_that_finalises_petsc_and_starts_it_again)
{
    IN_OWN_PROCESSES(1);
    excuse_leaks();
    MPI_Init(NULL, NULL);
    PETSC(PetscInitializeNoArguments());
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_solver *solver = solved_channel(&reason);
    PETSC(PetscFinalize());
    PETSC(PetscInitializeNoArguments());
    OK(feflow_solver_set_guess(solver, NULL));
    REFUSED(feflow_solver_solve(solver, &reason), FEFLOW_ERR_STATE, "finalised");
    feflow_solver_destroy(solver);
    renew_context();
    check_channel();
    renew_context();
    PETSC(PetscFinalize());
    MPI_Finalize();
}

static int64_t steps_to_converge(void)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_SCOPED feflow_solver *solver = solved_channel(&reason);
    return reason == FEFLOW_CONVERGED ? feflow_solver_count(solver, FEFLOW_NONLINEAR_ITERATIONS)
                                      : -1;
}

static bool uses_krylov_method(KSPType type)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_SCOPED feflow_solver *solver = solved_channel(&reason);
    KSP ksp = NULL;
    KSPType found = NULL;
    OK(feflow_solver_get_ksp(solver, &ksp));
    PETSC(KSPGetType(ksp, &found));
    return strcmp(found, type) == 0;
}

static PetscErrorCode list_options(void *listing)
{
    return PetscOptionsGetAll(NULL, listing);
}

TEST(the_hosts_unprefixed_options_have_no_effect_wherever_they_stand)
{
    static const char *const orders[] = {
        "-snes_max_it 1", "-snes_max_it 1 -feflow_ksp_max_it 60 -pc_type none",
        "-a -feflow_ksp_max_it 60 -snes_max_it 1 -ksp_type none -mat_type none -vec_type none"};
    const int64_t steps = steps_to_converge();
    assert_true(steps > 1);
    for (int i = 0; i < FF_COUNT(orders); i++) {
        PETSC(PetscOptionsClear(NULL));
        PETSC(PetscOptionsInsertString(NULL, orders[i]));
        assert_int_equal(steps_to_converge(), steps);
    }
    char *seen = NULL;
    PetscInt kept = 0;
    PETSC(PetscOptionsSetValue(NULL, "-feflow_note", "two words"));
    OK(ff_petsc_run(context, list_options, &seen));
    assert_string_equal(seen, "-feflow_ksp_max_it 60 -feflow_note two words ");
    PETSC(PetscFree(seen));
    PETSC(PetscOptionsGetInt(NULL, NULL, "-snes_max_it", &kept, NULL));
    assert_int_equal(kept, 1);
}

TEST(prefixed_options_apply_and_the_contexts_own_stay_out_of_the_hosts)
{
    assert_true(uses_krylov_method(KSPFGMRES));
    PETSC(PetscOptionsSetValue(NULL, "-feflow_ksp_type", "gcr"));
    assert_true(uses_krylov_method(KSPGCR));
    OK(feflow_context_set_option(context, "-feflow_ksp_type", "fgmres"));
    assert_true(uses_krylov_method(KSPFGMRES));
    OK(feflow_context_set_option(context, "-feflow_snes_max_it", "1"));
    assert_int_equal(steps_to_converge(), -1);
    PetscBool leaked = PETSC_TRUE;
    PETSC(PetscOptionsHasName(NULL, NULL, "-feflow_snes_max_it", &leaked));
    assert_false(leaked);
    REFUSED(feflow_context_set_option(context, "-snes_max_it", "1"), FEFLOW_ERR_ARGUMENT,
            "-feflow_");
}

TEST(only_options_that_nothing_reads_get_a_warning)
{
    OK(feflow_context_set_option(context, "-feflow_ksp_type", "gcr"));
    OK(feflow_context_set_option(context, "-feflow_eps_max_it", "40"));
    check_channel();
    assert_string_equal(warnings, "");
    OK(feflow_context_set_option(context, "-feflow_ksp_tpye", "gcr"));
    check_channel();
    check_channel();
    assert_string_equal(warnings, "PETSc did not use the option -feflow_ksp_tpye\n");
}

RUN_TESTS(CASE(a_host_that_starts_nothing_uses_contexts_in_turn),
          CASE(a_host_with_mpi_keeps_it_and_can_start_petsc_on_its_own_world),
          CASE(a_host_with_petsc_keeps_it_and_its_objects),
          CASE(a_host_with_slepc_keeps_it_and_its_objects),
          CASE(objects_outlive_a_host_that_finalises_mpi),
          CASE(objects_outlive_a_host_that_finalises_petsc_and_starts_it_again),
          CASE(a_context_works_on_after_another_is_destroyed),
          CASE(the_hosts_unprefixed_options_have_no_effect_wherever_they_stand),
          CASE(prefixed_options_apply_and_the_contexts_own_stay_out_of_the_hosts),
          CASE(only_options_that_nothing_reads_get_a_warning))
