/* The sum of a motion's parts at one time. The point drawn at p is then at
 *
 *     pivot + (x, y) + R(-alpha) (p - pivot),
 *
 * where R turns anticlockwise. */
#include "geometry/vec2.h"
#include "motion/motion.h"

static ff_jet formula_jet(ff_drift drift, ff_harmonic harmonic, double time)
{
    const ff_jet line = {drift.offset + drift.rate * time, drift.rate, 0};
    if (harmonic.amplitude == 0)
        return line;
    const double omega = 2 * M_PI * harmonic.frequency;
    const vec2 wave = vec2_scale(harmonic.amplitude, vec2_polar(omega * time + harmonic.phase));
    return (ff_jet){line.value + wave.y, line.rate + omega * wave.x, -omega * omega * wave.y};
}

static feflow_status call_function(const feflow_motion *motion, double time,
                                   double values[FF_COORDINATES])
{
    feflow_placement at = {0};
    if (motion->function(time, &at, motion->user) != 0)
        return FF_FAIL(motion, FEFLOW_ERR_CALLBACK, "the motion's function failed at t = %.12g",
                       time);
    if (!isfinite(at.x) || !isfinite(at.y) || !isfinite(at.alpha))
        return FF_FAIL(motion, FEFLOW_ERR_CALLBACK,
                       "the motion's function gave x = %g, y = %g and alpha = %g at t = %.12g",
                       at.x, at.y, at.alpha, time);
    values[FEFLOW_SURGE] = at.x;
    values[FEFLOW_HEAVE] = at.y;
    values[FEFLOW_PITCH] = at.alpha;
    return FEFLOW_OK;
}

/* Central differences of fourth order. Near a 400th of the time scale, their error meets that of
 * rounding; a step that is a power of two adds to the time with the least rounding. */
static feflow_status add_function(const feflow_motion *motion, double time, bool with_rates,
                                  ff_jet sum[FF_COORDINATES])
{
    double now[FF_COORDINATES];
    FF_TRY(call_function(motion, time, now));
    for (int c = 0; c < FF_COORDINATES; c++)
        sum[c].value += now[c];
    static const double rate_weights[] = {8.0 / 12, -1.0 / 12};
    static const double acceleration_weights[] = {16.0 / 12, -1.0 / 12};
    const double step = ldexp(1, ilogb(motion->time_scale) - 8);
    for (int k = 0; k < 2 && with_rates; k++) {
        double before[FF_COORDINATES];
        double after[FF_COORDINATES];
        FF_TRY(call_function(motion, time - (k + 1) * step, before));
        FF_TRY(call_function(motion, time + (k + 1) * step, after));
        for (int c = 0; c < FF_COORDINATES; c++) {
            const double bend = (after[c] - now[c]) + (before[c] - now[c]);
            sum[c].rate += rate_weights[k] * (after[c] - before[c]) / step;
            sum[c].acceleration += acceleration_weights[k] * bend / (step * step);
        }
    }
    return FEFLOW_OK;
}

feflow_status feflow_motion_evaluate(const feflow_motion *motion, double time,
                                     feflow_placement *placement, feflow_placement *rate,
                                     feflow_placement *acceleration)
{
    FF_REQUIRE(motion, true);
    FF_TRY(ff_check_finite(motion, "the time", time));
    ff_jet sum[FF_COORDINATES];
    for (int c = 0; c < FF_COORDINATES; c++)
        sum[c] = formula_jet(motion->drifts[c], motion->harmonics[c], time);
    if (motion->track)
        FF_TRY(ff_track_add(motion->track, time, sum));
    if (motion->function)
        FF_TRY(add_function(motion, time, rate || acceleration, sum));
    for (int c = 0; c < FF_COORDINATES; c++)
        if (!isfinite(sum[c].value + sum[c].rate + sum[c].acceleration))
            return FF_FAIL(motion, FEFLOW_ERR_LIMIT, "the motion overflows at t = %.12g", time);
    if (placement)
        *placement = (feflow_placement){sum[0].value, sum[1].value, sum[2].value};
    if (rate)
        *rate = (feflow_placement){sum[0].rate, sum[1].rate, sum[2].rate};
    if (acceleration)
        *acceleration =
            (feflow_placement){sum[0].acceleration, sum[1].acceleration, sum[2].acceleration};
    return FEFLOW_OK;
}

feflow_status feflow_motion_follow(const feflow_motion *motion, double time, feflow_vec2 point,
                                   feflow_vec2 *position, feflow_vec2 *velocity)
{
    FF_REQUIRE(motion, vec2_is_finite(point));
    feflow_placement at = {0};
    feflow_placement rate = {0};
    FF_TRY(feflow_motion_evaluate(motion, time, &at, velocity ? &rate : NULL, NULL));
    const vec2 arm = vec2_turn(vec2_sub(point, motion->pivot), vec2_polar(-ff_radians(at.alpha)));
    if (position)
        *position = vec2_add(vec2_add(motion->pivot, (vec2){at.x, at.y}), arm);
    if (velocity)
        *velocity = vec2_step((vec2){rate.x, rate.y}, ff_radians(rate.alpha), vec2_right(arm));
    return FEFLOW_OK;
}
