/* Search on a frozen mesh, adapt at the optimum, and repeat until it stays. */
#include "design/design.h"

enum {
    MAX_ROUNDS = 40
};

static const double rough_tolerance = 0.004;

static double value_of(const feflow_design *design, int variable)
{
    return design->flow_case->parameters[design->variables[variable].parameter].value;
}

static feflow_status make_optimizer(feflow_design *design, feflow_optimizer **optimizer)
{
    FF_TRY(feflow_optimizer_create(FF_CONTEXT(design), (size_t)design->variable_count, optimizer));
    FF_TRY(feflow_optimizer_set_objective(*optimizer, design->sense, FEFLOW_WITH_GRADIENT,
                                          ff_measure_evaluate, &design->objective));
    for (int i = 0; i < design->variable_count; i++)
        FF_TRY(feflow_optimizer_set_bounds(*optimizer, (size_t)i, design->variables[i].low,
                                           design->variables[i].high));
    for (int k = 0; k < design->constraint_count; k++) {
        ff_measure *constraint = &design->constraints[k];
        FF_TRY(feflow_optimizer_add_constraint(*optimizer, ff_measure_evaluate, constraint,
                                               constraint->low, constraint->high));
    }
    return FEFLOW_OK;
}

typedef struct progress {
    double moved; /* In the last search, as a fraction of the ranges. */
    bool rough;   /* The mesh is unlikely to be the last. */
    feflow_reason search;
} progress;

/* Leaves the loop solved at the best point.
 */
static feflow_status search(feflow_design *design, feflow_optimizer *optimizer, progress *state)
{
    double x[FF_MAX_VARIABLES] = {0};
    double start[FF_MAX_VARIABLES] = {0};
    for (int i = 0; i < design->variable_count; i++)
        start[i] = value_of(design, i);
    const double tolerance =
        state->rough ? ff_max(rough_tolerance, design->tolerance) : design->tolerance;
    FF_TRY(feflow_optimizer_set_start(optimizer, start));
    FF_TRY(feflow_optimizer_set_tolerance(optimizer, tolerance));
    FF_TRY(feflow_optimizer_set_first_step(
        optimizer, ff_clamp(state->moved / 4, 3 * tolerance, ff_max(0.05, tolerance))));
    design->fault = FEFLOW_OK;
    FF_TRY(feflow_optimizer_run(optimizer, &state->search));
    FF_TRY(design->fault);
    if (state->search == FEFLOW_CANCELLED)
        return FEFLOW_OK;
    FF_TRY(feflow_optimizer_get_best(optimizer, x, NULL));
    FF_TRY(ff_design_set_variables(design, x));
    state->moved = 0;
    for (int i = 0; i < design->variable_count; i++)
        state->moved = ff_max(state->moved, fabs(x[i] - start[i]) / (design->variables[i].high -
                                                                     design->variables[i].low));
    const feflow_status solved = ff_design_solve(design);
    if (solved == FEFLOW_ERR_STATE)
        state->search = ff_cancelled(FF_CONTEXT(design)) ? FEFLOW_CANCELLED : FEFLOW_DIVERGED;
    return solved == FEFLOW_ERR_STATE ? FEFLOW_OK : solved;
}

