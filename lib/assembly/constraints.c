/* The prescribed velocity at each boundary node. */
#include "assembly/conditions.h"

/* Boundaries that turn by more than this, in radians, meet in a corner. */
static const double corner_turn = 0.5;

/* Where an edge lies across its parabolic inlet, from 0 to 1. */
typedef struct span {
    double from, to;
} span;

typedef struct builder {
    ff_conditions *conditions;
    const feflow_mesh *mesh;
    const ff_rigid_velocity *carriers; /* Per patch, or NULL. */
    span *spans;
    vec2 *velocity; /* Per node. */
} builder;

static double edge_length(const feflow_mesh *mesh, const ff_edge *edge)
{
    double length = 0;
    for (int q = 0; q < FF_EDGE_POINTS; q++)
        length += ff_edge_table()[q].weight *
                  vec2_norm(ff_edge_slope(edge, mesh->nodes, ff_edge_table()[q].t));
    return length;
}

static void measure_inlet(const builder *work, int first)
{
    const ff_edge *edges = work->mesh->edges;
    const ff_condition *inlet = ff_condition_on(work->conditions, &edges[first]);
    double total = 0;
    for (int e = first; ff_condition_on(work->conditions, &edges[e]) == inlet; e = edges[e].next) {
        work->spans[e].from = total;
        total += edge_length(work->mesh, &edges[e]);
        work->spans[e].to = total;
    }
    for (int e = first; ff_condition_on(work->conditions, &edges[e]) == inlet; e = edges[e].next)
        work->spans[e] = (span){work->spans[e].from / total, work->spans[e].to / total};
}

static feflow_status measure_inlets(const builder *work)
{
    const feflow_mesh *mesh = work->mesh;
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_condition *own = ff_condition_on(work->conditions, &mesh->edges[e]);
        if (own->kind == FF_PARABOLIC &&
            own != ff_condition_on(work->conditions, &mesh->edges[mesh->edges[e].previous]))
            measure_inlet(work, e);
    }
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_condition *own = ff_condition_on(work->conditions, &mesh->edges[e]);
        if (own->kind == FF_PARABOLIC && work->spans[e].to == 0)
            return FF_FAIL(mesh, FEFLOW_ERR_PROBLEM,
                           "the parabolic inlet '%s' is a closed loop; it needs two ends",
                           own->boundaries);
    }
    return FEFLOW_OK;
}

static vec2 outward_normal(const feflow_mesh *mesh, const ff_edge *edge, double t)
{
    return vec2_unit(vec2_right(ff_edge_slope(edge, mesh->nodes, t)));
}

feflow_status ff_condition_velocity(const void *owner, const ff_condition *condition, vec2 point,
                                    double time, vec2 *velocity)
{
    if (condition->kind == FF_VELOCITY)
        return ff_vector_evaluate(owner, &condition->vector, "a boundary velocity", point, time,
                                  velocity);
    const double rate = condition->kind == FF_ROTATION ? condition->amount : 0;
    *velocity = vec2_scale(rate, vec2_left(vec2_sub(point, condition->centre)));
    return FEFLOW_OK;
}

/* What the condition on edge `e` asks for at `t`. A slip condition asks for the normal
 * part of it. A given velocity is absolute; the other kinds are relative to the wall. */
static feflow_status wanted_velocity(const builder *work, int e, double t, vec2 *velocity)
{
    const ff_edge *edge = &work->mesh->edges[e];
    const ff_condition *condition = ff_condition_on(work->conditions, edge);
    const vec2 point = ff_edge_value(edge, work->mesh->nodes, t);
    FF_TRY(ff_condition_velocity(work->mesh, condition, point, work->conditions->problem->time,
                                 velocity));
    if (condition->kind == FF_PARABOLIC) {
        const double s = (1 - t) * work->spans[e].from + t * work->spans[e].to;
        *velocity =
            vec2_scale(-4 * condition->amount * s * (1 - s), outward_normal(work->mesh, edge, t));
    }
    if (work->carriers && condition->kind != FF_VELOCITY)
        *velocity = vec2_add(*velocity, ff_rigid_velocity_at(work->carriers[edge->patch], point));
    return FEFLOW_OK;
}

