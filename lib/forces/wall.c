/* The stress along a wall, and where the flow leaves and meets it. */
#include "forces/forces.h"

/* Shear below this fraction of the greatest is noise, or an eddy too faint to have been resolved.
 */
static const double faintest_shear = 1e-6;

typedef struct sample {
    vec2 point;
    double pressure, shear;
    double length; /* Per unit of the edge's parameter. */
} sample;

static sample sample_at(const feflow_field *flow, const ff_edge *edge, double t)
{
    const ff_wall_stress stress = ff_field_wall_stress(flow, edge, t);
    const double length = vec2_norm(stress.tangent);
    return (sample){stress.point, vec2_cross(stress.pressure, stress.tangent) / ff_square(length),
                    vec2_dot(stress.friction, stress.tangent) / ff_square(length), length};
}

static double gauss_point(int i)
{
    return 0.5 + (i - 0.5) / sqrt(3);
}

/* The flagged edges in order, as unbroken stretches that each end with -1. */
static feflow_status order_stretches(const feflow_mesh *mesh, bool *flags, int **order, int *count)
{
    FF_ALLOCATE(mesh, *order, 2 * mesh->edge_count);
    *count = 0;
    for (int closed = 0; closed < 2; closed++) /* Those with two ends, then the whole loops. */
        for (int first = 0; first < mesh->edge_count; first++) {
            if (!flags[first] || (!closed && flags[mesh->edges[first].previous]))
                continue;
            for (int e = first; flags[e]; e = mesh->edges[e].next) {
                (*order)[(*count)++] = e;
                flags[e] = false;
            }
            (*order)[(*count)++] = -1;
        }
    return FEFLOW_OK;
}

static bool is_at_rest(const feflow_field *flow, const ff_edge *edge)
{
    return vec2_norm(flow->velocity[edge->nodes[2]]) <= 1e-10 * flow->problem->reference_speed;
}

static feflow_status find_stretches(const feflow_field *flow, const char *boundaries,
                                    bool only_at_rest, int **order, int *count)
{
    const feflow_mesh *mesh = flow->mesh;
    FF_SCRATCH bool *patches = NULL;
    FF_SCRATCH bool *flags = NULL;
    FF_TRY(ff_problem_select(flow->problem, mesh->names, boundaries, &patches));
    FF_ALLOCATE(flow, flags, mesh->edge_count);
    for (int e = 0; e < mesh->edge_count; e++)
        flags[e] =
            patches[mesh->edges[e].patch] && (!only_at_rest || is_at_rest(flow, &mesh->edges[e]));
    return order_stretches(mesh, flags, order, count);
}

static feflow_status name_last_row(feflow_table *table, const feflow_mesh *mesh,
                                   const ff_edge *edge)
{
    return feflow_table_set_text(table, table->row_count - 1, "boundary",
                                 ff_names_of_patch(mesh->names, edge->patch));
}

feflow_status feflow_forces_along_wall(const feflow_field *flow, const char *boundaries,
                                       feflow_table **table)
{
    FF_REQUIRE(flow, table);
    FF_SCOPED feflow_table *self = NULL;
    FF_SCRATCH int *order = NULL;
    int count = 0;
    FF_TRY(find_stretches(flow, boundaries, false, &order, &count));
    FF_TRY(ff_table_create(FF_CONTEXT(flow), "x,y,s,pressure,shear,cp,cf,stretch,boundary", &self));
    const double q = ff_dynamic_pressure(flow->problem);
    double distance = 0;
    for (int k = 0, stretch = 0; k < count; k++) {
        if (order[k] < 0) {
            stretch++;
            distance = 0;
            continue;
        }
        const ff_edge *edge = &flow->mesh->edges[order[k]];
        const sample at[2] = {sample_at(flow, edge, gauss_point(0)),
                              sample_at(flow, edge, gauss_point(1))};
        const double length = (at[0].length + at[1].length) / 2;
        for (int i = 0; i < 2; i++) {
            const double row[] = {
                at[i].point.x,   at[i].point.y, distance + gauss_point(i) * length,
                at[i].pressure,  at[i].shear,   at[i].pressure / q,
                at[i].shear / q, stretch};
            FF_TRY(ff_table_append(self, FF_COUNT(row), row));
            FF_TRY(name_last_row(self, flow->mesh, edge));
        }
        distance += length;
    }
    *table = ff_retain(self);
    return FEFLOW_OK;
}

