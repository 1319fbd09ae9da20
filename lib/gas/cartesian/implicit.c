/* Implicit iterations. The second-order residual is corrected with the Jacobian of the first-order
 * fluxes and of the viscous ones across each face, by a few steps of GMRES with an incomplete LU.
 */
#include "gas/cartesian/riemann.h"

#include <feflow/petsc.h>

/* An iteration changes no density or pressure by more than this fraction. */
static const double largest_change = 0.3;
/* Of the change that is applied. All of it would leave the shortest waves undamped. */
static const double relaxation = 0.8;

typedef struct ff_implicit {
    ff_object object;
    Mat matrix;
    Vec right, change;
    KSP ksp;
} ff_implicit;

typedef struct job {
    const feflow_cartesian *run;
    ff_iteration *iteration;
    double *rates; /* For each of this rank's volumes, the sum of its faces' areas times their
                      speeds. */
} job;

static PetscErrorCode destroy_solver(void *data)
{
    ff_implicit *solver = data;
    PetscCall(KSPDestroy(&solver->ksp));
    PetscCall(VecDestroy(&solver->right));
    PetscCall(VecDestroy(&solver->change));
    return MatDestroy(&solver->matrix);
}

static void clear_solver(void *self)
{
    feflow_context_run_petsc(FF_CONTEXT(self), destroy_solver, self);
}

static PetscErrorCode make_solver(const ff_volumes *volumes, ff_implicit *solver)
{
    const PetscInt own = volumes->end - volumes->first;
    PetscInt *counts = NULL; /* Of blocks in each row: within this rank, and then outside it. */
    PetscCall(PetscCalloc1(2 * (size_t)own + 1, &counts));
    for (int k = 0; k < 2 * volumes->faces.count; k++) {
        const int row = volumes->faces.items[k / 2].volumes[k % 2];
        const int column = volumes->faces.items[k / 2].volumes[1 - k % 2];
        if (ff_owns(volumes, row) && column >= 0)
            counts[row - volumes->first + (ff_owns(volumes, column) ? 0 : own)]++;
    }
    for (PetscInt k = 0; k < own; k++) {
        counts[k] = PetscMin(counts[k] + 1, own);
        counts[own + k] = PetscMin(counts[own + k], volumes->count - own);
    }
    PetscCall(MatCreateBAIJ(volumes->halo.communicator, 4, 4 * own, 4 * own, PETSC_DETERMINE,
                            PETSC_DETERMINE, 0, counts, 0, counts + own, &solver->matrix));
    PetscCall(PetscFree(counts));
    PetscCall(MatSetOption(solver->matrix, MAT_ROW_ORIENTED, PETSC_FALSE));
    PetscCall(MatSetOption(solver->matrix, MAT_NO_OFF_PROC_ENTRIES, PETSC_TRUE));
    PetscCall(MatCreateVecs(solver->matrix, &solver->change, &solver->right));
    PetscCall(KSPCreate(volumes->halo.communicator, &solver->ksp));
    PetscCall(KSPSetOptionsPrefix(solver->ksp, "feflow_cartesian_"));
    PetscCall(KSPSetOperators(solver->ksp, solver->matrix, solver->matrix));
    PetscCall(KSPSetTolerances(solver->ksp, 0.05, 1e-50, PETSC_DEFAULT, 15));
    return KSPSetFromOptions(solver->ksp);
}

FF_INLINE ff_conserved unit_change(int k)
{
    return (ff_conserved){k == 0, k == 1, k == 2, k == 3};
}

/* A state, and how its velocity, pressure and temperature answer a change of what is conserved. */
typedef struct response {
    vec2 velocity;
    double pressure, heat;
} response;

FF_INLINE response response_to(double gamma, const double *values, ff_conserved change)
{
    const vec2 u = ff_velocity_in(values);
    const double per_density = values[FF_HEAT] / values[FF_PRESSURE];
    const double pressure = ff_acoustic_part(ff_medium_of(gamma, u, values[FF_HEAT]), u, change).x;
    return (response){
        vec2_scale(per_density, vec2_step((vec2){change.x, change.y}, -change.mass, u)), pressure,
        per_density * (pressure - values[FF_HEAT] * change.mass)};
}

/* The change of the flux along `unit` for one of the state on its near side, or with a `sign` of
 * -1, on its far side. `drag` is the viscosity and the conductivity over the distance. */
