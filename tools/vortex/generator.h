/* The vortex generator of Koumoutsakos (1995), and the two stages that lead up to it.
 *
 * The lid's width and its period are the units. It lies from x = -1 to 0, flush with the wall
 * y = 0 when at rest, with the large gap on its left. */
#ifndef TOOLS_GENERATOR_H
#define TOOLS_GENERATOR_H

#include "vortex/setting.h"

extern const flag generator_flags[];

typedef enum stage {
    FREE_PLATE,
    BESIDE_CORNER,
    OVER_CAVITY
} stage;

typedef struct generator {
    stage kind;
    double large_stokes, small_stokes;
    double amplitude, large_gap, thickness, cycles;
} generator;

#define CAVITY_DEPTH 0.5 /* Below the lid. */
#define LOW_AMPLITUDE 0.006
#define HIGH_AMPLITUDE 0.06

/* As the flags give it. */
generator read_generator(stage kind);
double generator_viscosity(const generator *lid);
/* With its gauges: through the small gap and above it, and then the same for the large one. */
feflow_vortex *make_generator(const generator *lid);
film generator_film(const generator *lid);

/* Sets the Stokes numbers, each gap's flux and jet, and the type, in the first row. */
void measure_jets(const generator *lid, const feflow_table *history, feflow_table *summary);
/* fluid.geo: the same bodies in a box, for feflow-unsteady. */
void write_generator_geo(const generator *lid);

#endif
