/* Walls that cross, touch or leave a gap that the lattice cannot resolve. */
#include "vortex/walls/walls.h"

static const double narrowest_gap = 2; /* In spacings. */

double ff_walls_speed(const ff_walls *walls)
{
    double fastest = 0;
    for (int i = 0; i < walls->drawn.count && !walls->carrier; i++) {
        const ff_panel *panel = &walls->panels[i];
        const vec2 velocity = ff_rigid_velocity(&walls->bodies[panel->body].pose, panel->start);
        fastest = ff_max(fastest, vec2_norm(velocity));
    }
    return fastest;
}

static bool straddles(const ff_panel *panel, const ff_panel *line)
{
    return vec2_cross(line->tangent, vec2_sub(panel->start, line->start)) *
               vec2_cross(line->tangent, vec2_sub(panel->end, line->start)) <
           -1e-18 * ff_square(panel->length);
}

static feflow_status check_pair(const ff_walls *walls, const ff_panel *own, const ff_panel *other)
{
    const char *name = walls->bodies[own->body].shape->name;
    if (own->body == other->body)
        return straddles(own, other) && straddles(other, own)
                   ? FF_FAIL(walls, FEFLOW_ERR_GEOMETRY,
                             "the outline of '%s' crosses itself near (%g, %g)", name, own->start.x,
                             own->start.y)
                   : FEFLOW_OK;
    const double gap = vec2_segment_distance(own->start, other->start, other->end);
    if (gap >= narrowest_gap * walls->spacing)
        return FEFLOW_OK;
    return FF_FAIL(walls, FEFLOW_ERR_GEOMETRY,
                   "at t = %.4g, '%s' and '%s' collide or come within %g of each other near (%.4g, "
                   "%.4g); a gap must be at least two spacings wide",
                   walls->time, name, walls->bodies[other->body].shape->name,
                   narrowest_gap * walls->spacing, own->start.x, own->start.y);
}

static feflow_status check_now(const ff_walls *walls)
{
    ff_nearby near;
    for (int i = 0; i < walls->drawn.count; i++) {
        ff_walls_near(walls, walls->panels[i].start, narrowest_gap, &near);
        for (int k = 0; k < near.count; k++)
            FF_TRY(check_pair(walls, &walls->panels[i], near.panels[k]));
    }
    for (int b = 0; b < walls->body_count; b++) {
        const ff_panel *panel = &walls->panels[walls->bodies[b].first];
        const ff_body *holder =
            ff_body_at(walls, vec2_step(ff_panel_middle(panel), 1e-6 * panel->length,
                                        vec2_right(panel->tangent)));
        if (holder)
            return FF_FAIL(walls, FEFLOW_ERR_GEOMETRY, "'%s' lies inside '%s'",
                           walls->bodies[b].shape->name, holder->shape->name);
    }
    return FEFLOW_OK;
}

/* From one look to the next, no wall moves by more than half a spacing. */
feflow_status ff_walls_check(ff_walls *walls, double from, double to)
{
    double longest = INFINITY;
    bool together = true;
    for (int b = 0; b < walls->body_count; b++) {
        const feflow_motion *motion = walls->bodies[b].shape->motion;
        longest = motion ? ff_min(longest, feflow_motion_resolution(motion)) : longest;
        together &= motion == walls->bodies[0].shape->motion;
    }
    for (double time = from; !ff_cancelled(FF_CONTEXT(walls));) {
        FF_TRY(ff_walls_place(walls, time));
        FF_TRY(check_now(walls));
        if (together || time == to)
            break;
        const double step = 0.5 * walls->spacing / ff_walls_speed(walls);
        time = ff_min(to, time + ff_max(ff_min(step, longest), 1e-7 * to));
    }
    return ff_walls_place(walls, from);
}
