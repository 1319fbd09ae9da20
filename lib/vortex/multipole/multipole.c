#include "vortex/multipole/quadtree.h"

#include <feflow/multipole.h>

struct feflow_multipole {
    ff_object object;
    ff_quadtree *particles, *points;
    double *circulations, *cores; /* Kept for a change of the accuracy. */
    bool charged;
};

static void clear_multipole(void *self)
{
    feflow_multipole *multipole = self;
    ff_release(multipole->particles);
    ff_release(multipole->points);
    free(multipole->circulations);
    free(multipole->cores);
}

feflow_status feflow_multipole_create(feflow_context *context, feflow_multipole **multipole)
{
    FF_REQUIRE(context, multipole);
    FF_SCOPED feflow_multipole *self = NULL;
    FF_NEW(context, self, clear_multipole);
    FF_TRY(ff_quadtree_create(context, &self->particles));
    FF_TRY(ff_quadtree_create(context, &self->points));
    *multipole = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_multipole_destroy(feflow_multipole *multipole)
{
    ff_release(multipole);
}

feflow_status ff_check_accuracy(const void *owner, double accuracy)
{
    return accuracy == 0 || (accuracy >= 1e-13 && accuracy <= 0.1)
               ? FEFLOW_OK
               : FF_FAIL(owner, FEFLOW_ERR_ARGUMENT,
                         "the accuracy must be from 1e-13 to 0.1, or 0 for direct sums; not %g",
                         accuracy);
}

feflow_status feflow_multipole_set_accuracy(feflow_multipole *multipole, double accuracy)
{
    FF_REQUIRE(multipole, true);
    FF_TRY(ff_check_accuracy(multipole, accuracy));
    multipole->particles->accuracy = accuracy;
    multipole->charged = false;
    return FEFLOW_OK;
}

feflow_status feflow_multipole_set_threads(feflow_multipole *multipole, int threads)
{
    FF_REQUIRE(multipole, true);
    FF_TRY(ff_check_threads(multipole, threads));
    multipole->particles->threads = multipole->points->threads = threads;
    return FEFLOW_OK;
}

feflow_status ff_check_points(const void *owner, const char *kind, int64_t count,
                              const vec2 *points)
{
    if (count < 0 || count > FF_MOST_POINTS)
        return FF_FAIL(owner, FEFLOW_ERR_LIMIT, "the %ss must number from 0 to %d, not %lld", kind,
                       FF_MOST_POINTS, (long long)count);
    for (int i = 0; i < count; i++)
        if (!(fabs(points[i].x) < 1e100 && fabs(points[i].y) < 1e100))
            return FF_FAIL(owner, FEFLOW_ERR_ARGUMENT, "%s %d is at (%g, %g), which is no place",
                           kind, i, points[i].x, points[i].y);
    return FEFLOW_OK;
}

static feflow_status take_particles(feflow_multipole *self, int64_t count, const vec2 *positions,
                                    const double *circulations, const double *cores)
{
    FF_TRY(ff_check_points(self, "particle", count, positions));
    FF_TRY(ff_quadtree_build(self->particles, (int)count, positions));
    for (int i = 0; i < count; i++)
        if (!isfinite(circulations[i]) || (cores && !(cores[i] >= 0 && cores[i] < 1e100)))
            return FF_FAIL(self, FEFLOW_ERR_ARGUMENT,
                           "particle %d needs a finite circulation and a core of 0 or more, not "
                           "%g and %g",
                           i, circulations[i], cores ? cores[i] : 0);
    FF_DUPLICATE(self, self->circulations, circulations, count);
    if (cores)
        FF_DUPLICATE(self, self->cores, cores, count);
    return FEFLOW_OK;
}

feflow_status feflow_multipole_set_particles(feflow_multipole *multipole, int64_t count,
                                             const feflow_vec2 *positions,
                                             const double *circulations, const double *cores)
{
    FF_REQUIRE(multipole, count == 0 || (positions && circulations));
    free(multipole->circulations);
    free(multipole->cores);
    multipole->circulations = multipole->cores = NULL;
    multipole->charged = false;
    const feflow_status status = take_particles(multipole, count, positions, circulations, cores);
    if (status != FEFLOW_OK)
        multipole->particles->count = multipole->particles->cell_count = 0;
    return status;
}

static feflow_status sum_onto(feflow_multipole *self, const ff_quadtree *targets, vec2 *velocities)
{
    if (!self->charged)
        FF_TRY(ff_quadtree_charge(self->particles, self->circulations, self->cores));
    self->charged = true;
    ff_quadtree_induce(self->particles, targets);
    ff_quadtree_take_sums(targets, (vec2){0, 0}, targets->count, velocities);
    return FEFLOW_OK;
}

feflow_status feflow_multipole_sum(feflow_multipole *multipole, feflow_vec2 *velocities)
{
    FF_REQUIRE(multipole, velocities || multipole->particles->count == 0);
    return sum_onto(multipole, multipole->particles, velocities);
}

feflow_status feflow_multipole_sum_at(feflow_multipole *multipole, int64_t count,
                                      const feflow_vec2 *points, feflow_vec2 *velocities)
{
    FF_REQUIRE(multipole, count == 0 || (points && velocities));
    FF_TRY(ff_check_points(multipole, "point", count, points));
    FF_TRY(ff_quadtree_build(multipole->points, (int)count, points));
    return sum_onto(multipole, multipole->points, velocities);
}
