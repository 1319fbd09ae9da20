/* Drawing and moving outlines. */
#include "geometry/geometry.h"

/* A loop is closed if its ends differ by less than this fraction of its size. */
static const double closing_tolerance = 1e-9;
static const double largest_coordinate = 1e30;

static void clear_geometry(void *self)
{
    feflow_geometry *geometry = self;
    for (int i = 0; i < geometry->curves.count; i++)
        ff_release(geometry->curves.items[i].spline);
    free(geometry->curves.items);
    free(geometry->loops.items);
    ff_release(geometry->names);
}

feflow_status feflow_geometry_create(feflow_context *context, feflow_geometry **geometry)
{
    FF_REQUIRE(context, geometry);
    FF_SCOPED feflow_geometry *self = NULL;
    FF_NEW(context, self, clear_geometry);
    FF_TRY(ff_names_create(context, &self->names));
    *geometry = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_geometry_destroy(feflow_geometry *geometry)
{
    ff_release(geometry);
}

feflow_status ff_geometry_copy(const feflow_geometry *geometry, feflow_geometry **copy)
{
    FF_SCOPED feflow_geometry *self = NULL;
    FF_NEW(geometry, self, clear_geometry);
    FF_TRY(ff_names_copy(geometry->names, &self->names));
    for (int i = 0; i < geometry->curves.count; i++)
        FF_TRY(ff_geometry_append(self, geometry->curves.items[i]));
    for (int i = 0; i < geometry->loops.count; i++)
        FF_APPEND(self, self->loops, geometry->loops.items[i]);
    self->drawing = geometry->drawing;
    self->start = geometry->start;
    self->pen = geometry->pen;
    *copy = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_geometry_append(feflow_geometry *geometry, ff_curve curve)
{
    FF_APPEND(geometry, geometry->curves, curve);
    ff_retain(curve.spline);
    geometry->pen = ff_curve_point(&curve, 1);
    return FEFLOW_OK;
}

feflow_status ff_geometry_append_named(feflow_geometry *geometry, const char *boundary,
                                       ff_curve curve)
{
    FF_TRY(ff_names_patch(geometry->names, boundary, &curve.patch));
    return ff_geometry_append(geometry, curve);
}

static ff_loop open_loop(const feflow_geometry *geometry)
{
    int first = 0;
    if (geometry->loops.count > 0) {
        const ff_loop last = geometry->loops.items[geometry->loops.count - 1];
        first = last.first + last.count;
    }
    return (ff_loop){first, geometry->curves.count - first};
}

feflow_status ff_geometry_end_loop(feflow_geometry *geometry)
{
    FF_APPEND(geometry, geometry->loops, open_loop(geometry));
    geometry->drawing = false;
    return FEFLOW_OK;
}

static feflow_status check_point(const feflow_geometry *geometry, vec2 point)
{
    if (!(vec2_norm(point) < largest_coordinate))
        return FF_FAIL(geometry, FEFLOW_ERR_ARGUMENT,
                       "the point (%g, %g) is not finite, or lies beyond %g", point.x, point.y,
                       largest_coordinate);
    return FEFLOW_OK;
}

static feflow_status check_drawing(const feflow_geometry *geometry)
{
    if (!geometry->drawing)
        return FF_FAIL(geometry, FEFLOW_ERR_STATE,
                       "no loop is open; begin one with feflow_geometry_move_to");
    return FEFLOW_OK;
}

static feflow_status check_next_point(const feflow_geometry *geometry, vec2 point)
{
    FF_TRY(check_drawing(geometry));
    FF_TRY(check_point(geometry, point));
    if (vec2_distance(point, geometry->pen) == 0)
        return FF_FAIL(geometry, FEFLOW_ERR_GEOMETRY, "the piece from (%g, %g) has no length",
                       point.x, point.y);
    return FEFLOW_OK;
}

feflow_status feflow_geometry_move_to(feflow_geometry *geometry, feflow_vec2 start)
{
    FF_REQUIRE(geometry, true);
    FF_TRY(check_point(geometry, start));
    if (open_loop(geometry).count > 0)
        return FF_FAIL(geometry, FEFLOW_ERR_STATE,
                       "the loop from (%g, %g) is still open; end it with feflow_geometry_close",
                       geometry->start.x, geometry->start.y);
    geometry->drawing = true;
    geometry->start = geometry->pen = start;
    return FEFLOW_OK;
}

feflow_status feflow_geometry_line_to(feflow_geometry *geometry, const char *boundary,
                                      feflow_vec2 end)
{
    FF_REQUIRE(geometry, boundary);
    FF_TRY(check_next_point(geometry, end));
    FF_TRY(ff_geometry_append_named(geometry, boundary, ff_curve_line(geometry->pen, end)));
    geometry->pen = end;
    return FEFLOW_OK;
}

feflow_status feflow_geometry_arc_about(feflow_geometry *geometry, const char *boundary,
                                        feflow_vec2 centre, double degrees)
{
    FF_REQUIRE(geometry, boundary);
    FF_TRY(check_next_point(geometry, centre));
    if (degrees == 0 || !(fabs(degrees) <= 360))
        return FF_FAIL(geometry, FEFLOW_ERR_ARGUMENT,
                       "an arc turns by more than 0 and at most 360 degrees, not %g", degrees);
    const ff_curve arc = ff_curve_arc(geometry->pen, centre, ff_radians(degrees));
    return ff_geometry_append_named(geometry, boundary, arc);
}

feflow_status feflow_geometry_spline_through(feflow_geometry *geometry, const char *boundary,
                                             size_t count, const feflow_vec2 *points)
{
    FF_REQUIRE(geometry, boundary && points && count >= 1 && count <= 1000000);
    FF_TRY(check_next_point(geometry, points[0]));
    FF_SCRATCH vec2 *all = NULL;
    FF_ALLOCATE(geometry, all, count + 1);
    all[0] = geometry->pen;
    double reach = 0;
    for (size_t i = 0; i < count; i++) {
        FF_TRY(check_point(geometry, points[i]));
        all[i + 1] = points[i];
        reach = ff_max(reach, vec2_distance(points[i], all[0]));
    }
    const bool periodic = count >= 3 && open_loop(geometry).count == 0 &&
                          vec2_distance(all[count], all[0]) <= closing_tolerance * reach;
    ff_curve curve;
    FF_TRY(ff_curve_spline(FF_CONTEXT(geometry), (int)count + 1, all, NULL, periodic, &curve));
    const feflow_status status = ff_geometry_append_named(geometry, boundary, curve);
    ff_release(curve.spline);
    return status;
}

feflow_status feflow_geometry_close(feflow_geometry *geometry, const char *boundary)
{
    FF_REQUIRE(geometry, boundary);
    FF_TRY(check_drawing(geometry));
    const ff_loop loop = open_loop(geometry);
    if (loop.count == 0)
        return FF_FAIL(geometry, FEFLOW_ERR_GEOMETRY, "the loop from (%g, %g) is empty",
                       geometry->start.x, geometry->start.y);
    double reach = 0;
    for (int i = 0; i < loop.count; i++) {
        const vec2 middle = ff_curve_point(&geometry->curves.items[loop.first + i], 0.5);
        reach = ff_max(reach, vec2_distance(middle, geometry->start));
    }
    if (vec2_distance(geometry->pen, geometry->start) > closing_tolerance * reach)
        FF_TRY(feflow_geometry_line_to(geometry, boundary, geometry->start));
    return ff_geometry_end_loop(geometry);
}

/* Takes each point p to shift + p turned by `turn`. */
static feflow_status transform(feflow_geometry *geometry, vec2 turn, vec2 shift)
{
    FF_TRY(check_point(geometry, turn));
    FF_TRY(check_point(geometry, shift));
    for (int i = 0; i < geometry->curves.count; i++) {
        ff_curve *curve = &geometry->curves.items[i];
        curve->origin = vec2_add(shift, vec2_turn(curve->origin, turn));
        curve->axis = vec2_turn(curve->axis, turn);
    }
    geometry->start = vec2_add(shift, vec2_turn(geometry->start, turn));
    geometry->pen = vec2_add(shift, vec2_turn(geometry->pen, turn));
    return FEFLOW_OK;
}

feflow_status feflow_geometry_rotate(feflow_geometry *geometry, feflow_vec2 pivot, double degrees)
{
    FF_REQUIRE(geometry, isfinite(degrees));
    const vec2 turn = vec2_polar(ff_radians(degrees));
    return transform(geometry, turn, vec2_sub(pivot, vec2_turn(pivot, turn)));
}

feflow_status feflow_geometry_translate(feflow_geometry *geometry, feflow_vec2 shift)
{
    FF_REQUIRE(geometry, true);
    return transform(geometry, (vec2){1, 0}, shift);
}

feflow_status feflow_geometry_scale(feflow_geometry *geometry, double factor)
{
    FF_REQUIRE(geometry, factor > 0);
    return transform(geometry, (vec2){factor, 0}, (vec2){0, 0});
}
