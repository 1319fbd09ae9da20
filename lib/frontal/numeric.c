/* The factorisation and the solves.
 *
 * A front is eliminated a panel at a time. With the panel's diagonal block D, the rows C below it
 * and the columns R beside it, the rest of the front loses (C D^-1) R. A panel is stored as the LU
 * of D, C D^-1 and R transposed, so that every long loop runs down a column. */
#include "frontal/frontal.h"

#include <string.h>

enum {
    PREFETCH_DISTANCE = 512
};

typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));
typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));
typedef double octet __attribute__((vector_size(64), aligned(8), may_alias));

#define PAIR(address) (*(pair *)(address))
#define QUAD(address) (*(quad *)(address))
#define PAIR_AT(address) (*(const pair *)(address))
#define QUAD_AT(address) (*(const quad *)(address))

/* y -= A x, for a matrix with an even number of rows. */
FF_INLINE void subtract_product(ptrdiff_t rows, ptrdiff_t columns, const double *a,
                                ptrdiff_t stride, const double *x, double *y)
{
    ptrdiff_t i = 0;
    for (; i + 16 <= rows; i += 16) {
        quad sum[4] = {QUAD(y + i), QUAD(y + i + 4), QUAD(y + i + 8), QUAD(y + i + 12)};
        for (ptrdiff_t j = 0; j < columns; j++) {
#pragma GCC unroll 4
            for (ptrdiff_t k = 0; k < 4; k++)
                sum[k] -= x[j] * QUAD_AT(a + j * stride + i + 4 * k);
        }
#pragma GCC unroll 4
        for (ptrdiff_t k = 0; k < 4; k++)
            QUAD(y + i + 4 * k) = sum[k];
    }
    for (; i + 4 <= rows; i += 4) {
        quad sum = QUAD(y + i);
        for (ptrdiff_t j = 0; j < columns; j++)
            sum -= x[j] * QUAD_AT(a + j * stride + i);
        QUAD(y + i) = sum;
    }
    if (i < rows) {
        pair sum = PAIR(y + i);
        for (ptrdiff_t j = 0; j < columns; j++)
            sum -= x[j] * PAIR_AT(a + j * stride + i);
        PAIR(y + i) = sum;
    }
}

/* y -= A' x, for a packed matrix with even numbers of rows and columns. */
FF_INLINE void subtract_transposed_product(ptrdiff_t rows, ptrdiff_t columns, const double *a,
                                           const double *x, double *y)
{
    for (ptrdiff_t j = 0; j < columns; j += 2, a += 2 * rows) {
        quad sums[2] = {{0}, {0}};
        ptrdiff_t i = 0;
        for (; i + 4 <= rows; i += 4) {
            sums[0] += QUAD_AT(a + i) * QUAD_AT(x + i);
            sums[1] += QUAD_AT(a + rows + i) * QUAD_AT(x + i);
        }
        pair halves[2];
#pragma GCC unroll 2
        for (ptrdiff_t k = 0; k < 2; k++) {
            halves[k] = (pair){sums[k][0], sums[k][1]} + (pair){sums[k][2], sums[k][3]};
            if (i < rows)
                halves[k] += PAIR_AT(a + k * rows + i) * PAIR_AT(x + i);
        }
        PAIR(y + j) -= (pair){halves[0][0], halves[1][0]} + (pair){halves[0][1], halves[1][1]};
    }
}

/* C -= A B' on a tile of `vectors` vectors by `columns`, which is held in registers. */
#define DEFINE_TILE(name, vector, vectors, columns)                                               \
    FF_INLINE void name(ptrdiff_t rest, ptrdiff_t width, const double *a, const double *b,        \
                        double *c, ptrdiff_t stride)                                              \
    {                                                                                             \
        vector sums[columns][vectors];                                                            \
        _Pragma("GCC unroll 24") for (ptrdiff_t k = 0; k < (ptrdiff_t)(columns) * (vectors); k++) \
            sums[k / (vectors)][k % (vectors)] =                                                  \
                ((vector *)(c + k / (vectors)*stride))[k % (vectors)];                            \
        for (ptrdiff_t step = 0; step < width; step++, a += rest, b += rest)                      \
            _Pragma("GCC unroll 24") for (ptrdiff_t k = 0; k < (ptrdiff_t)(columns) * (vectors);  \
                                          k++) sums[k / (vectors)][k % (vectors)] -=              \
                b[k / (vectors)] * ((const vector *)a)[k % (vectors)];                            \
        _Pragma("GCC unroll 24") for (ptrdiff_t k = 0; k < (ptrdiff_t)(columns) * (vectors);      \
                                      k++)((vector *)(c + k / (vectors)*stride))[k % (vectors)] = \
            sums[k / (vectors)][k % (vectors)];                                                   \
    }

DEFINE_TILE(tile_24_by_4, octet, 3, 4)
DEFINE_TILE(tile_8_by_4, quad, 2, 4)
DEFINE_TILE(tile_2_by_4, pair, 1, 4)

/* The square C loses A B', where A and B are packed. Without AVX-512 the widest tile would not fit
 * the registers. */
