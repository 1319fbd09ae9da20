/* From the flags to the motions of bodies. */
#ifndef TOOLS_MOTIONS_H
#define TOOLS_MOTIONS_H

#include "figures/pictures.h"

extern const flag motion_flags[];
extern const flag several_bodies_flags[];

enum {
    MAX_MOTIONS = 31
};

typedef struct motions {
    int count;
    const char *boundaries[MAX_MOTIONS]; /* NULL for all bodies. */
    feflow_motion *of[MAX_MOTIONS];
} motions;

/* `pivot` serves wherever --about gives none. */
motions read_motions(feflow_vec2 pivot);
void motions_free(const motions *all);

/* Their longest period, or 0. */
double motions_period(const motions *all);
/* All that a window on the bodies, as they were drawn, sweeps over until a time. */
window motions_sweep(const motions *all, window drawn, double end);

/* "A,FREQUENCY" or "A,FREQUENCY,PHASE". */
void parse_harmonic(const char *name, const char *text, double numbers[3]);

#endif
