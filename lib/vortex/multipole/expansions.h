/* The series of f(z) = sum of strength / (z - z_j), whose parts are the velocity: f = v + i u. Each
 * is scaled by its cell's radius, so that no power leaves the range of a double. */
#ifndef FF_VORTEX_EXPANSIONS_H
#define FF_VORTEX_EXPANSIONS_H

#include "vortex/multipole/quadtree.h"

/* Series between two cells converge as the powers of a ratio: the larger radius, over the distance
 * from its centre to the other circle. This just admits equal squares with one between them. */
#define FF_WIDEST_RATIO 0.58

/* The coefficients of ((z - centre) / radius)^k. */
typedef struct ff_local {
    double real[FF_MOST_TERMS], imaginary[FF_MOST_TERMS];
} ff_local;

/* Row k holds (k + l)! / (k! l!) for each l. */
typedef struct ff_binomials {
    double of[FF_MOST_TERMS][FF_MOST_TERMS];
} ff_binomials;

static inline int ff_terms_for(double accuracy, double ratio)
{
    return (int)ff_clamp(ceil(log(accuracy / 2) / log(ratio)), 1, FF_MOST_TERMS);
}

static inline vec2 *ff_moments_of(const ff_quadtree *tree, ptrdiff_t cell)
{
    return tree->moments + cell * tree->terms;
}

void ff_expand_particles(const ff_quadtree *tree, const ff_quad *leaf, vec2 *moments);
/* Adds a child's moments to its parent's. */
void ff_gather_moments(int terms, const ff_quad *child, const vec2 *moments, const ff_quad *parent,
                       vec2 *sums);
/* Adds the field of a far cell. */
void ff_localise(int terms, const ff_binomials *binomials, const ff_quad *source,
                 const vec2 *moments, const ff_quad *target, ff_local *local);
/* Moves a series from a cell to its child. */
void ff_pass_down(int terms, const ff_quad *parent, const ff_quad *child, ff_local *local);

/* These add to the sums of the target's points: a series, and particles one by one. */
void ff_sum_local(int terms, const ff_local *local, const ff_quadtree *targets,
                  const ff_quad *target);
void ff_sum_directly(const ff_quadtree *sources, const ff_quad *source, const ff_quadtree *targets,
                     const ff_quad *target);

#endif
