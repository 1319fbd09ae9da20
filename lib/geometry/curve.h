/* A smooth piece of an outline, on the parameter t from 0 to 1.
 *
 * It is a stretch [from, to] of a standard shape (the x axis, the unit circle or a spline), turned,
 * scaled and shifted into place. Moving, trimming and reversing therefore work alike for all. */
#ifndef FF_CURVE_H
#define FF_CURVE_H

#include "context/object.h"
#include "geometry/vec2.h"

typedef struct ff_spline ff_spline;

typedef enum ff_shape {
    FF_LINE = 0,
    FF_ARC = 1,
    FF_SPLINE = 2
} ff_shape;

typedef struct ff_curve {
    ff_shape shape;
    ff_spline *spline; /* A counted reference wherever the curve is stored. */
    double from, to;
    vec2 origin, axis; /* Where the shape's (0, 0) goes, and the vector that its (1, 0) becomes. */
    int patch;
} ff_curve;

struct ff_spline {
    ff_object object;
    int count;
    bool periodic;
    double *knots, *x, *y;
    void *x_fit, *y_fit; /* gsl_interp */
};

ff_curve ff_curve_line(vec2 start, vec2 end);
ff_curve ff_curve_arc(vec2 start, vec2 centre, double radians);

/* A cubic spline through `count` points, at rising `knots`, or by chord length if those are NULL.
 * A periodic one repeats its first point at the end. The caller releases `curve->spline`. */
feflow_status ff_curve_spline(feflow_context *context, int count, const vec2 *points,
                              const double *knots, bool periodic, ff_curve *curve);
/* The spline through exactly these knots, with no curvature at its ends unless it is periodic. */
feflow_status ff_spline_create(feflow_context *context, int count, const vec2 *points,
                               const double *knots, bool periodic, ff_spline **spline);

vec2 ff_curve_point(const ff_curve *curve, double t);
/* The derivative by t. */
vec2 ff_curve_tangent(const ff_curve *curve, double t);
/* The stretch from t = `from` to `to`, which is reversed if they fall. It borrows the spline. */
ff_curve ff_curve_part(const ff_curve *curve, double from, double to);
/* A number of equal steps in t that cannot miss a bend. */
int ff_curve_steps(const ff_curve *curve);

/* The parameter between two others where the curve is equally far from both their points. */
double ff_curve_middle(const ff_curve *curve, double from, double to);
/* The parameter of the curve's point nearest to `point`, which must be near the one at `guess`. */
double ff_curve_project(const ff_curve *curve, vec2 point, double guess);

#endif
