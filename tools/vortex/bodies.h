/* A cylinder, aerofoils or the outlines of a .geo file, in a stream or in still fluid. */
#ifndef TOOLS_VORTEX_BODIES_H
#define TOOLS_VORTEX_BODIES_H

#include "vortex/setting.h"

extern const flag body_flags[];

typedef struct scene {
    feflow_vortex *run;
    film movie;
    double period;  /* Of the motions, or 0. */
    double passage; /* The reference length over the reference speed. */
} scene;

scene make_bodies(void);

#endif
