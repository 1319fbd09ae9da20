/* Gathering triangles into batches, and scattering their integrals. */
#include "assembly/assembly.h"

#include <string.h>

static void clear_assembly(void *self)
{
    feflow_assembly *assembly = self;
    ff_release(assembly->mesh);
    ff_release(assembly->conditions);
    ff_pattern_clear(&assembly->pattern);
    free(assembly->fluxes);
}

static void put(ff_lanes pair[2], int lane, vec2 value)
{
    pair[0][lane] = value.x;
    pair[1][lane] = value.y;
}

int ff_batch_load(const feflow_assembly *assembly, const double *state, ff_share triangles,
                  ff_batch *batch)
{
    const feflow_mesh *mesh = assembly->mesh;
    const ff_body_load *body_loads = assembly->conditions->body_loads;
    const int left = triangles.end - triangles.first;
    const int count = left < FF_LANES ? left : FF_LANES;
    memset(batch->body_load, 0, sizeof batch->body_load);
    for (int lane = 0; lane < FF_LANES; lane++) {
        const int t = triangles.first + (lane < count ? lane : 0);
        const int *nodes = mesh->triangles[t].nodes;
        for (int i = 0; i < 6; i++) {
            put(batch->node[i], lane, vec2_sub(mesh->nodes[nodes[i]], mesh->nodes[nodes[0]]));
            put(batch->velocity[i], lane, state ? ff_velocities(state)[nodes[i]] : (vec2){0, 0});
        }
        batch->pressure[lane] = state ? FF_PRESSURES(mesh, state)[t] : 0;
        for (int i = 0; i < FF_SHAPES && body_loads; i++)
            put(batch->body_load[i], lane, body_loads[t].on[i]);
    }
    ff_kernel_geometry(batch);
    ff_kernel_flow(batch);
    return count;
}

static int load_flow(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                     const double *state, ff_share triangles, ff_batch *batch)
{
    const int count = ff_batch_load(assembly, state, triangles, batch);
    const ff_transient *transient = coefficients->transient;
    if (!transient)
        return count;
    for (int lane = 0; lane < FF_LANES; lane++) {
        const int t = triangles.first + (lane < count ? lane : 0);
        const int *nodes = assembly->mesh->triangles[t].nodes;
        put(batch->past[FF_BUBBLE], lane, transient->past_bubbles[t]);
        for (int i = 0; i < 6; i++)
            put(batch->past[i], lane, transient->past[nodes[i]]);
        for (int i = 0; i < 6 && transient->drift; i++)
            put(batch->drift[i], lane, transient->drift[nodes[i]]);
    }
    ff_kernel_transient(batch, coefficients);
    return count;
}

static void measure_fluxes(const feflow_assembly *assembly)
{
    ff_batch batch;
    for (int first = 0; first < assembly->mesh->triangle_count; first += FF_LANES) {
        const int count = ff_batch_load(assembly, NULL,
                                        (ff_share){first, assembly->mesh->triangle_count}, &batch);
        for (int lane = 0; lane < count; lane++) {
            ff_flux *flux = &assembly->fluxes[first + lane];
            for (int i = 0; i < 6; i++)
                flux->of[i] = ff_lane(batch.divergence[i], lane);
            flux->area = batch.area[lane];
            flux->centroid = ff_lane(batch.centroid, lane);
        }
    }
}

void ff_assembly_adopt(feflow_assembly *assembly, const ff_conditions *conditions)
{
    const bool moved = conditions->mesh != assembly->mesh;
    FF_ASSIGN(assembly->conditions, conditions);
    FF_ASSIGN(assembly->mesh, conditions->mesh);
    if (moved)
        measure_fluxes(assembly);
}

