/* GSL's default error handler aborts, and the host may have its own. */
#ifndef FF_GSL_GUARD_H
#define FF_GSL_GUARD_H

#include <gsl/gsl_errno.h>

static inline void ff_restore_gsl_handler(gsl_error_handler_t *const *handler)
{
    gsl_set_error_handler(*handler);
}

/* For the rest of the block, GSL reports errors by its return values alone. */
#define FF_QUIET_GSL                                         \
    __attribute__((cleanup(ff_restore_gsl_handler), unused)) \
    gsl_error_handler_t *const ff_gsl_handler = gsl_set_error_handler_off()

#endif
