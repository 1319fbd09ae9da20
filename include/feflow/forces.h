/** What the fluid does to boundaries, per unit span.
 *
 *  `boundaries` is a comma-separated list of names, or NULL for the problem's body. An unknown name
 *  fails with FEFLOW_ERR_NOT_FOUND, and the message lists the known ones. Coefficients use the
 *  problem's reference length c and speed U, with q = rho U^2 / 2. */
#ifndef FEFLOW_FORCES_H
#define FEFLOW_FORCES_H

#include <feflow/field.h>
#include <feflow/table.h>

#define FEFLOW_QUANTITY_LIST(X)                                                            \
    X(FEFLOW_CL, 0, "cl")               /* lift / (q c) */                                 \
    X(FEFLOW_CD, 1, "cd")               /* drag / (q c) */                                 \
    X(FEFLOW_CM, 2, "cm")               /* -moment / (q c^2), so nose-up */                \
    X(FEFLOW_CPOWER, 3, "cpower")       /* power / (q c U) */                              \
    X(FEFLOW_OBJECTIVE, 4, "objective") /* cl / (cd + cpower) */                           \
    X(FEFLOW_FX, 5, "fx")                                                                  \
    X(FEFLOW_FY, 6, "fy")                                                                  \
    X(FEFLOW_LIFT, 7, "lift")      /* a quarter turn anticlockwise from the stream */      \
    X(FEFLOW_DRAG, 8, "drag")      /* along the stream */                                  \
    X(FEFLOW_MOMENT, 9, "moment")  /* anticlockwise, about the problem's moment centre */  \
    X(FEFLOW_TORQUE, 10, "torque") /* anticlockwise, of rotating walls about their axes */ \
    X(FEFLOW_POWER, 11, "power")   /* that moving walls give the fluid */

typedef enum feflow_quantity {
    FEFLOW_QUANTITY_LIST(FEFLOW_ENUMERATOR)
} feflow_quantity;

typedef enum feflow_stress_part {
    FEFLOW_WHOLE_STRESS = 0,
    FEFLOW_PRESSURE_PART = 1,
    FEFLOW_FRICTION_PART = 2
} feflow_stress_part;

/** The key of a quantity in tables and JSON, such as "cl"; NULL past the last quantity. */
FEFLOW_API const char *feflow_quantity_name(feflow_quantity quantity);

/** A quantity from the momentum residual, which converges at twice the order of the stress. Fails
 *  with FEFLOW_ERR_STATE for a field that was interpolated or transferred, not solved for. */
FEFLOW_API feflow_status feflow_forces_get(const feflow_field *flow, const char *boundaries,
                                           feflow_quantity quantity, double *value);

/** A quantity from the Gauss integral of the stress along the wall. It is less accurate, but works
 *  for any field and splits into pressure and friction. */
FEFLOW_API feflow_status feflow_forces_integrate(const feflow_field *flow, const char *boundaries,
                                                 feflow_quantity quantity, feflow_stress_part part,
                                                 double *value);

/** The derivative of feflow_forces_get() along a tangent from feflow_solver_solve_tangent(). */
FEFLOW_API feflow_status feflow_forces_derivative(const feflow_field *flow,
                                                  const feflow_field *tangent,
                                                  const char *boundaries, feflow_quantity quantity,
                                                  double *derivative);

/** A row for each boundary of the body: boundary, every quantity by its name, and the wall
 *  integral's cl_pressure, cl_friction, cd_pressure and cd_friction. */
FEFLOW_API feflow_status feflow_forces_by_boundary(const feflow_field *flow, feflow_table **table);

/** The stress at two Gauss points of each edge, in order along the wall with the fluid on the left,
 *  which is clockwise round a body. Columns: x, y, s (the distance along an unbroken stretch),
 *  pressure, shear (positive along s), cp and cf (those over q), stretch (from 0), boundary. */
FEFLOW_API feflow_status feflow_forces_along_wall(const feflow_field *flow, const char *boundaries,
                                                  feflow_table **table);

/** The points where the shear on walls at rest changes sign. Columns: x, y, boundary, and kind,
 *  which is "separation" where the flow leaves the wall and "attachment" where it meets it. */
FEFLOW_API feflow_status feflow_forces_separation(const feflow_field *flow, const char *boundaries,
                                                  feflow_table **table);

#endif
