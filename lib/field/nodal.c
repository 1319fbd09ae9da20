/* A field's values at the nodes, and its fluxes through the sides of triangles. */
#include "field/field.h"

#include <string.h>

feflow_status feflow_field_get_velocity(const feflow_field *field, feflow_vec2 *values)
{
    FF_REQUIRE(field, values);
    memcpy(values, field->velocity, (size_t)field->mesh->node_count * sizeof *values);
    return FEFLOW_OK;
}

static feflow_status average_at_nodes(const feflow_field *field, double (*quantity)(ff_flow),
                                      double *values)
{
    FF_REQUIRE(field, values);
    const feflow_mesh *mesh = field->mesh;
    FF_SCRATCH int *shares = NULL;
    FF_ALLOCATE(field, shares, mesh->node_count);
    memset(values, 0, (size_t)mesh->node_count * sizeof *values);
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 6; i++) {
            const int node = mesh->triangles[t].nodes[i];
            const double value = quantity(ff_field_at_reference(field, t, ff_reference_node(i)));
            values[node] += (value - values[node]) / ++shares[node];
        }
    return FEFLOW_OK;
}

static double pressure_of(ff_flow flow)
{
    return flow.pressure;
}

static double vorticity_of(ff_flow flow)
{
    return flow.by_x.y - flow.by_y.x;
}

feflow_status feflow_field_get_pressure(const feflow_field *field, double *values)
{
    return average_at_nodes(field, pressure_of, values);
}

feflow_status feflow_field_get_vorticity(const feflow_field *field, double *values)
{
    return average_at_nodes(field, vorticity_of, values);
}

static ff_edge side_of(const feflow_mesh *mesh, int triangle, int side)
{
    const int *nodes = mesh->triangles[triangle].nodes;
    return (ff_edge){.nodes = {nodes[side], nodes[(side + 1) % 3], nodes[3 + side]}};
}

/* The flux to the right through a side, from its start up to `t`. Simpson's rule is exact. */
static double flux_through(const feflow_field *field, const ff_edge *side, double t)
{
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += (i == 1 ? 4 : 1) * vec2_cross(ff_edge_value(side, field->velocity, t * i / 2),
                                             ff_edge_slope(side, field->mesh->nodes, t * i / 2));
    return sum * t / 6;
}

double ff_field_greatest_speed(const feflow_field *field)
{
    double greatest = 0;
    for (int n = 0; n < field->mesh->node_count; n++)
        greatest = ff_max(greatest, vec2_dot(field->velocity[n], field->velocity[n]));
    return sqrt(greatest);
}

double feflow_field_mass_defect(const feflow_field *field)
{
    if (!field)
        return NAN;
    double worst = 0;
    for (int t = 0; t < field->mesh->triangle_count; t++) {
        double net = 0;
        for (int i = 0; i < 3; i++) {
            const ff_edge side = side_of(field->mesh, t, i);
            net += flux_through(field, &side, 1);
        }
        worst = ff_max(worst, fabs(net) / ff_mesh_triangle_size(field->mesh, t));
    }
    return worst > 0 ? worst / ff_field_greatest_speed(field) : 0;
}

/* Carries the stream function round a triangle from a vertex that has it. */
static void spread_over_triangle(const feflow_field *field, int triangle, double *psi)
{
    const int *nodes = field->mesh->triangles[triangle].nodes;
    int known = 0;
    while (known < 2 && isnan(psi[nodes[known]]))
        known++;
    for (int i = 0; i < 3; i++) {
        const ff_edge side = side_of(field->mesh, triangle, (known + i) % 3);
        for (int n = 1; n < 3; n++)
            if (isnan(psi[side.nodes[n]]))
                psi[side.nodes[n]] = psi[side.nodes[0]] + flux_through(field, &side, 1.0 / n);
    }
}

static feflow_status find_body_edge(const feflow_field *field, const ff_edge **edge)
{
    const feflow_mesh *mesh = field->mesh;
    FF_SCRATCH bool *body = NULL;
    FF_TRY(ff_problem_select(field->problem, mesh->names, NULL, &body));
    *edge = mesh->edges;
    for (int e = mesh->edge_count - 1; e >= 0; e--)
        if (body[mesh->edges[e].patch])
            *edge = &mesh->edges[e];
    return FEFLOW_OK;
}

/* Every triangle conserves mass, so the sum of the fluxes along any path gives the same value. */
feflow_status feflow_field_get_stream_function(const feflow_field *field, double *values)
{
    FF_REQUIRE(field, values);
    const feflow_mesh *mesh = field->mesh;
    const ff_edge *start = NULL;
    FF_SCRATCH int *pair = NULL; /* Per mid-side node: the sum of its triangles, each plus one. */
    FF_SCRATCH int *queue = NULL;
    FF_SCRATCH bool *queued = NULL;
    FF_TRY(find_body_edge(field, &start));
    FF_ALLOCATE(field, pair, mesh->node_count);
    FF_ALLOCATE(field, queue, mesh->triangle_count);
    FF_ALLOCATE(field, queued, mesh->triangle_count);
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 3; i < 6; i++)
            pair[mesh->triangles[t].nodes[i]] += t + 1;
    for (int n = 0; n < mesh->node_count; n++)
        values[n] = NAN;

    values[start->nodes[0]] = 0;
    queue[0] = start->triangle;
    queued[start->triangle] = true;
    for (int next = 0, count = 1; next < count; next++) {
        const int t = queue[next];
        spread_over_triangle(field, t, values);
        for (int i = 3; i < 6; i++) {
            const int neighbour = pair[mesh->triangles[t].nodes[i]] - (t + 1) - 1;
            if (neighbour >= 0 && !queued[neighbour]) {
                queued[neighbour] = true;
                queue[count++] = neighbour;
            }
        }
    }
    return FEFLOW_OK;
}
