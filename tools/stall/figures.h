/* The figures of one run on a C-grid. */
#ifndef TOOLS_STALL_FIGURES_H
#define TOOLS_STALL_FIGURES_H

#include "figures/gnuplot.h"
#include "stall/setting.h"

/* The pressure and the friction along the chord, as NAME.svg. */
void chart_wall(const feflow_table *wall, const char *name);
/* Near the aerofoil, as NAME.png. */
void draw_grid(const wing *flow, const char *name);

/* Panels of density contours in one picture, NAME.png. */
void contours_begin(figure *drawing, const char *name, int rows, int columns);
void contours_add(const figure *drawing, int panel, const wing *flow, double mach,
                  const char *title);
void contours_end(figure *drawing);

#endif
