/* The splines through the rows of a motion's table. A track never changes once made. */
#ifndef FF_TRACK_H
#define FF_TRACK_H

#include "motion/samples.h"

/* A coordinate at one time. */
typedef struct ff_jet {
    double value, rate, acceleration;
} ff_jet;

/* In powers of the time since the piece began. The fourth is for the integral of a rate. */
typedef struct ff_track_piece {
    double powers[FF_COORDINATES][5];
} ff_track_piece;

typedef struct ff_track {
    ff_object object;
    const ff_samples *samples;
    feflow_extension extension;
    int count;     /* Of the pieces. */
    double *times; /* One more than the pieces. */
    ff_track_piece *pieces;
    double span, least_step;
    double turn; /* What a table of rates adds to alpha over its span. */
} ff_track;

feflow_status ff_track_fit(const ff_samples *samples, feflow_extension extension, ff_track **track);
/* Adds the track's part to each coordinate. */
feflow_status ff_track_add(const ff_track *track, double time, ff_jet sum[FF_COORDINATES]);

#endif
