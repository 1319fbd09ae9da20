/* The modes that grow fastest, without knowing their frequency.
 *
 * Shift-and-invert finds the eigenvalues near a guess. Instead we let disturbances evolve: a step
 * of Crank and Nicolson multiplies a mode by (s + l) / (s - l), which exceeds 1 in size exactly
 * when the mode grows. Many such steps, and two that kill the stiff modes, make a filter whose
 * largest eigenvalues are the ones we want. Its modes are exact whatever the length of a step, and
 * one factorisation serves them all. */
#include "stability/stability.h"

#ifdef FF_HAVE_SLEPC

#include <slepceps.h>

enum {
    WASHING_STEPS = 5
};

static const double tolerance = 1e-4;
static const double filter_time = 5; /* In chords travelled. */

typedef struct search {
    const feflow_solver *solver;
    int count, size; /* Of the modes wanted, and of the velocity unknowns. */
    int steps;
    ff_resolvent resolvent;
    Mat filter;
    EPS eps;
    Vec parts[2];
    feflow_stability *stability;
    feflow_status status;
    bool converged;
    int applications;
} search;

static PetscErrorCode apply_filter(Mat filter, Vec in, Vec out)
{
    search *work = NULL;
    double *x = NULL;
    PetscCall(MatShellGetContext(filter, &work));
    PetscCall(VecCopy(in, out));
    PetscCall(VecGetArray(out, &x));
    /* Each step takes x to a x + b s R x, with R the resolvent. The last two damp high frequencies
     * as their fourth power. */
    const double last_steps[2][2] = {{0, 1}, {M_SQRT2, 1 - M_SQRT2}};
    for (int step = -work->steps; step < 2; step++) {
        const double a = step < 0 ? -1 : last_steps[step][0];
        const double b = step < 0 ? 2 : last_steps[step][1];
        PetscCall(ff_resolvent_apply(&work->resolvent, 1, x));
        for (int i = 0; i < work->size; i++)
            x[i] = a * x[i] + b * work->resolvent.shift * work->resolvent.answer[i];
    }
    work->applications++;
    PetscCheck(ff_team_check(FF_CONTEXT(work->solver)) == FEFLOW_OK, PETSC_COMM_SELF, PETSC_ERR_LIB,
               "another rank failed");
    ff_progress(FF_CONTEXT(work->solver), -1, "stability, step %d", work->applications);
    return VecRestoreArray(out, &x);
}

static PetscErrorCode stop_if_cancelled(EPS eps, PetscInt iteration, PetscInt most,
                                        PetscInt converged, PetscInt wanted,
                                        EPSConvergedReason *reason, void *data)
{
    const search *work = data;
    PetscCall(EPSStoppingBasic(eps, iteration, most, converged, wanted, reason, NULL));
    if (*reason == EPS_CONVERGED_ITERATING && ff_cancelled(FF_CONTEXT(work->solver)))
        *reason = EPS_DIVERGED_ITS;
    return 0;
}

/* The decaying modes of a wake crowd together, and are slow to tell apart. It is enough to know
 * that one does decay, and roughly how fast. */
static PetscErrorCode measure_error(EPS eps, PetscScalar real, PetscScalar imaginary,
                                    PetscReal residual, PetscReal *error, void *data)
{
    (void)eps, (void)data;
    const double size = hypot(real, imaginary);
    *error = residual / (size * ff_max(1, 0.1 * -log(size) / tolerance));
    return 0;
}

/* A disturbance can grow for a while just by being carried downstream, which would pass for a mode.
 * So the search starts from one that has been washed out. */
static PetscErrorCode set_start(search *work)
{
    double *x = NULL;
    PetscCall(VecGetArrayWrite(work->parts[0], &x));
    for (int i = 0; i < work->size; i++)
        x[i] = fmod(0.6180339887498949 * i * i, 1) - 0.5;
    PetscCall(VecRestoreArrayWrite(work->parts[0], &x));
    for (int i = 0; i < WASHING_STEPS; i++) {
        PetscCall(MatMult(work->filter, work->parts[i % 2], work->parts[1 - i % 2]));
        PetscCall(VecNormalize(work->parts[1 - i % 2], NULL));
    }
    return EPSSetInitialSpace(work->eps, 1, &work->parts[WASHING_STEPS % 2]);
}