/* The outflow through an edge per unit velocity of one of its nodes. A slip node's normal is made
 * from these, so that sliding along it moves no mass through the wall. */
static vec2 flux_weight(const feflow_mesh *mesh, const ff_edge *edge, int node)
{
    vec2 sum = {0, 0};
    for (int q = 0; q < FF_EDGE_POINTS; q++) {
        const ff_edge_point *at = &ff_edge_table()[q];
        sum = vec2_step(sum, at->weight * at->value[node],
                        vec2_right(ff_edge_slope(edge, mesh->nodes, at->t)));
    }
    return sum;
}

/* At a corner, the one velocity with the wanted normal part on both sides. Along a straight
 * boundary, the slower of the two, so that a wall stays a wall to its end. */
static vec2 reconcile(const feflow_mesh *mesh, const ff_edge *edge, vec2 before, vec2 after)
{
    const vec2 m = outward_normal(mesh, &mesh->edges[edge->previous], 1);
    const vec2 n = outward_normal(mesh, edge, 0);
    const double determinant = vec2_cross(m, n);
    if (fabs(determinant) < sin(corner_turn))
        return vec2_norm(before) < vec2_norm(after) ? before : after;
    return vec2_step(before, vec2_dot(n, vec2_sub(after, before)) / determinant, vec2_left(m));
}

static feflow_status constrain_vertex(const builder *work, int e)
{
    const feflow_mesh *mesh = work->mesh;
    const ff_edge *edge = &mesh->edges[e];
    const ff_edge *previous = &mesh->edges[edge->previous];
    const ff_condition_kind first = ff_condition_on(work->conditions, previous)->kind;
    const ff_condition_kind second = ff_condition_on(work->conditions, edge)->kind;
    if (ff_fixes_stress(first) && ff_fixes_stress(second))
        return FEFLOW_OK;

    vec2 before;
    vec2 after;
    FF_TRY(wanted_velocity(work, edge->previous, 1, &before));
    FF_TRY(wanted_velocity(work, e, 0, &after));
    const bool corner = fabs(ff_edge_corner(mesh, edge)) > corner_turn;
    ff_constraint constraint = {.node = edge->nodes[0]};
    if (ff_fixes_velocity(first) && ff_fixes_velocity(second)) {
        constraint.velocity = reconcile(mesh, edge, before, after);
        const double scale = work->conditions->problem->reference_speed;
        if (vec2_distance(before, after) > 1e-3 * scale && previous->patch != edge->patch)
            FF_APPEND(mesh, work->conditions->jumps, mesh->nodes[constraint.node]);
    } else if (ff_fixes_velocity(first) || ff_fixes_velocity(second)) {
        const bool beside_slip = first == FF_SLIP || second == FF_SLIP;
        constraint.velocity = beside_slip && corner      ? reconcile(mesh, edge, before, after)
                              : ff_fixes_velocity(first) ? before
                                                         : after;
    } else {
        constraint.velocity = after;
        constraint.slips = first != second || !corner;
        if (constraint.slips)
            constraint.normal =
                vec2_unit(vec2_step(vec2_scale(first == FF_SLIP, flux_weight(mesh, previous, 1)),
                                    second == FF_SLIP, flux_weight(mesh, edge, 0)));
    }
    work->velocity[constraint.node] = constraint.velocity;
    FF_APPEND(mesh, work->conditions->constraints, constraint);
    return FEFLOW_OK;
}

static feflow_status constrain_middle(const builder *work, int e)
{
    const ff_edge *edge = &work->mesh->edges[e];
    const ff_condition_kind kind = ff_condition_on(work->conditions, edge)->kind;
    if (ff_fixes_stress(kind))
        return FEFLOW_OK;
    const ff_constraint constraint = {.node = edge->nodes[2],
                                      .slips = kind == FF_SLIP,
                                      .normal = vec2_unit(flux_weight(work->mesh, edge, 2))};
    FF_APPEND(work->mesh, work->conditions->constraints, constraint);
    return wanted_velocity(work, e, 0.5, &work->velocity[constraint.node]);
}

