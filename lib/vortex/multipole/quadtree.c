/* Each cell is as tight as its points allow, and is halved across its long sides. */
#include "vortex/multipole/expansions.h"

#include <string.h>

enum {
    LEAF_POINTS = 80,
    DEEPEST = 100
};

static void clear_tree(void *self)
{
    ff_quadtree *tree = self;
    free(tree->points);
    free(tree->cells);
    free(tree->sources);
    free(tree->moments);
    free(tree->sums);
}

feflow_status ff_quadtree_create(feflow_context *context, ff_quadtree **tree)
{
    FF_NEW(context, *tree, clear_tree);
    (*tree)->accuracy = 1e-6;
    (*tree)->threads = 1;
    return FEFLOW_OK;
}

/* Puts first the points that lie before `middle` along `axis`, and counts them. It has no branch
 * to mispredict. */
static int partition(ff_leaf_point *points, int count, vec2 axis, vec2 middle)
{
    const double limit = vec2_dot(axis, middle);
    int before = 0;
    for (int i = 0; i < count; i++) {
        const ff_leaf_point point = points[i];
        points[i] = points[before];
        points[before] = point;
        before += vec2_dot(axis, point.at) < limit;
    }
    return before;
}

// NOLINTNEXTLINE(misc-no-recursion): at most DEEPEST deep
static void split(ff_quadtree *tree, ff_quad *cell, int depth)
{
    ff_leaf_point *points = tree->points + cell->first;
    ff_box box = FF_EMPTY_BOX;
    for (int i = 0; i < cell->count; i++)
        box = ff_box_include(box, points[i].at);
    const vec2 size = vec2_sub(box.high, box.low);
    cell->centre = vec2_step(box.low, 0.5, size);
    cell->radius = vec2_norm(vec2_sub(box.high, cell->centre));
    if (cell->count <= LEAF_POINTS || cell->radius == 0 || depth == DEEPEST)
        return;

    int ends[5] = {0, 0, 0, 0, cell->count};
    if (size.x > 0.6 * size.y)
        ends[1] = ends[2] = ends[3] = partition(points, cell->count, (vec2){1, 0}, cell->centre);
    for (int k = 0; k <= 2 && size.y > 0.6 * size.x; k += 2)
        ends[k + 1] = ends[k] + partition(points + ends[k], ends[k + 2] - ends[k], (vec2){0, 1},
                                          cell->centre);
    int children = 0;
    for (int k = 0; k < 4; k++)
        children += ends[k + 1] > ends[k];
    if (children < 2) /* The points differ only in their last bits. */
        return;
    cell->children = children;
    cell->first_child = __atomic_fetch_add(&tree->cell_count, children, __ATOMIC_RELAXED);
    ff_quad *child = tree->cells + cell->first_child;
    for (int k = 0; k < 4; k++) {
        if (ends[k + 1] == ends[k])
            continue;
        *child = (ff_quad){.first = cell->first + ends[k], .count = ends[k + 1] - ends[k]};
#pragma omp task if (child->count > FF_TASK_POINTS)
        split(tree, child, depth + 1);
        child++;
    }
}

feflow_status ff_quadtree_build(ff_quadtree *tree, int count, const vec2 *points)
{
    const size_t size = (size_t)count + 1;
    tree->count = tree->cell_count = 0;
    /* Few of the cells are ever touched, so they take little memory. */
    if (!ff_reserve(&tree->points, &tree->capacities[0], size, sizeof *tree->points) ||
        !ff_reserve(&tree->cells, &tree->capacities[1], 2 * size, sizeof *tree->cells) ||
        !ff_reserve(&tree->sums, &tree->capacities[2], size, sizeof *tree->sums))
        return FF_OUT_OF_MEMORY(tree);
    tree->count = count;
    tree->cell_count = count > 0;
    tree->cells[0] = (ff_quad){.count = count};
#pragma omp parallel num_threads(tree->threads) if (count > FF_TASK_POINTS)
    {
#pragma omp for
        for (int i = 0; i < count; i++) {
            tree->points[i] = (ff_leaf_point){points[i], i};
            tree->sums[i] = (vec2){0, 0};
        }
#pragma omp single
        split(tree, tree->cells, 0);
    }
    return FEFLOW_OK;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the tree
static void charge(const ff_quadtree *tree, int index, const double *circulations,
                   const double *cores)
{
    ff_quad *cell = &tree->cells[index];
    vec2 *moments = ff_moments_of(tree, index);
    cell->core = 0;
    if (cell->children == 0) {
        for (int i = cell->first; i < cell->first + cell->count; i++) {
            const double core = cores ? cores[tree->points[i].index] : 0;
            tree->sources[i] = (ff_source){circulations[tree->points[i].index] / (2 * M_PI),
                                           1 / ff_max(core * core, 1e-280)};
            cell->core = ff_max(cell->core, core);
        }
        ff_expand_particles(tree, cell, moments);
        return;
    }
    const int end = cell->first_child + cell->children;
    for (int child = cell->first_child; child < end; child++) {
#pragma omp task if (tree->cells[child].count > FF_TASK_POINTS)
        charge(tree, child, circulations, cores);
    }
#pragma omp taskwait
    memset(moments, 0, (size_t)tree->terms * sizeof *moments);
    for (int child = cell->first_child; child < end; child++) {
        ff_gather_moments(tree->terms, &tree->cells[child], ff_moments_of(tree, child), cell,
                          moments);
        cell->core = ff_max(cell->core, tree->cells[child].core);
    }
}

feflow_status ff_quadtree_charge(ff_quadtree *tree, const double *circulations, const double *cores)
{
    tree->terms = tree->accuracy > 0 ? ff_terms_for(tree->accuracy, FF_WIDEST_RATIO) : 1;
    if (!ff_reserve(&tree->sources, &tree->capacities[3], (size_t)tree->count + 1,
                    sizeof *tree->sources) ||
        !ff_reserve(&tree->moments, &tree->capacities[4],
                    (size_t)tree->cell_count * (size_t)tree->terms + 1, sizeof *tree->moments))
        return FF_OUT_OF_MEMORY(tree);
    if (tree->count == 0)
        return FEFLOW_OK;
#pragma omp parallel num_threads(tree->threads) if (tree->count > FF_TASK_POINTS)
#pragma omp single
    charge(tree, 0, circulations, cores);
    return FEFLOW_OK;
}

void ff_quadtree_take_sums(const ff_quadtree *tree, vec2 stream, int count, vec2 *velocities)
{
#pragma omp parallel for num_threads(tree->threads) if (count > FF_TASK_POINTS)
    for (int i = 0; i < tree->count; i++) {
        if (tree->points[i].index < count)
            velocities[tree->points[i].index] = vec2_add(stream, tree->sums[i]);
        tree->sums[i] = (vec2){0, 0};
    }
}
