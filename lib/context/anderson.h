/* Anderson's acceleration of a fixed-point iteration (Walker and Ni 2011). It combines the
 * corrections so far, as GMRES would if the equations were linear. */
#ifndef FF_ANDERSON_H
#define FF_ANDERSON_H

#include "context/object.h"

typedef struct ff_anderson {
    ff_object object;
    ptrdiff_t size, counted; /* Entries of a state, and the first ones, which count in its norm. */
    int depth, count;        /* Set `count` to 0 to start afresh; it does so itself at `depth`. */
    /* Per iteration, the differences from the one before: of the corrections, made orthonormal, and
     * of the corrected states. The last pair holds the latest ones themselves. */
    double *directions, *effects;
} ff_anderson;

feflow_status ff_anderson_create(feflow_context *context, ptrdiff_t size, ptrdiff_t counted,
                                 int depth, ff_anderson **anderson);
/* The root mean square. */
double ff_anderson_norm(const ff_anderson *anderson, const double *vector);
/* Improves a state from which `correction` has just been taken, and leaves in that what is left of
 * it after the mixing. */
void ff_anderson_mix(ff_anderson *anderson, double *correction, double *state);
/* y = a x + b y */
void ff_blend(ptrdiff_t size, double a, const double *x, double b, double *y);

#endif
