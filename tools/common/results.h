/* What feflow-solve and feflow-optimize say and write about one flow. */
#ifndef TOOLS_RESULTS_H
#define TOOLS_RESULTS_H

#include "common/setup.h"

extern const flag result_flags[];

/* Checks those flags, and makes the folder, before any long work. */
void prepare_results(const setup *flow);
/* Reports the loop's flow, or that there is none, and returns the exit status. */
int report_results(const setup *flow, feflow_reason reason);

/* Parts of that, for a flow that is not steady. */

/* Whether the flag of this index is --probe. */
bool probe_at(int index, feflow_vec2 *point);
void json_parameters(const feflow_case *flow_case);
void say_estimate(const char *name, feflow_estimate estimate);
/* Its restart file, its wall stress and a picture of its mesh. */
void save_field(const feflow_field *field);

#endif
