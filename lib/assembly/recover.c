/* Between states and fields.
 *
 * At a boundary node, the volume integrals of the momentum equation equal the traction tested with
 * that node's shape function. Sums of these loads give forces at twice the order of the stress. */
#include "assembly/assembly.h"

#include <string.h>

void ff_assembly_copy_state(const feflow_assembly *assembly, const feflow_field *field,
                            double *state)
{
    const feflow_mesh *mesh = assembly->mesh;
    memcpy(state, field->velocity, (size_t)mesh->node_count * sizeof(vec2));
    for (int t = 0; t < mesh->triangle_count; t++) {
        const ff_interior *interior = &field->interiors[t];
        FF_PRESSURES(mesh, state)
        [t] = interior->pressure + vec2_dot(interior->pressure_slope, assembly->fluxes[t].centroid);
    }
}

feflow_status feflow_assembly_get_state(const feflow_assembly *assembly, const feflow_field *field,
                                        double *state)
{
    FF_REQUIRE(assembly, field && state);
    FF_SCOPED feflow_field *local = NULL;
    FF_TRY(feflow_field_transfer(field, assembly->mesh, &local));
    ff_assembly_copy_state(assembly, local, state);
    return FEFLOW_OK;
}

static bool is_loaded(const feflow_assembly *assembly, int edge)
{
    const ff_condition *condition =
        ff_condition_on(assembly->conditions, &assembly->mesh->edges[edge]);
    return ff_fixes_stress(condition->kind);
}

/* The load on an edge as far as the edge alone can tell. */
static ff_load local_load(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                          const feflow_field *field, int edge)
{
    ff_load load = {0};
    if (is_loaded(assembly, edge)) {
        load = ff_applied_load(assembly, coefficients, edge, field->velocity);
        for (int i = 0; i < 3; i++)
            load.on[i] = vec2_scale(-1, load.on[i]);
        return load;
    }
    for (int q = 0; q < FF_EDGE_POINTS; q++) {
        const ff_edge_point *at = &ff_edge_table()[q];
        const ff_wall_stress stress = ff_field_wall_stress(field, &field->mesh->edges[edge], at->t);
        for (int i = 0; i < 3; i++)
            load.on[i] = vec2_step(load.on[i], at->weight * at->value[i],
                                   vec2_add(stress.pressure, stress.friction));
    }
    return load;
}

/* A vertex belongs to two edges, perhaps of different boundaries. Each takes its local load, and
 * those whose stress is not prescribed share the rest, so that forces on boundaries add up. */
static void share_loads(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                        const vec2 *rows, feflow_field *field)
{
    const feflow_mesh *mesh = field->mesh;
    for (int e = 0; e < mesh->edge_count; e++)
        field->loads[e] = local_load(assembly, coefficients, field, e);
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        vec2 *before = &field->loads[edge->previous].on[1];
        vec2 *after = &field->loads[e].on[0];
        const vec2 rest = vec2_sub(vec2_scale(-1, rows[edge->nodes[0]]), vec2_add(*before, *after));
        const double share =
            (1 + is_loaded(assembly, e) - is_loaded(assembly, edge->previous)) / 2.0;
        *before = vec2_step(*before, share, rest);
        *after = vec2_step(*after, 1 - share, rest);
        field->loads[e].on[2] = vec2_scale(-1, rows[edge->nodes[2]]);
    }
}

static void remove_mean_pressure(const feflow_assembly *assembly, double *pressures)
{
    double integral = 0;
    double area = 0;
    for (int t = 0; t < assembly->mesh->triangle_count; t++) {
        integral += assembly->fluxes[t].area * pressures[t];
        area += assembly->fluxes[t].area;
    }
    for (int t = 0; t < assembly->mesh->triangle_count; t++)
        pressures[t] -= integral / area;
}

feflow_status ff_assembly_recover(const feflow_assembly *assembly, const feflow_problem *problem,
                                  const ff_coefficients *coefficients, const double *state,
                                  feflow_field **field)
{
    const feflow_mesh *mesh = assembly->mesh;
    FF_SCOPED feflow_field *self = NULL;
    FF_SCRATCH vec2 *rows = NULL;
    FF_SCRATCH double *levelled = NULL;
    FF_TRY(ff_field_create(mesh, problem, &self));
    FF_ALLOCATE(self, self->loads, mesh->edge_count);
    FF_ALLOCATE(self, rows, mesh->node_count);
    FF_DUPLICATE(self, levelled, state, feflow_assembly_size(assembly));
    if (assembly->conditions->enclosed)
        remove_mean_pressure(assembly, FF_PRESSURES(mesh, levelled));

    memcpy(self->velocity, state, (size_t)mesh->node_count * sizeof(vec2));
    ff_assemble_volume(assembly, coefficients, ff_all_triangles(mesh), levelled, rows, self);
    share_loads(assembly, coefficients, rows, self);
    for (int i = 0; i < assembly->conditions->jumps.count; i++)
        FF_APPEND(self, self->jumps, assembly->conditions->jumps.items[i]);
    *field = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_assembly_make_field(const feflow_assembly *assembly, const feflow_problem *problem,
                                     const double *state, feflow_field **field)
{
    const ff_coefficients coefficients = {problem->density, ff_dynamic_viscosity(problem), 0, true,
                                          NULL};
    return ff_assembly_recover(assembly, problem, &coefficients, state, field);
}

feflow_status feflow_assembly_make_field(const feflow_assembly *assembly, const double *state,
                                         feflow_field **field)
{
    FF_REQUIRE(assembly, state && field);
    for (int64_t i = 0; i < feflow_assembly_size(assembly); i++)
        FF_TRY(ff_check_finite(assembly, "every entry of a state", state[i]));
    return ff_assembly_make_field(assembly, assembly->conditions->problem, state, field);
}

feflow_status ff_field_from_nodes(const feflow_assembly *assembly, const double *state,
                                  feflow_field **field)
{
    FF_TRY(ff_assembly_make_field(assembly, assembly->conditions->problem, state, field));
    free((*field)->loads);
    (*field)->loads = NULL;
    for (int t = 0; t < assembly->mesh->triangle_count; t++) {
        (*field)->interiors[t].pressure = FF_PRESSURES(assembly->mesh, state)[t];
        (*field)->interiors[t].pressure_slope = (vec2){0, 0};
    }
    return FEFLOW_OK;
}
