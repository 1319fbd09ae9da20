/* feflow-flap --study: the static and the deployed flap of Roper and Edwards (2000). */
#ifndef TOOLS_FLAP_STUDY_H
#define TOOLS_FLAP_STUDY_H

#include "common/tool.h"

#define FULL_ANGLE 35.0
#define COMPARED_ANGLE 20.0 /* That of the other choices of transition. */

enum {
    DEPLOYMENTS = 2, /* The first cases: with half the step, and with the whole. */
    PICTURES = 4
};

/* The angles at which the deployment is drawn, as figures/deployedN. */
extern const double pictured_angles[PICTURES];

/* Returns the exit status. */
int run_flap_study(char **argv);

/* report.html and its figures, lags.csv, and the JSON's summary. The details are the deployments'
 * histories. */
void write_flap_report(const feflow_table *cases, const feflow_table *details, void *unused);

#endif
