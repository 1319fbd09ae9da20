#include "solver/newton.h"

/* Changes of velocity, over the greatest speed. */
static const double longest_step = 0.5;
static const double greatest_drift = 0.15; /* Since the last factorisation. */

static const double loosest_forcing = 0.03;

enum {
    MAX_SETBACKS = 2 /* Newton steps that are no shorter than an earlier one. */
};

static void clear_newton(void *self)
{
    ff_newton *newton = self;
    if (ff_petsc_running()) {
        SNESDestroy(&newton->snes);
        VecDestroy(&newton->solution);
        VecDestroy(&newton->residual);
        ff_linear_destroy(&newton->linear);
    }
    ff_release(newton->linear.factors.frontal); /* Still there if the host has stopped PETSc. */
    free(newton->state);
    ff_release(newton->assembly);
}

feflow_status ff_newton_create(const feflow_assembly *assembly, ff_newton **newton)
{
    FF_SCOPED ff_newton *self = NULL;
    FF_NEW(assembly, self, clear_newton);
    self->assembly = ff_retain(assembly);
    FF_ALLOCATE(self, self->state, feflow_assembly_size(assembly));
    *newton = ff_retain(self);
    return FEFLOW_OK;
}

static double greatest_velocity(const ff_newton *newton, const double *state)
{
    double greatest = 0;
    for (int i = 0; i < 2 * newton->assembly->mesh->node_count; i++)
        greatest = ff_max(fabs(state[i]), greatest);
    return greatest;
}

/* The speed that the boundaries impose; failing that, the problem's own scale. */
static double driving_speed(const ff_newton *newton, bool *imposed)
{
    const ff_conditions *conditions = newton->assembly->conditions;
    double speed = 0;
    for (int i = 0; i < conditions->constraints.count; i++)
        speed = ff_max(speed, vec2_norm(conditions->constraints.items[i].velocity));
    *imposed = speed > 0;
    return *imposed ? speed : conditions->problem->reference_speed;
}

static PetscErrorCode form_residual(SNES snes, Vec state, Vec residual, void *data)
{
    (void)snes;
    const ff_newton *newton = data;
    const double *x = NULL;
    double *rows = NULL;
    PetscCheck(newton->attempt, PETSC_COMM_SELF, PETSC_ERR_ORDER,
               "only the solver may run its SNES");
    PetscCall(VecGetArrayRead(state, &x));
    PetscCall(VecGetArrayWrite(residual, &rows));
    ff_assemble_residual(newton->assembly, &newton->assembly->team, &newton->attempt->coefficients,
                         x, rows);
    for (int64_t i = 0, size = feflow_assembly_size(newton->assembly); i < size; i++)
        rows[i] *= newton->linear.row_weights[i];
    PetscCall(VecRestoreArrayWrite(residual, &rows));
    return VecRestoreArrayRead(state, &x);
}

static PetscErrorCode set_linear_tolerance(SNES snes, double tolerance)
{
    KSP ksp = NULL;
    PetscBool chosen = PETSC_FALSE;
    PetscCall(SNESGetKSP(snes, &ksp));
    PetscCall(PetscOptionsHasName(NULL, FF_PETSC_PREFIX, "-ksp_rtol", &chosen));
    return chosen ? 0
                  : KSPSetTolerances(ksp, tolerance, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT);
}

static PetscErrorCode form_jacobian(SNES snes, Vec state, Mat jacobian, Mat preconditioner,
                                    void *data)
{
    (void)jacobian, (void)preconditioner;
    ff_newton *newton = data;
    const ff_attempt *attempt = newton->attempt;
    ff_coefficients coefficients = attempt->coefficients;
    coefficients.newton = attempt->steps >= attempt->picard_steps;
    const double *x = NULL;
    PetscCall(VecGetArrayRead(state, &x));
    PetscCall(ff_linear_update(&newton->linear, &coefficients, x));
    PetscCall(VecRestoreArrayRead(state, &x));
    if (newton->drift > greatest_drift || !newton->linear.factorised) {
        newton->linear.factorised = false;
        newton->drift = 0;
    }
    /* Solve no more exactly than the linearisation holds, or than the tolerance needs. */
    const double forcing =
        ff_max(0.1 * newton->step, 0.1 * attempt->tolerance / ff_square(newton->step));
    return set_linear_tolerance(snes, ff_clamp(forcing, 1e-4, loosest_forcing));
}

