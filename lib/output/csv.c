/* Tables as RFC 4180 text. */
#include "context/file.h"
#include "table/table.h"

#include <feflow/output.h>

#include <math.h>
#include <string.h>

enum {
    HEADER = -1
};

typedef struct excerpt {
    const feflow_table *table;
    int first_row; /* May be HEADER. */
} excerpt;

static void write_text(FILE *stream, const char *text)
{
    const bool formula = strchr("=+-@\t\r", text[0]);
    const bool quoted = formula || strpbrk(text, ",;\"\r\n");
    if (quoted)
        fputs(formula ? "\"'" : "\"", stream);
    for (const char *c = text; *c; c++) {
        if (*c == '"')
            fputc('"', stream);
        fputc(*c, stream);
    }
    if (quoted)
        fputc('"', stream);
}

static feflow_status write_rows(FILE *stream, const void *data)
{
    const excerpt *rows = data;
    const feflow_table *table = rows->table;
    for (int row = rows->first_row; row < table->row_count; row++)
        for (int c = 0; c < table->columns.count; c++) {
            const ff_entry entry = row == HEADER ? (ff_entry){NAN, table->columns.items[c].name}
                                                 : ff_table_entry(table, row, c);
            if (entry.text && entry.text[0])
                write_text(stream, entry.text);
            else if (!isnan(entry.number))
                ff_write_number(stream, entry.number);
            else if (table->columns.count == 1) /* Readers skip an empty line. */
                fputs("\"\"", stream);
            fputc(c + 1 < table->columns.count ? ',' : '\n', stream);
        }
    return FEFLOW_OK;
}

feflow_status feflow_output_write_csv(const feflow_table *table, const char *path)
{
    FF_REQUIRE(table, path);
    return ff_file_write(FF_CONTEXT(table), path, write_rows, &(excerpt){table, HEADER});
}

feflow_status feflow_output_append_csv(const feflow_table *table, int64_t first_row,
                                       const char *path)
{
    FF_REQUIRE(table, path && first_row >= 0 && first_row <= table->row_count);
    if (first_row == 0)
        return feflow_output_write_csv(table, path);
    return ff_file_append(FF_CONTEXT(table), path, write_rows, &(excerpt){table, (int)first_row});
}
