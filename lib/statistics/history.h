/* A copy of a table's numbers, a column at a time, with its times checked. */
#ifndef FF_HISTORY_H
#define FF_HISTORY_H

#include "statistics/curve.h"

typedef struct ff_history {
    ff_object object;
    feflow_table *heading; /* The first row alone, for the names of the columns. */
    double *numbers;
    const double *t;
    int row_count;
} ff_history;

feflow_status ff_history_create(const feflow_table *table, ff_history **history);

/* The curve borrows the history's numbers. */
feflow_status ff_history_curve(const ff_history *history, const char *column, ff_curve *curve);
/* The same, but every cell must hold a finite number. */
feflow_status ff_history_signal(const ff_history *history, const char *column, ff_curve *curve);

#endif
