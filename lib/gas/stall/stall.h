/* The inside of a run on a C-grid. */
#ifndef FF_STALL_H
#define FF_STALL_H

#include "gas/stall/block.h"

/* What a run has come to, apart from its flow and its history. */
typedef struct ff_stall_course {
    double time, last_step; /* That is 0 before the first. */
    double steady_change;   /* What the steady flow missed its tolerance by, or 0. */
    int vortex_i, vortex_j; /* The stall vortex's cell; j is 0 while there is none. */
    bool armed;             /* A new stall vortex may be born. */
    bool falling;           /* The nose was, in the last step. */
} ff_stall_course;

struct feflow_stall {
    ff_object object;
    ff_cells *block;
    feflow_gas gas;
    double mach, reynolds, temperature, alpha;
    feflow_motion *motion;

    double end; /* NaN for the default. */
    double step, steady_tolerance;
    int parts, passes; /* Of a step, and of each part. */
    int64_t most_steady_iterations;

    bool started;
    ff_stall_course course;
    feflow_placement placement; /* With the angle of attack. */
    feflow_table *history;
};

/* Turns a vector from the aerofoil's axes into the ground's. */
static inline vec2 ff_to_ground(const feflow_stall *run, vec2 vector)
{
    return vec2_turn(vector, vec2_polar(-ff_radians(run->placement.alpha)));
}

/* Gives the block the gas, and the stream and the grid's motion at a time. */
feflow_status ff_stall_place(feflow_stall *run, double time, bool at_rest);
feflow_status ff_stall_solve_steady(feflow_stall *run, int64_t *iterations, feflow_reason *reason);
/* Says where the state is not physical; `when` and `remedy` complete the message. */
void ff_stall_explain_fault(const feflow_stall *run, const char *when, const char *remedy);

/* Of the gas on the aerofoil, in the ground's axes. */
typedef struct ff_wall_forces {
    vec2 pressure, friction;
    double moment; /* Anticlockwise, about the pivot. */
    double power;  /* That the wall gives the gas. */
} ff_wall_forces;

ff_wall_forces ff_stall_forces(const feflow_stall *run);
/* NaN if there is none. */
double ff_stall_reversal(const feflow_stall *run);
/* Follows the stall vortex through the last step, and returns where it is; NaN if there is none. */
vec2 ff_stall_track_vortex(feflow_stall *run);

#endif
