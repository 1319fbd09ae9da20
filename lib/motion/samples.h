/* The rows of a motion's table on their way from the user to a spline. Each remembers where it came
 * from, so that a refusal can name it. */
#ifndef FF_SAMPLES_H
#define FF_SAMPLES_H

#include "context/object.h"

#include <feflow/motion.h>

enum {
    FF_COORDINATES = 3
};

typedef struct ff_motion_sample {
    double time, values[FF_COORDINATES];
    int line; /* In the file; 0 for a row of a feflow_table. */
} ff_motion_sample;

typedef struct ff_samples {
    ff_object object;
    char *path; /* NULL if the rows come from a feflow_table. */
    bool pitch_is_rate;
    FF_LIST(ff_motion_sample) rows;
} ff_samples;

feflow_status ff_samples_create(feflow_context *context, const char *path, ff_samples **samples);
/* Refuses a time that does not rise. */
feflow_status ff_samples_add(ff_samples *samples, ff_motion_sample row);

/* Both put the source and the line before the text; a line of 0 is left out. */
void ff_samples_warn(const ff_samples *samples, int line, const char *format, ...) FF_PRINTF(3);
void ff_samples_explain(const ff_samples *samples, int line, const char *format, ...) FF_PRINTF(3);

#define FF_REFUSE_SAMPLES(samples, line, ...)        \
    (ff_samples_explain(samples, line, __VA_ARGS__), \
     (samples)->path ? FEFLOW_ERR_FORMAT : FEFLOW_ERR_ARGUMENT)

#endif
