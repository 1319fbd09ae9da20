/* All calls to p4est. */
#include "gas/cartesian/forest.h"

#include <p4est_extended.h>

struct ff_forest {
    ff_object object;
    const ff_lines *lines;
    p4est_connectivity_t *bricks;
    p4est_t *trees;
};

static void clear_forest(void *self)
{
    ff_forest *forest = self;
    int finalised = 0;
    MPI_Finalized(&finalised);
    if (forest->trees && !finalised)
        p4est_destroy(forest->trees);
    if (forest->bricks)
        p4est_connectivity_destroy(forest->bricks);
}

feflow_status ff_forest_create(feflow_context *context, MPI_Comm communicator,
                               const ff_lines *lines, ff_forest **forest)
{
    FF_NEW(context, *forest, clear_forest);
    if (p4est_package_id < 0) /* A host that uses p4est keeps its own log. */
        p4est_init(NULL, SC_LP_SILENT);
    (*forest)->lines = lines;
    (*forest)->bricks = p4est_connectivity_new_brick(lines->cells[0], lines->cells[1], 0, 0);
    (*forest)->trees = p4est_new_ext(communicator, (*forest)->bricks, 0, 0, 1, 0, NULL, NULL);
    return FEFLOW_OK;
}

static ff_leaf leaf_of(const p4est_t *trees, p4est_topidx_t tree, const p4est_quadrant_t *quadrant)
{
    const p4est_connectivity_t *bricks = trees->connectivity;
    const double *corner =
        &bricks->vertices[(ptrdiff_t)3 * bricks->tree_to_vertex[(ptrdiff_t)4 * tree]];
    const int level = (unsigned char)quadrant->level;
    const int length = P4EST_QUADRANT_LEN(level);
    return (ff_leaf){level,
                     {((int)corner[0] << level) + quadrant->x / length,
                      ((int)corner[1] << level) + quadrant->y / length}};
}

/* The wished change of a quadrant that is one of the wishes' leaves. */
static int change_of(const p4est_t *trees, p4est_topidx_t tree, const p4est_quadrant_t *quadrant)
{
    const ff_wishes *wishes = trees->user_pointer;
    const ff_leaf leaf = leaf_of(trees, tree, quadrant);
    const int index = ff_leaf_holding(wishes->leaves, leaf);
    if (!wishes->changes)
        return index < 0;
    return index >= 0 && wishes->leaves->items[index].level == leaf.level ? wishes->changes[index]
                                                                          : 0;
}

// NOLINTBEGIN(readability-non-const-parameter): the types are p4est's
static int divides(p4est_t *trees, p4est_topidx_t tree, p4est_quadrant_t *quadrant)
{
    return change_of(trees, tree, quadrant) > 0;
}

static int joins(p4est_t *trees, p4est_topidx_t tree, p4est_quadrant_t *family[])
{
    for (int k = 0; k < P4EST_CHILDREN; k++)
        if (change_of(trees, tree, family[k]) >= 0)
            return 0;
    return 1;
}

static int weight_of(p4est_t *trees, p4est_topidx_t tree, p4est_quadrant_t *quadrant)
{
    const ff_wishes *wishes = trees->user_pointer;
    const int index = ff_leaf_holding(wishes->leaves, leaf_of(trees, tree, quadrant));
    return index < 0 || wishes->wet[index] ? 32 : 1;
}
// NOLINTEND(readability-non-const-parameter)

void ff_forest_change(ff_forest *forest, const ff_wishes *wishes)
{
    ff_wishes own = *wishes;
    forest->trees->user_pointer = &own;
    p4est_refine_ext(forest->trees, !wishes->changes, FF_MOST_LEVELS, divides, NULL, NULL);
    if (wishes->changes)
        p4est_coarsen(forest->trees, 0, joins, NULL);
    p4est_balance(forest->trees, P4EST_CONNECT_FULL, NULL);
    p4est_partition(forest->trees, 1, weight_of);
    forest->trees->user_pointer = NULL;
}

/* Up each column of base cells in turn. An incomplete factorisation is then nearly exact across a
 * boundary layer. */
static int compare_leaves(const void *first, const void *second)
{
    const ff_leaf *a = first;
    const ff_leaf *b = second;
    const int columns = (a->at[0] >> a->level) - (b->at[0] >> b->level);
    const int heights =
        (a->at[1] << (FF_MOST_LEVELS - a->level)) - (b->at[1] << (FF_MOST_LEVELS - b->level));
    return columns   ? columns
           : heights ? heights
                     : (a->at[0] << (FF_MOST_LEVELS - a->level)) -
                           (b->at[0] << (FF_MOST_LEVELS - b->level));
}

static void list_own(const p4est_t *trees, ff_leaf *items)
{
    ff_leaf *next = items;
    for (p4est_topidx_t t = trees->first_local_tree; t <= trees->last_local_tree; t++) {
        sc_array_t *quadrants = &p4est_tree_array_index(trees->trees, t)->quadrants;
        for (size_t k = 0; k < quadrants->elem_count; k++)
            *next++ = leaf_of(trees, t, p4est_quadrant_array_index(quadrants, k));
    }
    qsort(items, (size_t)(next - items), sizeof *items, compare_leaves);
}

feflow_status ff_forest_list(const ff_forest *forest, ff_leaves **leaves)
{
    const p4est_t *trees = forest->trees;
    const int ranks = trees->mpisize;
    FF_SCOPED ff_leaves *self = NULL;
    FF_SCRATCH int *starts = NULL;
    FF_SCRATCH int *counts = NULL; /* In ints, and then where each rank's begin. */
    ff_leaf *items = NULL;
    FF_ALLOCATE(forest, starts, ranks + 1);
    FF_ALLOCATE(forest, counts, 2 * ranks);
    for (int rank = 0; rank < ranks; rank++) {
        starts[rank + 1] = (int)trees->global_first_quadrant[rank + 1];
        counts[rank] = 3 * (starts[rank + 1] - starts[rank]);
        counts[ranks + rank] = 3 * starts[rank];
    }
    FF_ALLOCATE(forest, items, starts[ranks]);
    list_own(trees, items + starts[trees->mpirank]);
    MPI_Allgatherv(MPI_IN_PLACE, 0, MPI_INT, items, counts, counts + ranks, MPI_INT,
                   trees->mpicomm);
    FF_TRY(ff_leaves_create(FF_CONTEXT(forest), forest->lines, starts[ranks], items, &self));
    FF_SWAP(self->rank_starts, starts);
    FF_TRY(ff_leaves_link(self));
    *leaves = ff_retain(self);
    return FEFLOW_OK;
}
