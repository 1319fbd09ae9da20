/* The inside of a case. */
#ifndef FF_CASE_H
#define FF_CASE_H

#include "geometry/vec2.h"
#include "table/table.h"

#include <feflow/case.h>

enum {
    FF_MAX_PARAMETERS = 40
};

typedef struct ff_parameter {
    char name[24];
    double value;
    double low, high; /* The value lies strictly between them. */
    bool shapes;      /* It changes the geometry. */
} ff_parameter;

typedef struct ff_family {
    const char *name;
    const ff_parameter *parameters; /* Ends with one that has no name. */
    feflow_status (*draw)(const feflow_case *flow_case, feflow_geometry *geometry);
    /* Everything but the rotating walls. */
    feflow_status (*pose)(const feflow_case *flow_case, feflow_problem *problem);
    /* The rotating walls, at the case's speeds; NULL if there are none. */
    feflow_status (*spin)(const feflow_case *flow_case, feflow_problem *problem);
} ff_family;

/* Ends with one that has no name. */
extern const ff_family ff_families[];

struct feflow_case {
    ff_object object;
    const ff_family *family;
    ff_parameter parameters[FF_MAX_PARAMETERS];
    int parameter_count;
};

/* The value of a parameter that the case is known to have. */
double ff_case_value(const feflow_case *flow_case, const char *name);
feflow_status ff_case_find(const feflow_case *flow_case, const char *name, int *index);
feflow_status ff_case_copy(const feflow_case *flow_case, feflow_case **copy);

/* Whether the parameter is the speed of a rotating wall. */
bool ff_is_speed(const char *parameter);
/* The derivative of the boundary velocities by a speed, for feflow_solver_solve_tangent(). */
feflow_status ff_case_make_rates(const feflow_case *flow_case, const char *speed,
                                 feflow_problem **rates);

/* Starts the loop again from rest, on the case's present geometry and problem. */
feflow_status ff_case_restart(const feflow_case *flow_case, feflow_adapt *adapt);

#endif
