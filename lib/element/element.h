/* Shape functions tabulated at the quadrature points. */
#ifndef FF_ELEMENT_H
#define FF_ELEMENT_H

#include "mesh/mapping.h"

#include <feflow/element.h>

enum {
    FF_SHAPES = FEFLOW_ELEMENT_SHAPES,
    FF_BUBBLE = 6,
    FF_POINTS = 12,    /* Of the rule of degree 6. */
    FF_EDGE_POINTS = 4 /* Gauss-Legendre, degree 7. */
};

typedef struct ff_shapes {
    vec2 reference;
    double weight;
    double value[FF_SHAPES];
    vec2 slope[FF_SHAPES]; /* By the reference coordinates. */
} ff_shapes;

ff_shapes ff_shapes_at(vec2 reference);
/* FF_POINTS entries. */
const ff_shapes *ff_shape_table(void);

/* Gradients by x and y; returns the Jacobian determinant. */
static inline double ff_shape_gradients(const ff_shapes *shapes, const vec2 nodes[6],
                                        vec2 gradient[FF_SHAPES])
{
    const ff_jacobian jacobian = ff_jacobian_from_slopes(nodes, shapes->slope);
    const double determinant = ff_determinant(jacobian);
    const vec2 of_x = vec2_scale(1 / determinant, vec2_right(jacobian.by_y));
    const vec2 of_y = vec2_scale(1 / determinant, vec2_left(jacobian.by_x));
    for (int i = 0; i < FF_SHAPES; i++)
        gradient[i] = vec2_step(vec2_scale(shapes->slope[i].x, of_x), shapes->slope[i].y, of_y);
    return determinant;
}

typedef struct ff_edge_point {
    double t, weight;
    double value[3], slope[3]; /* Of the edge's start, end and middle. */
} ff_edge_point;

/* FF_EDGE_POINTS entries. */
const ff_edge_point *ff_edge_table(void);

#endif
