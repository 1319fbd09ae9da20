/* The element integrals, for a batch of triangles at once: one per SIMD lane. */
#ifndef FF_KERNEL_H
#define FF_KERNEL_H

#include "context/simd.h"
#include "element/element.h"

typedef double ff_lanes __attribute__((vector_size(FF_LANES * sizeof(double))));

static inline vec2 ff_lane(const ff_lanes pair[2], int lane)
{
    return (vec2){pair[0][lane], pair[1][lane]};
}

/* The rate of change of the velocity at a point of the mesh is the past, plus the velocity times
 * inertia over density. */
typedef struct ff_transient {
    const vec2 *past;         /* Per node. */
    const vec2 *past_bubbles; /* Per triangle. */
    const vec2 *drift;        /* The velocity of each node; NULL if the mesh is at rest. */
    const double *damping;    /* Per patch, of flow that comes back in; from 0 to 1. */
} ff_transient;

typedef struct ff_coefficients {
    double density, viscosity; /* The viscosity is dynamic. */
    double inertia; /* Density over a time step; without a transient, in the matrix only. */
    bool newton;
    const ff_transient *transient; /* NULL in a steady flow. */
} ff_coefficients;

/* Indices: q is a quadrature point, i and j are shape functions, c and d are directions. */
typedef struct ff_batch {
    /* Given. Positions are relative to the first vertex. */
    ff_lanes node[6][2];
    ff_lanes velocity[FF_SHAPES][2]; /* The bubble's is set by ff_kernel_flow(). */
    ff_lanes pressure;
    ff_lanes body_load[FF_SHAPES][2];
    ff_lanes past[FF_SHAPES][2], drift[6][2]; /* Of a transient. */

    /* From ff_kernel_geometry(). */
    ff_lanes weight[FF_POINTS];
    ff_lanes gradient[FF_POINTS][FF_SHAPES][2];
    ff_lanes area, centroid[2], bubble_volume;
    ff_lanes divergence[6][2];
    ff_lanes bubble_of[2][6][2]; /* [d][i][c]: bubble d per unit of velocity c at node i. */

    /* From ff_kernel_flow(). */
    ff_lanes u[FF_POINTS][2];
    ff_lanes du[FF_POINTS][2][2]; /* [q][c][d]: velocity c by coordinate d. */

    /* From ff_kernel_transient(), which also makes u relative to the mesh. */
    ff_lanes inertia[FF_POINTS][2]; /* A force per volume. */
    ff_lanes stream[2], damping;    /* The mean of u, and the weight of ripples along it. */
    ff_lanes ripple[FF_POINTS][2];

    /* From ff_kernel_residual(). */
    ff_lanes residual[FF_SHAPES][2];
    ff_lanes pressure_slope[2];

    /* From ff_kernel_matrix(): [i][j][d][c] is row (i, c) and column (j, d). */
    ff_lanes matrix[FF_SHAPES][FF_SHAPES][2][2];
} ff_batch;

/* Each needs the results of those above it, except that the matrix needs no residual, and a steady
 * flow no transient. */
void ff_kernel_geometry(ff_batch *batch);
void ff_kernel_flow(ff_batch *batch);
void ff_kernel_transient(ff_batch *batch, const ff_coefficients *coefficients);
void ff_kernel_residual(ff_batch *batch, const ff_coefficients *coefficients);
void ff_kernel_matrix(ff_batch *batch, const ff_coefficients *coefficients);

#endif
