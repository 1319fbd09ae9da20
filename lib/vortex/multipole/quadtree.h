/* An adaptive quadtree of points, and the fast multipole sum from one tree to another (Greengard
 * and Rokhlin 1987). Vectors serve as complex numbers. */
#ifndef FF_VORTEX_QUADTREE_H
#define FF_VORTEX_QUADTREE_H

#include "context/object.h"
#include "geometry/vec2.h"

enum {
    FF_MOST_TERMS = 64,
    FF_MOST_POINTS = 500000000,
    FF_TASK_POINTS = 1000 /* A smaller cell is not worth a task. */
};

/* A circle round the points from `first` on. Its children follow each other. */
typedef struct ff_quad {
    vec2 centre;
    double radius;
    double core; /* The largest among its particles. */
    int first, count;
    int first_child, children;
} ff_quad;

typedef struct ff_leaf_point {
    vec2 at;
    int index; /* As it was given. */
} ff_leaf_point;

typedef struct ff_source {
    double strength; /* The circulation over 2 pi. */
    double per_core_squared;
} ff_source;

typedef struct ff_quadtree {
    ff_object object;
    double accuracy; /* Of sums from this tree; 0 for direct ones. */
    int threads;

    int count, cell_count;
    ff_leaf_point *points;
    ff_quad *cells; /* The root first. */
    ff_source *sources;
    int terms;
    vec2 *moments; /* For each cell, the sums of strength ((z - centre) / radius)^k. */
    vec2 *sums;    /* The velocity at each point. */
    size_t capacities[5];
} ff_quadtree;

feflow_status ff_quadtree_create(feflow_context *context, ff_quadtree **tree);
/* Sorts the points into cells, and clears their sums. */
feflow_status ff_quadtree_build(ff_quadtree *tree, int count, const vec2 *points);
/* Makes them particles. `cores` may be NULL. */
feflow_status ff_quadtree_charge(ff_quadtree *tree, const double *circulations,
                                 const double *cores);
/* Adds to the sums of `targets`, which may be the same tree. */
void ff_quadtree_induce(const ff_quadtree *sources, const ff_quadtree *targets);
/* Takes the first `count` points' sums, plus `stream`, and clears all. */
void ff_quadtree_take_sums(const ff_quadtree *tree, vec2 stream, int count, vec2 *velocities);

feflow_status ff_check_accuracy(const void *owner, double accuracy);
/* `kind` names one of them for the user. */
feflow_status ff_check_points(const void *owner, const char *kind, int64_t count,
                              const vec2 *points);

#endif
