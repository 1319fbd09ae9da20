/* What the headings of a motion's table mean. */
#ifndef FF_COLUMNS_H
#define FF_COLUMNS_H

#include "motion/samples.h"

/* The first three are those of feflow_coordinate. */
typedef enum ff_quantity {
    FF_SURGE,
    FF_HEAVE,
    FF_PITCH,
    FF_PITCH_RATE,
    FF_TIME,
    FF_NO_QUANTITY
} ff_quantity;

const char *ff_quantity_name(ff_quantity quantity);

typedef struct ff_heading {
    char name[48], unit[24]; /* In lower case, with underscores between words. */
    ff_quantity quantity;
} ff_heading;

ff_heading ff_heading_parse(const char *text, int length);
/* The same for a cell that holds only a unit, with or without brackets. */
ff_heading ff_heading_of_unit(const char *text, int length);
bool ff_is_unit(const char *word);

typedef struct ff_motion_columns {
    int index[FF_NO_QUANTITY]; /* Or -1. */
    double factor[FF_NO_QUANTITY];
} ff_motion_columns;

/* Finds the time and the coordinates among the headings on a line, and warns of the rest. */
feflow_status ff_columns_choose(ff_samples *samples, int line, const ff_heading *headings,
                                int count, ff_motion_columns *columns);
/* Adds the row that has these numbers, which count only for the quantities with a column. */
feflow_status ff_columns_add_row(ff_samples *samples, int line, const ff_motion_columns *columns,
                                 const double numbers[FF_NO_QUANTITY]);

#endif
