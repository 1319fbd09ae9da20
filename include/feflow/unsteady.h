/** Flow that changes in time, round bodies that may move.
 *
 *  A run starts at t = 0. It takes implicit steps whose length an error estimate chooses, on a mesh
 *  that follows the bodies and is made afresh whenever its shape or the flow's estimated error
 * calls for it. It works on one rank; in a context of several, each repeats it. */
#ifndef FEFLOW_UNSTEADY_H
#define FEFLOW_UNSTEADY_H

#include <feflow/forces.h>
#include <feflow/motion.h>
#include <feflow/solver.h>
#include <feflow/statistics.h>

typedef struct feflow_unsteady feflow_unsteady;

typedef enum feflow_start {
    /** The steady flow of t = 0, round bodies at rest. If none is found, rest, with a warning. */
    FEFLOW_FROM_STEADY = 0,
    FEFLOW_FROM_REST = 1
} feflow_start;

/** A number that varies in time. */
typedef int (*feflow_time_fn)(double time, double *value, void *user);

/** The problem's reference length c and speed U scale all tolerances and first steps. */
FEFLOW_API feflow_status feflow_unsteady_create(const feflow_geometry *geometry,
                                                const feflow_problem *problem,
                                                feflow_unsteady **unsteady);
FEFLOW_API feflow_status feflow_unsteady_create_from_mesh(const feflow_mesh *mesh,
                                                          const feflow_problem *problem,
                                                          feflow_unsteady **unsteady);
FEFLOW_API void feflow_unsteady_destroy(feflow_unsteady *unsteady);

/* What happens. Once the run has started these fail with FEFLOW_ERR_STATE. */

/** Moves the listed boundaries, which must be whole loops; NULL is all the bodies within the fluid.
 *  Walls, their rotation, slip and a parabolic inflow move with their body, and so does the centre
 *  of moments. A given velocity is absolute. */
FEFLOW_API feflow_status feflow_unsteady_set_motion(feflow_unsteady *unsteady,
                                                    const char *boundaries,
                                                    const feflow_motion *motion);
/** Multiplies the velocity, rotation, parabola or traction on the listed boundaries by a function
 * of time. They must have conditions of their own, and ones without a function, which is told the
 *  time itself. `period` is the factor's, or 0 if it has none. */
FEFLOW_API feflow_status feflow_unsteady_set_modulation(feflow_unsteady *unsteady,
                                                        const char *boundaries,
                                                        feflow_time_fn factor, void *user,
                                                        double period);
/** FEFLOW_FROM_STEADY by default. A start that the boundaries disagree with is an impulsive one:
 *  the run begins just after the impulse. */
FEFLOW_API feflow_status feflow_unsteady_start_from(feflow_unsteady *unsteady, feflow_start start);
/** Starts from this flow instead, which may be on any mesh. */
FEFLOW_API feflow_status feflow_unsteady_set_start(feflow_unsteady *unsteady,
                                                   const feflow_field *flow);
/** Adds an eddy behind the body to the start, so that an unstable flow soon shows it. `strength` is
 *  its speed over the flow's. By default it is 0 if a motion or a modulation forces the flow; else
 * 0.1 in a run that is to settle, and 0.01 in one with an end and no given start. */
FEFLOW_API feflow_status feflow_unsteady_set_disturbance(feflow_unsteady *unsteady,
                                                         double strength);
/** Adds the history's columns u1, v1 and p1 for the first point, and so on. They are empty while a
 *  body covers it. */
FEFLOW_API feflow_status feflow_unsteady_add_probe(feflow_unsteady *unsteady, feflow_vec2 point);
/** Adds the columns cl_NAME, cd_NAME, cm_NAME and cpower_NAME for the boundary of this name. */
FEFLOW_API feflow_status feflow_unsteady_watch(feflow_unsteady *unsteady, const char *boundary);

/* These may change between steps. */

/** Its conditions are reached by the end of the next step, or at once, by an impulse, if they jump
 * by over a twentieth of U. Give positions, such as the centre of a rotation, as they were drawn. A
 * controller is best run with a fixed step. */
FEFLOW_API feflow_status feflow_unsteady_set_problem(feflow_unsteady *unsteady,
                                                     const feflow_problem *problem);
/** When to stop. By default that is where a motion's table ends, and failing that, once the flow
 *  has settled. */
FEFLOW_API feflow_status feflow_unsteady_set_end(feflow_unsteady *unsteady, double time);
/** The flow has settled when cl, cd, cm and cpower are steady or periodic to this tolerance, as in
 *  feflow_statistics_create(); 1e-3 by default. A run that has no end waits for that until the time
 *  `longest`. With 0, the default, it waits 200 c / U, or 40 periods of the forcing if that is
 * more. */
FEFLOW_API feflow_status feflow_unsteady_set_settling(feflow_unsteady *unsteady, double tolerance,
                                                      double longest);
