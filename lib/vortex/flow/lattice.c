#include "vortex/flow/lattice.h"

#include <string.h>

void ff_lattice_empty(ff_lattice *lattice, double spacing)
{
    lattice->spacing = spacing;
    lattice->tiles.count = 0;
    lattice->failed = false;
    if (lattice->slots)
        memset(lattice->slots, 0, lattice->slot_count * sizeof *lattice->slots);
}

void ff_lattice_free(const ff_lattice *lattice)
{
    free(lattice->tiles.items);
    free(lattice->slots);
}

static ff_site corner_of(ff_site node)
{
    return (ff_site){node.i & -FF_TILE, node.j & -FF_TILE};
}

/* That which holds the tile, or else the free one where it belongs. */
static int *slot_of(const ff_lattice *lattice, ff_site corner)
{
    const uint64_t key = (uint64_t)(uint32_t)corner.i << 28U ^ (uint32_t)corner.j;
    for (uint64_t slot = key * 0x9E3779B97F4A7C15U >> 36U;; slot++) {
        int *entry = &lattice->slots[slot & (lattice->slot_count - 1)];
        if (*entry == 0 || (lattice->tiles.items[*entry - 1].corner.i == corner.i &&
                            lattice->tiles.items[*entry - 1].corner.j == corner.j))
            return entry;
    }
}

ff_tile *ff_tile_of(const ff_lattice *lattice, ff_site node)
{
    const int entry = lattice->slots ? *slot_of(lattice, corner_of(node)) : 0;
    return entry > 0 ? &lattice->tiles.items[entry - 1] : NULL;
}

static bool widen_table(ff_lattice *lattice)
{
    const unsigned count = lattice->slots ? 4 * lattice->slot_count : 64;
    int *slots = ff_allocate(count, sizeof *slots);
    if (!slots)
        return false;
    free(lattice->slots);
    lattice->slots = slots;
    lattice->slot_count = count;
    for (int t = 0; t < lattice->tiles.count; t++)
        *slot_of(lattice, lattice->tiles.items[t].corner) = t + 1;
    return true;
}

static ff_tile *make_tile(ff_lattice *lattice, ff_site node)
{
    ff_tile *tile = ff_tile_of(lattice, node);
    const size_t needed = (size_t)lattice->tiles.count + 1;
    if (tile)
        return tile;
    if (!ff_reserve(&lattice->tiles.items, &lattice->tiles.capacity, needed, sizeof *tile) ||
        (4 * needed > lattice->slot_count && !widen_table(lattice))) {
        lattice->failed = true;
        return NULL;
    }
    tile = &lattice->tiles.items[lattice->tiles.count++];
    *tile = (ff_tile){.corner = corner_of(node)};
    *slot_of(lattice, tile->corner) = lattice->tiles.count;
    return tile;
}

FF_INLINE void add_rectangle(double *restrict nodes, const double *restrict weights, int size,
                             int rows, int columns, double circulation)
{
    for (int j = 0; j < rows; j++)
        for (int i = 0; i < columns; i++)
            nodes[j * FF_TILE + i] += circulation * weights[j * size + i];
}

/* A rectangle at a time, for each tile that the stencil meets. */
void ff_lattice_add(ff_lattice *lattice, const ff_stencil *stencil, double circulation)
{
    const int size = stencil->size;
    for (int row = 0, rows = 0; row < size; row += rows) {
        rows = (int)ff_min(size - row, FF_TILE - ((stencil->corner.j + row) & (FF_TILE - 1)));
        for (int column = 0, columns = 0; column < size; column += columns) {
            const ff_site first = {stencil->corner.i + column, stencil->corner.j + row};
            ff_tile *tile = make_tile(lattice, first);
            columns = (int)ff_min(size - column, FF_TILE - (first.i & (FF_TILE - 1)));
            if (!tile)
                return;
            double *nodes = &tile->circulation[ff_place_in_tile(first)];
            const double *weights = &stencil->weights[row * size + column];
            if (size == 4 && rows * columns == 16) /* The common ones are unrolled. */
                add_rectangle(nodes, weights, 4, 4, 4, circulation);
            else if (size == 3 && rows * columns == 9)
                add_rectangle(nodes, weights, 3, 3, 3, circulation);
            else
                add_rectangle(nodes, weights, size, rows, columns, circulation);
        }
    }
}
