/* Which lines of a file are points, and which columns are x and y. Anything may come before the
 * points and after them. Among them, a line that may be a damaged point is never passed over. */
#include "airfoil/airfoil.h"
#include "context/text.h"
#include "table/row.h"

#include <string.h>

typedef struct line {
    const char *text;
    int number;
    ff_row row;
} line;

/* Only the lines that hold something, in order. Declare it FF_SCRATCH. */
typedef FF_LIST(line) line_list;

enum {
    MAX_LINES = FF_MAX_AIRFOIL_POINTS + 10000
};

static feflow_status refuse_length(const ff_trace *trace)
{
    return FF_FAIL(trace, FEFLOW_ERR_LIMIT, "%s is longer than the limit of %d points", trace->path,
                   FF_MAX_AIRFOIL_POINTS);
}

/* Trims the line. Column headings, and a spreadsheet's note of the separator, are no title. */
static const char *title_in(char *text)
{
    text += strspn(text, " \t#!%\",;");
    for (size_t length = strlen(text); length > 0 && strchr(" \t\",;", text[length - 1]); length--)
        text[length - 1] = '\0';
    const bool headings = (*text == 'x' || *text == 'X') && strchr(" \t,;/(\"", text[1]);
    return !*text || headings || ff_starts_with(text, "sep=") ? NULL : text;
}

static feflow_status split_lines(char *text, const ff_trace *trace, line_list *lines,
                                 const char **title)
{
    FF_USE_C_LOCALE;
    bool seeking_title = true;
    for (int number = 1; text; number++) {
        char *start = strsep(&text, "\n");
        const ff_row row = ff_row_parse(start);
        seeking_title &= row.count < 2;
        const char *found = seeking_title ? title_in(start) : NULL;
        if (found) {
            *title = found;
            seeking_title = false;
        }
        if (lines->count == MAX_LINES)
            return refuse_length(trace);
        if (row.count > 0 || *row.rest)
            FF_APPEND(trace, *lines, (line){start, number, row});
    }
    return FEFLOW_OK;
}

/* The number of columns that most rows have, where 4 stands for any more; or 0. */
static int usual_columns(const line_list *lines)
{
    int rows[FF_ROW_VALUES + 2] = {0};
    int usual = 0;
    for (int i = 0; i < lines->count; i++) {
        const int count = (int)ff_min(lines->items[i].row.count, FF_ROW_VALUES + 1);
        if (count >= 2 && ++rows[count] > rows[usual])
            usual = count;
    }
    return usual;
}

/* Whether a column of the three only numbers the rows, or holds a plane's constant coordinate. */
static bool is_spare(const line_list *lines, int column)
{
    bool constant = true;
    bool counting = column == 0;
    const ff_row *previous = NULL;
    for (int i = 0; i < lines->count; i++) {
        const ff_row *row = &lines->items[i].row;
        if (row->count != 3)
            continue;
        if (previous) {
            constant &= row->values[column] == previous->values[column];
            counting &= row->values[column] == previous->values[column] + 1;
        }
        previous = row;
    }
    return constant || counting;
}

typedef struct layout {
    int columns, x, y;
    int first, last; /* Of the lines that hold the points. */
} layout;

static feflow_status choose_columns(const ff_trace *trace, const line_list *lines, layout *table)
{
    const line *first = &lines->items[table->first];
    for (int spare = 2; spare >= 0 && table->columns == 3; spare--)
        if (is_spare(lines, spare)) {
            table->x = spare == 0;
            table->y = spare == 2 ? 1 : 2;
            ff_trace_warn(trace, first->number, "x and y are taken from columns %d and %d",
                          table->x + 1, table->y + 1);
            return FEFLOW_OK;
        }
    if (table->columns > 2)
        return FF_REFUSE(trace, first->number,
                         "'%.60s' has %d numbers, and it is not clear which are x and y; give one "
                         "point on each line, and with decimal commas part the two by a semicolon",
                         first->text, first->row.count);
    return FEFLOW_OK;
}

static feflow_status find_layout(const ff_trace *trace, const line_list *lines, layout *table)
{
    *table = (layout){usual_columns(lines), 0, 1, 0, lines->count - 1};
    if (table->columns == 0)
        return FF_REFUSE(trace, 0, "no line holds a point, as two numbers x and y");
    while (ff_min(lines->items[table->first].row.count, FF_ROW_VALUES + 1) != table->columns)
        table->first++;
    while (ff_min(lines->items[table->last].row.count, FF_ROW_VALUES + 1) != table->columns)
        table->last--;
    return choose_columns(trace, lines, table);
}

/* Printed tables have dots or dashes where a surface has no ordinate at a station. */
static bool is_placeholder(const ff_row *row)
{
    const size_t length = strspn(row->rest, ".-");
    return row->count == 1 && length >= 2 && !row->rest[length + strspn(row->rest + length, " \t")];
}

static feflow_status pass_over(const ff_trace *trace, const line *odd)
{
    if (is_placeholder(&odd->row))
        ff_trace_warn(trace, odd->number, "x = %g has no y, and is left out", odd->row.values[0]);
    else if (!strpbrk(odd->text, "0123456789"))
        ff_trace_warn(trace, odd->number, "'%.60s' among the points is left out", odd->text);
    else
        return FF_REFUSE(trace, odd->number,
                         "'%.60s' is not a point like those around it; correct it, or put # before "
                         "it",
                         odd->text);
    return FEFLOW_OK;
}

static feflow_status take_point(ff_trace *trace, const line *source, layout table)
{
    const vec2 point = {source->row.values[table.x], source->row.values[table.y]};
    if (!(vec2_norm(point) < 1e12))
        return FF_REFUSE(trace, source->number, "'%.60s' is too large to be a point", source->text);
    if (trace->points.count == FF_MAX_AIRFOIL_POINTS)
        return refuse_length(trace);
    FF_APPEND(trace, trace->points, (ff_station){point, source->number});
    return FEFLOW_OK;
}

/* A line next to the points that begins like one may be a damaged end of the outline. */
static void mention_neighbour(const ff_trace *trace, const line_list *lines, int index)
{
    if (index < 0 || index >= lines->count)
        return;
    const line *odd = &lines->items[index];
    if (odd->row.count > 0 && odd->row.count < 4 && strpbrk(odd->text, ".,"))
        ff_trace_warn(trace, odd->number, "'%.60s' is not a point like the others, and is left out",
                      odd->text);
}

feflow_status ff_scan_rows(char *text, ff_trace *trace, const char **title)
{
    FF_SCRATCH line_list lines = {0};
    layout table;
    FF_TRY(split_lines(text, trace, &lines, title));
    if (lines.count == 0)
        return FF_REFUSE(trace, 0, "the file is empty, or holds only comments");
    FF_TRY(find_layout(trace, &lines, &table));
    mention_neighbour(trace, &lines, table.first - 1);
    bool brackets_seen = false;
    for (int i = table.first; i <= table.last; i++) {
        const line *source = &lines.items[i];
        FF_TRY(source->row.count == table.columns ? take_point(trace, source, table)
                                                  : pass_over(trace, source));
        if (source->row.bracketed && !brackets_seen)
            ff_trace_warn(trace, source->number, "brackets round a number do not make it negative");
        brackets_seen |= source->row.bracketed;
    }
    mention_neighbour(trace, &lines, table.last + 1);
    return FEFLOW_OK;
}