FF_INLINE ff_conserved flux_change(const ff_upwinding *waves, const double *values, vec2 unit,
                                   vec2 drag, double sign, ff_conserved change)
{
    const ff_medium gas = ff_medium_of(waves->gas.gamma, ff_velocity_in(values), values[FF_HEAT]);
    const vec2 part = ff_acoustic_part(gas, unit, change);
    const ff_conserved central =
        ff_with_waves(gas, unit, ff_times(vec2_dot(gas.velocity, unit), change), part.y, part.x);
    const response answer = response_to(gas.gamma, values, change);
    const vec2 stress =
        vec2_scale(drag.x, vec2_step(answer.velocity, vec2_dot(answer.velocity, unit) / 3, unit));
    return ff_plus(ff_times(0.5, ff_plus(central, sign, ff_upwind(waves, unit, change))), sign,
                   (ff_conserved){0, stress.x, stress.y,
                                  vec2_dot(stress, waves->gas.velocity) + drag.y * answer.heat});
}

/* The columns of the block for a face's two volumes. Returns the speed of its fastest wave. */
FF_VECTORISED static double face_block(const feflow_cartesian *run, const ff_face *face,
                                       ff_conserved block[8][2])
{
    const ff_field *field = run->field;
    const vec2 unit = {1 - face->axis, face->axis};
    const int inner = face->volumes[0] < 0 ? face->volumes[1] : face->volumes[0];
    const int sides[] = {inner, face->volumes[1] < 0 ? inner : face->volumes[1]};
    const ff_values *values[] = {&field->values[sides[0]], &field->values[sides[1]]};
    ff_upwinding waves =
        ff_upwinding_of(run->law.gamma, values[0]->of, values[1]->of, unit,
                        field->slopes[sides[0]].calm * field->slopes[sides[1]].calm);
    vec2 drag = {0, 0};
    waves.with += 0.01 / waves.slowness;
    if (run->viscous && sides[0] != sides[1]) {
        const vec2 way = vec2_sub(field->volumes->items[sides[1]].centre,
                                  field->volumes->items[sides[0]].centre);
        const double viscosity =
            ff_viscosity(run->law, (values[0]->of[FF_HEAT] + values[1]->of[FF_HEAT]) / 2);
        const double eddy = (values[0]->eddy + values[1]->eddy) / 2;
        drag = vec2_scale(vec2_norm(ff_across(field->volumes, face, way)),
                          (vec2){viscosity + eddy, ff_conductivity(run->law, viscosity, eddy)});
    }
#pragma GCC unroll 8
    for (int k = 0; k < 8; k++) {
        block[k][0] = ff_times(face->area, flux_change(&waves, values[k / 4]->of, unit, drag,
                                                       k < 4 ? 1 : -1, unit_change(k % 4)));
        block[k][0] = ff_plus(block[k][0], k < 4 ? ff_max(face->sweep, 0) : ff_min(face->sweep, 0),
                              unit_change(k % 4));
        block[k][1] = ff_times(-1, block[k][0]);
    }
    return fabs(vec2_dot(waves.gas.velocity, unit)) + 1 / waves.slowness;
}

static PetscErrorCode add_wall_block(const feflow_cartesian *run, const ff_facet *facet,
                                     bool sticks)
{
    const double *values = run->field->values[facet->volume].of;
    const double impedance = values[FF_PRESSURE] * sqrt(run->law.gamma / values[FF_HEAT]);
    const double heat =
        run->wall_heat > 0 ? (run->wall_heat + values[FF_HEAT]) / 2 : values[FF_HEAT];
    const double drag = sticks ? ff_viscosity(run->law, heat) / facet->height : 0;
    const PetscInt row = facet->volume;
    ff_conserved block[4];
    for (int k = 0; k < 4; k++) {
        const response answer = response_to(run->law.gamma, values, unit_change(k));
        const vec2 stress = vec2_step(
            vec2_scale(drag, answer.velocity),
            answer.pressure + impedance * vec2_dot(answer.velocity, facet->normal), facet->normal);
        const double heating = run->wall_heat > 0
                                   ? drag * (run->law.conduction * answer.heat +
                                             vec2_dot(ff_velocity_in(values), answer.velocity))
                                   : 0;
        block[k] = ff_times(facet->length, (ff_conserved){0, stress.x, stress.y, heating});
    }
    return MatSetValuesBlocked(run->field->solver->matrix, 1, &row, 1, &row, &block[0].mass,
                               ADD_VALUES);
}

static PetscErrorCode add_face_block(const job *work, const ff_face *face)
{
    const feflow_cartesian *run = work->run;
    const ff_volumes *volumes = run->field->volumes;
    const int outer = face->volumes[1] < 0;
    const PetscInt columns[] = {face->volumes[0], face->volumes[1]};
    PetscInt rows[] = {-1, -1};
    ff_conserved block[8][2];
    const double speed = face_block(run, face, block);
    for (int end = 0; end < 2; end++)
        if (ff_owns(volumes, face->volumes[end])) {
            rows[end] = face->volumes[end];
            work->rates[rows[end] - volumes->first] += face->area * speed / 2;
        }
    if (face->volumes[outer] < 0 && run->sides[-1 - face->volumes[outer]] == FEFLOW_SLIP_SIDE)
        return add_wall_block(
            run,
            &(ff_facet){.volume = face->volumes[!outer],
                        .length = face->area,
                        .normal = vec2_scale(outer ? 1 : -1, (vec2){1 - face->axis, face->axis})},
            false);
    return MatSetValuesBlocked(run->field->solver->matrix, 2, rows, 2, columns, &block[0][0].mass,
                               ADD_VALUES);
}

