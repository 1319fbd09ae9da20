#include "support/support.h"

#include <feflow/table.h>

TEST(a_cell_holds_a_number_or_a_text_or_nothing)
{
    FF_SCOPED feflow_table *table = NULL;
    OK(feflow_table_create(context, &table));
    OK(feflow_table_set_number(table, 0, "a", 1));
    OK(feflow_table_set_text(table, 1, "b", "text"));
    assert_true(feflow_table_row_count(table) == 2 && feflow_table_column_count(table) == 2);
    assert_true(isnan(feflow_table_number(table, 1, "a")) && !feflow_table_text(table, 0, "b"));
    OK(feflow_table_set_text(table, 1, "b", feflow_table_text(table, 1, "b") + 1));
    assert_string_equal(feflow_table_text(table, 1, "b"), "ext");
    OK(feflow_table_set_number(table, 1, "b", 2));
    assert_true(feflow_table_number(table, 1, "b") == 2 && !feflow_table_text(table, 1, "b"));
}

TEST(cells_outside_a_table_are_empty_and_rows_cannot_be_skipped)
{
    FF_SCOPED feflow_table *table = NULL;
    OK(feflow_table_create(context, &table));
    OK(feflow_table_set_number(table, 0, "a", 1));
    assert_true(isnan(feflow_table_number(table, -1, "a")) &&
                isnan(feflow_table_number(table, 0, "b")));
    assert_null(feflow_table_column_name(table, 1));
    REFUSED(feflow_table_set_number(table, 2, "a", 1), FEFLOW_ERR_ARGUMENT, "row");
    assert_int_equal(feflow_table_row_count(table), 1);
}

RUN_TESTS(CASE(a_cell_holds_a_number_or_a_text_or_nothing),
          CASE(cells_outside_a_table_are_empty_and_rows_cannot_be_skipped))
