/* feflow-flap --study: the static and the deployed flap of Roper and Edwards (2000). */
#ifndef TOOLS_FLAP_STUDY_H
#define TOOLS_FLAP_STUDY_H

/* Returns the exit status. */
int run_flap_study(char **argv);

#endif
