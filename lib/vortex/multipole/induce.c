/* The walk down the targets' tree. Each cell takes the sources that are far from it into its
 * series, and leaves the rest to its children. No two tasks write one sum, and each sum is added up
 * in an order that the trees alone decide. */
#include "vortex/multipole/expansions.h"

enum {
    RATIO_STEPS = 32,
    MOST_NEIGHBOURS = 256,
    DIRECT_BLOCK = 512 /* Points that stay in the first cache. */
};

typedef struct walk {
    const ff_quadtree *sources, *targets;
    int terms[RATIO_STEPS + 1]; /* That each ratio needs. */
    ff_binomials binomials;
} walk;

/* What a cell knows of the sources: a series for the far ones, and a list of the others. */
typedef struct view {
    const ff_quad *cell;
    ff_local local;
    bool has_series;
    int count;
    int neighbours[MOST_NEIGHBOURS];
} view;

// NOLINTNEXTLINE(misc-no-recursion): as deep as the tree
static void sift(const walk *job, int index, view *own)
{
    const ff_quad *source = &job->sources->cells[index];
    const ff_quad *target = own->cell;
    const double distance = vec2_distance(source->centre, target->centre);
    const double larger = ff_max(source->radius, target->radius);
    const double room = distance - ff_min(source->radius, target->radius);
    if (larger < FF_WIDEST_RATIO * room && room - larger >= source->core) {
        const int terms = job->terms[(int)(larger / (FF_WIDEST_RATIO * room) * RATIO_STEPS)];
        ff_localise(terms, &job->binomials, source, ff_moments_of(job->sources, index), target,
                    &own->local);
        own->has_series = true;
    } else if (source->children > 0 &&
               (target->children == 0 || source->radius > 1.3 * target->radius)) {
        for (int k = 0; k < source->children; k++)
            sift(job, source->first_child + k, own);
    } else if (target->children > 0 && own->count < MOST_NEIGHBOURS) {
        own->neighbours[own->count++] = index;
    } else {
        ff_sum_directly(job->sources, source, job->targets, target);
    }
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the tree
static void descend(const walk *job, const view *parent, const ff_quad *cell)
{
    view own;
    own.cell = cell;
    own.local = parent->local;
    own.has_series = parent->has_series;
    own.count = 0;
    if (own.has_series)
        ff_pass_down(job->sources->terms, parent->cell, cell, &own.local);
    for (int i = 0; i < parent->count; i++)
        sift(job, parent->neighbours[i], &own);
    if (own.count == 0) {
        ff_sum_local(job->sources->terms, &own.local, job->targets, cell);
        return;
    }
    for (int k = 0; k < cell->children; k++) {
        const ff_quad *child = &job->targets->cells[cell->first_child + k];
#pragma omp task shared(own) if (child->count > FF_TASK_POINTS / 4)
        descend(job, &own, child);
    }
#pragma omp taskwait
}

static ff_quad block_of(const ff_quadtree *tree, int first)
{
    return (ff_quad){.first = first,
                     .count =
                         tree->count - first < DIRECT_BLOCK ? tree->count - first : DIRECT_BLOCK};
}

static void sum_every_pair(const ff_quadtree *sources, const ff_quadtree *targets)
{
#pragma omp parallel for num_threads(sources->threads)
    for (int i = 0; i < targets->count; i += DIRECT_BLOCK)
        for (int j = 0; j < sources->count; j += DIRECT_BLOCK) {
            const ff_quad target = block_of(targets, i);
            const ff_quad source = block_of(sources, j);
            ff_sum_directly(sources, &source, targets, &target);
        }
}

void ff_quadtree_induce(const ff_quadtree *sources, const ff_quadtree *targets)
{
    if (sources->accuracy == 0 || sources->count == 0 || targets->count == 0) {
        sum_every_pair(sources, targets);
        return;
    }
    const view above = {.count = 1};
    walk job = {sources, targets, {0}, {{{0}}}};
    for (int i = 0; i <= RATIO_STEPS; i++)
        job.terms[i] =
            ff_terms_for(sources->accuracy, FF_WIDEST_RATIO * ff_min(1, (i + 1.0) / RATIO_STEPS));
    for (int k = 0; k < sources->terms; k++)
        for (int l = 0; l < sources->terms; l++)
            job.binomials.of[k][l] =
                k > 0 && l > 0 ? job.binomials.of[k - 1][l] + job.binomials.of[k][l - 1] : 1;
#pragma omp parallel num_threads(sources->threads) if (targets->count > FF_TASK_POINTS / 4)
#pragma omp single
    descend(&job, &above, targets->cells);
}
