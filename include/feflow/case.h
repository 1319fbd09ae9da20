/** Families of flows with named parameters. A case makes the geometry and the problem for the
 *  present values, which lets a study vary them. Density and reference speed are 1, except in the
 *  DFG channel.
 *
 *  name      parameters and defaults
 *  plate     re 1000, alpha 0, speed 0, gap 0.01, diameter 0.1, wedge_start 0.7, far_field 10
 *  cylinder  re 40, speed 0, far_field 10
 *  cavity    re 1000
 *  dfg-2d1   re 20, speed 0
 *
 *  alpha is the nose-up angle in degrees. speed is the cylinder's surface speed over the reference
 *  speed, positive clockwise. far_field is the distance, in chords, to the left, top and bottom of
 *  the box, and half that to its right. docs/cases.md defines each case. */
#ifndef FEFLOW_CASE_H
#define FEFLOW_CASE_H

#include <feflow/adapt.h>

typedef struct feflow_case feflow_case;

/** Fails with FEFLOW_ERR_NOT_FOUND for an unknown name; the message lists the known ones. */
FEFLOW_API feflow_status feflow_case_create(feflow_context *context, const char *name,
                                            feflow_case **flow_case);
FEFLOW_API void feflow_case_destroy(feflow_case *flow_case);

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

#endif
