/* No step is short enough to follow a jump in the conditions. One step of backward Euler takes the
 * flow across it, and brings it into line with the boundaries and with continuity. The stress of
 * that step is the impulse itself, so it is replaced by that of a trial of the next. */
#include "unsteady/unsteady.h"

static feflow_status take_stress(const feflow_field *after, feflow_field *flow)
{
    for (int t = 0; t < flow->mesh->triangle_count; t++)
        flow->interiors[t] = (ff_interior){flow->interiors[t].bubble, after->interiors[t].pressure,
                                           after->interiors[t].pressure_slope};
    FF_DUPLICATE(flow, flow->loads, after->loads, flow->mesh->edge_count);
    return FEFLOW_OK;
}

feflow_status ff_absorb_impulse(feflow_unsteady *run, ff_stepper *stepper, double time,
                                bool *absorbed)
{
    FF_SCOPED ff_level *before = ff_retain(stepper->levels[0]);
    FF_TRIAL impulse = ff_trial_at(run, time);
    impulse.impulse = ff_max(time - before->time, 1e-4 * ff_first_step(run));
    ff_stepper_forget(stepper);
    FF_TRY(ff_stepper_try(stepper, &impulse));
    if (!impulse.level)
        return FEFLOW_OK;
    feflow_field *flow = impulse.level->flow;
    for (int t = 0; t < flow->mesh->triangle_count; t++)
        flow->interiors[t] = (ff_interior){.bubble = flow->interiors[t].bubble};
    free(flow->loads);
    flow->loads = NULL;

    FF_TRIAL next = ff_trial_at(run, time + ff_first_step(run));
    FF_ASSIGN(stepper->levels[0], impulse.level);
    feflow_status status = ff_stepper_try(stepper, &next);
    if (status == FEFLOW_OK && next.level)
        status = take_stress(next.level->flow, flow);
    *absorbed = flow->loads != NULL;
    if (!*absorbed)
        FF_ASSIGN(stepper->levels[0], before);
    return status;
}
