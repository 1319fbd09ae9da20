/* A case's parameters. */
#include "case/case.h"
#include "context/text.h"

#include <string.h>

static void clear_case(void *self)
{
    const feflow_case *flow_case = self;
    for (int i = 0; i < flow_case->section_count; i++)
        ff_release(flow_case->sections[i]);
    ff_release(flow_case->outline);
    ff_release(flow_case->mesh);
    ff_release(flow_case->problem);
}

feflow_status ff_case_create(feflow_context *context, const ff_family *family,
                             feflow_case **flow_case)
{
    feflow_case *self = NULL;
    FF_NEW(context, self, clear_case);
    self->family = family;
    for (const ff_parameter *parameter = family->parameters; parameter->name[0]; parameter++)
        self->parameters[self->parameter_count++] = *parameter;
    *flow_case = self;
    return FEFLOW_OK;
}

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
    return ff_case_create(context, family, flow_case);
}

void feflow_case_destroy(feflow_case *flow_case)
{
    ff_release(flow_case);
}

feflow_status ff_case_copy(const feflow_case *flow_case, feflow_case **copy)
{
    FF_NEW(flow_case, *copy, clear_case);
    const ff_object own = (*copy)->object;
    **copy = *flow_case;
    (*copy)->object = own;
    for (int i = 0; i < flow_case->section_count; i++)
        ff_retain(flow_case->sections[i]);
    ff_retain(flow_case->outline);
    ff_retain(flow_case->mesh);
    ff_retain(flow_case->problem);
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

ff_label ff_numbered(const char *name, int index)
{
    ff_label label;
    if (index == 0)
        ff_format(label.text, sizeof label.text, "%s", name);
    else
        ff_format(label.text, sizeof label.text, "%s%d", name, index + 1);
    return label;
}

feflow_status ff_case_add(feflow_case *flow_case, ff_parameter parameter, int index)
{
    const ff_label name = ff_numbered(parameter.name, index);
    if (index_of(flow_case, name.text) >= 0)
        return FF_FAIL(flow_case, FEFLOW_ERR_ARGUMENT, "the case already has a parameter '%s'",
                       name.text);
    if (flow_case->parameter_count == FF_MAX_PARAMETERS)
        return FF_FAIL(flow_case, FEFLOW_ERR_LIMIT, "a case has at most %d parameters",
                       FF_MAX_PARAMETERS);
    memcpy(parameter.name, name.text, sizeof parameter.name);
    flow_case->parameters[flow_case->parameter_count++] = parameter;
    return FEFLOW_OK;
}

feflow_status feflow_case_add_parameter(feflow_case *flow_case, const char *name,
                                        feflow_parameter_kind kind, double value, double scale)
{
    FF_REQUIRE(flow_case, name);
    ff_parameter parameter = {"",       value, -INFINITY,
                              INFINITY, scale, kind == FEFLOW_SHAPE_PARAMETER};
    const size_t length = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_");
    if (length == 0 || length >= sizeof parameter.name || name[length])
        return FF_FAIL(flow_case, FEFLOW_ERR_ARGUMENT,
                       "a parameter's name is 1 to 23 of a-z, 0-9 and _");
    FF_TRY(ff_check_finite(flow_case, name, value));
    FF_TRY(ff_check_positive(flow_case, "a parameter's scale", scale));
    memcpy(parameter.name, name, length);
    return ff_case_add(flow_case, parameter, 0);
}

static bool agree(const feflow_case *a, const feflow_case *b, bool shape_only)
{
    bool same = a->parameter_count == b->parameter_count;
    for (int i = 0; same && i < a->parameter_count; i++)
        same = a->parameters[i].value == b->parameters[i].value ||
               (shape_only && !a->parameters[i].shapes);
    return same;
}

bool ff_same_shape(const feflow_case *a, const feflow_case *b)
{
    return agree(a, b, true);
}

bool ff_same_values(const feflow_case *a, const feflow_case *b)
{
    return agree(a, b, false);
}
