/* The cells of a C-grid, and the kernels that work on them.
 *
 * Everything is in the aerofoil's own axes, so the geometry never changes: it is the stream, and
 * the flow of earlier steps, that turn. Velocities are still those seen from the ground.
 *
 * Each quantity is a plane of its own, stored by diagonals i + j. The cells of a diagonal do not
 * depend on each other in either sweep, so all kernels run along diagonals, in whole vectors. Lanes
 * beyond the grid hold the stream, and are masked. */
#ifndef FF_BLOCK_H
#define FF_BLOCK_H

#include "context/simd.h"
#include "gas/gas.h"
#include "gas/stall/cgrid.h"

#include <feflow/stall.h>

/* The planes of the face on a cell's low side, in one direction. */
enum {
    FF_NORMAL = 0,  /* As long as the face; two planes. */
    FF_ARM = 2,     /* Its middle, crossed with that normal. */
    FF_ACROSS = 3,  /* The gradient per unit difference across it; two planes. */
    FF_ALONG = 5,   /* And along it. */
    FF_FLUX = 7,    /* Four planes, as for all that is conserved. */
    FF_PASSED = 11, /* What a sweep passes on to the next cell. */
    FF_RADIUS = 15, /* The scalar part of the cell's Jacobian. */
    FF_FACE_PLANES
};

enum {
    FF_I_FACE = 0,
    FF_J_FACE = FF_FACE_PLANES,
    FF_INSIDE = 2 * FF_FACE_PLANES, /* 1 in a cell of the grid, and else 0. */
    FF_OPEN,                        /* 0 if the low j face is the wall, and else 1. */
    FF_VOLUME,
    FF_U,
    FF_V,
    FF_P,
    FF_T,
    FF_MU,
    FF_STATE,
    FF_CHANGE = FF_STATE + 4,
    FF_PAST = FF_CHANGE + 4, /* The earlier levels' part of the rate of change. */
    FF_LATEST = FF_PAST + 4, /* The last two steps. */
    FF_EARLIER = FF_LATEST + 4,
    FF_PLANES = FF_EARLIER + 4
};

/* What a kernel needs. It takes a copy, so that the compiler knows that nothing changes it. */
typedef struct ff_view {
    double *data;
    ptrdiff_t plane; /* Entries in each. */
    ptrdiff_t step_i, step_j;
    ff_gas_law law;
    vec2 drift;     /* The grid's velocity at its origin, */
    double spin;    /* and its anticlockwise rate of turn. */
    double rate;    /* The new level's weight in the rate of change; 0 in a steady flow. */
    double courant; /* Of the local time steps of a steady flow. */
} ff_view;

typedef struct ff_cells {
    ff_object object;
    feflow_cgrid *grid;
    int ni, nj; /* Cells. */
    ff_view view;
    double *sums; /* Per j. */

    ff_primitive stream;
    vec2 acceleration; /* Of the grid's origin. */
    double spin_rate;
    bool viscous;
    feflow_far_boundary far_boundary;
    feflow_splitting splitting;
    int threads;
} ff_cells;

enum {
    FF_GHOSTS = 2,
    FF_SPARE_DIAGONALS = 8
};

static inline int ff_whole_vectors(int count)
{
    return (count + FF_LANES - 1) / FF_LANES * FF_LANES;
}

static inline ptrdiff_t ff_cell_index(const ff_cells *block, int i, int j)
{
    return (i + j + FF_SPARE_DIAGONALS) * block->view.step_i + j + FF_LANES;
}

#define FF_AT(view, name, cell) ((view).data[(name) * (view).plane + (cell)])

FF_INLINE vec2 ff_vector_at(ff_view view, int name, ptrdiff_t cell)
{
    return (vec2){FF_AT(view, name, cell), FF_AT(view, name + 1, cell)};
}

FF_INLINE ff_conserved ff_get(ff_view view, int name, ptrdiff_t cell)
{
    return (ff_conserved){FF_AT(view, name, cell), FF_AT(view, name + 1, cell),
                          FF_AT(view, name + 2, cell), FF_AT(view, name + 3, cell)};
}

