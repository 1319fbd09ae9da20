/* A geometry that has been checked, and that never changes: the loops run with the fluid on their
 * left, and a fine polygon along them records how large a mesh edge may be at each place. */
#ifndef FF_OUTLINE_H
#define FF_OUTLINE_H

#include "geometry/geometry.h"

typedef struct ff_segment {
    vec2 start, end;
    double from, to; /* Its stretch of the curve. */
    int curve, loop;
    double turn;      /* Of the curve along it, in radians. */
    double bend_size; /* The longest edge that follows the bend, and keeps thin bodies whole. */
    double width;     /* Of the fluid in front of it, if that is narrow; else infinite. */
} ff_segment;

typedef FF_LIST(ff_segment) ff_polygon;

typedef struct ff_outline {
    ff_object object;
    feflow_geometry *geometry;
    ff_polygon polygon; /* In the order of the curves. */
    int outer_loop;
    double extent; /* The diagonal of its bounding box. */
} ff_outline;

feflow_status ff_outline_create(const feflow_geometry *geometry, ff_outline **outline);

/* The turn to the left, in radians, where the curve of this index starts. Where it is negative, the
 * wall juts into the fluid and the flow is singular. */
double ff_outline_corner(const ff_outline *outline, int loop, int curve);

/* The stages of ff_outline_create(). */

/* Lays a polygon along the curves that follows their bends. */
feflow_status ff_polygon_trace(ff_outline *outline);
/* Refines it until it resolves every gap, and refuses curves that cross or touch. */
feflow_status ff_polygon_resolve(ff_outline *outline);

#endif
