/* A small flow for tests that are about something else: Poiseuille's, in [0, 2] x [0, 1] with a
 * peak speed of 1. The elements hold it exactly, so the walls' drag is 16 times the viscosity. */
#ifndef TEST_CHANNEL_H
#define TEST_CHANNEL_H

#include "support/support.h"

#include <feflow/feflow.h>

feflow_mesh *channel_mesh(double size);
feflow_problem *channel_problem(double viscosity);
/* The converged flow. */
feflow_field *flow_of(const feflow_mesh *mesh, const feflow_problem *problem);
double drag_of(const feflow_field *flow);
/* Meshes and solves in the test's context, and checks the drag. */
void check_channel(void);

#endif
