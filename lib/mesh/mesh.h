/* The inside of a mesh. */
#ifndef FF_MESH_H
#define FF_MESH_H

#include "geometry/outline.h"
#include "geometry/tree.h"
#include "mesh/mapping.h"

#include <feflow/mesh.h>

/* The numbers of matrix entries must fit an int. */
enum {
    FF_MAX_TRIANGLES = 20000000
};

typedef struct ff_triangle {
    int nodes[6];
} ff_triangle;

/* Where an edge lies on the outline. */
typedef struct ff_anchor {
    int curve;
    double t[3]; /* Of its start, end and middle. */
} ff_anchor;

/* An edge on the boundary, with the fluid on its left. */
typedef struct ff_edge {
    int nodes[3]; /* Start, end, middle. */
    int triangle, side;
    int patch;
    int previous, next; /* Along its loop. */
    ff_anchor anchor;
} ff_edge;

struct feflow_mesh {
    ff_object object;
    ff_outline *outline; /* What it was meshed from, or what was recovered from its boundary. */
    ff_names *names;
    int vertex_count, node_count, triangle_count, edge_count;
    vec2 *nodes;
    ff_triangle *triangles;
    ff_edge *edges; /* Loop after loop, each in order. */
    ff_tree *tree;  /* Of the triangles. */
};

/* What a mesh is built from: straight triangles in either orientation, and a patch for each
 * boundary edge. A side that is listed, on the boundary or not, may also be curved. */
typedef struct ff_cell {
    int vertices[3];
} ff_cell;

typedef struct ff_side {
    int vertices[2];
    int patch; /* Negative if the side is listed only for its middle. */
    bool curved;
    vec2 middle;
    ff_anchor anchor;
} ff_side;

typedef struct ff_draft {
    FF_LIST(vec2) vertices;
    FF_LIST(ff_cell) cells;
    FF_LIST(ff_side) sides;
} ff_draft;

void ff_draft_clear(ff_draft *draft);
#define FF_DRAFT __attribute__((cleanup(ff_draft_clear))) ff_draft

/* Renumbers triangles and vertices so that neighbours are near in memory; drops unused vertices. */
feflow_status ff_draft_sort(feflow_context *context, ff_draft *draft);

/* Builds and checks a mesh. Boundary edges that the draft does not list get `spare_patch`, or are
 * an error if that is negative. */
feflow_status ff_mesh_build(const ff_draft *draft, const ff_names *names, int spare_patch,
                            feflow_mesh **mesh);

static inline void ff_mesh_triangle_nodes(const feflow_mesh *mesh, int triangle, vec2 nodes[6])
{
    for (int i = 0; i < 6; i++)
        nodes[i] = mesh->nodes[mesh->triangles[triangle].nodes[i]];
}

/* Whether curved sides turn part of an anticlockwise triangle inside out, or nearly so. */
bool ff_triangle_is_folded(const vec2 nodes[6]);

/* The side of an equilateral triangle of the same area. */
double ff_mesh_triangle_size(const feflow_mesh *mesh, int triangle);
ff_box ff_mesh_box(const feflow_mesh *mesh);

/* A nodal vector, such as position or velocity, at t along an edge; and its derivative by t. */
vec2 ff_edge_value(const ff_edge *edge, const vec2 *nodal, double t);
vec2 ff_edge_slope(const ff_edge *edge, const vec2 *nodal, double t);
typedef struct ff_outline_point {
    vec2 point, direction;
} ff_outline_point;

/* The point of the outline nearest to the edge at t. */
ff_outline_point ff_edge_on_outline(const feflow_mesh *mesh, const ff_edge *edge, double t);
/* The turn to the left, in radians, from the previous edge into this one. */
double ff_edge_corner(const feflow_mesh *mesh, const ff_edge *edge);

/* Whether that vertex is a corner that juts into the fluid, where a flow is singular. */
bool ff_edge_starts_at_tip(const feflow_mesh *mesh, const ff_edge *edge);

typedef struct ff_location {
    int triangle;
    vec2 reference;
    double distance; /* From the point to the mesh; zero inside. */
} ff_location;

/* The place in the mesh nearest to a finite point. The triangle `hint`, if not negative, is tried
 * first. */
ff_location ff_mesh_nearest(const feflow_mesh *mesh, vec2 point, int hint);
/* As feflow_mesh_locate(). */
feflow_status ff_mesh_locate(const feflow_mesh *mesh, vec2 point, ff_location *location);
feflow_status ff_mesh_build_tree(feflow_mesh *mesh);

/* A mesher for the outline that a mesh was made from. */
feflow_status ff_mesher_create(const ff_outline *outline, feflow_mesher **mesher);

/* A mesh with the same triangles on another outline. It still needs its nodes' places and its tree.
 */
feflow_status ff_mesh_copy_topology(const feflow_mesh *mesh, const ff_outline *outline,
                                    feflow_mesh **copy);

#endif
