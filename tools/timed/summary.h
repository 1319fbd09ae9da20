/* What the time-dependent tools say of a history. */
#ifndef TOOLS_SUMMARY_H
#define TOOLS_SUMMARY_H

#include "common/tool.h"

/* Its last row and its statistics, on standard output and as JSON, and its charts. `passage` is the
 * reference length over the reference speed. With no rows, the statistics are NULL. */
void report_history(const feflow_table *history, const feflow_statistics *statistics,
                    double passage);

/* A part of that. */
void json_last_row(const feflow_table *history);

#endif
