/* Anything may come before the headings, and any words after the rows. A line that may be a damaged
 * row, or may name the columns, is never passed over in silence. */
#include "motion/sheet.h"

#include "context/text.h"

#include <math.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_LINES = 1000000,
    SURVEYED_LINES = 2000
};

/* Of two that fit equally well, the earlier is taken. */
static const char separators[] = ";\t| ,";

static feflow_status split_lines(char *text, const ff_samples *samples, ff_sheet *sheet)
{
    for (int number = 1; text; number++) {
        const char *start = strsep(&text, "\n");
        const char *comment = ff_row_comment(start);
        const char *content = start + strspn(start, " \t,;|\"");
        if (!*content || strncasecmp(content, "sep=", 4) == 0)
            continue;
        if (sheet->lines.count == MAX_LINES)
            return FF_FAIL(samples, FEFLOW_ERR_LIMIT, "%s is longer than the limit of %d lines",
                           samples->path, MAX_LINES);
        FF_APPEND(samples, sheet->lines,
                  (ff_sheet_line){comment ? comment : start, number, comment != NULL});
    }
    return FEFLOW_OK;
}

/* A separator fits by the numbers that it yields, and a little less if it leaves scraps. */
static int separator_fit(const ff_sheet *sheet, char separator)
{
    int fit = 0;
    for (int i = 0, rows = 0; i < sheet->lines.count && rows < SURVEYED_LINES; i++) {
        if (sheet->lines.items[i].comment)
            continue;
        ff_row_cells cells;
        ff_row_split(sheet->lines.items[i].text, separator, &cells);
        if (cells.numbers >= 2)
            fit += 2 * cells.numbers - (cells.filled > cells.numbers);
        rows++;
    }
    return fit;
}

static char choose_separator(const ff_sheet *sheet)
{
    char best = ',';
    int best_fit = 0;
    for (const char *separator = separators; *separator; separator++) {
        const int fit = separator_fit(sheet, *separator);
        if (fit > best_fit) {
            best = *separator;
            best_fit = fit;
        }
    }
    return best;
}

bool ff_starts_like_number(const char *text)
{
    text += strspn(text, " \t,;|\"'([+-.");
    return *text >= '0' && *text <= '9';
}

static bool may_be_row(const ff_sheet *sheet, int index)
{
    const ff_sheet_line *line = &sheet->lines.items[index];
    ff_row_cells cells;
    ff_row_split(line->text, sheet->separator, &cells);
    return !line->comment && (ff_starts_like_number(line->text) ||
                              (cells.numbers > 0 && cells.count == sheet->width) ||
                              (cells.numbers >= 2 && 2 * cells.numbers > cells.filled));
}

static bool is_joining_word(const char *word)
{
    char spaced[64];
    ff_format(spaced, sizeof spaced, " %s ", word);
    return strstr(" against and for from of over the versus vs vs. with ", spaced);
}

/* How many cells name a time or a coordinate; 0 in a sentence, and beside a number. */
static int known_names(const ff_row_cells *cells)
{
    int known = 0;
    for (int i = 0; i < cells->count; i++) {
        const ff_heading heading = ff_heading_parse(cells->items[i].text, cells->items[i].length);
        if (is_joining_word(heading.name))
            return 0;
        known += heading.quantity != FF_NO_QUANTITY;
    }
    return cells->numbers > 0 ? 0 : known;
}

/* Headings that were typed above the rows may have a separator of their own, and a label. */
static int split_headings(const ff_sheet *sheet, int index, ff_row_cells *cells)
{
    const char *text = sheet->lines.items[index].text;
    const char *colon = strchr(text, ':');
    ff_row_split(text, sheet->separator, cells);
    int known = known_names(cells);
    const bool labelled = colon && memchr(text, ':', strcspn(text, ",;\t|(["));
    for (const char *separator = separators; *separator; separator++) {
        ff_row_cells other;
        ff_row_split(labelled ? colon + 1 : text, *separator, &other);
        const int found = known_names(&other);
        if (found >= 2 && found + labelled > known && (known < 2 || labelled)) {
            *cells = other;
            return found;
        }
    }
    return known;
}

