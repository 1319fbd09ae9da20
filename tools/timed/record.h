/* Running any time-dependent solver, and keeping its history, frames and checkpoint as it goes. */
#ifndef TOOLS_RECORD_H
#define TOOLS_RECORD_H

#include "figures/film.h"

extern const flag record_flags[];

typedef struct recorder {
    void *solver;
    feflow_status (*start)(void *solver, feflow_reason *reason);
    feflow_status (*step)(void *solver, feflow_reason *reason);
    const feflow_table *(*history)(const void *solver);
    feflow_status (*write_checkpoint)(const void *solver, const char *path);
    feflow_status (*read_checkpoint)(void *solver, const char *path);
    /* Writes the present flow as a VTU file, and paints it. */
    void (*snapshot)(const void *solver, const char *path, canvas *picture);

    film movie;
    double end;      /* Or 0, in a run that stops when it has settled. */
    double interval; /* Between frames that follow the flow smoothly, for such a run. */
    bool resumed;
    char message[1024]; /* Why the run stopped, unless it converged. */
} recorder;

/* Makes the folder, and starts the solver or resumes it. */
feflow_reason record_start(recorder *job);
/* Steps to the end, unless `reason` says that the start failed. */
feflow_reason record_run(recorder *job, feflow_reason reason);

#endif
