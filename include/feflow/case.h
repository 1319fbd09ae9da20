/** Families of flows with named parameters. A case makes the geometry and the problem for the
 *  present values, which lets a study vary them. Density and reference speed are 1, except in the
 *  DFG channel.
 *
 *  name      parameters and defaults
 *  plate     re 1000, alpha 0, speed 0, gap 0.01, diameter 0.1, wedge_start 0.7, far_field 10
 *  airfoil   re 1000, alpha 0, far_field 10; and those of each cylinder that is set in
 *  cylinder  re 40, speed 0, far_field 10
 *  cavity    re 1000
 *  dfg-2d1   re 20, speed 0
 *  dfg-2d2   re 100, speed 0
 *  dfg-2d3   the same, with an inflow that rises and falls until t = 8; it has no steady flow
 *  custom    none; your own functions draw and pose it
 *
 *  alpha is the nose-up angle in degrees. speed is the cylinder's surface speed over the reference
 *  speed, positive clockwise. far_field is the distance, in chords, to the left, top and bottom of
 *  the box, and half that to its right. docs/cases.md defines each case. */
#ifndef FEFLOW_CASE_H
#define FEFLOW_CASE_H

#include <feflow/adapt.h>
#include <feflow/airfoil.h>
#include <feflow/unsteady.h>

typedef struct feflow_case feflow_case;

/** Fails with FEFLOW_ERR_NOT_FOUND for an unknown name; the message lists the known ones. */
FEFLOW_API feflow_status feflow_case_create(feflow_context *context, const char *name,
                                            feflow_case **flow_case);
/** A case round a given shape and problem, with the parameters re, alpha and a speed for each
 *  rotation, all starting from what was given. re changes the viscosity. alpha turns the holes of
 * the domain about the moment centre; it starts at 0, or at the angle of the case that made the
 * problem. Later speeds are speed2, speed3 and so on. */
FEFLOW_API feflow_status feflow_case_create_from_geometry(const feflow_geometry *geometry,
                                                          const feflow_problem *problem,
                                                          feflow_case **flow_case);
/** The same; the mesh is the first one as long as the shape is unchanged. */
FEFLOW_API feflow_status feflow_case_create_from_mesh(const feflow_mesh *mesh,
                                                      const feflow_problem *problem,
                                                      feflow_case **flow_case);
FEFLOW_API void feflow_case_destroy(feflow_case *flow_case);

/** Adds one of up to 8 elements to the case "airfoil", on the boundary airfoil, airfoil2 and so on.
 *  Coordinates are in chords, and alpha turns them about (0.25, 0). */
FEFLOW_API feflow_status feflow_case_add_airfoil(feflow_case *flow_case,
                                                 const feflow_airfoil *airfoil);
/** Sets one of up to 8 cylinders into the latest element, as feflow_airfoil_add_cylinder() does.
 * The first has the boundary cylinder and the parameters speed, position, diameter and gap. The
 * names of later ones end in 2, 3 and so on. */
FEFLOW_API feflow_status feflow_case_add_cylinder(feflow_case *flow_case, double position,
                                                  double diameter, double gap);

/* Parameters of your own. Your functions run after the case's own, read values with
 * feflow_case_get() from the case that they are given, and must depend smoothly on them. */

typedef int (*feflow_draw_fn)(const feflow_case *flow_case, feflow_geometry *geometry, void *user);
typedef int (*feflow_pose_fn)(const feflow_case *flow_case, feflow_problem *problem, void *user);

typedef enum feflow_parameter_kind {
    FEFLOW_FLOW_PARAMETER = 0, /**< Only the problem depends on it. */
    FEFLOW_SHAPE_PARAMETER =
        1 /**< It moves the outline's pieces, but keeps their number and order. */
} feflow_parameter_kind;

/** The name is up to 23 of a-z, 0-9 and _. `scale` is a change that would matter, above zero. */
FEFLOW_API feflow_status feflow_case_add_parameter(feflow_case *flow_case, const char *name,
                                                   feflow_parameter_kind kind, double value,
                                                   double scale);
/** Either function may be NULL. */
FEFLOW_API feflow_status feflow_case_set_functions(feflow_case *flow_case, feflow_draw_fn draw,
                                                   feflow_pose_fn pose, void *user);

/** Refuses a value that the parameter cannot have. Values that clash with each other are refused
 *  when the geometry is made. */
FEFLOW_API feflow_status feflow_case_set(feflow_case *flow_case, const char *parameter,
                                         double value);
FEFLOW_API feflow_status feflow_case_get(const feflow_case *flow_case, const char *parameter,
                                         double *value);
/** NULL past the last parameter. */
FEFLOW_API const char *feflow_case_parameter_name(const feflow_case *flow_case, int64_t index);

FEFLOW_API feflow_status feflow_case_make_geometry(const feflow_case *flow_case,
                                                   feflow_geometry **geometry);
FEFLOW_API feflow_status feflow_case_make_problem(const feflow_case *flow_case,
                                                  feflow_problem **problem);
/** An adaptive loop for both. */
FEFLOW_API feflow_status feflow_case_make_adapt(const feflow_case *flow_case, feflow_adapt **adapt);
/** Or a time-dependent run. */
FEFLOW_API feflow_status feflow_case_make_unsteady(const feflow_case *flow_case,
                                                   feflow_unsteady **unsteady);

#endif
