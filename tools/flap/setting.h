/* From the flags to a plate with a flap, and its grid. */
#ifndef TOOLS_FLAP_SETTING_H
#define TOOLS_FLAP_SETTING_H

#include "figures/pictures.h"

#include <feflow/cartesian.h>

extern const flag tunnel_flags[]; /* The gas, the stream, the model and the grid. */

typedef struct transition {
    feflow_transition kind;
    double value;
} transition;

/* A value of --transition. */
transition parse_transition(const char *text);

typedef struct ramp {
    feflow_cartesian *run;
    window frame; /* The grid. */
    double plate, flap;
    double density, reynolds; /* The stream's; per metre. */
} ramp;

/* The flap stands at `degrees` plus the motion's alpha, which is at most `steepest` in all.
 * `motion` may be NULL. */
ramp make_ramp(double degrees, const feflow_motion *motion, double steepest, transition onset);

/* From 0 to `degrees` as 1 - cos, at this peak rate in degrees a second. */
feflow_motion *deployment(double degrees, double rate);
/* The implicit step that moves the flap's tip by about a wall cell at this rate. */
double deployment_step(double rate);

#endif
