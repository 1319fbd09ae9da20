/* Dividing the bodies into panels, and their insides into squares. */
#include "vortex/walls/walls.h"

/* In spacings. A panel is shorter where the wall turns by more than `most_turn` along it. */
static const double longest_panel = 2;
static const double shortest_panel = 0.5;
static const double most_turn = 0.15;

static void clear_walls(void *self)
{
    ff_walls *walls = self;
    for (int b = 0; b < walls->body_count; b++) {
        ff_release(walls->bodies[b].shape);
        free(walls->bodies[b].fillings.items);
        free(walls->bodies[b].starts);
        free(walls->bodies[b].listed);
    }
    free(walls->bodies);
    free(walls->drawn.items);
    free(walls->panels);
}

/* How many panels the line that ends at point i deserves. */
static double panels_along(const ff_stroke *stroke, int i, double spacing)
{
    const vec2 *points = stroke->points;
    const vec2 along = vec2_sub(points[i], points[i - 1]);
    const double spacings = vec2_norm(along) / spacing;
    const vec2 before = i > 1 ? vec2_sub(points[i - 1], points[i - 2]) : along;
    const vec2 after = i + 1 < stroke->count ? vec2_sub(points[i + 1], points[i]) : along;
    return ff_clamp(fabs(vec2_angle(before, after)) / 2 / most_turn, spacings / longest_panel,
                    spacings / shortest_panel);
}

static feflow_status divide_stroke(ff_walls *walls, const ff_stroke *stroke, int body)
{
    double total = 0;
    for (int i = 1; i < stroke->count; i++)
        total += panels_along(stroke, i, walls->spacing);
    const double count = ceil(total - 1e-6);
    if (walls->drawn.count + count > FF_MOST_PANELS)
        return FF_FAIL(walls, FEFLOW_ERR_LIMIT,
                       "at the spacing %g the walls need more than %d panels; use a larger one",
                       walls->spacing, FF_MOST_PANELS);
    double before = 0;
    for (int k = 0, i = 1; k < count; k++) {
        const double wanted = total * k / count;
        while (i + 1 < stroke->count && before + panels_along(stroke, i, walls->spacing) <= wanted)
            before += panels_along(stroke, i++, walls->spacing);
        const vec2 start = vec2_blend(stroke->points[i - 1], stroke->points[i],
                                      (wanted - before) / panels_along(stroke, i, walls->spacing));
        FF_APPEND(walls, walls->drawn, (ff_panel){.start = start, .body = body});
    }
    return FEFLOW_OK;
}

/* The area of a polygon, and its centroid. */
static ff_filling measure(int count, const vec2 *corners)
{
    vec2 moment = {0, 0};
    double area = 0;
    for (int i = 2; i < count; i++) {
        const vec2 a = vec2_sub(corners[i - 1], corners[0]);
        const vec2 b = vec2_sub(corners[i], corners[0]);
        area += vec2_cross(a, b) / 2;
        moment = vec2_step(moment, vec2_cross(a, b) / 6, vec2_add(a, b));
    }
    return (ff_filling){area > 0 ? vec2_step(corners[0], 1 / area, moment) : moment, area};
}

static feflow_status corners_of(const ff_walls *walls, const ff_body *body, vec2 **corners)
{
    FF_ALLOCATE(walls, *corners, body->end - body->first);
    for (int i = body->first; i < body->end; i++)
        (*corners)[i - body->first] = walls->drawn.items[i].start;
    return FEFLOW_OK;
}

static feflow_status divide_body(ff_walls *walls, int index)
{
    ff_body *body = &walls->bodies[index];
    FF_SCRATCH vec2 *corners = NULL;
    body->first = walls->drawn.count;
    for (int k = 0; k < body->shape->stroke_count; k++)
        FF_TRY(divide_stroke(walls, &body->shape->strokes[k], index));
    body->end = walls->drawn.count;
    for (int i = body->first; i < body->end; i++) {
        ff_panel *panel = &walls->drawn.items[i];
        panel->end = walls->drawn.items[i + 1 < body->end ? i + 1 : body->first].start;
        panel->length = vec2_distance(panel->start, panel->end);
        panel->tangent = vec2_unit(vec2_sub(panel->end, panel->start));
        body->perimeter += panel->length;
    }
    if (ff_box_diagonal(body->shape->box) < 4 * walls->spacing)
        return FF_FAIL(walls, FEFLOW_ERR_LIMIT,
                       "'%s' is too small for the spacing %g; use one below %g", body->shape->name,
                       walls->spacing, ff_box_diagonal(body->shape->box) / 10);
    FF_TRY(corners_of(walls, body, &corners));
    const ff_filling whole = measure(body->end - body->first, corners);
    body->area = whole.area;
    body->centroid = whole.centroid;
    return ff_walls_index(walls, body);
}

