/* What a time step costs, on the shedding of DFG 2D-2: against a factorisation, and against PETSc's
 * TS with the same formula, step, residual and factors. It also starts TS again from the flow
 * alone, as a new mesh or a checkpoint would have to, since TS keeps its earlier levels to itself.
 */
#include "support/runs.h"
#include "unsteady/unsteady.h"

#include <petscts.h>
#include <time.h>

static const double step = 0.004;
static const double shedding_time = 2;

enum {
    STEPS = 200
};

static double seconds(void)
{
    return (double)clock() / CLOCKS_PER_SEC;
}

typedef struct rival {
    const ff_stepper *stepper;
    ff_linear linear;
    double seconds, restart_change;
} rival;

static ff_coefficients coefficients_of(const rival *work, double shift, const double *rate,
                                       ff_transient *transient)
{
    const ff_stepper *stepper = work->stepper;
    ff_coefficients coefficients = ff_assembly_coefficients(stepper->assembly);
    *transient = (ff_transient){ff_velocities(rate), stepper->past_bubbles, NULL, stepper->damping};
    coefficients.inertia = shift * coefficients.density;
    coefficients.transient = transient;
    return coefficients;
}

static void find_bubbles(const feflow_assembly *assembly, const double *rate, vec2 *bubbles)
{
    ff_batch batch;
    for (int first = 0; first < assembly->mesh->triangle_count; first += FF_LANES) {
        const int count = ff_batch_load(assembly, rate,
                                        (ff_share){first, assembly->mesh->triangle_count}, &batch);
        for (int lane = 0; lane < count; lane++)
            bubbles[first + lane] = ff_lane(batch.velocity[FF_BUBBLE], lane);
    }
}

static PetscErrorCode form_residual(TS ts, PetscReal time, Vec state, Vec rate, Vec residual,
                                    void *data)
{
    (void)ts, (void)time;
    const rival *work = data;
    const double *x = NULL;
    const double *dx = NULL;
    double *rows = NULL;
    ff_transient transient;
    PetscCall(VecGetArrayRead(state, &x));
    PetscCall(VecGetArrayRead(rate, &dx));
    PetscCall(VecGetArrayWrite(residual, &rows));
    find_bubbles(work->linear.assembly, dx, work->stepper->past_bubbles);
    const ff_coefficients coefficients = coefficients_of(work, 0, dx, &transient);
    ff_assemble_residual(work->linear.assembly, &FF_ALONE, &coefficients, x, rows);
    for (int64_t i = 0; i < feflow_assembly_size(work->linear.assembly); i++)
        rows[i] *= work->linear.row_weights[i];
    PetscCall(VecRestoreArrayWrite(residual, &rows));
    PetscCall(VecRestoreArrayRead(rate, &dx));
    return VecRestoreArrayRead(state, &x);
}

static PetscErrorCode form_jacobian(TS ts, PetscReal time, Vec state, Vec rate, PetscReal shift,
                                    Mat jacobian, Mat preconditioner, void *data)
{
    (void)ts, (void)time, (void)rate, (void)jacobian, (void)preconditioner;
    rival *work = data;
    const double *x = NULL;
    ff_transient transient;
    PetscCall(VecGetArrayRead(state, &x));
    const ff_coefficients coefficients = coefficients_of(work, shift, x, &transient);
    work->linear.resistance = work->stepper->implicit->linear.resistance;
    PetscCall(ff_linear_update(&work->linear, &coefficients, x));
    return VecRestoreArrayRead(state, &x);
}

