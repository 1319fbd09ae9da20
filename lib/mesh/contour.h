/* Reading the shape of a loop from its nodes: where its corners are, and which runs between them
 * are lines, arcs or neither. */
#ifndef FF_CONTOUR_H
#define FF_CONTOUR_H

#include "geometry/curve.h"

/* A run of edges on one smooth curve. */
typedef struct ff_span {
    int first, count; /* It may go on past the loop's last edge into its first. */
    ff_shape shape;
} ff_span;

typedef struct ff_contour {
    ff_object object;
    int edge_count;
    int stride;             /* Points per edge: 2 if mid-side nodes are among them. */
    vec2 *points;           /* Three times round, so that any run is one stretch of the array. */
    double tolerance;       /* How far rounding may have moved a point. */
    double *corners;        /* The turn at the start of each edge if that is a corner, or else 0. */
    bool periodic;          /* It is one smooth spline. */
    FF_LIST(ff_span) spans; /* Once round, in order. */
} ff_contour;

/* `points` holds `stride` for each edge, beginning with its start. */
feflow_status ff_contour_create(feflow_context *context, int edge_count, int stride,
                                const vec2 *points, ff_contour **contour);

/* The points from the start of an edge onwards. */
static inline const vec2 *ff_contour_points(const ff_contour *contour, int edge)
{
    return contour->points + (ptrdiff_t)contour->stride * edge;
}

/* The stage of ff_contour_create() that follows the finding of corners. */
feflow_status ff_contour_find_spans(ff_contour *contour);
/* Makes each edge a span of its own: the shape of the mesh itself, which cannot cross itself. */
feflow_status ff_contour_follow_edges(ff_contour *contour);

#endif
