/* Short ways to set up and read runs on a C-grid. Results are the caller's to release. */
#ifndef TEST_WINGS_H
#define TEST_WINGS_H

#include "support/support.h"

#include <feflow/stall.h>

/* Of a NACA section, out to 10 chords. */
feflow_cgrid *naca_grid(const char *digits, int ni, int nj, double wall_spacing);
feflow_stall *naca_0012_run(int ni, int nj, double wall_spacing, double mach, double reynolds);
/* alpha = amplitude (1 - cos(2 pi frequency t)) about the quarter chord. */
void set_pitching(feflow_stall *run, double amplitude, double frequency);
/* Insists on convergence. */
void finish_run(feflow_stall *run);
double last_value(const feflow_stall *run, const char *column);

#endif
