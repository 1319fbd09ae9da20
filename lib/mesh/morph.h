/* Deforming a mesh to follow a changed outline, with the same triangles. The new nodes are a linear
 * function of the boundary's displacement, so they are as smooth in a parameter as the outline. */
#ifndef FF_MORPH_H
#define FF_MORPH_H

#include "mesh/mesh.h"

typedef struct ff_morph ff_morph;

feflow_status ff_morph_create(const feflow_mesh *mesh, ff_morph **morph);
/* Gives the inner vertices the shifts that follow from those of the boundary's. */
feflow_status ff_morph_spread(const ff_morph *morph, vec2 *shifts);
/* The outline must have the same curves as the mesh's, moved. Fails with FEFLOW_ERR_MESH if it has
 * not, or if the triangles would be too distorted. `near`, unless it is NULL, is a sound mesh from
 * which the new one differs by next to nothing, so that it needs neither a check nor its own tree.
 */
feflow_status ff_morph_apply(ff_morph *morph, const ff_outline *outline, const feflow_mesh *near,
                             feflow_mesh **mesh);

#endif