/* Records the size of a step, and shortens one that would leave the linearisation far behind. */
static PetscErrorCode measure_step(SNESLineSearch search, Vec state, Vec step, PetscBool *changed,
                                   void *data)
{
    (void)search;
    ff_newton *newton = data;
    const double *x = NULL;
    const double *dx = NULL;
    PetscCall(VecGetArrayRead(state, &x));
    PetscCall(VecGetArrayRead(step, &dx));
    const double speed = ff_max(greatest_velocity(newton, x), newton->least_speed);
    newton->step = greatest_velocity(newton, dx) / speed;
    PetscCall(VecRestoreArrayRead(step, &dx));
    PetscCall(VecRestoreArrayRead(state, &x));
    *changed =
        newton->attempt->steps > newton->attempt->picard_steps && newton->step > longest_step;
    newton->drift += *changed ? longest_step : newton->step;
    newton->attempt->steps++;
    newton->total_steps++;
    return *changed ? VecScale(step, longest_step / newton->step) : 0;
}

static SNESConvergedReason judge(ff_newton *newton, double residual_norm, double tolerance)
{
    const ff_attempt *attempt = newton->attempt;
    /* The next step would shrink about as the residual did. Its norm sees smooth errors poorly, so
     * believe in no more than the square of the last step. */
    const double contraction =
        ff_clamp(residual_norm / newton->residual_norm, ff_min(1, newton->step), 1);
    if (newton->step * ff_max(contraction, 1e-3) <= tolerance)
        return SNES_CONVERGED_SNORM_RELATIVE;
    if (attempt->steps > attempt->picard_steps) {
        newton->setbacks += newton->step > 0.9 * newton->smallest_step;
        if (newton->setbacks > MAX_SETBACKS || newton->step > 4)
            return SNES_DIVERGED_DTOL;
        newton->smallest_step = ff_min(newton->smallest_step, newton->step);
    }
    return ff_cancelled(FF_CONTEXT(newton)) ? SNES_DIVERGED_MAX_IT : SNES_CONVERGED_ITERATING;
}

static PetscErrorCode test_convergence(SNES snes, PetscInt iteration, PetscReal state_norm,
                                       PetscReal step_norm, PetscReal residual_norm,
                                       SNESConvergedReason *reason, void *data)
{
    (void)state_norm, (void)step_norm;
    ff_newton *newton = data;
    double least_residual = 0;
    double tolerance = 0;
    PetscCheck(ff_team_check(FF_CONTEXT(newton)) == FEFLOW_OK, PETSC_COMM_SELF, PETSC_ERR_LIB,
               "another rank failed");
    PetscCall(SNESGetTolerances(snes, &least_residual, NULL, &tolerance, NULL, NULL));
    if (!isfinite(residual_norm))
        *reason = SNES_DIVERGED_FNORM_NAN;
    else if (residual_norm <= least_residual)
        *reason = SNES_CONVERGED_FNORM_ABS;
    else
        *reason =
            iteration == 0 ? SNES_CONVERGED_ITERATING : judge(newton, residual_norm, tolerance);
    newton->residual_norm = residual_norm;
    if (iteration > 0)
        ff_log(FF_CONTEXT(newton), FEFLOW_LOG_DEBUG,
               "  %s step %d: change %.2e, residual %.2e, %d linear steps%s",
               iteration <= newton->attempt->picard_steps ? "Picard" : "Newton", (int)iteration,
               newton->step, residual_norm, newton->linear.applications,
               newton->linear.current ? ", factorised" : "");
    ff_runtime_poll(FF_CONTEXT(newton));
    return 0;
}

