/* Backward differences with steps of any length, on one moving mesh. */
#ifndef FF_STEPPER_H
#define FF_STEPPER_H

#include "unsteady/implicit.h"
#include "unsteady/mover.h"

enum {
    FF_MAX_ORDER = 3,
    FF_LEVELS = 8, /* More than a step needs: a new mesh repeats the latest steps. */
    FF_COUNTERS = FEFLOW_REMESHINGS + 1
};

/* The flow at one time. Its mesh is one of ff_mover_place(). */
typedef struct ff_level {
    ff_object object;
    double time;
    feflow_problem *given;
    feflow_field *flow;
} ff_level;

feflow_status ff_level_create(double time, const feflow_problem *given, const feflow_field *flow,
                              ff_level **level);

/* What the present factors were made from, and how they have served. */
typedef struct ff_linearisation {
    feflow_problem *given; /* NULL if there are none. */
    double time, inertia, contraction;
    double *state;
    vec2 *drift;
    int steps, iterations, last_iterations;
} ff_linearisation;

typedef struct ff_stepper {
    ff_object object;
    ff_mover *mover;
    double base_time;
    ff_level *levels[FF_LEVELS]; /* The latest first. */
    int count;

    feflow_assembly *assembly;
    ff_implicit *implicit;
    ff_linearisation linearisation;
    double *state, *prediction, *damping;
    vec2 *past, *past_bubbles, *drift;
} ff_stepper;

/* For a mesh that was made for the bodies' places at `time`. It has no level yet. */
feflow_status ff_stepper_create(const ff_rig *rig, const feflow_problem *given,
                                const feflow_mesh *mesh, double time, ff_stepper **stepper);
void ff_stepper_push(ff_stepper *stepper, const ff_level *level);
/* Drops all but the latest level, so that the next step does not reach back over a jump. */
void ff_stepper_forget(ff_stepper *stepper);
/* Makes the factors again from the linearisation. */
feflow_status ff_stepper_refactorise(ff_stepper *stepper);

/* An attempt at the next level. Declare it FF_TRIAL. */
typedef struct ff_trial {
    ff_level *level; /* The result; NULL if the mesh folded or the iteration failed. */
    const feflow_problem *given;
    double time;
    int order;         /* The highest to use; then that which was. */
    double negligible; /* A change of velocity. */
    bool exactly;      /* Iterate further, as where nothing watches the step's error. */
    /* If above 0, a backward Euler step of this length stands for an impulse at the latest level's
     * own time. */
    double impulse;
    int64_t *counts; /* By feflow_counter. */

    double error; /* Of the step, in the velocity; 0 if there are too few levels to tell. */
    double jump;  /* The greatest miss of the prediction on the boundaries. */
    double strain;
} ff_trial;

#define FF_TRIAL __attribute__((cleanup(ff_release_variable))) ff_trial

feflow_status ff_stepper_try(ff_stepper *stepper, ff_trial *trial);

/* A level's flow on a whole mesh, with its outline and its tree. */
feflow_status ff_stepper_field(const ff_stepper *stepper, int index, feflow_field **field);
/* Adds a level that interpolates a flow. */
feflow_status ff_stepper_push_transfer(ff_stepper *stepper, double time,
                                       const feflow_problem *given, const feflow_field *flow);

#endif
