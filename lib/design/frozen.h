/* A case's discrete equations as a smooth function of its parameters: the mesh keeps its triangles,
 * and deforms if the shape changes. */
#ifndef FF_FROZEN_H
#define FF_FROZEN_H

#include "adapt/adapt.h"
#include "case/case.h"
#include "mesh/morph.h"

typedef struct ff_frozen {
    ff_object object;
    feflow_mesh *base;
    feflow_case *base_case; /* The shape that `base` has. */
    ff_morph *morph;        /* NULL until the shape changes. */
    feflow_mesh *latest;    /* The base, or its deformation to the shape of `latest_case`. */
    feflow_case *latest_case;
} ff_frozen;

/* The mesh must be one of the case's present shape. */
feflow_status ff_frozen_create(const feflow_mesh *mesh, const feflow_case *flow_case,
                               ff_frozen **frozen);
/* Updates `latest` to the case's shape, and makes its problem. */
feflow_status ff_frozen_pose(ff_frozen *frozen, const feflow_case *flow_case,
                             feflow_problem **problem);

/* The equations a small step either side of one parameter's value. Differences between them are
 * exact for the boundary values and the viscosity, and good to about 1e-9 for a shape. */
typedef struct ff_variation {
    ff_object object;
    double step;
    feflow_case *cases[2]; /* Behind and ahead. */
    feflow_assembly *assemblies[2];
    double *tangent; /* The state's derivative, once it is solved for. */
} ff_variation;

feflow_status ff_variation_create(ff_frozen *frozen, const feflow_case *flow_case, int parameter,
                                  ff_variation **variation);
/* Solves for the tangent at the iteration's present state. */
feflow_status ff_variation_solve(ff_variation *variation, ff_newton *newton, double tolerance);
/* The flow on side 0 or 1, to first order. */
feflow_status ff_variation_make_field(const ff_variation *variation, const double *state, int side,
                                      feflow_field **field);

#endif
