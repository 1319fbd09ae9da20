/* What is prescribed in time: how the loops of an outline move, and how conditions are modulated.
 */
#ifndef FF_RIG_H
#define FF_RIG_H

#include "assembly/conditions.h"

#include <feflow/unsteady.h>

enum {
    FF_MAX_BODIES = 32
};

/* Where a body is: the point that was drawn at p lies at shift + p turned. */
typedef struct ff_frame {
    vec2 shift, turn;
    ff_rigid_velocity velocity;
} ff_frame;

#define FF_AS_DRAWN ((ff_frame){.turn = {1, 0}})

static inline vec2 ff_frame_place(const ff_frame *frame, vec2 drawn)
{
    return vec2_add(frame->shift, vec2_turn(drawn, frame->turn));
}

/* The frame that carries points from where `from` has them to where `to` has. */
static inline ff_frame ff_frame_between(const ff_frame *from, const ff_frame *to)
{
    const vec2 turn = vec2_turn(to->turn, (vec2){from->turn.x, -from->turn.y});
    return (ff_frame){vec2_sub(to->shift, vec2_turn(from->shift, turn)), turn, to->velocity};
}

/* All bodies at one time. Body 0 is whatever stays at rest. */
typedef struct ff_frames {
    ff_frame of[FF_MAX_BODIES];
} ff_frames;

typedef struct ff_modulation {
    char *boundaries;
    feflow_time_fn factor;
    void *user;
    double period;
} ff_modulation;

typedef struct ff_rig {
    ff_object object;
    ff_outline *outline; /* As drawn. */
    int body_count;
    feflow_motion *motions[FF_MAX_BODIES]; /* NULL for body 0. */
    int *body_of_patch;
    FF_LIST(ff_modulation) modulations;
} ff_rig;

feflow_status ff_rig_create(const ff_outline *outline, ff_rig **rig);
feflow_status ff_rig_set_motion(ff_rig *rig, const char *boundaries, const feflow_motion *motion);
feflow_status ff_rig_modulate(ff_rig *rig, const feflow_problem *problem, ff_modulation modulation,
                              const char *boundaries);

static inline bool ff_rig_moves(const ff_rig *rig)
{
    return rig->body_count > 1;
}

/* The period of all that it prescribes, or 0. */
double ff_rig_period(const ff_rig *rig);
/* The earliest end of a motion's table. */
double ff_rig_end(const ff_rig *rig);

ff_frames ff_frames_as_drawn(void);
feflow_status ff_rig_frames(const ff_rig *rig, double time, ff_frames *frames);
feflow_status ff_rig_outline(const ff_rig *rig, double time, ff_outline **outline);
/* The problem as it stands at a time: modulated, and with its centres moved. */
feflow_status ff_rig_problem(const ff_rig *rig, const feflow_problem *given, double time,
                             feflow_problem **problem);
/* The same, on a mesh that is in its place at that time. */
feflow_status ff_rig_conditions(const ff_rig *rig, const feflow_problem *given,
                                const feflow_mesh *mesh, double time, ff_conditions **conditions);

/* Watches that bodies keep apart. */
typedef struct ff_lookout ff_lookout;

feflow_status ff_lookout_create(const ff_rig *rig, ff_lookout **lookout);
/* Fails with the time if bodies meet before this one. It goes on from where it last got to. */
feflow_status ff_lookout_clear_until(ff_lookout *lookout, double time);

#endif
