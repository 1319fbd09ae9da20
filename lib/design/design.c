/* A design's settings and results. */
#include "design/design.h"

static void clear_design(void *self)
{
    feflow_design *design = self;
    ff_design_forget_sensitivities(design);
    ff_release(design->flow_case);
    ff_release(design->adapt);
    ff_release(design->frozen);
    ff_release(design->flow);
    ff_release(design->solved_case);
    ff_release(design->solved_problem);
    ff_release(design->history);
}

feflow_status feflow_design_create(feflow_case *flow_case, feflow_adapt *adapt,
                                   feflow_design **design)
{
    FF_REQUIRE(flow_case, adapt && design);
    FF_SCOPED feflow_design *self = NULL;
    FF_NEW(flow_case, self, clear_design);
    self->flow_case = ff_retain(flow_case);
    self->adapt = ff_retain(adapt);
    self->sense = FEFLOW_MAXIMISE;
    self->objective = (ff_measure){.design = self, .quantity = FEFLOW_OBJECTIVE};
    self->starts = 1;
    self->tolerance = 2e-4;
    FF_TRY(ff_table_create(FF_CONTEXT(self), "triangles", &self->history));
    *design = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_design_destroy(feflow_design *design)
{
    ff_release(design);
}

static int find_variable(const feflow_design *design, int parameter)
{
    int index = 0;
    while (index < design->variable_count && design->variables[index].parameter != parameter)
        index++;
    return index;
}

feflow_status feflow_design_vary(feflow_design *design, const char *parameter, double low,
                                 double high)
{
    FF_REQUIRE(design, parameter);
    FF_SCOPED feflow_case *trial = NULL;
    int index = 0;
    FF_TRY(ff_case_find(design->flow_case, parameter, &index));
    FF_TRY(ff_case_copy(design->flow_case, &trial));
    FF_TRY(feflow_case_set(trial, parameter, low));
    FF_TRY(feflow_case_set(trial, parameter, high));
    if (!(low < high))
        return FF_FAIL(design, FEFLOW_ERR_ARGUMENT, "the range of %s must rise, but it is %g to %g",
                       parameter, low, high);
    const int place = find_variable(design, index);
    design->variables[place] = (ff_variable){index, low, high};
    design->variable_count += place == design->variable_count;
    return FEFLOW_OK;
}

static feflow_status set_objective(feflow_design *design, feflow_sense sense, ff_measure measure)
{
    FF_REQUIRE(design, sense == FEFLOW_MINIMISE || sense == FEFLOW_MAXIMISE);
    design->sense = sense;
    design->objective = measure;
    return FEFLOW_OK;
}

feflow_status feflow_design_set_objective(feflow_design *design, feflow_sense sense,
                                          feflow_quantity quantity)
{
    FF_REQUIRE(design, feflow_quantity_name(quantity));
    return set_objective(design, sense, (ff_measure){.design = design, .quantity = quantity});
}

feflow_status feflow_design_set_objective_function(feflow_design *design, feflow_sense sense,
                                                   feflow_flow_fn objective, void *user)
{
    FF_REQUIRE(design, objective);
    return set_objective(design, sense,
                         (ff_measure){.design = design, .function = objective, .user = user});
}

static feflow_status add_constraint(feflow_design *design, ff_measure measure)
{
    if (!(measure.low < measure.high))
        return FF_FAIL(design, FEFLOW_ERR_ARGUMENT,
                       "a constraint's range must rise, but it is %g to %g", measure.low,
                       measure.high);
    if (design->constraint_count == FF_COUNT(design->constraints))
        return FF_FAIL(design, FEFLOW_ERR_LIMIT, "there are more than %d constraints",
                       design->constraint_count);
    design->constraints[design->constraint_count++] = measure;
    return FEFLOW_OK;
}

feflow_status feflow_design_constrain(feflow_design *design, feflow_quantity quantity, double low,
                                      double high)
{
    FF_REQUIRE(design, feflow_quantity_name(quantity));
    return add_constraint(design, (ff_measure){design, quantity, NULL, NULL, low, high});
}

feflow_status feflow_design_constrain_function(feflow_design *design, feflow_flow_fn function,
                                               void *user, double low, double high)
{
    FF_REQUIRE(design, function);
    return add_constraint(design, (ff_measure){design, FEFLOW_CL, function, user, low, high});
}

feflow_status feflow_design_set_scan(feflow_design *design, int64_t points, int64_t starts)
{
    FF_REQUIRE(design, true);
    FF_SCOPED feflow_optimizer *judge = NULL;
    FF_TRY(feflow_optimizer_create(FF_CONTEXT(design), 1, &judge));
    FF_TRY(feflow_optimizer_set_scan(judge, points, starts));
    design->scan_points = points;
    design->starts = starts;
    return FEFLOW_OK;
}

feflow_status feflow_design_set_tolerance(feflow_design *design, double tolerance)
{
    FF_REQUIRE(design, tolerance >= 1e-8 && tolerance < 1);
    design->tolerance = tolerance;
    return FEFLOW_OK;
}

feflow_status feflow_design_get_bound(const feflow_design *design, const char *parameter,
                                      feflow_bound *bound)
{
    FF_REQUIRE(design, parameter && bound);
    int index = 0;
    FF_TRY(ff_case_find(design->flow_case, parameter, &index));
    const int place = find_variable(design, index);
    if (place == design->variable_count)
        return FF_FAIL(design, FEFLOW_ERR_NOT_FOUND, "the design does not vary %s", parameter);
    const double value = design->flow_case->parameters[index].value;
    *bound = value <= design->variables[place].low    ? FEFLOW_LOWER_BOUND
             : value >= design->variables[place].high ? FEFLOW_UPPER_BOUND
                                                      : FEFLOW_INTERIOR;
    return FEFLOW_OK;
}

feflow_status feflow_design_get_history(const feflow_design *design, feflow_table **history)
{
    FF_REQUIRE(design, history);
    return ff_table_copy(design->history, history);
}

/* How a caller's function depends on one of the body's sums, found by adding to that sum alone. */
static feflow_status slope_by_sum(const feflow_design *design, const feflow_estimator *estimator,
                                  int sum, double value, double *slope)
{
    const feflow_field *flow = estimator->flow;
    const double length = flow->problem->reference_length;
    const double units[FF_SUMS] = {1, 1, length, length, flow->problem->reference_speed};
    const double step = 1e-7 * ff_dynamic_pressure(flow->problem) * length * units[sum];
    FF_SCOPED feflow_field *nudged = NULL;
    FF_TRY(ff_field_combine(1, flow, 0, flow, &nudged));
    nudged->nudge[sum] = step;
    double changed = 0;
    FF_TRY(ff_measure_value(&design->objective, nudged, design->flow_case, &changed));
    *slope = (changed - value) / step;
    return FEFLOW_OK;
}

feflow_status feflow_design_get_objective(const feflow_design *design, feflow_estimate *objective)
{
    FF_REQUIRE(design, objective);
    FF_SCOPED feflow_estimator *estimator = NULL;
    FF_TRY(ff_adapt_get_estimator(design->adapt, &estimator));
    if (!design->objective.function)
        return feflow_estimator_get(estimator, design->objective.quantity, objective);
    ff_resultant gradient;
    FF_TRY(ff_measure_value(&design->objective, estimator->flow, design->flow_case,
                            &objective->value));
    for (int sum = 0; sum < FF_SUMS; sum++)
        FF_TRY(slope_by_sum(design, estimator, sum, objective->value, &gradient.of[sum]));
    objective->error = ff_estimator_bar(estimator, &gradient);
    return FEFLOW_OK;
}