/** Of the backward differences: 2, or 3 by default. */
FEFLOW_API feflow_status feflow_unsteady_set_order(feflow_unsteady *unsteady, int order);
/** The error of one step in the velocity, as a root mean square over the nodes and relative to U;
 * 1e-4 by default. */
FEFLOW_API feflow_status feflow_unsteady_set_step_tolerance(feflow_unsteady *unsteady,
                                                            double tolerance);
/** By default c / 16 U at the default tolerance, more while the flow is slower than it will be, and
 * at most a 40th of the run or of the forcing's period. Anything that happens within a shorter time
 * may be stepped over. */
FEFLOW_API feflow_status feflow_unsteady_set_max_step(feflow_unsteady *unsteady, double step);
/** Takes steps of this length, whatever their error, and at most a tenth of the forcing's period; 0
 * returns to chosen ones. */
FEFLOW_API feflow_status feflow_unsteady_set_fixed_step(feflow_unsteady *unsteady, double step);
/** The mesh keeps the estimated error of the stress near the body below `eta`; docs/unsteady.md
 *  defines it. It is 0.02 by default. With 0 the mesh keeps its sizes. */
FEFLOW_API feflow_status feflow_unsteady_set_target(feflow_unsteady *unsteady, double eta);
/** 100,000 by default. */
FEFLOW_API feflow_status feflow_unsteady_set_max_triangles(feflow_unsteady *unsteady,
                                                           int64_t triangles);

/* Running. A motion that makes bodies collide before the time that a call may run to fails
 * with FEFLOW_ERR_GEOMETRY and the time. After any failure the run is still at a time that it has
 * reached, with its history. */

/** Makes the flow of t = 0, unless that is done. The calls below do so too. */
FEFLOW_API feflow_status feflow_unsteady_start(feflow_unsteady *unsteady, feflow_reason *reason);
/** One step. The reason is FEFLOW_UNFINISHED until the run is over. It is then FEFLOW_BUDGET_SPENT
 *  if the flow has not settled, or if the triangles were too few for the target. */
FEFLOW_API feflow_status feflow_unsteady_step(feflow_unsteady *unsteady, feflow_reason *reason);
FEFLOW_API feflow_status feflow_unsteady_run(feflow_unsteady *unsteady, feflow_reason *reason);
/** Steps to exactly this time, whatever the end. The reason is FEFLOW_CONVERGED once it is there.
 */
FEFLOW_API feflow_status feflow_unsteady_advance(feflow_unsteady *unsteady, double time,
                                                 feflow_reason *reason);

/* Results. */

FEFLOW_API double feflow_unsteady_time(const feflow_unsteady *unsteady);
/** 1 if the run has no end, and so stops when the flow has settled; else 0. */
FEFLOW_API int feflow_unsteady_settles(const feflow_unsteady *unsteady);
/** The latest time that the run can stop at: its end, or as long as it waits. */
FEFLOW_API double feflow_unsteady_horizon(const feflow_unsteady *unsteady);
/** The present flow, on the mesh as it has moved. */
FEFLOW_API feflow_status feflow_unsteady_get_field(const feflow_unsteady *unsteady,
                                                   feflow_field **field);
/** As feflow_forces_get() of that flow, without the cost of making it. */
FEFLOW_API feflow_status feflow_unsteady_get_force(const feflow_unsteady *unsteady,
                                                   const char *boundaries, feflow_quantity quantity,
                                                   double *value);
/** A row for the start and for each step: t, each quantity of the body but the objective, x, y and
 *  alpha (the placement that the first motion gives, with the case's own angle), and triangles.
 *  Borrowed: it grows with the run, and is valid until that is destroyed or reads a checkpoint. */
FEFLOW_API const feflow_table *feflow_unsteady_history(const feflow_unsteady *unsteady);
/** Of that history. */
FEFLOW_API feflow_status feflow_unsteady_get_statistics(const feflow_unsteady *unsteady,
                                                        feflow_statistics **statistics);
/** The mean of a quantity by those statistics. The objective is mean cl over mean cd + cpower. */
FEFLOW_API feflow_status feflow_unsteady_get_mean(const feflow_unsteady *unsteady,
                                                  feflow_quantity quantity, feflow_estimate *mean);
/** The steady start is not counted. */
FEFLOW_API int64_t feflow_unsteady_count(const feflow_unsteady *unsteady, feflow_counter counter);

/* Checkpoints. */

/** Stores all that the run has come to, whole or not at all. */
FEFLOW_API feflow_status feflow_unsteady_write_checkpoint(const feflow_unsteady *unsteady,
                                                          const char *path);
/** Goes on from a checkpoint, to the same result to the last bit. Set this run up as the stored one
 *  was, since functions cannot be stored; another shape, problem or motion is refused. Tolerances
 *  and the end may differ. */
FEFLOW_API feflow_status feflow_unsteady_read_checkpoint(feflow_unsteady *unsteady,
                                                         const char *path);

#endif
