/* Finding the first collision by conservative advancement (Mirtich 1996): bodies that are a gap
 * apart cannot meet until one has moved that far relative to the other. So the gap is measured only
 * when half of it may be used up, and time advances in steps that use up no more. */
#include "geometry/tree.h"
#include "unsteady/rig.h"

/* Bodies have met when their gap is this fraction of the smaller one's size. */
static const double closest_approach = 1e-3;

/* The polygon of one body, as drawn. */
typedef struct hull {
    FF_LIST(ff_segment) segments;
    ff_tree *tree;
    ff_box box;
} hull;

typedef struct pair {
    int small, large; /* Bodies, by the size of their boxes. */
    double least_gap;
    double allowance; /* How much further the small one may move, before the gap is measured. */
    ff_frame seen;    /* The small one, as the large one last saw it. */
} pair;

struct ff_lookout {
    ff_object object;
    ff_rig *rig;
    hull hulls[FF_MAX_BODIES];
    FF_LIST(pair) pairs;
    double time, step; /* Up to which they are apart, and the next stride. */
};

static void clear_lookout(void *self)
{
    ff_lookout *lookout = self;
    for (int b = 0; b < FF_MAX_BODIES; b++) {
        free(lookout->hulls[b].segments.items);
        ff_release(lookout->hulls[b].tree);
    }
    free(lookout->pairs.items);
    ff_release(lookout->rig);
}

static int patch_of(const ff_rig *rig, const ff_segment *segment)
{
    return rig->outline->geometry->curves.items[segment->curve].patch;
}

static feflow_status build_hull(const ff_rig *rig, int body, hull *shape)
{
    FF_SCRATCH FF_LIST(ff_box) boxes = {0};
    shape->box = FF_EMPTY_BOX;
    for (int i = 0; i < rig->outline->polygon.count; i++) {
        const ff_segment *segment = &rig->outline->polygon.items[i];
        if (rig->body_of_patch[patch_of(rig, segment)] != body)
            continue;
        FF_APPEND(rig, shape->segments, *segment);
        FF_APPEND(rig, boxes, ff_box_of_segment(segment->start, segment->end));
        shape->box = ff_box_include(shape->box, segment->start);
    }
    return boxes.count > 0
               ? ff_tree_create(FF_CONTEXT(rig), boxes.count, boxes.items, NULL, &shape->tree)
               : FEFLOW_OK;
}

static double distance_to_segment(int item, vec2 point, const void *data)
{
    const ff_segment *segments = data;
    return vec2_segment_distance(point, segments[item].start, segments[item].end);
}

typedef struct approach {
    double gap;
    const ff_segment *vertex, *side;
} approach;

/* Lowers the gap to the least from a vertex of one body to a side of the other. */
static void approach_from(const ff_lookout *lookout, const ff_frames *frames, int from, int to,
                          approach *nearest)
{
    const hull *own = &lookout->hulls[from];
    const hull *other = &lookout->hulls[to];
    const ff_frame back = ff_frame_between(&frames->of[to], &FF_AS_DRAWN);
    for (int i = 0; i < own->segments.count; i++) {
        const vec2 point =
            ff_frame_place(&back, ff_frame_place(&frames->of[from], own->segments.items[i].start));
        const ff_query query = {point, 1, distance_to_segment, other->segments.items};
        const int side = ff_tree_cheapest(other->tree, &query, &nearest->gap);
        if (side >= 0)
            *nearest =
                (approach){nearest->gap, &own->segments.items[i], &other->segments.items[side]};
    }
}

static ff_frame seen_from_large(const pair *bodies, const ff_frames *frames)
{
    const ff_frame back = ff_frame_between(&frames->of[bodies->large], &FF_AS_DRAWN);
    const ff_frame *own = &frames->of[bodies->small];
    return (ff_frame){.shift = ff_frame_place(&back, own->shift),
                      .turn = vec2_turn(own->turn, back.turn)};
}

/* A rigid displacement is greatest at a corner of the box. */
static double travel(const ff_lookout *lookout, const pair *bodies, const ff_frames *frames)
{
    const ff_box box = lookout->hulls[bodies->small].box;
    const vec2 corners[4] = {box.low, box.high, {box.low.x, box.high.y}, {box.high.x, box.low.y}};
    const ff_frame now = seen_from_large(bodies, frames);
    double greatest = 0;
    for (int i = 0; i < 4; i++)
        greatest = ff_max(greatest, vec2_distance(ff_frame_place(&now, corners[i]),
                                                  ff_frame_place(&bodies->seen, corners[i])));
    return greatest;
}

