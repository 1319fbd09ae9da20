/* The parts of a motion, and the times that mark it. */
#include "motion/motion.h"

#include "geometry/vec2.h"

enum {
    MAX_CYCLES = 12 /* Of the longest period, in the common one. */
};

static void clear_motion(void *self)
{
    ff_release(((feflow_motion *)self)->track);
}

feflow_status feflow_motion_create(feflow_context *context, feflow_motion **motion)
{
    FF_REQUIRE(context, motion);
    FF_NEW(context, *motion, clear_motion);
    return FEFLOW_OK;
}

feflow_status feflow_motion_copy(const feflow_motion *motion, feflow_motion **copy)
{
    FF_REQUIRE(motion, copy);
    feflow_motion *self = NULL;
    FF_NEW(motion, self, clear_motion);
    const ff_object object = self->object;
    *self = *motion;
    self->object = object;
    ff_retain(self->track);
    *copy = self;
    return FEFLOW_OK;
}

void feflow_motion_destroy(feflow_motion *motion)
{
    ff_release(motion);
}

feflow_status feflow_motion_set_pivot(feflow_motion *motion, feflow_vec2 pivot)
{
    FF_REQUIRE(motion, true);
    FF_TRY(ff_check_finite(motion, "the pivot's x", pivot.x));
    FF_TRY(ff_check_finite(motion, "the pivot's y", pivot.y));
    motion->pivot = pivot;
    return FEFLOW_OK;
}

feflow_status feflow_motion_set_drift(feflow_motion *motion, feflow_coordinate coordinate,
                                      double offset, double rate)
{
    FF_REQUIRE(motion, coordinate >= FEFLOW_SURGE && coordinate <= FEFLOW_PITCH);
    FF_TRY(ff_check_finite(motion, "the offset", offset));
    FF_TRY(ff_check_finite(motion, "the rate", rate));
    motion->drifts[coordinate] = (ff_drift){offset, rate};
    return FEFLOW_OK;
}

feflow_status feflow_motion_set_harmonic(feflow_motion *motion, feflow_coordinate coordinate,
                                         double amplitude, double frequency, double phase)
{
    FF_REQUIRE(motion, coordinate >= FEFLOW_SURGE && coordinate <= FEFLOW_PITCH);
    FF_TRY(ff_check_finite(motion, "the amplitude", amplitude));
    FF_TRY(ff_check_finite(motion, "the phase", phase));
    if (amplitude != 0 || frequency != 0)
        FF_TRY(ff_check_positive(motion, "the frequency", frequency));
    motion->harmonics[coordinate] =
        amplitude != 0 ? (ff_harmonic){amplitude, frequency, ff_radians(phase)} : (ff_harmonic){0};
    return FEFLOW_OK;
}

feflow_status feflow_motion_set_function(feflow_motion *motion, feflow_motion_fn function,
                                         void *user, double time_scale)
{
    FF_REQUIRE(motion, true);
    if (function)
        FF_TRY(ff_check_positive(motion, "the time scale", time_scale));
    motion->function = function;
    motion->user = user;
    motion->time_scale = time_scale;
    return FEFLOW_OK;
}

feflow_status ff_motion_fit(feflow_motion *motion, const ff_samples *samples,
                            feflow_extension extension)
{
    FF_SCOPED ff_track *track = NULL;
    if (samples)
        FF_TRY(ff_track_fit(samples, extension, &track));
    FF_ASSIGN(motion->track, track);
    motion->extension = extension;
    return FEFLOW_OK;
}

feflow_status feflow_motion_set_extension(feflow_motion *motion, feflow_extension extension)
{
    FF_REQUIRE(motion, extension >= FEFLOW_REFUSE && extension <= FEFLOW_REPEAT);
    return ff_motion_fit(motion, motion->track ? motion->track->samples : NULL, extension);
}

feflow_vec2 feflow_motion_pivot(const feflow_motion *motion)
{
    return motion ? motion->pivot : (vec2){0, 0};
}

static bool repeats_after(double time, const double *periods, int count)
{
    for (int i = 0; i < count; i++)
        if (fabs(remainder(time, periods[i])) > 1e-9 * time)
            return false;
    return true;
}

double feflow_motion_period(const feflow_motion *motion)
{
    if (!motion || motion->function || (motion->track && motion->extension != FEFLOW_REPEAT))
        return 0;
    double periods[FF_COORDINATES + 1];
    int count = 0;
    for (int c = 0; c < FF_COORDINATES; c++)
        if (motion->harmonics[c].amplitude != 0)
            periods[count++] = 1 / motion->harmonics[c].frequency;
    if (motion->track)
        periods[count++] = motion->track->span;
    double longest = 0;
    for (int i = 0; i < count; i++)
        longest = ff_max(longest, periods[i]);
    for (int cycles = 1; cycles <= MAX_CYCLES; cycles++)
        if (repeats_after(cycles * longest, periods, count))
            return cycles * longest;
    return 0;
}

double feflow_motion_end(const feflow_motion *motion)
{
    if (!motion || !motion->track || motion->extension == FEFLOW_REPEAT)
        return INFINITY;
    return motion->track->times[motion->track->count];
}

double feflow_motion_resolution(const feflow_motion *motion)
{
    if (!motion)
        return INFINITY;
    double resolution = motion->track ? motion->track->least_step : INFINITY;
    for (int c = 0; c < FF_COORDINATES; c++)
        if (motion->harmonics[c].amplitude != 0)
            resolution = ff_min(resolution, 1 / (16 * motion->harmonics[c].frequency));
    return motion->function ? ff_min(resolution, motion->time_scale / 8) : resolution;
}
