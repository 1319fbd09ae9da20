#include "common/json.h"
#include "common/text.h"
#include "common/tool.h"

#include <math.h>
#include <stdlib.h>

static draft members;

void json_write_text(FILE *stream, const char *text)
{
    fputc('"', stream);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        const int length = wide_length((const char *)c);
        if (length > 0)
            c += fwrite(c, 1, (size_t)length, stream) > 0 ? length - 1 : 0;
        else if (*c == '"' || *c == '\\')
            fprintf(stream, "\\%c", *c);
        else if (*c < ' ' || *c > '~')
            fprintf(stream, "\\u%04x", *c < 0x80 ? *c : 0xFFFDU);
        else
            fputc(*c, stream);
    }
    fputc('"', stream);
}

static void write_number(FILE *stream, double number)
{
    char text[32] = "null";
    for (int digits = 15; digits <= 17 && isfinite(number); digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    fputs(text, stream);
}

static FILE *begin_member(const char *key)
{
    FILE *stream = members.stream ? members.stream : draft_open(&members);
    fputs(",\n  ", stream);
    json_write_text(stream, key);
    fputs(": ", stream);
    return stream;
}

void json_number(const char *key, double number)
{
    write_number(begin_member(key), number);
}

void json_text(const char *key, const char *text)
{
    json_write_text(begin_member(key), text);
}

void json_flag(const char *key, bool value)
{
    fputs(value ? "true" : "false", begin_member(key));
}

static void write_cell(FILE *stream, const feflow_table *table, int64_t row, const char *column)
{
    if (feflow_table_text(table, row, column))
        json_write_text(stream, feflow_table_text(table, row, column));
    else
        write_number(stream, feflow_table_number(table, row, column));
}

void json_table(const char *key, const feflow_table *table)
{
    FILE *stream = begin_member(key);
    fputc('[', stream);
    for (int64_t row = 0; row < feflow_table_row_count(table); row++) {
        fputs(row > 0 ? ",\n    {" : "\n    {", stream);
        for (int64_t c = 0; c < feflow_table_column_count(table); c++) {
            fputs(c > 0 ? ", " : "", stream);
            json_write_text(stream, feflow_table_column_name(table, c));
            fputs(": ", stream);
            write_cell(stream, table, row, feflow_table_column_name(table, c));
        }
        fputc('}', stream);
    }
    fputc(']', stream);
}

void json_column(const char *key, const feflow_table *table, const char *column)
{
    FILE *stream = begin_member(key);
    fputc('[', stream);
    for (int64_t row = 0; row < feflow_table_row_count(table); row++) {
        fputs(row > 0 ? ", " : "", stream);
        write_cell(stream, table, row, column);
    }
    fputc(']', stream);
}

void json_write(FILE *stream, const char *status, const char *message)
{
    if (message)
        json_text("message", message);
    json_text("version", feflow_version());
    fflush(members.stream);
    fprintf(stream, "{\n  \"status\": \"%s\"%s\n}\n", status, members.bytes);
    draft_save(&members, NULL);
    members = (draft){0};
}
