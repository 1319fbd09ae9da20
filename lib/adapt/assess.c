/* Holding a flow's estimated errors against the accuracy that was asked for. */
#include "adapt/adapt.h"

static void clear_assessment(void *self)
{
    ff_assessment *assessment = self;
    ff_release(assessment->estimator);
    free(assessment->errors);
}

static feflow_status assess_norm(const ff_accuracy *accuracy, const feflow_field *flow,
                                 ff_assessment *self)
{
    double norm = 0;
    FF_TRY(feflow_estimator_project(flow, &self->error, &norm, self->errors));
    /* A flow without stress, such as a uniform one, leaves only rounding to compare. */
    self->eta = self->error / ff_max(norm, 1e-5);
    self->excess = self->eta / accuracy->eta;
    self->by_norm = true;
    return FEFLOW_OK;
}

/* The objective may have the error that the absolute tolerance on lift would give it. */
static double absolute_tolerance(const ff_accuracy *accuracy, const feflow_estimator *estimator,
                                 feflow_quantity quantity)
{
    const feflow_problem *problem = estimator->flow->problem;
    const double cost = ff_quantity(problem, estimator->sums, FEFLOW_CD) +
                        ff_quantity(problem, estimator->sums, FEFLOW_CPOWER);
    return accuracy->absolute / (quantity == FEFLOW_OBJECTIVE ? ff_min(1, fabs(cost)) : 1);
}

/* The goals' shares are added up, each over what it is allowed, so that one mesh serves them all.
 */
static feflow_status assess_goals(const ff_accuracy *accuracy, int triangles, ff_assessment *self)
{
    FF_SCRATCH double *shares = NULL;
    FF_ALLOCATE(self, shares, triangles);
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        feflow_estimate estimate;
        FF_TRY(feflow_estimator_get(self->estimator, q, &estimate));
        if (!accuracy->goals[q] || !isfinite(estimate.value) || !(estimate.error > 0))
            continue;
        const double allowed = ff_max(ff_max(absolute_tolerance(accuracy, self->estimator, q),
                                             accuracy->relative * fabs(estimate.value)),
                                      1e-30 * estimate.error);
        const double excess = estimate.error / allowed;
        FF_TRY(feflow_estimator_get_shares(self->estimator, q, shares));
        for (int t = 0; t < triangles; t++)
            self->errors[t] += shares[t] / allowed;
        self->error += excess;
        self->worst = excess > self->excess ? q : self->worst;
        self->excess = ff_max(excess, self->excess);
    }
    return FEFLOW_OK;
}

static feflow_status has_body(const feflow_field *flow, bool *any)
{
    FF_SCRATCH bool *body = NULL;
    FF_TRY(ff_problem_select(flow->problem, flow->mesh->names, NULL, &body));
    for (int patch = 0; patch < flow->mesh->names->patch_count; patch++)
        *any |= body[patch];
    return FEFLOW_OK;
}

feflow_status ff_assess(const ff_accuracy *accuracy, const feflow_field *flow,
                        feflow_solver *solver, ff_assessment **assessment)
{
    FF_SCOPED ff_assessment *self = NULL;
    bool body = false;
    FF_NEW(flow, self, clear_assessment);
    FF_ALLOCATE(self, self->errors, flow->mesh->triangle_count);
    FF_TRY(has_body(flow, &body));
    if (solver)
        FF_TRY(feflow_estimator_create(solver, NULL, &self->estimator));
    if (accuracy->by_norm || !body || !self->estimator || self->estimator->unbounded)
        FF_TRY(assess_norm(accuracy, flow, self));
    else
        FF_TRY(assess_goals(accuracy, flow->mesh->triangle_count, self));
    *assessment = ff_retain(self);
    return FEFLOW_OK;
}
