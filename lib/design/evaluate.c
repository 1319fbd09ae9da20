/* Objectives and their gradients on the frozen mesh. */
#include "context/text.h"
#include "design/design.h"

#include <string.h>

void ff_design_forget_sensitivities(feflow_design *design)
{
    for (int i = 0; i < FF_MAX_PARAMETERS; i++) {
        ff_sensitivity *known = &design->sensitivities[i];
        FF_ASSIGN(known->variation, NULL);
        FF_ASSIGN(known->sides[0], NULL);
        FF_ASSIGN(known->sides[1], NULL);
    }
}

feflow_status ff_design_synchronise(feflow_design *design)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCOPED ff_outline *outline = NULL;
    FF_TRY(feflow_case_make_geometry(design->flow_case, &geometry));
    FF_TRY(ff_outline_create(geometry, &outline));
    if (!ff_outlines_coincide(outline, design->adapt->outline))
        return ff_case_restart(design->flow_case, design->adapt);
    FF_TRY(feflow_case_make_problem(design->flow_case, &problem));
    return feflow_adapt_set_problem(design->adapt, problem);
}

/* Freezes the loop's mesh, unless that is done. If the loop has made it from the frozen one, it has
 * the shape that was last posed. */
static feflow_status freeze(feflow_design *design)
{
    feflow_adapt *adapt = design->adapt;
    if (design->frozen && adapt->mesh == design->frozen->latest)
        return FEFLOW_OK;
    FF_SCOPED feflow_case *shape = NULL;
    if (design->frozen && adapt->mesh && adapt->outline == design->frozen->latest->outline) {
        shape = ff_retain(design->frozen->latest_case);
    } else {
        shape = ff_retain(design->flow_case);
        FF_TRY(ff_design_synchronise(design));
        FF_TRY(ff_adapt_ensure_mesh(adapt));
    }
    FF_ASSIGN(design->frozen, NULL);
    FF_ASSIGN(design->flow, NULL);
    FF_TRY(ff_frozen_create(adapt->mesh, shape, &design->frozen));
    if (adapt->field &&
        design->solved_problem == adapt->problem) { /* The loop has only remeshed. */
        ff_design_forget_sensitivities(design);
        design->flow = ff_retain(adapt->field);
    }
    return FEFLOW_OK;
}

/* The last flow, moved along the tangents that are known, on the mesh that is now posed. */
static feflow_status predict(feflow_design *design, feflow_solver *solver, const double *last_state)
{
    const int64_t size = feflow_assembly_size(solver->assembly);
    FF_SCRATCH double *state = NULL;
    FF_SCOPED feflow_field *guess = NULL;
    FF_DUPLICATE(design, state, last_state, size);
    double greatest = 0;
    for (int p = 0; p < design->flow_case->parameter_count; p++) {
        const ff_variation *variation = design->sensitivities[p].variation;
        const double step =
            design->flow_case->parameters[p].value - design->solved_case->parameters[p].value;
        for (int64_t i = 0; variation && i < size; i++)
            state[i] += step * variation->tangent[i];
    }
    for (int i = 0; i < 2 * solver->assembly->mesh->node_count; i++)
        greatest = ff_max(greatest, fabs(state[i] - last_state[i]));
    if (greatest > 0.5 * ff_field_greatest_speed(design->flow)) /* Too far for a straight line. */
        memcpy(state, last_state, (size_t)size * sizeof *state);
    FF_TRY(ff_assembly_make_field(solver->assembly, design->flow->problem, state, &guess));
    return feflow_solver_set_guess(solver, guess);
}

static feflow_status solve_posed(feflow_design *design, const feflow_problem *problem,
                                 feflow_reason *reason)
{
    feflow_adapt *adapt = design->adapt;
    FF_SCRATCH double *last_state = NULL;
    if (design->flow && adapt->solver) {
        FF_ALLOCATE(design, last_state, feflow_assembly_size(adapt->solver->assembly));
        ff_assembly_copy_state(adapt->solver->assembly, design->flow, last_state);
    }
    FF_TRY(ff_adapt_move(adapt, design->frozen->latest, problem));
    if (last_state)
        FF_TRY(predict(design, adapt->solver, last_state));
    return ff_adapt_solve(adapt, reason);
}

feflow_status ff_design_solve(feflow_design *design)
{
    FF_TRY(freeze(design));
    if (design->flow && design->flow == design->adapt->field &&
        ff_same_values(design->flow_case, design->solved_case))
        return FEFLOW_OK;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCOPED feflow_case *copy = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_TRY(ff_case_copy(design->flow_case, &copy));
    FF_TRY(ff_frozen_pose(design->frozen, design->flow_case, &problem));
    FF_TRY(solve_posed(design, problem, &reason));
    if (reason != FEFLOW_CONVERGED)
        return FEFLOW_ERR_STATE; /* The solver has left the message. */
    ff_design_forget_sensitivities(design);
    FF_ASSIGN(design->flow, design->adapt->field);
    FF_ASSIGN(design->solved_case, copy);
    FF_ASSIGN(design->solved_problem, problem);
    return FEFLOW_OK;
}