typedef struct flux_sums {
    double net;      /* Of the nodal velocities. */
    double gross;    /* The same, without signs. */
    double mismatch; /* Between them and the wanted velocity, without signs. */
    double sweep;    /* Speed times length, which sets the rounding error. */
} flux_sums;

static double edge_outflow(const builder *work, const ff_edge *edge)
{
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += vec2_dot(flux_weight(work->mesh, edge, i), work->velocity[edge->nodes[i]]);
    return sum;
}

static bool is_open(const builder *work, const ff_edge *edge)
{
    const ff_condition_kind kind = ff_condition_on(work->conditions, edge)->kind;
    return kind == FF_VELOCITY || kind == FF_PARABOLIC;
}

static feflow_status sum_fluxes(const builder *work, flux_sums *sums)
{
    for (int e = 0; e < work->mesh->edge_count; e++) {
        const ff_edge *edge = &work->mesh->edges[e];
        double wanted = 0;
        for (int q = 0; q < FF_EDGE_POINTS; q++) {
            const ff_edge_point *at = &ff_edge_table()[q];
            const vec2 tangent = ff_edge_slope(edge, work->mesh->nodes, at->t);
            vec2 velocity;
            FF_TRY(wanted_velocity(work, e, at->t, &velocity));
            wanted += at->weight * vec2_cross(velocity, tangent);
            sums->sweep += at->weight * vec2_norm(velocity) * vec2_norm(tangent);
        }
        const double outflow = edge_outflow(work, edge);
        sums->net += outflow;
        sums->gross += is_open(work, edge) ? fabs(outflow) : 0;
        sums->mismatch += fabs(outflow - wanted);
    }
    return FEFLOW_OK;
}

/* An enclosed flow has no solution unless the fluxes cancel. What interpolation leaves over is
 * taken from the mid-side nodes, in proportion to the flux through each edge. */
static feflow_status balance_fluxes(const builder *work)
{
    const feflow_mesh *mesh = work->mesh;
    flux_sums sums = {0};
    FF_TRY(sum_fluxes(work, &sums));
    if (fabs(sums.net) > 2 * sums.mismatch + 1e-5 * sums.gross + 1e-9 * sums.sweep)
        return FF_FAIL(mesh, FEFLOW_ERR_PROBLEM,
                       "the prescribed velocities give a net %s of %.6g with no way %s; make a "
                       "boundary an outflow, or balance them",
                       sums.net < 0 ? "inflow" : "outflow", fabs(sums.net),
                       sums.net < 0 ? "out" : "in");
    const bool through_flow = sums.gross > 10 * fabs(sums.net);
    for (int e = 0; e < mesh->edge_count && sums.net != 0; e++) {
        const ff_edge *edge = &mesh->edges[e];
        const vec2 weight = flux_weight(mesh, edge, 2);
        const double share = !through_flow         ? 1.0 / mesh->edge_count
                             : is_open(work, edge) ? fabs(edge_outflow(work, edge)) / sums.gross
                                                   : 0;
        vec2 *middle = &work->velocity[edge->nodes[2]];
        *middle = vec2_step(*middle, -share * sums.net / vec2_dot(weight, weight), weight);
    }
    return FEFLOW_OK;
}

feflow_status ff_constraints_build(ff_conditions *conditions, const ff_rigid_velocity *carriers)
{
    const feflow_mesh *mesh = conditions->mesh;
    FF_SCRATCH span *spans = NULL;
    FF_SCRATCH vec2 *velocity = NULL;
    FF_ALLOCATE(mesh, spans, mesh->edge_count);
    FF_ALLOCATE(mesh, velocity, mesh->node_count);
    const builder work = {conditions, mesh, carriers, spans, velocity};
    FF_TRY(measure_inlets(&work));
    for (int e = 0; e < mesh->edge_count; e++) {
        FF_TRY(constrain_vertex(&work, e));
        FF_TRY(constrain_middle(&work, e));
    }
    if (conditions->enclosed)
        FF_TRY(balance_fluxes(&work));
    for (int i = 0; i < conditions->constraints.count; i++)
        conditions->constraints.items[i].velocity = velocity[conditions->constraints.items[i].node];
    return FEFLOW_OK;
}
