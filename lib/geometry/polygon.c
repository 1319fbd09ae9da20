/* The polygon of an outline. Segments are halved until they follow every bend and are no longer
 * than the gap in front of them is wide. It then crosses itself only where the curves do. */
#include "geometry/outline.h"
#include "geometry/tree.h"

enum {
    MAX_SEGMENTS = 2000000
};

static const double edge_turn = 0.4;      /* Radians that one mesh edge may turn by. */
static const double segment_turn = 0.1;   /* The same for a segment. */
static const double finest_detail = 1e-8; /* As a fraction of the extent. */

static double length_of(const ff_segment *segment)
{
    return vec2_distance(segment->start, segment->end);
}

static ff_segment make_segment(const ff_outline *outline, int loop, int index, double from,
                               double to)
{
    const ff_curve *curve = &outline->geometry->curves.items[index];
    const vec2 middle = ff_curve_tangent(curve, (from + to) / 2);
    ff_segment segment = {.start = ff_curve_point(curve, from),
                          .end = ff_curve_point(curve, to),
                          .from = from,
                          .to = to,
                          .curve = index,
                          .loop = loop,
                          .width = INFINITY};
    segment.turn = fabs(vec2_angle(ff_curve_tangent(curve, from), middle)) +
                   fabs(vec2_angle(middle, ff_curve_tangent(curve, to)));
    segment.bend_size =
        segment.turn > 0 ? length_of(&segment) * edge_turn / segment.turn : INFINITY;
    return segment;
}

static bool is_divisible(const ff_outline *outline, const ff_segment *segment)
{
    return length_of(segment) > finest_detail * outline->extent;
}

/* Halves the flagged segments, and says whether there were any. */
static feflow_status halve(ff_outline *outline, const bool *flags, bool *changed)
{
    FF_SCRATCH ff_segment *old = outline->polygon.items;
    const int count = outline->polygon.count;
    outline->polygon = (ff_polygon){0};
    for (int i = 0; i < count; i++) {
        const ff_segment s = old[i];
        if (!flags[i]) {
            FF_APPEND(outline, outline->polygon, s);
            continue;
        }
        if (count > MAX_SEGMENTS / 2)
            return FF_FAIL(outline, FEFLOW_ERR_LIMIT,
                           "the outline near (%g, %g) is too narrow or too intricate to mesh",
                           s.start.x, s.start.y);
        const double t = (s.from + s.to) / 2;
        FF_APPEND(outline, outline->polygon, make_segment(outline, s.loop, s.curve, s.from, t));
        FF_APPEND(outline, outline->polygon, make_segment(outline, s.loop, s.curve, t, s.to));
    }
    *changed = outline->polygon.count > count;
    return FEFLOW_OK;
}

static feflow_status follow_bends(ff_outline *outline, bool *changed)
{
    FF_SCRATCH bool *flags = NULL;
    FF_ALLOCATE(outline, flags, outline->polygon.count);
    for (int i = 0; i < outline->polygon.count; i++) {
        const ff_segment *segment = &outline->polygon.items[i];
        flags[i] = segment->turn > segment_turn && is_divisible(outline, segment);
    }
    return halve(outline, flags, changed);
}

feflow_status ff_polygon_trace(ff_outline *outline)
{
    const feflow_geometry *geometry = outline->geometry;
    ff_box box = FF_EMPTY_BOX;
    outline->polygon.count = 0;
    for (int loop = 0; loop < geometry->loops.count; loop++) {
        const ff_loop range = geometry->loops.items[loop];
        for (int curve = range.first; curve < range.first + range.count; curve++) {
            const int steps = ff_curve_steps(&geometry->curves.items[curve]);
            for (int i = 0; i < steps; i++) {
                const ff_segment segment =
                    make_segment(outline, loop, curve, (double)i / steps, (i + 1.0) / steps);
                FF_APPEND(outline, outline->polygon, segment);
                box = ff_box_include(box, segment.start);
            }
        }
    }
    outline->extent = ff_box_diagonal(box);
    for (bool changed = true; changed;)
        FF_TRY(follow_bends(outline, &changed));
    return FEFLOW_OK;
}

