/* The inside of a study. A point's results are rows tagged by the column "table": its own row of
 * the sweep or of the optima comes first, then those of its history. */
#ifndef FF_STUDY_H
#define FF_STUDY_H

#include "case/case.h"
#include "study/sweep.h"

#include <feflow/study.h>

typedef FF_LIST(double) ff_values;

struct feflow_study {
    ff_object object;
    feflow_case *flow_case;
    ff_accuracy accuracy;
    ff_values angles, speeds;
    double lowest_speed, highest_speed;
    bool checks_stability;
    char *folder;
    feflow_table *rows; /* Of all points, after a run. */
};

static inline bool ff_study_has(const feflow_study *study, const char *parameter)
{
    return !isnan(ff_case_value(study->flow_case, parameter));
}

/* The sweep and the optimum at one angle: an ff_sweep_work whose data is the study. */
feflow_status ff_study_do_angle(ff_sweep *sweep, int index, feflow_table *rows, void *data);

/* The name, without an ending, of the stored point for the case's present values. */
feflow_status ff_point_name(const feflow_study *study, const feflow_case *flow_case, bool optimum,
                            ff_label *name);
/* Leaves `rows` NULL unless the point is there and whole. */
feflow_status ff_point_load(const feflow_study *study, const ff_label *name, feflow_table **rows);
/* Stores the rows, and before them the flow unless it is NULL. */
feflow_status ff_point_store(const feflow_study *study, const ff_label *name,
                             const feflow_field *flow, feflow_table *rows);

#endif
