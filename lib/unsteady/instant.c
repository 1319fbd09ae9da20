/* A problem as it stands at one time. */
#include "unsteady/rig.h"

#include <string.h>

/* Flags the conditions on these boundaries, which no other boundary may share. */
static feflow_status find_modulated(const ff_rig *rig, const feflow_problem *problem,
                                    const char *boundaries, bool **modulated)
{
    const ff_names *names = rig->outline->geometry->names;
    FF_SCRATCH bool *selected = NULL;
    FF_SCRATCH int *conditions = NULL;
    FF_TRY(ff_names_select(names, boundaries, &selected));
    FF_TRY(ff_problem_resolve(problem, names, false, &conditions));
    FF_ALLOCATE(rig, *modulated, problem->conditions.count);
    for (int patch = 0; patch < names->patch_count; patch++)
        (*modulated)[conditions[patch]] |= selected[patch];
    for (int patch = 0; patch < names->patch_count; patch++) {
        const ff_condition *own = &problem->conditions.items[conditions[patch]];
        const char *name = ff_names_of_patch(names, patch);
        if (!selected[patch] && (*modulated)[conditions[patch]])
            return FF_FAIL(
                rig, FEFLOW_ERR_PROBLEM,
                "'%s' shares its condition with '%s'; modulate both, or give it one of its own",
                boundaries, name);
        if (selected[patch] && (own->vector.function || own->kind == FF_WALL ||
                                own->kind == FF_SLIP || own->kind == FF_OUTFLOW))
            return FF_FAIL(
                rig, FEFLOW_ERR_PROBLEM,
                "'%s' has no constant velocity, rotation, parabola or traction to modulate", name);
    }
    return FEFLOW_OK;
}

feflow_status ff_rig_modulate(ff_rig *rig, const feflow_problem *problem, ff_modulation modulation,
                              const char *boundaries)
{
    FF_SCRATCH bool *modulated = NULL;
    FF_SCRATCH char *list = NULL;
    FF_TRY(find_modulated(rig, problem, boundaries, &modulated));
    for (int c = 0; c < problem->conditions.count; c++)
        if (modulated[c] && problem->conditions.items[c].amount == 0 &&
            vec2_norm(problem->conditions.items[c].vector.constant) == 0)
            ff_log(FF_CONTEXT(rig), FEFLOW_LOG_WARNING,
                   "'%s' is at rest, so its modulation does nothing", boundaries);
    for (int i = 0; i < rig->modulations.count; i++)
        if (strcmp(rig->modulations.items[i].boundaries, boundaries) == 0) {
            modulation.boundaries = rig->modulations.items[i].boundaries;
            rig->modulations.items[i] = modulation;
            return FEFLOW_OK;
        }
    FF_DUPLICATE(rig, list, boundaries, strlen(boundaries) + 1);
    modulation.boundaries = list;
    FF_APPEND(rig, rig->modulations, modulation);
    list = NULL;
    return FEFLOW_OK;
}

static feflow_status modulate(const ff_rig *rig, const ff_modulation *modulation, double time,
                              feflow_problem *problem)
{
    FF_SCRATCH bool *modulated = NULL;
    double factor = 1;
    FF_TRY(find_modulated(rig, problem, modulation->boundaries, &modulated));
    if (modulation->factor(time, &factor, modulation->user) != 0 || !isfinite(factor))
        return FF_FAIL(rig, FEFLOW_ERR_CALLBACK,
                       "the function that modulates '%s' failed at t = %g", modulation->boundaries,
                       time);
    for (int c = 0; c < problem->conditions.count; c++)
        if (modulated[c]) {
            ff_condition *condition = &problem->conditions.items[c];
            condition->amount *= factor;
            condition->vector.constant = vec2_scale(factor, condition->vector.constant);
        }
    return FEFLOW_OK;
}

/* Each centre goes with the first moving patch that it belongs to. */
static feflow_status carry_centres(const ff_rig *rig, const feflow_problem *given, double time,
                                   feflow_problem *problem)
{
    const ff_names *names = rig->outline->geometry->names;
    FF_SCRATCH int *conditions = NULL;
    FF_SCRATCH bool *body = NULL;
    ff_frames frames;
    FF_TRY(ff_problem_resolve(given, names, false, &conditions));
    FF_TRY(ff_problem_select(given, names, NULL, &body));
    FF_TRY(ff_rig_frames(rig, time, &frames));
    for (int patch = names->patch_count - 1; patch >= 0; patch--) {
        if (rig->body_of_patch[patch] == 0)
            continue;
        const ff_frame *frame = &frames.of[rig->body_of_patch[patch]];
        const int c = conditions[patch];
        problem->conditions.items[c].centre =
            ff_frame_place(frame, given->conditions.items[c].centre);
        if (body[patch])
            problem->moment_centre = ff_frame_place(frame, given->moment_centre);
    }
    return FEFLOW_OK;
}

feflow_status ff_rig_problem(const ff_rig *rig, const feflow_problem *given, double time,
                             feflow_problem **problem)
{
    FF_SCOPED feflow_problem *self = NULL;
    FF_TRY(feflow_problem_copy(given, &self));
    self->time = time;
    for (int i = 0; i < rig->modulations.count; i++)
        FF_TRY(modulate(rig, &rig->modulations.items[i], time, self));
    if (ff_rig_moves(rig))
        FF_TRY(carry_centres(rig, given, time, self));
    *problem = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_rig_conditions(const ff_rig *rig, const feflow_problem *given,
                                const feflow_mesh *mesh, double time, ff_conditions **conditions)
{
    FF_SCOPED feflow_problem *problem = NULL;
    FF_SCRATCH ff_rigid_velocity *carriers = NULL;
    ff_frames frames;
    FF_TRY(ff_rig_problem(rig, given, time, &problem));
    FF_TRY(ff_rig_frames(rig, time, &frames));
    FF_ALLOCATE(rig, carriers, mesh->names->patch_count);
    for (int patch = 0; patch < mesh->names->patch_count; patch++)
        carriers[patch] = frames.of[rig->body_of_patch[patch]].velocity;
    const feflow_status status = ff_conditions_create_carried(mesh, problem, carriers, conditions);
    return status == FEFLOW_OK || time == 0 ? status
                                            : FF_FAIL(rig, status, "at t = %.6g, %s", time,
                                                      feflow_context_message(FF_CONTEXT(rig)));
}
