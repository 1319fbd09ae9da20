/* A paper's cases, shared among ranks: what --study does in each of the papers' tools. */
#ifndef TOOLS_CASES_H
#define TOOLS_CASES_H

#include "common/tool.h"

typedef struct case_list {
    int count;
    const char *folder; /* Unless --out gives one. */
    /* Runs one case, and fills the first row of `rows` with its summary. */
    feflow_reason (*run)(int index, feflow_table *rows, void *user);
    void (*report)(const feflow_table *cases, const feflow_table *details, void *user);
    void *user;
} case_list;

/* Runs them on --jobs processes, writes cases.csv and the report, and returns the exit status. The
 * report gets the summaries, each with its status and message, and all further rows, with their
 * case's index in the column "case". */
int run_cases(const case_list *list, char **argv);

/* Adds a row of one table to another. */
void copy_row(const feflow_table *from, int64_t row, feflow_table *to);
/* Tells the user that a case is over. */
void announce_case(feflow_reason reason, const char *format, ...) PRINTF_LIKE(2);

#endif
