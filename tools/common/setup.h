/* From the flags to a case and its adaptive loop. */
#ifndef TOOLS_SETUP_H
#define TOOLS_SETUP_H

#include "common/tool.h"

extern const flag shape_flags[];     /* Which case or file. */
extern const flag point_flags[];     /* One angle and one speed. */
extern const flag condition_flags[]; /* The fluid and its boundaries. */
extern const flag accuracy_flags[];

typedef struct setup {
    feflow_case *flow_case;
    feflow_adapt *adapt;
    feflow_field *start; /* From --restart. */
    char description[512];
} setup;

/* With `one_point`, --alpha and --speed are single values of the case. */
setup setup_case(bool one_point);
/* Adds the loop, and checks all that can be checked without solving. */
void setup_loop(setup *flow);
void setup_free(const setup *flow);
bool has_parameter(const feflow_case *flow_case, const char *name);

/* Applies --bc, --body and --pivot: a feflow_pose_fn. */
int apply_conditions(const feflow_case *flow_case, feflow_problem *problem, void *user);
/* The problem that the flags give for a shape from a file. */
feflow_problem *problem_for(const feflow_mesh *mesh);

#endif
