/* Making fields. */
#include "field/field.h"

#include <string.h>

static void clear_field(void *self)
{
    feflow_field *field = self;
    ff_release(field->mesh);
    ff_release(field->problem);
    free(field->velocity);
    free(field->interiors);
    free(field->loads);
    free(field->jumps.items);
}

feflow_status ff_field_create(const feflow_mesh *mesh, const feflow_problem *problem,
                              feflow_field **field)
{
    FF_SCOPED feflow_field *self = NULL;
    FF_NEW(mesh, self, clear_field);
    self->mesh = ff_retain(mesh);
    self->problem = ff_retain(problem);
    FF_ALLOCATE(self, self->velocity, mesh->node_count);
    FF_ALLOCATE(self, self->interiors, mesh->triangle_count);
    *field = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_field_copy_onto(const feflow_field *field, const feflow_mesh *mesh,
                                 feflow_field **copy)
{
    FF_SCOPED feflow_field *self = NULL;
    FF_TRY(ff_field_create(mesh, field->problem, &self));
    memcpy(self->velocity, field->velocity, (size_t)mesh->node_count * sizeof *self->velocity);
    memcpy(self->interiors, field->interiors,
           (size_t)mesh->triangle_count * sizeof *self->interiors);
    if (field->loads)
        FF_DUPLICATE(self, self->loads, field->loads, mesh->edge_count);
    for (int j = 0; j < field->jumps.count; j++)
        FF_APPEND(self, self->jumps, field->jumps.items[j]);
    *copy = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_field_destroy(feflow_field *field)
{
    ff_release(field);
}

const feflow_mesh *feflow_field_mesh(const feflow_field *field)
{
    return field ? field->mesh : NULL;
}

const feflow_problem *feflow_field_problem(const feflow_field *field)
{
    return field ? field->problem : NULL;
}

/* Where the pressure of a triangle is sampled: well inside, as the source may jump at its sides. */
static const vec2 pressure_points[3] = {{1.0 / 6, 1.0 / 6}, {2.0 / 3, 1.0 / 6}, {1.0 / 6, 2.0 / 3}};

typedef struct sampler {
    feflow_status (*velocity)(void *data, vec2 point, vec2 *value);
    feflow_status (*pressure)(void *data, vec2 point, double *value);
    void *data;
} sampler;

static feflow_status fit_pressure(const sampler *source, const vec2 nodes[6], ff_interior *interior)
{
    vec2 at[3];
    double value[3];
    for (int i = 0; i < 3; i++) {
        at[i] = ff_map_point(nodes, pressure_points[i]);
        FF_TRY(source->pressure(source->data, at[i], &value[i]));
    }
    const vec2 a = vec2_sub(at[1], at[0]);
    const vec2 b = vec2_sub(at[2], at[0]);
    const vec2 slope = vec2_step(vec2_scale(value[1] - value[0], vec2_right(b)),
                                 value[2] - value[0], vec2_left(a));
    interior->pressure_slope = vec2_scale(1 / vec2_cross(a, b), slope);
    interior->pressure = value[0] + vec2_dot(interior->pressure_slope, vec2_sub(nodes[0], at[0]));
    return FEFLOW_OK;
}

static feflow_status interpolate(const feflow_mesh *mesh, const feflow_problem *problem,
                                 const sampler *source, feflow_field **field)
{
    FF_SCOPED feflow_field *self = NULL;
    FF_SCRATCH bool *done = NULL;
    FF_TRY(ff_field_create(mesh, problem, &self));
    FF_ALLOCATE(self, done, mesh->node_count);
    for (int t = 0; t < mesh->triangle_count; t++) { /* Triangle by triangle, to stay nearby. */
        vec2 nodes[6];
        ff_mesh_triangle_nodes(mesh, t, nodes);
        for (int i = 0; i < 6; i++) {
            const int node = mesh->triangles[t].nodes[i];
            if (!done[node])
                FF_TRY(source->velocity(source->data, nodes[i], &self->velocity[node]));
            done[node] = true;
        }
        FF_TRY(fit_pressure(source, nodes, &self->interiors[t]));
    }
    *field = ff_retain(self);
    return FEFLOW_OK;
}

typedef struct functions {
    const feflow_mesh *mesh;
    ff_vector_source velocity;
    feflow_scalar_fn pressure;
} functions;

static feflow_status velocity_from_function(void *data, vec2 point, vec2 *value)
{
    const functions *given = data;
    return ff_vector_evaluate(given->mesh, &given->velocity, "the velocity", point, 0, value);
}

static feflow_status pressure_from_function(void *data, vec2 point, double *value)
{
    const functions *given = data;
    *value = 0;
    if (given->pressure &&
        (given->pressure(point, value, given->velocity.user) != 0 || !isfinite(*value)))
        return FF_FAIL(given->mesh, FEFLOW_ERR_CALLBACK,
                       "the function for the pressure failed at (%g, %g)", point.x, point.y);
    return FEFLOW_OK;
}

feflow_status feflow_field_interpolate(const feflow_mesh *mesh, const feflow_problem *problem,
                                       feflow_vector_fn velocity, feflow_scalar_fn pressure,
                                       void *user, feflow_field **field)
{
    FF_REQUIRE(mesh, problem && field);
    FF_SCOPED feflow_problem *copy = NULL;
    FF_TRY(feflow_problem_copy(problem, &copy));
    functions given = {mesh, {.function = velocity, .user = user}, pressure};
    const sampler source = {velocity_from_function, pressure_from_function, &given};
    return interpolate(mesh, copy, &source, field);
}

typedef struct donor {
    const feflow_field *field;
    int hint;
} donor;

static ff_flow nearest_flow(donor *from, vec2 point)
{
    const ff_location at = ff_mesh_nearest(from->field->mesh, point, from->hint);
    from->hint = at.triangle;
    return ff_field_at_reference(from->field, at.triangle, at.reference);
}

static feflow_status velocity_from_field(void *data, vec2 point, vec2 *value)
{
    *value = nearest_flow(data, point).velocity;
    return FEFLOW_OK;
}

static feflow_status pressure_from_field(void *data, vec2 point, double *value)
{
    *value = nearest_flow(data, point).pressure;
    return FEFLOW_OK;
}

feflow_status feflow_field_transfer(const feflow_field *field, const feflow_mesh *mesh,
                                    feflow_field **result)
{
    FF_REQUIRE(field, mesh && result);
    if (mesh == field->mesh) {
        *result = ff_retain(field);
        return FEFLOW_OK;
    }
    donor from = {field, -1};
    const sampler source = {velocity_from_field, pressure_from_field, &from};
    return interpolate(mesh, field->problem, &source, result);
}

feflow_status ff_field_combine(double a, const feflow_field *x, double b, const feflow_field *y,
                               feflow_field **result)
{
    const feflow_mesh *mesh = x->mesh;
    FF_SCOPED feflow_field *self = NULL;
    FF_TRY(ff_field_create(mesh, x->problem, &self));
    FF_ALLOCATE(self, self->loads, mesh->edge_count);
    for (int n = 0; n < mesh->node_count; n++)
        self->velocity[n] = vec2_step(vec2_scale(a, x->velocity[n]), b, y->velocity[n]);
    for (int t = 0; t < mesh->triangle_count; t++) {
        const ff_interior p = x->interiors[t];
        const ff_interior q = y->interiors[t];
        self->interiors[t] = (ff_interior){
            vec2_step(vec2_scale(a, p.bubble), b, q.bubble), a * p.pressure + b * q.pressure,
            vec2_step(vec2_scale(a, p.pressure_slope), b, q.pressure_slope)};
    }
    for (int e = 0; e < mesh->edge_count; e++)
        for (int i = 0; i < 3; i++)
            self->loads[e].on[i] =
                vec2_step(vec2_scale(a, x->loads[e].on[i]), b, y->loads[e].on[i]);
    *result = ff_retain(self);
    return FEFLOW_OK;
}
