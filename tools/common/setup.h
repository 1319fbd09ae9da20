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
    double start_alpha;
    char description[512];
} setup;

/* A file, or NACA digits. */
feflow_airfoil *open_airfoil(const char *name);
/* With `one_point`, --alpha and --speed are single values of the case. */
setup setup_case(bool one_point);
/* Adds the loop, and checks all that can be checked without solving. */
void setup_loop(setup *flow);
void setup_free(const setup *flow);

/* One value of --bc. */
typedef struct condition {
    char names[1024];
    const char *kind;
    double numbers[3];
} condition;

condition parse_condition(const char *text);
/* These apply --bc, --body, --pivot and --stream-angle: to a named case, or to a stored flow. */
void amend_conditions(feflow_case *flow_case);
feflow_problem *amended_problem(const feflow_field *field);
/* The problem that the flags give for a shape from a file. */
feflow_problem *problem_for(const feflow_mesh *mesh);

#endif
