/* From the flags to a time-dependent run of the finite elements. */
#ifndef TOOLS_STEPPING_H
#define TOOLS_STEPPING_H

#include "common/setup.h"
#include "timed/motions.h"

extern const flag course_flags[];   /* How it starts and ends. */
extern const flag stepping_flags[]; /* Its accuracy in time. */

/* The motions that the flags give for a case. */
motions motions_for(const feflow_case *flow_case);
/* Applies those, the flags above, --eta, --no-adapt and --max-triangles: a feflow_prepare_fn whose
 * `user` is the setup. */
int prepare_run(const feflow_case *flow_case, feflow_unsteady *run, void *user);

#endif
