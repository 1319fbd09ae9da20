/* The inside of a field. */
#ifndef FF_FIELD_H
#define FF_FIELD_H

#include "element/element.h"
#include "mesh/mesh.h"
#include "problem/problem.h"

#include <feflow/field.h>

/* What a triangle holds besides the velocities at its nodes. */
typedef struct ff_interior {
    vec2 bubble;
    double pressure; /* At its first vertex. */
    vec2 pressure_slope;
} ff_interior;

/* The force of the fluid on an edge, tested with the shape functions of its three nodes. */
typedef struct ff_load {
    vec2 on[3];
} ff_load;

/* The points where the prescribed velocity jumps. The stress there is not integrable. */
typedef FF_LIST(vec2) ff_jumps;

struct feflow_field {
    ff_object object;
    feflow_mesh *mesh;
    feflow_problem *problem; /* Never changed, so it may be shared. */
    vec2 *velocity;
    ff_interior *interiors;
    ff_load *loads; /* Per boundary edge, from the momentum residual; NULL unless solved for. */
    ff_jumps jumps;
    double nudge[5]; /* Added to the sums of forces.h, to see how a function depends on them. */
};

/* A field of zeros, which shares `problem`. */
feflow_status ff_field_create(const feflow_mesh *mesh, const feflow_problem *problem,
                              feflow_field **field);
/* The same values on a mesh with the same triangles. */
feflow_status ff_field_copy_onto(const feflow_field *field, const feflow_mesh *mesh,
                                 feflow_field **copy);
/* a x + b y, loads included, for two solved fields on one mesh. */
feflow_status ff_field_combine(double a, const feflow_field *x, double b, const feflow_field *y,
                               feflow_field **result);

/* The flow at one point of one triangle. */
typedef struct ff_flow {
    vec2 point, velocity;
    vec2 by_x, by_y; /* Derivatives of the velocity. */
    double pressure;
    double determinant;
} ff_flow;

ff_flow ff_field_at(const feflow_field *field, int triangle, const ff_shapes *shapes);
ff_flow ff_field_at_reference(const feflow_field *field, int triangle, vec2 reference);

/* The stress that the fluid puts on a boundary edge, per unit of the edge's parameter. */
typedef struct ff_wall_stress {
    vec2 point, velocity;
    vec2 tangent;  /* The derivative of position. */
    vec2 pressure; /* The part due to pressure. */
    vec2 friction; /* The part due to viscosity. */
} ff_wall_stress;

ff_wall_stress ff_field_wall_stress(const feflow_field *field, const ff_edge *edge, double t);

double ff_field_greatest_speed(const feflow_field *field);

/* How far the velocity in the middle of a side is from the mean of its ends. */
static inline double ff_field_bend(const feflow_field *field, int start, int end, int middle)
{
    return vec2_distance(field->velocity[middle],
                         vec2_blend(field->velocity[start], field->velocity[end], 0.5));
}

#endif
