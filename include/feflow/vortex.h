/** Incompressible viscous flow round moving bodies in an unbounded fluid, by the vortex particles
 * of Koumoutsakos (1995). Part of libfeflow-vortex; link with `pkg-config feflow-vortex`.
 *
 *  The density is 1. At t = 0 the stream and the bodies start impulsively, without circulation. */
#ifndef FEFLOW_VORTEX_H
#define FEFLOW_VORTEX_H

#include <feflow/geometry.h>
#include <feflow/motion.h>

typedef struct feflow_vortex feflow_vortex;

typedef int (*feflow_vorticity_fn)(feflow_vec2 point, double *vorticity, void *user);

/** Each loop of `bodies`, which may be NULL, is a rigid body, named for the boundary of its first
 *  piece. A loop that encloses all the others is left out, with a warning. */
FEFLOW_API feflow_status feflow_vortex_create(feflow_context *context,
                                              const feflow_geometry *bodies, double viscosity,
                                              feflow_vortex **vortex);
FEFLOW_API void feflow_vortex_destroy(feflow_vortex *vortex);

/* What happens. Once the run has started these fail with FEFLOW_ERR_STATE. */

/** (1, 0) by default. Drag is along it, or along x if it is zero. */
FEFLOW_API feflow_status feflow_vortex_set_stream(feflow_vortex *vortex, feflow_vec2 velocity);
/** The length and speed in the coefficients, and in the defaults below; both 1 by default. */
FEFLOW_API feflow_status feflow_vortex_set_reference(feflow_vortex *vortex, double length,
                                                     double speed);
/** It goes along with the first body that moves. The origin by default. */
FEFLOW_API feflow_status feflow_vortex_set_moment_centre(feflow_vortex *vortex, feflow_vec2 centre);
/** For the bodies on the listed boundaries, or for all if that is NULL. */
FEFLOW_API feflow_status feflow_vortex_set_motion(feflow_vortex *vortex, const char *boundaries,
                                                  const feflow_motion *motion);
/** The fluid's vorticity at t = 0 within a box, and zero outside it. The function is called when
 *  the run starts. */
FEFLOW_API feflow_status feflow_vortex_set_vorticity(feflow_vortex *vortex,
                                                     feflow_vorticity_fn vorticity, void *user,
                                                     feflow_vec2 lower_left,
                                                     feflow_vec2 upper_right);
/** Of the particles near the bodies. By default it resolves the boundary layers, is at most a
 *  fortieth of the reference length, and down to a two-hundredth puts ten across each body's mean
 * thickness and each gap at t = 0. One that is far too coarse for those gives a warning. A gap must
 * stay two spacings wide. */
FEFLOW_API feflow_status feflow_vortex_set_spacing(feflow_vortex *vortex, double spacing);
/** The spacing doubles beyond this distance from the bodies' boxes, and again each time that the
 *  distance does. By default the reference length; it is at least 20 spacings, and may be infinite.
 */
FEFLOW_API feflow_status feflow_vortex_set_fine_zone(feflow_vortex *vortex, double distance);
/** Adds the columns u1 and v1 to the history; the next probe's are u2 and v2. */
FEFLOW_API feflow_status feflow_vortex_add_probe(feflow_vortex *vortex, feflow_vec2 point);
/** Adds the column flux1, and so on: the flow of fluid across a fixed line, towards its left. To
 *  span a gap, end it three spacings inside each wall. */
FEFLOW_API feflow_status feflow_vortex_add_gauge(feflow_vortex *vortex, feflow_vec2 from,
                                                 feflow_vec2 to);

/* These may change between steps. */

/** By default where the first of the motions' tables ends. A run needs one or the other. */
FEFLOW_API feflow_status feflow_vortex_set_end(feflow_vortex *vortex, double time);
/** 0, the default, chooses each step from the viscosity, the vorticity and the walls' speed. */
FEFLOW_API feflow_status feflow_vortex_set_step(feflow_vortex *vortex, double step);
/** Of the velocities, as for feflow_multipole_set_accuracy(). */
FEFLOW_API feflow_status feflow_vortex_set_accuracy(feflow_vortex *vortex, double accuracy);
/** Particles whose vorticity is below this fraction of the reference speed over the length are
 *  dropped, and their circulation and impulse go to the others. 1e-4 by default. */
