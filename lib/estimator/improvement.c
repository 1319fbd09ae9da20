/* A field with the next terms of its Taylor series. */
#include "estimator/recovery.h"

static double quadratic_along(const ff_remainder *remainder, vec2 d)
{
    return remainder->quadratic[0] * d.x * d.x + remainder->quadratic[1] * d.x * d.y +
           remainder->quadratic[2] * d.y * d.y;
}

ff_improvement ff_improvement_of(const feflow_field *field, const ff_remainder *remainders,
                                 int triangle)
{
    ff_improvement result = {0};
    ff_mesh_triangle_nodes(field->mesh, triangle, result.nodes);
    for (int i = 0; i < 3; i++) {
        const ff_remainder *own = &remainders[field->mesh->triangles[triangle].nodes[i]];
        result.centre = vec2_step(result.centre, 1.0 / 3, result.nodes[i]);
        for (int k = 0; k < 4; k++)
            result.remainder.cubic[k] =
                vec2_step(result.remainder.cubic[k], 1.0 / 3, own->cubic[k]);
        for (int k = 0; k < 3; k++)
            result.remainder.quadratic[k] += own->quadratic[k] / 3;
    }
    for (int i = 0; i < 6; i++)
        result.held_velocity[i] =
            ff_cubic_along(&result.remainder, vec2_sub(result.nodes[i], result.centre));
    result.held_velocity[FF_BUBBLE] = field->interiors[triangle].bubble;

    /* The linear function nearest to a b, for barycentric a and b, is 3/20 at their vertices and
     * -1/20 at the third. */
    double along[3];
    for (int i = 0; i < 3; i++)
        along[i] = quadratic_along(&result.remainder,
                                   vec2_sub(result.nodes[(i + 1) % 3], result.nodes[i]));
    for (int i = 0; i < 3; i++)
        result.held_pressure[i] =
            quadratic_along(&result.remainder, vec2_sub(result.nodes[i], result.centre)) -
            0.15 * (along[i] + along[(i + 2) % 3]) + 0.05 * along[(i + 1) % 3];
    return result;
}

void ff_improve(const ff_improvement *improvement, const ff_shapes *shapes, ff_flow *flow)
{
    const vec2 d = vec2_sub(flow->point, improvement->centre);
    const double by_x[4] = {3 * d.x * d.x, 2 * d.x * d.y, d.y * d.y, 0};
    const double by_y[4] = {0, d.x * d.x, 2 * d.x * d.y, 3 * d.y * d.y};
    flow->by_x = vec2_add(flow->by_x, ff_combine(4, by_x, improvement->remainder.cubic));
    flow->by_y = vec2_add(flow->by_y, ff_combine(4, by_y, improvement->remainder.cubic));
    vec2 gradient[FF_SHAPES];
    ff_shape_gradients(shapes, improvement->nodes, gradient);
    for (int i = 0; i < FF_SHAPES; i++) {
        flow->by_x = vec2_step(flow->by_x, -gradient[i].x, improvement->held_velocity[i]);
        flow->by_y = vec2_step(flow->by_y, -gradient[i].y, improvement->held_velocity[i]);
    }
    const vec2 at = shapes->reference;
    const double *held = improvement->held_pressure;
    flow->pressure += quadratic_along(&improvement->remainder, d) - (1 - at.x - at.y) * held[0] -
                      at.x * held[1] - at.y * held[2];
}
