/* A run of the particle method. Each step moves the particles by the midpoint rule, puts them back
 * on a lattice, exchanges their strengths, and diffuses into them the sheet that the walls then
 * need.
 *
 * Far from the bodies the lattices are coarser. Remeshing and diffusion are linear, so each level
 * holds its own part of the vorticity, and the parts simply add up. */
#ifndef FF_VORTEX_RUN_H
#define FF_VORTEX_RUN_H

#include "vortex/flow/lattice.h"
#include "vortex/multipole/quadtree.h"
#include "vortex/walls/sheet.h"

#include <feflow/vortex.h>

enum {
    FF_LEVELS = 12
};

typedef struct ff_cloud {
    int count;
    vec2 *at, *velocity;
    double *circulation, *core;
    size_t capacities[4];
} ff_cloud;

/* The nodes that take the vorticity from one Gauss point of a wall. */
typedef struct ff_intake {
    ff_stencil shares;
    int particles[16];
} ff_intake;

/* Of the fluid on one panel. The pressure is found as a mean over each step. */
typedef struct ff_stress {
    double mean_pressure, pressure, shear;
} ff_stress;

typedef struct ff_gauge {
    vec2 from, to;
} ff_gauge;

/* All that a step changes. */
typedef struct ff_flow {
    double time;
    double last_step, planned_step;
    double factorised; /* The time of the sheet's preconditioner. */
    ff_cloud cloud;
    double *shed; /* The circulation that each body has given the fluid. */
    ff_stress *stresses;
} ff_flow;

/* What finding a velocity overwrites. */
typedef struct ff_induction {
    ff_object object;
    ff_quadtree *particles, *gauss_points, *targets;
    ff_sheet *sheet;
    double factorised;
    int iterations;
    ff_cloud all;      /* The particles, and then the bodies' insides. */
    ff_cloud on_walls; /* The sheet, as particles at the Gauss points. */
    double *wanted;    /* The circulation of each body's sheet. */
} ff_induction;

struct feflow_vortex {
    ff_object object;
    ff_shapes shapes;
    double viscosity, length, speed;
    vec2 stream, moment_centre;
    feflow_vorticity_fn first_vorticity;
    void *user;
    ff_box first_box;
    double given_spacing, given_fine_zone; /* Or 0. */
    FF_LIST(vec2) probes;
    FF_LIST(ff_gauge) gauges;
    double end, step, accuracy, cutoff;
    int64_t most_particles;
    int threads;

    bool started;
    double checked_until; /* For collisions. */
    ff_walls *walls;
    ff_induction *induction;
    ff_flow now, next;
    feflow_table *history;
    ff_lattice remeshed[FF_LEVELS], diffused;
    ff_intake *intakes;
};

/* Leaves the count as it is. */
feflow_status ff_cloud_reserve(const void *owner, ff_cloud *cloud, int count);
feflow_status ff_cloud_copy(const void *owner, const ff_cloud *from, ff_cloud *to);
void ff_cloud_free(const ff_cloud *cloud);
feflow_status ff_flow_allocate(const ff_walls *walls, ff_flow *flow);
void ff_flow_free(const ff_flow *flow);

static inline double ff_fine_zone(const feflow_vortex *run, double spacing)
{
    return ff_max(run->given_fine_zone > 0 ? run->given_fine_zone : run->length, 20 * spacing);
}

static inline int ff_level_of(const feflow_vortex *run, double core)
{
    return ilogb(core / (FF_CORE * run->walls->spacing));
}

/* spacing.c: at the given spacing, or else at one that suits the flow. */
feflow_status ff_vortex_make_walls(const feflow_vortex *run, ff_walls **walls);

/* start.c: gives the run these walls and all that goes with them, or changes nothing. */
feflow_status ff_vortex_equip(feflow_vortex *run, ff_walls *walls);

/* induction.c. With the walls as they are placed, finds the sheet for a flow. */
feflow_status ff_induction_create(ff_walls *walls, ff_induction **induction);
feflow_status ff_find_sheet(const feflow_vortex *run, const ff_flow *flow);
/* After that, the velocity of its particles over the lattice; or anywhere, in the fixed axes. */
void ff_move_particles(const feflow_vortex *run, const ff_cloud *cloud);
feflow_status ff_velocities_at(const feflow_vortex *run, int count, const vec2 *points,
                               vec2 *velocities);

/* remesh.c: spreads the particles over the lattices of `remeshed`. */
feflow_status ff_remesh_particles(feflow_vortex *run, const ff_cloud *cloud);
/* A step's length, and that times the viscosity. */
typedef struct ff_stride {
    double step, diffusion;
} ff_stride;
/* Weights that keep a particle's moments, on nodes that it can see. */
void ff_remeshing_stencil(const ff_walls *walls, vec2 point, double spacing, ff_stride stride,
                          ff_stencil *stencil);

/* exchange.c: diffuses those for a time, and makes their nodes the particles of `cloud`. */
feflow_status ff_exchange(feflow_vortex *run, double step, ff_cloud *cloud);
/* The area of fluid that a node of the finest lattice stands for, in squares of it. */
double ff_node_volume(const ff_walls *walls, vec2 node, double *distance);

/* shedding.c. The first makes sure that the finest lattice has particles to take the flux. */
void ff_open_intakes(const feflow_vortex *run, ff_lattice *lattice);
void ff_number_intakes(const feflow_vortex *run, const ff_lattice *lattice);
/* Gives the sheet to those particles. */
void ff_shed_sheet(const feflow_vortex *run, ff_flow *flow);

/* loads.c: the stresses after a step from `run->now`, whose sheet has been shed. */
feflow_status ff_find_stresses(const feflow_vortex *run, ff_flow *flow);
/* history.c: adds a row for `run->next`. */
feflow_status ff_vortex_record(const feflow_vortex *run);

#endif
