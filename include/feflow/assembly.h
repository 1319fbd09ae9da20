/** The discrete steady Navier-Stokes equations, for those who bring their own solver.
 *
 *  The bubble and the pressure slopes of each triangle are condensed exactly. A state is then the
 *  velocity (u, v) of each node in turn, followed by the mean pressure of each triangle. The rows
 *  are in the same order: momentum, then minus the net flux out of each triangle. Where the
 *  velocity or its normal part is prescribed, the row is that velocity minus its prescribed value.
 *  If no boundary sets the stress, the pressure level is free and the matrices are singular. */
#ifndef FEFLOW_ASSEMBLY_H
#define FEFLOW_ASSEMBLY_H

#include <feflow/field.h>

typedef struct feflow_assembly feflow_assembly;

typedef enum feflow_linearisation {
    FEFLOW_PICARD = 0, /**< The advecting velocity is held fixed. */
    FEFLOW_NEWTON = 1  /**< The exact Jacobian. */
} feflow_linearisation;

/** The problem's callbacks are evaluated here, and not again. Fails with FEFLOW_ERR_PROBLEM if a
 *  boundary has no condition, or if the conditions cannot be met. */
FEFLOW_API feflow_status feflow_assembly_create(const feflow_mesh *mesh,
                                                const feflow_problem *problem,
                                                feflow_assembly **assembly);
FEFLOW_API void feflow_assembly_destroy(feflow_assembly *assembly);
/** Changes the problem, and keeps what depends on the mesh alone. */
FEFLOW_API feflow_status feflow_assembly_set_problem(feflow_assembly *assembly,
                                                     const feflow_problem *problem);

/** The length of a state: twice the nodes, plus the triangles. */
FEFLOW_API int64_t feflow_assembly_size(const feflow_assembly *assembly);
/** The number of entries in a matrix. */
FEFLOW_API int64_t feflow_assembly_entry_count(const feflow_assembly *assembly);

FEFLOW_API feflow_status feflow_assembly_residual(const feflow_assembly *assembly,
                                                  const double *state, double *residual);
/** Fills a matrix in compressed rows, with rising columns and a place for every diagonal entry.
 *  `row_starts` has one element more than a state. The pattern depends on the mesh alone. */
FEFLOW_API feflow_status feflow_assembly_matrix(const feflow_assembly *assembly,
                                                feflow_linearisation linearisation,
                                                const double *state, int64_t *row_starts,
                                                int64_t *columns, double *values);

/** The state of a field, which may be on another mesh. */
FEFLOW_API feflow_status feflow_assembly_get_state(const feflow_assembly *assembly,
                                                   const feflow_field *field, double *state);
/** The field of a state, with its condensed parts recovered. Its forces are as good as the state's
 *  residual is small. */
FEFLOW_API feflow_status feflow_assembly_make_field(const feflow_assembly *assembly,
                                                    const double *state, feflow_field **field);

#endif
