/* One line of a table in a text file: the numbers at its start, whatever parts them, or all its
 * cells, if the separator is known. Both need the C locale. */
#ifndef FF_ROW_H
#define FF_ROW_H

#include <stdbool.h>

enum {
    FF_ROW_VALUES = 3,
    FF_ROW_CELLS = 128
};

typedef struct ff_row {
    int count;                    /* Of all its numbers. */
    double values[FF_ROW_VALUES]; /* The first of them. */
    bool bracketed;               /* One of the later ones stands in brackets of its own. */
    const char *rest;             /* What follows them; empty if that is only a comment. */
} ff_row;

ff_row ff_row_parse(const char *line);

typedef struct ff_row_cell {
    const char *text; /* In the line, without blanks and quotes round it. */
    int length;
    double number; /* NaN unless that is all it holds. */
} ff_row_cell;

typedef struct ff_row_cells {
    int count;   /* Up to the last that is not empty, and at most FF_ROW_CELLS. */
    int width;   /* With the empty ones after that. */
    int filled;  /* Those that are not empty. */
    int numbers; /* Those that hold a number. */
    ff_row_cell items[FF_ROW_CELLS];
} ff_row_cells;

/* A space as the separator stands for any run of spaces and tabs. A comment ends the line. */
void ff_row_split(const char *line, char separator, ff_row_cells *cells);
/* The one number that the text spells, with a decimal point or comma; or NaN. */
double ff_row_number(const char *text, int length);
/* If the whole line is a comment, what follows its marks; otherwise NULL. */
const char *ff_row_comment(const char *line);

#endif
