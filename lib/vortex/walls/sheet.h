/* The vortex sheet that keeps fluid out of the bodies, by a panel method (Koumoutsakos, Leonard and
 * Pepin 1994).
 *
 * Just inside a wall, the fluid's velocity along it must be the body's. For a sheet of strength g
 * that is g / 2 - K g = slip, where K g is what the other panels induce, and the slip is that of
 * the stream and the particles. The equation is averaged over each panel, exactly for what is near,
 * and so holds for thin bodies too. It leaves each body's circulation free, which is then given. */
#ifndef FF_VORTEX_SHEET_H
#define FF_VORTEX_SHEET_H

#include "vortex/walls/walls.h"

typedef struct ff_sheet ff_sheet;

feflow_status ff_sheet_create(ff_walls *walls, ff_sheet **sheet);

/* Makes the preconditioner exact for the walls as they are placed. */
feflow_status ff_sheet_factorise(ff_sheet *sheet);
/* Turns the slip at the two Gauss points of each panel into the sheet's circulation there.
 * `circulations` has a sum for each body. */
feflow_status ff_sheet_solve(ff_sheet *sheet, const double *circulations, double *values,
                             int *iterations);

/* A particle at `from` is too near this panel for its Gauss points to sample. Corrects the slip
 * there to the projection of a point vortex's on linear functions. */
void ff_correct_slip(const ff_panel *panel, vec2 from, vec2 viewpoint, double circulation,
                     double core, double slips[2]);
/* The mean of K over `target`, for a unit sheet on `source`. */
double ff_panel_influence(const ff_panel *source, const ff_panel *target);

#endif
