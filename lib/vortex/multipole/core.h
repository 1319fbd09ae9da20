/* The smooth core of a particle, as <feflow/multipole.h> defines it. */
#ifndef FF_VORTEX_CORE_H
#define FF_VORTEX_CORE_H

#include "geometry/vec2.h"

/* The angular speed round a circulation of 2 pi, g / r^2. */
FF_INLINE double ff_swirl(double distance_squared, double per_core_squared)
{
    const double q = distance_squared * per_core_squared;
    const double within = per_core_squared * (8 + q * (-18 + q * (16 - 5 * q)));
    const double beyond = 1 / distance_squared;
    return q < 1 ? within : beyond;
}

#endif
