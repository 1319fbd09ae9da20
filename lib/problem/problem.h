/* The inside of a problem. */
#ifndef FF_PROBLEM_H
#define FF_PROBLEM_H

#include "geometry/names.h"
#include "geometry/vec2.h"

#include <feflow/problem.h>

/* A vector given by a function, or else constant. */
typedef struct ff_vector_source {
    vec2 constant;
    feflow_vector_fn function;
    void *user;
} ff_vector_source;

typedef enum ff_condition_kind {
    FF_WALL = 0,
    FF_ROTATION = 1,
    FF_VELOCITY = 2,
    FF_PARABOLIC = 3,
    FF_SLIP = 4,
    FF_TRACTION = 5,
    FF_OUTFLOW = 6
} ff_condition_kind;

typedef struct ff_condition {
    char *boundaries;
    ff_condition_kind kind;
    ff_vector_source vector; /* The velocity or the traction. */
    double amount;           /* The rate of rotation, or the parabola's peak. */
    vec2 centre;
} ff_condition;

struct feflow_problem {
    ff_object object;
    double density, viscosity;
    ff_vector_source body_force;
    FF_LIST(ff_condition) conditions;

    char *body; /* NULL for all walls. */
    double reference_length, reference_speed, stream_degrees;
    vec2 moment_centre;
    double time;  /* That its functions are told: 0, except in an instant of a run. */
    double alpha; /* By which a case has already turned the bodies, in degrees. */
};

static inline bool ff_fixes_velocity(ff_condition_kind kind)
{
    return kind <= FF_PARABOLIC;
}

static inline bool ff_fixes_stress(ff_condition_kind kind)
{
    return kind >= FF_TRACTION;
}

static inline double ff_dynamic_viscosity(const feflow_problem *problem)
{
    return problem->density * problem->viscosity;
}

static inline double ff_reynolds(const feflow_problem *problem)
{
    return problem->reference_speed * problem->reference_length / problem->viscosity;
}

/* Adds a condition on `boundaries`; the condition's own list is ignored. */
feflow_status ff_problem_add(feflow_problem *problem, const char *boundaries,
                             ff_condition condition);

/* Allocates the index of the condition on each patch. A patch without one is an error, unless
 * `partial` allows the index -1. */
feflow_status ff_problem_resolve(const feflow_problem *problem, const ff_names *names, bool partial,
                                 int **conditions);
/* Allocates a flag per patch for the listed boundaries, or for the body if the list is NULL. */
feflow_status ff_problem_select(const feflow_problem *problem, const ff_names *names,
                                const char *boundaries, bool **selected);

/* `what` names the vector in a message. */
feflow_status ff_vector_evaluate(const void *owner, const ff_vector_source *source,
                                 const char *what, vec2 point, double time, vec2 *value);

#endif
