/* Several variables without derivatives: GSL's Nelder-Mead simplex. Outside the cube it sees the
 * value on the nearest face plus the distance to it, and constraints enter as an exact penalty. */
#include "context/gsl_guard.h"
#include "optimizer/optimizer.h"

#include <gsl/gsl_multimin.h>

enum {
    MAX_RESTARTS = 6
};

typedef struct search {
    feflow_optimizer *optimizer;
    ff_trial *best;
    double scale; /* Of the objective. */
    double penalty;
    gsl_error_handler_t *host_handler;
} search;

static double merit(const gsl_vector *x, void *data)
{
    const search *work = data;
    ff_trial trial;
    double outside = 0;
    for (int i = 0; i < work->optimizer->count; i++) {
        trial.at[i] = gsl_vector_get(x, (size_t)i);
        outside += fabs(trial.at[i] - ff_clamp(trial.at[i], 0, 1));
    }
    gsl_set_error_handler(work->host_handler);
    ff_optimizer_try(work->optimizer, &trial);
    gsl_set_error_handler_off();
    if (ff_trial_beats(&trial, work->best))
        *work->best = trial;
    return trial.valid ? trial.objective.value +
                             work->scale * (0.01 * outside + work->penalty * trial.violation)
                       : 1e100;
}

/* Returns whether the simplex has shrunk to the tolerance. */
static bool descend(search *work, double size)
{
    const size_t count = (size_t)work->optimizer->count;
    double start[FF_MAX_VARIABLES];
    double steps[FF_MAX_VARIABLES];
    for (size_t i = 0; i < count; i++) {
        start[i] = work->best->at[i];
        steps[i] = start[i] > 0.5 ? -size : size;
    }
    gsl_multimin_function function = {merit, count, work};
    const gsl_vector_view from = gsl_vector_view_array(start, count);
    const gsl_vector_view by = gsl_vector_view_array(steps, count);
    gsl_multimin_fminimizer *simplex =
        gsl_multimin_fminimizer_alloc(gsl_multimin_fminimizer_nmsimplex2, count);
    int error =
        !simplex || gsl_multimin_fminimizer_set(simplex, &function, &from.vector, &by.vector);
    bool small = false;
    while (!error && !small && !ff_optimizer_halted(work->optimizer)) {
        error = gsl_multimin_fminimizer_iterate(simplex);
        small = gsl_multimin_fminimizer_size(simplex) < work->optimizer->tolerance;
    }
    gsl_multimin_fminimizer_free(simplex);
    return small;
}

/* A point within the tolerance of a bound is put on it, if that is no worse. */
static void snap_to_bounds(feflow_optimizer *optimizer, ff_trial *best)
{
    ff_trial snapped = *best;
    bool moved = false;
    for (int i = 0; i < optimizer->count; i++)
        if (fabs(best->at[i] - round(best->at[i])) < 10 * optimizer->tolerance) {
            snapped.at[i] = round(best->at[i]);
            moved = moved || snapped.at[i] != best->at[i];
        }
    if (moved && ff_optimizer_try(optimizer, &snapped) && !ff_trial_beats(best, &snapped))
        *best = snapped;
}

bool ff_search_simplex(feflow_optimizer *optimizer, ff_trial *trial)
{
    bool settled = false;
    {
        FF_QUIET_GSL;
        search work = {optimizer, trial, ff_max(fabs(trial->objective.value), 1e-6), 3,
                       ff_gsl_handler};
        /* A simplex can collapse short of the minimum, so it restarts until it stays. */
        for (int round = 0; round < MAX_RESTARTS && !settled; round++) {
            const ff_trial before = *trial;
            if (!descend(&work, round == 0
                                    ? optimizer->first_step
                                    : ff_min(optimizer->first_step, 300 * optimizer->tolerance)))
                return false;
            settled = round > 0 && trial->violation == 0;
            for (int i = 0; i < optimizer->count; i++)
                settled = settled && fabs(trial->at[i] - before.at[i]) < 10 * optimizer->tolerance;
            work.penalty *= 5;
        }
    }
    snap_to_bounds(optimizer, trial);
    return settled;
}
