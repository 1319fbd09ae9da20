/* A comma may part numbers or mark decimals. It marks decimals where a digit follows it, its field
 * has no point, and something else parts the fields of the line. */
#include "airfoil/row.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_FIELD = 256
};

static bool is_digit(char character)
{
    return isdigit((unsigned char)character);
}

static bool is_separator(const char *text)
{
    return *text && (strchr(" \t;|\"'()[]%", *text) || (*text == ',' && !is_digit(text[1])));
}

static const char *skip_separators(const char *text)
{
    while (is_separator(text) || *text == ',')
        text++;
    return text;
}

static bool starts_comment(const char *text)
{
    return *text == '#' || *text == '!' || (text[0] == '/' && text[1] == '/');
}

/* The length of the field at `text`, or 0 if it cannot consist of numbers. */
static size_t field_length(const char *text)
{
    size_t length = 0;
    for (; text[length] && !is_separator(text + length) && !starts_comment(text + length); length++)
        if (length + 1 >= MAX_FIELD || !strchr("0123456789+-.,eEdD", text[length]))
            return 0;
    return length;
}

/* Fixed columns of Fortran leave no space before a minus sign. */
static bool starts_abutting_number(const char *previous, const char *text)
{
    return *text == '-' && strchr(previous, '.') < text && strchr(previous, '.') &&
           strchr(text, '.');
}

/* Adds the numbers of a field to the row, or returns false and adds none. */
static bool parse_field(const char *text, size_t length, bool alone, ff_row *row)
{
    char field[MAX_FIELD] = "";
    const bool decimal_comma = !alone && !memchr(text, '.', length);
    for (size_t i = 0; i < length; i++) {
        field[i] = text[i];
        if (text[i] == 'd' || text[i] == 'D')
            field[i] = 'e';
        if (text[i] == ',' && decimal_comma)
            field[i] = '.';
    }
    ff_row longer = *row;
    for (char *start = field, *end = NULL; *start; start = end + (*end == ',')) {
        const double value = strtod(start, &end);
        if (end == start || (*end && *end != ',' && !starts_abutting_number(start, end)))
            return false;
        if (longer.count < FF_ROW_VALUES)
            longer.values[longer.count] = value;
        longer.count++;
    }
    *row = longer;
    return true;
}

ff_row ff_row_parse(const char *line)
{
    ff_row row = {.rest = skip_separators(line)};
    if (line[strspn(line, " \t")] == '%')
        row.rest = "";
    for (size_t length = field_length(row.rest); length > 0; length = field_length(row.rest)) {
        const char *next = skip_separators(row.rest + length);
        const bool alone =
            row.count == 0 && (field_length(next) == 0 || isalpha((unsigned char)*next));
        const bool bracketed = row.count > 0 && row.rest[-1] == '(' && is_digit(*row.rest);
        if (!parse_field(row.rest, length, alone, &row))
            break;
        row.bracketed |= bracketed;
        row.rest = next;
    }
    if (starts_comment(row.rest))
        row.rest = "";
    return row;
}
