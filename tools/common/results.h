/* What feflow-solve and feflow-optimize say and write about one flow. */
#ifndef TOOLS_RESULTS_H
#define TOOLS_RESULTS_H

#include "common/setup.h"

extern const flag result_flags[];

/* Checks those flags, and makes the folder, before any long work. */
void prepare_results(const setup *flow);
/* Reports the loop's flow, or that there is none, and returns the exit status. */
int report_results(const setup *flow, feflow_reason reason);

#endif
