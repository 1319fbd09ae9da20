/* The ways to a solution, from the cheapest to the surest:
 *
 * 1. Newton's method from the guess.
 * 2. A walk from the guess's viscosity and boundary velocities to those of the problem.
 * 3. Picard and then Newton steps from rest, at a viscosity raised until they converge, and a walk
 *    from there.
 * 4. Where the walk sticks, as at a fold, implicit steps in time that lengthen into Newton's. */
#include "solver/solver.h"

#include <string.h>

enum {
    PICARD_STEPS = 3,
    MAX_STEPS = 25,
    MAX_TIME_STEPS = 80
};

static const double waypoint_tolerance = 2e-2;
static const double shortest_stride = 1.0 / 100;

typedef struct search {
    feflow_solver *solver;
    ff_newton *newton;
    ff_coefficients target;
    size_t bytes;
    double *anchor;          /* The last state that solved a problem on the way. */
    double anchor_viscosity; /* Infinite while there is none. */
} search;

static bool cancelled(const search *work)
{
    return ff_cancelled(FF_CONTEXT(work->solver));
}

static feflow_status iterate(const search *work, double viscosity, int picard_steps, bool final,
                             ff_attempt *attempt)
{
    *attempt = (ff_attempt){.coefficients = work->target,
                            .tolerance = final ? work->solver->tolerance : waypoint_tolerance,
                            .picard_steps = picard_steps,
                            .max_steps = MAX_STEPS};
    attempt->coefficients.viscosity = viscosity;
    return ff_newton_run(work->newton, attempt);
}

static void drop_anchor(search *work, double viscosity)
{
    memcpy(work->anchor, work->newton->state, work->bytes);
    work->anchor_viscosity = viscosity;
}

/* The problem a fraction of the way from the start of a walk to its goal. */
typedef struct route {
    double start_viscosity;
    const vec2 *start_velocities; /* Per constraint, as is the next. */
    const vec2 *goal_velocities;
} route;

static double set_waypoint(const search *work, const route *way, double fraction)
{
    const ff_conditions *conditions = work->newton->assembly->conditions;
    for (int i = 0; i < conditions->constraints.count; i++)
        conditions->constraints.items[i].velocity =
            vec2_blend(way->goal_velocities[i], way->start_velocities[i], 1 - fraction);
    return work->target.viscosity *
           pow(way->start_viscosity / work->target.viscosity, 1 - fraction);
}

static feflow_status follow_route(search *work, const route *way, double stride, bool *solved)
{
    for (double reached = 0; stride >= shortest_stride && !*solved && !cancelled(work);) {
        const double next = reached + 1.25 * stride >= 1 ? 1 : reached + stride;
        const double viscosity = set_waypoint(work, way, next);
        ff_progress(FF_CONTEXT(work->solver), -1, "continuation, %.0f%% of the way", 100 * next);
        ff_log(FF_CONTEXT(work->solver), FEFLOW_LOG_DEBUG, " continuation to %.3g of the way",
               next);
        ff_attempt attempt;
        memcpy(work->newton->state, work->anchor, work->bytes);
        FF_TRY(iterate(work, viscosity, 0, next == 1, &attempt));
        work->solver->continuation_steps++;
        stride = (next - reached) * (!attempt.converged ? 0.4 : attempt.steps <= 3 ? 1.6 : 1);
        if (attempt.converged) {
            drop_anchor(work, viscosity);
            reached = next;
            *solved = next == 1;
        }
    }
    return FEFLOW_OK;
}

/* From the anchor to the problem, unless the two have the same viscosity and boundary values. */
static feflow_status walk(search *work, double stride, bool *solved)
{
    const ff_conditions *conditions = work->newton->assembly->conditions;
    FF_SCRATCH vec2 *start = NULL;
    FF_SCRATCH vec2 *goal = NULL;
    FF_ALLOCATE(work->solver, start, conditions->constraints.count);
    FF_ALLOCATE(work->solver, goal, conditions->constraints.count);
    double distance = fabs(log(work->anchor_viscosity / work->target.viscosity));
    for (int i = 0; i < conditions->constraints.count; i++) {
        start[i] = ff_velocities(work->anchor)[conditions->constraints.items[i].node];
        goal[i] = conditions->constraints.items[i].velocity;
        const vec2 change = vec2_sub(goal[i], start[i]);
        distance = ff_max(distance,
                          vec2_norm(ff_prescribed_part(&conditions->constraints.items[i], change)) /
                              conditions->problem->reference_speed);
    }
    if (distance < 0.01)
        return FEFLOW_OK;
    const route way = {work->anchor_viscosity, start, goal};
    const feflow_status status = follow_route(work, &way, stride, solved);
    set_waypoint(work, &way, 1);
    return status;
}

