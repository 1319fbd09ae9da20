/* A multifrontal LU factorisation for the velocity matrix of one mesh (Duff and Reid 1983).
 *
 * General packages spend most of their time on these small two-dimensional problems in analysis,
 * pivoting and bookkeeping. Here the mesh itself gives the elimination tree, and nothing is
 * pivoted: the factors only precondition, so a poor pivot costs iterations but no accuracy. */
#ifndef FF_FRONTAL_H
#define FF_FRONTAL_H

#include "assembly/assembly.h"

enum {
    FF_PANEL = 16 /* Unknowns that are eliminated together. */
};

/* A part of the mesh, which is a leaf or the union of the two parts that end just before it. */
typedef struct ff_part {
    int first, count; /* A range of the dissection's order of triangles. */
    int depth;
    int children[2]; /* -1 in a leaf. */
} ff_part;

typedef struct ff_dissection {
    ff_object object;
    int *order;
    FF_LIST(ff_part) parts; /* Children before their parents. */
} ff_dissection;

feflow_status ff_dissect(const feflow_mesh *mesh, ff_dissection **dissection);

/* The dense matrix of a part: first the nodes that no other part touches, then those it shares. */
typedef struct ff_front {
    int pivots, size; /* In nodes. */
    size_t members;   /* Where its nodes start in `members`, and in `lifts`. */
    int first_entry, entry_count;
    size_t work, sides, diagonals; /* Offsets into those arrays. */
} ff_front;

/* A block of the sparse matrix, and where it goes in its front. */
typedef struct ff_placement {
    int block, offset;
} ff_placement;

typedef struct ff_frontal {
    ff_object object;
    ff_dissection *dissection;
    ff_front *fronts; /* One per part. */
    int *members;     /* Nodes of the mesh, in the order of elimination. */
    int *lifts;       /* For each shared member, its place in the parent's front. */
    ff_placement *entries;
    size_t work_size, side_size, diagonal_size;
    double *work, *local;
    double *factors; /* The panels' two kinds of side, and their diagonal blocks: three arrays in
                        one. */
    double operations;
} ff_frontal;

feflow_status ff_frontal_create(const feflow_mesh *mesh, const ff_pattern *pattern,
                                ff_frontal **frontal);
void ff_frontal_factorise(ff_frontal *frontal, const ff_block *blocks);
/* In place, with the matrix or its transpose. */
void ff_frontal_solve(const ff_frontal *frontal, bool transposed, vec2 *vector);

#endif
