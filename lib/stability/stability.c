/* The results of a stability analysis. */
#include "stability/stability.h"

static void release_modes(feflow_stability *stability, int keep)
{
    for (; stability->modes.count > keep; stability->modes.count--)
        for (int part = 0; part < 2; part++)
            ff_release(stability->modes.items[stability->modes.count - 1].parts[part]);
}

static void clear_stability(void *self)
{
    feflow_stability *stability = self;
    release_modes(stability, 0);
    free(stability->modes.items);
}

void feflow_stability_destroy(feflow_stability *stability)
{
    ff_release(stability);
}

static int by_falling_growth(const void *a, const void *b)
{
    const double first = ((const ff_mode *)a)->eigenvalue.x;
    const double second = ((const ff_mode *)b)->eigenvalue.x;
    return (first < second) - (first > second);
}

static feflow_status create(feflow_solver *solver, int64_t count, feflow_reason *reason,
                            feflow_stability **stability)
{
    FF_SCOPED feflow_stability *self = NULL;
    FF_TRY(ff_solver_check_solved(solver));
    FF_NEW(solver, self, clear_stability);
    FF_TRY(ff_find_modes(solver, (int)count, reason, self));
    if (self->modes.count > 1)
        qsort(self->modes.items, (size_t)self->modes.count, sizeof *self->modes.items,
              by_falling_growth);
    release_modes(self, (int)count);
    *stability = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_stability_create(feflow_solver *solver, int64_t count, feflow_reason *reason,
                                      feflow_stability **stability)
{
    FF_REQUIRE(solver, reason && stability && count >= 1 && count <= 100);
    FF_RETURN_TOGETHER(solver, create(solver, count, reason, stability));
}

feflow_status feflow_stability_get_eigenvalues(const feflow_stability *stability,
                                               feflow_table **eigenvalues)
{
    FF_REQUIRE(stability, eigenvalues);
    FF_SCOPED feflow_table *table = NULL;
    FF_TRY(ff_table_create(FF_CONTEXT(stability), "growth_rate,angular_frequency", &table));
    for (int i = 0; i < stability->modes.count; i++) {
        const vec2 eigenvalue = stability->modes.items[i].eigenvalue;
        FF_TRY(ff_table_append(table, 2, (const double[]){eigenvalue.x, eigenvalue.y}));
    }
    *eigenvalues = ff_retain(table);
    return FEFLOW_OK;
}

feflow_status feflow_stability_get_mode(const feflow_stability *stability, int64_t index,
                                        feflow_field **real_part, feflow_field **imaginary_part)
{
    FF_REQUIRE(stability,
               real_part && imaginary_part && index >= 0 && index < stability->modes.count);
    *real_part = ff_retain(stability->modes.items[index].parts[0]);
    *imaginary_part = ff_retain(stability->modes.items[index].parts[1]);
    return FEFLOW_OK;
}
