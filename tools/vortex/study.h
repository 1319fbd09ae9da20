/* feflow-vortex --study: the table of Koumoutsakos (1995), and the report on it. */
#ifndef TOOLS_VORTEX_STUDY_H
#define TOOLS_VORTEX_STUDY_H

/* Returns the exit status. */
int run_generator_study(char **argv);

#endif
