/* The next terms of a field's Taylor series, beyond what the element holds: the cubic part of the
 * velocity and the quadratic part of the pressure. They come from least-squares fits over the
 * triangles around each vertex (Zhang and Naga 2005). */
#ifndef FF_RECOVERY_H
#define FF_RECOVERY_H

#include "field/field.h"

enum {
    FF_MAX_RECOVERED = 6
};

typedef struct ff_remainder {
    vec2 cubic[4];       /* The coefficients of x^3, x^2 y, x y^2 and y^3. */
    double quadratic[3]; /* Those of x^2, x y and y^2. */
} ff_remainder;

/* For `count` fields on one mesh: fills the remainder of field k at vertex v as entry v count + k.
 */
feflow_status ff_recover_remainders(int count, const feflow_field *const *fields,
                                    ff_remainder *remainders);

static inline vec2 ff_cubic_along(const ff_remainder *remainder, vec2 d)
{
    const double powers[4] = {d.x * d.x * d.x, d.x * d.x * d.y, d.x * d.y * d.y, d.y * d.y * d.y};
    return ff_combine(4, powers, remainder->cubic);
}

/* What the remainders add to a field within one triangle: their mean, less what the element holds
 * of it. */
typedef struct ff_improvement {
    ff_remainder remainder;
    vec2 nodes[6], centre;
    vec2 held_velocity[FF_SHAPES];
    double held_pressure[3]; /* At the vertices. */
} ff_improvement;

ff_improvement ff_improvement_of(const feflow_field *field, const ff_remainder *remainders,
                                 int triangle);
/* Adds it to the derivatives and the pressure of the flow at these shapes. */
void ff_improve(const ff_improvement *improvement, const ff_shapes *shapes, ff_flow *flow);

/* The size of that in each triangle, in the norm of feflow_estimator_project(), and for a fraction
 * of its cost. */
feflow_status ff_estimate_by_recovery(const feflow_field *field, double *triangle_errors);

#endif