/* One Newton step from its prediction, to our own reduction of the error. */
static PetscErrorCode create_ts(rival *work, TS *ts)
{
    SNES snes = NULL;
    KSP ksp = NULL;
    TSAdapt adapt = NULL;
    PetscCall(TSCreate(PETSC_COMM_SELF, ts));
    PetscCall(TSSetType(*ts, TSBDF));
    PetscCall(TSBDFSetOrder(*ts, 3));
    PetscCall(TSSetIFunction(*ts, NULL, form_residual, work));
    PetscCall(
        TSSetIJacobian(*ts, work->linear.jacobian, work->linear.jacobian, form_jacobian, work));
    PetscCall(TSSetTimeStep(*ts, step));
    PetscCall(TSSetMaxSteps(*ts, 2 * STEPS));
    PetscCall(TSSetExactFinalTime(*ts, TS_EXACTFINALTIME_STEPOVER));
    PetscCall(TSGetAdapt(*ts, &adapt));
    PetscCall(TSAdaptSetType(adapt, TSADAPTNONE));
    PetscCall(TSGetSNES(*ts, &snes));
    PetscCall(SNESSetType(snes, SNESKSPONLY));
    PetscCall(SNESGetKSP(snes, &ksp));
    PetscCall(ff_linear_attach(&work->linear, ksp));
    PetscCall(KSPSetErrorIfNotConverged(ksp, PETSC_TRUE));
    return KSPSetTolerances(ksp, 0.03, PETSC_DEFAULT, PETSC_DEFAULT, 60);
}

static PetscErrorCode take_steps(TS ts, Vec state, int count)
{
    PetscCall(TSSetSolution(ts, state));
    for (int i = 0; i < count; i++)
        PetscCall(TSStep(ts));
    return 0;
}

static PetscErrorCode race(void *data)
{
    rival *work = data;
    const feflow_assembly *assembly = work->stepper->implicit->frozen;
    const ff_coefficients steady = ff_assembly_coefficients(assembly);
    TS runs[2] = {NULL, NULL};
    Vec states[2] = {NULL, NULL};
    PetscCall(ff_linear_create(assembly, &work->linear));
    ff_linear_scale(&work->linear, &steady, 1);
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, (PetscInt)feflow_assembly_size(assembly),
                                    work->stepper->state, &states[0]));
    PetscCall(VecDuplicate(states[0], &states[1]));
    PetscCall(create_ts(work, &runs[0]));
    PetscCall(create_ts(work, &runs[1]));
    const double start = seconds();
    PetscCall(take_steps(runs[0], states[0], STEPS));
    work->seconds = seconds() - start;
    PetscCall(VecCopy(states[0], states[1]));
    for (int i = 0; i < 2; i++)
        PetscCall(take_steps(runs[i], states[i], 1));
    const double *flows[2];
    for (int i = 0; i < 2; i++)
        PetscCall(VecGetArrayRead(states[i], &flows[i]));
    for (int k = 0; k < 2 * assembly->mesh->node_count; k++)
        work->restart_change += ff_square(flows[1][k] - flows[0][k]) / assembly->mesh->node_count;
    work->restart_change = sqrt(work->restart_change);
    return 0;
}

int main(void)
{
    set_up(NULL);
    FF_SCOPED feflow_unsteady *run = run_of_case("dfg-2d2", "", 0.03);
    OK(feflow_unsteady_set_max_step(run, step));
    advance_to(run, shedding_time);
    const int64_t before = feflow_unsteady_count(run, FEFLOW_FACTORISATIONS);
    double start = seconds();
    advance_to(run, shedding_time + STEPS * step);
    const double ours = (seconds() - start) / STEPS;
    start = seconds();
    for (int i = 0; i < 10; i++)
        OK(ff_stepper_refactorise(run->stepper));
    const double factorisation = (seconds() - start) / 10;
    rival work = {.stepper = run->stepper};
    OK(ff_petsc_run(context, race, &work));
    printf("triangles %d, with %.2f factorisations a step\nstep %.3g ms\nfactorisation %.3g ms, "
           "with its assembly\n"
           "TS %.3g ms a step; starting it again changes the next one by %.2g U\n",
           run->stepper->mover->base->triangle_count,
           (double)(feflow_unsteady_count(run, FEFLOW_FACTORISATIONS) - before) / STEPS, 1e3 * ours,
           1e3 * factorisation, 1e3 * work.seconds / STEPS, work.restart_change);
    return 0;
}