/* A look from one segment at the others. */
typedef struct probe {
    const ff_outline *outline;
    const ff_tree *tree;
    const ff_segment *self;
    vec2 direction;
} probe;

static bool curves_meet(const ff_outline *outline, const ff_segment *a, const ff_segment *b)
{
    const int apart = abs(a->curve - b->curve);
    return a->loop == b->loop &&
           (apart == 1 || apart == outline->geometry->loops.items[a->loop].count - 1);
}

/* Whether the two face each other across the wedge between neighbouring curves. A wedge narrows to
 * nothing, so it must not be resolved as a gap is. */
static bool across_wedge(const ff_outline *outline, const ff_segment *a, const ff_segment *b)
{
    return a->curve != b->curve && curves_meet(outline, a, b);
}

static double ray_length(int item, vec2 origin, const void *data)
{
    const probe *look = data;
    const ff_segment *other = &look->outline->polygon.items[item];
    const vec2 along = vec2_sub(other->end, other->start);
    const vec2 offset = vec2_sub(other->start, origin);
    const double determinant = vec2_cross(look->direction, along);
    if (other == look->self || determinant == 0)
        return INFINITY;
    const double length = vec2_cross(offset, along) / determinant;
    const double fraction = vec2_cross(offset, look->direction) / determinant;
    return length > 0 && fraction >= -1e-9 && fraction <= 1 + 1e-9 ? length : INFINITY;
}

/* The segment that a ray from the middle of `self` meets within `*length`, or NULL. */
static const ff_segment *cast_ray(probe look, vec2 direction, double *length)
{
    look.direction = direction;
    const ff_query query = {vec2_blend(look.self->start, look.self->end, 0.5), 1, ray_length,
                            &look};
    const int hit = ff_tree_cheapest(look.tree, &query, length);
    return hit < 0 ? NULL : &look.outline->polygon.items[hit];
}

/* The greatest distance between a segment and its curve. */
static double sagitta(const ff_segment *segment)
{
    return length_of(segment) * segment->turn / 8;
}

/* Measures the fluid in front of a segment and the body behind it. Returns whether the segment is
 * too long for them. */
static bool measure(probe look, ff_segment *segment)
{
    const double length = length_of(segment);
    const vec2 into_fluid = vec2_left(vec2_unit(vec2_sub(segment->end, segment->start)));
    double width = ff_max(2 * length, ff_min(segment->bend_size, 16 * length));
    double depth = 2 * length;
    const ff_segment *facing = cast_ray(look, into_fluid, &width);
    const ff_segment *behind = cast_ray(look, vec2_scale(-1, into_fluid), &depth);
    if (facing && !across_wedge(look.outline, segment, facing))
        segment->width = width;
    const double clearance = ff_min(facing ? width : INFINITY, behind ? depth : INFINITY);
    if (segment->turn > 0) /* An edge of length h bulges by h^2 curvature / 8. */
        segment->bend_size = ff_min(segment->bend_size, sqrt(clearance * length / segment->turn));
    return length > segment->width;
}

static bool are_consecutive(const ff_outline *outline, const ff_segment *a, const ff_segment *b)
{
    if (a->loop != b->loop)
        return false;
    const ff_loop loop = outline->geometry->loops.items[a->loop];
    const bool wraps = a->curve == loop.first + loop.count - 1 && a->to == 1 &&
                       b->curve == loop.first && b->from == 0;
    return a + 1 == b || wraps;
}

static double side_of(const ff_segment *segment, vec2 point)
{
    return vec2_cross(vec2_sub(segment->end, segment->start), vec2_sub(point, segment->start));
}

/* Whether the ends of `b` lie on opposite sides of `a`, by more than rounding could explain. */
static bool straddles(const ff_segment *a, const ff_segment *b)
{
    const double start = side_of(a, b->start);
    const double end = side_of(a, b->end);
    const double noise = 1e-14 * vec2_norm(a->start) *
                         (length_of(a) + vec2_distance(a->start, b->start) + length_of(b));
    return ff_min(start, end) < -noise && ff_max(start, end) > noise;
}

static double separation(const ff_segment *a, const ff_segment *b)
{
    if (straddles(a, b) && straddles(b, a))
        return 0;
    return ff_min(ff_min(vec2_segment_distance(a->start, b->start, b->end),
                         vec2_segment_distance(a->end, b->start, b->end)),
                  ff_min(vec2_segment_distance(b->start, a->start, a->end),
                         vec2_segment_distance(b->end, a->start, a->end)));
}

