/* A motion's table from a feflow_table. */
#include "table/table.h"
#include "motion/columns.h"
#include "motion/motion.h"

#include <string.h>

static feflow_status choose_columns(ff_samples *samples, const feflow_table *table,
                                    ff_motion_columns *columns)
{
    FF_SCRATCH ff_heading *headings = NULL;
    FF_ALLOCATE(samples, headings, table->columns.count + 1);
    for (int c = 0; c < table->columns.count; c++) {
        const char *name = table->columns.items[c].name;
        headings[c] = ff_heading_parse(name, (int)strlen(name));
    }
    return ff_columns_choose(samples, 0, headings, table->columns.count, columns);
}

feflow_status feflow_motion_set_table(feflow_motion *motion, const feflow_table *table)
{
    FF_REQUIRE(motion, table);
    FF_SCOPED ff_samples *samples = NULL;
    ff_motion_columns columns;
    FF_TRY(ff_samples_create(FF_CONTEXT(motion), NULL, &samples));
    FF_TRY(choose_columns(samples, table, &columns));
    for (int row = 0; row < table->row_count; row++) {
        double numbers[FF_NO_QUANTITY];
        for (int q = 0; q < FF_NO_QUANTITY; q++)
            numbers[q] = ff_table_entry(table, row, columns.index[q]).number;
        FF_TRY(ff_columns_add_row(samples, 0, &columns, numbers));
    }
    return ff_motion_fit(motion, samples, motion->extension);
}
