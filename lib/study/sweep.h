/* Sharing cases among ranks. */
#ifndef FF_SWEEP_H
#define FF_SWEEP_H

#include "table/table.h"

typedef struct ff_sweep ff_sweep;

typedef feflow_status (*ff_sweep_work)(ff_sweep *sweep, int index, feflow_table *rows, void *data);

/* As feflow_sweep_run(). */
feflow_status ff_sweep_run(feflow_context *context, int count, ff_sweep_work work, void *data,
                           feflow_table **rows);
/* Counts a finished piece of work, and returns how many all the ranks have counted. */
int ff_sweep_tick(ff_sweep *sweep);

#endif
