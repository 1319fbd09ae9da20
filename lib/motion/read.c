/* From the rows of a file to a motion's table. Every row must fit the columns exactly, since a cell
 * too few or too many would put a number in the wrong one. */
#include "context/decode.h"
#include "context/text.h"
#include "motion/motion.h"
#include "motion/sheet.h"

#include <math.h>
#include <string.h>

static const size_t max_file_size = (size_t)64 << 20U;

typedef struct reader {
    ff_samples *samples;
    const ff_sheet *sheet;
    const ff_sheet_line *line;
    int point_line, comma_line; /* The latest with each decimal mark, or 0. */
    int numbers;                /* In the columns of the first row. */
    bool note_seen;
} reader;

static feflow_status refuse_row(const reader *self, const char *cause)
{
    return FF_REFUSE_SAMPLES(self->samples, self->line->number,
                             "'%.60s' %s; correct it, or put # before it", self->line->text, cause);
}

/* Words may follow a row, unless they could change what its last number means. */
static feflow_status pass_note(reader *self, const char *text, int length)
{
    const int word = (int)strcspn(text, " \t");
    if (ff_starts_like_number(text))
        return refuse_row(self, "has more numbers than there are columns (with decimal commas, "
                                "part the cells by semicolons)");
    if (ff_is_unit(ff_heading_of_unit(text, word < length ? word : length).unit))
        return refuse_row(self, "has a unit, which belongs in the heading");
    if (!self->note_seen)
        ff_samples_warn(self->samples, self->line->number, "text after a row is left out");
    self->note_seen = true;
    return FEFLOW_OK;
}

/* A note may share the last column's cell, or stand in cells beyond it. */
static feflow_status detach_note(reader *self, ff_row_cells *cells)
{
    const int width = self->sheet->width;
    ff_row_cell *last = &cells->items[width - 1];
    const int length = (int)strcspn(last->text, " \t");
    if (length < last->length && !isnan(ff_row_number(last->text, length))) {
        const int note = length + (int)strspn(last->text + length, " \t");
        FF_TRY(pass_note(self, last->text + note, last->length - note));
        *last = (ff_row_cell){last->text, length, ff_row_number(last->text, length)};
    }
    for (int i = width; i < cells->count; i++)
        if (cells->items[i].length > 0)
            return pass_note(self, cells->items[i].text, cells->items[i].length);
    return FEFLOW_OK;
}

/* Only the first column may go without a name: it often numbers the rows. Between blanks an empty
 * cell leaves no trace, and shows only in the count of the numbers. */
static feflow_status check_alignment(reader *self, const ff_row_cells *cells)
{
    int numbers = 0;
    for (int i = 0; i < self->sheet->width; i++) {
        if (i > 0 && !self->sheet->headings[i].name[0] && cells->items[i].length > 0)
            return refuse_row(self, "has a cell in a column without a name");
        numbers += !isnan(cells->items[i].number);
    }
    if (self->samples->rows.count == 1)
        self->numbers = numbers;
    if (self->sheet->separator == ' ' && numbers < self->numbers)
        return refuse_row(self, "has fewer numbers than the first row");
    return FEFLOW_OK;
}

static feflow_status check_decimal_mark(reader *self, ff_row_cell cell)
{
    if (memchr(cell.text, '.', (size_t)cell.length))
        self->point_line = self->line->number;
    if (memchr(cell.text, ',', (size_t)cell.length))
        self->comma_line = self->line->number;
    if (self->point_line && self->comma_line)
        return FF_REFUSE_SAMPLES(self->samples, self->line->number,
                                 "a number has a point on line %d, and one a comma on line %d, so "
                                 "either may mark thousands; use one mark, for decimals only",
                                 self->point_line, self->comma_line);
    return FEFLOW_OK;
}

static feflow_status read_row(reader *self)
{
    const ff_motion_columns *columns = &self->sheet->columns;
    ff_row_cells cells;
    ff_row_split(self->line->text, self->sheet->separator, &cells);
    if (cells.width < self->sheet->width)
        return refuse_row(self, "has fewer cells than there are columns");
    FF_TRY(detach_note(self, &cells));
    double numbers[FF_NO_QUANTITY] = {0};
    for (int q = 0; q < FF_NO_QUANTITY; q++) {
        if (columns->index[q] < 0)
            continue;
        const ff_row_cell cell = cells.items[columns->index[q]];
        numbers[q] = cell.number;
        if (cell.length > 0 && isnan(cell.number))
            return FF_REFUSE_SAMPLES(self->samples, self->line->number,
                                     "%s is '%.*s', which is not a plain number such as -1250.5",
                                     ff_quantity_name((ff_quantity)q),
                                     cell.length < 60 ? cell.length : 60, cell.text);
        FF_TRY(check_decimal_mark(self, cell));
    }
    FF_TRY(ff_columns_add_row(self->samples, self->line->number, columns, numbers));
    return check_alignment(self, &cells);
}

static feflow_status read_rows(char *text, ff_samples *samples)
{
    FF_USE_C_LOCALE;
    FF_SCRATCH ff_sheet sheet = {0};
    FF_TRY(ff_sheet_survey(text, samples, &sheet));
    reader self = {.samples = samples, .sheet = &sheet};
    for (int i = sheet.first; i <= sheet.last; i++) {
        self.line = &sheet.lines.items[i];
        if (!self.line->comment)
            FF_TRY(read_row(&self));
    }
    return FEFLOW_OK;
}

feflow_status ff_motion_parse(feflow_motion *motion, const char *path, ff_bytes *contents)
{
    FF_SCOPED ff_samples *samples = NULL;
    FF_TRY(ff_decode_text(FF_CONTEXT(motion), path, contents));
    FF_TRY(ff_samples_create(FF_CONTEXT(motion), path, &samples));
    FF_TRY(read_rows(contents->data, samples));
    return ff_motion_fit(motion, samples, motion->extension);
}

feflow_status feflow_motion_read_table(feflow_motion *motion, const char *path)
{
    FF_REQUIRE(motion, path);
    FF_SCRATCH ff_bytes contents = {0};
    FF_TRY(ff_file_read(FF_CONTEXT(motion), path, max_file_size, &contents));
    return ff_motion_parse(motion, path, &contents);
}
