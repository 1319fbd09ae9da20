/* Short ways to set up and read time-dependent runs. Results are the caller's to release. */
#ifndef TEST_RUNS_H
#define TEST_RUNS_H

#include "support/flows.h"

/* On a mesh of this size, which it keeps. */
feflow_unsteady *run_with_size(const posed_flow *flow, double size);
feflow_unsteady *run_of_case(const char *name, const char *settings, double eta);
/* Gives some boundaries, or all bodies, a harmonic motion about the origin. */
void oscillate(feflow_unsteady *run, const char *boundaries, feflow_coordinate coordinate,
               double amplitude, double frequency, double phase);

/* These insist on getting there. */
void advance_to(feflow_unsteady *run, double time);
void run_to_end(feflow_unsteady *run);

double present_force(const feflow_unsteady *run, const char *boundaries, feflow_quantity quantity);
double statistic_of(const feflow_unsteady *run, const char *column, feflow_statistic statistic);
/* The greatest distance of the present nodal velocities from a function's. */
double velocity_error(const feflow_unsteady *run, feflow_vector_fn exact, void *user);

#endif
