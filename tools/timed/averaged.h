/* feflow-optimize --unsteady: the best mean of a flow that is followed in time. */
#ifndef TOOLS_AVERAGED_H
#define TOOLS_AVERAGED_H

#include "common/aims.h"
#include "common/setup.h"

/* Refuses the flags that do not go with the kind of search that is asked for. */
void check_kind_of_search(void);
/* Returns the exit status. */
int optimize_mean(setup *flow, const aims *wanted);

#endif
