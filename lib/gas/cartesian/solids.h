/* The bodies as polygons, and how they cut the grid. */
#ifndef FF_SOLIDS_H
#define FF_SOLIDS_H

#include "gas/cartesian/forest.h"

#include <feflow/cartesian.h>

typedef struct ff_solid {
    int count;
    vec2 *drawn; /* At t = 0, or as a motion's body was drawn. */
    feflow_motion *motion;
    feflow_outline_fn outline;
    void *user;
    double plate, flap, degrees; /* If it is a flap. */
    int leftmost, sense;         /* Where its edges begin, and the step that goes clockwise. */
} ff_solid;

/* The gas is on its left. */
typedef struct ff_edge {
    vec2 before[2], after[2]; /* Its ends, at the start and the end of a step. */
    int solid;
    int first_station,
        stations;    /* The equal stretches over which the wall's values are averaged. */
    double distance; /* Of its start, along the wall. */
    bool in_grid;
} ff_edge;

typedef struct ff_solids {
    FF_LIST(ff_solid) bodies;
    FF_LIST(ff_edge) edges;
    int station_count;
    const ff_lines *lines;
    double duration; /* Of that step. */
    /* For each axis and base cell, the edges that ever reach between its two lines. */
    int *starts[2], *listed[2];
} ff_solids;

void ff_solids_free(const ff_solids *solids);
/* Takes over what the solid holds, also if it fails. */
feflow_status ff_solids_add(const void *owner, ff_solids *solids, ff_solid solid);
feflow_status ff_solids_add_loops(const void *owner, ff_solids *solids,
                                  const feflow_geometry *geometry, const feflow_motion *motion);
bool ff_solids_move(const ff_solids *solids);
feflow_status ff_flap_angle(const ff_solid *flap, double time, double *degrees);
/* Fails with FEFLOW_ERR_GEOMETRY if outlines cross at the end. */
feflow_status ff_solids_place(const void *owner, ff_solids *solids, double from, double to);
/* Parts of that, in cut.c. */
feflow_status ff_solids_index(const void *owner, ff_solids *solids);
bool ff_solids_cross(const ff_solids *solids, vec2 *where);

/* An area or a length that holds gas, and its centroid. */
typedef struct ff_opening {
    double size;
    vec2 centre;
} ff_opening;

/* At the step's end, or else its start. It is negative where bodies overlap. */
ff_opening ff_open_area(const ff_solids *solids, ff_leaf leaf, ff_box box, bool after);
/* Of the side of a leaf across `axis`: at the step's end, or else in the mean over the step, which
 * is exact for a body that only shifts. */
ff_opening ff_open_side(const ff_solids *solids, ff_leaf leaf, ff_box box, int axis, bool high,
                        bool after);
/* The stretch of an edge that ends the step in a box, as fractions; it is empty unless x < y. */
vec2 ff_edge_within(const ff_edge *edge, ff_box box);

typedef struct ff_foot {
    const ff_edge *edge; /* NULL if no wall is in the grid. */
    double fraction, distance;
    vec2 away; /* A unit vector. */
} ff_foot;

/* The nearest point of any wall at the step's end. */
ff_foot ff_foot_of(const ff_solids *solids, vec2 point);

#endif
