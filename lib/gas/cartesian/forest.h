/* The hierarchy of cells. p4est refines, balances and partitions it, with a tree for each base
 * cell. Every rank then gets a list of all the leaves, so that cutting and merging them needs no
 * messages. */
#ifndef FF_FOREST_H
#define FF_FOREST_H

#include "context/object.h"
#include "geometry/vec2.h"

#include <mpi.h>

enum {
    FF_MOST_LEVELS = 12,
    FF_MOST_LINES = 1 << 16
};

/* The base grid, along x and along y. */
typedef struct ff_lines {
    int cells[2];
    double *at[2];
} ff_lines;

/* Its place is counted in cells of its own level. */
typedef struct ff_leaf {
    int level, at[2];
} ff_leaf;

/* Where two leaves meet, with the lower one first. Beyond the grid, a leaf is -1 less the side. */
typedef struct ff_link {
    int leaves[2];
    int axis;
    int finer; /* Whose side it is: 0 or 1. */
} ff_link;

/* Never changes once it is made. */
typedef struct ff_leaves {
    ff_object object;
    const ff_lines *lines;
    int count;
    ff_leaf *items;
    ff_box *boxes;
    int *rank_starts; /* Each rank's leaves follow each other. */
    FF_LIST(ff_link) links;
    int *slots; /* A hash table of one more than each leaf's number. */
    unsigned slot_count;
} ff_leaves;

FF_INLINE double ff_part(vec2 vector, int axis)
{
    return axis ? vector.y : vector.x;
}

FF_INLINE ff_leaf ff_parent(ff_leaf leaf)
{
    return (ff_leaf){leaf.level - 1, {leaf.at[0] / 2, leaf.at[1] / 2}};
}

FF_INLINE ff_leaf ff_child(ff_leaf leaf, int k)
{
    return (ff_leaf){leaf.level + 1, {2 * leaf.at[0] + k % 2, 2 * leaf.at[1] + k / 2}};
}

/* Takes over `items`, also if it fails. It finds no links. */
feflow_status ff_leaves_create(feflow_context *context, const ff_lines *lines, int count,
                               ff_leaf *items, ff_leaves **leaves);
feflow_status ff_leaves_link(ff_leaves *leaves);
ff_box ff_leaf_box(const ff_lines *lines, ff_leaf leaf);
/* The number of that leaf, or of the one that holds it, or -1 if it is divided. */
int ff_leaf_holding(const ff_leaves *leaves, ff_leaf leaf);
/* -1 outside the grid. */
int ff_leaf_at(const ff_leaves *leaves, vec2 point);
/* The last base cell that begins at or before the place, or else the first. */
int ff_base_cell(const ff_lines *lines, int axis, double place);

typedef struct ff_forest ff_forest;

/* What is to become of each of some leaves. */
typedef struct ff_wishes {
    const ff_leaves *leaves;
    const signed char *changes; /* 1 to be divided, -1 if it may be joined to its siblings. */
    const bool *wet;            /* Only those count in a rank's share. */
} ff_wishes;

/* These are collective. */
feflow_status ff_forest_create(feflow_context *context, MPI_Comm communicator,
                               const ff_lines *lines, ff_forest **forest);
/* The forest must be at the wishes' leaves. Without changes, it is divided from its base to reach
 * them. */
void ff_forest_change(ff_forest *forest, const ff_wishes *wishes);
feflow_status ff_forest_list(const ff_forest *forest, ff_leaves **leaves);

#endif
