/* The stages of meshing: a size field, a boundary divided by it, and triangles inside. */
#ifndef FF_MESHER_H
#define FF_MESHER_H

#include "mesh/mesh.h"

struct feflow_mesher {
    ff_object object;
    ff_outline *outline;
    double size, corner_size, growth;
    double *patch_sizes;
    feflow_scalar_fn function;
    void *user;
    feflow_mesh *background;
    double *background_sizes;
    /* Gmsh meshes at twice the size, and each triangle is split in four. That is several times
     * faster, but cannot follow a steep size field. */
    bool splits;
};

typedef struct ff_sizing ff_sizing;

/* `caution`, 1 or less, scales the sizes that the outline itself calls for. */
feflow_status ff_sizing_create(const feflow_mesher *mesher, double caution, ff_sizing **sizing);
/* The edge length at a point. A fault is remembered for ff_sizing_status(), and from then on the
 * answers are large, so that the work ends soon. */
double ff_sizing_at(ff_sizing *sizing, vec2 point);
feflow_status ff_sizing_status(const ff_sizing *sizing);

/* Fills an empty draft with vertices and sides along the outline, loop after loop. */
feflow_status ff_divide_boundary(const ff_outline *outline, ff_sizing *sizing, ff_draft *draft);

/* Splits each triangle in four, with the new boundary nodes on the outline. */
feflow_status ff_draft_split(const ff_outline *outline, ff_draft *draft);

/* Adds triangles and inner vertices to a draft that holds a divided boundary. Each `attempt` from
 * 0 upwards takes other settings. */
feflow_status ff_gmsh_triangulate(const ff_outline *outline, ff_sizing *sizing, int attempt,
                                  ff_draft *draft);

#endif
