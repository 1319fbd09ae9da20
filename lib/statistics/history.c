#include "statistics/history.h"
#include "context/text.h"
#include "table/table.h"

#include <math.h>
#include <string.h>

static void clear_history(void *self)
{
    ff_history *history = self;
    ff_release(history->heading);
    free(history->numbers);
}

static double *numbers_of(const ff_history *history, int column)
{
    return history->numbers + (size_t)column * (size_t)history->row_count;
}

static feflow_status find_numbers(const ff_history *history, const char *name,
                                  const double **numbers)
{
    char known[256] = "";
    for (int c = 0; c < history->heading->columns.count; c++) {
        const char *column = history->heading->columns.items[c].name;
        if (strcmp(column, name) == 0) {
            *numbers = numbers_of(history, c);
            return FEFLOW_OK;
        }
        ff_append_item(known, sizeof known, "%s", column);
    }
    return FF_FAIL(history, FEFLOW_ERR_NOT_FOUND, "the history has no column '%s'; it has %s", name,
                   known);
}

static feflow_status check_filled(const ff_history *history, const char *name,
                                  const double *numbers)
{
    for (int row = 0; row < history->row_count; row++)
        if (!isfinite(numbers[row]))
            return FF_FAIL(history, FEFLOW_ERR_ARGUMENT,
                           "the history's column '%s' has no finite number in row %d", name, row);
    return FEFLOW_OK;
}

static feflow_status check_times(const ff_history *history)
{
    FF_TRY(check_filled(history, "t", history->t));
    for (int row = 1; row < history->row_count; row++)
        if (history->t[row] <= history->t[row - 1])
            return FF_FAIL(history, FEFLOW_ERR_ARGUMENT,
                           "the history's times must rise, but row %d has t = %.15g after %.15g",
                           row, history->t[row], history->t[row - 1]);
    return FEFLOW_OK;
}

feflow_status ff_history_create(const feflow_table *table, ff_history **history)
{
    if (table->row_count == 0)
        return FF_FAIL(table, FEFLOW_ERR_ARGUMENT, "the history has no rows");
    FF_SCOPED ff_history *self = NULL;
    FF_NEW(table, self, clear_history);
    self->row_count = table->row_count;
    FF_TRY(feflow_table_create(FF_CONTEXT(table), &self->heading));
    FF_TRY(ff_table_copy_row(table, 0, self->heading, 0));
    FF_ALLOCATE(table, self->numbers, (size_t)table->columns.count * (size_t)table->row_count);
    for (int c = 0; c < table->columns.count; c++)
        for (int row = 0; row < table->row_count; row++)
            numbers_of(self, c)[row] = ff_table_entry(table, row, c).number;
    FF_TRY(find_numbers(self, "t", &self->t));
    FF_TRY(check_times(self));
    *history = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_history_curve(const ff_history *history, const char *column, ff_curve *curve)
{
    const double *numbers = NULL;
    FF_TRY(find_numbers(history, column, &numbers));
    return ff_curve_fit(history, history->row_count, history->t, numbers, curve);
}

feflow_status ff_history_signal(const ff_history *history, const char *column, ff_curve *curve)
{
    FF_TRY(ff_history_curve(history, column, curve));
    return check_filled(history, column, curve->y);
}
