#include "unsteady/rig.h"

#include <string.h>

static void clear_rig(void *self)
{
    ff_rig *rig = self;
    ff_release(rig->outline);
    for (int b = 0; b < rig->body_count; b++)
        ff_release(rig->motions[b]);
    for (int i = 0; i < rig->modulations.count; i++)
        free(rig->modulations.items[i].boundaries);
    free(rig->modulations.items);
    free(rig->body_of_patch);
}

static const ff_names *names_of(const ff_rig *rig)
{
    return rig->outline->geometry->names;
}

feflow_status ff_rig_create(const ff_outline *outline, ff_rig **rig)
{
    FF_SCOPED ff_rig *self = NULL;
    FF_NEW(outline, self, clear_rig);
    self->outline = ff_retain(outline);
    self->body_count = 1;
    FF_ALLOCATE(self, self->body_of_patch, names_of(self)->patch_count);
    *rig = ff_retain(self);
    return FEFLOW_OK;
}

static feflow_status select_holes(const ff_rig *rig, bool **selected)
{
    const ff_outline *outline = rig->outline;
    if (outline->geometry->loops.count == 1)
        return FF_FAIL(rig, FEFLOW_ERR_GEOMETRY, "there is no body within the fluid to move");
    FF_ALLOCATE(rig, *selected, names_of(rig)->patch_count);
    for (int i = 0; i < outline->polygon.count; i++)
        if (outline->polygon.items[i].loop != outline->outer_loop)
            (*selected)[outline->geometry->curves.items[outline->polygon.items[i].curve].patch] =
                true;
    return FEFLOW_OK;
}

/* A loop that moved in part would tear. */
static feflow_status check_whole_loops(const ff_rig *rig, const bool *selected, bool holes_only)
{
    const feflow_geometry *geometry = rig->outline->geometry;
    for (int l = 0; l < geometry->loops.count; l++) {
        const ff_curve *curves = geometry->curves.items + geometry->loops.items[l].first;
        for (int i = 0; i < geometry->loops.items[l].count; i++) {
            const int own = curves[i].patch;
            const int first = curves[0].patch;
            if (holes_only && l == rig->outline->outer_loop && selected[own])
                return FF_FAIL(rig, FEFLOW_ERR_GEOMETRY,
                               "'%s' is on a body and on the outer boundary; give the body a name "
                               "of its own, so that it can move",
                               ff_names_of_patch(geometry->names, own));
            if (selected[own] != selected[first])
                return FF_FAIL(rig, FEFLOW_ERR_GEOMETRY,
                               "'%s' cannot move without '%s', which is on the same loop",
                               ff_names_of_patch(geometry->names, selected[own] ? own : first),
                               ff_names_of_patch(geometry->names, selected[own] ? first : own));
        }
    }
    return FEFLOW_OK;
}

/* Closes ranks over the bodies that have lost all their patches to later ones. */
static void drop_empty_bodies(ff_rig *rig)
{
    int kept = 1;
    for (int b = 1; b < rig->body_count; b++) {
        bool used = false;
        for (int patch = 0; patch < names_of(rig)->patch_count; patch++)
            if (rig->body_of_patch[patch] == b) {
                rig->body_of_patch[patch] = kept;
                used = true;
            }
        if (used)
            rig->motions[kept++] = rig->motions[b];
        else
            ff_release(rig->motions[b]);
    }
    rig->body_count = kept;
}

feflow_status ff_rig_set_motion(ff_rig *rig, const char *boundaries, const feflow_motion *motion)
{
    FF_SCRATCH bool *selected = NULL;
    FF_TRY(boundaries ? ff_names_select(names_of(rig), boundaries, &selected)
                      : select_holes(rig, &selected));
    FF_TRY(check_whole_loops(rig, selected, !boundaries));
    if (rig->body_count == FF_MAX_BODIES)
        return FF_FAIL(rig, FEFLOW_ERR_LIMIT, "a run has at most %d motions", FF_MAX_BODIES - 1);
    FF_TRY(feflow_motion_copy(motion, &rig->motions[rig->body_count]));
    for (int patch = 0; patch < names_of(rig)->patch_count; patch++)
        if (selected[patch])
            rig->body_of_patch[patch] = rig->body_count;
    rig->body_count++;
    drop_empty_bodies(rig);
    return FEFLOW_OK;
}

