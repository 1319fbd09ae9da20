/* A problem's conditions and body force, evaluated on a mesh. */
#ifndef FF_CONDITIONS_H
#define FF_CONDITIONS_H

#include "field/field.h"

/* A node whose velocity is prescribed: all of it, or only its part along `normal`. */
typedef struct ff_constraint {
    int node;
    bool slips;
    vec2 normal;
    vec2 velocity;
} ff_constraint;

typedef struct ff_body_load {
    vec2 on[FF_SHAPES];
} ff_body_load;

/* The velocity of a rigid body: that at the origin, and the anticlockwise rate of turn. */
typedef struct ff_rigid_velocity {
    vec2 drift;
    double spin;
} ff_rigid_velocity;

static inline vec2 ff_rigid_velocity_at(ff_rigid_velocity body, vec2 point)
{
    return vec2_step(body.drift, body.spin, vec2_left(point));
}

typedef struct ff_conditions {
    ff_object object;
    feflow_mesh *mesh;
    feflow_problem *problem;
    int *of_patch; /* Indices into the problem's conditions. */
    FF_LIST(ff_constraint) constraints;
    ff_jumps jumps;
    ff_load *tractions;       /* Per boundary edge. */
    ff_body_load *body_loads; /* Per triangle; NULL without a body force. */
    bool enclosed;            /* No boundary sets the stress, so the pressure level is free. */
} ff_conditions;

feflow_status ff_conditions_create(const feflow_mesh *mesh, const feflow_problem *problem,
                                   ff_conditions **conditions);
/* Unless `carriers` is NULL, on patches that move with these velocities. */
feflow_status ff_conditions_create_carried(const feflow_mesh *mesh, const feflow_problem *problem,
                                           const ff_rigid_velocity *carriers,
                                           ff_conditions **conditions);

static inline const ff_condition *ff_condition_on(const ff_conditions *conditions,
                                                  const ff_edge *edge)
{
    return &conditions->problem->conditions.items[conditions->of_patch[edge->patch]];
}

/* The part of a vector that a constraint prescribes. */
static inline vec2 ff_prescribed_part(const ff_constraint *constraint, vec2 vector)
{
    return constraint->slips ? vec2_scale(vec2_dot(constraint->normal, vector), constraint->normal)
                             : vector;
}

/* `row` with its prescribed part replaced by that of `replacement`. */
static inline vec2 ff_constrained(const ff_constraint *constraint, vec2 row, vec2 replacement)
{
    const vec2 free_part = vec2_sub(row, ff_prescribed_part(constraint, row));
    return vec2_add(free_part, ff_prescribed_part(constraint, replacement));
}

/* The velocity that a wall, rotation or velocity condition prescribes at a point. */
feflow_status ff_condition_velocity(const void *owner, const ff_condition *condition, vec2 point,
                                    double time, vec2 *velocity);

/* Fills the constraints; part of ff_conditions_create(). */
feflow_status ff_constraints_build(ff_conditions *conditions, const ff_rigid_velocity *carriers);

#endif
