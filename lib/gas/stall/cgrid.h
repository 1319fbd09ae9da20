/* The inside of a C-grid. */
#ifndef FF_CGRID_H
#define FF_CGRID_H

#include "context/object.h"
#include "geometry/vec2.h"

#include <feflow/cgrid.h>

struct feflow_cgrid {
    ff_object object;
    int ni, nj;
    int wake; /* Cells on each side of it. */
    int nose; /* The i of the leading edge. */
    vec2 *points;
};

static inline vec2 ff_grid_point(const feflow_cgrid *grid, int i, int j)
{
    return grid->points[(ptrdiff_t)j * grid->ni + i];
}

/* Fills the line j = 0, and finds the nose. */
feflow_status ff_lay_contour(const feflow_airfoil *airfoil, double wake_length, feflow_cgrid *grid);

/* The growth of `count` steps that begin with `first` and add up to `total`. */
double ff_growth_ratio(double first, double total, int count);

#endif
