#include "vortex/walls/outline.h"
#include "context/text.h"

#include <string.h>

enum {
    CURVE_POINTS = 1025
};

static void clear_shape(void *self)
{
    ff_shape *shape = self;
    for (int i = 0; i < shape->stroke_count; i++) {
        free(shape->strokes[i].boundary);
        free(shape->strokes[i].points);
    }
    free(shape->strokes);
    ff_release(shape->motion);
}

void ff_shapes_free(const ff_shapes *shapes)
{
    for (int i = 0; i < shapes->count; i++)
        ff_release(shapes->items[i]);
    free(shapes->items);
}

static feflow_status trace_piece(const feflow_geometry *geometry, int loop, int piece,
                                 ff_stroke *stroke)
{
    const char *boundary = feflow_geometry_boundary(geometry, loop, piece);
    vec2 points[CURVE_POINTS];
    bool straight = true;
    for (int i = 0; i < CURVE_POINTS; i++)
        FF_TRY(feflow_geometry_evaluate(geometry, loop, piece, i / (CURVE_POINTS - 1.0), &points[i],
                                        NULL));
    const vec2 end = points[CURVE_POINTS - 1];
    for (int i = 0; i < CURVE_POINTS && straight; i++)
        straight = vec2_segment_distance(points[i], points[0], end) <
                   1e-10 * vec2_distance(points[0], end);
    points[1] = straight ? end : points[1];
    FF_DUPLICATE(geometry, stroke->boundary, boundary, strlen(boundary) + 1);
    FF_DUPLICATE(geometry, stroke->points, points, straight ? 2 : CURVE_POINTS);
    stroke->count = straight ? 2 : CURVE_POINTS;
    return FEFLOW_OK;
}

static void reverse(ff_shape *shape)
{
    for (int i = 0, j = shape->stroke_count - 1; i < j; i++, j--) {
        const ff_stroke stroke = shape->strokes[i];
        shape->strokes[i] = shape->strokes[j];
        shape->strokes[j] = stroke;
    }
    for (int k = 0; k < shape->stroke_count; k++)
        for (int i = 0, j = shape->strokes[k].count - 1; i < j; i++, j--) {
            vec2 *points = shape->strokes[k].points;
            const vec2 point = points[i];
            points[i] = points[j];
            points[j] = point;
        }
}

static feflow_status trace_loop(const feflow_geometry *geometry, int loop, ff_shapes *shapes)
{
    const int count = (int)feflow_geometry_piece_count(geometry, loop);
    FF_SCOPED ff_shape *shape = NULL;
    double area = 0;
    if (count == 0)
        return FF_FAIL(geometry, FEFLOW_ERR_GEOMETRY, "loop %d has no pieces", loop);
    FF_NEW(geometry, shape, clear_shape);
    FF_ALLOCATE(geometry, shape->strokes, count);
    shape->stroke_count = count;
    shape->box = FF_EMPTY_BOX;
    vec2 start = {0, 0};
    vec2 last = {0, 0};
    for (int k = 0; k < count; k++) {
        FF_TRY(trace_piece(geometry, loop, k, &shape->strokes[k]));
        for (int i = 0; i < shape->strokes[k].count; i++) {
            const vec2 point = shape->strokes[k].points[i];
            start = k + i == 0 ? point : start;
            area += vec2_cross(vec2_sub(last, start), vec2_sub(point, start));
            shape->box = ff_box_include(shape->box, point);
            last = point;
        }
    }
    shape->name = shape->strokes[0].boundary;
    const double size = ff_box_diagonal(shape->box);
    if (vec2_distance(start, last) > 1e-7 * size || fabs(area) <= 1e-12 * size * size)
        return FF_FAIL(geometry, FEFLOW_ERR_GEOMETRY,
                       "the loop of '%s', from (%g, %g), is open or has no area", shape->name,
                       start.x, start.y);
    if (area < 0)
        reverse(shape);
    FF_APPEND(geometry, *shapes, shape);
    ff_retain(shape);
    return FEFLOW_OK;
}

static bool encloses(const ff_shape *outer, const ff_shape *inner)
{
    bool inside = false;
    for (int k = 0; k < outer->stroke_count; k++)
        for (int i = 1; i < outer->strokes[k].count; i++)
            inside ^= ff_crosses_ray(inner->strokes[0].points[0], outer->strokes[k].points[i - 1],
                                     outer->strokes[k].points[i]);
    return inside && ff_box_gap(outer->box, inner->box.low) == 0 &&
           ff_box_gap(outer->box, inner->box.high) == 0;
}

