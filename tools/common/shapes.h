/* A mesh as plain arrays. */
#ifndef TOOLS_SHAPES_H
#define TOOLS_SHAPES_H

#include "common/tool.h"

typedef struct shapes {
    feflow_vec2 *nodes;
    int64_t *triangles, *edges;
    int64_t node_count, triangle_count, edge_count;
    bool *on_hole; /* Per edge: it is part of a whole loop round a body. */
} shapes;

/* With the edges of the listed boundaries, or of all if that is NULL. */
shapes shapes_of(const feflow_mesh *mesh, const char *boundaries);
void shapes_free(const shapes *arrays);

#endif
