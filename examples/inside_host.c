/* Inside a program that owns MPI and PETSc: its ranks share a sweep over the Reynolds number of a
 * cylinder, and it looks into each solver's SNES.
 *
 *     cc inside_host.c $(pkg-config --cflags --libs feflow-petsc)
 *     mpiexec -n 2 ./a.out -feflow_snes_converged_reason */
#include <feflow/feflow.h>
#include <feflow/mpi.h>
#include <feflow/petsc.h>

static const double reynolds_numbers[] = {5, 10, 20, 40};

static void check(feflow_context *context, feflow_status status)
{
    if (status != FEFLOW_OK) {
        fprintf(stderr, "%s\n", feflow_context_message(context));
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
}

static double last_residual(feflow_context *context, const feflow_adapt *adapt)
{
    feflow_solver *solver = NULL;
    SNES snes = NULL;
    PetscReal norm = 0;
    check(context, feflow_adapt_get_solver(adapt, &solver));
    check(context, feflow_solver_get_snes(solver, &snes));
    PetscCallAbort(PETSC_COMM_SELF, SNESGetFunctionNorm(snes, &norm));
    feflow_solver_destroy(solver);
    return norm;
}

/* Runs on whichever rank is free. */
static int solve_case(int64_t index, feflow_table *rows, void *user)
{
    feflow_context *context = user;
    feflow_case *cylinder = NULL;
    feflow_adapt *adapt = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_estimate drag;
    check(context, feflow_case_create(context, "cylinder", &cylinder));
    check(context, feflow_case_set(cylinder, "re", reynolds_numbers[index]));
    check(context, feflow_case_make_adapt(cylinder, &adapt));
    check(context, feflow_adapt_set_tolerance(adapt, 1e-2, 1e-2));
    check(context, feflow_adapt_run(adapt, &reason));
    check(context, feflow_adapt_get_estimate(adapt, FEFLOW_CD, &drag));
    check(context, feflow_table_set_number(rows, 0, "cd", drag.value));
    check(context, feflow_table_set_number(rows, 0, "residual", last_residual(context, adapt)));
    feflow_adapt_destroy(adapt);
    feflow_case_destroy(cylinder);
    return 0;
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));

    const int count = sizeof reynolds_numbers / sizeof reynolds_numbers[0];
    feflow_context *context = NULL;
    feflow_table *rows = NULL;
    const feflow_status created = feflow_context_create_mpi(PETSC_COMM_WORLD, &context);
    check(context, created);
    check(context, feflow_sweep_run(context, count, solve_case, context, &rows));
    for (int row = 0; row < count; row++) /* Every rank has all the rows. */
        PetscCall(PetscPrintf(PETSC_COMM_WORLD, "Re %2.0f: cd = %.3f, residual %.0e\n",
                              reynolds_numbers[row], feflow_table_number(rows, row, "cd"),
                              feflow_table_number(rows, row, "residual")));
    feflow_table_destroy(rows);
    feflow_context_destroy(context);

    PetscCall(PetscFinalize());
    return MPI_Finalize();
}
