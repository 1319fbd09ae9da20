/** Compressible laminar or inviscid flow round an aerofoil, on a C-grid that moves with it, by the
 *  implicit scheme of Guo, Fu and Ma (1994). Part of libfeflow-gas.
 *
 *  The stream runs along x. Its density and speed, and the chord, are the units. A run first finds
 *  the steady flow round the aerofoil at rest in its place of t = 0, and then goes on to its end,
 * if it has one. */
#ifndef FEFLOW_STALL_H
#define FEFLOW_STALL_H

#include <feflow/cgrid.h>
#include <feflow/gas.h>
#include <feflow/motion.h>

typedef struct feflow_stall feflow_stall;

/** How each flux Jacobian is split between the two sweeps of a time step. */
typedef enum feflow_splitting {
    FEFLOW_SPECIAL_SPLITTING = 0,   /**< The forward part is a scalar. */
    FEFLOW_EIGENVALUE_SPLITTING = 1 /**< By the signs of the eigenvalues. */
} feflow_splitting;

typedef enum feflow_far_boundary {
    FEFLOW_CHARACTERISTIC = 0, /**< Waves that come in are the stream's; the others pass out. */
    FEFLOW_FIXED_STREAM = 1 /**< The paper's: the stream, but extrapolation where the wake ends. */
} feflow_far_boundary;

/** `mach` is from 0.02 to 2. An infinite `reynolds` gives Euler's equations and a wall with slip;
 *  otherwise the wall is adiabatic, without slip. `gas` may be NULL for air. */
FEFLOW_API feflow_status feflow_stall_create(const feflow_cgrid *grid, const feflow_gas *gas,
                                             double mach, double reynolds, feflow_stall **stall);
FEFLOW_API void feflow_stall_destroy(feflow_stall *stall);

/* What happens. Once the run has started these fail with FEFLOW_ERR_STATE. */

/** The stream's, which Sutherland's law needs; 288.15 by default. */
FEFLOW_API feflow_status feflow_stall_set_temperature(feflow_stall *stall, double temperature);
/** The angle of attack, to which the motion's adds. */
FEFLOW_API feflow_status feflow_stall_set_alpha(feflow_stall *stall, double degrees);
/** Moments are taken about its pivot; without one, about (0.25, 0). */
FEFLOW_API feflow_status feflow_stall_set_motion(feflow_stall *stall, const feflow_motion *motion);
/** FEFLOW_CHARACTERISTIC by default. */
FEFLOW_API feflow_status feflow_stall_set_far_boundary(feflow_stall *stall,
                                                       feflow_far_boundary boundary);

/* These may change between steps. */

/** By default the end of the motion's table, or else one period of the motion, or else 0. */
FEFLOW_API feflow_status feflow_stall_set_end(feflow_stall *stall, double time);
/** By default the paper's 0.002 on its grid of 149 points round, and less on finer ones, and taken
 *  in 1 / mach parts, since the error of the two factors grows with the speed of sound. A step that
 *  you set is taken whole. */
FEFLOW_API feflow_status feflow_stall_set_step(feflow_stall *stall, double step);
/** Of the implicit scheme, in each step or part. The paper's single one is of first order in time;
 *  the default, 2, is of second. */
FEFLOW_API feflow_status feflow_stall_set_passes(feflow_stall *stall, int passes);
/** The steady flow has converged when cl and cd have changed by less than `tolerance` times the
 *  larger of them during the last quarter of the iterations, of which there are at most `most`. By
 *  default 1e-4 and 100,000. */
FEFLOW_API feflow_status feflow_stall_set_steady_tolerance(feflow_stall *stall, double tolerance,
                                                           int64_t most);
/** FEFLOW_SPECIAL_SPLITTING by default. */
FEFLOW_API feflow_status feflow_stall_set_splitting(feflow_stall *stall,
                                                    feflow_splitting splitting);
/** 1 by default. The result does not depend on it. */
FEFLOW_API feflow_status feflow_stall_set_threads(feflow_stall *stall, int threads);

/* Running. A density or pressure that is not positive gives FEFLOW_DIVERGED, with the place, the
 * time and a remedy in the message. The run is then still at its last step, with its history. */

/** Finds the steady flow, unless that is done; the calls below do so too. The reason is
 *  FEFLOW_UNFINISHED if there is a flow. If it has not converged, a run without an end then stops
 *  with FEFLOW_BUDGET_SPENT, and one with an end goes on with a warning. */
FEFLOW_API feflow_status feflow_stall_start(feflow_stall *stall, feflow_reason *reason);
/** One step. The reason is FEFLOW_UNFINISHED until the run is over. */
FEFLOW_API feflow_status feflow_stall_step(feflow_stall *stall, feflow_reason *reason);
FEFLOW_API feflow_status feflow_stall_run(feflow_stall *stall, feflow_reason *reason);

/* Results. */

FEFLOW_API double feflow_stall_time(const feflow_stall *stall);
FEFLOW_API double feflow_stall_end(const feflow_stall *stall);
/** A row for the steady flow and for each step: t, cl, cd, cm, cpower, fx, fy, power, cd_pressure,
 *  cd_friction, x, y, alpha, iterations; reversal, the x on the upper surface from which the flow
 *  first runs forwards; and vortex_x and vortex_y, where the stall vortex is. Those three are in
 * the aerofoil's own coordinates, and empty while there is no such point. Borrowed: it grows with
 * the run, and is valid until that is destroyed or reads a checkpoint. */
FEFLOW_API const feflow_table *feflow_stall_history(const feflow_stall *stall);
/** A row for each stall vortex so far: the t and alpha of its birth, and its speed along the chord
 *  from x = 0.25 to the trailing edge, which is empty if it crossed less than a quarter chord. */
FEFLOW_API feflow_status feflow_stall_get_vortices(const feflow_stall *stall,
                                                   feflow_table **vortices);
/** A row per face of the wall, from the trailing edge along the lower side and back: x and y in the
 *  aerofoil's coordinates, cp, and cf, which is positive in that direction. */
FEFLOW_API feflow_status feflow_stall_get_wall(const feflow_stall *stall, feflow_table **wall);
/** Where the grid's points are now, in the order of feflow_cgrid_get_points(). */
FEFLOW_API feflow_status feflow_stall_get_points(const feflow_stall *stall, feflow_vec2 *points);
/** A value at each of those, as the mean of the cells round it. The temperature is over the
 * stream's. */
FEFLOW_API feflow_status feflow_stall_get_values(const feflow_stall *stall,
                                                 feflow_gas_quantity quantity, double *values);
/** Quadrilaterals with velocity, density, pressure, temperature, mach and vorticity. */
FEFLOW_API feflow_status feflow_stall_write_vtu(const feflow_stall *stall, const char *path);

/* Checkpoints, as for feflow_unsteady. */

FEFLOW_API feflow_status feflow_stall_write_checkpoint(const feflow_stall *stall, const char *path);
FEFLOW_API feflow_status feflow_stall_read_checkpoint(feflow_stall *stall, const char *path);

#endif
