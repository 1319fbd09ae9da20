/* A copy of a geometry's bodies, as points close enough to join by lines. */
#ifndef FF_VORTEX_OUTLINE_H
#define FF_VORTEX_OUTLINE_H

#include "context/object.h"
#include "geometry/vec2.h"

#include <feflow/geometry.h>
#include <feflow/motion.h>

typedef struct ff_stroke {
    char *boundary;
    vec2 *points;
    int count;
} ff_stroke;

/* A closed loop, which runs anticlockwise. */
typedef struct ff_shape {
    ff_object object;
    const char *name; /* That of the first piece drawn. */
    ff_stroke *strokes;
    int stroke_count;
    ff_box box;
    feflow_motion *motion; /* NULL at rest. */
} ff_shape;

typedef FF_LIST(ff_shape *) ff_shapes;

/* Leaves out, with a warning, a loop that encloses all the others. */
feflow_status ff_shapes_trace(const feflow_geometry *geometry, ff_shapes *shapes);
void ff_shapes_free(const ff_shapes *shapes);
/* Gives the motion to the bodies on the listed boundaries, or to all if that is NULL. */
feflow_status ff_shapes_set_motion(feflow_context *context, const ff_shapes *shapes,
                                   const char *boundaries, feflow_motion *motion);

/* Where a body is at one time, and how it moves. */
typedef struct ff_pose {
    vec2 drawn_pivot, pivot;
    vec2 turn; /* The cosine and sine of its anticlockwise angle. */
    vec2 velocity;
    double spin;
} ff_pose;

/* `motion` may be NULL. */
feflow_status ff_pose_at(const feflow_motion *motion, double time, ff_pose *pose);

FF_INLINE vec2 ff_place(const ff_pose *pose, vec2 drawn)
{
    return vec2_add(pose->pivot, vec2_turn(vec2_sub(drawn, pose->drawn_pivot), pose->turn));
}

FF_INLINE vec2 ff_unturn(const ff_pose *pose, vec2 vector)
{
    return vec2_turn(vector, (vec2){pose->turn.x, -pose->turn.y});
}

FF_INLINE vec2 ff_unplace(const ff_pose *pose, vec2 point)
{
    return vec2_add(pose->drawn_pivot, ff_unturn(pose, vec2_sub(point, pose->pivot)));
}

FF_INLINE vec2 ff_rigid_velocity(const ff_pose *pose, vec2 point)
{
    return vec2_step(pose->velocity, pose->spin, vec2_left(vec2_sub(point, pose->pivot)));
}

/* Zero inside it. */
FF_INLINE double ff_box_gap(ff_box box, vec2 point)
{
    return vec2_distance(point, (vec2){ff_clamp(point.x, box.low.x, box.high.x),
                                       ff_clamp(point.y, box.low.y, box.high.y)});
}

/* Whether the side crosses the ray from the point along x. */
FF_INLINE bool ff_crosses_ray(vec2 point, vec2 start, vec2 end)
{
    return (start.y > point.y) != (end.y > point.y) &&
           (vec2_cross(vec2_sub(start, point), vec2_sub(end, point)) > 0) == (end.y > start.y);
}

#endif