static PetscErrorCode create_snes(ff_newton *newton, SNES snes)
{
    KSP ksp = NULL;
    SNESLineSearch search = NULL;
    Mat jacobian = newton->linear.jacobian;
    PetscCall(SNESSetOptionsPrefix(snes, FF_PETSC_PREFIX));
    PetscCall(SNESSetType(snes, SNESNEWTONLS));
    PetscCall(SNESSetFunction(snes, newton->residual, form_residual, newton));
    PetscCall(SNESSetJacobian(snes, jacobian, jacobian, form_jacobian, newton));
    PetscCall(SNESSetConvergenceTest(snes, test_convergence, newton, NULL));
    PetscCall(SNESSetTolerances(snes, 0, 0, PETSC_DEFAULT, PETSC_DEFAULT, -1));
    PetscCall(SNESGetLineSearch(snes, &search));
    PetscCall(SNESLineSearchSetType(search, SNESLINESEARCHBASIC));
    PetscCall(SNESLineSearchSetPreCheck(search, measure_step, newton));
    PetscCall(SNESGetKSP(snes, &ksp));
    PetscCall(ff_linear_attach(&newton->linear, ksp));
    PetscCall(KSPSetTolerances(ksp, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 60));
    return SNESSetFromOptions(snes);
}

static PetscErrorCode start(void *data)
{
    ff_newton *newton = data;
    const PetscInt size = (PetscInt)feflow_assembly_size(newton->assembly);
    ff_linear_destroy(&newton->linear); /* An earlier start may have failed half way. */
    PetscCall(VecDestroy(&newton->solution));
    PetscCall(VecDestroy(&newton->residual));
    PetscCall(ff_linear_create(newton->assembly, &newton->linear));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, newton->state, &newton->solution));
    PetscCall(VecDuplicate(newton->solution, &newton->residual));
    PetscCall(SNESCreate(PETSC_COMM_SELF, &newton->snes));
    const PetscErrorCode code = create_snes(newton, newton->snes);
    if (code)
        PetscCall(SNESDestroy(&newton->snes));
    return code;
}

feflow_status ff_newton_start(ff_newton *newton)
{
    return newton->snes ? FEFLOW_OK : ff_petsc_run(FF_CONTEXT(newton), start, newton);
}

static PetscErrorCode run(void *data)
{
    ff_newton *newton = data;
    ff_attempt *attempt = newton->attempt;
    bool imposed = false;
    const double speed = driving_speed(newton, &imposed);
    ff_linear_scale(&newton->linear, &attempt->coefficients, speed);
    newton->least_speed = imposed ? speed : 1e-4 * speed;
    newton->step = 1;
    newton->smallest_step = INFINITY;
    newton->setbacks = attempt->steps = 0;

    double tolerance = attempt->tolerance;
    PetscInt max_steps = attempt->max_steps;
    SNESConvergedReason reason = SNES_CONVERGED_ITERATING;
    PetscCall(PetscOptionsGetReal(NULL, FF_PETSC_PREFIX, "-snes_stol", &tolerance, NULL));
    PetscCall(PetscOptionsGetInt(NULL, FF_PETSC_PREFIX, "-snes_max_it", &max_steps, NULL));
    PetscCall(SNESSetTolerances(newton->snes, PETSC_DEFAULT, PETSC_DEFAULT, tolerance, max_steps,
                                PETSC_DEFAULT));
    double *changed = NULL; /* The state changes behind the vector, which caches its norms. */
    PetscCall(VecGetArray(newton->solution, &changed));
    PetscCall(VecRestoreArray(newton->solution, &changed));
    PetscCall(SNESSolve(newton->snes, NULL, newton->solution));
    PetscCall(SNESGetConvergedReason(newton->snes, &reason));
    attempt->converged = reason > 0;
    ff_petsc_report_unused(FF_CONTEXT(newton));
    return 0;
}

