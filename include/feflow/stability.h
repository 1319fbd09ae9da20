/** Whether a steady flow is stable. A steady solver finds unstable flows as readily as stable ones,
 *  but an experiment shows only the stable ones; the others shed vortices or drift away.
 *
 *  A small disturbance grows as exp((growth_rate + i angular_frequency) t), in the problem's own
 *  unit of time. The eigenvalues with the greatest growth are found with SLEPc, whatever their
 *  frequency, up to about sqrt(Re) U / (2 c). They have no error bars. In a stable open flow the
 *  slowest decay belongs to the far wake, and its rate depends on the box and the mesh. */
#ifndef FEFLOW_STABILITY_H
#define FEFLOW_STABILITY_H

#include <feflow/solver.h>
#include <feflow/table.h>

typedef struct feflow_stability feflow_stability;

/** 0 in a build without SLEPc, where creating one fails with FEFLOW_ERR_DEPENDENCY. */
FEFLOW_API int feflow_stability_is_available(void);

/** The leading `count` modes of the solver's solution, on its own mesh. A complex pair counts once.
 *  There may be fewer, if the reason is not FEFLOW_CONVERGED. */
FEFLOW_API feflow_status feflow_stability_create(feflow_solver *solver, int64_t count,
                                                 feflow_reason *reason,
                                                 feflow_stability **stability);
FEFLOW_API void feflow_stability_destroy(feflow_stability *stability);

/** A row per mode, the fastest growing first: growth_rate, and angular_frequency, which is not
 *  negative. */
FEFLOW_API feflow_status feflow_stability_get_eigenvalues(const feflow_stability *stability,
                                                          feflow_table **eigenvalues);
/** The two parts of a mode, scaled to a greatest speed of 1. */
FEFLOW_API feflow_status feflow_stability_get_mode(const feflow_stability *stability, int64_t index,
                                                   feflow_field **real_part,
                                                   feflow_field **imaginary_part);

#endif
