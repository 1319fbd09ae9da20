/* Solve, estimate, remesh (the thesis, figure 2.1). */
#include "adapt/adapt.h"

/* A new mesh aims this far inside the target, so as not to miss it by a hair. */
static const double target_margin = 0.55;
/* No remeshing aims at less than this fraction of a bar. */
static const double least_fraction = 0.05;
/* The error that a mesh aims at when it serves only to carry continuation further. */
static const double rescue_reduction = 0.5;
enum {
    MAX_RESCUES = 4
};

/* The iteration's error should be lost in the discretisation's. */
static double iteration_tolerance(const ff_accuracy *accuracy)
{
    const double wanted = accuracy->by_norm ? ff_square(accuracy->eta)
                                            : ff_max(accuracy->relative / 10, accuracy->absolute);
    return ff_clamp(0.1 * wanted, 1e-11, 1e-5);
}

feflow_status ff_adapt_solve(feflow_adapt *adapt, feflow_reason *reason)
{
    if (!adapt->solver) {
        FF_TRY(feflow_solver_create(adapt->mesh, adapt->problem, &adapt->solver));
        FF_TRY(feflow_solver_set_guess(adapt->solver, adapt->guess));
    }
    ff_progress(FF_CONTEXT(adapt), -1, "solving on %d triangles", adapt->mesh->triangle_count);
    FF_ASSIGN(adapt->field, NULL);
    FF_ASSIGN(adapt->assessment, NULL);
    FF_TRY(feflow_solver_set_tolerance(adapt->solver, iteration_tolerance(&adapt->accuracy)));
    FF_TRY(feflow_solver_solve(adapt->solver, reason));
    if (*reason == FEFLOW_CONVERGED) {
        FF_ASSIGN(adapt->field, adapt->solver->solution);
        FF_ASSIGN(adapt->guess, adapt->field);
    }
    return FEFLOW_OK;
}

/* Assesses the solved flow, and makes that the history's row for this mesh. */
static feflow_status assess(feflow_adapt *adapt)
{
    FF_TRY(ff_assess(&adapt->accuracy, adapt->field, adapt->solver, &adapt->assessment));
    const ff_assessment *found = adapt->assessment;
    FF_REQUIRE(adapt, found && found->estimator);
    if (found->estimator->unbounded && !adapt->warned)
        ff_log(FF_CONTEXT(adapt), FEFLOW_LOG_WARNING,
               "the wall's velocity jumps at (%g, %g), where the stress is infinite: forces on the "
               "body have no error bars, and the mesh is adapted to the flow as a whole",
               adapt->field->jumps.items[0].x, adapt->field->jumps.items[0].y);
    adapt->warned |= found->estimator->unbounded;

    feflow_table *history = adapt->history;
    const int last = history->row_count - 1;
    const int row = last + (feflow_table_number(history, last, "cycle") != adapt->cycles);
    FF_TRY(feflow_table_set_number(history, row, "cycle", adapt->cycles));
    FF_TRY(feflow_table_set_number(history, row, "triangles", adapt->mesh->triangle_count));
    FF_TRY(feflow_table_set_number(history, row, "excess", found->excess));
    FF_TRY(ff_estimator_fill_row(found->estimator, history, row));
    if (found->by_norm)
        FF_TRY(feflow_table_set_number(history, row, "eta", found->eta));
    ff_log(FF_CONTEXT(adapt), FEFLOW_LOG_INFO,
           "mesh %d: %d triangles, cl %.6g, cd %.6g, error %.2g times what is allowed",
           adapt->cycles, adapt->mesh->triangle_count, feflow_table_number(history, row, "cl"),
           feflow_table_number(history, row, "cd"), found->excess);
    return FEFLOW_OK;
}

static bool may_remesh(const feflow_adapt *adapt)
{
    return adapt->cycles < adapt->accuracy.max_cycles && !adapt->at_budget;
}

static feflow_reason verdict(const feflow_adapt *adapt)
{
    const ff_assessment *found = adapt->assessment;
    if (found->excess <= 1 || adapt->accuracy.max_cycles == 0)
        return FEFLOW_CONVERGED;
    if (may_remesh(adapt))
        return FEFLOW_UNFINISHED;
    ff_set_message(FF_CONTEXT(adapt),
                   "the error in %s is %.2g times what is allowed, after %d remeshings and with %d "
                   "triangles; raise the budget of %s, or ask for less",
                   found->by_norm ? "the flow" : feflow_quantity_name(found->worst), found->excess,
                   adapt->cycles, adapt->mesh->triangle_count,
                   adapt->at_budget ? "triangles" : "cycles");
    return FEFLOW_BUDGET_SPENT;
}

/* Makes a mesh that should leave this fraction of the assessed error. */
static feflow_status remesh(feflow_adapt *adapt, const ff_assessment *found, double fraction)
{
    FF_SCRATCH double *sizes = NULL;
    FF_SCOPED feflow_mesh *mesh = NULL;
    bool at_budget = false;
    ff_progress(FF_CONTEXT(adapt), -1, "remeshing %d triangles", adapt->mesh->triangle_count);
    FF_ALLOCATE(adapt, sizes, adapt->mesh->vertex_count);
    FF_TRY((found->by_norm ? feflow_adapt_sizes : feflow_adapt_sizes_for_goal)(
        adapt->mesh, found->errors, fraction * found->error, sizes));
    if (!found->by_norm)
        ff_keep_resolved(adapt->field, sizes);
    FF_TRY(ff_remesh(adapt->mesh, sizes, adapt->accuracy.max_triangles, &mesh, &at_budget));
    /* The first mesh at the budget comes from a much coarser one, and is worth improving once. */
    adapt->at_budget =
        at_budget && adapt->mesh->triangle_count > 0.7 * (double)adapt->accuracy.max_triangles;
    FF_TRY(ff_team_check(FF_CONTEXT(adapt))); /* Dropping the solver is collective. */
    adapt->cycles++;
    FF_ASSIGN(adapt->mesh, mesh);
    FF_ASSIGN(adapt->solver, NULL);
    FF_ASSIGN(adapt->field, NULL);
    return FEFLOW_OK;
}

