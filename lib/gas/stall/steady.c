/* The steady flow, by local time steps, with Anderson's acceleration of rounds of them. */
#include "context/anderson.h"
#include "gas/stall/stall.h"

/* The Courant number grows from the first to the last, which is lowered after each failure. */
static const double first_courant = 0.2;
static const double usual_courant = 1000;
static const double courant_growth = 1.02;

enum {
    ATTEMPTS = 3,
    PATIENCE = 10, /* Rounds, for each cell across the grid. */
    ITERATIONS_PER_ROUND = 40,
    ROUNDS_MIXED = 20,
    FEWEST_CHECKS = 20
};

typedef FF_LIST(vec2) force_list;

/* How far the coefficients have ranged in the last quarter of the iterations, over their size. */
static double unrest(const force_list *forces, int count)
{
    ff_box range = FF_EMPTY_BOX;
    for (int i = 3 * (count - 1) / 4; i < count; i++)
        range = ff_box_include(range, forces->items[i]);
    const vec2 last = forces->items[count - 1];
    const double size = ff_max(ff_max(fabs(last.x), fabs(last.y)), 0.02);
    return count < FEWEST_CHECKS
               ? 1
               : ff_max(range.high.x - range.low.x, range.high.y - range.low.y) / size;
}

static bool is_physical(const ff_cells *block)
{
    bool sound = true;
    for (int j = 0; j < block->nj; j++)
        for (int i = 0; i < block->ni; i++)
            sound &= FF_AT(block->view, FF_P, ff_cell_index(block, i, j)) > 0 &&
                     FF_AT(block->view, FF_T, ff_cell_index(block, i, j)) > 0;
    return sound;
}

/* The state before the round is in the earlier level, and the unmixed one goes into the latest. */
static void accelerate(const ff_cells *block, ff_anderson *anderson)
{
    double *state = &FF_AT(block->view, FF_STATE, 0);
    double *correction = &FF_AT(block->view, FF_EARLIER, 0);
    ff_cells_copy(block, FF_STATE, FF_LATEST);
    ff_blend(anderson->size, -1, state, 1, correction);
    ff_anderson_mix(anderson, correction, state);
    ff_cells_refresh(block);
    if (is_physical(block))
        return;
    anderson->count = 0;
    ff_cells_copy(block, FF_LATEST, FF_STATE);
    ff_cells_refresh(block);
}

/* Returns the last change. */
static double take_round(ff_cells *block, double last_courant, int64_t *iterations)
{
    double change = 0;
    ff_cells_copy(block, FF_STATE, FF_EARLIER);
    for (int k = 0; k < ITERATIONS_PER_ROUND && isfinite(change); k++, ++*iterations) {
        change = ff_cells_iterate(block);
        block->view.courant = ff_min(courant_growth * block->view.courant, last_courant);
    }
    return change;
}

static feflow_status attempt(feflow_stall *run, double last_courant, int64_t *iterations,
                             feflow_reason *reason)
{
    ff_cells *block = run->block;
    FF_SCOPED ff_anderson *anderson = NULL;
    FF_SCRATCH force_list forces = {0};
    double left = 1;
    FF_TRY(ff_anderson_create(FF_CONTEXT(run), 4 * block->view.plane, 3 * block->view.plane,
                              ROUNDS_MIXED, &anderson));
    block->view.courant = ff_min(first_courant, last_courant);
    ff_cells_flood(block);
    for (*iterations = 0;
         *iterations < run->most_steady_iterations && left > run->steady_tolerance;) {
        const bool at_full_pace = block->view.courant == last_courant;
        const double change = take_round(block, last_courant, iterations);
        *reason = !isfinite(change)               ? FEFLOW_DIVERGED
                  : ff_cancelled(FF_CONTEXT(run)) ? FEFLOW_CANCELLED
                                                  : FEFLOW_UNFINISHED;
        if (*reason != FEFLOW_UNFINISHED)
            return FEFLOW_OK;
        const ff_wall_forces now = ff_stall_forces(run);
        FF_APPEND(run, forces, vec2_scale(2, vec2_add(now.pressure, now.friction)));
        left = unrest(&forces, forces.count);
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_DEBUG, "  iteration %lld: change %.2e, cl %.7f, cd %.7f",
               (long long)*iterations, change, forces.items[forces.count - 1].y,
               forces.items[forces.count - 1].x);
        ff_progress(FF_CONTEXT(run), -1, "steady flow, iteration %lld: the forces vary by %.1e",
                    (long long)*iterations, left);
        if (forces.count > PATIENCE * block->nj && left > 30 * run->steady_tolerance &&
            left > unrest(&forces, forces.count / 2) / 1.5)
            break; /* It is no longer converging. */
        if (at_full_pace && left > run->steady_tolerance &&
            *iterations < run->most_steady_iterations)
            accelerate(block, anderson);
    }
    run->course.steady_change = left > run->steady_tolerance ? left : 0;
    return FEFLOW_OK;
}

feflow_status ff_stall_solve_steady(feflow_stall *run, int64_t *iterations, feflow_reason *reason)
{
    FF_TRY(ff_stall_place(run, 0, true));
    run->block->view.rate = 0;
    *reason = FEFLOW_DIVERGED;
    for (int k = 0; k < ATTEMPTS && *reason == FEFLOW_DIVERGED; k++)
        FF_TRY(attempt(run, usual_courant * pow(0.05, k), iterations, reason));
    if (*reason == FEFLOW_DIVERGED)
        ff_stall_explain_fault(run, "in the steady flow of t = 0",
                               "use a finer grid, or a lower Mach number or angle");
    else if (*reason == FEFLOW_CANCELLED)
        ff_set_message(FF_CONTEXT(run), "cancelled");
    return FEFLOW_OK;
}
