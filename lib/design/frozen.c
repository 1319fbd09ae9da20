#include "design/frozen.h"

static const double relative_step = 2e-5;

static void clear_frozen(void *self)
{
    const ff_frozen *frozen = self;
    ff_release(frozen->base);
    ff_release(frozen->base_case);
    ff_release(frozen->morph);
    ff_release(frozen->latest);
    ff_release(frozen->latest_case);
}

feflow_status ff_frozen_create(const feflow_mesh *mesh, const feflow_case *flow_case,
                               ff_frozen **frozen)
{
    FF_SCOPED ff_frozen *self = NULL;
    FF_NEW(mesh, self, clear_frozen);
    FF_TRY(ff_case_copy(flow_case, &self->base_case));
    self->base = ff_retain(mesh);
    self->latest = ff_retain(mesh);
    self->latest_case = ff_retain(self->base_case);
    *frozen = ff_retain(self);
    return FEFLOW_OK;
}

static feflow_status mesh_for(ff_frozen *frozen, const feflow_case *flow_case,
                              const feflow_mesh *near, feflow_mesh **mesh)
{
    if (ff_same_shape(flow_case, frozen->latest_case)) {
        *mesh = ff_retain(frozen->latest);
        return FEFLOW_OK;
    }
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED ff_outline *outline = NULL;
    FF_TRY(feflow_case_make_geometry(flow_case, &geometry));
    FF_TRY(ff_outline_create(geometry, &outline));
    if (!frozen->morph)
        FF_TRY(ff_morph_create(frozen->base, &frozen->morph));
    return ff_morph_apply(frozen->morph, outline, near, mesh);
}

feflow_status ff_frozen_pose(ff_frozen *frozen, const feflow_case *flow_case,
                             feflow_problem **problem)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_case *copy = NULL;
    FF_TRY(mesh_for(frozen, flow_case, NULL, &mesh));
    FF_TRY(ff_case_copy(flow_case, &copy));
    FF_ASSIGN(frozen->latest, mesh);
    FF_ASSIGN(frozen->latest_case, copy);
    return feflow_case_make_problem(flow_case, problem);
}

static void clear_variation(void *self)
{
    const ff_variation *variation = self;
    for (int side = 0; side < 2; side++) {
        ff_release(variation->cases[side]);
        ff_release(variation->assemblies[side]);
    }
    free(variation->tangent);
}

static feflow_status pose_side(ff_variation *self, ff_frozen *frozen, const feflow_case *flow_case,
                               int parameter, int side)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_TRY(ff_case_copy(flow_case, &self->cases[side]));
    self->cases[side]->parameters[parameter].value += (2 * side - 1) * self->step;
    FF_TRY(mesh_for(frozen, self->cases[side], frozen->latest, &mesh));
    FF_TRY(feflow_case_make_problem(self->cases[side], &problem));
    return ff_assembly_create_without_pattern(mesh, problem, &self->assemblies[side]);
}

feflow_status ff_variation_create(ff_frozen *frozen, const feflow_case *flow_case, int parameter,
                                  ff_variation **variation)
{
    FF_SCOPED ff_variation *self = NULL;
    FF_NEW(frozen, self, clear_variation);
    const ff_parameter *varied = &flow_case->parameters[parameter];
    self->step = relative_step * (varied->scale > 0 ? varied->scale : fabs(varied->value));
    feflow_status status = pose_side(self, frozen, flow_case, parameter, 0);
    if (status == FEFLOW_OK)
        status = pose_side(self, frozen, flow_case, parameter, 1);
    /* A caller's function may have stored the varied value for its other callbacks. */
    FF_SCOPED feflow_problem *restored = NULL;
    FF_TRY(feflow_case_make_problem(flow_case, &restored));
    FF_TRY(status);
    *variation = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_variation_solve(ff_variation *variation, ff_newton *newton, double tolerance)
{
    const int64_t size = feflow_assembly_size(newton->assembly);
    FF_SCRATCH double *ahead = NULL;
    FF_SCRATCH double *load = NULL;
    FF_ALLOCATE(variation, ahead, size);
    FF_ALLOCATE(variation, load, size);
    FF_TRY(feflow_assembly_residual(variation->assemblies[0], newton->state, load));
    FF_TRY(feflow_assembly_residual(variation->assemblies[1], newton->state, ahead));
    for (int64_t i = 0; i < size; i++)
        load[i] = (load[i] - ahead[i]) / (2 * variation->step);
    FF_TRY(ff_assembly_balance(newton->assembly, load));
    FF_TRY(ff_newton_solve_linear(newton, false, tolerance, load));
    free(variation->tangent);
    variation->tangent = load;
    load = NULL;
    return FEFLOW_OK;
}

feflow_status ff_variation_make_field(const ff_variation *variation, const double *state, int side,
                                      feflow_field **field)
{
    const int64_t size = feflow_assembly_size(variation->assemblies[side]);
    FF_SCRATCH double *moved = NULL;
    FF_ALLOCATE(variation, moved, size);
    for (int64_t i = 0; i < size; i++)
        moved[i] = state[i] + (2 * side - 1) * variation->step * variation->tangent[i];
    return feflow_assembly_make_field(variation->assemblies[side], moved, field);
}
