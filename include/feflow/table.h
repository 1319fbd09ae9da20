/** Named columns of numbers and text, in which the library returns lists of results. Later releases
 *  may add columns to a table, so find them by name. Rows are numbered from 0. */
#ifndef FEFLOW_TABLE_H
#define FEFLOW_TABLE_H

#include <feflow/context.h>

typedef struct feflow_table feflow_table;

FEFLOW_API feflow_status feflow_table_create(feflow_context *context, feflow_table **table);
FEFLOW_API void feflow_table_destroy(feflow_table *table);

FEFLOW_API int64_t feflow_table_row_count(const feflow_table *table);
FEFLOW_API int64_t feflow_table_column_count(const feflow_table *table);
/** NULL if there is no such index. */
FEFLOW_API const char *feflow_table_column_name(const feflow_table *table, int64_t index);

/** Setting a cell of the row after the last adds that row; a new name adds a column. */
FEFLOW_API feflow_status feflow_table_set_number(feflow_table *table, int64_t row,
                                                 const char *column, double number);
FEFLOW_API feflow_status feflow_table_set_text(feflow_table *table, int64_t row, const char *column,
                                               const char *text);

/** NaN if there is no such cell, or it holds no number. */
FEFLOW_API double feflow_table_number(const feflow_table *table, int64_t row, const char *column);
/** NULL if there is no such cell, or it holds no text. Valid until the cell is set again. */
FEFLOW_API const char *feflow_table_text(const feflow_table *table, int64_t row,
                                         const char *column);

#endif
