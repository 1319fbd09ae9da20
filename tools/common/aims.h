/* What feflow-optimize is to seek, from its flags. */
#ifndef TOOLS_AIMS_H
#define TOOLS_AIMS_H

#include "common/ranges.h"

extern const flag aim_flags[];

typedef struct limit {
    feflow_quantity quantity;
    double low, high;
} limit;

typedef struct aims {
    range ranges[MAX_RANGES];
    limit limits[MAX_RANGES];
    int range_count, limit_count;
    feflow_sense sense;
    feflow_quantity quantity;
    long scan, starts;
} aims;

aims read_aims(const feflow_case *flow_case);
/* The case's present value of each variable, and where that lies in its range. */
void report_variables(const feflow_case *flow_case, const aims *wanted, const feflow_bound *bounds,
                      bool found);

#endif
