/* Tables as RFC 4180 text. */
#include "context/file.h"
#include "context/text.h"
#include "table/table.h"

#include <feflow/output.h>

#include <math.h>
#include <string.h>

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

/* With the fewest digits, from 15 up, that read back as the same number. */
static void write_number(FILE *stream, double number)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        ff_format(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    fputs(text, stream);
}

static feflow_status write_table(FILE *stream, const void *data)
{
    const feflow_table *table = data;
    for (int row = -1; row < table->row_count; row++)
        for (int c = 0; c < table->columns.count; c++) {
            const ff_entry entry = row < 0 ? (ff_entry){NAN, table->columns.items[c].name}
                                           : ff_table_entry(table, row, c);
            if (entry.text && entry.text[0])
                write_text(stream, entry.text);
            else if (!isnan(entry.number))
                write_number(stream, entry.number);
            else if (table->columns.count == 1) /* Readers skip an empty line. */
                fputs("\"\"", stream);
            fputc(c + 1 < table->columns.count ? ',' : '\n', stream);
        }
    return FEFLOW_OK;
}

feflow_status feflow_output_write_csv(const feflow_table *table, const char *path)
{
    FF_REQUIRE(table, path);
    return ff_file_write(FF_CONTEXT(table), path, write_table, table);
}
