/* The inside of a geometry. */
#ifndef FF_GEOMETRY_H
#define FF_GEOMETRY_H

#include "geometry/curve.h"
#include "geometry/names.h"

#include <feflow/geometry.h>

/* A range of curves, each starting where the one before it ends. */
typedef struct ff_loop {
    int first, count;
} ff_loop;

struct feflow_geometry {
    ff_object object;
    ff_names *names;
    FF_LIST(ff_curve) curves;
    FF_LIST(ff_loop) loops; /* The closed ones. */

    bool drawing; /* A loop is open: it began at `start` and has reached `pen`. */
    vec2 start, pen;
};

feflow_status ff_geometry_copy(const feflow_geometry *geometry, feflow_geometry **copy);

/* Extends the open loop by a curve whose patch is set, and keeps a reference to its spline. */
feflow_status ff_geometry_append(feflow_geometry *geometry, ff_curve curve);
/* The same, on the patch of the named boundary. */
feflow_status ff_geometry_append_named(feflow_geometry *geometry, const char *boundary,
                                       ff_curve curve);
/* Ends the open loop where it is. */
feflow_status ff_geometry_end_loop(feflow_geometry *geometry);

#endif
