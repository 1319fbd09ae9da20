/* Runs of vortex particles that several tests share. */
#ifndef TEST_SWIRLS_H
#define TEST_SWIRLS_H

#include "support/support.h"

#include <feflow/vortex.h>

static inline feflow_vortex *run_round(const feflow_geometry *bodies, double viscosity,
                                       double spacing, double end)
{
    feflow_vortex *run = NULL;
    OK(feflow_vortex_create(context, bodies, viscosity, &run));
    OK(feflow_vortex_set_spacing(run, spacing));
    OK(feflow_vortex_set_end(run, end));
    return run;
}

/* "inner", of diameter 1 at the origin; and with a `gap`, "other" of half that size on its right.
 */
static inline feflow_vortex *cylinders(double gap, double viscosity, double spacing, double end)
{
    FF_SCOPED feflow_geometry *bodies = NULL;
    OK(feflow_geometry_create(context, &bodies));
    OK(feflow_geometry_add_circle(bodies, "inner", (vec2){0, 0}, 0.5));
    if (gap != 0)
        OK(feflow_geometry_add_circle(bodies, "other", (vec2){0.75 + gap, 0}, 0.25));
    return run_round(bodies, viscosity, spacing, end);
}

/* A drift if the frequency is 0, and else a harmonic that starts from rest. */
static inline void set_moving(feflow_vortex *run, const char *names, feflow_coordinate coordinate,
                              double size, double frequency)
{
    FF_SCOPED feflow_motion *motion = NULL;
    OK(feflow_motion_create(context, &motion));
    OK(frequency > 0 ? feflow_motion_set_harmonic(motion, coordinate, size, frequency, 90)
                     : feflow_motion_set_drift(motion, coordinate, 0, size));
    OK(feflow_vortex_set_motion(run, names, motion));
}

static inline void run_to_end(feflow_vortex *run)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_vortex_run(run, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
}

/* From the row that is `back` before the last. */
static inline double recorded(const feflow_vortex *run, const char *column, int64_t back)
{
    const feflow_table *history = feflow_vortex_history(run);
    return feflow_table_number(history, feflow_table_row_count(history) - 1 - back, column);
}

#endif
