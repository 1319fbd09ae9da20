/* The velocity matrix spread over a team, for MUMPS. Each rank adds the blocks of its own
 * triangles. A node's rows belong to the lowest rank that touches it, and are numbered rank after
 * rank. */
#ifndef FF_DISTRIBUTED_H
#define FF_DISTRIBUTED_H

#include "assembly/assembly.h"

typedef struct ff_distribution {
    PetscInt *rows;        /* Per node: its block row. */
    PetscInt first, count; /* This rank's block rows. */
} ff_distribution;

PetscErrorCode ff_distributed_create(const feflow_assembly *assembly, ff_distribution *distribution,
                                     Mat *matrix);
PetscErrorCode ff_distributed_fill(const feflow_assembly *assembly,
                                   const ff_distribution *distribution, const ff_block *blocks,
                                   Mat matrix);
/* Between a vector that every rank holds whole, and a distributed one. */
PetscErrorCode ff_distributed_scatter(const feflow_assembly *assembly,
                                      const ff_distribution *distribution, const vec2 *whole,
                                      Vec part);
PetscErrorCode ff_distributed_gather(const feflow_assembly *assembly,
                                     const ff_distribution *distribution, Vec part, vec2 *whole);

#endif
