/* The steady flow, by implicit iterations on each grid in turn, from the base to the finest. */
#include "gas/cartesian/run.h"

enum {
    ROUND = 20, /* Iterations between two looks at the change. */
    ROUNDS_ON_THE_WAY = 10,
    ROUNDS_OF_A_STALL = 6,
    JACOBIAN_LIFE = 4
};

/* The Courant number of the local steps: at the start of each grid, and the range of its ceiling.
 */
static const double first_courant = 10;
static const double lowest_ceiling = 60;
static const double highest_ceiling = 500;
/* Of the way that the eddy viscosity goes in an iteration. */
static const double largest_share = 0.3;
static const double smallest_share = 0.1;
/* Times the tolerance, on a grid that is not the last. */
static const double slack = 100;

bool ff_all_cancelled(const feflow_cartesian *run)
{
    int cancelled = ff_cancelled(FF_CONTEXT(run));
    MPI_Allreduce(MPI_IN_PLACE, &cancelled, 1, MPI_INT, MPI_MAX, run->communicator);
    return cancelled;
}

typedef struct progress {
    ff_iteration iteration;
    int64_t count;
    double change;                /* In the last round. */
    double ceiling, least_change; /* Of the Courant number; and since it has been there. */
    double share;
    double best; /* The change when it was last halved, */
    int stalled; /* and the rounds since then or since a mean. */
    bool turbulent;
} progress;

/* The Courant number grows while changes need little restraint. If they begin to grow by themselves
 * at its ceiling, that was too high. */
static void steer(progress *state)
{
    ff_iteration *last = &state->iteration;
    if (last->courant < state->ceiling)
        state->least_change = INFINITY;
    state->least_change = ff_min(1.1 * state->least_change, last->change);
    if (last->change > 3 * state->least_change && last->change > 1e-4)
        state->ceiling = ff_max(state->ceiling / 2, lowest_ceiling);
    if (last->courant > state->ceiling)
        state->least_change = INFINITY;
    const double factor = last->restraint > 30 || last->restrained > 0.02 ? 0.5
                          : last->restraint > 3                           ? 0.9
                                                                          : 1.3;
    last->courant = ff_clamp(last->courant * factor, 0.5, state->ceiling);
}

/* Replaces the flow by its mean over the rounds that have stalled. That ends a slow oscillation
 * about the steady flow. */
static void take_mean(const ff_field *field, progress *state, ff_content *sums)
{
    for (int v = field->volumes->first; v < field->volumes->end; v++) {
        ff_content *sum = &sums[v - field->volumes->first];
        const double share = 1.0 / (state->stalled * ROUND);
        field->now[v] = (ff_content){ff_times(share, sum->gas), share * sum->eddy};
    }
    state->stalled = 0;
}

static feflow_status take_round(feflow_cartesian *run, progress *state, ff_content *sums)
{
    const ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    ff_iteration *iteration = &state->iteration;
    FF_SCRATCH ff_content *earlier = NULL;
    FF_DUPLICATE(run, earlier, field->now + volumes->first, volumes->end - volumes->first);
    for (int k = 0; k < ROUND; k++, state->count++) {
        ff_find_slopes(run);
        if (state->turbulent)
            FF_TRY(ff_update_turbulence(run, state->share));
        iteration->fresh = k % JACOBIAN_LIFE == 0 || iteration->restraint > 1;
        FF_TRY(ff_iterate(run, iteration));
        steer(state);
        for (int v = volumes->first; v < volumes->end; v++) {
            ff_content *sum = &sums[v - volumes->first];
            *sum = state->stalled + k == 0 ? field->now[v]
                                           : (ff_content){ff_plus(sum->gas, 1, field->now[v].gas),
                                                          sum->eddy + field->now[v].eddy};
        }
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_DEBUG,
               "iteration %lld: change %.2e, restraint %.1f, Courant number %.0f",
               (long long)state->count, iteration->change, iteration->restraint,
               iteration->courant);
    }
    state->change = 0;
    for (int v = volumes->first; v < volumes->end; v++) {
        const ff_values before = ff_values_of(run->law.gamma, earlier[v - volumes->first]);
        const ff_values after = ff_values_of(run->law.gamma, field->now[v]);
        for (int k = FF_PRESSURE; k <= FF_HEAT; k++)
            state->change += fabs(after.of[k] / before.of[k] - 1) / (2 * volumes->count);
    }
    ff_halo_reduce(&volumes->halo, &state->change, 1, MPI_SUM);
    return FEFLOW_OK;
}

