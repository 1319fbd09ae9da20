/* From the flags to a run on a C-grid, and how the tool looks at one. */
#ifndef TOOLS_STALL_SETTING_H
#define TOOLS_STALL_SETTING_H

#include "figures/film.h"

#include <feflow/stall.h>

extern const flag grid_flags[];
extern const flag scheme_flags[];

typedef struct wing {
    feflow_cgrid *grid;
    feflow_stall *run;
    char title[256];
} wing;

/* Only the grid and its title. */
wing make_grid(void);
/* Adds a run on that grid. A `reynolds` that is infinite makes it inviscid. */
void make_run(wing *flow, double mach, double reynolds);
/* The paper's motion: alpha = 10 (1 - cos wt) degrees. */
feflow_motion *papers_motion(double reduced_frequency, feflow_vec2 pivot);

/* Where the grid's points are, and a value at each. */
typedef struct point_values {
    int64_t ni, nj, tail;
    feflow_vec2 *points;
    double *values;
} point_values;

point_values values_of(const wing *flow, feflow_gas_quantity quantity);
/* Two to a cell. */
int64_t triangle_count(const point_values *field);
void get_triangle(const point_values *field, int64_t index, feflow_vec2 corners[3],
                  double values[3]);
void write_outline(FILE *stream, const point_values *field);
void point_values_free(const point_values *field);

#endif
