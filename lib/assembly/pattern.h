/* Which nodes share a triangle: the exact pattern of every matrix on a mesh. */
#ifndef FF_PATTERN_H
#define FF_PATTERN_H

#include "context/team.h"
#include "mesh/mesh.h"

#include <petscmat.h>

typedef struct ff_pattern {
    int *row_starts, *columns;
    ff_share triangles;  /* Those that it is made from. */
    int (*places)[6][6]; /* Of their entries. */
} ff_pattern;

feflow_status ff_pattern_build(const feflow_mesh *mesh, ff_share triangles, ff_pattern *pattern);
void ff_pattern_clear(const ff_pattern *pattern);

static inline int ff_place(const ff_pattern *pattern, int triangle, int i, int j)
{
    return pattern->places[triangle - pattern->triangles.first][i][j];
}

static inline ff_share ff_all_triangles(const feflow_mesh *mesh)
{
    return (ff_share){0, mesh->triangle_count};
}

/* A matrix of zeros, with square blocks for entries. Its array of values follows the pattern, so it
 * can be filled directly. */
PetscErrorCode ff_pattern_make_matrix(const ff_pattern *pattern, int nodes, int block_size,
                                      Mat *matrix);

#endif
