/* The settings and results of the adaptive loop. */
#include "adapt/adapt.h"

#include <string.h>

static const ff_accuracy default_accuracy = {
    .relative = 1e-3,
    .absolute = 1e-5,
    .goals =
        {[FEFLOW_CL] = true, [FEFLOW_CD] = true, [FEFLOW_CPOWER] = true, [FEFLOW_OBJECTIVE] = true},
    .eta = 0.005,
    .max_triangles = 200000,
    .max_cycles = 30,
};

static void clear_adapt(void *self)
{
    feflow_adapt *adapt = self;
    ff_release(adapt->problem);
    ff_release(adapt->outline);
    ff_release(adapt->mesh);
    ff_release(adapt->solver);
    ff_release(adapt->guess);
    ff_release(adapt->field);
    ff_release(adapt->history);
    ff_release(adapt->assessment);
}

static feflow_status start_afresh(feflow_adapt *adapt)
{
    FF_SCOPED feflow_table *history = NULL;
    FF_TRY(ff_table_create(FF_CONTEXT(adapt), "cycle,triangles,excess", &history));
    FF_ASSIGN(adapt->history, history);
    FF_ASSIGN(adapt->field, NULL);
    adapt->cycles = 0;
    adapt->at_budget = false;
    return FEFLOW_OK;
}

feflow_status ff_adapt_create_empty(feflow_context *context, feflow_adapt **adapt)
{
    FF_NEW(context, *adapt, clear_adapt);
    (*adapt)->accuracy = default_accuracy;
    return FEFLOW_OK;
}

