/* The inside of a motion. */
#ifndef FF_MOTION_H
#define FF_MOTION_H

#include "context/file.h"
#include "motion/track.h"

typedef struct ff_drift {
    double offset, rate;
} ff_drift;

typedef struct ff_harmonic {
    double amplitude, frequency;
    double phase; /* In radians. */
} ff_harmonic;

struct feflow_motion {
    ff_object object;
    feflow_vec2 pivot;
    ff_drift drifts[FF_COORDINATES];
    ff_harmonic harmonics[FF_COORDINATES];
    feflow_motion_fn function;
    void *user;
    double time_scale;
    feflow_extension extension;
    const ff_track *track; /* NULL without a table. Copies share it. */
};

/* Replaces the table and the extension, or neither. */
feflow_status ff_motion_fit(feflow_motion *motion, const ff_samples *samples,
                            feflow_extension extension);
/* feflow_motion_read_table() on the bytes of a file, as from ff_file_read(). */
feflow_status ff_motion_parse(feflow_motion *motion, const char *path, ff_bytes *contents);

#endif
