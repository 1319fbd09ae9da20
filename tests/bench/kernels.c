/* Times parts of a solve on the plate, and prints each in milliseconds. */
#include "design/design.h"
#include "support/flows.h"

enum {
    REPEATS = 5
};

typedef struct bench {
    feflow_case *plate;
    feflow_adapt *adapt;
    feflow_design *design;
    PC mumps;
    double *residual;
} bench;

static void report(const char *what, void (*work)(bench *), bench *state)
{
    double least = INFINITY;
    for (int i = 0; i < REPEATS; i++) {
        const double start = 1e3 * seconds_now();
        work(state);
        least = ff_min(least, 1e3 * seconds_now() - start);
    }
    printf("%s %.1f ms\n", what, least);
}

static void assemble(bench *state)
{
    const ff_newton *newton = state->adapt->solver->newton;
    const ff_coefficients coefficients = ff_assembly_coefficients(newton->assembly);
    OK(feflow_assembly_residual(newton->assembly, newton->state, state->residual));
    ff_assemble_blocks(newton->assembly, &coefficients, newton->state, newton->linear.blocks);
}

static void factorise(bench *state)
{
    const ff_factors *factors = &state->adapt->solver->newton->linear.factors;
    ff_frontal_factorise(factors->frontal, factors->blocks);
}

/* Only the first time includes MUMPS's analysis, and the least time is the one reported. */
static void factorise_by_mumps(bench *state)
{
    ff_factors *factors = &state->adapt->solver->newton->linear.factors;
    EXPECT(ff_factors_fill_matrix(factors) == 0 &&
               PCSetOperators(state->mumps, factors->matrix, factors->matrix) == 0 &&
               PCSetUp(state->mumps) == 0,
           "MUMPS failed");
}

static void differentiate(bench *state)
{
    static const char *const parameters[] = {"speed", "alpha", "re", "gap", "diameter"};
    ff_design_forget_sensitivities(state->design);
    for (int i = 0; i < FF_COUNT(parameters); i++) {
        double derivative = 0;
        OK(feflow_design_differentiate(state->design, FEFLOW_OBJECTIVE, parameters[i],
                                       &derivative));
    }
}

/* The cheapest fair solve: the mesh is given, and the guess is the flow at a nearby speed. */
static void solve(bench *state)
{
    FF_SCOPED feflow_case *nearby = case_with("plate", "alpha 10 speed 1.1");
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCOPED feflow_solver *solver = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_case_make_problem(nearby, &problem));
    OK(feflow_solver_create(state->adapt->mesh, problem, &solver));
    OK(feflow_solver_set_guess(solver, state->adapt->field));
    OK(feflow_solver_solve(solver, &reason));
}

int main(void)
{
    bench state = {0};
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_context_create(&context));
    state.plate = case_with("plate", "alpha 10 speed 1");
    OK(feflow_case_make_adapt(state.plate, &state.adapt));
    OK(feflow_adapt_set_tolerance(state.adapt, 1e-4, 0));
    OK(feflow_adapt_set_max_triangles(state.adapt, 10500));
    OK(feflow_adapt_run(state.adapt, &reason));
    OK(feflow_design_create(state.plate, state.adapt, &state.design));
    state.residual =
        ff_allocate((size_t)feflow_assembly_size(state.adapt->solver->assembly), sizeof(double));
    EXPECT(PCCreate(PETSC_COMM_SELF, &state.mumps) == 0 && PCSetType(state.mumps, PCLU) == 0 &&
               PCFactorSetMatSolverType(state.mumps, MATSOLVERMUMPS) == 0,
           "there is no MUMPS");

    printf("%d triangles\n", triangles_of(state.adapt));
    report("residual and Jacobian assembly", assemble, &state);
    report("our factorisation", factorise, &state);
    report("refactorisation by MUMPS", factorise_by_mumps, &state);
    report("five-parameter gradient", differentiate, &state);
    report("warm flow solve", solve, &state);

    PCDestroy(&state.mumps);
    free(state.residual);
    feflow_design_destroy(state.design);
    feflow_adapt_destroy(state.adapt);
    feflow_case_destroy(state.plate);
    feflow_context_destroy(context);
    return 0;
}