static feflow_status start_from_guess(search *work, bool *solved)
{
    const feflow_field *guess = work->solver->guess;
    ff_attempt attempt;
    FF_TRY(feflow_assembly_get_state(work->newton->assembly, guess, work->newton->state));
    drop_anchor(work, work->target.density * guess->problem->viscosity);
    FF_TRY(iterate(work, work->target.viscosity, 0, true, &attempt));
    *solved = attempt.converged;
    return *solved ? FEFLOW_OK : walk(work, 0.4, solved);
}

static feflow_status start_from_rest(search *work, bool *solved)
{
    work->anchor_viscosity = INFINITY;
    for (double factor = 1; factor < 1e9 && !cancelled(work); factor *= ff_max(5, factor)) {
        ff_attempt attempt;
        memset(work->newton->state, 0, work->bytes);
        FF_TRY(iterate(work, factor * work->target.viscosity, PICARD_STEPS, factor == 1, &attempt));
        if (!attempt.converged)
            continue;
        drop_anchor(work, factor * work->target.viscosity);
        *solved = factor == 1;
        return *solved ? FEFLOW_OK : walk(work, log(2) / log(factor), solved);
    }
    return FEFLOW_OK;
}

/* Pseudo-transient continuation. Long implicit steps damp even the oscillations that grow in the
 * real flow, so it can settle on an unstable steady state. */
static feflow_status march(search *work, bool *solved)
{
    const feflow_problem *problem = work->newton->assembly->conditions->problem;
    const double transit = problem->reference_length / problem->reference_speed;
    ff_attempt attempt = {.coefficients = work->target, .max_steps = 1};
    double time_step = transit;
    memcpy(work->newton->state, work->anchor, work->bytes);
    for (int i = 0; i < MAX_TIME_STEPS && !cancelled(work); i++) {
        attempt.coefficients.inertia = work->target.density / time_step;
        FF_TRY(ff_newton_run(work->newton, &attempt));
        work->solver->continuation_steps++;
        const double change = work->newton->step;
        ff_log(FF_CONTEXT(work->solver), FEFLOW_LOG_DEBUG, " time step %.3g", time_step);
        if (!(change < 3))
            return FEFLOW_OK;
        time_step *= ff_clamp(0.15 / change, 0.5, 2);
        if (time_step > 1000 * transit) {
            FF_TRY(iterate(work, work->target.viscosity, 0, true, &attempt));
            *solved = attempt.converged;
            return FEFLOW_OK;
        }
    }
    return FEFLOW_OK;
}

static feflow_status keep_furthest(const search *work)
{
    const feflow_assembly *assembly = work->newton->assembly;
    FF_SCOPED feflow_problem *easier = NULL;
    FF_TRY(feflow_problem_copy(assembly->conditions->problem, &easier));
    easier->viscosity = work->anchor_viscosity / easier->density;
    return ff_assembly_make_field(assembly, easier, work->anchor, &work->solver->furthest);
}

feflow_status ff_continuation_solve(feflow_solver *solver, bool *solved)
{
    const int64_t size = feflow_assembly_size(solver->assembly);
    FF_SCRATCH double *anchor = NULL;
    FF_ALLOCATE(solver, anchor, size);
    search work = {solver,
                   solver->newton,
                   ff_assembly_coefficients(solver->assembly),
                   (size_t)size * sizeof *anchor,
                   anchor,
                   INFINITY};
    *solved = false;
    if (solver->guess)
        FF_TRY(start_from_guess(&work, solved));
    if (!*solved)
        FF_TRY(start_from_rest(&work, solved));
    if (*solved || isinf(work.anchor_viscosity))
        return FEFLOW_OK;
    FF_TRY(march(&work, solved));
    return *solved ? FEFLOW_OK : keep_furthest(&work);
}
