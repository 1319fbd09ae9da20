/* The quadratic maps from the reference triangle (0,0), (1,0), (0,1) and the reference edge [0, 1]
 * to their curved images. */
#ifndef FF_MAPPING_H
#define FF_MAPPING_H

#include "geometry/vec2.h"

/* The derivatives of position by the two reference coordinates. */
typedef struct ff_jacobian {
    vec2 by_x, by_y;
} ff_jacobian;

static inline void ff_quadratic_values(vec2 at, double value[6])
{
    const double l[3] = {1 - at.x - at.y, at.x, at.y};
    for (int i = 0; i < 3; i++) {
        value[i] = l[i] * (2 * l[i] - 1);
        value[3 + i] = 4 * l[i] * l[(i + 1) % 3];
    }
}

static inline void ff_quadratic_slopes(vec2 at, vec2 slope[6])
{
    const double l = 1 - at.x - at.y;
    slope[0] = (vec2){1 - 4 * l, 1 - 4 * l};
    slope[1] = (vec2){4 * at.x - 1, 0};
    slope[2] = (vec2){0, 4 * at.y - 1};
    slope[3] = (vec2){4 * (l - at.x), -4 * at.x};
    slope[4] = (vec2){4 * at.y, 4 * at.x};
    slope[5] = (vec2){-4 * at.y, 4 * (l - at.y)};
}

static inline vec2 ff_combine(int count, const double *weights, const vec2 *vectors)
{
    vec2 sum = {0, 0};
    for (int i = 0; i < count; i++)
        sum = vec2_step(sum, weights[i], vectors[i]);
    return sum;
}

static inline vec2 ff_map_point(const vec2 nodes[6], vec2 at)
{
    double value[6];
    ff_quadratic_values(at, value);
    return ff_combine(6, value, nodes);
}

/* Differences from the first node keep the digits of a tiny triangle far from the origin. */
static inline ff_jacobian ff_jacobian_from_slopes(const vec2 nodes[6], const vec2 *slope)
{
    ff_jacobian jacobian = {{0, 0}, {0, 0}};
    for (int i = 1; i < 6; i++) {
        const vec2 offset = vec2_sub(nodes[i], nodes[0]);
        jacobian.by_x = vec2_step(jacobian.by_x, slope[i].x, offset);
        jacobian.by_y = vec2_step(jacobian.by_y, slope[i].y, offset);
    }
    return jacobian;
}

static inline ff_jacobian ff_map_jacobian(const vec2 nodes[6], vec2 at)
{
    vec2 slope[6];
    ff_quadratic_slopes(at, slope);
    return ff_jacobian_from_slopes(nodes, slope);
}

static inline double ff_determinant(ff_jacobian jacobian)
{
    return vec2_cross(jacobian.by_x, jacobian.by_y);
}

/* The place of a node in the reference triangle. */
static inline vec2 ff_reference_node(int node)
{
    static const vec2 places[6] = {{0, 0}, {1, 0}, {0, 1}, {0.5, 0}, {0.5, 0.5}, {0, 0.5}};
    return places[node];
}

static inline vec2 ff_reference_on_side(int side, double t)
{
    return vec2_blend(ff_reference_node(side), ff_reference_node((side + 1) % 3), t);
}

/* For an edge's start, end and middle. */
static inline void ff_edge_values(double t, double value[3])
{
    value[0] = (1 - t) * (1 - 2 * t);
    value[1] = t * (2 * t - 1);
    value[2] = 4 * t * (1 - t);
}

static inline void ff_edge_slopes(double t, double slope[3])
{
    slope[0] = 4 * t - 3;
    slope[1] = 4 * t - 1;
    slope[2] = 4 - 8 * t;
}

#endif
