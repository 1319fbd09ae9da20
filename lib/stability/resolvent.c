#include "stability/stability.h"

#include <string.h>

PetscErrorCode ff_resolvent_create(const feflow_solver *solver, double shift,
                                   ff_resolvent *resolvent)
{
    const feflow_assembly *assembly = solver->assembly;
    const size_t size = (size_t)feflow_assembly_size(assembly);
    ff_coefficients coefficients = ff_assembly_coefficients(assembly);
    resolvent->solver = solver;
    resolvent->shift = shift;
    PetscCall(PetscMalloc1((size_t)ff_block_count(assembly), &resolvent->mass));
    PetscCall(
        PetscCalloc3(size, &resolvent->load, size, &resolvent->answer, size, &resolvent->change));
    ff_assemble_blocks(assembly, &(ff_coefficients){.inertia = coefficients.density}, NULL,
                       resolvent->mass);
    PetscCall(ff_linear_create(assembly, &resolvent->shifted));
    for (size_t i = 0; i < size; i++)
        resolvent->shifted.row_weights[i] = 1;
    coefficients.inertia = shift * coefficients.density;
    PetscCall(ff_linear_update(&resolvent->shifted, &coefficients, solver->newton->state));
    PetscCheck(ff_team_check(FF_CONTEXT(solver)) == FEFLOW_OK, PETSC_COMM_SELF, PETSC_ERR_LIB,
               "another rank failed");
    return ff_linear_factorise(&resolvent->shifted);
}

void ff_resolvent_destroy(ff_resolvent *resolvent)
{
    ff_linear_destroy(&resolvent->shifted);
    PetscFree(resolvent->mass);
    PetscFree3(resolvent->load, resolvent->answer, resolvent->change);
}

PetscErrorCode ff_resolvent_apply(ff_resolvent *resolvent, int steps, const double *x)
{
    const feflow_assembly *assembly = resolvent->solver->assembly;
    const int64_t size = feflow_assembly_size(assembly);
    vec2 *rows = ff_momentum_rows(resolvent->load);
    memset(resolvent->load, 0, (size_t)size * sizeof *x);
    ff_multiply_blocks(assembly, resolvent->mass, ff_velocities(x), rows);
    for (int i = 0; i < assembly->conditions->constraints.count; i++) {
        const ff_constraint *fixed = &assembly->conditions->constraints.items[i];
        rows[fixed->node] = ff_constrained(fixed, rows[fixed->node], (vec2){0, 0});
    }
    PetscCall(ff_linear_uzawa_step(&resolvent->shifted, resolvent->load, resolvent->answer));
    /* A step satisfies the momentum rows, so the next has only the net outflows to remove. */
    for (int step = 1; step < steps; step++) {
        memset(resolvent->load, 0, (size_t)size * sizeof *x);
        for (int t = 0; t < assembly->mesh->triangle_count; t++)
            FF_PRESSURES(assembly->mesh, resolvent->load)
        [t] = ff_net_outflow(assembly, t, ff_velocities(resolvent->answer));
        PetscCall(ff_linear_uzawa_step(&resolvent->shifted, resolvent->load, resolvent->change));
        for (int64_t i = 0; i < size; i++)
            resolvent->answer[i] += resolvent->change[i];
    }
    return 0;
}
