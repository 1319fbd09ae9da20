/* Each Newton step solves a saddle-point system, with A the momentum blocks and B the net outflows:
 *
 *     [  A  -B' ] [u]   [f]
 *     [ -B   0  ] [p] = [g]
 *
 * The augmented Lagrangian (the thesis, equation 2.15) removes the pressure. With a large penalty
 * R,
 *
 *     (A + B' R B) u = f - B' R g,    p = -R (B u + g)
 *
 * is one Uzawa step, and nearly exact. A flexible Krylov method repeats it until mass is conserved,
 * and also lets the factors of an earlier A serve for later ones. */
#include "solver/linear.h"

#include <string.h>

/* The penalty over the triangle's effective viscosity. An Uzawa step leaves about its inverse of
 * the error; a larger one loses more than that to rounding in the factors. */
static const double penalty_factor = 1e5;

/* In a short time step the pressure must move the whole domain's mass, which resists as a far
 * greater viscosity would. These are the penalty over that, and the most that rounding allows. */
static const double inertial_penalty_factor = 1e3;
static const double greatest_penalty_factor = 1e10;

/* After this many steps with old factors, new ones are the cheaper way on. */
enum {
    PATIENCE = 5
};

void ff_linear_scale(ff_linear *linear, const ff_coefficients *coefficients, double speed)
{
    const feflow_mesh *mesh = linear->assembly->mesh;
    const ff_conditions *conditions = linear->assembly->conditions;
    vec2 *weights = ff_momentum_rows(linear->row_weights);
    for (int t = 0; t < mesh->triangle_count; t++) {
        const double size = sqrt(linear->assembly->fluxes[t].area);
        const double weight =
            1 / (4 * coefficients->viscosity + coefficients->density * speed * size);
        for (int i = 0; i < 6; i++)
            weights[mesh->triangles[t].nodes[i]] = (vec2){weight, weight};
        FF_PRESSURES(mesh, linear->row_weights)[t] = 1 / size;
    }
    for (int i = 0; i < conditions->constraints.count; i++)
        if (!conditions->constraints.items[i].slips)
            weights[conditions->constraints.items[i].node] = (vec2){1, 1};
}

static void multiply_transposed_blocks(const ff_linear *linear, const vec2 *velocity, vec2 *rows)
{
    const ff_pattern *pattern = &linear->assembly->pattern;
    memset(rows, 0, (size_t)linear->assembly->mesh->node_count * sizeof *rows);
    for (int n = 0; n < linear->assembly->mesh->node_count; n++)
        for (int k = pattern->row_starts[n]; k < pattern->row_starts[n + 1]; k++) {
            vec2 *row = &rows[pattern->columns[k]];
            row->x += vec2_dot(linear->blocks[k].by[0], velocity[n]);
            row->y += vec2_dot(linear->blocks[k].by[1], velocity[n]);
        }
    ff_team_sum(&linear->assembly->team, &rows->x, 2 * (int64_t)linear->assembly->mesh->node_count);
}

void ff_linear_multiply_free(const ff_linear *linear, const double *x, double *y)
{
    const feflow_assembly *assembly = linear->assembly;
    const feflow_mesh *mesh = assembly->mesh;
    const vec2 *velocity = ff_velocities(x);
    vec2 *rows = ff_momentum_rows(y);
    if (linear->transposed)
        multiply_transposed_blocks(linear, velocity, rows);
    else
        ff_multiply_blocks(assembly, linear->blocks, velocity, rows);
    for (int t = 0; t < mesh->triangle_count; t++) {
        ff_add_pressure(assembly, t, FF_PRESSURES(mesh, x)[t], rows);
        FF_PRESSURES(mesh, y)[t] = -ff_net_outflow(assembly, t, velocity);
    }
}

static void multiply(const ff_linear *linear, const double *x, double *y)
{
    const feflow_assembly *assembly = linear->assembly;
    const vec2 *velocity = ff_velocities(x);
    vec2 *rows = ff_momentum_rows(y);
    ff_linear_multiply_free(linear, x, y);
    for (int i = 0; i < assembly->conditions->constraints.count; i++) {
        const ff_constraint *fixed = &assembly->conditions->constraints.items[i];
        rows[fixed->node] = ff_constrained(fixed, rows[fixed->node], velocity[fixed->node]);
    }
    for (int64_t i = 0, size = feflow_assembly_size(assembly); i < size; i++)
        y[i] *= linear->row_weights[i];
}

