/** Compressible flow with shocks, round bodies that move or deform, on a Cartesian grid that
 * refines itself: the adaptive body recovery of Roper and Edwards (2000). Part of libfeflow-gas.
 *
 *  Units are those of the gas, so SI for air. On a context of several ranks, starting, stepping,
 *  reading a checkpoint and destroying are collective, and callbacks must give the same on all.
 *  Every rank gets every result. */
#ifndef FEFLOW_CARTESIAN_H
#define FEFLOW_CARTESIAN_H

#include <feflow/gas.h>
#include <feflow/geometry.h>
#include <feflow/motion.h>

typedef struct feflow_cartesian feflow_cartesian;

typedef struct feflow_gas_state {
    double pressure, temperature;
    feflow_vec2 velocity;
} feflow_gas_state;

typedef enum feflow_side {
    FEFLOW_LEFT = 0,
    FEFLOW_RIGHT = 1,
    FEFLOW_BOTTOM = 2,
    FEFLOW_TOP = 3
} feflow_side;

typedef enum feflow_side_kind {
    FEFLOW_STREAM_SIDE = 0,  /**< Waves that come in are the stream's. */
    FEFLOW_OUTFLOW_SIDE = 1, /**< Nothing is imposed, which suits supersonic outflow. */
    FEFLOW_SLIP_SIDE = 2     /**< A wall without friction or heat flux. */
} feflow_side_kind;

/** Where Baldwin and Lomax's eddy viscosity acts. Over a stretch it rises by the paper's
 * polynomial. */
typedef enum feflow_transition {
    FEFLOW_LAMINAR = 0,
    FEFLOW_TURBULENT_FROM = 1, /**< A distance along the wall; 0 for all of it. */
    FEFLOW_TURBULENT_AT_SEPARATION = 2,
    FEFLOW_OVER_FIXED_BUBBLE =
        3, /**< From separation to reattachment of the laminar steady flow. */
    FEFLOW_OVER_FLOATING_BUBBLE = 4, /**< The same, as they are at each moment. */
    FEFLOW_OVER_REYNOLDS_LENGTH = 5  /**< From separation, over a length of this Reynolds number. */
} feflow_transition;

/** `state` comes as the stream's. */
typedef int (*feflow_gas_state_fn)(feflow_vec2 point, feflow_gas_state *state, void *user);
/** Fills the corners of a polygon, in the same order at all times. */
typedef int (*feflow_outline_fn)(double time, feflow_vec2 *corners, void *user);

/** The base grid has `nx` by `ny` cells between these rising lines, which may be unevenly spaced.
 */
FEFLOW_API feflow_status feflow_cartesian_create(const feflow_gas *gas, feflow_gas_state stream,
                                                 int64_t nx, const double *x_lines, int64_t ny,
                                                 const double *y_lines, feflow_cartesian **run);
FEFLOW_API void feflow_cartesian_destroy(feflow_cartesian *run);

/* What happens. Once the run has started these fail with FEFLOW_ERR_STATE.
 *
 * Bodies may reach beyond the grid, but may not touch each other. A part that is thinner than a
 * cell lets gas through. */

/** Each loop becomes a rigid body. `motion` may be NULL. */
FEFLOW_API feflow_status feflow_cartesian_add_bodies(feflow_cartesian *run,
                                                     const feflow_geometry *bodies,
                                                     const feflow_motion *motion);
/** A body that deforms. The function is first called now, for t = 0. */
FEFLOW_API feflow_status feflow_cartesian_add_outline(feflow_cartesian *run, int64_t corners,
                                                      feflow_outline_fn outline, void *user);
/** The paper's body: a plate from the origin along the grid's bottom, which must be y = 0, and a
 * flap that rises by `degrees` plus the alpha of `motion`, which may be NULL. Behind the flap it
 * goes on level, to beyond the grid. It must be the first body. */
FEFLOW_API feflow_status feflow_cartesian_add_flap(feflow_cartesian *run, double plate_length,
                                                   double flap_length, double degrees,
                                                   const feflow_motion *motion);
/** FEFLOW_STREAM_SIDE by default. */
FEFLOW_API feflow_status feflow_cartesian_set_side(feflow_cartesian *run, feflow_side side,
                                                   feflow_side_kind kind);
/** Solves the Navier-Stokes equations in place of Euler's, with no slip on the bodies. They have
 * this temperature, or are adiabatic if it is 0. */
FEFLOW_API feflow_status feflow_cartesian_set_viscous(feflow_cartesian *run,
                                                      double wall_temperature);
/** FEFLOW_LAMINAR by default. `value` is the distance or the Reynolds number, if the kind has one.
 */
FEFLOW_API feflow_status feflow_cartesian_set_transition(feflow_cartesian *run,
                                                         feflow_transition kind, double value);
/** The flow at t = 0; the stream if the function is NULL. Without this call the run starts from the
 *  steady flow round the bodies at rest in their places of t = 0. */
