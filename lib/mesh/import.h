/* Making a mesh from elements that come from a file or from the caller. */
#ifndef FF_IMPORT_H
#define FF_IMPORT_H

#include "mesh/labels.h"
#include "mesh/mesh.h"

enum {
    FF_MAX_NODES = 50000000
};

typedef struct ff_tagged_edge {
    int vertices[2];
    int group;
} ff_tagged_edge;

typedef struct ff_import {
    feflow_context *context;
    ff_draft draft; /* Its vertices are all the nodes, used or not. */
    FF_LIST(ff_tagged_edge) edges;
    bool second_order;
    bool refuses_stray_edges; /* Those that are no side of a triangle; else they are ignored. */
} ff_import;

void ff_import_clear(ff_import *import);
#define FF_IMPORT __attribute__((cleanup(ff_import_clear))) ff_import

static inline bool ff_is_usable_point(vec2 point)
{
    return vec2_norm(point) < 1e30;
}

/* Adds a triangle or a quadrilateral: its corners, then its mid-side nodes if it has them. */
feflow_status ff_import_element(ff_import *import, int corner_count, bool second_order,
                                const int *nodes);

/* Builds the mesh, names its boundaries and recovers its outline. */
feflow_status ff_import_finish(ff_import *import, const ff_groups *groups, feflow_mesh **mesh);

/* The last stage of that. The tags' pieces are the mesh's edges. */
feflow_status ff_mesh_recover(feflow_mesh *mesh, bool second_order, const ff_groups *groups,
                              ff_tags *tags);

#endif
