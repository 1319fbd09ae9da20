#include "case/case.h"
#include "context/text.h"

#include <string.h>

feflow_status feflow_case_create(feflow_context *context, const char *name, feflow_case **flow_case)
{
    FF_REQUIRE(context, name && flow_case);
    char known[200] = "";
    const ff_family *family = ff_families;
    for (; family->name && strcmp(family->name, name) != 0; family++)
        ff_append_item(known, sizeof known, "%s", family->name);
    if (!family->name)
        return FF_FAIL(context, FEFLOW_ERR_NOT_FOUND, "there is no case '%s'; the cases are %s",
                       name, known);
    feflow_case *self = NULL;
    FF_NEW(context, self, NULL);
    self->family = family;
    for (const ff_parameter *parameter = family->parameters; parameter->name[0]; parameter++)
        self->parameters[self->parameter_count++] = *parameter;
    *flow_case = self;
    return FEFLOW_OK;
}

void feflow_case_destroy(feflow_case *flow_case)
{
    ff_release(flow_case);
}

feflow_status ff_case_copy(const feflow_case *flow_case, feflow_case **copy)
{
    FF_NEW(flow_case, *copy, NULL);
    const ff_object own = (*copy)->object;
    **copy = *flow_case;
    (*copy)->object = own;
    return FEFLOW_OK;
}

static int index_of(const feflow_case *flow_case, const char *name)
{
    for (int i = 0; i < flow_case->parameter_count; i++)
        if (strcmp(flow_case->parameters[i].name, name) == 0)
            return i;
    return -1;
}

feflow_status ff_case_find(const feflow_case *flow_case, const char *name, int *index)
{
    *index = index_of(flow_case, name);
    if (*index >= 0)
        return FEFLOW_OK;
    char known[600] = "";
    for (int i = 0; i < flow_case->parameter_count; i++)
        ff_append_item(known, sizeof known, "%s", flow_case->parameters[i].name);
    return FF_FAIL(flow_case, FEFLOW_ERR_NOT_FOUND,
                   "the case '%s' has no parameter '%s'; it has %s", flow_case->family->name, name,
                   known[0] ? known : "none");
}

double ff_case_value(const feflow_case *flow_case, const char *name)
{
    const int index = index_of(flow_case, name);
    return index < 0 ? NAN : flow_case->parameters[index].value;
}

feflow_status feflow_case_set(feflow_case *flow_case, const char *parameter, double value)
{
    FF_REQUIRE(flow_case, parameter);
    int index = 0;
    FF_TRY(ff_case_find(flow_case, parameter, &index));
    FF_TRY(ff_check_finite(flow_case, parameter, value));
    ff_parameter *own = &flow_case->parameters[index];
    if (value <= own->low || value >= own->high)
        return FF_FAIL(flow_case, FEFLOW_ERR_ARGUMENT, "%s must be %s %g, not %g", parameter,
                       value <= own->low ? "above" : "below",
                       value <= own->low ? own->low : own->high, value);
    own->value = value;
    return FEFLOW_OK;
}

feflow_status feflow_case_get(const feflow_case *flow_case, const char *parameter, double *value)
{
    FF_REQUIRE(flow_case, parameter && value);
    int index = 0;
    FF_TRY(ff_case_find(flow_case, parameter, &index));
    *value = flow_case->parameters[index].value;
    return FEFLOW_OK;
}

const char *feflow_case_parameter_name(const feflow_case *flow_case, int64_t index)
{
    const bool exists = flow_case && index >= 0 && index < flow_case->parameter_count;
    return exists ? flow_case->parameters[index].name : NULL;
}

feflow_status feflow_case_make_geometry(const feflow_case *flow_case, feflow_geometry **geometry)
{
    FF_REQUIRE(flow_case, geometry);
    FF_SCOPED feflow_geometry *made = NULL;
    FF_TRY(feflow_geometry_create(FF_CONTEXT(flow_case), &made));
    FF_TRY(flow_case->family->draw(flow_case, made));
    *geometry = ff_retain(made);
    return FEFLOW_OK;
}

feflow_status feflow_case_make_problem(const feflow_case *flow_case, feflow_problem **problem)
{
    FF_REQUIRE(flow_case, problem);
    FF_SCOPED feflow_problem *made = NULL;
    FF_TRY(feflow_problem_create(FF_CONTEXT(flow_case), &made));
    FF_TRY(flow_case->family->pose(flow_case, made));
    if (flow_case->family->spin)
        FF_TRY(flow_case->family->spin(flow_case, made));
    *problem = ff_retain(made);
    return FEFLOW_OK;
}

bool ff_is_speed(const char *parameter)
{
    return ff_starts_with(parameter, "speed");
}

feflow_status ff_case_make_rates(const feflow_case *flow_case, const char *speed,
                                 feflow_problem **rates)
{
    FF_SCOPED feflow_case *unit = NULL;
    FF_SCOPED feflow_problem *made = NULL;
    FF_TRY(ff_case_copy(flow_case, &unit));
    for (int i = 0; i < unit->parameter_count; i++)
        if (ff_is_speed(unit->parameters[i].name))
            unit->parameters[i].value = strcmp(unit->parameters[i].name, speed) == 0;
    FF_TRY(feflow_problem_create(FF_CONTEXT(flow_case), &made));
    FF_TRY(unit->family->spin(unit, made));
    *rates = ff_retain(made);
    return FEFLOW_OK;
}

feflow_status feflow_case_make_adapt(const feflow_case *flow_case, feflow_adapt **adapt)
{
    FF_REQUIRE(flow_case, adapt);
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_TRY(feflow_case_make_geometry(flow_case, &geometry));
    FF_TRY(feflow_case_make_problem(flow_case, &problem));
    return feflow_adapt_create(geometry, problem, adapt);
}

feflow_status ff_case_restart(const feflow_case *flow_case, feflow_adapt *adapt)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_TRY(feflow_case_make_geometry(flow_case, &geometry));
    FF_TRY(feflow_case_make_problem(flow_case, &problem));
    FF_TRY(feflow_adapt_set_geometry(adapt, geometry));
    return feflow_adapt_set_problem(adapt, problem);
}