static feflow_status create(const ff_outline *outline, const feflow_mesh *mesh,
                            const feflow_problem *problem, feflow_adapt **adapt)
{
    FF_SCOPED feflow_adapt *self = NULL;
    FF_TRY(ff_adapt_create_empty(FF_CONTEXT(problem), &self));
    FF_TRY(ff_adapt_start_on(self, outline, mesh, NULL));
    FF_TRY(feflow_adapt_set_problem(self, problem));
    *adapt = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_adapt_create(const feflow_geometry *geometry, const feflow_problem *problem,
                                  feflow_adapt **adapt)
{
    FF_REQUIRE(geometry, problem && adapt);
    FF_SCOPED ff_outline *outline = NULL;
    FF_TRY(ff_outline_create(geometry, &outline));
    return create(outline, NULL, problem, adapt);
}

feflow_status feflow_adapt_create_from_mesh(const feflow_mesh *mesh, const feflow_problem *problem,
                                            feflow_adapt **adapt)
{
    FF_REQUIRE(mesh, problem && adapt);
    return create(mesh->outline, mesh, problem, adapt);
}

void feflow_adapt_destroy(feflow_adapt *adapt)
{
    ff_release(adapt);
}

static feflow_status set_problem(feflow_adapt *adapt, const feflow_problem *problem)
{
    const ff_names *names = adapt->mesh ? adapt->mesh->names : adapt->outline->geometry->names;
    FF_SCOPED feflow_problem *copy = NULL;
    FF_SCRATCH int *conditions = NULL;
    FF_SCRATCH bool *body = NULL;
    FF_TRY(ff_problem_resolve(problem, names, false, &conditions));
    FF_TRY(ff_problem_select(problem, names, NULL, &body));
    FF_TRY(feflow_problem_copy(problem, &copy));
    if (adapt->solver)
        FF_TRY(feflow_solver_set_problem(adapt->solver, problem));
    FF_ASSIGN(adapt->problem, copy);
    return start_afresh(adapt);
}

feflow_status feflow_adapt_set_problem(feflow_adapt *adapt, const feflow_problem *problem)
{
    FF_REQUIRE(adapt, problem);
    FF_RETURN_TOGETHER(adapt, set_problem(adapt, problem));
}

feflow_status ff_adapt_start_on(feflow_adapt *adapt, const ff_outline *outline,
                                const feflow_mesh *mesh, const feflow_field *guess)
{
    FF_ASSIGN(adapt->outline, outline);
    FF_ASSIGN(adapt->mesh, mesh);
    FF_ASSIGN(adapt->guess, guess);
    FF_ASSIGN(adapt->solver, NULL);
    return start_afresh(adapt);
}

feflow_status feflow_adapt_set_geometry(feflow_adapt *adapt, const feflow_geometry *geometry)
{
    FF_REQUIRE(adapt, geometry);
    FF_SCOPED ff_outline *outline = NULL;
    FF_TRY(ff_outline_create(geometry, &outline));
    return ff_adapt_start_on(adapt, outline, NULL, NULL);
}

feflow_status feflow_adapt_set_start(feflow_adapt *adapt, const feflow_field *start)
{
    FF_REQUIRE(adapt, start);
    return ff_adapt_start_on(adapt, start->mesh->outline, start->mesh, start);
}

feflow_status feflow_adapt_set_tolerance(feflow_adapt *adapt, double relative, double absolute)
{
    FF_REQUIRE(adapt, true);
    if (!(relative >= 0 && relative < 1 && absolute >= 0 && isfinite(absolute) &&
          relative + absolute > 0))
        return FF_FAIL(
            adapt, FEFLOW_ERR_ARGUMENT,
            "the relative tolerance must be from 0 to below 1, the absolute one 0 or more, "
            "and one of them above 0; they are %g and %g",
            relative, absolute);
    adapt->accuracy.relative = relative;
    adapt->accuracy.absolute = absolute;
    adapt->accuracy.by_norm = false;
    FF_ASSIGN(adapt->assessment, NULL);
    return FEFLOW_OK;
}

feflow_status feflow_adapt_set_goals(feflow_adapt *adapt, const char *quantities)
{
    FF_REQUIRE(adapt, quantities);
    bool goals[FF_QUANTITIES] = {false};
    for (const char *word = quantities;; word++) {
        const size_t length = strcspn(word, ",");
        feflow_quantity quantity = FEFLOW_CL;
        FF_TRY(ff_find_quantity(adapt, word, length, &quantity));
        goals[quantity] = true;
        word += length;
        if (*word == '\0')
            break;
    }
    memcpy(adapt->accuracy.goals, goals, sizeof goals);
    FF_ASSIGN(adapt->assessment, NULL);
    return FEFLOW_OK;
}

feflow_status feflow_adapt_set_target(feflow_adapt *adapt, double eta)
{
    FF_REQUIRE(adapt, true);
    if (!(eta > 0 && eta < 1))
        return FF_FAIL(adapt, FEFLOW_ERR_ARGUMENT, "eta must lie between 0 and 1, not %g", eta);
    adapt->accuracy.eta = eta;
    adapt->accuracy.by_norm = true;
    FF_ASSIGN(adapt->assessment, NULL);
    return FEFLOW_OK;
}

feflow_status feflow_adapt_set_reduction(feflow_adapt *adapt, double factor)
{
    FF_REQUIRE(adapt, true);
    if (!(factor >= 0 && factor < 1))
        return FF_FAIL(adapt, FEFLOW_ERR_ARGUMENT,
                       "the reduction factor must lie between 0 and 1, not %g", factor);
    adapt->accuracy.reduction = factor;
    return FEFLOW_OK;
}

feflow_status feflow_adapt_set_max_triangles(feflow_adapt *adapt, int64_t triangles)
{
    FF_REQUIRE(adapt, true);
    if (triangles < 1 || triangles > FF_MAX_TRIANGLES)
        return FF_FAIL(adapt, FEFLOW_ERR_ARGUMENT, "the budget must be 1 to %d triangles, not %lld",
                       FF_MAX_TRIANGLES, (long long)triangles);
    adapt->accuracy.max_triangles = triangles;
    adapt->at_budget = false;
    return FEFLOW_OK;
}

feflow_status feflow_adapt_set_max_cycles(feflow_adapt *adapt, int64_t cycles)
{
    FF_REQUIRE(adapt, cycles >= 0);
    adapt->accuracy.max_cycles = cycles;
    return FEFLOW_OK;
}

static feflow_status check_solved(const feflow_adapt *adapt)
{
    if (!adapt->field)
        return FF_FAIL(adapt, FEFLOW_ERR_STATE,
                       "there is no flow: the present problem has not been solved");
    return FEFLOW_OK;
}

feflow_status feflow_adapt_get_mesh(feflow_adapt *adapt, feflow_mesh **mesh)
{
    FF_REQUIRE(adapt, mesh);
    FF_TRY(ff_adapt_ensure_mesh(adapt));
    *mesh = ff_retain(adapt->mesh);
    return FEFLOW_OK;
}

feflow_status feflow_adapt_get_field(const feflow_adapt *adapt, feflow_field **field)
{
    FF_REQUIRE(adapt, field);
    FF_TRY(check_solved(adapt));
    *field = ff_retain(adapt->field);
    return FEFLOW_OK;
}

feflow_status feflow_adapt_get_solver(const feflow_adapt *adapt, feflow_solver **solver)
{
    FF_REQUIRE(adapt, solver);
    FF_TRY(check_solved(adapt));
    *solver = ff_retain(adapt->solver);
    return FEFLOW_OK;
}

feflow_status ff_adapt_get_estimator(const feflow_adapt *adapt, feflow_estimator **estimator)
{
    FF_TRY(check_solved(adapt));
    if (!adapt->assessment)
        return feflow_estimator_create(adapt->solver, NULL, estimator);
    *estimator = ff_retain(adapt->assessment->estimator);
    return FEFLOW_OK;
}

feflow_status feflow_adapt_get_estimate(const feflow_adapt *adapt, feflow_quantity quantity,
                                        feflow_estimate *estimate)
{
    FF_REQUIRE(adapt, estimate);
    FF_SCOPED feflow_estimator *estimator = NULL;
    FF_TRY(ff_adapt_get_estimator(adapt, &estimator));
    return feflow_estimator_get(estimator, quantity, estimate);
}

static feflow_status get_forces(feflow_adapt *adapt, feflow_table **forces)
{
    FF_TRY(check_solved(adapt));
    FF_SCOPED feflow_table *table = NULL;
    FF_TRY(feflow_forces_by_boundary(adapt->field, &table));
    for (int row = 0; row < table->row_count; row++) {
        FF_SCOPED feflow_estimator *estimator = NULL;
        FF_TRY(feflow_estimator_create(adapt->solver, feflow_table_text(table, row, "boundary"),
                                       &estimator));
        FF_TRY(ff_estimator_fill_row(estimator, table, row));
    }
    *forces = ff_retain(table);
    return FEFLOW_OK;
}

feflow_status feflow_adapt_get_forces(feflow_adapt *adapt, feflow_table **forces)
{
    FF_REQUIRE(adapt, forces);
    FF_RETURN_TOGETHER(adapt, get_forces(adapt, forces));
}

feflow_status feflow_adapt_get_history(const feflow_adapt *adapt, feflow_table **history)
{
    FF_REQUIRE(adapt, history);
    return ff_table_copy(adapt->history, history);
}