static PetscErrorCode apply_jacobian(Mat jacobian, Vec in, Vec out)
{
    ff_linear *linear = NULL;
    const double *x = NULL;
    double *y = NULL;
    PetscCall(MatShellGetContext(jacobian, &linear));
    PetscCall(VecGetArrayRead(in, &x));
    PetscCall(VecGetArrayWrite(out, &y));
    multiply(linear, x, y);
    PetscCall(VecRestoreArrayWrite(out, &y));
    return VecRestoreArrayRead(in, &x);
}

/* An effective viscosity, which includes convection: the size of the blocks between the triangle's
 * mid-side nodes, which no other triangle shares. */
static double stiffness_of(const ff_linear *linear, int triangle)
{
    double sum = 0;
    for (int i = 0; i < 3; i++) {
        const ff_block *block =
            &linear->blocks[ff_place(&linear->assembly->pattern, triangle, 3 + i, 3 + (i + 1) % 3)];
        sum += vec2_norm(block->by[0]) + vec2_norm(block->by[1]);
    }
    return sum / 6;
}

static void augment(ff_linear *linear, ff_block *blocks)
{
    const feflow_assembly *assembly = linear->assembly;
    memcpy(blocks, linear->blocks, (size_t)ff_block_count(assembly) * sizeof *blocks);
    memset(linear->penalties, 0,
           (size_t)assembly->mesh->triangle_count * sizeof *linear->penalties);
    for (int t = assembly->pattern.triangles.first; t < assembly->pattern.triangles.end; t++) {
        const ff_flux *flux = &assembly->fluxes[t];
        const double stiffness = stiffness_of(linear, t);
        const double penalty =
            ff_clamp(inertial_penalty_factor * linear->resistance, penalty_factor * stiffness,
                     greatest_penalty_factor * stiffness) /
            flux->area;
        linear->penalties[t] = penalty;
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6; j++) {
                ff_block *block = &blocks[ff_place(&assembly->pattern, t, i, j)];
                block->by[0] = vec2_step(block->by[0], penalty * flux->of[j].x, flux->of[i]);
                block->by[1] = vec2_step(block->by[1], penalty * flux->of[j].y, flux->of[i]);
            }
    }
    /* Constrained rows are scaled like their neighbours, so that pivoting leaves them alone. */
    for (int i = 0; i < assembly->conditions->constraints.count; i++) {
        const int node = assembly->conditions->constraints.items[i].node;
        linear->fixed_scales[i] = 0;
        for (int k = assembly->pattern.row_starts[node]; k < assembly->pattern.row_starts[node + 1];
             k++)
            if (assembly->pattern.columns[k] == node)
                linear->fixed_scales[i] = fabs(blocks[k].by[0].x) + fabs(blocks[k].by[1].y);
    }
    ff_constrain_blocks(assembly, linear->fixed_scales, blocks);
    ff_team_sum(&assembly->team, linear->fixed_scales, assembly->conditions->constraints.count);
    ff_team_sum(&assembly->team, linear->penalties, assembly->mesh->triangle_count);
}

PetscErrorCode ff_linear_factorise(ff_linear *linear)
{
    augment(linear, linear->factors.blocks);
    PetscCall(ff_factors_update(&linear->factors));
    linear->factorised = linear->current = true;
    linear->factorisations++;
    return 0;
}

/* f - B' R g, from the weighted rows `x`. Leaves g in `continuity`. */
static void augmented_load(const ff_linear *linear, const double *x, vec2 *load, double *continuity)
{
    const feflow_assembly *assembly = linear->assembly;
    const feflow_mesh *mesh = assembly->mesh;
    const vec2 *weights = ff_velocities(linear->row_weights);
    for (int n = 0; n < mesh->node_count; n++)
        load[n] = vec2_scale(1 / weights[n].x, ff_velocities(x)[n]);
    for (int t = 0; t < mesh->triangle_count; t++) {
        continuity[t] = FF_PRESSURES(mesh, x)[t] / FF_PRESSURES(mesh, linear->row_weights)[t];
        ff_add_pressure(assembly, t, linear->penalties[t] * continuity[t], load);
    }
    for (int i = 0; i < assembly->conditions->constraints.count; i++) {
        const ff_constraint *fixed = &assembly->conditions->constraints.items[i];
        const double scale = linear->fixed_scales[i] / weights[fixed->node].x;
        load[fixed->node] = ff_constrained(fixed, load[fixed->node],
                                           vec2_scale(scale, ff_velocities(x)[fixed->node]));
    }
}