static feflow_status keep_mode(const search *work, vec2 eigenvalue, double *const states[2])
{
    feflow_stability *stability = work->stability;
    FF_APPEND(stability, stability->modes, (ff_mode){.eigenvalue = eigenvalue});
    ff_mode *mode = &stability->modes.items[stability->modes.count - 1];
    double greatest = 0;
    for (int i = 0; i < work->size; i += 2)
        greatest = ff_max(greatest, hypot(hypot(states[0][i], states[0][i + 1]),
                                          hypot(states[1][i], states[1][i + 1])));
    for (int part = 0; part < 2; part++) {
        for (int64_t i = 0; i < feflow_assembly_size(work->solver->assembly); i++)
            states[part][i] /= (part == 1 && eigenvalue.y < 0 ? -1 : 1) * greatest;
        FF_TRY(ff_field_from_nodes(work->solver->assembly, states[part], &mode->parts[part]));
    }
    mode->eigenvalue.y = fabs(eigenvalue.y);
    return FEFLOW_OK;
}

/* The eigenvalue from the Rayleigh quotient of the resolvent, which also gives the mode's pressure.
 */
static PetscErrorCode extract_mode(search *work, PetscInt index)
{
    const size_t size = (size_t)feflow_assembly_size(work->solver->assembly);
    FF_SCRATCH double *images = ff_allocate(2 * size, sizeof *images);
    PetscCheck(images, PETSC_COMM_SELF, PETSC_ERR_MEM, "out of memory");
    double *const states[2] = {images, images + size};
    const double *x[2] = {NULL, NULL};
    PetscCall(EPSGetEigenvector(work->eps, index, work->parts[0], work->parts[1]));
    for (int part = 0; part < 2; part++) {
        PetscCall(VecGetArrayRead(work->parts[part], &x[part]));
        PetscCall(ff_resolvent_apply(&work->resolvent, 3, x[part]));
        memcpy(states[part], work->resolvent.answer, size * sizeof *images);
    }
    vec2 product = {0, 0};
    double norm = 0;
    for (int i = 0; i < work->size; i++) {
        product = vec2_add(
            product, vec2_turn((vec2){x[0][i], -x[1][i]}, (vec2){states[0][i], states[1][i]}));
        norm += x[0][i] * x[0][i] + x[1][i] * x[1][i];
    }
    for (int part = 0; part < 2; part++)
        PetscCall(VecRestoreArrayRead(work->parts[part], &x[part]));
    const double scale = norm / vec2_dot(product, product);
    if (work->status == FEFLOW_OK)
        work->status = keep_mode(
            work, (vec2){work->resolvent.shift - scale * product.x, scale * product.y}, states);
    return 0;
}

static PetscErrorCode create_eigensolver(search *work)
{
    PetscCall(MatCreateShell(PETSC_COMM_SELF, work->size, work->size, work->size, work->size, work,
                             &work->filter));
    PetscCall(MatShellSetOperation(work->filter, MATOP_MULT, (void (*)(void))apply_filter));
    PetscCall(MatCreateVecs(work->filter, &work->parts[0], &work->parts[1]));
    PetscCall(EPSCreate(PETSC_COMM_SELF, &work->eps));
    PetscCall(EPSSetOptionsPrefix(work->eps, FF_PETSC_PREFIX));
    PetscCall(EPSSetOperators(work->eps, work->filter, NULL));
    PetscCall(EPSSetProblemType(work->eps, EPS_NHEP));
    PetscCall(EPSSetWhichEigenpairs(work->eps, EPS_LARGEST_MAGNITUDE));
    PetscCall(
        EPSSetDimensions(work->eps, 2 * work->count - 1, 4 * work->count + 12, PETSC_DEFAULT));
    PetscCall(EPSSetTolerances(work->eps, tolerance, 50));
    PetscCall(EPSSetStoppingTestFunction(work->eps, stop_if_cancelled, work, NULL));
    PetscCall(EPSSetConvergenceTestFunction(work->eps, measure_error, NULL, NULL));
    PetscCall(set_start(work));
    return EPSSetFromOptions(work->eps);
}

