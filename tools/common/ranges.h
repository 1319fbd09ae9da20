/* The parameters that --vary names, and their ranges. */
#ifndef TOOLS_RANGES_H
#define TOOLS_RANGES_H

#include "common/tool.h"

enum {
    MAX_RANGES = 40
};

typedef struct range {
    char name[64];
    double low, high;
} range;

/* Returns how many there are. */
int read_ranges(const feflow_case *flow_case, range ranges[MAX_RANGES]);

#endif
