/* Flows with exact solutions, and short ways to solve and read them. Results are the caller's to
 * release. */
#ifndef TEST_FLOWS_H
#define TEST_FLOWS_H

#include "support/support.h"

#include <feflow/feflow.h>

typedef struct posed_flow {
    feflow_geometry *geometry;
    feflow_problem *problem;
} posed_flow;

void release_flow(const posed_flow *flow);
#define POSED __attribute__((cleanup(release_flow))) posed_flow

/* A box without conditions. */
posed_flow box_flow(vec2 low, vec2 high, double viscosity);

/* Kovasznay (1948), at Re 40 on [-0.5, 1] x [-0.5, 1.5]. The pressure has a mean of zero. */
posed_flow kovasznay_flow(void);
int kovasznay_velocity(vec2 point, double time, vec2 *velocity, void *user);

/* In the L2 norm, and in that of feflow_estimator_project(). */
typedef struct true_errors {
    double velocity, gradient, pressure, stokes;
} true_errors;

true_errors kovasznay_errors(const feflow_field *field);

/* "inner", of radius 1, turns at rate 1 inside "outer". The viscosity is 1. */
posed_flow couette_flow(double outer_radius);
double couette_torque(double outer_radius);

/* Wannier (1950): Stokes flow round "cylinder", of radius 1/4 at the origin and turning at rate 2,
 * at this height above a wall that moves at speed 1. The dynamic viscosity is 1. */
posed_flow wannier_flow(double height);
double wannier_drag(double height);
double wannier_torque(double height);

/* A built-in case; `settings` is like "alpha 10 speed 1". */
feflow_case *case_with(const char *name, const char *settings);
feflow_case *naca_case(const char *digits, const char *settings);
void set_parameters(feflow_case *flow_case, const char *settings);

/* These insist on convergence. */
feflow_solver *solver_on(const feflow_mesh *mesh, const feflow_problem *problem);
feflow_field *solve_on(const feflow_mesh *mesh, const feflow_problem *problem);
feflow_field *solve_with_size(const posed_flow *flow, double size);
feflow_adapt *adapt_case(const feflow_case *flow_case, double relative, double absolute);
/* The loop solved on its first mesh, and kept there. */
feflow_adapt *first_mesh_of(const feflow_case *flow_case);
void run_to_convergence(feflow_adapt *adapt);

double force(const feflow_field *field, const char *boundaries, feflow_quantity quantity);
feflow_estimate estimate_of(const feflow_adapt *adapt, feflow_quantity quantity);
int triangles_of(feflow_adapt *adapt);
double parameter_of(const feflow_case *flow_case, const char *name);
vec2 velocity_at(const feflow_field *field, vec2 point);
double pressure_at(const feflow_field *field, vec2 point);

#endif
