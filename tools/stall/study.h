/* feflow-stall --study: the cases of Guo, Fu and Ma (1994), and the report on them. */
#ifndef TOOLS_STALL_STUDY_H
#define TOOLS_STALL_STUDY_H

#include "stall/setting.h"

extern const flag study_flags[];

/* Returns the exit status. */
int run_study(char **argv);

typedef struct stall_case {
    double mach, reynolds, frequency;
    double papers_speed; /* Of its Table III; 0 if that has none. */
} stall_case;

enum {
    STALL_CASES = 8
};

extern const stall_case stall_cases[STALL_CASES];

typedef struct stall_results {
    const wing *shape;
    const feflow_table *cases;     /* A row for each. */
    const feflow_table *histories; /* Thinned, with the index of each in the column "case". */
} stall_results;

/* report.html and its figures, and the JSON's summary of the trends. */
void write_stall_report(const stall_results *results);

#endif
