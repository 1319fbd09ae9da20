/* Choosing the steps. */
#include "unsteady/unsteady.h"

/* A step aims at this fraction of the tolerance. */
static const double error_margin = 0.6;
/* A smaller gain is not worth the wear on the factors. */
static const double least_growth = 1.15;
/* The third-order formula is stable only if steps grow by less than half. */
static const double most_growth = 1.4;
/* Of the mesh in one step, so that a new mesh can be moved back over the latest steps. */
static const double most_strain_growth = 1.1;
/* Over the speed: the miss on the boundaries that shows a jump, just after the problem was changed,
 * and otherwise in a fixed step. */
static const double changed_jump = 0.05;
static const double fixed_jump = 0.25;
/* Over the first step: one whose error is too great even so holds a jump; and the least to try. */
static const double jump_step = 1e-2;
static const double least_step = 1e-4;

/* The error estimate is blind to an instability while that is small, but its growth must be right
 * from the first. So a step must also resolve the shedding that the present speed could cause:
 * at 16 steps to a passage for a tolerance of 1e-4. */
static double longest_step(const feflow_unsteady *run)
{
    if (run->settings.fixed_step > 0)
        return run->settings.fixed_step;
    if (run->settings.max_step > 0)
        return run->settings.max_step;
    const double period = ff_rig_period(run->rig);
    const double slowness =
        run->course.speed > 0 ? ff_min(run->course.peak_speed / run->course.speed, 4) : 1;
    return ff_min(ff_min(slowness * ff_passage_time(run) * pow(run->settings.tolerance, 0.25) / 1.6,
                         period > 0 ? period / 40 : INFINITY),
                  ff_run_end(run) / 40);
}

/* Short against the time of passage, and against that of diffusion. */
double ff_first_step(const feflow_unsteady *run)
{
    if (run->settings.fixed_step > 0)
        return run->settings.fixed_step / 32;
    return ff_min(longest_step(run) / 32,
                  1e-3 * ff_passage_time(run) * ff_min(1, ff_reynolds(run->problem)));
}

ff_trial ff_trial_at(feflow_unsteady *run, double time)
{
    return (ff_trial){.given = run->problem,
                      .time = time,
                      .order = run->settings.order,
                      .negligible = 1e-12 * ff_speed_scale(run),
                      .exactly = run->settings.fixed_step > 0,
                      .counts = run->course.counts};
}

/* The last few steps before the limit share what is left equally. */
static double next_time(double time, double step, double limit)
{
    const double steps = ceil((limit - time) / step - 1e-6);
    return steps <= 1 ? limit : steps <= 4 ? time + (limit - time) / steps : time + step;
}

static double next_step(const feflow_unsteady *run, const ff_trial *trial, double step,
                        double excess)
{
    const bool starting = trial->order < run->settings.order || run->settings.fixed_step > 0;
    double factor = ff_clamp(pow(error_margin / excess, 1.0 / (trial->order + 1)), 0.5,
                             starting ? 2 : most_growth);
    if (factor > 0.92 && factor < least_growth)
        factor = 1;
    const double straining = log(trial->strain / run->course.strain) / log(most_strain_growth);
    if (straining > 0 && run->settings.fixed_step == 0)
        factor = ff_min(factor, ff_max(0.5, 1 / straining));
    return ff_min(factor * step, longest_step(run));
}

static void accept(feflow_unsteady *run, const ff_trial *trial, double step, double excess)
{
    ff_course *course = &run->course;
    ff_stepper_push(run->stepper, trial->level);
    course->speed = ff_field_greatest_speed(trial->level->flow);
    course->peak_speed = ff_max(course->peak_speed, course->speed);
    course->step = next_step(run, trial, step, excess);
    course->strain = trial->strain;
}

static feflow_status cross_jump(feflow_unsteady *run, double time, bool *crossed)
{
    const bool changed = run->stepper->levels[0]->given != run->problem;
    FF_TRY(ff_absorb_impulse(run, run->stepper, time, crossed));
    if (!changed && time > run->course.impulse_time + ff_passage_time(run) / 10)
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_WARNING,
               "the conditions jump at t = %.6g; the history leaves out the impulse", time);
    run->course.impulse_time = time;
    run->course.step = ff_first_step(run);
    return FEFLOW_OK;
}

typedef enum outcome {
    ACCEPTED,
    REJECTED,
    JUMP_BEFORE, /* The caller's, at the start of the step. */
    JUMP_WITHIN
} outcome;

/* Lesser changes of the problem are the caller's affair, and are never rejected. */
static outcome judge(const feflow_unsteady *run, const ff_trial *trial, double step, double excess)
{
    const bool changed = run->stepper->levels[0]->given != run->problem;
    if (changed && trial->jump > changed_jump * ff_speed_scale(run))
        return JUMP_BEFORE;
    if (!trial->level || trial->strain > 2 * ff_max(FF_MOST_STRAIN, run->course.strain))
        return REJECTED;
    if (trial->jump > fixed_jump * ff_speed_scale(run) &&
        (run->settings.fixed_step > 0 || run->stepper->count == 1))
        return run->stepper->count == 1 || trial->order > 1 ? JUMP_WITHIN : ACCEPTED;
    if (changed || excess <= 1.5)
        return ACCEPTED;
    const bool forced = trial->jump > run->settings.tolerance * ff_speed_scale(run);
    return step <= jump_step * ff_first_step(run) && (forced || excess < 1 / least_step)
               ? JUMP_WITHIN
               : REJECTED;
}

feflow_status ff_march(feflow_unsteady *run, double limit, feflow_reason *reason)
{
    const double now = feflow_unsteady_time(run);
    double step = ff_min(run->course.step, longest_step(run));
    *reason = FEFLOW_UNFINISHED;
    do {
        FF_TRIAL trial = ff_trial_at(run, next_time(now, step, limit));
        step = trial.time - now;
        FF_TRY(ff_stepper_try(run->stepper, &trial));
        const double excess = run->settings.fixed_step > 0
                                  ? 0
                                  : trial.error / (run->settings.tolerance * ff_speed_scale(run));
        const outcome verdict = judge(run, &trial, step, excess);
        bool crossed = false;
        if (verdict == ACCEPTED)
            accept(run, &trial, step, excess);
        else if (verdict != REJECTED)
            FF_TRY(cross_jump(run, verdict == JUMP_BEFORE ? now : trial.time, &crossed));
        if (verdict == ACCEPTED || (crossed && verdict == JUMP_WITHIN))
            return FEFLOW_OK;
        run->course.counts[FEFLOW_REJECTED_STEPS]++;
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_DEBUG,
               "  t %.6g: a step of %.3g is rejected, with %.2g times the error allowed", now, step,
               trial.level ? excess : INFINITY);
        step = crossed ? run->course.step
                       : step * ff_clamp(pow(error_margin / excess, 1.0 / (trial.order + 1)), 0.25,
                                         excess > 1 ? 1 : 0.5);
    } while (step > least_step * ff_first_step(run));
    *reason = FEFLOW_DIVERGED;
    return FF_FAIL(run, FEFLOW_OK,
                   "no step from t = %.6g could be solved, down to a length of %.2g; the mesh may "
                   "be too coarse for this Reynolds number",
                   now, step);
}
