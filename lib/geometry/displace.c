/* Deforming walls. A displaced piece keeps its parameter, so a mesh can follow it point by point.
 */
#include "geometry/geometry.h"

enum {
    LEAST_STEPS = 128
};

typedef struct deformation {
    feflow_displacement_fn function;
    void *user;
} deformation;

static feflow_status displace_curve(const feflow_geometry *geometry, const deformation *by,
                                    ff_curve *curve)
{
    const int steps = ff_curve_steps(curve) > LEAST_STEPS ? ff_curve_steps(curve) : LEAST_STEPS;
    FF_SCRATCH vec2 *points = NULL;
    FF_SCRATCH double *knots = NULL;
    FF_ALLOCATE(geometry, points, steps + 1);
    FF_ALLOCATE(geometry, knots, steps + 1);
    for (int i = 0; i <= steps; i++) {
        knots[i] = (double)i / steps;
        const vec2 point = ff_curve_point(curve, knots[i]);
        vec2 shift = {0, 0};
        if (by->function(point, &shift, by->user) != 0 || !vec2_is_finite(shift))
            return FF_FAIL(geometry, FEFLOW_ERR_CALLBACK, "the displacement failed at (%g, %g)",
                           point.x, point.y);
        points[i] = vec2_add(point, shift);
    }
    const bool whole_circle =
        curve->shape == FF_ARC && fabs(curve->to - curve->from) > 2 * M_PI - 1e-9;
    ff_curve moved;
    FF_TRY(ff_curve_spline(FF_CONTEXT(geometry), steps + 1, points, knots, whole_circle, &moved));
    moved.patch = curve->patch;
    ff_release(curve->spline);
    *curve = moved;
    return FEFLOW_OK;
}

static feflow_status check_joined(const feflow_geometry *geometry, ff_loop loop)
{
    const ff_curve *curves = geometry->curves.items + loop.first;
    for (int i = 0; i < loop.count; i++) {
        const vec2 end = ff_curve_point(&curves[i], 1);
        const double size = vec2_distance(end, ff_curve_point(&curves[i], 0.5));
        if (vec2_distance(end, ff_curve_point(&curves[(i + 1) % loop.count], 0)) > 1e-7 * size)
            return FF_FAIL(geometry, FEFLOW_ERR_GEOMETRY,
                           "the displacement tears the outline at (%g, %g)", end.x, end.y);
    }
    return FEFLOW_OK;
}

feflow_status feflow_geometry_displace(feflow_geometry *geometry, const char *boundaries,
                                       feflow_displacement_fn displacement, void *user)
{
    FF_REQUIRE(geometry, boundaries && displacement && !geometry->drawing);
    FF_SCRATCH bool *selected = NULL;
    FF_SCOPED feflow_geometry *copy = NULL;
    FF_TRY(ff_names_select(geometry->names, boundaries, &selected));
    FF_TRY(ff_geometry_copy(geometry, &copy));
    for (int i = 0; i < copy->curves.count; i++)
        if (selected[copy->curves.items[i].patch])
            FF_TRY(
                displace_curve(copy, &(deformation){displacement, user}, &copy->curves.items[i]));
    for (int l = 0; l < copy->loops.count; l++)
        FF_TRY(check_joined(copy, copy->loops.items[l]));
    const feflow_geometry before = *geometry;
    geometry->curves = copy->curves;
    copy->curves = before.curves;
    return FEFLOW_OK;
}