/* The first line that begins with two numbers, or else the count of the lines. */
static int first_numbers(const ff_sheet *sheet)
{
    for (int i = 0; i < sheet->lines.count; i++) {
        const ff_sheet_line *line = &sheet->lines.items[i];
        ff_row_cells cells;
        ff_row_split(line->text, sheet->separator, &cells);
        if (!line->comment && cells.numbers >= 2 && ff_starts_like_number(line->text))
            return i;
    }
    return sheet->lines.count;
}

/* The last line above the rows that has two known names, where a comment yields to other lines; or
 * -1. */
static int find_headings(const ff_sheet *sheet, int end)
{
    int found = -1;
    for (int i = 0; i < end; i++) {
        ff_row_cells cells;
        const bool comment = sheet->lines.items[i].comment;
        const bool yields = comment && found >= 0 && !sheet->lines.items[found].comment;
        if (split_headings(sheet, i, &cells) >= 2 && !yields)
            found = i;
        else if (found >= 0 && !comment && cells.numbers >= 2 && end == sheet->lines.count)
            break;
    }
    return found;
}

static void take_headings(ff_sheet *sheet, const ff_row_cells *cells)
{
    sheet->width = cells->count;
    for (int i = 0; i < cells->count; i++)
        sheet->headings[i] = ff_heading_parse(cells->items[i].text, cells->items[i].length);
}

/* In a comment, one word that is a unit does not make a line of units. */
static bool holds_units(const ff_row_cells *cells, bool comment)
{
    int units = 0;
    int blanks = 0;
    for (int i = 0; i < cells->count; i++) {
        const ff_heading cell = ff_heading_of_unit(cells->items[i].text, cells->items[i].length);
        units += ff_is_unit(cell.unit);
        blanks += !cell.unit[0];
    }
    return units > 0 && cells->numbers == 0 && (!comment || units + blanks == cells->count);
}

static feflow_status take_units(const ff_samples *samples, ff_sheet *sheet, int line,
                                const ff_row_cells *cells)
{
    if (cells->count > sheet->width || cells->width < sheet->width)
        return FF_REFUSE_SAMPLES(samples, line, "there are %d units for %d columns", cells->count,
                                 sheet->width);
    for (int i = 0; i < cells->count; i++) {
        const ff_heading cell = ff_heading_of_unit(cells->items[i].text, cells->items[i].length);
        ff_heading *heading = &sheet->headings[i];
        if (!heading->unit[0])
            memcpy(heading->unit, cell.unit, sizeof cell.unit);
        else if (cell.unit[0] && strcmp(cell.unit, heading->unit) != 0)
            return FF_REFUSE_SAMPLES(samples, line, "%s is in both '%s' and '%s'", heading->name,
                                     heading->unit, cell.unit);
    }
    return FEFLOW_OK;
}

/* Units, rules and comments may stand between the headings and the rows. */
static feflow_status read_headings(ff_samples *samples, ff_sheet *sheet, int index)
{
    const int number = sheet->lines.items[index].number;
    ff_row_cells cells;
    split_headings(sheet, index, &cells);
    if (cells.count == FF_ROW_CELLS)
        return FF_REFUSE_SAMPLES(samples, number, "there are over %d columns", FF_ROW_CELLS - 1);
    take_headings(sheet, &cells);
    for (sheet->first = index + 1; sheet->first < sheet->lines.count; sheet->first++) {
        const ff_sheet_line *line = &sheet->lines.items[sheet->first];
        ff_row_split(line->text, sheet->separator, &cells);
        if (holds_units(&cells, line->comment))
            FF_TRY(take_units(samples, sheet, line->number, &cells));
        else if (!line->comment && line->text[strspn(line->text, " \t,;|:+-=_")])
            break;
    }
    return ff_columns_choose(samples, number, sheet->headings, sheet->width, &sheet->columns);
}

