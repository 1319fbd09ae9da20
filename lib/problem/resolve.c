/* Matching a problem's names and callbacks to a mesh. */
#include "problem/problem.h"

static feflow_status check_complete(const feflow_problem *problem, const ff_names *names,
                                    const int *conditions)
{
    FF_SCRATCH bool *missing = NULL;
    FF_ALLOCATE(problem, missing, names->patch_count);
    bool any = false;
    for (int patch = 0; patch < names->patch_count; patch++)
        any |= missing[patch] = conditions[patch] < 0;
    if (!any)
        return FEFLOW_OK;
    char bare[300];
    char all[400];
    ff_names_describe(names, missing, bare, sizeof bare);
    ff_names_describe(names, NULL, all, sizeof all);
    return FF_FAIL(problem, FEFLOW_ERR_PROBLEM, "no condition is set on %s; the boundaries are %s",
                   bare, all);
}

feflow_status ff_problem_resolve(const feflow_problem *problem, const ff_names *names, bool partial,
                                 int **conditions)
{
    FF_SCRATCH int *indices = NULL;
    FF_ALLOCATE(problem, indices, names->patch_count);
    for (int patch = 0; patch < names->patch_count; patch++)
        indices[patch] = -1;
    for (int i = 0; i < problem->conditions.count; i++) {
        FF_SCRATCH bool *selected = NULL;
        FF_TRY(ff_names_select(names, problem->conditions.items[i].boundaries, &selected));
        for (int patch = 0; patch < names->patch_count; patch++)
            if (selected[patch])
                indices[patch] = i;
    }
    if (!partial)
        FF_TRY(check_complete(problem, names, indices));
    *conditions = indices;
    indices = NULL;
    return FEFLOW_OK;
}

feflow_status ff_problem_select(const feflow_problem *problem, const ff_names *names,
                                const char *boundaries, bool **selected)
{
    if (boundaries || problem->body)
        return ff_names_select(names, boundaries ? boundaries : problem->body, selected);
    FF_SCRATCH int *conditions = NULL;
    FF_TRY(ff_problem_resolve(problem, names, true, &conditions));
    FF_ALLOCATE(problem, *selected, names->patch_count);
    for (int patch = 0; patch < names->patch_count; patch++)
        (*selected)[patch] = conditions[patch] >= 0 &&
                             problem->conditions.items[conditions[patch]].kind <= FF_ROTATION;
    return FEFLOW_OK;
}

feflow_status ff_vector_evaluate(const void *owner, const ff_vector_source *source,
                                 const char *what, vec2 point, double time, vec2 *value)
{
    *value = source->constant;
    if (source->function && source->function(point, time, value, source->user) != 0)
        return FF_FAIL(owner, FEFLOW_ERR_CALLBACK, "the function for %s failed at (%g, %g)", what,
                       point.x, point.y);
    if (!vec2_is_finite(*value))
        return FF_FAIL(owner, FEFLOW_ERR_CALLBACK, "the function for %s gave (%g, %g) at (%g, %g)",
                       what, value->x, value->y, point.x, point.y);
    return FEFLOW_OK;
}
