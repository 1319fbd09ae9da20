#include "geometry/curve.h"
#include "context/gsl_guard.h"

#include <gsl/gsl_interp.h>

/* GSL's spline has no curvature at its ends. Points extrapolated past the ends take that flaw
 * outside the stretch that is used: it fades by a factor of nearly four per point. */
enum {
    PADDING = 6
};

ff_curve ff_curve_line(vec2 start, vec2 end)
{
    return (ff_curve){.shape = FF_LINE, .to = 1, .origin = start, .axis = vec2_sub(end, start)};
}

ff_curve ff_curve_arc(vec2 start, vec2 centre, double radians)
{
    return (ff_curve){
        .shape = FF_ARC, .to = radians, .origin = centre, .axis = vec2_sub(start, centre)};
}

static void clear_spline(void *self)
{
    ff_spline *spline = self;
    gsl_interp_free(spline->x_fit);
    gsl_interp_free(spline->y_fit);
    free(spline->knots);
    free(spline->x);
    free(spline->y);
}

feflow_status ff_spline_create(feflow_context *context, int count, const vec2 *points,
                               const double *knots, bool periodic, ff_spline **spline)
{
    FF_QUIET_GSL;
    FF_SCOPED ff_spline *self = NULL;
    FF_NEW(context, self, clear_spline);
    self->count = count;
    self->periodic = periodic;
    FF_DUPLICATE(self, self->knots, knots, count);
    FF_ALLOCATE(self, self->x, count);
    FF_ALLOCATE(self, self->y, count);
    for (int i = 0; i < count; i++) {
        self->x[i] = points[i].x;
        self->y[i] = points[i].y;
    }
    const gsl_interp_type *type = periodic ? gsl_interp_cspline_periodic : gsl_interp_cspline;
    const size_t size = (size_t)count;
    self->x_fit = gsl_interp_alloc(type, size);
    self->y_fit = gsl_interp_alloc(type, size);
    if (!self->x_fit || !self->y_fit || gsl_interp_init(self->x_fit, knots, self->x, size) != 0 ||
        gsl_interp_init(self->y_fit, knots, self->y, size) != 0)
        return FF_FAIL(self, FEFLOW_ERR_GEOMETRY, "no spline fits these %d points", count);
    *spline = ff_retain(self);
    return FEFLOW_OK;
}

/* Lagrange's polynomial through the first `count` points that lie `stride` apart. */
static vec2 extrapolate(const vec2 *points, const double *knots, ptrdiff_t stride, int count,
                        double knot)
{
    vec2 sum = {0, 0};
    for (int i = 0; i < count; i++) {
        double weight = 1;
        for (int j = 0; j < count; j++)
            if (j != i)
                weight *= (knot - knots[j * stride]) / (knots[i * stride] - knots[j * stride]);
        sum = vec2_step(sum, weight, points[i * stride]);
    }
    return sum;
}

/* Fills the places before `points[0]`, as seen in the direction of `stride`. */
static void pad(vec2 *points, double *knots, ptrdiff_t stride, int count)
{
    for (ptrdiff_t i = 1; i <= PADDING; i++) {
        const double knot = knots[0] - (double)i * (knots[stride] - knots[0]);
        knots[-i * stride] = knot;
        points[-i * stride] = extrapolate(points, knots, stride, count < 3 ? count : 3, knot);
    }
}

