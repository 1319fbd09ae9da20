#include "table/table.h"

#include <math.h>
#include <string.h>

static void clear_table(void *self)
{
    feflow_table *table = self;
    for (int c = 0; c < table->columns.count; c++) {
        ff_column *column = &table->columns.items[c];
        for (int row = 0; row < column->entries.count; row++)
            free(column->entries.items[row].text);
        free(column->entries.items);
        free(column->name);
    }
    free(table->columns.items);
}

feflow_status feflow_table_create(feflow_context *context, feflow_table **table)
{
    FF_REQUIRE(context, table);
    FF_NEW(context, *table, clear_table);
    return FEFLOW_OK;
}

void feflow_table_destroy(feflow_table *table)
{
    ff_release(table);
}

int64_t feflow_table_row_count(const feflow_table *table)
{
    return table ? table->row_count : 0;
}

int64_t feflow_table_column_count(const feflow_table *table)
{
    return table ? table->columns.count : 0;
}

const char *feflow_table_column_name(const feflow_table *table, int64_t index)
{
    const bool exists = index >= 0 && index < feflow_table_column_count(table);
    return exists ? table->columns.items[index].name : NULL;
}

static int find_column(const feflow_table *table, const char *name)
{
    for (int c = 0; c < table->columns.count; c++)
        if (strcmp(table->columns.items[c].name, name) == 0)
            return c;
    return -1;
}

static feflow_status add_column(feflow_table *table, const char *name, size_t length)
{
    FF_SCRATCH char *copy = strndup(name, length);
    if (!copy)
        return FF_OUT_OF_MEMORY(table);
    FF_APPEND(table, table->columns, (ff_column){.name = copy});
    copy = NULL;
    return FEFLOW_OK;
}

feflow_status ff_table_add_columns(feflow_table *table, const char *columns)
{
    for (const char *name = columns; *name; name += *name == ',') {
        const size_t length = strcspn(name, ",");
        FF_TRY(add_column(table, name, length));
        name += length;
    }
    return FEFLOW_OK;
}

feflow_status ff_table_create(feflow_context *context, const char *columns, feflow_table **table)
{
    FF_SCOPED feflow_table *self = NULL;
    FF_TRY(feflow_table_create(context, &self));
    FF_TRY(ff_table_add_columns(self, columns));
    *table = ff_retain(self);
    return FEFLOW_OK;
}

static feflow_status store(feflow_table *table, int64_t row, const char *name, double number,
                           const char *text)
{
    FF_REQUIRE(table, name && name[0] && row >= 0 && row <= table->row_count);
    if (find_column(table, name) < 0)
        FF_TRY(add_column(table, name, strlen(name)));
    ff_column *column = &table->columns.items[find_column(table, name)];
    while (column->entries.count <= row)
        FF_APPEND(table, column->entries, (ff_entry){NAN, NULL});
    char *copy = NULL;
    if (text)
        FF_DUPLICATE(table, copy, text, strlen(text) + 1);
    free(column->entries.items[row].text);
    column->entries.items[row] = (ff_entry){number, copy};
    table->row_count += row == table->row_count;
    return FEFLOW_OK;
}

feflow_status feflow_table_set_number(feflow_table *table, int64_t row, const char *column,
                                      double number)
{
    return store(table, row, column, number, NULL);
}

feflow_status feflow_table_set_text(feflow_table *table, int64_t row, const char *column,
                                    const char *text)
{
    FF_REQUIRE(table, text);
    return store(table, row, column, NAN, text);
}

feflow_status ff_table_append(feflow_table *table, int count, const double *numbers)
{
    const int row = table->row_count;
    for (int c = 0; c < count; c++)
        FF_TRY(store(table, row, table->columns.items[c].name, numbers[c], NULL));
    return FEFLOW_OK;
}

feflow_status ff_table_copy_row(const feflow_table *source, int from, feflow_table *table, int to)
{
    for (int c = 0; c < source->columns.count; c++) {
        const ff_entry entry = ff_table_entry(source, from, c);
        FF_TRY(store(table, to, source->columns.items[c].name, entry.number, entry.text));
    }
    return FEFLOW_OK;
}

feflow_status ff_table_extend(feflow_table *table, const feflow_table *source)
{
    for (int c = 0; c < source->columns.count; c++) {
        const char *name = source->columns.items[c].name;
        if (find_column(table, name) < 0)
            FF_TRY(add_column(table, name, strlen(name)));
    }
    for (int row = 0; row < source->row_count; row++)
        FF_TRY(ff_table_copy_row(source, row, table, table->row_count));
    return FEFLOW_OK;
}

feflow_status ff_table_copy(const feflow_table *table, feflow_table **copy)
{
    FF_SCOPED feflow_table *self = NULL;
    FF_TRY(feflow_table_create(FF_CONTEXT(table), &self));
    FF_TRY(ff_table_extend(self, table));
    *copy = ff_retain(self);
    return FEFLOW_OK;
}

ff_entry ff_table_entry(const feflow_table *table, int row, int column)
{
    const bool filled = column >= 0 && row < table->columns.items[column].entries.count;
    return filled ? table->columns.items[column].entries.items[row] : (ff_entry){NAN, NULL};
}

static ff_entry named_entry(const feflow_table *table, int64_t row, const char *column)
{
    if (!table || !column || row < 0 || row >= table->row_count)
        return (ff_entry){NAN, NULL};
    return ff_table_entry(table, (int)row, find_column(table, column));
}

double feflow_table_number(const feflow_table *table, int64_t row, const char *column)
{
    return named_entry(table, row, column).number;
}

const char *feflow_table_text(const feflow_table *table, int64_t row, const char *column)
{
    return named_entry(table, row, column).text;
}
