/* From the flags to a run of vortex particles, and its pictures. */
#ifndef TOOLS_VORTEX_SETTING_H
#define TOOLS_VORTEX_SETTING_H

#include "figures/film.h"

#include <feflow/vortex.h>

extern const flag particle_flags[];

/* Applies those flags, but for --spacing. */
void set_particles(feflow_vortex *run);
/* Paints the vorticity and the bodies. */
void paint_particles(const feflow_vortex *run, const canvas *picture);

#endif
