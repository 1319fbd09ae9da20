/* The layout of a motion's file: what parts its cells, which lines are rows, and what the columns
 * hold. */
#ifndef FF_SHEET_H
#define FF_SHEET_H

#include "motion/columns.h"
#include "table/row.h"

typedef struct ff_sheet_line {
    const char *text; /* Of a comment, what follows its marks. */
    int number;
    bool comment;
} ff_sheet_line;

/* Declare it FF_SCRATCH, which frees the lines. */
typedef struct ff_sheet {
    FF_LIST(ff_sheet_line) lines; /* Only those that hold something. */
    char separator;
    int first, last; /* Of the lines that hold the rows. */
    int width;
    ff_heading headings[FF_ROW_CELLS];
    ff_motion_columns columns;
} ff_sheet;

/* Cuts decoded text into lines, and fills an empty sheet. Needs the C locale. */
feflow_status ff_sheet_survey(char *text, ff_samples *samples, ff_sheet *sheet);

bool ff_starts_like_number(const char *text);

#endif