FF_INLINE void update_rest(ptrdiff_t rest, ptrdiff_t width, const double *a, const double *b,
                           double *c, ptrdiff_t stride)
{
    const bool wide = FF_HAS_WIDE_VECTORS;
    ptrdiff_t j = 0;
    for (; j + 4 <= rest; j += 4) {
        ptrdiff_t i = 0;
        for (; wide && i + 24 <= rest; i += 24)
            tile_24_by_4(rest, width, a + i, b + j, c + j * stride + i, stride);
        for (; i + 8 <= rest; i += 8)
            tile_8_by_4(rest, width, a + i, b + j, c + j * stride + i, stride);
        for (; i < rest; i += 2)
            tile_2_by_4(rest, width, a + i, b + j, c + j * stride + i, stride);
    }
    for (; j < rest; j++) /* The rows of R are also still in the matrix, just above C. */
        subtract_product(rest, width, a, rest, c + j * stride - width, c + j * stride);
}

/* In place, with the reciprocals of the pivots on the diagonal. */
FF_INLINE void factorise_block(ptrdiff_t width, double *d)
{
    for (ptrdiff_t k = 0; k < width; k++) {
        double *column = d + k * width;
        column[k] = 1 / (column[k] != 0 ? column[k] : 1e-100);
        for (ptrdiff_t i = k + 1; i < width; i++)
            column[i] *= column[k];
        for (ptrdiff_t j = k + 1; j < width; j++)
            for (ptrdiff_t i = k + 1; i < width; i++)
                d[j * width + i] -= column[i] * d[j * width + k];
    }
}

/* A node's two unknowns at a time. */
FF_INLINE void solve_block(ptrdiff_t width, const double *d, double *x)
{
    for (ptrdiff_t k = 0; k < width; k += 2) {
        const double *column = d + k * width;
        const double first = x[k];
        const double second = x[k + 1] - column[k + 1] * first;
        PAIR(x + k) = (pair){first, second};
        for (ptrdiff_t i = k + 2; i < width; i += 2)
            PAIR(x + i) -= first * PAIR_AT(column + i) + second * PAIR_AT(column + width + i);
    }
    for (ptrdiff_t k = width - 2; k >= 0; k -= 2) {
        const double *column = d + k * width;
        const double second = x[k + 1] * column[width + k + 1];
        const double first = (x[k] - column[width + k] * second) * column[k];
        PAIR(x + k) = (pair){first, second};
        for (ptrdiff_t i = k - 2; i >= 0; i -= 2)
            PAIR(x + i) -= first * PAIR_AT(column + i) + second * PAIR_AT(column + width + i);
    }
}

FF_INLINE void solve_transposed_block(ptrdiff_t width, const double *d, double *x)
{
    for (ptrdiff_t k = 0; k < width; k++) {
        const double solved = x[k] *= d[k * width + k];
        for (ptrdiff_t i = k + 1; i < width; i++)
            x[i] -= d[i * width + k] * solved;
    }
    for (ptrdiff_t k = width - 1; k >= 0; k--)
        for (ptrdiff_t i = 0; i < k; i++)
            x[i] -= d[i * width + k] * x[k];
}

typedef struct panel {
    double *diagonal, *sides[2];
} panel;

/* Eliminates the `width` unknowns at the corner of a matrix, which has `rest` more. */
FF_INLINE void eliminate_panel(double *corner, ptrdiff_t stride, ptrdiff_t width, ptrdiff_t rest,
                               panel parts)
{
    double *d = parts.diagonal;
    double *below = parts.sides[0];
    double *beside = parts.sides[1];
    for (ptrdiff_t j = 0; j < width; j++)
        memcpy(d + j * width, corner + j * stride, (size_t)width * sizeof *d);
    factorise_block(width, d);
    for (ptrdiff_t j = 0; j < width; j++) {
        double *column = below + j * rest;
        memcpy(column, corner + j * stride + width, (size_t)rest * sizeof *d);
        subtract_product(rest, j, below, rest, d + j * width, column);
        for (ptrdiff_t i = 0; i < rest; i += 2)
            PAIR(column + i) *= d[j * width + j];
    }
    for (ptrdiff_t j = width - 2; j >= 0; j--)
        subtract_product(rest, width - j - 1, below + (j + 1) * rest, rest, d + j * width + j + 1,
                         below + j * rest);
    for (ptrdiff_t i = 0; i < rest; i++)
        for (ptrdiff_t j = 0; j < width; j++)
            beside[j * rest + i] = corner[(width + i) * stride + j];

    update_rest(rest, width, below, beside, corner + width * stride + width, stride);
}

FF_INLINE void add_child(const ff_frontal *frontal, const ff_front *child, double *matrix,
                         ptrdiff_t stride)
{
    const int *lifts = frontal->lifts + child->members;
    const ptrdiff_t own_stride = 2 * (ptrdiff_t)child->size;
    for (ptrdiff_t j = child->pivots; j < child->size; j++) {
        const double *from = frontal->work + child->work + 2 * j * own_stride;
        double *to = matrix + 2 * stride * lifts[j];
        for (ptrdiff_t i = child->pivots; i < child->size; i++) {
            PAIR(to + 2 * (ptrdiff_t)lifts[i]) += PAIR_AT(from + 2 * i);
            PAIR(to + stride + 2 * (ptrdiff_t)lifts[i]) += PAIR_AT(from + own_stride + 2 * i);
        }
    }
}

