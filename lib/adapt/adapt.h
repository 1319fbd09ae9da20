/* The inside of the adaptive loop. */
#ifndef FF_ADAPT_H
#define FF_ADAPT_H

#include "estimator/estimator.h"

#include <feflow/adapt.h>

typedef struct ff_accuracy {
    bool by_norm;
    double relative, absolute;
    bool goals[FF_QUANTITIES];
    double eta, reduction;
    int64_t max_triangles, max_cycles;
} ff_accuracy;

/* How far a flow is from the accuracy asked for, and where. */
typedef struct ff_assessment {
    ff_object object;
    feflow_estimator *estimator; /* NULL for a flow that is no solution of the problem. */
    bool by_norm;
    double eta;     /* If by the norm. */
    double excess;  /* The error over what is allowed. */
    double error;   /* The total of the next: in squares if by the norm. */
    double *errors; /* Per triangle. */
    feflow_quantity worst;
} ff_assessment;

/* `solver` is the one that solved for the flow, or NULL to assess the flow by its norm alone. */
feflow_status ff_assess(const ff_accuracy *accuracy, const feflow_field *flow,
                        feflow_solver *solver, ff_assessment **assessment);

struct feflow_adapt {
    ff_object object;
    ff_accuracy accuracy;
    feflow_problem *problem;
    ff_outline *outline;

    feflow_mesh *mesh;     /* NULL until the first is made. */
    feflow_solver *solver; /* For that mesh and the problem, or NULL. */
    feflow_field *guess;
    feflow_field *field; /* NULL unless it solves the problem. */

    ff_assessment *assessment; /* Of that field; NULL until it is made. */
    bool warned;
    int cycles;
    bool at_budget; /* The budget held this mesh back. */
    feflow_table *history;
};

/* The pieces of a step, for a design. */

/* It needs an outline and a problem before anything else. */
feflow_status ff_adapt_create_empty(feflow_context *context, feflow_adapt **adapt);
/* The mesh and the guess may be NULL. */
feflow_status ff_adapt_start_on(feflow_adapt *adapt, const ff_outline *outline,
                                const feflow_mesh *mesh, const feflow_field *guess);
feflow_status ff_adapt_ensure_mesh(feflow_adapt *adapt);
/* Replaces the problem, and the mesh by one with the same triangles, as part of the same history.
 */
feflow_status ff_adapt_move(feflow_adapt *adapt, const feflow_mesh *mesh,
                            const feflow_problem *problem);
feflow_status ff_adapt_solve(feflow_adapt *adapt, feflow_reason *reason);
/* A step, except that a flow which is newly solved is left unassessed, with FEFLOW_UNFINISHED. */
feflow_status ff_adapt_advance(feflow_adapt *adapt, feflow_reason *reason);
/* Replaces the solved flow's mesh by a fresh one that is at least as good, whatever the budget of
 * cycles. */
feflow_status ff_adapt_renew_mesh(feflow_adapt *adapt);

/* A mesh that resolves the outline and roughly the boundary layers, within the budget if it can. */
feflow_status ff_first_mesh(const ff_outline *outline, const feflow_problem *problem,
                            int64_t max_triangles, feflow_mesh **mesh);

/* As feflow_adapt_sizes(), but the fewest triangles that should meet the target. */
feflow_status ff_sizes_for_norm(const feflow_mesh *mesh, const double *errors, double target,
                                double *sizes);
/* For these sizes at the vertices. */
double ff_expected_triangles(const feflow_mesh *mesh, const double *sizes);

/* Makes a mesh for these sizes at the vertices of the old one, scaled up if the budget demands. */
feflow_status ff_remesh(const feflow_mesh *old, double *sizes, int64_t max_triangles,
                        feflow_mesh **mesh, bool *at_budget);

feflow_status ff_adapt_get_estimator(const feflow_adapt *adapt, feflow_estimator **estimator);

/* Lowers the sizes at the vertices wherever they would leave the flow unresolved. */
void ff_keep_resolved(const feflow_field *flow, double *sizes);

/* Lowers sizes until none exceeds a neighbour's by more than the slope times their distance. */
void ff_limit_gradation(const feflow_mesh *mesh, double slope, double *sizes);

#endif