feflow_status ff_measure_value(const ff_measure *measure, const feflow_field *flow,
                               const feflow_case *flow_case, double *value)
{
    if (!measure->function)
        return feflow_forces_get(flow, NULL, measure->quantity, value);
    if (measure->function(flow, flow_case, value, measure->user) != 0)
        return FF_FAIL(flow, FEFLOW_ERR_CALLBACK, "the function of the flow failed");
    return FEFLOW_OK;
}

static feflow_status find_sensitivity(feflow_design *design, int parameter)
{
    ff_sensitivity *known = &design->sensitivities[parameter];
    if (known->variation)
        return FEFLOW_OK;
    const feflow_solver *solver = design->adapt->solver;
    FF_SCOPED ff_variation *variation = NULL;
    FF_TRY(ff_variation_create(design->frozen, design->flow_case, parameter, &variation));
    FF_TRY(ff_variation_solve(variation, solver->newton, ff_min(1e-4, 100 * solver->tolerance)));
    for (int side = 0; side < 2; side++) {
        FF_ASSIGN(known->sides[side], NULL);
        FF_TRY(
            ff_variation_make_field(variation, solver->newton->state, side, &known->sides[side]));
    }
    known->variation = ff_retain(variation);
    return FEFLOW_OK;
}

static feflow_status differentiate(const ff_measure *measure, int parameter, double *derivative)
{
    const ff_sensitivity *known = &measure->design->sensitivities[parameter];
    double values[2] = {0, 0};
    FF_TRY(find_sensitivity(measure->design, parameter));
    for (int side = 0; side < 2; side++)
        FF_TRY(ff_measure_value(measure, known->sides[side], known->variation->cases[side],
                                &values[side]));
    *derivative = (values[1] - values[0]) / (2 * known->variation->step);
    return FEFLOW_OK;
}

feflow_status ff_design_set_variables(const feflow_design *design, const double *x)
{
    for (int i = 0; i < design->variable_count; i++)
        FF_TRY(feflow_case_set(design->flow_case,
                               design->flow_case->parameters[design->variables[i].parameter].name,
                               x[i]));
    return FEFLOW_OK;
}

static feflow_status record(const feflow_design *design, const double *x, double value)
{
    const int row = design->history->row_count;
    char text[400] = "";
    FF_TRY(feflow_table_set_number(design->history, row, "triangles",
                                   design->flow->mesh->triangle_count));
    for (int i = 0; i < design->variable_count; i++) {
        const char *name = design->flow_case->parameters[design->variables[i].parameter].name;
        FF_TRY(feflow_table_set_number(design->history, row, name, x[i]));
        ff_append_item(text, sizeof text, "%s %.5g", name, x[i]);
    }
    ff_log(FF_CONTEXT(design), FEFLOW_LOG_INFO, "  %s: %.7g", text, value);
    return feflow_table_set_number(design->history, row, "value", value);
}

static feflow_status measure_at(const ff_measure *measure, const double *x, double *value,
                                double *gradient)
{
    feflow_design *design = measure->design;
    FF_TRY(freeze(design));
    FF_TRY(ff_design_set_variables(design, x));
    FF_TRY(ff_design_solve(design));
    FF_TRY(ff_measure_value(measure, design->flow, design->flow_case, value));
    for (int i = 0; gradient && i < design->variable_count; i++)
        FF_TRY(differentiate(measure, design->variables[i].parameter, &gradient[i]));
    return measure == &design->objective ? record(design, x, *value) : FEFLOW_OK;
}

/* A point fails on all ranks or on none. */
static feflow_status evaluate(const ff_measure *measure, const double *x, double *value,
                              double *gradient)
{
    FF_RETURN_TOGETHER(measure->design, measure_at(measure, x, value, gradient));
}

int ff_measure_evaluate(const double *x, double *value, double *gradient, void *measure)
{
    feflow_design *design = ((const ff_measure *)measure)->design;
    const feflow_status status =
        design->fault ? design->fault : evaluate(measure, x, value, gradient);
    if (status == FEFLOW_ERR_MEMORY || status == FEFLOW_ERR_DEPENDENCY)
        design->fault = status;
    else if (status != FEFLOW_OK)
        ff_log(FF_CONTEXT(design), FEFLOW_LOG_INFO, "  a point failed: %s",
               feflow_context_message(FF_CONTEXT(design)));
    return (int)status;
}

int feflow_design_evaluate(const double *x, double *value, double *gradient, void *design)
{
    const feflow_design *self = design;
    FF_REQUIRE(self, x && value);
    return (int)evaluate(&self->objective, x, value, gradient);
}

static feflow_status solve_and_differentiate(feflow_design *design, feflow_quantity quantity,
                                             const char *parameter, double *derivative)
{
    int index = 0;
    FF_TRY(ff_case_find(design->flow_case, parameter, &index));
    FF_TRY(ff_design_solve(design));
    const ff_measure measure = {.design = design, .quantity = quantity};
    return differentiate(&measure, index, derivative);
}

feflow_status feflow_design_differentiate(feflow_design *design, feflow_quantity quantity,
                                          const char *parameter, double *derivative)
{
    FF_REQUIRE(design, feflow_quantity_name(quantity) && parameter && derivative);
    FF_RETURN_TOGETHER(design, solve_and_differentiate(design, quantity, parameter, derivative));
}