/* The longer of two periods if the shorter divides it a few times over, or so; else 0. */
static double common_period(double a, double b)
{
    const double longer = ff_max(a, b);
    for (int n = 1; n <= 12 && ff_min(a, b) > 0; n++)
        if (fabs(remainder(n * longer, ff_min(a, b))) < 1e-6 * longer)
            return n * longer;
    return 0;
}

double ff_rig_period(const ff_rig *rig)
{
    double period = NAN;
    for (int i = 1; i < rig->body_count + rig->modulations.count; i++) {
        const bool body = i < rig->body_count;
        if (body && isinf(feflow_motion_resolution(rig->motions[i])))
            continue;
        const double own = body ? feflow_motion_period(rig->motions[i])
                                : rig->modulations.items[i - rig->body_count].period;
        period = isnan(period) ? own : common_period(period, own);
    }
    return isnan(period) ? 0 : period;
}

double ff_rig_end(const ff_rig *rig)
{
    double end = INFINITY;
    for (int b = 1; b < rig->body_count; b++)
        end = ff_min(end, feflow_motion_end(rig->motions[b]));
    return end;
}

ff_frames ff_frames_as_drawn(void)
{
    ff_frames frames;
    for (int b = 0; b < FF_MAX_BODIES; b++)
        frames.of[b] = FF_AS_DRAWN;
    return frames;
}

feflow_status ff_rig_frames(const ff_rig *rig, double time, ff_frames *frames)
{
    *frames = ff_frames_as_drawn();
    for (int b = 1; b < rig->body_count; b++) {
        feflow_placement at;
        feflow_placement rate;
        FF_TRY(feflow_motion_evaluate(rig->motions[b], time, &at, &rate, NULL));
        const vec2 drawn = feflow_motion_pivot(rig->motions[b]);
        const vec2 pivot = vec2_add(drawn, (vec2){at.x, at.y});
        const vec2 turn = vec2_polar(-ff_radians(at.alpha));
        const double spin = -ff_radians(rate.alpha);
        frames->of[b] =
            (ff_frame){vec2_sub(pivot, vec2_turn(drawn, turn)),
                       turn,
                       {vec2_step((vec2){rate.x, rate.y}, -spin, vec2_left(pivot)), spin}};
    }
    return FEFLOW_OK;
}

feflow_status ff_rig_outline(const ff_rig *rig, double time, ff_outline **outline)
{
    if (!ff_rig_moves(rig)) {
        *outline = ff_retain(rig->outline);
        return FEFLOW_OK;
    }
    FF_SCOPED feflow_geometry *geometry = NULL;
    ff_frames frames;
    FF_TRY(ff_rig_frames(rig, time, &frames));
    FF_TRY(ff_geometry_copy(rig->outline->geometry, &geometry));
    for (int i = 0; i < geometry->curves.count; i++) {
        ff_curve *curve = &geometry->curves.items[i];
        const ff_frame *frame = &frames.of[rig->body_of_patch[curve->patch]];
        curve->origin = ff_frame_place(frame, curve->origin);
        curve->axis = vec2_turn(curve->axis, frame->turn);
    }
    const feflow_status status = ff_outline_create(geometry, outline);
    return status != FEFLOW_ERR_GEOMETRY
               ? status
               : FF_FAIL(rig, status, "the motion makes bodies collide at t = %.6g: %s", time,
                         feflow_context_message(FF_CONTEXT(rig)));
}
