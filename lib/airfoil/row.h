/* The numbers at the start of one line of a table. */
#ifndef FF_ROW_H
#define FF_ROW_H

#include <stdbool.h>

enum {
    FF_ROW_VALUES = 3
};

typedef struct ff_row {
    int count;                    /* Of all its numbers. */
    double values[FF_ROW_VALUES]; /* The first of them. */
    bool bracketed;               /* One of the later ones stands in brackets of its own. */
    const char *rest;             /* What follows them; empty if that is only a comment. */
} ff_row;

/* Needs the C locale. */
ff_row ff_row_parse(const char *line);

#endif
