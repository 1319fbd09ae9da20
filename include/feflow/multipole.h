/** The velocity that vortex particles induce, by an adaptive fast multipole method. Part of
 *  libfeflow-vortex.
 *
 *  A particle of circulation G, anticlockwise, and core radius R induces the speed G g / (2 pi r).
 *  Beyond the core g is 1. Within it g = 1 - (1 - q)^3 (1 - 5 q), with q = r^2 / R^2, which is
 *  smooth and of fourth order. */
#ifndef FEFLOW_MULTIPOLE_H
#define FEFLOW_MULTIPOLE_H

#include <feflow/context.h>

typedef struct feflow_multipole feflow_multipole;

FEFLOW_API feflow_status feflow_multipole_create(feflow_context *context,
                                                 feflow_multipole **multipole);
FEFLOW_API void feflow_multipole_destroy(feflow_multipole *multipole);

/** The error at any point is at most this fraction of the speed that the particles would induce
 *  there if none cancelled another. From 1e-13 to 0.1, and 1e-6 by default; 0 asks for the direct
 *  sum. */
FEFLOW_API feflow_status feflow_multipole_set_accuracy(feflow_multipole *multipole,
                                                       double accuracy);
/** 1 by default. The result does not depend on it. */
FEFLOW_API feflow_status feflow_multipole_set_threads(feflow_multipole *multipole, int threads);

/** The arrays are copied. NULL `cores` gives point vortices, which do not move themselves. After a
 *  failure there are no particles. */
FEFLOW_API feflow_status feflow_multipole_set_particles(feflow_multipole *multipole, int64_t count,
                                                        const feflow_vec2 *positions,
                                                        const double *circulations,
                                                        const double *cores);
/** The velocity at each particle. */
FEFLOW_API feflow_status feflow_multipole_sum(feflow_multipole *multipole, feflow_vec2 *velocities);
/** The velocity at any points. */
FEFLOW_API feflow_status feflow_multipole_sum_at(feflow_multipole *multipole, int64_t count,
                                                 const feflow_vec2 *points,
                                                 feflow_vec2 *velocities);

#endif
