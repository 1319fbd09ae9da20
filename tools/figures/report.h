/* A study's figures and its report. */
#ifndef TOOLS_REPORT_H
#define TOOLS_REPORT_H

#include "common/setup.h"

typedef struct study_results {
    const setup *flow;
    feflow_table *sweep, *optima, *history;
} study_results;

/* Draws into figures/, and writes report.html with the images inside it. */
void write_report(const study_results *results);
/* What is special about a row of the sweep or the optima; empty if nothing is. */
void describe_point(const feflow_table *table, int64_t row, char *text, size_t size);
bool cell_is(const feflow_table *table, int64_t row, const char *column, const char *text);

/* The charts, each as NAME.svg. */

/* A quantity against the angle, with a line per speed and one for the optima. */
void chart_against_angle(const study_results *results, const char *key, const char *label,
                         const char *name);
void chart_best_speed(const study_results *results, const char *name);
/* The error bars of one point of the sweep against the number of triangles. */
void chart_convergence(const study_results *results, int64_t row, const char *name);
/* The pressure along the wall of two flows; the second may be NULL. */
void chart_wall_pressure(const feflow_field *const flows[2], const double speeds[2],
                         const char *name);

#endif
