/* Where a statistic is heading, from its values in equal spans of time. */
#ifndef FF_SEQUENCE_H
#define FF_SEQUENCE_H

#include "statistics/curve.h"

enum {
    FF_FEWEST_TERMS = 5,
    FF_MOST_TERMS = 65
};

/* The latest term comes first. */
typedef struct ff_sequence {
    double terms[FF_MOST_TERMS];
    int count;
} ff_sequence;

/* Each statistic in the last `count` spans of a curve, as far back as it has numbers. */
typedef struct ff_trends {
    ff_sequence of[FF_STATISTIC_COUNT];
} ff_trends;

ff_trends ff_trends_of(const ff_curve *curve, double span, int count, double period);

/* How far the limit may be from the latest term: infinite if the sequence is not seen to converge,
 * unless its last terms differ by no more than `negligible`. */
double ff_remainder(const ff_sequence *sequence, double negligible);
/* The remainder, or where that is infinite, twice the range of the terms. */
double ff_sequence_error(const ff_sequence *sequence);

/* The lesser of the greatest rise and the greatest fall, so 0 for values that never turn back. */
double ff_swing(int count, const double *values);

#endif