PetscErrorCode ff_linear_uzawa_step(ff_linear *linear, const double *x, double *y)
{
    const feflow_mesh *mesh = linear->assembly->mesh;
    double *pressures = FF_PRESSURES(mesh, y);
    augmented_load(linear, x, ff_momentum_rows(y), pressures);
    PetscCall(ff_factors_solve(&linear->factors, linear->transposed, y));
    /* Transposed, the constrained rows give reactions, where this system wants its zeros. */
    for (int i = 0; i < linear->assembly->conditions->constraints.count && linear->transposed;
         i++) {
        const ff_constraint *fixed = &linear->assembly->conditions->constraints.items[i];
        vec2 *velocity = &ff_momentum_rows(y)[fixed->node];
        *velocity = ff_constrained(fixed, *velocity, (vec2){0, 0});
    }
    for (int t = 0; t < mesh->triangle_count; t++)
        pressures[t] = -linear->penalties[t] *
                       (ff_net_outflow(linear->assembly, t, ff_velocities(y)) + pressures[t]);
    return 0;
}

static PetscErrorCode precondition(PC shell, Vec in, Vec out)
{
    ff_linear *linear = NULL;
    const double *x = NULL;
    double *y = NULL;
    PetscCall(PCShellGetContext(shell, &linear));
    if (!linear->factorised || (!linear->current && linear->applications >= PATIENCE))
        PetscCall(ff_linear_factorise(linear));
    linear->applications++;
    linear->total_applications++;
    PetscCall(VecGetArrayRead(in, &x));
    PetscCall(VecGetArrayWrite(out, &y));
    const PetscErrorCode stepped = ff_linear_uzawa_step(linear, x, y);
    PetscCall(VecRestoreArrayWrite(out, &y));
    PetscCall(VecRestoreArrayRead(in, &x));
    return stepped;
}

PetscErrorCode ff_linear_update(ff_linear *linear, const ff_coefficients *coefficients,
                                const double *state)
{
    ff_assemble_blocks(linear->assembly, coefficients, state, linear->blocks);
    linear->current = false;
    linear->applications = 0;
    PetscCall(MatAssemblyBegin(linear->jacobian, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(linear->jacobian, MAT_FINAL_ASSEMBLY);
}

PetscErrorCode ff_linear_create(const feflow_assembly *assembly, ff_linear *linear)
{
    const feflow_mesh *mesh = assembly->mesh;
    const PetscInt size = (PetscInt)feflow_assembly_size(assembly);
    linear->assembly = assembly;
    PetscCall(PetscMalloc1((size_t)ff_block_count(assembly), &linear->blocks));
    PetscCall(PetscMalloc1((size_t)size, &linear->row_weights));
    PetscCall(PetscMalloc1((size_t)mesh->triangle_count, &linear->penalties));
    PetscCall(PetscMalloc1(2 * (size_t)mesh->edge_count, &linear->fixed_scales));
    PetscCall(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, linear, &linear->jacobian));
    PetscCall(MatShellSetOperation(linear->jacobian, MATOP_MULT, (void (*)(void))apply_jacobian));
    PetscCall(MatSetOptionsPrefix(linear->jacobian, FF_PETSC_PREFIX));
    return ff_factors_create(assembly, &linear->factors);
}

PetscErrorCode ff_linear_attach(ff_linear *linear, KSP ksp)
{
    PC shell = NULL;
    PetscCall(KSPSetType(ksp, KSPFGMRES));
    PetscCall(KSPGetPC(ksp, &shell));
    /* The plain prefix is left to the factors, which is what -feflow_pc_type should choose. */
    PetscCall(PCSetOptionsPrefix(shell, FF_PETSC_PREFIX "uzawa_"));
    PetscCall(PCSetType(shell, PCSHELL));
    PetscCall(PCShellSetName(shell, "Uzawa step of the augmented Lagrangian"));
    PetscCall(PCShellSetContext(shell, linear));
    return PCShellSetApply(shell, precondition);
}

void ff_linear_destroy(ff_linear *linear)
{
    ff_factors_destroy(&linear->factors);
    MatDestroy(&linear->jacobian);
    PetscFree(linear->blocks);
    PetscFree(linear->row_weights);
    PetscFree(linear->penalties);
    PetscFree(linear->fixed_scales);
}
