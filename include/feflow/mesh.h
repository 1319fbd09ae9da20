/** Meshes of curved six-node triangles. A mesh never changes once it is made.
 *
 *  Nodes are numbered from 0: first the vertices, then the mid-side nodes. A triangle lists its
 *  vertices anticlockwise, then the middles of the sides 0-1, 1-2 and 2-0. */
#ifndef FEFLOW_MESH_H
#define FEFLOW_MESH_H

#include <feflow/geometry.h>

typedef struct feflow_mesh feflow_mesh;

/** Makes meshes of one geometry. The edge length at a point is the least that any setting asks
 *  for, and never too long for the bends and gaps of the outline. */
typedef struct feflow_mesher feflow_mesher;

typedef int (*feflow_scalar_fn)(feflow_vec2 point, double *value, void *user);

/** A mesh with edges of length `size`, or shorter where the outline needs them. */
FEFLOW_API feflow_status feflow_mesh_generate(const feflow_geometry *geometry, double size,
                                              feflow_mesh **mesh);
FEFLOW_API void feflow_mesh_destroy(feflow_mesh *mesh);

/* Meshes made elsewhere. Each gets an outline recovered from its boundary, on which it can adapt.
 * Boundary edges without a name go on the boundary "untagged", with a warning that says where. */

/** Reads a Gmsh .msh file of version 2.2 or 4.1, text or binary, of first or second order. The file
 *  is data: nothing in it or beside it is run. `surfaces` lists the surface groups that hold the
 *  fluid, by name or number and separated by commas; NULL takes all. Quadrilaterals are split.
 *  Curve groups become boundaries, and one without a name is named by its number. */
FEFLOW_API feflow_status feflow_mesh_read(feflow_context *context, const char *path,
                                          const char *surfaces, feflow_mesh **mesh);
/** Writes a second-order MSH 4.1 text file with a group per boundary, whole or not at all. */
FEFLOW_API feflow_status feflow_mesh_write(const feflow_mesh *mesh, const char *path);

/** A mesh from the caller's arrays, which are copied. `triangles` holds `nodes_per_triangle` node
 *  numbers for each, 3 or 6, in either orientation. `edges` holds two vertices for each of
 *  `edge_count` boundary edges, in any order and direction, and `edge_boundaries` a name for each.
 *  An edge that is listed twice is on both boundaries.
 *
 *  Triangles keep their numbers and their first vertex; a clockwise one has the other two swapped.
 *  Vertices keep their order but close ranks over unused and mid-side nodes, so they keep their
 *  numbers if they come first in `nodes`. Mid-side nodes are numbered anew: find them through
 *  feflow_mesh_get_triangles(). */
FEFLOW_API feflow_status feflow_mesh_create(feflow_context *context, int64_t node_count,
                                            const feflow_vec2 *nodes, int64_t triangle_count,
                                            int nodes_per_triangle, const int64_t *triangles,
                                            int64_t edge_count, const int64_t *edges,
                                            const char *const *edge_boundaries, feflow_mesh **mesh);

/** Checks the geometry as feflow_geometry_check() does. */
FEFLOW_API feflow_status feflow_mesher_create(const feflow_geometry *geometry,
                                              feflow_mesher **mesher);
FEFLOW_API void feflow_mesher_destroy(feflow_mesher *mesher);

/** The longest edge; by default a tenth of the geometry's diagonal. */
FEFLOW_API feflow_status feflow_mesher_set_size(feflow_mesher *mesher, double size);
/** The longest edge on the boundaries in a comma-separated list. */
FEFLOW_API feflow_status feflow_mesher_set_boundary_size(feflow_mesher *mesher,
                                                         const char *boundaries, double size);
/** The longest edge at corners that jut into the fluid, where a flow is singular. Blunter corners
 *  than a right angle get longer ones. */
FEFLOW_API feflow_status feflow_mesher_set_corner_size(feflow_mesher *mesher, double size);
/** How fast edges lengthen with the distance from a boundary; 0.4 by default. */
FEFLOW_API feflow_status feflow_mesher_set_growth(feflow_mesher *mesher, double growth);
/** The edge length as a function of position; NULL removes it. */
FEFLOW_API feflow_status feflow_mesher_set_size_function(feflow_mesher *mesher,
                                                         feflow_scalar_fn size, void *user);
/** The edge length at each vertex of a background mesh, linear in between; NULL removes it. */
FEFLOW_API feflow_status feflow_mesher_set_background(feflow_mesher *mesher,
                                                      const feflow_mesh *background,
                                                      const double *sizes);

/** Every boundary node of the mesh lies on the exact outline, and the mesh has passed
 *  feflow_mesh_check(). Sizes that would give over 20 million triangles are refused. */
FEFLOW_API feflow_status feflow_mesher_generate(const feflow_mesher *mesher, feflow_mesh **mesh);

/** Fails with FEFLOW_ERR_MESH, saying where, if a triangle is flat, or folded by a curved side. */
FEFLOW_API feflow_status feflow_mesh_check(const feflow_mesh *mesh);

FEFLOW_API int64_t feflow_mesh_triangle_count(const feflow_mesh *mesh);
FEFLOW_API int64_t feflow_mesh_vertex_count(const feflow_mesh *mesh);
FEFLOW_API int64_t feflow_mesh_node_count(const feflow_mesh *mesh);
FEFLOW_API int64_t feflow_mesh_boundary_count(const feflow_mesh *mesh);
/** NULL if there is no such index. The text lives as long as the mesh. */
FEFLOW_API const char *feflow_mesh_boundary_name(const feflow_mesh *mesh, int64_t index);
/** The number of the boundary's group in the file that it came from, or else 0. */
FEFLOW_API int64_t feflow_mesh_boundary_number(const feflow_mesh *mesh, int64_t index);
FEFLOW_API double feflow_mesh_fluid_area(const feflow_mesh *mesh);
/** The area of the holes. */
FEFLOW_API double feflow_mesh_body_area(const feflow_mesh *mesh);
/** The worst triangle's area over that of an equilateral one with the same mean square side. */
FEFLOW_API double feflow_mesh_quality(const feflow_mesh *mesh);

/** A copy of the exact outline that the mesh was made from, or that was recovered from it. */
FEFLOW_API feflow_status feflow_mesh_get_geometry(const feflow_mesh *mesh,
                                                  feflow_geometry **geometry);
/** Fills one position per node. */
FEFLOW_API feflow_status feflow_mesh_get_nodes(const feflow_mesh *mesh, feflow_vec2 *nodes);
/** Fills six node numbers per triangle. */
FEFLOW_API feflow_status feflow_mesh_get_triangles(const feflow_mesh *mesh, int64_t *triangles);
/** Counts the edges on the listed boundaries, or on all if the list is NULL. Unless `edges` is
 *  NULL, fills three node numbers for each: start, end and middle, with the fluid on the left. */
FEFLOW_API feflow_status feflow_mesh_get_edges(const feflow_mesh *mesh, const char *boundaries,
                                               int64_t *count, int64_t *edges);

/** The triangle that holds a point, and the point's place in the reference triangle of element.h.
 *  Fails with FEFLOW_ERR_NOT_FOUND outside the fluid; a point on the exact outline is inside. */
FEFLOW_API feflow_status feflow_mesh_locate(const feflow_mesh *mesh, feflow_vec2 point,
                                            int64_t *triangle, feflow_vec2 *reference);

#endif
