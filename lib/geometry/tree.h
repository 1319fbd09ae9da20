/* A tree of bounding boxes. It answers one question: which item costs least from a given point,
 * where cost is known to grow with distance. Point location, ray casting and graded size fields all
 * take that form. */
#ifndef FF_TREE_H
#define FF_TREE_H

#include "context/object.h"
#include "geometry/vec2.h"

typedef struct ff_tree ff_tree;

/* `floors` may be NULL for zeros. An item's cost must be at least its floor plus the query's slope
 * times the distance to its box. */
feflow_status ff_tree_create(feflow_context *context, int count, const ff_box *boxes,
                             const double *floors, ff_tree **tree);

/* The items in an order that keeps neighbours in space close together. */
const int *ff_tree_order(const ff_tree *tree);

typedef struct ff_query {
    vec2 point;
    double slope;
    double (*cost)(int item, vec2 point, const void *data);
    const void *data;
} ff_query;

/* Returns the cheapest item and lowers `*least` to its cost; or -1 if none costs less. */
int ff_tree_cheapest(const ff_tree *tree, const ff_query *query, double *least);

#endif
