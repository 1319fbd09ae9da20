/* The line or the arc through a run of points. */
#ifndef FF_FIT_H
#define FF_FIT_H

#include "geometry/curve.h"

/* Makes the curve of this shape from the first point to the last, which may be the same for an arc.
 * Returns how far the worst point is from it; infinity if they do not follow it in order. */
double ff_fit(ff_shape shape, int count, const vec2 *points, ff_curve *curve);

/* Fills the parameter of each point on a curve from ff_fit(), from exactly 0 to exactly 1. */
void ff_fit_parameters(const ff_curve *curve, int count, const vec2 *points, double *parameters);

#endif
