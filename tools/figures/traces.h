/* Charts of a history, as NAME.svg. */
#ifndef TOOLS_TRACES_H
#define TOOLS_TRACES_H

#include "common/tool.h"

/* The coefficients against time. */
void chart_history(const feflow_table *history, const char *name);
/* Against the angle or else the shift of the body, with the part from `settled` on in bold; if it
 * is at rest, against each other. */
void chart_loops(const feflow_table *history, double settled, const char *name);

#endif