feflow_status ff_walls_create(feflow_context *context, const ff_shapes *shapes, double spacing,
                              ff_walls **walls)
{
    FF_SCOPED ff_walls *self = NULL;
    FF_NEW(context, self, clear_walls);
    FF_ALLOCATE(self, self->bodies, shapes->count + 1);
    self->spacing = spacing;
    self->body_count = shapes->count;
    for (int b = 0; b < shapes->count; b++) {
        self->bodies[b].shape = ff_retain(shapes->items[b]);
        FF_TRY(divide_body(self, b));
        self->carrier =
            b == 0 || self->carrier == shapes->items[b]->motion ? shapes->items[b]->motion : NULL;
    }
    FF_ALLOCATE(self, self->panels, self->drawn.count + 1);
    FF_TRY(ff_walls_place(self, 0));
    *walls = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_walls_place(ff_walls *walls, double time)
{
    const ff_pose *frame = &walls->frame;
    FF_TRY(ff_pose_at(walls->carrier, time, &walls->frame));
    for (int b = 0; b < walls->body_count; b++) {
        ff_body *body = &walls->bodies[b];
        body->pose = (ff_pose){frame->drawn_pivot,
                               frame->drawn_pivot,
                               {1, 0},
                               ff_unturn(frame, frame->velocity),
                               frame->spin};
        if (!walls->carrier)
            FF_TRY(ff_pose_at(body->shape->motion, time, &body->pose));
        for (int i = body->first; i < body->end; i++) {
            const ff_panel *drawn = &walls->drawn.items[i];
            walls->panels[i] =
                (ff_panel){ff_place(&body->pose, drawn->start), ff_place(&body->pose, drawn->end),
                           vec2_turn(drawn->tangent, body->pose.turn), drawn->length, b};
        }
    }
    walls->time = time;
    return FEFLOW_OK;
}

/* Keeps the part of a polygon that lies behind the line through `on` (Sutherland and Hodgman). */
static int clip(int count, const vec2 *corners, vec2 on, vec2 normal, vec2 *kept)
{
    int kept_count = 0;
    for (int i = 0; i < count; i++) {
        const vec2 next = corners[(i + 1) % count];
        const double here = vec2_dot(vec2_sub(corners[i], on), normal);
        const double there = vec2_dot(vec2_sub(next, on), normal);
        if (here <= 0)
            kept[kept_count++] = corners[i];
        if (here * there < 0)
            kept[kept_count++] = vec2_blend(corners[i], next, here / (here - there));
    }
    return kept_count;
}

// NOLINTNEXTLINE(misc-no-recursion): each call halves the box
static feflow_status fill(const ff_walls *walls, ff_body *body, ff_box box, int count,
                          const vec2 *corners)
{
    const vec2 size = vec2_sub(box.high, box.low);
    const ff_filling piece = measure(count, corners);
    if (piece.area < 1e-12 * size.x * size.y)
        return FEFLOW_OK;
    if (ff_max(size.x, size.y) <= 1.5 * walls->spacing) {
        FF_APPEND(walls, body->fillings, piece);
        return FEFLOW_OK;
    }
    const vec2 half = size.x > size.y ? (vec2){size.x / 2, 0} : (vec2){0, size.y / 2};
    const vec2 cut = vec2_add(box.low, half);
    FF_SCRATCH vec2 *part = NULL;
    FF_ALLOCATE(walls, part, 2 * count);
    FF_TRY(fill(walls, body, (ff_box){box.low, vec2_sub(box.high, half)},
                clip(count, corners, cut, half, part), part));
    return fill(walls, body, (ff_box){cut, box.high},
                clip(count, corners, cut, vec2_scale(-1, half), part), part);
}

feflow_status ff_walls_fill(const ff_walls *walls, ff_body *body)
{
    FF_SCRATCH vec2 *corners = NULL;
    if (body->fillings.count > 0)
        return FEFLOW_OK;
    FF_TRY(corners_of(walls, body, &corners));
    const feflow_status status =
        fill(walls, body, body->shape->box, body->end - body->first, corners);
    if (status != FEFLOW_OK)
        body->fillings.count = 0;
    return status;
}
