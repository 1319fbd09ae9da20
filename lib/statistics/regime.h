/* The ways in which a history can end: how to tell each, and how far to trust its statistics. */
#ifndef FF_REGIME_H
#define FF_REGIME_H

#include "statistics/curve.h"

/* What moves by less than this share of the tolerance is taken for rounding. */
#define FF_NEGLIGIBLE 1e-3

/* The curves by which a history is judged, and the terms. */
typedef struct ff_signals {
    ff_object object;
    FF_LIST(ff_curve) curves;
    double forcing; /* Its period, or 0. */
    double tolerance, patience;
    double first, end; /* The times of the first and last rows. */
} ff_signals;

typedef struct ff_verdict {
    feflow_regime regime;
    feflow_estimate period;
    double start;
} ff_verdict;

/* The tolerance times the greatest size of any signal from that time on. */
double ff_allowed(const ff_signals *signals, double from);
/* The greatest amplitude of any signal from that time on. */
double ff_amplitude(const ff_signals *signals, double from);
/* The signal that oscillates most from that time on, or NULL if none does beyond its noise. */
const ff_curve *ff_liveliest(const ff_signals *signals, double from);
/* The standard deviation of the noise from row to row. */
double ff_roughness(const ff_curve *curve, double from);
/* The least rise and fall that is not to be put down to noise or rounding. */
double ff_least_swing(const ff_curve *curve, double from, double allowed);

/* Finds the times at which a curve rises through a level, the latest first. */
typedef struct ff_crossings {
    const ff_curve *curve;
    double level, band; /* It must pass from a band below the level to a band above. */
    int row;
} ff_crossings;

/* Through the mean that the curve has from that time on. */
ff_crossings ff_crossings_of(const ff_curve *curve, double from);
/* NaN when there are no more. */
double ff_previous_crossing(ff_crossings *crossings);

bool ff_is_steady(const ff_signals *signals);
double ff_steady_error(const ff_curve *curve, double patience);

/* The value is NaN if the history has not become periodic. */
feflow_estimate ff_settled_period(const ff_signals *signals);
double ff_periodic_error(const ff_curve *curve, feflow_estimate period, feflow_statistic statistic);

ff_verdict ff_unsettled_verdict(const ff_signals *signals);
double ff_unsettled_error(const ff_curve *curve, const ff_verdict *verdict,
                          feflow_statistic statistic);

#endif