static feflow_status measure_gap(const ff_lookout *lookout, const ff_frames *frames, double time,
                                 pair *bodies)
{
    const ff_rig *rig = lookout->rig;
    approach nearest = {INFINITY, NULL, NULL};
    approach_from(lookout, frames, bodies->small, bodies->large, &nearest);
    approach_from(lookout, frames, bodies->large, bodies->small, &nearest);
    if (time == 0) /* Bodies that are drawn close together may stay so. */
        bodies->least_gap = ff_min(bodies->least_gap, nearest.gap / 4);
    if (nearest.vertex && nearest.gap <= bodies->least_gap) {
        const int patch = patch_of(rig, nearest.vertex);
        const vec2 place =
            ff_frame_place(&frames->of[rig->body_of_patch[patch]], nearest.vertex->start);
        return FF_FAIL(
            rig, FEFLOW_ERR_GEOMETRY,
            "the motion makes '%s' and '%s' collide at t = %.4g, near (%.4g, %.4g)",
            ff_names_of_patch(rig->outline->geometry->names, patch),
            ff_names_of_patch(rig->outline->geometry->names, patch_of(rig, nearest.side)), time,
            place.x, place.y);
    }
    bodies->seen = seen_from_large(bodies, frames);
    bodies->allowance = nearest.gap - bodies->least_gap / 2;
    return FEFLOW_OK;
}

static feflow_status add_pair(ff_lookout *lookout, const ff_frames *frames, int a, int b)
{
    if (!lookout->hulls[a].tree)
        return FEFLOW_OK;
    const double sizes[2] = {ff_box_diagonal(lookout->hulls[a].box),
                             ff_box_diagonal(lookout->hulls[b].box)};
    pair bodies = {.small = sizes[0] < sizes[1] ? a : b,
                   .large = sizes[0] < sizes[1] ? b : a,
                   .least_gap = closest_approach * ff_min(sizes[0], sizes[1])};
    FF_TRY(measure_gap(lookout, frames, 0, &bodies));
    FF_APPEND(lookout, lookout->pairs, bodies);
    return FEFLOW_OK;
}

feflow_status ff_lookout_create(const ff_rig *rig, ff_lookout **lookout)
{
    FF_SCOPED ff_lookout *self = NULL;
    FF_SCOPED ff_outline *at_start = NULL;
    ff_frames frames;
    FF_NEW(rig, self, clear_lookout);
    self->rig = ff_retain(rig);
    self->step = INFINITY;
    FF_TRY(ff_rig_outline(rig, 0, &at_start)); /* Refuses bodies that overlap from the start. */
    FF_TRY(ff_rig_frames(rig, 0, &frames));
    for (int b = 0; b < rig->body_count && ff_rig_moves(rig); b++) {
        FF_TRY(build_hull(rig, b, &self->hulls[b]));
        for (int a = 0; a < b; a++)
            FF_TRY(add_pair(self, &frames, a, b));
    }
    *lookout = ff_retain(self);
    return FEFLOW_OK;
}

/* No stride may hide a swing of a motion, or a whole turn. */
static double longest_stride(const ff_rig *rig, const ff_frames *frames)
{
    double stride = INFINITY;
    for (int b = 1; b < rig->body_count; b++)
        stride = ff_min(stride, ff_min(feflow_motion_resolution(rig->motions[b]) / 4,
                                       0.1 / fabs(frames->of[b].velocity.spin)));
    return stride;
}

feflow_status ff_lookout_clear_until(ff_lookout *lookout, double time)
{
    while (lookout->pairs.count > 0 && lookout->time < time && !ff_cancelled(FF_CONTEXT(lookout))) {
        ff_frames frames;
        FF_TRY(ff_rig_frames(lookout->rig, lookout->time, &frames));
        const double stride = ff_min(ff_min(lookout->step, time - lookout->time),
                                     longest_stride(lookout->rig, &frames));
        const double next = ff_min(time, lookout->time + ff_max(stride, 1e-12 * time));
        FF_TRY(ff_rig_frames(lookout->rig, next, &frames));
        double used = 0;
        for (int i = 0; i < lookout->pairs.count; i++)
            used = ff_max(used, travel(lookout, &lookout->pairs.items[i], &frames) /
                                    lookout->pairs.items[i].allowance);
        if (used > 1 && stride <= 1e-12 * time)
            return FF_FAIL(lookout, FEFLOW_ERR_GEOMETRY, "the motion jumps at t = %.6g", next);
        lookout->step = used > 1 ? stride / 2 : 2 * stride;
        for (int i = 0; i < lookout->pairs.count && used <= 1; i++) {
            pair *bodies = &lookout->pairs.items[i];
            if (travel(lookout, bodies, &frames) > bodies->allowance / 2)
                FF_TRY(measure_gap(lookout, &frames, next, bodies));
        }
        lookout->time = used > 1 ? lookout->time : next;
    }
    return FEFLOW_OK;
}
