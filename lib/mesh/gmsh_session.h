/* Borrowing Gmsh, and handing the process back as it was. */
#ifndef FF_GMSH_SESSION_H
#define FF_GMSH_SESSION_H

#include "context/object.h"
#include "mesh/gmsh_compat.h"

typedef struct ff_gmsh_option {
    const char *name;
    double value;
} ff_gmsh_option;

/* Runs `work` on a new, empty model with these options set. Gmsh prints nothing meanwhile. */
feflow_status ff_gmsh_run(feflow_context *context, int option_count, const ff_gmsh_option *options,
                          feflow_status (*work)(void *data), void *data);

/* Sets the message from Gmsh's last error, and returns `status`. */
feflow_status ff_gmsh_failure(feflow_context *context, feflow_status status);

void ff_gmsh_free_variable(void *address);
/* An array that Gmsh allocates. */
#define FF_GMSH_ARRAY __attribute__((cleanup(ff_gmsh_free_variable)))

#endif
