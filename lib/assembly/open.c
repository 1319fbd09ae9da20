/* The loads on boundaries whose stress is prescribed.
 *
 * An outflow leaves the traction mu (grad u)^T n. Since div u = 0, that is mu du/ds turned to the
 * left, which involves the edge alone.
 *
 * A vortex that leaves through a free boundary draws fluid back in, with energy that nothing
 * bounds. In a transient that fluid meets the traction rho (u . n) u / 2, which takes the energy
 * away again (Bruneau and Fabrie 1994). */
#include "assembly/assembly.h"

static double outflow_at(const feflow_mesh *mesh, const ff_edge *edge, const vec2 *velocity,
                         double t)
{
    return vec2_cross(ff_edge_value(edge, velocity, t), ff_edge_slope(edge, mesh->nodes, t));
}

static bool is_free(const ff_condition *condition)
{
    return ff_fixes_stress(condition->kind) && !condition->vector.function &&
           vec2_norm(condition->vector.constant) == 0;
}

/* A boundary that is an inlet as a whole, as of a flow that pressure drives, is left alone. */
feflow_status ff_choose_damping(const ff_conditions *conditions, const vec2 *velocity,
                                double *damping)
{
    const feflow_mesh *mesh = conditions->mesh;
    FF_SCRATCH double *net = NULL;
    FF_SCRATCH double *gross = NULL;
    FF_ALLOCATE(mesh, net, mesh->names->patch_count);
    FF_ALLOCATE(mesh, gross, mesh->names->patch_count);
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        if (!is_free(ff_condition_on(conditions, edge)))
            continue;
        const double outflow = outflow_at(mesh, edge, velocity, 0.5);
        net[edge->patch] += outflow;
        gross[edge->patch] += fabs(outflow);
    }
    for (int patch = 0; patch < mesh->names->patch_count; patch++)
        damping[patch] = gross[patch] > 0 ? ff_clamp(1 + 2 * net[patch] / gross[patch], 0, 1) : 0;
    return FEFLOW_OK;
}

/* The load on node i per unit velocity of node j: along that velocity, and turned to its left. */
typedef struct edge_weights {
    double along[3][3], turned[3][3];
} edge_weights;

static edge_weights weights_of(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                               const ff_edge *edge, const vec2 *velocity)
{
    const bool outflow = ff_condition_on(assembly->conditions, edge)->kind == FF_OUTFLOW;
    const double damping =
        coefficients->transient ? coefficients->transient->damping[edge->patch] : 0;
    edge_weights weights = {0};
    for (int q = 0; q < FF_EDGE_POINTS; q++) {
        const ff_edge_point *at = &ff_edge_table()[q];
        const double backflow =
            damping > 0 ? ff_min(0, outflow_at(assembly->mesh, edge, velocity, at->t)) : 0;
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++) {
                const double test = at->weight * at->value[i];
                weights.along[i][j] +=
                    test * at->value[j] * damping * coefficients->density * backflow / 2;
                weights.turned[i][j] += outflow ? test * at->slope[j] * coefficients->viscosity : 0;
            }
    }
    return weights;
}

ff_load ff_applied_load(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                        int edge, const vec2 *velocity)
{
    const ff_edge *side = &assembly->mesh->edges[edge];
    ff_load load = assembly->conditions->tractions[edge];
    if (!is_free(ff_condition_on(assembly->conditions, side)))
        return load;
    const edge_weights weights = weights_of(assembly, coefficients, side, velocity);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            load.on[i] =
                vec2_add(load.on[i], vec2_turn(velocity[side->nodes[j]],
                                               (vec2){weights.along[i][j], weights.turned[i][j]}));
    return load;
}

void ff_add_open_blocks(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                        const double *state, ff_block *blocks)
{
    for (int e = 0; e < assembly->mesh->edge_count; e++) {
        const ff_edge *edge = &assembly->mesh->edges[e];
        if (!is_free(ff_condition_on(assembly->conditions, edge)) ||
            edge->triangle < assembly->pattern.triangles.first ||
            edge->triangle >= assembly->pattern.triangles.end)
            continue;
        const edge_weights weights = weights_of(assembly, coefficients, edge, ff_velocities(state));
        const int local[3] = {edge->side, (edge->side + 1) % 3, 3 + edge->side};
        for (int i = 0; i < 3; i++)
            for (int j = 0; j < 3; j++) {
                ff_block *block =
                    &blocks[ff_place(&assembly->pattern, edge->triangle, local[i], local[j])];
                const vec2 weight = {weights.along[i][j], weights.turned[i][j]};
                block->by[0] = vec2_sub(block->by[0], weight);
                block->by[1] = vec2_sub(block->by[1], vec2_left(weight));
            }
    }
}