/* Words above the rows, one to a column, name the columns even if we do not know them. */
static int find_foreign_headings(const ff_sheet *sheet, int row)
{
    ff_row_cells numbers;
    ff_row_split(sheet->lines.items[row].text, sheet->separator, &numbers);
    int found = -1;
    for (int i = row - 1; i >= 0; i--) {
        ff_row_cells cells;
        const int known = split_headings(sheet, i, &cells);
        const bool fits = cells.numbers == 0 && cells.filled == numbers.filled;
        if (fits && known > 0)
            return i;
        if (fits && found < 0 && !sheet->lines.items[i].comment)
            found = i;
    }
    return found;
}

static feflow_status assume_headings(ff_samples *samples, ff_sheet *sheet, int row)
{
    static const char *const usual[] = {"t", "x", "y", "alpha"};
    const ff_sheet_line *line = &sheet->lines.items[row];
    ff_row_cells cells;
    ff_row_split(line->text, sheet->separator, &cells);
    int named = 0;
    for (int i = 0; i < cells.count && named < FF_COUNT(usual); i++) {
        const char *name = cells.items[i].length > 0 ? usual[named++] : "";
        sheet->headings[sheet->width++] = ff_heading_parse(name, (int)strlen(name));
    }
    if (named < FF_COUNT(usual) ||
        (cells.count > sheet->width && !isnan(cells.items[sheet->width].number)))
        return FF_REFUSE_SAMPLES(samples, line->number,
                                 "'%.60s' is not the four numbers t, x, y and alpha; name the "
                                 "columns on a line above, and with decimal commas part them by "
                                 "semicolons",
                                 line->text);
    while (sheet->first < row && !may_be_row(sheet, sheet->first))
        sheet->first++;
    if (row > 0)
        ff_samples_warn(samples, line->number,
                        "no line above names the columns, so they are taken as t, x, y and alpha "
                        "in degrees");
    return ff_columns_choose(samples, line->number, sheet->headings, sheet->width, &sheet->columns);
}

/* A note such as "angles in radians" converts nothing. */
static void mention_radians(const ff_samples *samples, const ff_sheet *sheet)
{
    const ff_quantity pitch = samples->pitch_is_rate ? FF_PITCH_RATE : FF_PITCH;
    const int column = sheet->columns.index[pitch];
    for (int i = 0; i < sheet->first && column >= 0 && !sheet->headings[column].unit[0]; i++) {
        const ff_sheet_line *line = &sheet->lines.items[i];
        if (strcasestr(line->text, "radian") || strcasestr(line->text, "in rad"))
            ff_samples_warn(samples, line->number,
                            "angles are read as degrees unless their heading has (rad)");
    }
}

static void find_last_row(const ff_samples *samples, ff_sheet *sheet)
{
    sheet->last = sheet->lines.count - 1;
    const ff_sheet_line *note = NULL;
    for (; sheet->last >= sheet->first && !may_be_row(sheet, sheet->last); sheet->last--)
        if (!sheet->lines.items[sheet->last].comment)
            note = &sheet->lines.items[sheet->last];
    if (note)
        ff_samples_warn(samples, note->number, "the text from '%.60s' on is left out", note->text);
}

feflow_status ff_sheet_survey(char *text, ff_samples *samples, ff_sheet *sheet)
{
    FF_TRY(split_lines(text, samples, sheet));
    sheet->separator = choose_separator(sheet);
    const int row = first_numbers(sheet);
    int headings = find_headings(sheet, row);
    if (headings < 0 && row == sheet->lines.count)
        return FF_REFUSE_SAMPLES(samples, 0, "no line holds a time and a coordinate");
    if (headings < 0)
        headings = find_foreign_headings(sheet, row);
    FF_TRY(headings >= 0 ? read_headings(samples, sheet, headings)
                         : assume_headings(samples, sheet, row));
    mention_radians(samples, sheet);
    find_last_row(samples, sheet);
    return FEFLOW_OK;
}
