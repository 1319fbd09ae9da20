#include "estimator/defect.h"

static void clear_defect(void *self)
{
    ff_defect *defect = self;
    free(defect->momentum);
    free(defect->divergence);
    free(defect->mismatch);
}

static double orientation(int start, int end)
{
    return start < end ? 1 : -1;
}

static vec2 viscous_stress_on(const ff_flow *flow, double viscosity, vec2 normal)
{
    const vec2 along = vec2_step(vec2_scale(normal.x, flow->by_x), normal.y, flow->by_y);
    const vec2 across = {vec2_dot(flow->by_x, normal), vec2_dot(flow->by_y, normal)};
    return vec2_scale(viscosity, vec2_add(along, across));
}

static feflow_status integrate_triangle(const feflow_field *field, int triangle, ff_defect *defect)
{
    const feflow_problem *problem = field->problem;
    const int *numbers = field->mesh->triangles[triangle].nodes;
    vec2 nodes[6];
    ff_mesh_triangle_nodes(field->mesh, triangle, nodes);
    for (int q = 0; q < FF_POINTS; q++) {
        const ff_shapes *shapes = &ff_shape_table()[q];
        const ff_flow flow = ff_field_at(field, triangle, shapes);
        vec2 force;
        FF_TRY(ff_vector_evaluate(field, &problem->body_force, "the body force", flow.point,
                                  problem->time, &force));
        const vec2 convection =
            vec2_step(vec2_scale(flow.velocity.x, flow.by_x), flow.velocity.y, flow.by_y);
        const vec2 source =
            vec2_scale(flow.determinant, vec2_sub(vec2_scale(problem->density, convection), force));

        /* Barycentric coordinates, and their gradients times the determinant. */
        const ff_jacobian jacobian = ff_jacobian_from_slopes(nodes, shapes->slope);
        const double l[3] = {1 - shapes->reference.x - shapes->reference.y, shapes->reference.x,
                             shapes->reference.y};
        const vec2 slope[3] = {vec2_left(vec2_sub(jacobian.by_y, jacobian.by_x)),
                               vec2_right(jacobian.by_y), vec2_left(jacobian.by_x)};
        for (int a = 0; a < 3; a++) {
            const int b = (a + 1) % 3;
            const vec2 gradient = vec2_step(vec2_scale(l[b] * (2 * l[a] - l[b]), slope[a]),
                                            l[a] * (l[a] - 2 * l[b]), slope[b]);
            const vec2 stress =
                vec2_step(viscous_stress_on(&flow, ff_dynamic_viscosity(problem), gradient),
                          -flow.pressure, gradient);
            vec2 *sum = &defect->momentum[numbers[3 + a] - field->mesh->vertex_count];
            *sum = vec2_step(*sum, shapes->weight * orientation(numbers[a], numbers[b]),
                             vec2_step(stress, l[a] * l[b] * (l[a] - l[b]), source));
        }

        const vec2 d = vec2_sub(flow.point, nodes[0]);
        const double divergence = shapes->weight * flow.determinant * (flow.by_x.x + flow.by_y.y);
        double *moments = defect->divergence[triangle].of;
        moments[0] += divergence * d.x * d.x;
        moments[1] += divergence * d.x * d.y;
        moments[2] += divergence * d.y * d.y;
    }
    return FEFLOW_OK;
}

/* Takes the applied traction from the residual of an edge whose stress is prescribed. */
static feflow_status subtract_traction(const feflow_field *field, const ff_edge *edge,
                                       const ff_condition *condition, vec2 *residual)
{
    for (int q = 0; q < FF_EDGE_POINTS; q++) {
        const ff_edge_point *at = &ff_edge_table()[q];
        vec2 load = vec2_scale(ff_dynamic_viscosity(field->problem),
                               vec2_left(ff_edge_slope(edge, field->velocity, at->t)));
        if (condition->kind == FF_TRACTION) {
            FF_TRY(ff_vector_evaluate(field, &condition->vector, "a traction",
                                      ff_edge_value(edge, field->mesh->nodes, at->t),
                                      field->problem->time, &load));
            load = vec2_scale(vec2_norm(ff_edge_slope(edge, field->mesh->nodes, at->t)), load);
        }
        const double cubic = (1 - at->t) * at->t * (1 - 2 * at->t);
        *residual = vec2_step(
            *residual, -at->weight * cubic * orientation(edge->nodes[0], edge->nodes[1]), load);
    }
    return FEFLOW_OK;
}

/* The true flow obeys the condition on the exact outline; a Taylor step carries it to the edge. */
static feflow_status measure_mismatch(const feflow_field *field, const ff_edge *edge,
                                      const ff_condition *condition, double t, vec2 *mismatch)
{
    const feflow_mesh *mesh = field->mesh;
    const ff_flow flow =
        ff_field_at_reference(field, edge->triangle, ff_reference_on_side(edge->side, t));
    const ff_outline_point exact = ff_edge_on_outline(mesh, edge, t);
    const vec2 offset = vec2_sub(flow.point, exact.point);
    const vec2 step = vec2_step(vec2_scale(offset.x, flow.by_x), offset.y, flow.by_y);
    vec2 wanted = flow.velocity; /* A parabola on a straight inlet is held exactly. */
    if (condition->kind == FF_SLIP) {
        const vec2 normal = vec2_left(exact.direction);
        *mismatch = vec2_scale(vec2_dot(vec2_sub(step, flow.velocity), normal), normal);
        return FEFLOW_OK;
    }
    if (condition->kind != FF_PARABOLIC)
        FF_TRY(ff_condition_velocity(field, condition, exact.point, field->problem->time, &wanted));
    *mismatch = vec2_sub(vec2_add(wanted, step), flow.velocity);
    return FEFLOW_OK;
}

static feflow_status examine_edge(const feflow_field *field, const ff_conditions *conditions, int e,
                                  ff_defect *defect)
{
    const ff_edge *edge = &field->mesh->edges[e];
    const ff_condition *condition = ff_condition_on(conditions, edge);
    vec2 *residual = &defect->momentum[edge->nodes[2] - field->mesh->vertex_count];
    if (ff_fixes_stress(condition->kind))
        return subtract_traction(field, edge, condition, residual);
    const vec2 along = vec2_unit(ff_edge_slope(edge, field->mesh->nodes, 0.5));
    *residual = vec2_scale(condition->kind == FF_SLIP ? vec2_dot(*residual, along) : 0, along);
    for (int q = 0; q < FF_EDGE_POINTS; q++)
        FF_TRY(measure_mismatch(field, edge, condition, ff_edge_table()[q].t,
                                &defect->mismatch[e][q]));
    return FEFLOW_OK;
}

feflow_status ff_defect_create(const feflow_field *flow, const ff_conditions *conditions,
                               ff_defect **defect)
{
    const feflow_mesh *mesh = flow->mesh;
    FF_SCOPED ff_defect *self = NULL;
    FF_NEW(flow, self, clear_defect);
    FF_ALLOCATE(self, self->momentum, mesh->node_count - mesh->vertex_count);
    FF_ALLOCATE(self, self->divergence, mesh->triangle_count);
    FF_ALLOCATE(self, self->mismatch, mesh->edge_count);
    for (int t = 0; t < mesh->triangle_count; t++)
        FF_TRY(integrate_triangle(flow, t, self));
    for (int e = 0; e < mesh->edge_count; e++)
        FF_TRY(examine_edge(flow, conditions, e, self));
    *defect = ff_retain(self);
    return FEFLOW_OK;
}
