/* The steady flow, by implicit iterations on each grid in turn, from the base to the finest. */
#include "gas/cartesian/run.h"

#define ENV(n, d) (getenv(n) ? atof(getenv(n)) : d)
enum {
    ROUND = 20, /* Iterations between two looks at the change. */
    ROUNDS_ON_THE_WAY = 10
};

static const double first_courant = 2;
#define last_courant ENV("CFL", 1000)
#define turbulence_share ENV("TS", 0.3)

bool ff_all_cancelled(const feflow_cartesian *run)
{
    int cancelled = ff_cancelled(FF_CONTEXT(run));
    MPI_Allreduce(MPI_IN_PLACE, &cancelled, 1, MPI_INT, MPI_MAX, run->communicator);
    return cancelled;
}

typedef struct progress {
    ff_iteration iteration;
    int64_t count;
    double change; /* In the last round. */
    bool turbulent;
} progress;

static feflow_status take_round(feflow_cartesian *run, progress *state)
{
    const ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    ff_iteration *iteration = &state->iteration;
    FF_SCRATCH ff_content *earlier = NULL;
    FF_DUPLICATE(run, earlier, field->now + volumes->first, volumes->end - volumes->first);
    for (int k = 0; k < ROUND; k++, state->count++) {
        ff_find_slopes(run);
        if (state->turbulent)
            FF_TRY(ff_update_turbulence(run, turbulence_share));
        iteration->fresh = k % (int)ENV("LAG", 1) == 0 || iteration->restraint > 1;
        FF_TRY(ff_iterate(run, iteration));
        iteration->courant = ff_clamp(
            iteration->courant * (iteration->restraint > 30 || iteration->restrained > 0.02 ? 0.5
                                  : iteration->restraint > 3                                ? 0.9
                                                                                            : 1.3),
            0.5, last_courant);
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
    FF_TRY(ff_field_begin(run, 0));
    state->iteration.courant = ff_min(state->iteration.courant, 20);
    do {
        if (ff_all_cancelled(run)) {
            *reason = FEFLOW_CANCELLED;
            return FF_FAIL(run, FEFLOW_OK, "cancelled");
        }
        FF_TRY(take_round(run, state));
        if (!ff_field_is_physical(run, "in the steady flow",
                                  "it may have none, or need a finer grid there")) {
            *reason = FEFLOW_DIVERGED;
            return FEFLOW_OK;
        }
        ff_progress(FF_CONTEXT(run), -1, "steady flow on %d cells, change %.1e",
                    run->field->volumes->count, state->change);
        if (getenv("SHOW")) {
            ff_survey_walls(run);
            vec2 b = ff_find_bubble(run, run->field->stations);
            ff_log(FF_CONTEXT(run), FEFLOW_LOG_INFO,
                   "%d: %.1e it %.1e cfl %.0f r %.1f bubble %.5f %.5f", (int)state->count,
                   state->change, state->iteration.change, state->iteration.courant,
                   state->iteration.restraint, b.x, b.y);
        }
    } while (state->count < most &&
             (state->change > tolerance ||
              (state->iteration.courant < last_courant / 10 && state->change > tolerance / 100)));
    ff_log(FF_CONTEXT(run), FEFLOW_LOG_INFO, "%d cells: change %.1e after %lld iterations in all",
           run->field->volumes->count, state->change, (long long)state->count);
    return ff_field_keep(run);
}

/* The finest grid is made twice, since the features move as they sharpen. Turbulence waits for a
 * flow without the false separation of a start. */
feflow_status ff_find_steady_flow(feflow_cartesian *run, int64_t *iterations, feflow_reason *reason)
{
    const int deepest = (int)ff_max(run->wall_levels, run->flow_levels);
    const int last = deepest + (run->flow_levels > 0);
    const bool waits = run->transition == FEFLOW_OVER_FIXED_BUBBLE;
    progress state = {.iteration = {.step = INFINITY, .courant = first_courant, .restraint = 1}};
    for (int stage = 0; stage <= last && *reason == FEFLOW_UNFINISHED; stage++) {
        if (stage > 0)
            FF_TRY(ff_regrid(run, stage, reason));
        const int64_t most =
            stage < last ? state.count + (int64_t)ROUND * ROUNDS_ON_THE_WAY : run->most_iterations;
        if (*reason == FEFLOW_UNFINISHED)
            FF_TRY(converge(run, &state,
                            (stage < last ? ENV("WAY", 30) : 1) * run->steady_tolerance,
                            most < run->most_iterations ? most : run->most_iterations, reason));
        state.turbulent = !waits;
    }
    state.turbulent = true;
    if ((waits || last == 0) && run->transition != FEFLOW_LAMINAR && *reason == FEFLOW_UNFINISHED)
        FF_TRY(converge(run, &state, run->steady_tolerance, run->most_iterations, reason));
    *iterations = state.count;
    run->course.steady_change = state.change > run->steady_tolerance ? state.change : 0;
    return FEFLOW_OK;
}