feflow_status ff_assembly_create_for(const ff_conditions *conditions, bool with_pattern,
                                     feflow_assembly **assembly)
{
    const feflow_mesh *mesh = conditions->mesh;
    FF_SCOPED feflow_assembly *self = NULL;
    FF_NEW(mesh, self, clear_assembly);
    FF_ALLOCATE(self, self->fluxes, mesh->triangle_count);
    self->team = FF_ALONE;
    ff_assembly_adopt(self, conditions);
    if (with_pattern)
        FF_TRY(ff_pattern_build(mesh, ff_all_triangles(mesh), &self->pattern));
    *assembly = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_assembly_create_without_pattern(const feflow_mesh *mesh,
                                                 const feflow_problem *problem,
                                                 feflow_assembly **assembly)
{
    FF_SCOPED ff_conditions *conditions = NULL;
    FF_TRY(ff_conditions_create(mesh, problem, &conditions));
    return ff_assembly_create_for(conditions, false, assembly);
}

feflow_status ff_assembly_create_shared(const feflow_mesh *mesh, const feflow_problem *problem,
                                        ff_team team, feflow_assembly **assembly)
{
    FF_SCOPED feflow_assembly *self = NULL;
    FF_TRY(ff_assembly_create_without_pattern(mesh, problem, &self));
    self->team = team;
    FF_TRY(ff_pattern_build(mesh, ff_share_of(mesh->triangle_count, team.rank, team.size),
                            &self->pattern));
    *assembly = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_assembly_create(const feflow_mesh *mesh, const feflow_problem *problem,
                                     feflow_assembly **assembly)
{
    FF_REQUIRE(mesh, problem && assembly);
    return ff_assembly_create_shared(mesh, problem, FF_ALONE, assembly);
}

void feflow_assembly_destroy(feflow_assembly *assembly)
{
    ff_release(assembly);
}

feflow_status feflow_assembly_set_problem(feflow_assembly *assembly, const feflow_problem *problem)
{
    FF_REQUIRE(assembly, problem);
    FF_SCOPED ff_conditions *conditions = NULL;
    FF_TRY(ff_conditions_create(assembly->mesh, problem, &conditions));
    ff_assembly_adopt(assembly, conditions);
    return FEFLOW_OK;
}

int64_t feflow_assembly_size(const feflow_assembly *assembly)
{
    return assembly ? 2 * (int64_t)assembly->mesh->node_count + assembly->mesh->triangle_count : 0;
}

ff_coefficients ff_assembly_coefficients(const feflow_assembly *assembly)
{
    const feflow_problem *problem = assembly->conditions->problem;
    return (ff_coefficients){problem->density, ff_dynamic_viscosity(problem), 0, true, NULL};
}

void ff_assemble_volume(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                        ff_share triangles, const double *state, vec2 *rows, feflow_field *field)
{
    const feflow_mesh *mesh = assembly->mesh;
    ff_batch batch;
    memset(rows, 0, (size_t)mesh->node_count * sizeof *rows);
    for (int first = triangles.first; first < triangles.end; first += FF_LANES) {
        const int count =
            load_flow(assembly, coefficients, state, (ff_share){first, triangles.end}, &batch);
        ff_kernel_residual(&batch, coefficients);
        for (int lane = 0; lane < count; lane++) {
            const int *nodes = mesh->triangles[first + lane].nodes;
            for (int i = 0; i < 6; i++)
                rows[nodes[i]] = vec2_add(rows[nodes[i]], ff_lane(batch.residual[i], lane));
        }
        for (int lane = 0; lane < count && field; lane++) {
            const vec2 slope = ff_lane(batch.pressure_slope, lane);
            const double pressure =
                batch.pressure[lane] - vec2_dot(slope, ff_lane(batch.centroid, lane));
            field->interiors[first + lane] =
                (ff_interior){ff_lane(batch.velocity[FF_BUBBLE], lane), pressure, slope};
        }
    }
}

void ff_assemble_residual(const feflow_assembly *assembly, const ff_team *team,
                          const ff_coefficients *coefficients, const double *state,
                          double *residual)
{
    const feflow_mesh *mesh = assembly->mesh;
    const vec2 *velocity = ff_velocities(state);
    vec2 *rows = ff_momentum_rows(residual);
    ff_assemble_volume(assembly, coefficients,
                       ff_share_of(mesh->triangle_count, team->rank, team->size), state, rows,
                       NULL);
    ff_team_sum(team, residual, 2 * (int64_t)mesh->node_count);
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_load load = ff_applied_load(assembly, coefficients, e, velocity);
        for (int i = 0; i < 3; i++)
            rows[mesh->edges[e].nodes[i]] = vec2_sub(rows[mesh->edges[e].nodes[i]], load.on[i]);
    }
    for (int i = 0; i < assembly->conditions->constraints.count; i++) {
        const ff_constraint *fixed = &assembly->conditions->constraints.items[i];
        rows[fixed->node] = ff_constrained(fixed, rows[fixed->node],
                                           vec2_sub(velocity[fixed->node], fixed->velocity));
    }
    for (int t = 0; t < mesh->triangle_count; t++)
        FF_PRESSURES(mesh, residual)[t] = -ff_net_outflow(assembly, t, velocity);
}

feflow_status feflow_assembly_residual(const feflow_assembly *assembly, const double *state,
                                       double *residual)
{
    FF_REQUIRE(assembly, state && residual && state != residual);
    const ff_coefficients coefficients = ff_assembly_coefficients(assembly);
    ff_assemble_residual(assembly, &FF_ALONE, &coefficients, state, residual);
    return FEFLOW_OK;
}

void ff_assemble_blocks(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                        const double *state, ff_block *blocks)
{
    ff_batch batch;
    memset(blocks, 0, (size_t)ff_block_count(assembly) * sizeof *blocks);
    const ff_share triangles = assembly->pattern.triangles;
    for (int first = triangles.first; first < triangles.end; first += FF_LANES) {
        const int count =
            load_flow(assembly, coefficients, state, (ff_share){first, triangles.end}, &batch);
        ff_kernel_matrix(&batch, coefficients);
        for (int lane = 0; lane < count; lane++)
            for (int i = 0; i < 6; i++)
                for (int j = 0; j < 6; j++) {
                    ff_block *block = &blocks[ff_place(&assembly->pattern, first + lane, i, j)];
                    for (int d = 0; d < 2; d++)
                        block->by[d] = vec2_add(block->by[d], ff_lane(batch.matrix[i][j][d], lane));
                }
    }
    ff_add_open_blocks(assembly, coefficients, state, blocks);
}

void ff_constrain_blocks(const feflow_assembly *assembly, const double *scales, ff_block *blocks)
{
    const ff_pattern *pattern = &assembly->pattern;
    for (int i = 0; i < assembly->conditions->constraints.count; i++) {
        const ff_constraint *fixed = &assembly->conditions->constraints.items[i];
        for (int k = pattern->row_starts[fixed->node]; k < pattern->row_starts[fixed->node + 1];
             k++) {
            const double diagonal = pattern->columns[k] != fixed->node ? 0 : scales ? scales[i] : 1;
            blocks[k].by[0] = ff_constrained(fixed, blocks[k].by[0], (vec2){diagonal, 0});
            blocks[k].by[1] = ff_constrained(fixed, blocks[k].by[1], (vec2){0, diagonal});
        }
    }
}

feflow_status ff_assembly_balance(const feflow_assembly *assembly, double *load)
{
    const feflow_mesh *mesh = assembly->mesh;
    if (!assembly->conditions->enclosed)
        return FEFLOW_OK;
    FF_SCRATCH vec2 *prescribed = NULL;
    FF_ALLOCATE(assembly, prescribed, mesh->node_count);
    for (int i = 0; i < assembly->conditions->constraints.count; i++) {
        const ff_constraint *fixed = &assembly->conditions->constraints.items[i];
        prescribed[fixed->node] = ff_prescribed_part(fixed, ff_velocities(load)[fixed->node]);
    }
    double *rows = FF_PRESSURES(mesh, load);
    double net = 0;
    for (int t = 0; t < mesh->triangle_count; t++)
        net += rows[t] + ff_net_outflow(assembly, t, prescribed);
    const double density = net / feflow_mesh_fluid_area(mesh);
    for (int t = 0; t < mesh->triangle_count; t++)
        rows[t] -= density * assembly->fluxes[t].area;
    return FEFLOW_OK;
}

void ff_multiply_blocks(const feflow_assembly *assembly, const ff_block *blocks,
                        const vec2 *velocity, vec2 *rows)
{
    const ff_pattern *pattern = &assembly->pattern;
    for (int n = 0; n < assembly->mesh->node_count; n++) {
        vec2 sum = {0, 0};
        for (int k = pattern->row_starts[n]; k < pattern->row_starts[n + 1]; k++) {
            const vec2 u = velocity[pattern->columns[k]];
            sum = vec2_add(sum, vec2_step(vec2_scale(u.x, blocks[k].by[0]), u.y, blocks[k].by[1]));
        }
        rows[n] = sum;
    }
    ff_team_sum(&assembly->team, &rows->x, 2 * (int64_t)assembly->mesh->node_count);
}