static feflow_status check_team(const ff_newton *newton)
{
    const ff_team present = ff_team_of(FF_CONTEXT(newton));
    const ff_team *own = &newton->assembly->team;
    if (own->size != present.size || (own->size > 1 && own->communicator != present.communicator))
        return FF_FAIL(newton, FEFLOW_ERR_STATE,
                       "this solver was made for other ranks; inside a sweep, make your own");
    return ff_team_check(FF_CONTEXT(newton));
}

feflow_status ff_newton_run(ff_newton *newton, ff_attempt *attempt)
{
    FF_TRY(ff_newton_start(newton));
    FF_TRY(check_team(newton));
    newton->attempt = attempt;
    newton->linearised = false;
    const feflow_status status = ff_petsc_run(FF_CONTEXT(newton), run, newton);
    newton->attempt = NULL;
    for (int i = 0; i < newton->assembly->conditions->constraints.count && attempt->converged;
         i++) {
        const ff_constraint *fixed = &newton->assembly->conditions->constraints.items[i];
        vec2 *velocity = &ff_momentum_rows(newton->state)[fixed->node];
        if (vec2_distance(*velocity, fixed->velocity) < 1e-11 * newton->least_speed) /* Rounding. */
            *velocity = fixed->velocity;
    }
    return status;
}

static PetscErrorCode linearise(void *data)
{
    ff_newton *newton = data;
    const ff_coefficients coefficients = ff_assembly_coefficients(newton->assembly);
    PetscCall(ff_linear_update(&newton->linear, &coefficients, newton->state));
    newton->linearised = true;
    return 0;
}

feflow_status ff_newton_linearise(ff_newton *newton)
{
    return newton->linearised ? FEFLOW_OK : ff_petsc_run(FF_CONTEXT(newton), linearise, newton);
}

typedef struct linear_job {
    ff_newton *newton;
    double tolerance;
    double *vector;
    bool converged;
} linear_job;

static PetscErrorCode solve_linear(void *data)
{
    linear_job *job = data;
    ff_newton *newton = job->newton;
    KSP ksp = NULL;
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    double *rows = NULL;
    newton->linear.applications = 0;
    PetscCall(VecGetArrayWrite(newton->residual, &rows));
    for (int64_t i = 0; i < feflow_assembly_size(newton->assembly); i++)
        rows[i] = job->vector[i] * newton->linear.row_weights[i];
    PetscCall(VecRestoreArrayWrite(newton->residual, &rows));
    PetscCall(set_linear_tolerance(newton->snes, job->tolerance));
    PetscCall(SNESGetKSP(newton->snes, &ksp));
    PetscCall(KSPSetOperators(ksp, newton->linear.jacobian, newton->linear.jacobian));
    PetscCall(VecPlaceArray(newton->solution, job->vector));
    const PetscErrorCode solved = KSPSolve(ksp, newton->residual, newton->solution);
    PetscCall(VecResetArray(newton->solution));
    PetscCall(solved);
    PetscCall(KSPGetConvergedReason(ksp, &reason));
    job->converged = reason > 0;
    return 0;
}

feflow_status ff_newton_solve_linear(ff_newton *newton, bool transposed, double tolerance,
                                     double *vector)
{
    linear_job job = {newton, ff_clamp(tolerance, 1e-10, 1e-2), NULL, false};
    job.vector = vector;
    FF_TRY(ff_newton_linearise(newton));
    FF_TRY(check_team(newton));
    newton->linear.transposed = transposed;
    const feflow_status status = ff_petsc_run(FF_CONTEXT(newton), solve_linear, &job);
    newton->linear.transposed = false;
    FF_TRY(status);
    ff_log(FF_CONTEXT(newton), FEFLOW_LOG_DEBUG, "  %s: %d linear steps",
           transposed ? "adjoint" : "tangent", newton->linear.applications);
    if (!job.converged)
        return FF_FAIL(newton, FEFLOW_ERR_STATE,
                       "the linearised equations could not be solved; the flow may be at a fold");
    return FEFLOW_OK;
}
