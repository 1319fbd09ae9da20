/* Which nodes share a triangle: the exact pattern of every matrix on a mesh. */
#ifndef FF_PATTERN_H
#define FF_PATTERN_H

#include "mesh/mesh.h"

#include <petscmat.h>

typedef struct ff_pattern {
    int *row_starts, *columns;
    int (*places)[6][6]; /* Of each triangle's entries. */
} ff_pattern;

feflow_status ff_pattern_build(const feflow_mesh *mesh, ff_pattern *pattern);
void ff_pattern_clear(const ff_pattern *pattern);

/* A matrix of zeros, with square blocks for entries. Its array of values follows the pattern, so it
 * can be filled directly. */
PetscErrorCode ff_pattern_make_matrix(const ff_pattern *pattern, int nodes, int block_size,
                                      Mat *matrix);

#endif
