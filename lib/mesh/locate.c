/* Finding the triangle that holds a point. */
#include "mesh/mesh.h"

#include <float.h>

/* A curved edge strays from the exact outline by less than this fraction of its triangle. */
static const double outline_tolerance = 2e-3;

feflow_status ff_mesh_build_tree(feflow_mesh *mesh)
{
    FF_SCRATCH ff_box *boxes = NULL;
    FF_ALLOCATE(mesh, boxes, mesh->triangle_count);
    for (int t = 0; t < mesh->triangle_count; t++) {
        vec2 nodes[6];
        ff_mesh_triangle_nodes(mesh, t, nodes);
        boxes[t] = FF_EMPTY_BOX;
        for (int i = 0; i < 3; i++) { /* A parabola stays within its Bezier points. */
            const vec2 chord_middle = vec2_blend(nodes[i], nodes[(i + 1) % 3], 0.5);
            const vec2 control = vec2_blend(chord_middle, nodes[3 + i], 2);
            boxes[t] = ff_box_include(ff_box_include(boxes[t], nodes[i]), control);
        }
    }
    return ff_tree_create(FF_CONTEXT(mesh), mesh->triangle_count, boxes, NULL, &mesh->tree);
}

static vec2 solve_map(ff_jacobian jacobian, vec2 offset)
{
    return vec2_scale(1 / ff_determinant(jacobian),
                      (vec2){vec2_cross(offset, jacobian.by_y), vec2_cross(jacobian.by_x, offset)});
}

/* How far inside the reference triangle a point is; negative outside. */
static double depth_of(vec2 reference)
{
    return ff_min(ff_min(reference.x, reference.y), 1 - reference.x - reference.y);
}

static bool is_curved(const vec2 nodes[6])
{
    for (int i = 0; i < 3; i++) {
        const vec2 side = vec2_sub(nodes[(i + 1) % 3], nodes[i]);
        const vec2 bulge = vec2_sub(nodes[3 + i], vec2_step(nodes[i], 0.5, side));
        if (vec2_dot(bulge, bulge) > 1e-20 * vec2_dot(side, side))
            return true;
    }
    return false;
}

/* Newton's method from the answer for the straight triangle. Far outside, where the map means
 * nothing, that answer stands. */
static vec2 invert_map(const vec2 nodes[6], vec2 point)
{
    const ff_jacobian straight = {vec2_sub(nodes[1], nodes[0]), vec2_sub(nodes[2], nodes[0])};
    const vec2 guess = solve_map(straight, vec2_sub(point, nodes[0]));
    if (depth_of(guess) < -0.5 || !is_curved(nodes))
        return guess;
    vec2 reference = guess;
    for (int iteration = 0; iteration < 12; iteration++) {
        const vec2 miss = vec2_sub(point, ff_map_point(nodes, reference));
        const vec2 step = solve_map(ff_map_jacobian(nodes, reference), miss);
        reference = vec2_add(reference, step);
        if (vec2_norm(step) < 1e-7)
            return reference;
    }
    return guess;
}

static ff_location nearest_in_triangle(const feflow_mesh *mesh, int triangle, vec2 point)
{
    vec2 nodes[6];
    ff_mesh_triangle_nodes(mesh, triangle, nodes);
    ff_location location = {triangle, invert_map(nodes, point), 0};
    if (depth_of(location.reference) >= -1e-12)
        return location;
    location.distance = INFINITY;
    for (int side = 0; side < 3; side++) {
        const vec2 along = vec2_sub(nodes[(side + 1) % 3], nodes[side]);
        const double t = vec2_dot(vec2_sub(point, nodes[side]), along) / vec2_dot(along, along);
        const vec2 reference = ff_reference_on_side(side, ff_clamp(t, 0, 1));
        const double distance = vec2_distance(point, ff_map_point(nodes, reference));
        if (distance < location.distance)
            location = (ff_location){triangle, reference, distance};
    }
    return location;
}

static double distance_to_triangle(int triangle, vec2 point, const void *mesh)
{
    return nearest_in_triangle(mesh, triangle, point).distance;
}

static double zero_if_inside(int triangle, vec2 point, const void *mesh)
{
    vec2 nodes[6];
    ff_mesh_triangle_nodes(mesh, triangle, nodes);
    return depth_of(invert_map(nodes, point)) >= -1e-12 ? 0 : INFINITY;
}

/* Most points are inside a triangle, which is far cheaper to find than the nearest one. */
ff_location ff_mesh_nearest(const feflow_mesh *mesh, vec2 point, int hint)
{
    double distance = DBL_MIN;
    int found =
        hint >= 0 && zero_if_inside(hint, point, mesh) == 0
            ? hint
            : ff_tree_cheapest(mesh->tree, &(ff_query){point, 1, zero_if_inside, mesh}, &distance);
    if (found < 0) {
        distance = INFINITY;
        found = ff_tree_cheapest(mesh->tree, &(ff_query){point, 1, distance_to_triangle, mesh},
                                 &distance);
    }
    return nearest_in_triangle(mesh, found < 0 ? 0 : found, point);
}

feflow_status ff_mesh_locate(const feflow_mesh *mesh, vec2 point, ff_location *location)
{
    if (!vec2_is_finite(point))
        return FF_FAIL(mesh, FEFLOW_ERR_ARGUMENT, "the point (%g, %g) is not finite", point.x,
                       point.y);
    *location = ff_mesh_nearest(mesh, point, -1);
    if (location->distance == 0)
        return FEFLOW_OK;
    vec2 nodes[6];
    ff_mesh_triangle_nodes(mesh, location->triangle, nodes);
    const vec2 reference = invert_map(nodes, point);
    if (!(depth_of(reference) > -(is_curved(nodes) ? outline_tolerance : 1e-9)))
        return FF_FAIL(mesh, FEFLOW_ERR_NOT_FOUND, "the point (%g, %g) lies outside the fluid",
                       point.x, point.y);
    location->reference = reference;
    return FEFLOW_OK;
}

feflow_status feflow_mesh_locate(const feflow_mesh *mesh, feflow_vec2 point, int64_t *triangle,
                                 feflow_vec2 *reference)
{
    FF_REQUIRE(mesh, triangle && reference);
    ff_location location;
    FF_TRY(ff_mesh_locate(mesh, point, &location));
    *triangle = location.triangle;
    *reference = location.reference;
    return FEFLOW_OK;
}