feflow_status ff_shapes_trace(const feflow_geometry *geometry, ff_shapes *shapes)
{
    for (int loop = 0; loop < feflow_geometry_loop_count(geometry); loop++)
        FF_TRY(trace_loop(geometry, loop, shapes));
    for (int outer = 0; outer < shapes->count && shapes->count > 1; outer++) {
        int within = 0;
        for (int i = 0; i < shapes->count; i++)
            within += i != outer && encloses(shapes->items[outer], shapes->items[i]);
        if (within < shapes->count - 1)
            continue;
        ff_log(FF_CONTEXT(geometry), FEFLOW_LOG_WARNING,
               "the loop of '%s' encloses the bodies and is left out: the fluid has no outer "
               "boundary",
               shapes->items[outer]->name);
        ff_release(shapes->items[outer]);
        memmove(shapes->items + outer, shapes->items + outer + 1,
                (size_t)(--shapes->count - outer) * sizeof *shapes->items);
        break;
    }
    return FEFLOW_OK;
}

/* Whether the first of a list of names is this one. */
static bool begins_with_name(const char *list, const char *name)
{
    return strlen(name) == strcspn(list, ",") && ff_starts_with(list, name);
}

static const char *after_name(const char *list)
{
    return strchr(list, ',') ? strchr(list, ',') + 1 : NULL;
}

static int strokes_listed(const ff_shape *shape, const char *list)
{
    int count = 0;
    for (int k = 0; k < shape->stroke_count; k++) {
        const char *rest = list;
        while (rest && !begins_with_name(rest, shape->strokes[k].boundary))
            rest = after_name(rest);
        count += rest || !list;
    }
    return count;
}

static feflow_status check_name(feflow_context *context, const ff_shapes *shapes, const char *list)
{
    char known[512] = "";
    for (int i = 0; i < shapes->count; i++)
        for (int k = 0; k < shapes->items[i]->stroke_count; k++) {
            const char *name = shapes->items[i]->strokes[k].boundary;
            if (begins_with_name(list, name))
                return FEFLOW_OK;
            if (k == 0 || strcmp(name, shapes->items[i]->strokes[k - 1].boundary) != 0)
                ff_append_item(known, sizeof known, "%s", name);
        }
    return FF_FAIL(context, FEFLOW_ERR_NOT_FOUND, "no body has a boundary '%.*s'; there are: %s",
                   (int)strcspn(list, ","), list, known);
}

feflow_status ff_shapes_set_motion(feflow_context *context, const ff_shapes *shapes,
                                   const char *boundaries, feflow_motion *motion)
{
    if (shapes->count == 0)
        return FF_FAIL(context, FEFLOW_ERR_NOT_FOUND, "there is no body to move");
    for (const char *rest = boundaries; rest; rest = after_name(rest))
        FF_TRY(check_name(context, shapes, rest));
    for (int i = 0; i < shapes->count; i++)
        if (strokes_listed(shapes->items[i], boundaries) % shapes->items[i]->stroke_count != 0)
            return FF_FAIL(context, FEFLOW_ERR_ARGUMENT,
                           "only whole loops can move, and '%s' is just a part of that of '%s'",
                           boundaries, shapes->items[i]->name);
    for (int i = 0; i < shapes->count; i++)
        if (strokes_listed(shapes->items[i], boundaries) > 0)
            FF_ASSIGN(shapes->items[i]->motion, motion);
    return FEFLOW_OK;
}

feflow_status ff_pose_at(const feflow_motion *motion, double time, ff_pose *pose)
{
    feflow_placement at = {0, 0, 0};
    feflow_placement rate = {0, 0, 0};
    if (motion)
        FF_TRY(feflow_motion_evaluate(motion, time, &at, &rate, NULL));
    const vec2 pivot = motion ? feflow_motion_pivot(motion) : (vec2){0, 0};
    *pose = (ff_pose){pivot, vec2_add(pivot, (vec2){at.x, at.y}), vec2_polar(-ff_radians(at.alpha)),
                      (vec2){rate.x, rate.y}, -ff_radians(rate.alpha)};
    return FEFLOW_OK;
}