/* A mesh may be too coarse to have a solution at all. Then adapt to the flow at the highest
 * Reynolds number that it reached, and go on from there. */
static feflow_status solve_or_rescue(feflow_adapt *adapt, feflow_reason *reason)
{
    FF_TRY(ff_adapt_solve(adapt, reason));
    for (int rescues = 0; *reason == FEFLOW_DIVERGED && rescues < MAX_RESCUES; rescues++) {
        if (!adapt->solver->furthest || !may_remesh(adapt))
            break;
        const double before = rescues > 0 ? adapt->guess->problem->viscosity : INFINITY;
        if (adapt->solver->furthest->problem->viscosity > 0.95 * before)
            break;
        FF_ASSIGN(adapt->guess, adapt->solver->furthest);
        ff_log(FF_CONTEXT(adapt), FEFLOW_LOG_INFO, "mesh %d: %d triangles reach only Re %.4g",
               adapt->cycles, adapt->mesh->triangle_count, ff_reynolds(adapt->guess->problem));
        FF_SCOPED ff_assessment *found = NULL;
        FF_TRY(ff_assess(&adapt->accuracy, adapt->guess, NULL, &found));
        FF_TRY(remesh(adapt, found, rescue_reduction));
        FF_TRY(ff_adapt_solve(adapt, reason));
    }
    return FEFLOW_OK;
}

/* The thesis's two transition operators. A bar falls a little faster than the shares that it is
 * spread over, and on a coarse mesh it says little of what a far finer one needs. A loop that
 * lingers aims lower. */
static double next_fraction(const feflow_adapt *adapt)
{
    if (adapt->accuracy.reduction > 0)
        return adapt->accuracy.reduction;
    const double needed =
        target_margin * pow(0.85, ff_max(0, adapt->cycles - 2)) / adapt->assessment->excess;
    return adapt->assessment->by_norm ? ff_max(needed, sqrt(least_fraction))
                                      : ff_max(pow(needed, 0.8), least_fraction);
}

feflow_status ff_adapt_advance(feflow_adapt *adapt, feflow_reason *reason)
{
    *reason = FEFLOW_CANCELLED;
    if (ff_cancelled(FF_CONTEXT(adapt)))
        return FF_FAIL(adapt, FEFLOW_OK, "cancelled");
    FF_TRY(ff_adapt_ensure_mesh(adapt));
    if (adapt->field) {
        if (!adapt->assessment)
            FF_TRY(assess(adapt));
        *reason = verdict(adapt);
        if (*reason != FEFLOW_UNFINISHED)
            return FEFLOW_OK;
        FF_TRY(remesh(adapt, adapt->assessment, next_fraction(adapt)));
    }
    FF_TRY(solve_or_rescue(adapt, reason));
    *reason = *reason == FEFLOW_CONVERGED ? FEFLOW_UNFINISHED : *reason;
    return FEFLOW_OK;
}

static feflow_status step(feflow_adapt *adapt, feflow_reason *reason)
{
    FF_TRY(ff_adapt_advance(adapt, reason));
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    FF_TRY(assess(adapt));
    *reason = verdict(adapt);
    return FEFLOW_OK;
}

feflow_status feflow_adapt_step(feflow_adapt *adapt, feflow_reason *reason)
{
    FF_REQUIRE(adapt, reason);
    FF_RETURN_TOGETHER(adapt, step(adapt, reason));
}

feflow_status feflow_adapt_run(feflow_adapt *adapt, feflow_reason *reason)
{
    FF_REQUIRE(adapt, reason);
    do
        FF_TRY(feflow_adapt_step(adapt, reason));
    while (*reason == FEFLOW_UNFINISHED);
    return FEFLOW_OK;
}

feflow_status ff_adapt_ensure_mesh(feflow_adapt *adapt)
{
    return adapt->mesh ? FEFLOW_OK
                       : ff_first_mesh(adapt->outline, adapt->problem,
                                       adapt->accuracy.max_triangles, &adapt->mesh);
}

feflow_status ff_adapt_move(feflow_adapt *adapt, const feflow_mesh *mesh,
                            const feflow_problem *problem)
{
    if (adapt->solver)
        FF_TRY(ff_solver_move(adapt->solver, mesh, problem));
    FF_ASSIGN(adapt->mesh, mesh);
    FF_ASSIGN(adapt->outline, mesh->outline);
    FF_ASSIGN(adapt->problem, problem);
    FF_ASSIGN(adapt->field, NULL);
    return FEFLOW_OK;
}

feflow_status ff_adapt_renew_mesh(feflow_adapt *adapt)
{
    if (!adapt->assessment)
        FF_TRY(assess(adapt));
    return remesh(adapt, adapt->assessment, 1);
}
