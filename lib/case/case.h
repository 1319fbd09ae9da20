/* The inside of a case. */
#ifndef FF_CASE_H
#define FF_CASE_H

#include "adapt/adapt.h"

#include <feflow/case.h>

enum {
    FF_MAX_PARAMETERS = 40,
    FF_MAX_SECTIONS = 8,
    FF_MAX_ROTORS = 8
};

typedef struct ff_parameter {
    char name[24];
    double value;
    double low, high; /* The value lies strictly between them. */
    double scale;     /* A change that would matter; 0 for the size of the value. */
    bool shapes;      /* It changes the geometry. */
} ff_parameter;

typedef struct ff_family {
    const char *name;
    const ff_parameter *parameters; /* Ends with one that has no name. */
    feflow_status (*draw)(const feflow_case *flow_case, feflow_geometry *geometry);
    feflow_status (*pose)(const feflow_case *flow_case, feflow_problem *problem);
    feflow_status (*drive)(feflow_unsteady *unsteady); /* For a case that varies in time. */
    double dfg_speed;                                  /* The mean of the channel's inflow. */
} ff_family;

/* Ends with one that has no name. */
extern const ff_family ff_families[];

#define FF_REYNOLDS(value)                 \
    {                                      \
        "re", value, 0, INFINITY, 0, false \
    }
#define FF_ALPHA                        \
    {                                   \
        "alpha", 0, -360, 360, 10, true \
    }
#define FF_SPEED                        \
    {                                   \
        "speed", 0, -1e6, 1e6, 1, false \
    }

/* A rotating wall: set into a section, or a condition of a given problem. */
typedef struct ff_rotor {
    int section;
    int condition;
    double radius;
    bool turns_with_alpha;
} ff_rotor;

struct feflow_case {
    ff_object object;
    const ff_family *family;
    ff_parameter parameters[FF_MAX_PARAMETERS];
    int parameter_count;

    feflow_airfoil *sections[FF_MAX_SECTIONS];
    int section_count;
    ff_rotor rotors[FF_MAX_ROTORS];
    int rotor_count;

    ff_outline *outline; /* What was given, if anything. */
    feflow_mesh *mesh;
    feflow_problem *problem;

    feflow_draw_fn draw;
    feflow_pose_fn pose;
    void *user;
};

feflow_status ff_case_create(feflow_context *context, const ff_family *family,
                             feflow_case **flow_case);
feflow_status ff_case_copy(const feflow_case *flow_case, feflow_case **copy);
/* Adds the parameter; from the second rotor or section on, `index` + 1 ends its name. */
feflow_status ff_case_add(feflow_case *flow_case, ff_parameter parameter, int index);

typedef struct ff_label {
    char text[24];
} ff_label;

/* "name" for index 0, and then "name2", "name3" and so on. */
ff_label ff_numbered(const char *name, int index);

/* The value of a parameter; NaN if the case has none of this name. */
double ff_case_value(const feflow_case *flow_case, const char *name);
feflow_status ff_case_find(const feflow_case *flow_case, const char *name, int *index);

/* For a case and a copy of it. */
bool ff_same_shape(const feflow_case *a, const feflow_case *b);
bool ff_same_values(const feflow_case *a, const feflow_case *b);
bool ff_outlines_coincide(const ff_outline *a, const ff_outline *b);

/* Starts the loop again from rest, on the case's present geometry and problem. */
feflow_status ff_case_restart(const feflow_case *flow_case, feflow_adapt *adapt);

/* Where a point of a body is at the case's angle of attack. */
vec2 ff_at_incidence(const feflow_case *flow_case, vec2 pivot, vec2 point);
/* How far that is, in degrees: a given shape may already stand at an angle. */
double ff_case_turn(const feflow_case *flow_case);

/* The parts of the family "airfoil" that lie before and after its box and stream. */
feflow_status ff_draw_sections(const feflow_case *flow_case, feflow_geometry *geometry);
feflow_status ff_pose_sections(const feflow_case *flow_case, vec2 pivot, feflow_problem *problem);

#endif