feflow_status ff_curve_spline(feflow_context *context, int count, const vec2 *points,
                              const double *knots, bool periodic, ff_curve *curve)
{
    const int first = periodic ? 0 : PADDING;
    const int last = first + count - 1;
    FF_SCRATCH vec2 *all_points = NULL;
    FF_SCRATCH double *all_knots = NULL;
    FF_ALLOCATE(context, all_points, count + 2 * first);
    FF_ALLOCATE(context, all_knots, count + 2 * first);
    double length = 0;
    for (int i = 0; i < count; i++) {
        length += i > 0 ? vec2_distance(points[i], points[i - 1]) : 0;
        all_points[first + i] = points[i];
        all_knots[first + i] = knots ? knots[i] : length;
        if (i > 0 && !(all_knots[first + i] > all_knots[first + i - 1]))
            return FF_FAIL(context, FEFLOW_ERR_GEOMETRY, "a spline repeats the point (%g, %g)",
                           points[i].x, points[i].y);
    }
    if (periodic) {
        all_points[last] = points[0];
    } else {
        pad(all_points + first, all_knots + first, 1, count);
        pad(all_points + last, all_knots + last, -1, count);
    }
    *curve = (ff_curve){
        .shape = FF_SPLINE, .from = all_knots[first], .to = all_knots[last], .axis = {1, 0}};
    return ff_spline_create(context, count + 2 * first, all_points, all_knots, periodic,
                            &curve->spline);
}

typedef double (*gsl_evaluator)(const gsl_interp *, const double[], const double[], double,
                                gsl_interp_accel *);

static vec2 evaluate_spline(const ff_spline *spline, gsl_evaluator evaluate, double knot)
{
    gsl_interp_accel interval = {0};
    knot = ff_clamp(knot, spline->knots[0], spline->knots[spline->count - 1]);
    return (vec2){evaluate(spline->x_fit, spline->knots, spline->x, knot, &interval),
                  evaluate(spline->y_fit, spline->knots, spline->y, knot, &interval)};
}

static double shape_parameter(const ff_curve *curve, double t)
{
    return (1 - t) * curve->from + t * curve->to;
}

vec2 ff_curve_point(const ff_curve *curve, double t)
{
    const double s = shape_parameter(curve, t);
    const vec2 local = curve->shape == FF_LINE ? (vec2){s, 0}
                       : curve->shape == FF_ARC
                           ? vec2_polar(s)
                           : evaluate_spline(curve->spline, gsl_interp_eval, s);
    return vec2_add(curve->origin, vec2_turn(local, curve->axis));
}

vec2 ff_curve_tangent(const ff_curve *curve, double t)
{
    const double s = shape_parameter(curve, t);
    const vec2 local = curve->shape == FF_LINE ? (vec2){1, 0}
                       : curve->shape == FF_ARC
                           ? vec2_left(vec2_polar(s))
                           : evaluate_spline(curve->spline, gsl_interp_eval_deriv, s);
    return vec2_scale(curve->to - curve->from, vec2_turn(local, curve->axis));
}

ff_curve ff_curve_part(const ff_curve *curve, double from, double to)
{
    ff_curve part = *curve;
    part.from = shape_parameter(curve, from);
    part.to = shape_parameter(curve, to);
    return part;
}

int ff_curve_steps(const ff_curve *curve)
{
    return curve->shape == FF_LINE ? 1 : curve->shape == FF_ARC ? 8 : 2 * curve->spline->count;
}

double ff_curve_middle(const ff_curve *curve, double from, double to)
{
    const vec2 start = ff_curve_point(curve, from);
    const vec2 chord = vec2_sub(ff_curve_point(curve, to), start);
    double t = (from + to) / 2;
    for (int iteration = 0; iteration < 3 && curve->shape == FF_SPLINE; iteration++) {
        const vec2 offset = vec2_sub(ff_curve_point(curve, t), vec2_step(start, 0.5, chord));
        t -= vec2_dot(offset, chord) / vec2_dot(ff_curve_tangent(curve, t), chord);
        t = ff_clamp(t, from, to);
    }
    return t;
}

double ff_curve_project(const ff_curve *curve, vec2 point, double guess)
{
    double t = guess;
    for (int iteration = 0; iteration < 4; iteration++) {
        const vec2 tangent = ff_curve_tangent(curve, t);
        t += vec2_dot(vec2_sub(point, ff_curve_point(curve, t)), tangent) /
             vec2_dot(tangent, tangent);
        t = ff_clamp(t, 0, 1);
    }
    return t;
}
