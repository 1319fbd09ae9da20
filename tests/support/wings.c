#include "support/wings.h"

feflow_cgrid *naca_grid(const char *digits, int ni, int nj, double wall_spacing)
{
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    feflow_cgrid *grid = NULL;
    OK(feflow_airfoil_create_naca(context, digits, &airfoil));
    OK(feflow_cgrid_create(airfoil, ni, nj, 10, wall_spacing, &grid));
    return grid;
}

feflow_stall *naca_0012_run(int ni, int nj, double wall_spacing, double mach, double reynolds)
{
    FF_SCOPED feflow_cgrid *grid = naca_grid("0012", ni, nj, wall_spacing);
    feflow_stall *run = NULL;
    OK(feflow_stall_create(grid, NULL, mach, reynolds, &run));
    return run;
}

void set_pitching(feflow_stall *run, double amplitude, double frequency)
{
    FF_SCOPED feflow_motion *motion = NULL;
    OK(feflow_motion_create(context, &motion));
    OK(feflow_motion_set_pivot(motion, (vec2){0.25, 0}));
    OK(feflow_motion_set_drift(motion, FEFLOW_PITCH, amplitude, 0));
    OK(feflow_motion_set_harmonic(motion, FEFLOW_PITCH, amplitude, frequency, -90));
    OK(feflow_stall_set_motion(run, motion));
}

void finish_run(feflow_stall *run)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_stall_run(run, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
}

double last_value(const feflow_stall *run, const char *column)
{
    const feflow_table *history = feflow_stall_history(run);
    return feflow_table_number(history, feflow_table_row_count(history) - 1, column);
}