FF_INLINE void ff_put(ff_view view, int name, ptrdiff_t cell, ff_conserved value)
{
    FF_AT(view, name, cell) = value.mass;
    FF_AT(view, name + 1, cell) = value.x;
    FF_AT(view, name + 2, cell) = value.y;
    FF_AT(view, name + 3, cell) = value.energy;
}

FF_INLINE void ff_put_primitive(ff_view view, ptrdiff_t cell, ff_primitive w)
{
    const double temperature = w.pressure / w.density;
    FF_AT(view, FF_U, cell) = w.velocity.x;
    FF_AT(view, FF_V, cell) = w.velocity.y;
    FF_AT(view, FF_P, cell) = w.pressure;
    FF_AT(view, FF_T, cell) = temperature;
    FF_AT(view, FF_MU, cell) = ff_viscosity(view.law, temperature);
}

static inline ff_primitive ff_primitive_at(ff_view view, ptrdiff_t cell)
{
    return (ff_primitive){FF_AT(view, FF_P, cell) / FF_AT(view, FF_T, cell),
                          ff_vector_at(view, FF_U, cell), FF_AT(view, FF_P, cell)};
}

/* The volume that a face sweeps in unit time. It is exact, so the sum round a cell is zero and a
 * uniform flow stays uniform. */
FF_INLINE double ff_sweep_rate(ff_view view, vec2 normal, double arm)
{
    return vec2_dot(view.drift, normal) + view.spin * arm;
}

static inline vec2 ff_grid_velocity(const ff_cells *block, vec2 point)
{
    return vec2_step(block->view.drift, block->view.spin, vec2_left(point));
}

static inline bool ff_on_wall(const ff_cells *block, int i)
{
    return i >= block->grid->wake && i < block->ni - block->grid->wake;
}

static inline vec2 ff_wall_middle(const ff_cells *block, int i)
{
    return vec2_blend(ff_grid_point(block->grid, i, 0), ff_grid_point(block->grid, i + 1, 0), 0.5);
}

feflow_status ff_cells_create(const feflow_cgrid *grid, ff_cells **block);
/* Also of a ghost cell in the first layer. */
vec2 ff_cell_centre(const ff_cells *block, int i, int j);
/* All four planes of something conserved. */
void ff_cells_copy(const ff_cells *block, int from, int to);
/* Fills all cells with the stream, and clears what a failed sweep has left. */
void ff_cells_flood(const ff_cells *block);
/* Brings the primitive variables and the ghost cells up to date with the state. */
void ff_cells_refresh(const ff_cells *block);
void ff_fill_ghosts(const ff_cells *block);
/* What comes back into the cell (i, 0), of all that the first sweep has passed out below it. */
ff_conserved ff_returned(const ff_cells *block, int i);
/* The gradient of a plane in a cell. */
vec2 ff_cell_gradient(const ff_cells *block, int name, int i, int j);

/* Calls `work` for all entries of a plane, each part on the thread that owns it. */
typedef void (*ff_cells_work)(ff_view view, ptrdiff_t first, ptrdiff_t end, const void *data);
void ff_cells_share(const ff_cells *block, ff_cells_work work, const void *data);

/* Whole vectors that cover a diagonal. */
typedef struct ff_strip {
    ptrdiff_t start, count;
    int first_j;
} ff_strip;

/* With an `extra` of 1 it takes in the faces on the high sides of the grid. */
ff_strip ff_strip_of(const ff_cells *block, int diagonal, int extra);

void ff_find_fluxes(const ff_cells *block, ff_strip run);
void ff_sweep_down(const ff_cells *block, ff_strip run);
/* What the first sweep passes out through the wall or the cut, the second must bring back in. If it
 * did not, the pressure there would lag by as many passes as sound crosses cells in a step. */
void ff_turn_sweeps(const ff_cells *block);
/* Also corrects the state, and adds the squares of its changes to the sums. */
void ff_sweep_up(const ff_cells *block, ff_strip run);

/* One pass of the implicit scheme. Returns the root mean square of the change of momentum, which is
 * not finite if a density or a pressure has ceased to be positive. */
double ff_cells_iterate(const ff_cells *block);

#endif
