#include "mesh/fit.h"

/* The centre of a flatter arc is so far away that points computed from it lose their digits. */
static const double least_sweep = 1e-4;

/* How far a curve goes from one point to the next: a multiple of a line, or an angle of an arc. */
static double advance(const ff_curve *curve, vec2 from, vec2 to)
{
    if (curve->shape == FF_LINE)
        return vec2_dot(vec2_sub(to, from), curve->axis) / vec2_dot(curve->axis, curve->axis);
    return vec2_angle(vec2_sub(from, curve->origin), vec2_sub(to, curve->origin));
}

static double fit_line(int count, const vec2 *points, ff_curve *line)
{
    *line = ff_curve_line(points[0], points[count - 1]);
    const vec2 direction = vec2_unit(line->axis);
    double misfit = 0;
    for (int i = 1; i < count; i++) {
        if (!(advance(line, points[i - 1], points[i]) > 0))
            return INFINITY;
        misfit = ff_max(misfit, fabs(vec2_cross(direction, vec2_sub(points[i], points[0]))));
    }
    return misfit;
}

static vec2 circumcentre(vec2 a, vec2 b, vec2 c)
{
    const vec2 u = vec2_sub(b, a);
    const vec2 v = vec2_sub(c, a);
    const vec2 mixed = vec2_step(vec2_scale(vec2_dot(v, v), u), -vec2_dot(u, u), v);
    return vec2_step(a, 0.5 / vec2_cross(u, v), vec2_left(mixed));
}

static double fit_arc(int count, const vec2 *points, ff_curve *arc)
{
    const vec2 start = points[0];
    const vec2 middle = points[count / 2];
    const vec2 end = points[count - 1];
    /* Ends that nearly meet say little about the circle. */
    const bool closing = vec2_distance(start, end) < 0.1 * vec2_distance(start, middle);
    const vec2 centre = closing ? circumcentre(start, points[count / 3], points[2 * count / 3])
                                : circumcentre(start, middle, end);
    *arc = ff_curve_arc(start, centre, 0);
    const double radius = vec2_norm(arc->axis);
    double misfit = 0;
    for (int i = 1; i < count; i++) {
        const double angle = advance(arc, points[i - 1], points[i]);
        if (!(fabs(angle) > 0) || angle * arc->to < 0)
            return INFINITY;
        arc->to += angle;
        misfit = ff_max(misfit, fabs(vec2_distance(points[i], centre) - radius));
    }
    return fabs(arc->to) > least_sweep ? misfit : INFINITY;
}

double ff_fit(ff_shape shape, int count, const vec2 *points, ff_curve *curve)
{
    return shape == FF_LINE ? fit_line(count, points, curve) : fit_arc(count, points, curve);
}

void ff_fit_parameters(const ff_curve *curve, int count, const vec2 *points, double *parameters)
{
    parameters[0] = 0;
    for (int i = 1; i < count; i++)
        parameters[i] = parameters[i - 1] + advance(curve, points[i - 1], points[i]);
    for (int i = 1; i < count; i++)
        parameters[i] /= parameters[count - 1];
}
