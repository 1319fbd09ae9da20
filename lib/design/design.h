/* The inside of a design. */
#ifndef FF_DESIGN_H
#define FF_DESIGN_H

#include "design/frozen.h"
#include "optimizer/optimizer.h"

#include <feflow/design.h>

/* The objective or a constraint: a caller's function, or else a quantity of the body. */
typedef struct ff_measure {
    feflow_design *design;
    feflow_quantity quantity;
    feflow_flow_fn function;
    void *user;
    double low, high;
} ff_measure;

typedef struct ff_variable {
    int parameter;
    double low, high;
} ff_variable;

/* What is known of the flow's dependence on one parameter, at the point that is solved. */
typedef struct ff_sensitivity {
    ff_variation *variation;
    feflow_field *sides[2];
} ff_sensitivity;

struct feflow_design {
    ff_object object;
    feflow_case *flow_case;
    feflow_adapt *adapt;
    ff_variable variables[FF_MAX_VARIABLES];
    int variable_count;
    feflow_sense sense;
    ff_measure objective;
    ff_measure constraints[FF_MAX_LIMITS / 2];
    int constraint_count;
    int64_t scan_points, starts;
    double tolerance;

    ff_frozen *frozen;
    feflow_field *flow; /* The last that was solved, at the values of `solved_case`. */
    feflow_case *solved_case;
    feflow_problem *solved_problem;
    ff_sensitivity sensitivities[FF_MAX_PARAMETERS];
    feflow_table *history;
    feflow_status fault; /* An error during a search that no other point would escape. */
};

void ff_design_forget_sensitivities(feflow_design *design);
/* Makes the loop's geometry and problem those of the case, if they are not. */
feflow_status ff_design_synchronise(feflow_design *design);
/* Solves at the case's present values, on the frozen mesh. */
feflow_status ff_design_solve(feflow_design *design);
feflow_status ff_design_set_variables(const feflow_design *design, const double *x);
/* A feflow_function_fn whose `user` is a measure. */
int ff_measure_evaluate(const double *x, double *value, double *gradient, void *measure);
feflow_status ff_measure_value(const ff_measure *measure, const feflow_field *flow,
                               const feflow_case *flow_case, double *value);

#endif