/* On the present grid, until the tolerance is met or the iterations number `most`. */
static feflow_status converge(feflow_cartesian *run, progress *state, double tolerance,
                              int64_t most, feflow_reason *reason)
{
    FF_SCRATCH ff_content *sums = NULL;
    FF_TRY(ff_field_begin(run, 0));
    FF_ALLOCATE(run, sums, run->field->volumes->end - run->field->volumes->first);
    state->iteration.courant = ff_min(state->iteration.courant, first_courant);
    state->ceiling = ff_min(2 * state->ceiling, highest_ceiling);
    state->share = largest_share;
    state->best = INFINITY;
    state->stalled = 0;
    do {
        if (ff_all_cancelled(run)) {
            *reason = FEFLOW_CANCELLED;
            return FF_FAIL(run, FEFLOW_OK, "cancelled");
        }
        if (state->stalled == ROUNDS_OF_A_STALL) {
            take_mean(run->field, state, sums);
            state->share = ff_max(state->share / 2, smallest_share);
        }
        FF_TRY(take_round(run, state, sums));
        state->stalled = state->change < state->best / 2 ? 0 : state->stalled + 1;
        state->best = state->stalled == 0 ? state->change : state->best;
        if (!ff_field_is_physical(run, "in the steady flow",
                                  "it may have none, or need a finer grid there")) {
            *reason = FEFLOW_DIVERGED;
            return FEFLOW_OK;
        }
        ff_progress(FF_CONTEXT(run), -1, "steady flow on %d cells, change %.1e",
                    run->field->volumes->count, state->change);
    } while (state->count < most &&
             (state->change > tolerance ||
              (state->iteration.courant < lowest_ceiling && state->change > tolerance / 100)));
    ff_log(FF_CONTEXT(run), FEFLOW_LOG_INFO, "%d cells: change %.1e after %lld iterations in all",
           run->field->volumes->count, state->change, (long long)state->count);
    return ff_field_keep(run);
}

/* The finest grid is made twice, since the features move as they sharpen. Turbulence waits for a
 * flow without the false separation of a start; and if it is fixed to the laminar bubble, for that
 * to converge. */
feflow_status ff_find_steady_flow(feflow_cartesian *run, int64_t *iterations, feflow_reason *reason)
{
    const int deepest = (int)ff_max(run->wall_levels, run->flow_levels);
    const int first = run->started ? deepest : 0;
    const int last = deepest + (run->flow_levels > 0);
    const bool waits =
        run->transition == FEFLOW_OVER_FIXED_BUBBLE && isinf(run->course.transition.x);
    progress state = {.iteration = {.step = INFINITY, .courant = 2, .restraint = 1},
                      .ceiling = highest_ceiling};
    for (int stage = first; stage <= last && *reason == FEFLOW_UNFINISHED; stage++) {
        if (stage > first)
            FF_TRY(ff_regrid(run, stage, reason));
        const int64_t most =
            stage < last ? state.count + (int64_t)ROUND * ROUNDS_ON_THE_WAY : run->most_iterations;
        state.turbulent = !waits && (stage > 0 || run->started);
        if (*reason == FEFLOW_UNFINISHED)
            FF_TRY(converge(run, &state, (stage < last ? slack : 1) * run->steady_tolerance,
                            most < run->most_iterations ? most : run->most_iterations, reason));
    }
    if (!state.turbulent && run->transition != FEFLOW_LAMINAR && *reason == FEFLOW_UNFINISHED &&
        (!waits || state.change <= run->steady_tolerance)) {
        state.turbulent = true;
        FF_TRY(converge(run, &state, run->steady_tolerance, run->most_iterations, reason));
    }
    *iterations = state.count;
    run->course.steady_change = *reason == FEFLOW_UNFINISHED ? state.change : 1;
    return FEFLOW_OK;
}
