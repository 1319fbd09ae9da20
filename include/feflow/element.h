/** The seven-node Crouzeix-Raviart triangle: velocity is quadratic plus a cubic bubble, and
 *  pressure is linear in x and y and discontinuous.
 *
 *  The reference triangle has the vertices (0,0), (1,0) and (0,1). Shape functions 0 to 5 are the
 *  quadratic ones of the nodes, in the order of mesh.h. The seventh is the bubble, which is 1 at
 *  the centre and 0 on the sides, so that its coefficient is a correction and not a nodal value.
 *  Pointers must not be NULL. */
#ifndef FEFLOW_ELEMENT_H
#define FEFLOW_ELEMENT_H

#include <feflow/context.h>

#define FEFLOW_ELEMENT_NODES 6
#define FEFLOW_ELEMENT_SHAPES 7

FEFLOW_API void feflow_element_values(feflow_vec2 reference, double values[FEFLOW_ELEMENT_SHAPES]);

/** Where a reference point lies in the curved triangle with these nodes. */
FEFLOW_API feflow_vec2 feflow_element_map(const feflow_vec2 nodes[FEFLOW_ELEMENT_NODES],
                                          feflow_vec2 reference);

/** Fills the gradients by x and y in that triangle, and returns the map's Jacobian determinant. */
FEFLOW_API double feflow_element_gradients(const feflow_vec2 nodes[FEFLOW_ELEMENT_NODES],
                                           feflow_vec2 reference,
                                           feflow_vec2 gradients[FEFLOW_ELEMENT_SHAPES]);

/** Points to a rule on the reference triangle that is exact up to `degree`, and returns its number
 *  of points; or 0 if the degree is above 6. The weights sum to 1/2. */
FEFLOW_API size_t feflow_element_quadrature(int degree, const feflow_vec2 **points,
                                            const double **weights);

#endif
