/* The finite volumes of one time step: the leaves that hold gas, with each small piece of one
 * merged into a neighbour. Every rank knows them all, and works on its own. */
#ifndef FF_VOLUMES_H
#define FF_VOLUMES_H

#include "gas/cartesian/solids.h"

/* The inverse of a symmetric matrix, by its rows. */
typedef struct ff_fit {
    vec2 rows[2];
} ff_fit;

typedef struct ff_volume {
    double before, after; /* Its size. */
    vec2 centre;
    vec2 per_size; /* Of its main leaf, along each axis. */
    /* For least-squares gradients: from its neighbours, and from those and its walls. */
    ff_fit fits[2];

} ff_volume;

/* Its normal points along `axis`, from the first volume to the second. Beyond the grid, a volume is
 * -1 less the side. */
typedef struct ff_face {
    int volumes[2];
    int axis;
    double area; /* At the step's end. */
    vec2 centre;
    /* The rate at which a wall carries gas through the part that it opens or closes during the
     * step. With it, a stream that goes along with a body stays uniform. */
    double sweep;
} ff_face;

/* The part of an edge within one leaf. */
typedef struct ff_facet {
    int volume;
    const ff_edge *edge;
    vec2 stretch; /* Of that edge. */
    vec2 centre;
    vec2 normal;   /* Into the body. */
    vec2 velocity; /* In the run's own units. */
    double length;
    double height; /* Of the volume's centre above it. */
} ff_facet;

/* The volumes that pass between this rank and each other, listed rank after rank. */
typedef struct ff_halo {
    MPI_Comm communicator;
    int rank, ranks;
    int *starts, *shares;                    /* Of each rank's volumes: the first, and how many. */
    int *listed[2], *counts[2], *offsets[2]; /* To send, and to receive. */
    int totals[2];
    double *buffer;
} ff_halo;

typedef struct ff_volumes {
    ff_object object;
    ff_leaves *leaves;
    int *of_leaf;                     /* Or -1. */
    double *leaf_before, *leaf_after; /* The area of gas in each. */
    int count;
    int first, end; /* This rank's. */
    ff_volume *items;
    FF_LIST(ff_face) faces;   /* All that touch this rank's volumes. */
    FF_LIST(ff_facet) facets; /* Likewise. */
    ff_halo halo;
} ff_volumes;

enum {
    FF_WIDEST_EXCHANGE = 10 /* Doubles a volume. */
};

/* For the solids as they are placed. `per_speed` turns a wall's velocity into the run's units.
 * Fails with FEFLOW_ERR_GEOMETRY, giving the place, if bodies overlap or close a pocket of gas. */
feflow_status ff_volumes_create(ff_leaves *leaves, const ff_solids *solids, MPI_Comm communicator,
                                double per_speed, ff_volumes **volumes);

/* halo.c. Each entry of `array` is `width` doubles. */
feflow_status ff_halo_plan(ff_volumes *volumes);
void ff_halo_free(const ff_halo *halo);
/* Fetches the entries of the volumes that border this rank's. */
void ff_halo_exchange(const ff_halo *halo, void *array, int width);
/* Or of all. */
void ff_halo_gather(const ff_halo *halo, void *array, int width);
void ff_halo_reduce(const ff_halo *halo, double *values, int count, MPI_Op operation);

FF_INLINE bool ff_owns(const ff_volumes *volumes, int volume)
{
    return volume >= volumes->first && volume < volumes->end;
}

/* The way to a neighbour, over its square in the volume's own measure: its weight in a gradient. */
FF_INLINE vec2 ff_weighted(const ff_volume *volume, vec2 way)
{
    return vec2_scale(
        1 / (ff_square(way.x * volume->per_size.x) + ff_square(way.y * volume->per_size.y) + 0.01),
        way);
}

/* The gradient per unit difference between a face's volumes, which are `way` apart. It is along the
 * face's normal, unless they lie almost side by side. */
FF_INLINE vec2 ff_across(const ff_volumes *volumes, const ff_face *face, vec2 way)
{
    const vec2 per_size = volumes->items[face->volumes[0]].per_size;
    const vec2 unit = {1 - face->axis, face->axis};
    const vec2 direction =
        vec2_dot(way, unit) * vec2_dot(per_size, unit) > 0.3
            ? unit
            : (vec2){way.x * ff_square(per_size.x), way.y * ff_square(per_size.y)};
    return vec2_scale(1 / vec2_dot(direction, way), direction);
}

/* A facet counts as a neighbour at its foot, and as less than one if it is short. */
FF_INLINE vec2 ff_facet_weight(const ff_volume *volume, const ff_facet *facet)
{
    const vec2 n = facet->normal;
    const double share = ff_min(
        1, facet->length * (fabs(n.y) * volume->per_size.x + fabs(n.x) * volume->per_size.y));
    return vec2_scale(share, ff_weighted(volume, vec2_scale(facet->height, n)));
}

#endif
