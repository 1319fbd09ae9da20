/* Restart files. docs/formats.md gives the layout; any change to it needs a new version. */
#include "output/pack.h"

#include <feflow/output.h>

static const ff_format_id restart_format = {"feflow restart\n", "feflow restart file", 1};
static const size_t largest_restart = (size_t)4 << 30U;

/* Stands for a callback that could not be stored. */
static int lost_function(feflow_vec2 point, double time, feflow_vec2 *value, void *user)
{
    (void)point, (void)time, (void)value, (void)user;
    return 1;
}

static void put_source(ff_packer *packer, const ff_vector_source *source)
{
    ff_put_int(packer, source->function != NULL);
    ff_put_vec2(packer, source->constant);
}

static ff_vector_source take_source(ff_unpacker *unpacker)
{
    const bool was_function = ff_take_int(unpacker, 0, 1);
    return (ff_vector_source){ff_take_vec2(unpacker), was_function ? lost_function : NULL, NULL};
}

void ff_put_problem(ff_packer *packer, const feflow_problem *problem)
{
    ff_put_vec2(packer, (vec2){problem->density, problem->viscosity});
    ff_put_vec2(packer, (vec2){problem->reference_length, problem->reference_speed});
    ff_put_vec2(packer, (vec2){problem->stream_degrees, problem->alpha});
    ff_put_vec2(packer, problem->moment_centre);
    put_source(packer, &problem->body_force);
    ff_put_text(packer, problem->body ? problem->body : "");
    ff_put_int(packer, problem->conditions.count);
    for (int i = 0; i < problem->conditions.count; i++) {
        const ff_condition *condition = &problem->conditions.items[i];
        ff_put_text(packer, condition->boundaries);
        ff_put_int(packer, (int)condition->kind);
        put_source(packer, &condition->vector);
        ff_put_double(packer, condition->amount);
        ff_put_vec2(packer, condition->centre);
    }
}

feflow_status ff_take_problem(ff_unpacker *unpacker, feflow_problem **problem)
{
    FF_SCOPED feflow_problem *self = NULL;
    FF_TRY(feflow_problem_create(unpacker->context, &self));
    const vec2 fluid = ff_take_vec2(unpacker);
    const vec2 reference = ff_take_vec2(unpacker);
    FF_TRY(feflow_problem_set_fluid(self, fluid.x, fluid.y));
    FF_TRY(feflow_problem_set_reference(self, reference.x, reference.y));
    self->stream_degrees = ff_take_double(unpacker);
    self->alpha = ff_take_double(unpacker);
    self->moment_centre = ff_take_vec2(unpacker);
    self->body_force = take_source(unpacker);
    const char *body = ff_take_text(unpacker);
    if (body[0])
        FF_TRY(feflow_problem_set_body(self, body));
    for (int count = ff_take_count(unpacker, 50); count > 0; count--) {
        const char *boundaries = ff_take_text(unpacker);
        ff_condition condition = {
            .kind = (ff_condition_kind)ff_take_int(unpacker, FF_WALL, FF_OUTFLOW)};
        condition.vector = take_source(unpacker);
        condition.amount = ff_take_double(unpacker);
        condition.centre = ff_take_vec2(unpacker);
        FF_TRY(ff_problem_add(self, boundaries, condition));
    }
    FF_TRY(ff_unpacker_status(unpacker));
    *problem = ff_retain(self);
    return FEFLOW_OK;
}

void ff_put_values(ff_packer *packer, const feflow_field *field)
{
    const feflow_mesh *mesh = field->mesh;
    for (int n = 0; n < mesh->node_count; n++)
        ff_put_vec2(packer, field->velocity[n]);
    for (int t = 0; t < mesh->triangle_count; t++) {
        ff_put_vec2(packer, field->interiors[t].bubble);
        ff_put_double(packer, field->interiors[t].pressure);
        ff_put_vec2(packer, field->interiors[t].pressure_slope);
    }
    ff_put_int(packer, field->loads != NULL);
    for (int k = 0; field->loads && k < 3 * mesh->edge_count; k++)
        ff_put_vec2(packer, field->loads[k / 3].on[k % 3]);
    ff_put_int(packer, field->jumps.count);
    for (int j = 0; j < field->jumps.count; j++)
        ff_put_vec2(packer, field->jumps.items[j]);
}

feflow_status ff_take_values(ff_unpacker *unpacker, feflow_field *field)
{
    const feflow_mesh *mesh = field->mesh;
    for (int n = 0; n < mesh->node_count; n++)
        field->velocity[n] = ff_take_vec2(unpacker);
    for (int t = 0; t < mesh->triangle_count; t++) {
        field->interiors[t].bubble = ff_take_vec2(unpacker);
        field->interiors[t].pressure = ff_take_double(unpacker);
        field->interiors[t].pressure_slope = ff_take_vec2(unpacker);
    }
    if (ff_take_int(unpacker, 0, 1))
        FF_ALLOCATE(field, field->loads, mesh->edge_count);
    for (int k = 0; field->loads && k < 3 * mesh->edge_count; k++)
        field->loads[k / 3].on[k % 3] = ff_take_vec2(unpacker);
    for (int count = ff_take_count(unpacker, 16); count > 0; count--)
        FF_APPEND(field, field->jumps, ff_take_vec2(unpacker));
    return ff_unpacker_status(unpacker);
}

feflow_status feflow_output_write_restart(const feflow_field *field, const char *path)
{
    FF_REQUIRE(field, path);
    FF_SCRATCH ff_packer packer = {0};
    ff_seal_begin(&packer, &restart_format);
    ff_put_mesh(&packer, field->mesh);
    ff_put_problem(&packer, field->problem);
    ff_put_values(&packer, field);
    return ff_seal_write(FF_CONTEXT(field), &packer, path);
}

feflow_status ff_take_field(ff_unpacker *unpacker, feflow_field **field)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCOPED feflow_field *self = NULL;
    FF_TRY(ff_take_mesh(unpacker, &mesh));
    FF_TRY(ff_take_problem(unpacker, &problem));
    FF_TRY(ff_field_create(mesh, problem, &self));
    FF_TRY(ff_take_values(unpacker, self));
    unpacker->failed |= unpacker->left > 0;
    FF_TRY(ff_unpacker_status(unpacker));
    *field = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_output_read_restart(feflow_context *context, const char *path,
                                         feflow_field **field)
{
    FF_REQUIRE(context, path && field);
    FF_SCRATCH ff_bytes file = {0};
    ff_unpacker unpacker;
    FF_TRY(ff_file_read(context, path, largest_restart, &file));
    FF_TRY(ff_seal_open(context, &restart_format, path, &file, &unpacker));
    return ff_blame_file(context, ff_take_field(&unpacker, field), path);
}
