/* Finding the panels near a point. Each body is indexed once, as it was drawn. */
#include "vortex/walls/walls.h"

/* In spacings: the side of an index's squares, and the least distance of a viewpoint from a wall.
 */
static const double square_side = 3;
static const double clearance = 1e-5;

static int squares_to(const ff_walls *walls, double length)
{
    return (int)(length / (square_side * walls->spacing));
}

/* Counts each square's panels, or else lists them, from the end of the square's part. */
static void enter_panels(const ff_walls *walls, const ff_body *body)
{
    const double reach = FF_REACH * walls->spacing;
    for (int i = body->end - 1; i >= body->first; i--) {
        const ff_box box = ff_box_of_segment(vec2_sub(walls->drawn.items[i].start, body->corner),
                                             vec2_sub(walls->drawn.items[i].end, body->corner));
        for (int row = squares_to(walls, box.low.y - reach);
             row <= squares_to(walls, box.high.y + reach); row++)
            for (int column = squares_to(walls, box.low.x - reach);
                 column <= squares_to(walls, box.high.x + reach); column++)
                if (body->listed)
                    body->listed[--body->starts[row * body->columns + column]] = i;
                else
                    body->starts[row * body->columns + column]++;
    }
}

feflow_status ff_walls_index(const ff_walls *walls, ff_body *body)
{
    const double margin = (FF_REACH + 0.1) * walls->spacing;
    const ff_box box = body->shape->box;
    body->corner = vec2_sub(box.low, (vec2){margin, margin});
    body->columns = squares_to(walls, box.high.x + margin - body->corner.x) + 1;
    body->rows = squares_to(walls, box.high.y + margin - body->corner.y) + 1;
    const int squares = body->columns * body->rows;
    FF_ALLOCATE(walls, body->starts, squares + 1);
    enter_panels(walls, body);
    for (int k = 0; k < squares; k++) {
        if (body->starts[k] > FF_MOST_NEARBY / 2)
            return FF_FAIL(walls, FEFLOW_ERR_LIMIT,
                           "'%s' is drawn in pieces far shorter than the spacing %g; draw it with "
                           "splines, or use a smaller spacing",
                           body->shape->name, walls->spacing);
    }
    for (int k = 0; k < squares; k++)
        body->starts[k + 1] += body->starts[k];
    FF_ALLOCATE(walls, body->listed, body->starts[squares]);
    enter_panels(walls, body);
    return FEFLOW_OK;
}

/* At a corner, the side is told by the sum of the two normals. */
static void find_side(const ff_walls *walls, vec2 point, ff_nearby *near)
{
    const ff_panel *panel = near->nearest;
    const ff_body *body = &walls->bodies[panel->body];
    const int count = body->end - body->first;
    const double along = ff_along_panel(panel, point);
    const int onward = along == 0 ? count - 1 : along == panel->length;
    const ff_panel *other =
        &walls->panels[body->first + (panel - walls->panels - body->first + onward) % count];
    const vec2 normal = vec2_right(vec2_add(panel->tangent, other->tangent));
    const vec2 foot = vec2_step(panel->start, along, panel->tangent);
    near->distance = copysign(vec2_distance(point, foot), vec2_dot(vec2_sub(point, foot), normal));
    near->viewpoint = near->distance >= clearance * walls->spacing
                          ? point
                          : vec2_step(foot, clearance * walls->spacing, vec2_unit(normal));
}

bool ff_walls_near(const ff_walls *walls, vec2 point, double reach, ff_nearby *near)
{
    const double per_side = 1 / (square_side * walls->spacing);
    double least = INFINITY;
    near->count = 0;
    near->nearest = NULL;
    near->distance = INFINITY;
    near->viewpoint = point;
    for (const ff_body *body = walls->bodies; body < walls->bodies + walls->body_count; body++) {
        const vec2 at =
            vec2_scale(per_side, vec2_sub(ff_unplace(&body->pose, point), body->corner));
        if (!(at.x >= 0 && at.y >= 0 && at.x < body->columns && at.y < body->rows))
            continue;
        const int square = (int)at.y * body->columns + (int)at.x;
        for (int k = body->starts[square]; k < body->starts[square + 1]; k++) {
            const ff_panel *panel = &walls->panels[body->listed[k]];
            const vec2 apart = vec2_step(vec2_sub(panel->start, point),
                                         ff_along_panel(panel, point), panel->tangent);
            const double squared = vec2_dot(apart, apart);
            if (squared > ff_square(reach * walls->spacing) || near->count == FF_MOST_NEARBY)
                continue;
            near->panels[near->count++] = panel;
            near->nearest = squared < least ? panel : near->nearest;
            least = ff_min(least, squared);
        }
    }
    if (near->nearest)
        find_side(walls, point, near);
    return near->nearest != NULL;
}

/* A way that ends on a wall, or passes through a corner, counts as meeting it. */
const ff_panel *ff_first_hit(const ff_nearby *near, vec2 to, double *fraction)
{
    const vec2 way = vec2_sub(to, near->viewpoint);
    const ff_panel *hit = NULL;
    *fraction = 1 + 2 * clearance;
    for (int k = 0; k < near->count; k++) {
        const ff_panel *panel = near->panels[k];
        const vec2 from = vec2_sub(near->viewpoint, panel->start);
        const double height = vec2_cross(from, panel->tangent);
        const double descent = vec2_cross(panel->tangent, way);
        if (height < 0 || height >= *fraction * descent)
            continue;
        const double along = vec2_dot(vec2_step(from, height / descent, way), panel->tangent);
        if (fabs(along / panel->length - 0.5) > 0.5 + 1e-9)
            continue;
        hit = panel;
        *fraction = height / descent;
    }
    return hit;
}

const ff_body *ff_body_at(const ff_walls *walls, vec2 point)
{
    for (const ff_body *body = walls->bodies; body < walls->bodies + walls->body_count; body++) {
        bool inside = false;
        if (ff_box_gap(body->shape->box, ff_unplace(&body->pose, point)) > 0)
            continue;
        for (int i = body->first; i < body->end; i++)
            inside ^= ff_crosses_ray(point, walls->panels[i].start, walls->panels[i].end);
        if (inside)
            return body;
    }
    return NULL;
}

double ff_walls_distance(const ff_walls *walls, vec2 point)
{
    double least = INFINITY;
    for (const ff_body *body = walls->bodies; body < walls->bodies + walls->body_count; body++)
        least = ff_min(least, ff_box_gap(body->shape->box, ff_unplace(&body->pose, point)));
    return least;
}