/* The distance to a segment whose curve may touch that of `self`; infinite for the others. */
static double distance_if_touching(int item, vec2 middle, const void *data)
{
    const probe *look = data;
    const ff_segment *a = look->self;
    const ff_segment *b = &look->outline->polygon.items[item];
    if (a == b || are_consecutive(look->outline, a, b) || are_consecutive(look->outline, b, a))
        return INFINITY;
    /* Near a cusp, neighbouring curves come as close as one likes without touching. */
    const double margin = curves_meet(look->outline, a, b)
                              ? 0
                              : 2 * (sagitta(a) + sagitta(b)) + 1e-12 * look->outline->extent;
    return separation(a, b) <= margin ? vec2_segment_distance(middle, b->start, b->end) : INFINITY;
}

static feflow_status refuse_contact(const ff_outline *outline, const ff_segment *a,
                                    const ff_segment *b)
{
    const feflow_geometry *geometry = outline->geometry;
    return FF_FAIL(outline, FEFLOW_ERR_GEOMETRY, "'%s' crosses or touches '%s' near (%.6g, %.6g)",
                   ff_names_of_patch(geometry->names, geometry->curves.items[a->curve].patch),
                   ff_names_of_patch(geometry->names, geometry->curves.items[b->curve].patch),
                   a->start.x, a->start.y);
}

/* Flags the segments that may touch another. Those too short to halve do touch. */
static feflow_status flag_contacts(probe look, bool *flags, bool *any)
{
    const ff_outline *outline = look.outline;
    for (int i = 0; i < outline->polygon.count; i++) {
        look.self = &outline->polygon.items[i];
        const ff_query query = {vec2_blend(look.self->start, look.self->end, 0.5), 1,
                                distance_if_touching, &look};
        double reach = length_of(look.self);
        const int other = ff_tree_cheapest(look.tree, &query, &reach);
        if (other < 0)
            continue;
        if (!is_divisible(outline, look.self) || outline->polygon.count > MAX_SEGMENTS / 8)
            return refuse_contact(outline, look.self, &outline->polygon.items[other]);
        flags[i] = *any = true;
        flags[other] |= is_divisible(outline, &outline->polygon.items[other]);
    }
    return FEFLOW_OK;
}

static feflow_status resolve_once(ff_outline *outline, bool *changed)
{
    const int count = outline->polygon.count;
    ff_segment *segments = outline->polygon.items;
    FF_SCRATCH ff_box *boxes = NULL;
    FF_SCRATCH bool *flags = NULL;
    FF_SCOPED ff_tree *tree = NULL;
    FF_ALLOCATE(outline, boxes, count);
    FF_ALLOCATE(outline, flags, count);
    for (int i = 0; i < count; i++)
        boxes[i] = ff_box_of_segment(segments[i].start, segments[i].end);
    FF_TRY(ff_tree_create(FF_CONTEXT(outline), count, boxes, NULL, &tree));

    probe look = {.outline = outline, .tree = tree};
    bool in_doubt = false;
    FF_TRY(flag_contacts(look, flags, &in_doubt));
    for (int i = 0; i < count && !in_doubt; i++) {
        look.self = &segments[i];
        flags[i] = measure(look, &segments[i]) && is_divisible(outline, &segments[i]);
    }
    return halve(outline, flags, changed);
}

feflow_status ff_polygon_resolve(ff_outline *outline)
{
    for (int loop = 0; loop < outline->geometry->loops.count; loop++) {
        const ff_loop range = outline->geometry->loops.items[loop];
        const ff_curve *curves = outline->geometry->curves.items + range.first;
        if (range.count == 2 && curves[0].shape == FF_LINE && curves[1].shape == FF_LINE)
            return FF_FAIL(outline, FEFLOW_ERR_GEOMETRY, "the loop from (%g, %g) has no area",
                           curves[0].origin.x, curves[0].origin.y);
    }
    for (bool changed = true; changed;)
        FF_TRY(resolve_once(outline, &changed));
    return FEFLOW_OK;
}