static PetscErrorCode find(search *work)
{
    const feflow_problem *problem = work->solver->assembly->conditions->problem;
    const double rate = problem->reference_speed / problem->reference_length;
    const double reynolds = ff_reynolds(problem);
    /* Unstable frequencies rise with the Reynolds number; below 1, diffusion sets the time. */
    const double shift = rate * ff_max(ff_max(2, 0.3 * sqrt(reynolds)), 2 / reynolds);
    work->steps = 2 * (int)ceil(ff_min(filter_time * shift / rate / 4, 30));
    PetscCall(ff_resolvent_create(work->solver, shift, &work->resolvent));
    PetscCall(create_eigensolver(work));
    PetscCall(EPSSolve(work->eps));
    PetscInt found = 0;
    EPSConvergedReason reason = EPS_CONVERGED_ITERATING;
    PetscCall(EPSGetConverged(work->eps, &found));
    PetscCall(EPSGetConvergedReason(work->eps, &reason));
    work->converged = reason > 0;
    for (PetscInt i = 0; i < found; i++) {
        double real = 0;
        double imaginary = 0;
        PetscCall(EPSGetEigenvalue(work->eps, i, &real, &imaginary));
        if (imaginary >= 0)
            PetscCall(extract_mode(work, i));
    }
    ff_log(FF_CONTEXT(work->solver), FEFLOW_LOG_DEBUG, "stability: %d filter steps of %d solves",
           work->applications, work->steps + 2);
    return 0;
}

/* SLEPc runs only while we need it, unless the host has started it. */
static PetscErrorCode find_with_slepc(void *data)
{
    search *work = data;
    PetscBool host_runs_slepc = PETSC_FALSE;
    PetscCall(SlepcInitialized(&host_runs_slepc));
    if (!host_runs_slepc)
        PetscCall(SlepcInitializeNoArguments());
    const PetscErrorCode code = find(work);
    EPSDestroy(&work->eps);
    MatDestroy(&work->filter);
    VecDestroy(&work->parts[0]);
    VecDestroy(&work->parts[1]);
    ff_resolvent_destroy(&work->resolvent);
    if (!host_runs_slepc)
        PetscCall(SlepcFinalize());
    return code;
}

int feflow_stability_is_available(void)
{
    return 1;
}

feflow_status ff_find_modes(const feflow_solver *solver, int count, feflow_reason *reason,
                            feflow_stability *stability)
{
    search work = {solver, count, 2 * solver->assembly->mesh->node_count, .stability = stability};
    FF_TRY(ff_petsc_run(FF_CONTEXT(solver), find_with_slepc, &work));
    FF_TRY(work.status);
    *reason = work.converged                     ? FEFLOW_CONVERGED
              : ff_cancelled(FF_CONTEXT(solver)) ? FEFLOW_CANCELLED
                                                 : FEFLOW_BUDGET_SPENT;
    if (!work.converged)
        ff_set_message(FF_CONTEXT(solver),
                       "the search for eigenvalues stopped after %d steps with %d of %d",
                       work.applications, stability->modes.count, count);
    return FEFLOW_OK;
}

#else

int feflow_stability_is_available(void)
{
    return 0;
}

feflow_status ff_find_modes(const feflow_solver *solver, int count, feflow_reason *reason,
                            feflow_stability *stability)
{
    (void)count, (void)stability;
    *reason = FEFLOW_UNFINISHED;
    return FF_FAIL(
        solver, FEFLOW_ERR_DEPENDENCY,
        "this build has no SLEPc, so it cannot check stability; run `make deps` and build again");
}

#endif
