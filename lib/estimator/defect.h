/* By how much a discrete flow fails the true equations: its residual against the functions that the
 * element lacks, and its mismatch with the conditions on the exact outline. */
#ifndef FF_DEFECT_H
#define FF_DEFECT_H

#include "assembly/conditions.h"

typedef struct ff_moments {
    double of[3]; /* x^2, x y and y^2, about the triangle's first vertex. */
} ff_moments;

typedef struct ff_defect {
    ff_object object;
    /* Per mid-side node, from the first: the momentum residual against the cubic a b (a - b), where
     * a and b are the barycentric coordinates of the side's lower and higher numbered vertex. Any
     * part in a constrained direction is left out. */
    vec2 *momentum;
    ff_moments *divergence; /* Per triangle. */
    /* Per boundary edge and Gauss point: the true flow there, minus the prescribed discrete one. */
    vec2 (*mismatch)[FF_EDGE_POINTS];
} ff_defect;

feflow_status ff_defect_create(const feflow_field *flow, const ff_conditions *conditions,
                               ff_defect **defect);

#endif
