/* The levels of a stepper. */
#include "unsteady/stepper.h"

static void clear_level(void *self)
{
    ff_level *level = self;
    ff_release(level->given);
    ff_release(level->flow);
}

feflow_status ff_level_create(double time, const feflow_problem *given, const feflow_field *flow,
                              ff_level **level)
{
    FF_NEW(flow, *level, clear_level);
    (*level)->time = time;
    (*level)->given = ff_retain(given);
    (*level)->flow = ff_retain(flow);
    return FEFLOW_OK;
}

static void clear_stepper(void *self)
{
    ff_stepper *stepper = self;
    for (int i = 0; i < FF_LEVELS; i++)
        ff_release(stepper->levels[i]);
    ff_release(stepper->mover);
    ff_release(stepper->assembly);
    ff_release(stepper->implicit);
    ff_release(stepper->linearisation.given);
    free(stepper->linearisation.state);
    free(stepper->linearisation.drift);
    free(stepper->state);
    free(stepper->prediction);
    free(stepper->damping);
    free(stepper->past);
    free(stepper->past_bubbles);
    free(stepper->drift);
}

feflow_status ff_stepper_create(const ff_rig *rig, const feflow_problem *given,
                                const feflow_mesh *mesh, double time, ff_stepper **stepper)
{
    FF_SCOPED ff_stepper *self = NULL;
    FF_SCOPED ff_conditions *conditions = NULL;
    ff_frames frames;
    FF_NEW(rig, self, clear_stepper);
    self->base_time = time;
    FF_TRY(ff_rig_frames(rig, time, &frames));
    FF_TRY(ff_mover_create(rig, mesh, &frames, &self->mover));
    FF_TRY(ff_rig_conditions(rig, given, mesh, time, &conditions));
    FF_TRY(ff_assembly_create_for(conditions, false, &self->assembly));
    FF_TRY(ff_implicit_create(conditions, &self->implicit));
    const int64_t size = feflow_assembly_size(self->assembly);
    FF_ALLOCATE(self, self->state, size);
    FF_ALLOCATE(self, self->prediction, size);
    FF_ALLOCATE(self, self->linearisation.state, size);
    FF_ALLOCATE(self, self->linearisation.drift, mesh->node_count);
    FF_ALLOCATE(self, self->drift, mesh->node_count);
    FF_ALLOCATE(self, self->past, mesh->node_count);
    FF_ALLOCATE(self, self->past_bubbles, mesh->triangle_count);
    FF_ALLOCATE(self, self->damping, mesh->names->patch_count);
    *stepper = ff_retain(self);
    return FEFLOW_OK;
}

void ff_stepper_push(ff_stepper *stepper, const ff_level *level)
{
    ff_release(stepper->levels[FF_LEVELS - 1]);
    for (int i = FF_LEVELS - 1; i > 0; i--)
        stepper->levels[i] = stepper->levels[i - 1];
    stepper->levels[0] = ff_retain(level);
    stepper->count += stepper->count < FF_LEVELS;
}

void ff_stepper_forget(ff_stepper *stepper)
{
    for (int i = 1; i < FF_LEVELS; i++)
        FF_ASSIGN(stepper->levels[i], NULL);
    stepper->count = 1;
}

feflow_status ff_stepper_field(const ff_stepper *stepper, int index, feflow_field **field)
{
    const ff_level *level = stepper->levels[index];
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_TRY(ff_mover_complete(stepper->mover, level->flow->mesh, level->time, &mesh));
    return ff_field_copy_onto(level->flow, mesh, field);
}

feflow_status ff_stepper_push_transfer(ff_stepper *stepper, double time,
                                       const feflow_problem *given, const feflow_field *flow)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_field *transferred = NULL;
    FF_SCOPED feflow_field *own = NULL;
    FF_SCOPED ff_conditions *conditions = NULL;
    FF_SCOPED ff_level *level = NULL;
    FF_TRY(ff_mover_place(stepper->mover, time, &mesh));
    FF_TRY(ff_rig_conditions(stepper->mover->rig, given, mesh, time, &conditions));
    FF_TRY(feflow_field_transfer(flow, mesh, &transferred));
    ff_assembly_adopt(stepper->assembly, conditions);
    ff_assembly_copy_state(stepper->assembly, transferred, stepper->state);
    FF_TRY(ff_field_from_nodes(stepper->assembly, stepper->state, &own));
    FF_TRY(ff_level_create(time, given, own, &level));
    ff_stepper_push(stepper, level);
    return FEFLOW_OK;
}
