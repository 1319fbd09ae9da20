/* Circulation on the nodes of an unbounded square lattice, in tiles that are made when first
 * touched. Node (i, j) lies at (i + 1/2, j + 1/2) spacings, so that a symmetric flow stays so. */
#ifndef FF_VORTEX_LATTICE_H
#define FF_VORTEX_LATTICE_H

#include "context/object.h"
#include "geometry/vec2.h"

enum {
    FF_TILE = 16,
    FF_TILE_NODES = FF_TILE * FF_TILE,
    FF_FURTHEST_NODE = 1 << 29
};

typedef struct ff_site {
    int i, j;
} ff_site;

typedef struct ff_tile {
    ff_site corner;
    double circulation[FF_TILE_NODES];
    int particle[FF_TILE_NODES]; /* One more than its number, or 0. */
} ff_tile;

/* It remembers a lack of memory, so that a run of calls needs one check at its end. */
typedef struct ff_lattice {
    double spacing;
    FF_LIST(ff_tile) tiles;
    int *slots; /* A hash table of one more than each tile's number. */
    unsigned slot_count;
    bool failed;
} ff_lattice;

/* Weights on a square of nodes, row after row. */
typedef struct ff_stencil {
    ff_site corner;
    int size;
    double weights[64];
} ff_stencil;

void ff_lattice_empty(ff_lattice *lattice, double spacing);
void ff_lattice_free(const ff_lattice *lattice);
void ff_lattice_add(ff_lattice *lattice, const ff_stencil *stencil, double circulation);
/* NULL if there is none. */
ff_tile *ff_tile_of(const ff_lattice *lattice, ff_site node);

FF_INLINE int ff_place_in_tile(ff_site node)
{
    return (node.j & (FF_TILE - 1)) * FF_TILE + (node.i & (FF_TILE - 1));
}

/* Entry k of a square with rows of `size`. */
FF_INLINE ff_site ff_site_in(ff_site corner, int size, int k)
{
    return (ff_site){corner.i + k % size, corner.j + k / size};
}

FF_INLINE vec2 ff_site_position(ff_site node, double spacing)
{
    return (vec2){(node.i + 0.5) * spacing, (node.j + 0.5) * spacing};
}

/* The node below and to the left of a point, and how many spacings the point is from it. */
FF_INLINE ff_site ff_site_below(vec2 point, double spacing, vec2 *offset)
{
    const vec2 at = {point.x / spacing - 0.5, point.y / spacing - 0.5};
    const vec2 whole = {floor(at.x), floor(at.y)};
    *offset = vec2_sub(at, whole);
    return (ff_site){(int)whole.x, (int)whole.y};
}

FF_INLINE ff_site ff_site_nearest(vec2 point, double spacing)
{
    return (ff_site){(int)floor(point.x / spacing), (int)floor(point.y / spacing)};
}

FF_INLINE bool ff_on_lattice(vec2 point, double spacing)
{
    return fabs(point.x) + fabs(point.y) < FF_FURTHEST_NODE * spacing;
}

FF_INLINE double ff_bilinear(vec2 offset, int k)
{
    return (k % 2 ? offset.x : 1 - offset.x) * (k / 2 ? offset.y : 1 - offset.y);
}

#endif
