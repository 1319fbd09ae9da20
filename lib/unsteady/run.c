/* Stepping to the end, or until the flow has settled. */
#include "unsteady/unsteady.h"

/* In times of passage. */
static const double steady_patience = 10;
static const double verdict_interval = 2;

double ff_run_end(const feflow_unsteady *run)
{
    return run->settings.end > 0 ? run->settings.end : ff_rig_end(run->rig);
}

int feflow_unsteady_settles(const feflow_unsteady *unsteady)
{
    return unsteady && isinf(ff_run_end(unsteady));
}

double feflow_unsteady_horizon(const feflow_unsteady *unsteady)
{
    if (!unsteady)
        return NAN;
    if (!feflow_unsteady_settles(unsteady))
        return ff_run_end(unsteady);
    return unsteady->settings.longest > 0
               ? unsteady->settings.longest
               : ff_max(200 * ff_passage_time(unsteady), 40 * ff_rig_period(unsteady->rig));
}

feflow_status feflow_unsteady_get_statistics(const feflow_unsteady *unsteady,
                                             feflow_statistics **statistics)
{
    FF_REQUIRE(unsteady, statistics);
    if (!unsteady->stepper)
        return FF_FAIL(unsteady, FEFLOW_ERR_STATE, "the run has not started");
    return feflow_statistics_create(unsteady->history, "cl,cd,cm,cpower",
                                    ff_rig_period(unsteady->rig), unsteady->settings.settling,
                                    steady_patience * ff_passage_time(unsteady), statistics);
}

static bool has_reached(const feflow_unsteady *run, double time)
{
    return feflow_unsteady_time(run) >= time - 1e-9 * run->course.step;
}

/* A fixed step ends on a multiple of its length, and may be made of several. */
static feflow_status take_step(feflow_unsteady *run, double limit, feflow_reason *reason)
{
    const double fixed = run->settings.fixed_step;
    *reason = FEFLOW_CANCELLED;
    if (ff_cancelled(FF_CONTEXT(run)))
        return FF_FAIL(run, FEFLOW_OK, "cancelled at t = %.6g", feflow_unsteady_time(run));
    if (fixed > 0) {
        const double multiple = fixed * (floor(feflow_unsteady_time(run) / fixed + 1e-6) + 1);
        limit = multiple < limit - 1e-6 * fixed ? multiple : limit;
    }
    do {
        FF_TRY(ff_march(run, limit, reason));
        if (*reason != FEFLOW_UNFINISHED)
            return FEFLOW_OK;
        if (fixed == 0 || has_reached(run, limit)) {
            run->course.counts[FEFLOW_TIME_STEPS]++;
            FF_TRY(ff_record(run));
        }
        if (!has_reached(run, ff_run_end(run)))
            FF_TRY(ff_refit(run));
    } while (fixed > 0 && !has_reached(run, limit));
    return FEFLOW_OK;
}

static feflow_status ask_if_settled(feflow_unsteady *run)
{
    FF_SCOPED feflow_statistics *statistics = NULL;
    const double now = feflow_unsteady_time(run);
    if (now < run->course.next_verdict)
        return FEFLOW_OK;
    ff_box body;
    FF_TRY(ff_body_box(run->stepper->levels[0]->flow, &body));
    if (isinf(body.low.x))
        return FF_FAIL(run, FEFLOW_ERR_PROBLEM,
                       "there is no body whose forces could settle; give the run an end");
    FF_TRY(feflow_unsteady_get_statistics(run, &statistics));
    run->course.settled = feflow_statistics_regime(statistics) != FEFLOW_UNSETTLED;
    run->course.next_verdict = now + ff_max(verdict_interval * ff_passage_time(run), now / 50);
    return FEFLOW_OK;
}

static feflow_reason verdict(const feflow_unsteady *run)
{
    const bool settling = feflow_unsteady_settles(run);
    if (!has_reached(run, feflow_unsteady_horizon(run)) && !(settling && run->course.settled))
        return FEFLOW_UNFINISHED;
    if (run->course.worst_excess > 1)
        ff_set_message(FF_CONTEXT(run),
                       "the error in the flow reached %.2g times its target; raise the budget of "
                       "triangles, or ask for less",
                       run->course.worst_excess);
    else if (settling && !run->course.settled)
        ff_set_message(FF_CONTEXT(run),
                       "the flow is neither steady nor periodic by t = %.6g, so its means are "
                       "those of the later half",
                       feflow_unsteady_time(run));
    else
        return FEFLOW_CONVERGED;
    return FEFLOW_BUDGET_SPENT;
}

static void report_progress(const feflow_unsteady *run, double end)
{
    const double now = feflow_unsteady_time(run);
    ff_progress(FF_CONTEXT(run), now / end, "t %.5g of %s%.5g, %d triangles", now,
                end == ff_run_end(run) || end != feflow_unsteady_horizon(run) ? "" : "at most ",
                end, run->stepper->mover->base->triangle_count);
}

feflow_status feflow_unsteady_step(feflow_unsteady *unsteady, feflow_reason *reason)
{
    FF_TRY(feflow_unsteady_start(unsteady, reason));
    if (*reason == FEFLOW_UNFINISHED)
        *reason = verdict(unsteady);
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    FF_TRY(take_step(unsteady, feflow_unsteady_horizon(unsteady), reason));
    if (*reason != FEFLOW_UNFINISHED)
        return FEFLOW_OK;
    report_progress(unsteady, feflow_unsteady_horizon(unsteady));
    if (feflow_unsteady_settles(unsteady))
        FF_TRY(ask_if_settled(unsteady));
    *reason = verdict(unsteady);
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_run(feflow_unsteady *unsteady, feflow_reason *reason)
{
    do
        FF_TRY(feflow_unsteady_step(unsteady, reason));
    while (*reason == FEFLOW_UNFINISHED);
    return FEFLOW_OK;
}

feflow_status feflow_unsteady_advance(feflow_unsteady *unsteady, double time, feflow_reason *reason)
{
    FF_REQUIRE(unsteady, reason && isfinite(time));
    if (time < feflow_unsteady_time(unsteady) - 1e-9 * unsteady->course.step)
        return FF_FAIL(unsteady, FEFLOW_ERR_ARGUMENT,
                       "the run is at t = %g, and cannot go back to %g",
                       feflow_unsteady_time(unsteady), time);
    FF_TRY(ff_start_until(unsteady, time, reason));
    while (*reason == FEFLOW_UNFINISHED && !has_reached(unsteady, time)) {
        FF_TRY(take_step(unsteady, time, reason));
        report_progress(unsteady, time);
    }
    *reason = *reason == FEFLOW_UNFINISHED ? FEFLOW_CONVERGED : *reason;
    return FEFLOW_OK;
}
