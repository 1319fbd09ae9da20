/* The factors turn a residual into a correction that is nearly Newton's. Anderson's acceleration
 * (Walker and Ni 2011) combines the corrections so far, as GMRES would if the equations were
 * linear. An iteration thus costs a residual and a back-solve, and no matrix is assembled for it.
 */
#include "unsteady/implicit.h"

#include <string.h>

static void clear_implicit(void *self)
{
    ff_implicit *implicit = self;
    if (ff_petsc_running())
        ff_linear_destroy(&implicit->linear);
    ff_release(implicit->linear.factors.frontal); /* Still there if the host has stopped PETSc. */
    ff_release(implicit->frozen);
    free(implicit->vectors);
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
    FF_ALLOCATE(self, self->vectors,
                (2 * FF_MAX_ITERATIONS + 3) * feflow_assembly_size(self->frozen));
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

typedef struct mixing {
    ff_implicit *implicit;
    ff_iteration *iteration;
    ptrdiff_t size, velocities; /* Entries of a state, and those that count in its norm. */
    double *residual, *correction, *best;
    /* Per iteration, the differences from the one before: of the corrections, made orthonormal, and
     * of the corrected states. The last pair holds the latest ones themselves. */
    double *directions, *effects;
} mixing;

FF_VECTORISED static double mean_product(const mixing *work, const double *a, const double *b)
{
    double sums[FF_LANES] = {0};
    ptrdiff_t i = 0;
    for (; i + FF_LANES <= work->velocities; i += FF_LANES)
        for (int lane = 0; lane < FF_LANES; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    double sum = 0;
    for (; i < work->velocities; i++)
        sum += a[i] * b[i];
    for (int lane = 0; lane < FF_LANES; lane++)
        sum += sums[lane];
    return 2 * sum / (double)work->velocities;
}

/* y = a x + b y */
FF_VECTORISED static void combine(ptrdiff_t size, double a, const double *restrict x, double b,
                                  double *restrict y)
{
    ptrdiff_t i = 0;
    for (; i + FF_LANES <= size; i += FF_LANES)
        for (int lane = 0; lane < FF_LANES; lane++)
            y[i + lane] = a * x[i + lane] + b * y[i + lane];
    for (; i < size; i++)
        y[i] = a * x[i] + b * y[i];
}

/* Corrects the state, and returns what is left of the correction after the mixing. */
static double mix(const mixing *work, int count)
{
    const ptrdiff_t size = work->size;
    double *state = work->iteration->state;
    combine(size, -1, work->correction, 1, state);
    memcpy(work->directions + count * size, work->correction, (size_t)size * sizeof *state);
    memcpy(work->effects + count * size, state, (size_t)size * sizeof *state);
    if (count > 0) {
        double *direction = work->directions + (count - 1) * size;
        double *effect = work->effects + (count - 1) * size;
        combine(work->velocities, 1, work->correction, -1, direction);
        combine(size, 1, state, -1, effect);
        for (int j = 0; j < count - 1; j++) {
            const double overlap = mean_product(work, work->directions + j * size, direction);
            combine(work->velocities, -overlap, work->directions + j * size, 1, direction);
            combine(size, -overlap, work->effects + j * size, 1, effect);
        }
        const double length = sqrt(mean_product(work, direction, direction));
        combine(work->velocities, 0, state, length > 0 ? 1 / length : 0, direction);
        combine(size, 0, state, length > 0 ? 1 / length : 0, effect);
    }
    for (int j = 0; j < count; j++) {
        const double weight = mean_product(work, work->directions + j * size, work->correction);
        combine(work->velocities, -weight, work->directions + j * size, 1, work->correction);
        combine(size, -weight, work->effects + j * size, 1, state);
    }
    return sqrt(mean_product(work, work->correction, work->correction));
}

static PetscErrorCode iterate(void *data)
{
    const mixing *work = data;
    ff_iteration *job = work->iteration;
    const size_t bytes = (size_t)work->size * sizeof *job->state;
    double least = INFINITY;
    double left = 0;
    memcpy(work->best, job->state, bytes);
    for (job->count = 0; job->count < FF_MAX_ITERATIONS && !job->converged;) {
        ff_assemble_residual(job->assembly, &FF_ALONE, job->coefficients, job->state,
                             work->residual);
        PetscCall(ff_linear_uzawa_step(&work->implicit->linear, work->residual, work->correction));
        job->count++;
        const double error = sqrt(mean_product(work, work->correction, work->correction));
        if (!(error < 4 * least))
            break;
        if (error < least && job->count > 1)
            memcpy(work->best, job->state, bytes);
        least = ff_min(least, error);
        job->enough = ff_max(job->enough, job->reduction * error);
        job->reduction = 0;
        /* The next correction should be to what is left of this one as this was to the last, but
         * the first ones flatter: they remove what the factors remove best. */
        job->contraction = job->count > 1 ? error / left : job->contraction;
        left = mix(work, job->count - 1);
        job->converged = ff_max(job->contraction, job->count > 1 ? 0.3 : 0) * left <= job->enough;
    }
    if (!job->converged)
        memcpy(job->state, work->best, bytes);
    return 0;
}

feflow_status ff_implicit_iterate(ff_implicit *implicit, ff_iteration *iteration)
{
    const ptrdiff_t size = feflow_assembly_size(implicit->frozen);
    double *vectors = implicit->vectors;
    mixing work = {.implicit = implicit,
                   .iteration = iteration,
                   .size = size,
                   .velocities = 2 * (ptrdiff_t)implicit->frozen->mesh->node_count,
                   .residual = vectors,
                   .correction = vectors + size,
                   .best = vectors + 2 * size,
                   .directions = vectors + 3 * size,
                   .effects = vectors + (3 + FF_MAX_ITERATIONS) * size};
    iteration->converged = false;
    return ff_petsc_run(FF_CONTEXT(implicit), iterate, &work);
}
