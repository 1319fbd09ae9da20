/** The prescribed rigid motion of a body: a shift of its pivot and a nose-up turn about it, both
 *  from where the body was drawn.
 *
 *  A motion is the sum of its parts: a drift and a harmonic for each coordinate, a table, and a
 *  function. Setting a part again replaces it, and a setter that fails changes nothing. Whatever is
 *  given a motion takes a copy of it. */
#ifndef FEFLOW_MOTION_H
#define FEFLOW_MOTION_H

#include <feflow/table.h>

typedef struct feflow_motion feflow_motion;

/** Where a body is, or a derivative of that by time. `alpha` is in degrees, and nose-up, which is
 *  clockwise. */
typedef struct feflow_placement {
    double x, y, alpha;
} feflow_placement;

typedef enum feflow_coordinate {
    FEFLOW_SURGE = 0, /**< x */
    FEFLOW_HEAVE = 1, /**< y */
    FEFLOW_PITCH = 2  /**< alpha */
} feflow_coordinate;

/** What a table means beyond its first and last times. */
typedef enum feflow_extension {
    FEFLOW_REFUSE = 0, /**< Nothing: such times fail with FEFLOW_ERR_LIMIT. */
    FEFLOW_HOLD = 1,   /**< The body rests where the table begins or ends. */
    FEFLOW_REPEAT = 2  /**< It is one period, and so must end where it begins. */
} feflow_extension;

/** Must be a smooth function of time alone: it is called for times in any order, also a little
 *  before the start and after the end. `placement` comes as zeros. */
typedef int (*feflow_motion_fn)(double time, feflow_placement *placement, void *user);

/** A body at rest, with its pivot at the origin. */
FEFLOW_API feflow_status feflow_motion_create(feflow_context *context, feflow_motion **motion);
FEFLOW_API feflow_status feflow_motion_copy(const feflow_motion *motion, feflow_motion **copy);
FEFLOW_API void feflow_motion_destroy(feflow_motion *motion);

FEFLOW_API feflow_status feflow_motion_set_pivot(feflow_motion *motion, feflow_vec2 pivot);
/** offset + rate t */
FEFLOW_API feflow_status feflow_motion_set_drift(feflow_motion *motion,
                                                 feflow_coordinate coordinate, double offset,
                                                 double rate);
/** amplitude sin(2 pi frequency t + phase), with the phase in degrees. */
FEFLOW_API feflow_status feflow_motion_set_harmonic(feflow_motion *motion,
                                                    feflow_coordinate coordinate, double amplitude,
                                                    double frequency, double phase);
/** Rates are found by differences, for which `time_scale` is a time over which the motion changes
 *  markedly. A NULL function removes it. */
FEFLOW_API feflow_status feflow_motion_set_function(feflow_motion *motion,
                                                    feflow_motion_fn function, void *user,
                                                    double time_scale);
/** Cubic splines through the column t and any of x, y and alpha. In place of alpha the table may
 *  have alpha_rate, which is integrated from alpha = 0 in the first row. Other columns are ignored
 *  with a warning. Times that do not rise are refused, by name. */
FEFLOW_API feflow_status feflow_motion_set_table(feflow_motion *motion, const feflow_table *table);
/** The same from a text file; docs/motion.md says what that may look like. Fails with
 *  FEFLOW_ERR_FORMAT, naming the line. */
FEFLOW_API feflow_status feflow_motion_read_table(feflow_motion *motion, const char *path);
/** FEFLOW_REFUSE by default. FEFLOW_REPEAT fails if the present table does not close. */
FEFLOW_API feflow_status feflow_motion_set_extension(feflow_motion *motion,
                                                     feflow_extension extension);

/** Any of the results may be NULL. Fails with FEFLOW_ERR_CALLBACK if the function fails, or gives a
 *  number that is not finite. */
FEFLOW_API feflow_status feflow_motion_evaluate(const feflow_motion *motion, double time,
                                                feflow_placement *placement, feflow_placement *rate,
                                                feflow_placement *acceleration);
/** Where the point of the body that was drawn at `point` is, and how fast it moves. Either result
 *  may be NULL. */
FEFLOW_API feflow_status feflow_motion_follow(const feflow_motion *motion, double time,
                                              feflow_vec2 point, feflow_vec2 *position,
                                              feflow_vec2 *velocity);

FEFLOW_API feflow_vec2 feflow_motion_pivot(const feflow_motion *motion);
/** The common period of its harmonics and a repeated table, whatever the drift. It is 0 if there
 *  are none, if they have no common period within 12 of the longest, or if there is a function or a
 *  table that does not repeat. */
FEFLOW_API double feflow_motion_period(const feflow_motion *motion);
/** The table's last time; infinite if there is no table, or if it repeats. */
FEFLOW_API double feflow_motion_end(const feflow_motion *motion);
/** A time short enough that sampling at it misses no turn of the motion; infinite for a drift. */
FEFLOW_API double feflow_motion_resolution(const feflow_motion *motion);

#endif
