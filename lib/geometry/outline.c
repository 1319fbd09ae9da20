/* Which loop is the outer one, and which way each must run. */
#include "geometry/outline.h"

static void clear_outline(void *self)
{
    ff_outline *outline = self;
    ff_release(outline->geometry);
    free(outline->polygon.items);
}

static void reverse_loop(feflow_geometry *geometry, ff_loop loop)
{
    ff_curve *curves = geometry->curves.items + loop.first;
    for (int i = 0, j = loop.count - 1; i <= j; i++, j--) {
        const ff_curve held = ff_curve_part(&curves[i], 1, 0);
        curves[i] = ff_curve_part(&curves[j], 1, 0);
        curves[j] = held;
    }
}

/* The loop of the greatest area runs anticlockwise, and the others clockwise. */
static feflow_status orient_loops(ff_outline *outline)
{
    feflow_geometry *geometry = outline->geometry;
    FF_SCRATCH double *areas = NULL;
    FF_ALLOCATE(outline, areas, geometry->loops.count);
    const vec2 origin = outline->polygon.items[0].start;
    for (int i = 0; i < outline->polygon.count; i++) {
        const ff_segment *segment = &outline->polygon.items[i];
        areas[segment->loop] +=
            vec2_cross(vec2_sub(segment->start, origin), vec2_sub(segment->end, origin)) / 2;
    }
    for (int i = 0; i < geometry->loops.count; i++)
        if (fabs(areas[i]) > fabs(areas[outline->outer_loop]))
            outline->outer_loop = i;
    for (int i = 0; i < geometry->loops.count; i++)
        if ((areas[i] > 0) != (i == outline->outer_loop))
            reverse_loop(geometry, geometry->loops.items[i]);
    return FEFLOW_OK;
}

/* Sets a flag for each loop that surrounds the point, by counting crossings of a ray. */
static void find_surrounding_loops(const ff_outline *outline, vec2 point, bool *surrounds)
{
    for (int i = 0; i < outline->geometry->loops.count; i++)
        surrounds[i] = false;
    for (int i = 0, first = 0; i < outline->polygon.count; i++) {
        const ff_segment *segment = &outline->polygon.items[i];
        const bool last = i + 1 == outline->polygon.count || segment[1].loop != segment->loop;
        const vec2 a = segment->start; /* Its own end may miss the next start by a rounding. */
        const vec2 b = outline->polygon.items[last ? first : i + 1].start;
        first = last ? i + 1 : first;
        if ((a.y > point.y) != (b.y > point.y) &&
            point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x))
            surrounds[segment->loop] = !surrounds[segment->loop];
    }
}

static const char *loop_name(const feflow_geometry *geometry, int loop)
{
    const ff_curve *first = &geometry->curves.items[geometry->loops.items[loop].first];
    return ff_names_of_patch(geometry->names, first->patch);
}

static feflow_status check_nesting(const ff_outline *outline)
{
    const feflow_geometry *geometry = outline->geometry;
    FF_SCRATCH bool *surrounds = NULL;
    FF_ALLOCATE(outline, surrounds, geometry->loops.count);
    for (int body = 0; body < geometry->loops.count; body++) {
        if (body == outline->outer_loop)
            continue;
        const vec2 point =
            ff_curve_point(&geometry->curves.items[geometry->loops.items[body].first], 0);
        find_surrounding_loops(outline, point, surrounds);
        for (int other = 0; other < geometry->loops.count; other++)
            if (other != body && surrounds[other] != (other == outline->outer_loop))
                return FF_FAIL(outline, FEFLOW_ERR_GEOMETRY,
                               "the loop of '%s' at (%g, %g) lies %s that of '%s'; one loop must "
                               "enclose the fluid, with all bodies side by side within it",
                               loop_name(geometry, body), point.x, point.y,
                               surrounds[other] ? "inside" : "outside", loop_name(geometry, other));
    }
    return FEFLOW_OK;
}

feflow_status ff_outline_create(const feflow_geometry *geometry, ff_outline **outline)
{
    const ff_loop *loops = geometry->loops.items;
    const int count = geometry->loops.count;
    const int closed_curves = count > 0 ? loops[count - 1].first + loops[count - 1].count : 0;
    if (closed_curves < geometry->curves.count)
        return FF_FAIL(geometry, FEFLOW_ERR_GEOMETRY,
                       "the loop from (%g, %g) is open; end it with feflow_geometry_close",
                       geometry->start.x, geometry->start.y);
    if (count == 0)
        return FF_FAIL(geometry, FEFLOW_ERR_GEOMETRY, "the geometry is empty");

    FF_SCOPED ff_outline *self = NULL;
    FF_NEW(geometry, self, clear_outline);
    FF_TRY(ff_geometry_copy(geometry, &self->geometry));
    FF_TRY(ff_polygon_trace(self));
    FF_TRY(orient_loops(self));
    FF_TRY(ff_polygon_trace(self));
    FF_TRY(ff_polygon_resolve(self));
    FF_TRY(check_nesting(self));
    *outline = ff_retain(self);
    return FEFLOW_OK;
}

double ff_outline_corner(const ff_outline *outline, int loop, int curve)
{
    const ff_loop range = outline->geometry->loops.items[loop];
    const ff_curve *curves = outline->geometry->curves.items;
    const int previous = curve > range.first ? curve - 1 : range.first + range.count - 1;
    const double turn =
        vec2_angle(ff_curve_tangent(&curves[previous], 1), ff_curve_tangent(&curves[curve], 0));
    /* At a cusp rounding decides the sign. That of a body is the usual kind. */
    return turn > 0.999 * M_PI && loop != outline->outer_loop ? -turn : turn;
}

feflow_status feflow_geometry_check(const feflow_geometry *geometry)
{
    FF_REQUIRE(geometry, true);
    FF_SCOPED ff_outline *outline = NULL;
    return ff_outline_create(geometry, &outline);
}