FEFLOW_API feflow_status feflow_vortex_set_cutoff(feflow_vortex *vortex, double fraction);
/** 2,000,000 by default. */
FEFLOW_API feflow_status feflow_vortex_set_max_particles(feflow_vortex *vortex, int64_t most);
/** 1 by default. The result does not depend on it. */
FEFLOW_API feflow_status feflow_vortex_set_threads(feflow_vortex *vortex, int threads);

/* Running. An unstable step gives FEFLOW_DIVERGED, and too many particles FEFLOW_BUDGET_SPENT, each
 * with its remedy in the message. The run is then still at its last step, and can go on. */

/** Makes the panels and the first particles, unless that is done; the calls below do so too. Fails
 *  with FEFLOW_ERR_GEOMETRY, giving the time, if bodies will collide. */
FEFLOW_API feflow_status feflow_vortex_start(feflow_vortex *vortex, feflow_reason *reason);
/** One step. The reason is FEFLOW_UNFINISHED until the run is over. */
FEFLOW_API feflow_status feflow_vortex_step(feflow_vortex *vortex, feflow_reason *reason);
FEFLOW_API feflow_status feflow_vortex_run(feflow_vortex *vortex, feflow_reason *reason);

/* Results, of a run that has started. */

FEFLOW_API double feflow_vortex_time(const feflow_vortex *vortex);
FEFLOW_API double feflow_vortex_end(const feflow_vortex *vortex);
FEFLOW_API double feflow_vortex_spacing(const feflow_vortex *vortex);
/** A row after each step: t, cl, cd, cm, cpower, fx, fy, power, cd_pressure, cd_friction; x, y and
 *  alpha of the first body that moves; circulation, impulse_x and impulse_y of all vorticity, that
 *  of turning bodies included; and particles. With bodies of several names it has cl_NAME, cd_NAME,
 *  cm_NAME and cpower_NAME for each. Borrowed: it grows with the run, and is valid until that is
 *  destroyed or reads a checkpoint. */
FEFLOW_API const feflow_table *feflow_vortex_history(const feflow_vortex *vortex);
/** A row per panel, anticlockwise round each body: its middle x and y; cp, less its mean on that
 *  body; cf, which is positive anticlockwise; the number of the loop; and the boundary, which is
 * the body's name. */
FEFLOW_API feflow_status feflow_vortex_get_wall(const feflow_vortex *vortex, feflow_table **wall);
FEFLOW_API int64_t feflow_vortex_particle_count(const feflow_vortex *vortex);
/** Any of the arrays may be NULL. multipole.h says what a core is. */
FEFLOW_API feflow_status feflow_vortex_get_particles(const feflow_vortex *vortex,
                                                     feflow_vec2 *positions, double *circulations,
                                                     double *cores);
/** At any points. Inside a body it is nearly the body's own. */
FEFLOW_API feflow_status feflow_vortex_get_velocity(const feflow_vortex *vortex, int64_t count,
                                                    const feflow_vec2 *points,
                                                    feflow_vec2 *velocities);
/** Interpolated between the particles. Within a spacing of a wall it falls to zero. */
FEFLOW_API feflow_status feflow_vortex_get_vorticity(const feflow_vortex *vortex, int64_t count,
                                                     const feflow_vec2 *points, double *values);
/** The particles as points, with their circulation and spacing, and the velocity and vorticity. */
FEFLOW_API feflow_status feflow_vortex_write_vtu(const feflow_vortex *vortex, const char *path);

/* Checkpoints, as for feflow_unsteady. */

FEFLOW_API feflow_status feflow_vortex_write_checkpoint(const feflow_vortex *vortex,
                                                        const char *path);
FEFLOW_API feflow_status feflow_vortex_read_checkpoint(feflow_vortex *vortex, const char *path);

#endif