static feflow_status alternate(feflow_design *design, feflow_reason *reason)
{
    feflow_adapt *adapt = design->adapt;
    FF_SCOPED feflow_optimizer *optimizer = NULL;
    FF_TRY(make_optimizer(design, &optimizer));
    progress state = {.moved = 1, .rough = adapt->accuracy.max_cycles > 0};
    FF_TRY(ff_adapt_advance(adapt, reason));
    for (int round = 0; round < MAX_ROUNDS; round++) {
        if (!adapt->field || *reason == FEFLOW_CANCELLED)
            return FEFLOW_OK;
        FF_TRY(search(design, optimizer, &state));
        if (!adapt->field || state.search == FEFLOW_CANCELLED) {
            *reason = state.search;
            return FEFLOW_OK;
        }
        /* A search that has come far and stuck may only have met the limit of the deformation. */
        const bool stuck = state.search != FEFLOW_CONVERGED;
        if (stuck && state.moved > 10 * design->tolerance && design->frozen->morph)
            FF_TRY(ff_adapt_renew_mesh(adapt));
        FF_TRY(ff_adapt_advance(adapt, reason));
        const bool mesh_stays = *reason == FEFLOW_CONVERGED || *reason == FEFLOW_BUDGET_SPENT;
        if (mesh_stays && (stuck || !state.rough)) {
            *reason = stuck ? ff_optimizer_explain(optimizer, state.search) : *reason;
            return FEFLOW_OK;
        }
        state.rough =
            !mesh_stays &&
            feflow_table_number(adapt->history, adapt->history->row_count - 1, "excess") > 20;
    }
    ff_set_message(FF_CONTEXT(design), "the optimum had not settled after %d meshes", MAX_ROUNDS);
    *reason = FEFLOW_BUDGET_SPENT;
    return FEFLOW_OK;
}

/* A scan cannot deform one mesh across whole ranges, so each new shape gets its own. */
static int evaluate_anywhere(const double *x, double *value, double *gradient, void *measure)
{
    feflow_design *design = ((ff_measure *)measure)->design;
    const int status = ff_measure_evaluate(x, value, gradient, measure);
    if (status != FEFLOW_ERR_MESH || ff_case_restart(design->flow_case, design->adapt) != FEFLOW_OK)
        return status;
    return ff_measure_evaluate(x, value, gradient, measure);
}

/* Moves the case to the best of the peaks that a coarse mesh shows. */
static feflow_status scan(feflow_design *design, const double *start)
{
    FF_SCOPED feflow_optimizer *optimizer = NULL;
    double x[FF_MAX_VARIABLES] = {0};
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_TRY(make_optimizer(design, &optimizer));
    FF_TRY(feflow_optimizer_set_objective(optimizer, design->sense, FEFLOW_WITH_GRADIENT,
                                          evaluate_anywhere, &design->objective));
    FF_TRY(feflow_optimizer_set_start(optimizer, start));
    FF_TRY(feflow_optimizer_set_tolerance(optimizer, 0.01));
    FF_TRY(feflow_optimizer_set_scan(optimizer, design->scan_points, design->starts));
    design->fault = FEFLOW_OK;
    FF_TRY(feflow_optimizer_run(optimizer, &reason));
    FF_TRY(design->fault);
    const bool found = feflow_optimizer_get_best(optimizer, x, NULL) == FEFLOW_OK;
    return ff_design_set_variables(design, found ? x : start);
}

static feflow_status optimize(feflow_design *design, feflow_reason *reason)
{
    *reason = FEFLOW_UNFINISHED;
    if (design->variable_count == 0)
        return FF_FAIL(design, FEFLOW_ERR_STATE,
                       "the design varies nothing; call feflow_design_vary");
    double start[FF_MAX_VARIABLES] = {0};
    for (int i = 0; i < design->variable_count; i++)
        start[i] =
            ff_clamp(value_of(design, i), design->variables[i].low, design->variables[i].high);
    FF_TRY(ff_design_set_variables(design, start));
    FF_ASSIGN(design->frozen, NULL);
    if (design->scan_points > 0)
        FF_TRY(scan(design, start));
    FF_TRY(ff_design_synchronise(design));
    FF_TRY(ff_adapt_ensure_mesh(design->adapt));
    FF_ASSIGN(design->frozen, NULL);
    FF_ASSIGN(design->flow, NULL);
    FF_TRY(ff_frozen_create(design->adapt->mesh, design->flow_case, &design->frozen));
    return alternate(design, reason);
}

feflow_status feflow_design_optimize(feflow_design *design, feflow_reason *reason)
{
    FF_REQUIRE(design, reason);
    FF_RETURN_TOGETHER(design, optimize(design, reason));
}
