/* The factors turn a residual into a correction that is nearly Newton's, and Anderson's
 * acceleration does the rest. An iteration thus costs a residual and a back-solve, and no matrix is
 * assembled. */
#include "unsteady/implicit.h"

#include <string.h>

static void clear_implicit(void *self)
{
    ff_implicit *implicit = self;
    if (ff_petsc_running())
        ff_linear_destroy(&implicit->linear);
    ff_release(implicit->linear.factors.frontal); /* Still there if the host has stopped PETSc. */
    ff_release(implicit->frozen);
    ff_release(implicit->anderson);
    free(implicit->residual);
    free(implicit->correction);
    free(implicit->best);
}

static PetscErrorCode create_linear(void *data)
{
    ff_implicit *implicit = data;
    PetscCall(ff_linear_create(implicit->frozen, &implicit->linear));
    for (int64_t i = 0; i < feflow_assembly_size(implicit->frozen); i++)
        implicit->linear.row_weights[i] = 1;
    return 0;
}

feflow_status ff_implicit_create(const ff_conditions *conditions, ff_implicit **implicit)
{
    FF_SCOPED ff_implicit *self = NULL;
    FF_NEW(conditions, self, clear_implicit);
    FF_TRY(ff_assembly_create_for(conditions, true, &self->frozen));
    const int64_t size = feflow_assembly_size(self->frozen);
    FF_ALLOCATE(self, self->residual, size);
    FF_ALLOCATE(self, self->correction, size);
    FF_ALLOCATE(self, self->best, size);
    FF_TRY(ff_anderson_create(FF_CONTEXT(self), size, 2 * (ptrdiff_t)conditions->mesh->node_count,
                              FF_MAX_ITERATIONS, &self->anderson));
    FF_TRY(ff_petsc_run(FF_CONTEXT(self), create_linear, self));
    *implicit = ff_retain(self);
    return FEFLOW_OK;
}

static PetscErrorCode factorise(void *linear)
{
    return ff_linear_factorise(linear);
}

feflow_status ff_implicit_factorise(ff_implicit *implicit, const ff_conditions *conditions,
                                    const ff_coefficients *coefficients, const double *state)
{
    implicit->linear.factorised = false;
    implicit->linear.resistance =
        coefficients->inertia * ff_square(ff_box_diagonal(ff_mesh_box(conditions->mesh)));
    ff_assembly_adopt(implicit->frozen, conditions);
    ff_assemble_blocks(implicit->frozen, coefficients, state, implicit->linear.blocks);
    return ff_petsc_run(FF_CONTEXT(implicit), factorise, &implicit->linear);
}

bool ff_implicit_suits(const ff_implicit *implicit, const ff_conditions *conditions)
{
    const ff_conditions *frozen = implicit->frozen->conditions;
    bool same =
        implicit->linear.factorised && frozen->constraints.count == conditions->constraints.count;
    for (int i = 0; same && i < frozen->constraints.count; i++)
        same = frozen->constraints.items[i].node == conditions->constraints.items[i].node &&
               frozen->constraints.items[i].slips == conditions->constraints.items[i].slips;
    return same;
}

typedef struct task {
    ff_implicit *implicit;
    ff_iteration *iteration;
} task;

static PetscErrorCode iterate(void *data)
{
    ff_implicit *work = ((const task *)data)->implicit;
    ff_iteration *job = ((const task *)data)->iteration;
    const size_t bytes = (size_t)work->anderson->size * sizeof *job->state;
    double least = INFINITY;
    double left = 0;
    memcpy(work->best, job->state, bytes);
    work->anderson->count = 0;
    for (job->count = 0; job->count < FF_MAX_ITERATIONS && !job->converged;) {
        ff_assemble_residual(job->assembly, &FF_ALONE, job->coefficients, job->state,
                             work->residual);
        PetscCall(ff_linear_uzawa_step(&work->linear, work->residual, work->correction));
        job->count++;
        const double error = ff_anderson_norm(work->anderson, work->correction);
        if (!(error < 4 * least))
            break;
        if (error < least && job->count > 1)
            memcpy(work->best, job->state, bytes);
        least = ff_min(least, error);
        job->enough = ff_max(job->enough, job->reduction * error);
        job->reduction = 0;
        ff_blend(work->anderson->size, -1, work->correction, 1, job->state);
        ff_anderson_mix(work->anderson, work->correction, job->state);
        /* The next correction should be to what is left of this one as this was to the last, but
         * the first ones flatter: they remove what the factors remove best. */
        job->contraction = job->count > 1 ? error / left : job->contraction;
        left = ff_anderson_norm(work->anderson, work->correction);
        job->converged = ff_max(job->contraction, job->count > 1 ? 0.3 : 0) * left <= job->enough;
    }
    if (!job->converged)
        memcpy(job->state, work->best, bytes);
    return 0;
}

feflow_status ff_implicit_iterate(ff_implicit *implicit, ff_iteration *iteration)
{
    iteration->converged = false;
    return ff_petsc_run(FF_CONTEXT(implicit), iterate, &(task){implicit, iteration});
}
