/* What a case makes from its parameters. */
#include "case/case.h"
#include "context/text.h"

#include <string.h>

feflow_status feflow_case_set_functions(feflow_case *flow_case, feflow_draw_fn draw,
                                        feflow_pose_fn pose, void *user)
{
    FF_REQUIRE(flow_case, true);
    flow_case->draw = draw;
    flow_case->pose = pose;
    flow_case->user = user;
    return FEFLOW_OK;
}

typedef struct message {
    char text[200];
} message;

static message present_message(const feflow_case *flow_case)
{
    message copy;
    ff_format(copy.text, sizeof copy.text, "%s", feflow_context_message(FF_CONTEXT(flow_case)));
    return copy;
}

/* A function that passes on a failure of the library's keeps its message. */
static feflow_status function_failed(const feflow_case *flow_case, const char *job,
                                     const message *before)
{
    const bool explained = strcmp(before->text, present_message(flow_case).text) != 0;
    return FF_FAIL(flow_case, FEFLOW_ERR_CALLBACK, "the function that %s the case failed%s%s", job,
                   explained ? ": " : "",
                   explained ? feflow_context_message(FF_CONTEXT(flow_case)) : "");
}

feflow_status feflow_case_make_geometry(const feflow_case *flow_case, feflow_geometry **geometry)
{
    FF_REQUIRE(flow_case, geometry);
    FF_SCOPED feflow_geometry *made = NULL;
    FF_TRY(feflow_geometry_create(FF_CONTEXT(flow_case), &made));
    if (flow_case->family->draw)
        FF_TRY(flow_case->family->draw(flow_case, made));
    const message before = present_message(flow_case);
    if (flow_case->draw && flow_case->draw(flow_case, made, flow_case->user) != 0)
        return function_failed(flow_case, "draws", &before);
    *geometry = ff_retain(made);
    return FEFLOW_OK;
}

feflow_status feflow_case_make_problem(const feflow_case *flow_case, feflow_problem **problem)
{
    FF_REQUIRE(flow_case, problem);
    FF_SCOPED feflow_problem *made = NULL;
    FF_TRY(flow_case->problem ? feflow_problem_copy(flow_case->problem, &made)
                              : feflow_problem_create(FF_CONTEXT(flow_case), &made));
    made->alpha = isnan(ff_case_value(flow_case, "alpha")) ? 0 : ff_case_value(flow_case, "alpha");
    if (flow_case->family->pose)
        FF_TRY(flow_case->family->pose(flow_case, made));
    const message before = present_message(flow_case);
    if (flow_case->pose && flow_case->pose(flow_case, made, flow_case->user) != 0)
        return function_failed(flow_case, "poses", &before);
    *problem = ff_retain(made);
    return FEFLOW_OK;
}

bool ff_outlines_coincide(const ff_outline *a, const ff_outline *b)
{
    bool same = a->geometry->curves.count == b->geometry->curves.count;
    for (int i = 0; same && i < a->geometry->curves.count; i++)
        for (int k = 0; same && k <= 16; k++)
            same = vec2_distance(ff_curve_point(&a->geometry->curves.items[i], k / 16.0),
                                 ff_curve_point(&b->geometry->curves.items[i], k / 16.0)) <=
                   1e-14 * a->extent;
    return same;
}

feflow_status ff_case_restart(const feflow_case *flow_case, feflow_adapt *adapt)
{
    if (flow_case->family->drive)
        return FF_FAIL(flow_case, FEFLOW_ERR_PROBLEM,
                       "the case '%s' varies in time, and has no steady flow",
                       flow_case->family->name);
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_TRY(feflow_case_make_geometry(flow_case, &geometry));
    FF_TRY(feflow_case_make_problem(flow_case, &problem));
    FF_TRY(feflow_adapt_set_geometry(adapt, geometry));
    if (flow_case->mesh && ff_outlines_coincide(adapt->outline, flow_case->outline))
        FF_TRY(ff_adapt_start_on(adapt, flow_case->outline, flow_case->mesh, NULL));
    return feflow_adapt_set_problem(adapt, problem);
}

feflow_status feflow_case_make_adapt(const feflow_case *flow_case, feflow_adapt **adapt)
{
    FF_REQUIRE(flow_case, adapt);
    FF_SCOPED feflow_adapt *made = NULL;
    FF_TRY(ff_adapt_create_empty(FF_CONTEXT(flow_case), &made));
    FF_TRY(ff_case_restart(flow_case, made));
    *adapt = ff_retain(made);
    return FEFLOW_OK;
}

feflow_status feflow_case_make_unsteady(const feflow_case *flow_case, feflow_unsteady **unsteady)
{
    FF_REQUIRE(flow_case, unsteady);
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCOPED ff_outline *outline = NULL;
    FF_SCOPED feflow_unsteady *made = NULL;
    FF_TRY(feflow_case_make_geometry(flow_case, &geometry));
    FF_TRY(feflow_case_make_problem(flow_case, &problem));
    if (flow_case->mesh)
        FF_TRY(ff_outline_create(geometry, &outline));
    FF_TRY(outline && ff_outlines_coincide(outline, flow_case->outline)
               ? feflow_unsteady_create_from_mesh(flow_case->mesh, problem, &made)
               : feflow_unsteady_create(geometry, problem, &made));
    if (flow_case->family->drive)
        FF_TRY(flow_case->family->drive(made));
    *unsteady = ff_retain(made);
    return FEFLOW_OK;
}

double ff_case_turn(const feflow_case *flow_case)
{
    return ff_case_value(flow_case, "alpha") - (flow_case->problem ? flow_case->problem->alpha : 0);
}

vec2 ff_at_incidence(const feflow_case *flow_case, vec2 pivot, vec2 point)
{
    const vec2 turn = vec2_polar(-ff_radians(ff_case_turn(flow_case)));
    return vec2_add(pivot, vec2_turn(vec2_sub(point, pivot), turn));
}
