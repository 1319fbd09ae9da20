/* A comma may part numbers or mark decimals. It marks decimals where a digit follows it, its field
 * has no point, and something else parts the fields of the line. */
#include "table/row.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_FIELD = 256
};

static const char number_characters[] = "0123456789+-.,eEdD";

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
        if (length + 1 >= MAX_FIELD || !strchr(number_characters, text[length]))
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

double ff_row_number(const char *text, int length)
{
    ff_row row = {0};
    const bool plausible = length < MAX_FIELD && strspn(text, number_characters) >= (size_t)length;
    const bool parsed = plausible && parse_field(text, (size_t)length, false, &row);
    return parsed && row.count == 1 && text[length - 1] != ',' ? row.values[0] : NAN;
}

/* What a spreadsheet leaves in a cell that it could not compute, such as #DIV/0! or #N/A. */
static bool is_error_cell(const char *text)
{
    if (*text != '#')
        return false;
    const size_t length = strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return strncmp(text, "#N/A", 4) == 0 || strncmp(text, "#NV", 3) == 0 ||
           (length >= 3 && (text[length + 1] == '!' || text[length + 1] == '?'));
}

const char *ff_row_comment(const char *line)
{
    line += strspn(line, " \t\"");
    const bool comment = (starts_comment(line) && !is_error_cell(line)) || *line == '%';
    return comment ? line + strspn(line, "#!/%") : NULL;
}

static bool parts_cells(char character, char separator)
{
    return character == separator || (separator == ' ' && character == '\t');
}

/* A mark that a separator follows, as in the heading "Step #,", starts no comment. */
static bool ends_line(const char *text, char separator)
{
    return !*text || (starts_comment(text) && !is_error_cell(text) &&
                      (separator == ' ' || text[1] != separator));
}

/* Past the brackets that open at `text`, with the unit in them; or NULL. */
static const char *past_unit(const char *text)
{
    if (*text != '(' && *text != '[')
        return NULL;
    const char *close = text + 1 + strcspn(text + 1, "()[]");
    return *close == ')' || *close == ']' ? close + 1 : NULL;
}

/* Between blanks, a name keeps the unit after it, and Fortran's abutting numbers come apart. */
static const char *word_end(const char *start, const char *end)
{
    const char *unit_end = past_unit(end + strspn(end, " \t"));
    if (isalpha((unsigned char)*start) && unit_end)
        return unit_end;
    const char *point = memchr(start, '.', (size_t)(end - start));
    for (const char *at = point; at && at < end; at++)
        if (*at == '-' && (is_digit(at[-1]) || at[-1] == '.') &&
            memchr(at, '.', (size_t)(end - at)))
            return at;
    return end;
}

/* A mark within a word starts no comment: "1.#INF" is not 1. */
static const char *cell_end(const char *start, char separator)
{
    const char *close = *start == '"' || *start == '\'' ? strchr(start + 1, *start) : NULL;
    const char *end = close ? close + 1 : start;
    while (*end && !parts_cells(*end, separator) &&
           !((end == start || isblank((unsigned char)end[-1])) && ends_line(end, separator)))
        end = past_unit(end) ? past_unit(end) : end + 1;
    return separator == ' ' && !close ? word_end(start, end) : end;
}

static ff_row_cell trimmed_cell(const char *start, const char *end)
{
    while (start < end && strchr(" \t\"'", *start))
        start++;
    while (start < end && strchr(" \t\"'", end[-1]))
        end--;
    const int length = (int)(end - start);
    return (ff_row_cell){start, length, ff_row_number(start, length)};
}

void ff_row_split(const char *line, char separator, ff_row_cells *cells)
{
    cells->count = cells->width = cells->filled = cells->numbers = 0;
    for (bool more = true; more && cells->width < FF_ROW_CELLS;) {
        line += strspn(line, separator == '\t' ? " " : " \t");
        if (separator == ' ' && ends_line(line, separator))
            return;
        const char *end = cell_end(line, separator);
        const ff_row_cell cell = trimmed_cell(line, end);
        cells->items[cells->width++] = cell;
        cells->count = cell.length > 0 ? cells->width : cells->count;
        cells->filled += cell.length > 0;
        cells->numbers += !isnan(cell.number);
        more = !ends_line(end, separator);
        line = end + parts_cells(*end, separator);
    }
}
