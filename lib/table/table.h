/* The inside of a table. */
#ifndef FF_TABLE_H
#define FF_TABLE_H

#include "context/object.h"

#include <feflow/table.h>

typedef struct ff_entry {
    double number; /* NaN beside a text, and in an empty cell. */
    char *text;
} ff_entry;

typedef struct ff_column {
    char *name;
    FF_LIST(ff_entry) entries; /* It may end before the table does. */
} ff_column;

struct feflow_table {
    ff_object object;
    FF_LIST(ff_column) columns;
    int row_count;
};

ff_entry ff_table_entry(const feflow_table *table, int row, int column);

/* A table without rows, with the columns in a comma-separated list. */
feflow_status ff_table_create(feflow_context *context, const char *columns, feflow_table **table);
feflow_status ff_table_add_columns(feflow_table *table, const char *columns);
/* Adds a row whose first `count` columns hold these numbers. */
feflow_status ff_table_append(feflow_table *table, int count, const double *numbers);
/* Copies the cells of one row into a row of another table. */
feflow_status ff_table_copy_row(const feflow_table *source, int from, feflow_table *table, int to);

/* Adds all the rows of another table. */
feflow_status ff_table_extend(feflow_table *table, const feflow_table *source);
feflow_status ff_table_copy(const feflow_table *table, feflow_table **copy);

#endif