FEFLOW_API feflow_status feflow_cartesian_set_start(feflow_cartesian *run,
                                                    feflow_gas_state_fn state, void *user);
/** Cells are halved up to `levels` times, at most 12, until they measure `spacing` along the wall's
 *  normal; further out, that plus `growth` times their distance. By default 0, 0 and 0.25. */
FEFLOW_API feflow_status feflow_cartesian_refine_walls(feflow_cartesian *run, int levels,
                                                       double spacing, double growth);
/** And up to `levels` times where the density or the pressure changes by the fraction `jump` from
 * one to the next. By default 0 and 0.05. */
FEFLOW_API feflow_status feflow_cartesian_refine_flow(feflow_cartesian *run, int levels,
                                                      double jump);
/** The length in the coefficients, 1 by default, and the fixed centre of moments. */
FEFLOW_API feflow_status feflow_cartesian_set_reference(feflow_cartesian *run, double length,
                                                        feflow_vec2 centre);

/* These may change between steps. */

/** By default where the first of the motions' tables ends, or else 0. */
FEFLOW_API feflow_status feflow_cartesian_set_end(feflow_cartesian *run, double time);
/** Steps are explicit by default, of second order, and conserve to round-off. The Courant number,
 * 0.5 by default and at most 1, is that of whole cells. */
FEFLOW_API feflow_status feflow_cartesian_set_courant(feflow_cartesian *run, double courant);
/** Takes implicit steps of this length instead, unless it is 0. They are of first order, and suit a
 *  flow that changes little while sound crosses a cell many times. */
FEFLOW_API feflow_status feflow_cartesian_set_implicit_step(feflow_cartesian *run, double step);
/** The steady flow has converged when 20 iterations change its pressure and temperature by less
 * than this fraction, in the mean. By default 1e-4, and at most 4000 iterations, though each level
 * of the grid gets 20. After this call, or after reading a checkpoint, a run without an end
 * iterates on if it must. */
FEFLOW_API feflow_status feflow_cartesian_set_steady_tolerance(feflow_cartesian *run,
                                                               double tolerance, int64_t most);
/** 2,000,000 by default. More give FEFLOW_BUDGET_SPENT. */
FEFLOW_API feflow_status feflow_cartesian_set_max_cells(feflow_cartesian *run, int64_t most);

/* Running, as for feflow_stall. A state that is not physical, or an outline that crosses itself or
 * another, gives FEFLOW_DIVERGED with the place and the time. The run is then still at its last
 * step. */

FEFLOW_API feflow_status feflow_cartesian_start(feflow_cartesian *run, feflow_reason *reason);
FEFLOW_API feflow_status feflow_cartesian_step(feflow_cartesian *run, feflow_reason *reason);
FEFLOW_API feflow_status feflow_cartesian_run(feflow_cartesian *run, feflow_reason *reason);

/* Results, of a run that has started. A distance along a wall runs clockwise from the body's
 * leftmost corner, so along its upper side. */

FEFLOW_API double feflow_cartesian_time(const feflow_cartesian *run);
FEFLOW_API double feflow_cartesian_end(const feflow_cartesian *run);
/** A row for the start and for each step: t; cl, cd, cm and cpower, which are empty without a
 * stream; fx, fy and power, by the pressure above the stream's; separation and reattachment, the
 * distances at which the flow on the first body's upper side first reverses and last recovers, or
 * empty; mass, cells and iterations. A flap adds its angle, and flap_pressure_ratio: that at its
 * middle over the stream's. Borrowed: it is valid until the run is destroyed or reads a checkpoint.
 */
FEFLOW_API const feflow_table *feflow_cartesian_history(const feflow_cartesian *run);
/** A row for each wetted stretch of wall, about as long as the narrowest base cell along x: body,
 * s, x, y, pressure, shear, heat_flux into the wall, cp, cf, and stanton, by the stream's total
 * enthalpy less the wall's. */
FEFLOW_API feflow_status feflow_cartesian_get_wall(const feflow_cartesian *run,
                                                   feflow_table **wall);
/** A row for each corner of the bodies as they are now: body, x and y. */
FEFLOW_API feflow_status feflow_cartesian_get_outlines(const feflow_cartesian *run,
                                                       feflow_table **outlines);
/** At any points, linear within each cell. NaN outside the grid, and in a cell without gas. */
FEFLOW_API feflow_status feflow_cartesian_sample(const feflow_cartesian *run,
                                                 feflow_gas_quantity quantity, int64_t count,
                                                 const feflow_vec2 *points, double *values);
/** The cells that hold gas, with each quantity, their level and their fraction of gas. */
FEFLOW_API feflow_status feflow_cartesian_write_vtu(const feflow_cartesian *run, const char *path);

/* Checkpoints, as for feflow_unsteady. One can be read on any number of ranks. */

FEFLOW_API feflow_status feflow_cartesian_write_checkpoint(const feflow_cartesian *run,
                                                           const char *path);
FEFLOW_API feflow_status feflow_cartesian_read_checkpoint(feflow_cartesian *run, const char *path);

#endif
