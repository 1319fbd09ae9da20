/* A field's values at points. */
#include "field/field.h"

ff_flow ff_field_at(const feflow_field *field, int triangle, const ff_shapes *shapes)
{
    const ff_interior *interior = &field->interiors[triangle];
    vec2 nodes[6];
    vec2 gradient[FF_SHAPES];
    ff_mesh_triangle_nodes(field->mesh, triangle, nodes);
    ff_flow flow = {.point = ff_combine(6, shapes->value, nodes),
                    .determinant = ff_shape_gradients(shapes, nodes, gradient)};
    for (int i = 0; i < FF_SHAPES; i++) {
        const vec2 coefficient = i == FF_BUBBLE
                                     ? interior->bubble
                                     : field->velocity[field->mesh->triangles[triangle].nodes[i]];
        flow.velocity = vec2_step(flow.velocity, shapes->value[i], coefficient);
        flow.by_x = vec2_step(flow.by_x, gradient[i].x, coefficient);
        flow.by_y = vec2_step(flow.by_y, gradient[i].y, coefficient);
    }
    flow.pressure =
        interior->pressure + vec2_dot(interior->pressure_slope, vec2_sub(flow.point, nodes[0]));
    return flow;
}

ff_flow ff_field_at_reference(const feflow_field *field, int triangle, vec2 reference)
{
    const ff_shapes shapes = ff_shapes_at(reference);
    return ff_field_at(field, triangle, &shapes);
}

ff_wall_stress ff_field_wall_stress(const feflow_field *field, const ff_edge *edge, double t)
{
    const ff_flow flow =
        ff_field_at_reference(field, edge->triangle, ff_reference_on_side(edge->side, t));
    const vec2 tangent = ff_edge_slope(edge, field->mesh->nodes, t);
    const vec2 normal = vec2_left(tangent); /* Into the fluid. */
    const double shear = flow.by_y.x + flow.by_x.y;
    const vec2 strain = {2 * flow.by_x.x * normal.x + shear * normal.y,
                         shear * normal.x + 2 * flow.by_y.y * normal.y};
    return (ff_wall_stress){flow.point, flow.velocity, tangent, vec2_scale(-flow.pressure, normal),
                            vec2_scale(ff_dynamic_viscosity(field->problem), strain)};
}

static feflow_status flow_at_point(const feflow_field *field, vec2 point, ff_flow *flow)
{
    ff_location at;
    FF_TRY(ff_mesh_locate(field->mesh, point, &at));
    *flow = ff_field_at_reference(field, at.triangle, at.reference);
    return FEFLOW_OK;
}

feflow_status feflow_field_evaluate(const feflow_field *field, feflow_vec2 point,
                                    feflow_vec2 *velocity, double *pressure)
{
    FF_REQUIRE(field, true);
    ff_flow flow;
    FF_TRY(flow_at_point(field, point, &flow));
    if (velocity)
        *velocity = flow.velocity;
    if (pressure)
        *pressure = flow.pressure;
    return FEFLOW_OK;
}

feflow_status feflow_field_evaluate_gradient(const feflow_field *field, feflow_vec2 point,
                                             feflow_vec2 *by_x, feflow_vec2 *by_y)
{
    FF_REQUIRE(field, by_x && by_y);
    ff_flow flow;
    FF_TRY(flow_at_point(field, point, &flow));
    *by_x = flow.by_x;
    *by_y = flow.by_y;
    return FEFLOW_OK;
}

feflow_status feflow_field_sample(const feflow_field *field, size_t count,
                                  const feflow_vec2 *points, feflow_vec2 *velocities,
                                  double *pressures)
{
    FF_REQUIRE(field, points || count == 0);
    for (size_t i = 0; i < count; i++) {
        ff_flow flow = {.velocity = {NAN, NAN}, .pressure = NAN};
        const feflow_status status = flow_at_point(field, points[i], &flow);
        if (status != FEFLOW_ERR_NOT_FOUND)
            FF_TRY(status);
        if (velocities)
            velocities[i] = flow.velocity;
        if (pressures)
            pressures[i] = flow.pressure;
    }
    return FEFLOW_OK;
}
