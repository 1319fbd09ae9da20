/* The inside of a time-dependent run. */
#ifndef FF_UNSTEADY_H
#define FF_UNSTEADY_H

#include "adapt/adapt.h"
#include "unsteady/stepper.h"

/* A 0 stands for the default wherever that depends on the problem. */
typedef struct ff_run_settings {
    feflow_start start;
    double disturbance; /* NaN for the default. */
    double end, longest, settling;
    int order;
    double tolerance, max_step, fixed_step;
    double eta;
    int64_t max_triangles;
} ff_run_settings;

/* What a run has come to, apart from its flow and its history. */
typedef struct ff_course {
    double step;          /* The next to try. */
    double strain;        /* Of the mesh, at the latest level. */
    double speed;         /* The greatest in the latest level; 0 at the start. */
    double peak_speed;    /* Of the flow so far, and of the boundaries throughout. */
    double survey_time;   /* Up to which the sizes are known to be needed. */
    double next_survey;   /* The count of steps at which the error is next estimated. */
    double impulse_time;  /* Of the latest. */
    double planned_count; /* The triangles that the sizes of the present mesh should give. */
    double worst_excess;  /* Of the error over the target, on a mesh that the budget held back. */
    double next_verdict;  /* The time at which to ask again whether the flow has settled. */
    bool at_budget, settled;
    int64_t counts[FF_COUNTERS];
} ff_course;

struct feflow_unsteady {
    ff_object object;
    ff_rig *rig;
    feflow_mesh *given_mesh;
    feflow_field *given_start;
    feflow_problem *problem; /* Replaced, never changed. */
    ff_run_settings settings;
    FF_LIST(vec2) probes;
    FF_LIST(char *) watched;

    ff_stepper *stepper; /* NULL until the run has started. */
    ff_lookout *lookout;
    feflow_problem *first_problem;
    ff_course course;
    double *sizes; /* Per vertex: what the flow has lately needed. */
    feflow_table *history;
};

/* The time that the flow takes to pass the body. */
static inline double ff_passage_time(const feflow_unsteady *run)
{
    return run->problem->reference_length / run->problem->reference_speed;
}

/* The speed that errors are measured against: U, unless the flow is slower throughout. */
static inline double ff_speed_scale(const feflow_unsteady *run)
{
    return run->problem->reference_speed *
           ff_clamp(run->course.peak_speed / run->problem->reference_speed, 1e-3, 1);
}

/* Infinite in a run that is to settle. */
double ff_run_end(const feflow_unsteady *run);
double ff_first_step(const feflow_unsteady *run);
/* For the latest problem, with the run's order and counters. */
ff_trial ff_trial_at(feflow_unsteady *run, double time);

/* As feflow_unsteady_start(), for a run that is to go on until `end`. */
feflow_status ff_start_until(feflow_unsteady *unsteady, double end, feflow_reason *reason);
/* Brings the latest level over a jump in the conditions to this time, which may be its own, and
 * starts the formula afresh there. */
feflow_status ff_absorb_impulse(feflow_unsteady *run, ff_stepper *stepper, double time,
                                bool *absorbed);
/* Takes one step, not beyond `limit`. The reason is FEFLOW_UNFINISHED or FEFLOW_DIVERGED. */
feflow_status ff_march(feflow_unsteady *run, double limit, feflow_reason *reason);
/* Replaces the mesh, if its strain or the flow's error calls for that. */
feflow_status ff_refit(feflow_unsteady *run);
/* Adds the latest level to the history. */
feflow_status ff_record(feflow_unsteady *run);

/* A mesh is replaced when a triangle is strained by more than this. */
#define FF_MOST_STRAIN 2.2

/* Fills the sizes that a flow needs, and finds its error over the target. */
feflow_status ff_survey(const feflow_unsteady *run, const feflow_field *flow, double *sizes,
                        double *excess);
/* The sizes that a mesh has. */
feflow_status ff_own_sizes(const feflow_mesh *mesh, double **sizes);
/* Round the boundaries of the body; empty if there are none. */
feflow_status ff_body_box(const feflow_field *flow, ff_box *box);

#endif
