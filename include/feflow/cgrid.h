/** C-grids round one aerofoil, marched out from its wall by a hyperbolic system. Part of
 *  libfeflow-gas. A grid never changes once it is made.
 *
 *  The index i runs from the far end of the wake along its lower side, round the nose, and back
 *  along the upper side; j runs outwards. The chord is the unit of length. */
#ifndef FEFLOW_CGRID_H
#define FEFLOW_CGRID_H

#include <feflow/airfoil.h>

typedef struct feflow_cgrid feflow_cgrid;

/** A grid of `ni` by `nj` points, at least 33 by 9, that reaches `far_field` chords from the wall.
 *  A sixth of the cells along i lie on each side of the wake. `wall_spacing` is the height of the
 *  first cells. A blunt trailing edge is closed, with a warning. Fails with FEFLOW_ERR_MESH, saying
 *  where, if the grid folds. */
FEFLOW_API feflow_status feflow_cgrid_create(const feflow_airfoil *airfoil, int64_t ni, int64_t nj,
                                             double far_field, double wall_spacing,
                                             feflow_cgrid **grid);
FEFLOW_API void feflow_cgrid_destroy(feflow_cgrid *grid);

FEFLOW_API int64_t feflow_cgrid_ni(const feflow_cgrid *grid);
FEFLOW_API int64_t feflow_cgrid_nj(const feflow_cgrid *grid);
/** The i of the trailing edge on the lower side; on the upper it is ni - 1 less that. */
FEFLOW_API int64_t feflow_cgrid_trailing_edge(const feflow_cgrid *grid);
/** Fills the point (i, j) as entry j ni + i. */
FEFLOW_API feflow_status feflow_cgrid_get_points(const feflow_cgrid *grid, feflow_vec2 *points);

#endif