static PetscErrorCode assemble(const job *work)
{
    const feflow_cartesian *run = work->run;
    const ff_volumes *volumes = run->field->volumes;
    Mat matrix = run->field->solver->matrix;
    PetscCall(MatZeroEntries(matrix));
    for (int f = 0; f < volumes->faces.count; f++)
        PetscCall(add_face_block(work, &volumes->faces.items[f]));
    for (int f = 0; f < volumes->facets.count; f++)
        PetscCall(add_wall_block(run, &volumes->facets.items[f], run->viscous));
    for (PetscInt v = volumes->first; v < volumes->end; v++) {
        const double inertia = volumes->items[v].after / work->iteration->step +
                               work->rates[v - volumes->first] / work->iteration->courant;
        const double block[16] = {[0] = inertia, [5] = inertia, [10] = inertia, [15] = inertia};
        PetscCall(MatSetValuesBlocked(matrix, 1, &v, 1, &v, block, ADD_VALUES));
    }
    PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

/* It is applied to the velocity, the pressure and the density, which keeps the last two positive.
 */
static void apply(const job *work, const ff_conserved *changes)
{
    const ff_field *field = work->run->field;
    const ff_volumes *volumes = field->volumes;
    const double gamma = work->run->law.gamma;
    double sums[2] = {0, 0};
    double most = 1;

    for (int v = volumes->first; v < volumes->end; v++) {
        const double *values = field->values[v].of;
        const double density = field->now[v].gas.mass;
        const ff_conserved change = changes[v - volumes->first];
        const response answer = response_to(gamma, values, change);
        const double size =
            ff_max(fabs(change.mass) / density, fabs(answer.pressure) / values[FF_PRESSURE]);
        const double restraint = isfinite(size) ? ff_max(1, size / largest_change) : INFINITY;
        const double share = relaxation / restraint;
        sums[0] += ff_min(size, 1);
        sums[1] += restraint > 1;
        most = ff_max(most, restraint);
        if (isfinite(restraint))
            field->now[v].gas = ff_conserve(
                gamma, (ff_primitive){density + share * change.mass,
                                      vec2_step(ff_velocity_in(values), share, answer.velocity),
                                      values[FF_PRESSURE] + share * answer.pressure});
    }
    ff_halo_reduce(&volumes->halo, sums, 2, MPI_SUM);
    ff_halo_reduce(&volumes->halo, &most, 1, MPI_MAX);
    work->iteration->change = sums[0] / volumes->count;
    work->iteration->restrained = sums[1] / volumes->count;
    work->iteration->restraint = most;
}

static PetscErrorCode solve(void *data)
{
    const job *work = data;
    const ff_field *field = work->run->field;
    const ff_volumes *volumes = field->volumes;
    ff_implicit *solver = field->solver;
    const bool fresh = work->iteration->fresh || !solver->ksp;
    PetscScalar *right = NULL;
    const PetscScalar *change = NULL;
    if (!solver->ksp)
        PetscCall(make_solver(volumes, solver));
    if (fresh)
        PetscCall(assemble(work));
    PetscCall(VecGetArray(solver->right, &right));
    for (int v = volumes->first; v < volumes->end; v++) {
        const ff_conserved lost =
            ff_plus(field->held[v], -volumes->items[v].after, field->now[v].gas);
        ((ff_conserved *)right)[v - volumes->first] =
            ff_plus(ff_times(1 / work->iteration->step, lost), -1, field->outflow[v]);
    }
    PetscCall(VecRestoreArray(solver->right, &right));
    PetscCall(KSPSolve(solver->ksp, solver->right, solver->change));
    PetscCall(VecGetArrayRead(solver->change, &change));
    apply(work, (const ff_conserved *)change);
    return VecRestoreArrayRead(solver->change, &change);
}

feflow_status ff_iterate(const feflow_cartesian *run, ff_iteration *iteration)
{
    ff_field *field = run->field;
    FF_SCRATCH double *rates = NULL;
    FF_ALLOCATE(run, rates, field->volumes->end - field->volumes->first);
    if (!field->solver)
        FF_NEW(run, field->solver, clear_solver);
    ff_find_outflow(run);
    return feflow_context_run_petsc(FF_CONTEXT(run), solve, &(job){run, iteration, rates});
}
