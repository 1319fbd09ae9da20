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
/* An error this far beyond the tolerance, just after the problem was changed, is that of a jump. */
static const double jump_excess = 30;

/* Over the first step: the step that is accepted whatever its error, and the least that is tried.
 */
static const double forced_step = 1e-2;
static const double least_step = 1e-4;

enum {
    REJECTIONS_AT_A_JUMP = 4
};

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

/* No step is short enough to follow a jump in the conditions, so the formula starts afresh there.
 * Lesser changes of the problem are the caller's affair, and are never rejected. */
feflow_status ff_march(feflow_unsteady *run, double limit, feflow_reason *reason)
{
    ff_stepper *stepper = run->stepper;
    const double now = stepper->levels[0]->time;
    const bool changed = stepper->levels[0]->given != run->problem;
    double step = ff_min(run->course.step, longest_step(run));
    for (int rejections = 0; step > least_step * ff_first_step(run) || rejections == 0;
         rejections++) {
        FF_TRIAL trial = ff_trial_at(run, next_time(now, step, limit));
        step = trial.time - now;
        FF_TRY(ff_lookout_clear_until(run->lookout, trial.time));
        FF_TRY(ff_stepper_try(stepper, &trial));
        const double excess = run->settings.fixed_step > 0
                                  ? 0
                                  : trial.error / (run->settings.tolerance * ff_speed_scale(run));
        const bool sound =
            trial.level && trial.strain < 2 * ff_max(FF_MOST_STRAIN, run->course.strain);
        const bool shortest = step <= forced_step * ff_first_step(run);
        if (sound &&
            (excess <= (changed ? jump_excess : 1.5) || (shortest && excess < 1 / least_step))) {
            accept(run, &trial, step, shortest ? 0 : excess);
            *reason = FEFLOW_UNFINISHED;
            return FEFLOW_OK;
        }
        run->course.counts[FEFLOW_REJECTED_STEPS]++;
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_DEBUG,
               "  t %.6g: a step of %.3g is rejected, with %.2g times the error allowed", now, step,
               sound ? excess : INFINITY);
        step *= sound ? ff_max(0.25, pow(error_margin / excess, 1.0 / (trial.order + 1))) : 0.5;
        if (sound && (changed || rejections + 1 >= REJECTIONS_AT_A_JUMP)) {
            ff_stepper_forget(stepper);
            step = ff_min(step, ff_first_step(run));
        }
    }
    *reason = FEFLOW_DIVERGED;
    return FF_FAIL(run, FEFLOW_OK,
                   "no step from t = %.6g could be solved, down to a length of %.2g; the mesh may "
                   "be too coarse for this Reynolds number",
                   now, step);
}
