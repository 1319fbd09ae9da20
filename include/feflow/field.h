/** A velocity and a pressure on a mesh, with the problem that they belong to. A field never changes
 *  once it is made: each solve gives a new one. */
#ifndef FEFLOW_FIELD_H
#define FEFLOW_FIELD_H

#include <feflow/mesh.h>
#include <feflow/problem.h>

typedef struct feflow_field feflow_field;

/** The field that interpolates two functions. Either may be NULL for zero; both get `user`. */
FEFLOW_API feflow_status feflow_field_interpolate(const feflow_mesh *mesh,
                                                  const feflow_problem *problem,
                                                  feflow_vector_fn velocity,
                                                  feflow_scalar_fn pressure, void *user,
                                                  feflow_field **field);
/** A field's interpolant on another mesh. Where that reaches outside, the nearest value is used. */
FEFLOW_API feflow_status feflow_field_transfer(const feflow_field *field, const feflow_mesh *mesh,
                                               feflow_field **result);
FEFLOW_API void feflow_field_destroy(feflow_field *field);

/** Borrowed: they live as long as the field. */
FEFLOW_API const feflow_mesh *feflow_field_mesh(const feflow_field *field);
FEFLOW_API const feflow_problem *feflow_field_problem(const feflow_field *field);

/** The flow at a point; either result may be NULL. Fails with FEFLOW_ERR_NOT_FOUND outside the
 *  fluid. */
FEFLOW_API feflow_status feflow_field_evaluate(const feflow_field *field, feflow_vec2 point,
                                               feflow_vec2 *velocity, double *pressure);
/** The derivatives of the velocity by x and by y at a point. */
FEFLOW_API feflow_status feflow_field_evaluate_gradient(const feflow_field *field,
                                                        feflow_vec2 point, feflow_vec2 *by_x,
                                                        feflow_vec2 *by_y);
/** The flow at `count` points, with NaN for those outside the fluid; either array may be NULL. */
FEFLOW_API feflow_status feflow_field_sample(const feflow_field *field, size_t count,
                                             const feflow_vec2 *points, feflow_vec2 *velocities,
                                             double *pressures);

/* One value per node of the mesh. Pressure and vorticity jump between triangles, and are averaged
 * over those that share the node. */

FEFLOW_API feflow_status feflow_field_get_velocity(const feflow_field *field, feflow_vec2 *values);
FEFLOW_API feflow_status feflow_field_get_pressure(const feflow_field *field, double *values);
FEFLOW_API feflow_status feflow_field_get_vorticity(const feflow_field *field, double *values);
/** The function psi with u = dpsi/dy and v = -dpsi/dx, zero at one point of the body. Its contours
 *  are the streamlines. It has a cut if there is a net flow out of a body. */
FEFLOW_API feflow_status feflow_field_get_stream_function(const feflow_field *field,
                                                          double *values);

/** The largest net flux out of a triangle, over its size times the field's greatest speed. */
FEFLOW_API double feflow_field_mass_defect(const feflow_field *field);

#endif
