/** The best values of a case's parameters, and exact derivatives by them.
 *
 *  Remeshing makes an objective noisy, so each search runs on a frozen mesh, which follows changes
 *  of shape by deforming smoothly. The mesh is then adapted at the optimum and the search repeated,
 *  until a mesh is accurate enough at its own optimum. Derivatives are those of the discrete
 *  equations, and cost one linear solve for each parameter. */
#ifndef FEFLOW_DESIGN_H
#define FEFLOW_DESIGN_H

#include <feflow/case.h>
#include <feflow/optimizer.h>

typedef struct feflow_design feflow_design;

/** Any smooth function of a flow and its parameters. The design finds its derivatives. */
typedef int (*feflow_flow_fn)(const feflow_field *flow, const feflow_case *flow_case, double *value,
                              void *user);

/** The design drives both objects. It starts from the case's parameters and leaves the optimum in
 *  them; the loop, from feflow_case_make_adapt(), sets the accuracy and ends with the optimal flow.
 */
FEFLOW_API feflow_status feflow_design_create(feflow_case *flow_case, feflow_adapt *adapt,
                                              feflow_design **design);
FEFLOW_API void feflow_design_destroy(feflow_design *design);

/** Makes a parameter the next variable, or changes its range. */
FEFLOW_API feflow_status feflow_design_vary(feflow_design *design, const char *parameter,
                                            double low, double high);

/** By default FEFLOW_OBJECTIVE is maximised. */
FEFLOW_API feflow_status feflow_design_set_objective(feflow_design *design, feflow_sense sense,
                                                     feflow_quantity quantity);
FEFLOW_API feflow_status feflow_design_set_objective_function(feflow_design *design,
                                                              feflow_sense sense,
                                                              feflow_flow_fn objective, void *user);
/** Keeps a quantity of the body between `low` and `high`, either of which may be infinite. */
FEFLOW_API feflow_status feflow_design_constrain(feflow_design *design, feflow_quantity quantity,
                                                 double low, double high);
FEFLOW_API feflow_status feflow_design_constrain_function(feflow_design *design,
                                                          feflow_flow_fn function, void *user,
                                                          double low, double high);
/** As feflow_optimizer_set_scan(), on a coarse mesh. */
FEFLOW_API feflow_status feflow_design_set_scan(feflow_design *design, int64_t points,
                                                int64_t starts);
/** How exactly to locate the optimum on the last mesh, as a fraction of each range; 2e-4 by
 * default. */
FEFLOW_API feflow_status feflow_design_set_tolerance(feflow_design *design, double tolerance);

FEFLOW_API feflow_status feflow_design_optimize(feflow_design *design, feflow_reason *reason);

/** The objective at the optimum. The error of your own function is that which the forces' errors
 *  cause in it; whatever else it reads from the flow has no bar. */
FEFLOW_API feflow_status feflow_design_get_objective(const feflow_design *design,
                                                     feflow_estimate *objective);
FEFLOW_API feflow_status feflow_design_get_bound(const feflow_design *design, const char *parameter,
                                                 feflow_bound *bound);
/** A row per flow that was solved: triangles, each variable by its name, and value. */
FEFLOW_API feflow_status feflow_design_get_history(const feflow_design *design,
                                                   feflow_table **history);

/* For a driver with its own optimizer. Both keep the loop's present mesh frozen, so run the loop
 * first, and again at the optimum. */

/** The objective and its gradient by the variables: a feflow_function_fn whose `user` is the
 * design. It returns a feflow_status, which is FEFLOW_ERR_STATE if no steady flow was found. */
FEFLOW_API int feflow_design_evaluate(const double *x, double *value, double *gradient,
                                      void *design);
/** The derivative of a quantity of the body by any parameter, at the case's present values. */
FEFLOW_API feflow_status feflow_design_differentiate(feflow_design *design,
                                                     feflow_quantity quantity,
                                                     const char *parameter, double *derivative);

#endif
