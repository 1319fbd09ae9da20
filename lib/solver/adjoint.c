/* The adjoint of a force.
 *
 * A force is minus the momentum residual tested with a motion W of the wall. Its adjoint Z equals W
 * on the constrained nodes and makes the transposed Jacobian vanish in all other rows. */
#include "solver/solver.h"

#include <string.h>

static feflow_status solve_adjoint(feflow_solver *solver, double tolerance, double *state)
{
    const ff_conditions *conditions = solver->assembly->conditions;
    const int64_t size = feflow_assembly_size(solver->assembly);
    ff_linear *linear = &solver->newton->linear;
    FF_SCRATCH double *correction = NULL;
    FF_ALLOCATE(solver, correction, size);
    FF_TRY(ff_team_check(FF_CONTEXT(solver)));
    linear->transposed = true;
    ff_linear_multiply_free(linear, state, correction);
    linear->transposed = false;
    for (int i = 0; i < conditions->constraints.count; i++) {
        const ff_constraint *fixed = &conditions->constraints.items[i];
        vec2 *row = &ff_momentum_rows(correction)[fixed->node];
        *row = ff_constrained(fixed, *row, (vec2){0, 0});
    }
    FF_TRY(ff_assembly_balance(solver->assembly, correction));
    FF_TRY(ff_newton_solve_linear(solver->newton, true, tolerance, correction));
    for (int64_t i = 0; i < size; i++)
        state[i] -= correction[i];
    return FEFLOW_OK;
}

/* The factor that turns the motion `from` into the motion `to`, or NaN. Power is usually a multiple
 * of torque, and a wall at rest gives zeros. */
static double multiple_of(const ff_conditions *conditions, const double *from, const double *to)
{
    double own = 0;
    double other = 0;
    double product = 0;
    for (int i = 0; i < conditions->constraints.count; i++) {
        const int node = conditions->constraints.items[i].node;
        own += vec2_dot(ff_velocities(to)[node], ff_velocities(to)[node]);
        other += vec2_dot(ff_velocities(from)[node], ff_velocities(from)[node]);
        product += vec2_dot(ff_velocities(from)[node], ff_velocities(to)[node]);
    }
    return other > 0 && product * product >= (1 - 1e-13) * own * other ? product / other : NAN;
}

feflow_status ff_solver_solve_adjoints(feflow_solver *solver, int count, double tolerance,
                                       double *states)
{
    const int64_t size = feflow_assembly_size(solver->assembly);
    FF_TRY(ff_solver_check_solved(solver));
    FF_TRY(ff_newton_linearise(solver->newton));
    for (int k = 0; k < count; k++) {
        double *state = states + k * size;
        double factor = NAN;
        int earlier = k;
        while (earlier > 0 && isnan(factor))
            factor = multiple_of(solver->assembly->conditions, states + --earlier * size, state);
        for (int64_t i = 0; i < size && !isnan(factor); i++)
            state[i] = factor * states[earlier * size + i];
        if (isnan(factor))
            FF_TRY(solve_adjoint(solver, tolerance, state));
    }
    return FEFLOW_OK;
}

/* As for the flow, the bubble follows from the nodes and the pressure slope from the bubble's own
 * equation, which here is a column of the element matrix. */
static ff_interior recover_interior(const ff_batch *batch, int lane, const vec2 nodal[6],
                                    double pressure)
{
    double bubble[2] = {0, 0};
    double slope[2] = {0, 0};
    for (int d = 0; d < 2; d++)
        for (int i = 0; i < 6; i++)
            bubble[d] += vec2_dot(ff_lane(batch->bubble_of[d][i], lane), nodal[i]);
    for (int d = 0; d < 2; d++)
        for (int i = 0; i < FF_SHAPES; i++)
            slope[d] -= vec2_dot(ff_lane(batch->matrix[i][FF_BUBBLE][d], lane),
                                 i < 6 ? nodal[i] : (vec2){bubble[0], bubble[1]}) /
                        batch->bubble_volume[lane];
    const vec2 gradient = {slope[0], slope[1]};
    return (ff_interior){{bubble[0], bubble[1]},
                         pressure - vec2_dot(gradient, ff_lane(batch->centroid, lane)),
                         gradient};
}

feflow_status ff_solver_make_adjoint_fields(const feflow_solver *solver, int count,
                                            const double *states, feflow_field **fields)
{
    const feflow_assembly *assembly = solver->assembly;
    const feflow_mesh *mesh = assembly->mesh;
    const int64_t size = feflow_assembly_size(assembly);
    for (int k = 0; k < count; k++) {
        FF_TRY(ff_field_create(mesh, assembly->conditions->problem, &fields[k]));
        memcpy(fields[k]->velocity, states + k * size, (size_t)mesh->node_count * sizeof(vec2));
    }
    const ff_coefficients coefficients = ff_assembly_coefficients(assembly);
    ff_batch batch;
    for (int first = 0; first < mesh->triangle_count; first += FF_LANES) {
        const int lanes = ff_batch_load(assembly, solver->newton->state,
                                        (ff_share){first, mesh->triangle_count}, &batch);
        ff_kernel_matrix(&batch, &coefficients);
        for (int k = 0; k < count; k++)
            for (int t = first; t < first + lanes; t++) {
                vec2 nodal[6];
                for (int i = 0; i < 6; i++)
                    nodal[i] = fields[k]->velocity[mesh->triangles[t].nodes[i]];
                fields[k]->interiors[t] = recover_interior(
                    &batch, t - first, nodal, FF_PRESSURES(mesh, states + k * size)[t]);
            }
    }
    return FEFLOW_OK;
}
