/* A column of a history as a function of time. */
#ifndef FF_CURVE_H
#define FF_CURVE_H

#include "context/object.h"

#include <feflow/statistics.h>

enum {
    FF_PIECE_TERMS = 6,
    FF_STATISTIC_COUNT = FEFLOW_COSINE + 1
};

/* A polynomial in the fraction of the step from one row to the next, lowest power first. */
typedef struct ff_piece {
    double terms[FF_PIECE_TERMS];
} ff_piece;

/* Declare it FF_SCRATCH, which frees the pieces. The rows are borrowed. */
typedef struct ff_curve {
    ff_piece *pieces;
    const double *t, *y;
    int count;
} ff_curve;

typedef struct ff_sample {
    double t, y;
} ff_sample;

typedef struct ff_extremes {
    ff_sample least, greatest;
} ff_extremes;

typedef struct ff_summary {
    double of[FF_STATISTIC_COUNT];
} ff_summary;

/* Needs at least one row, and rising times. */
feflow_status ff_curve_fit(const void *owner, int count, const double *t, const double *y,
                           ff_curve *curve);

/* The row that begins the step in which `time` lies, or the nearest step. */
int ff_curve_row(const ff_curve *curve, double time);
double ff_curve_value(const ff_curve *curve, double time);
double ff_curve_slope(const ff_curve *curve, double time);
/* When the curve rises through `level`, in a step that begins at or below it and ends above. */
double ff_curve_crossing(const ff_curve *curve, int row, double level);
ff_extremes ff_curve_extremes(const ff_curve *curve, double from, double to);

/* The statistics of a span, which may be an instant; all are NaN if the curve is NaN in it. The
 * sine and cosine are NaN if `period` is. */
ff_summary ff_summarize(const ff_curve *curve, double from, double to, double period);
/* The value at a fraction of the step that begins at `row`. */
double ff_curve_within(const ff_curve *curve, int row, double fraction);

static inline double ff_curve_end(const ff_curve *curve)
{
    return curve->t[curve->count - 1];
}

static inline double ff_curve_duration(const ff_curve *curve)
{
    return ff_curve_end(curve) - curve->t[0];
}

#endif