/* The shear jumps a little between edges, so its zeros are found from the means over edges. */
static double mean_shear(const feflow_field *flow, const ff_edge *edge)
{
    return (sample_at(flow, edge, gauss_point(0)).shear +
            sample_at(flow, edge, gauss_point(1)).shear) /
           2;
}

/* Between the middles of an edge and the one before it; at their vertex if that is a corner. */
static vec2 zero_before(const feflow_field *flow, const ff_edge *edge, const double *shears)
{
    const feflow_mesh *mesh = flow->mesh;
    const ff_edge *previous = &mesh->edges[edge->previous];
    const double before = shears[edge->previous];
    const double after = shears[edge - mesh->edges];
    if (fabs(ff_edge_corner(mesh, edge)) > 0.5 || before * after >= 0)
        return mesh->nodes[edge->nodes[0]];
    const double first = vec2_norm(ff_edge_slope(previous, mesh->nodes, 0.5));
    const double second = vec2_norm(ff_edge_slope(edge, mesh->nodes, 0.5));
    const double past_vertex = before / (before - after) * (first + second) / 2 - first / 2;
    return past_vertex < 0 ? ff_edge_value(previous, mesh->nodes, 1 + past_vertex / first)
                           : ff_edge_value(edge, mesh->nodes, past_vertex / second);
}

static feflow_status scan_stretch(const feflow_field *flow, const int *edges, int count,
                                  const double *shears, double noise, feflow_table *table)
{
    const feflow_mesh *mesh = flow->mesh;
    double last = 0; /* The latest shear above the noise. A whole loop starts with its final one. */
    for (int k = 0; k < count && mesh->edges[edges[count - 1]].next == edges[0]; k++)
        last = fabs(shears[edges[k]]) > noise ? shears[edges[k]] : last;
    for (int k = 0; k < count; k++) {
        const double shear = shears[edges[k]];
        if (fabs(shear) <= noise)
            continue;
        if (shear * last < 0) {
            const vec2 point = zero_before(flow, &mesh->edges[edges[k]], shears);
            FF_TRY(ff_table_append(table, 2, (const double[]){point.x, point.y}));
            FF_TRY(name_last_row(table, mesh, &mesh->edges[edges[k]]));
            FF_TRY(feflow_table_set_text(table, table->row_count - 1, "kind",
                                         shear < 0 ? "separation" : "attachment"));
        }
        last = shear;
    }
    return FEFLOW_OK;
}

feflow_status feflow_forces_separation(const feflow_field *flow, const char *boundaries,
                                       feflow_table **table)
{
    FF_REQUIRE(flow, table);
    FF_SCOPED feflow_table *self = NULL;
    FF_SCRATCH int *order = NULL;
    FF_SCRATCH double *shears = NULL;
    int count = 0;
    FF_TRY(find_stretches(flow, boundaries, true, &order, &count));
    FF_TRY(ff_table_create(FF_CONTEXT(flow), "x,y,boundary,kind", &self));
    FF_ALLOCATE(flow, shears, flow->mesh->edge_count);
    double greatest = 0;
    for (int k = 0; k < count; k++)
        if (order[k] >= 0) {
            shears[order[k]] = mean_shear(flow, &flow->mesh->edges[order[k]]);
            greatest = ff_max(greatest, fabs(shears[order[k]]));
        }
    for (int k = 0, first = 0; k < count; k++)
        if (order[k] < 0) {
            FF_TRY(scan_stretch(flow, order + first, k - first, shears, faintest_shear * greatest,
                                self));
            first = k + 1;
        }
    *table = ff_retain(self);
    return FEFLOW_OK;
}
