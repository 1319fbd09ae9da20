/** What is to be solved, apart from the shape: the fluid, the boundary conditions, the body force,
 *  and the scales that turn forces into coefficients. Any consistent units will do.
 *
 *  `boundaries` is a comma-separated list of names. They are looked up when the problem meets a
 *  mesh, and every boundary must then have a condition. Where two conditions name one boundary, the
 *  later holds. Whatever is given a problem takes a copy of it. */
#ifndef FEFLOW_PROBLEM_H
#define FEFLOW_PROBLEM_H

#include <feflow/context.h>

typedef struct feflow_problem feflow_problem;

/** A vector that varies in space and time. The time of a steady flow is 0, unless its problem is
 *  that of a field from a time-dependent run. */
typedef int (*feflow_vector_fn)(feflow_vec2 point, double time, feflow_vec2 *value, void *user);

FEFLOW_API feflow_status feflow_problem_create(feflow_context *context, feflow_problem **problem);
FEFLOW_API feflow_status feflow_problem_copy(const feflow_problem *problem, feflow_problem **copy);
FEFLOW_API void feflow_problem_destroy(feflow_problem *problem);

/** The viscosity is the kinematic one, nu. Both are 1 by default. */
FEFLOW_API feflow_status feflow_problem_set_fluid(feflow_problem *problem, double density,
                                                  double viscosity);
/** A force per unit volume. */
FEFLOW_API feflow_status feflow_problem_set_body_force(feflow_problem *problem, feflow_vec2 force);
FEFLOW_API feflow_status feflow_problem_set_body_force_function(feflow_problem *problem,
                                                                feflow_vector_fn force, void *user);

/* Conditions on the velocity. Where two disagree at a corner, the corner takes the velocity that
 * keeps the flux through both boundaries. */

/** No slip, at rest. */
FEFLOW_API feflow_status feflow_problem_set_wall(feflow_problem *problem, const char *boundaries);
/** A circular wall that turns about its centre, in radians per unit time, anticlockwise. */
FEFLOW_API feflow_status feflow_problem_set_rotation(feflow_problem *problem,
                                                     const char *boundaries, double rate,
                                                     feflow_vec2 centre);
FEFLOW_API feflow_status feflow_problem_set_velocity(feflow_problem *problem,
                                                     const char *boundaries, feflow_vec2 velocity);
FEFLOW_API feflow_status feflow_problem_set_velocity_function(feflow_problem *problem,
                                                              const char *boundaries,
                                                              feflow_vector_fn velocity,
                                                              void *user);
/** Normal inflow, with a parabola of this peak speed across each unbroken stretch. */
FEFLOW_API feflow_status feflow_problem_set_parabolic(feflow_problem *problem,
                                                      const char *boundaries, double peak);
/** No flow through the boundary, and no shear along it. */
FEFLOW_API feflow_status feflow_problem_set_slip(feflow_problem *problem, const char *boundaries);

/* Conditions on the stress. Without one the pressure has a mean of zero, and the prescribed inflow
 * must equal the outflow. */

/** The stress times the normal that points out of the fluid. */
FEFLOW_API feflow_status feflow_problem_set_traction(feflow_problem *problem,
                                                     const char *boundaries, feflow_vec2 traction);
FEFLOW_API feflow_status feflow_problem_set_traction_function(feflow_problem *problem,
                                                              const char *boundaries,
                                                              feflow_vector_fn traction,
                                                              void *user);
/** rho nu du/dn - p n = 0, which unlike zero traction lets a channel flow leave undisturbed. */
FEFLOW_API feflow_status feflow_problem_set_outflow(feflow_problem *problem,
                                                    const char *boundaries);

/* How forces are reported. */

/** The boundaries that make up the body; by default all walls, at rest or rotating. */
FEFLOW_API feflow_status feflow_problem_set_body(feflow_problem *problem, const char *boundaries);
/** The chord and the free-stream speed; both 1 by default. They also scale the first mesh and the
 *  error norm, so give the right order of magnitude even if no coefficient is wanted. */
FEFLOW_API feflow_status feflow_problem_set_reference(feflow_problem *problem, double length,
                                                      double speed);
/** The direction of drag, anticlockwise from the x axis; 0 by default. */
FEFLOW_API feflow_status feflow_problem_set_stream_angle(feflow_problem *problem, double degrees);
/** The point that moments are taken about; the origin by default. */
FEFLOW_API feflow_status feflow_problem_set_moment_centre(feflow_problem *problem,
                                                          feflow_vec2 centre);

FEFLOW_API feflow_vec2 feflow_problem_moment_centre(const feflow_problem *problem);
FEFLOW_API double feflow_problem_reference_length(const feflow_problem *problem);
FEFLOW_API double feflow_problem_reference_speed(const feflow_problem *problem);

#endif
