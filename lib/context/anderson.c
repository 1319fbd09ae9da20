#include "context/anderson.h"
#include "context/simd.h"

#include <math.h>
#include <string.h>

static void clear_anderson(void *self)
{
    ff_anderson *anderson = self;
    free(anderson->directions);
    free(anderson->effects);
}

feflow_status ff_anderson_create(feflow_context *context, ptrdiff_t size, ptrdiff_t counted,
                                 int depth, ff_anderson **anderson)
{
    FF_SCOPED ff_anderson *self = NULL;
    FF_NEW(context, self, clear_anderson);
    *self = (ff_anderson){.object = self->object, .size = size, .counted = counted, .depth = depth};
    FF_ALLOCATE(self, self->directions, depth * counted);
    FF_ALLOCATE(self, self->effects, depth * size);
    *anderson = ff_retain(self);
    return FEFLOW_OK;
}

FF_VECTORISED static double mean_product(ptrdiff_t count, const double *a, const double *b)
{
    double sums[FF_LANES] = {0};
    ptrdiff_t i = 0;
    for (; i + FF_LANES <= count; i += FF_LANES)
        for (int lane = 0; lane < FF_LANES; lane++)
            sums[lane] += a[i + lane] * b[i + lane];
    double sum = 0;
    for (; i < count; i++)
        sum += a[i] * b[i];
    for (int lane = 0; lane < FF_LANES; lane++)
        sum += sums[lane];
    return sum / (double)count;
}

FF_VECTORISED void ff_blend(ptrdiff_t size, double a, const double *restrict x, double b,
                            double *restrict y)
{
    ptrdiff_t i = 0;
    for (; i + FF_LANES <= size; i += FF_LANES)
        for (int lane = 0; lane < FF_LANES; lane++)
            y[i + lane] = a * x[i + lane] + b * y[i + lane];
    for (; i < size; i++)
        y[i] = a * x[i] + b * y[i];
}

double ff_anderson_norm(const ff_anderson *anderson, const double *vector)
{
    return sqrt(mean_product(anderson->counted, vector, vector));
}

/* Takes from a correction its parts along the first directions, and their effects from a state. */
static void project_out(const ff_anderson *anderson, int count, double *correction, double *state)
{
    for (int j = 0; j < count; j++) {
        const double *direction = anderson->directions + j * anderson->counted;
        const double overlap = mean_product(anderson->counted, direction, correction);
        ff_blend(anderson->counted, -overlap, direction, 1, correction);
        ff_blend(anderson->size, -overlap, anderson->effects + j * anderson->size, 1, state);
    }
}

void ff_anderson_mix(ff_anderson *anderson, double *correction, double *state)
{
    const int count = anderson->count % anderson->depth;
    const ptrdiff_t size = anderson->size;
    const ptrdiff_t counted = anderson->counted;
    memcpy(anderson->directions + count * counted, correction, (size_t)counted * sizeof *state);
    memcpy(anderson->effects + count * size, state, (size_t)size * sizeof *state);
    anderson->count = count + 1;
    if (count == 0)
        return;
    double *direction = anderson->directions + (count - 1) * counted;
    double *effect = anderson->effects + (count - 1) * size;
    ff_blend(counted, 1, correction, -1, direction);
    ff_blend(size, 1, state, -1, effect);
    project_out(anderson, count - 1, direction, effect);
    const double length = ff_anderson_norm(anderson, direction);
    ff_blend(counted, 0, state, length > 0 ? 1 / length : 0, direction);
    ff_blend(size, 0, state, length > 0 ? 1 / length : 0, effect);
    project_out(anderson, count, correction, state);
}