FF_INLINE ptrdiff_t panel_width(const ff_front *front, ptrdiff_t start)
{
    const ptrdiff_t left = 2 * (ptrdiff_t)front->pivots - start;
    return left < FF_PANEL ? left : FF_PANEL;
}

/* The panels before `start` are of full width. */
FF_INLINE panel panel_at(const ff_frontal *frontal, const ff_front *front, ptrdiff_t start)
{
    double *side = frontal->factors + front->sides +
                   start * (4 * (ptrdiff_t)front->size - start - FF_PANEL) / 2;
    return (panel){frontal->factors + 2 * frontal->side_size + front->diagonals + start * FF_PANEL,
                   {side, side + frontal->side_size}};
}

FF_VECTORISED void ff_frontal_factorise(ff_frontal *frontal, const ff_block *blocks)
{
    for (int p = 0; p < frontal->dissection->parts.count; p++) {
        const int *children = frontal->dissection->parts.items[p].children;
        const ff_front *front = &frontal->fronts[p];
        const ptrdiff_t size = 2 * (ptrdiff_t)front->size;
        double *matrix = frontal->work + front->work;
        memset(matrix, 0, (size_t)(size * size) * sizeof *matrix);
        for (int k = 0; k < front->entry_count; k++) {
            const ff_placement entry = frontal->entries[front->first_entry + k];
            PAIR(matrix + entry.offset) = PAIR_AT(&blocks[entry.block].by[0]);
            PAIR(matrix + entry.offset + size) = PAIR_AT(&blocks[entry.block].by[1]);
        }
        for (int c = 0; c < 2 && children[0] >= 0; c++)
            add_child(frontal, &frontal->fronts[children[c]], matrix, size);
        for (ptrdiff_t start = 0; start < 2 * (ptrdiff_t)front->pivots; start += FF_PANEL) {
            const ptrdiff_t width = panel_width(front, start);
            eliminate_panel(matrix + start * size + start, size, width, size - start - width,
                            panel_at(frontal, front, start));
        }
    }
}

/* A sweep is bound by memory, and reads its columns in a way that the hardware cannot foresee. */
FF_INLINE void prefetch_beyond(const double *values, ptrdiff_t count, bool forward)
{
    const ptrdiff_t ahead = (forward ? 1 : -1) * (count + PREFETCH_DISTANCE);
    const uintptr_t first = (uintptr_t)values + (uintptr_t)ahead * sizeof *values;
    for (size_t i = 0; i < (size_t)count; i += 8)
        /* NOLINTNEXTLINE(performance-no-int-to-ptr): it may point outside the factors. */
        __builtin_prefetch((const void *)(first + i * sizeof *values), 0, 2);
}

FF_INLINE void sweep_panel(const ff_frontal *frontal, const ff_front *front, ptrdiff_t start,
                           bool transposed, bool forward)
{
    const ptrdiff_t width = panel_width(front, start);
    const ptrdiff_t rest = 2 * (ptrdiff_t)front->size - start - width;
    const panel parts = panel_at(frontal, front, start);
    const double *d = parts.diagonal;
    const double *side = parts.sides[forward == transposed];
    prefetch_beyond(side, width * rest, forward);
    if (forward == transposed)
        prefetch_beyond(d, width * width, forward);
    double *x = frontal->local + start;
    if (forward && transposed)
        solve_transposed_block(width, d, x);
    if (forward)
        subtract_product(rest, width, side, rest, x, x + width);
    else
        subtract_transposed_product(rest, width, side, x + width, x);
    if (!forward && !transposed)
        solve_block(width, d, x);
}

FF_INLINE void sweep_front(const ff_frontal *frontal, const ff_front *front, bool transposed,
                           bool forward, vec2 *vector)
{
    const int *members = frontal->members + front->members;
    const ptrdiff_t panels = (2 * (ptrdiff_t)front->pivots + FF_PANEL - 1) / FF_PANEL;
    for (ptrdiff_t i = 0; i < front->size; i++)
        PAIR(frontal->local + 2 * i) = PAIR_AT(&vector[members[i]]);
    for (ptrdiff_t k = 0; k < panels; k++)
        sweep_panel(frontal, front, FF_PANEL * (forward ? k : panels - 1 - k), transposed, forward);
    for (ptrdiff_t i = 0; i < (forward ? front->size : front->pivots); i++)
        PAIR(&vector[members[i]]) = PAIR_AT(frontal->local + 2 * i);
}

FF_VECTORISED void ff_frontal_solve(const ff_frontal *frontal, bool transposed, vec2 *vector)
{
    const int count = frontal->dissection->parts.count;
    for (int p = 0; p < count; p++)
        sweep_front(frontal, &frontal->fronts[p], transposed, true, vector);
    for (int p = count - 1; p >= 0; p--)
        sweep_front(frontal, &frontal->fronts[p], transposed, false, vector);
}
