/* Nested dissection (George 1973). A part is cut where the fewest sides are crossed, among straight
 * cuts in four directions and the contours of triangle size. Those are the short way round a corner
 * that the mesh is graded into. */
#include "frontal/frontal.h"

#include <string.h>

enum {
    ORDERS = 5,
    LEAF_SIZE = 6,
    MAX_DEPTH = 100
};

typedef struct neighbours {
    int of[3]; /* A triangle is its own neighbour at the boundary, and across any cut. */
} neighbours;

typedef struct cutter {
    int count;
    neighbours *beside;
    int *orders; /* ORDERS arrays of the triangles. Each part is the same range of all of them. */
    int *places, *changes;
    bool *upper;
} cutter;

static feflow_status find_neighbours(const feflow_mesh *mesh, neighbours *beside)
{
    FF_SCRATCH int *sums = NULL;
    FF_ALLOCATE(mesh, sums, mesh->node_count);
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 3; i < 6; i++)
            sums[mesh->triangles[t].nodes[i]] += t + 1;
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 3; i++) {
            const int other = sums[mesh->triangles[t].nodes[3 + i]] - (t + 1) - 1;
            beside[t].of[i] = other < 0 ? t : other;
        }
    return FEFLOW_OK;
}

/* A radix sort, by the bits of single-precision keys. */
static void sort_by(const cutter *work, const float *keys, int *order)
{
    uint32_t *bits = (uint32_t *)work->changes;
    memcpy(bits, keys, (size_t)work->count * sizeof *bits);
    for (int t = 0; t < work->count; t++) {
        bits[t] ^= bits[t] >> 31U ? UINT32_MAX : 1U << 31U;
        order[t] = t;
    }
    int *from = order;
    int *to = work->places;
    for (unsigned shift = 0; shift < 32; shift += 8) {
        int starts[257] = {0};
        for (int t = 0; t < work->count; t++)
            starts[(bits[t] >> shift & 255U) + 1]++;
        for (int digit = 0; digit < 256; digit++)
            starts[digit + 1] += starts[digit];
        for (int k = 0; k < work->count; k++)
            to[starts[bits[from[k]] >> shift & 255U]++] = from[k];
        int *const filled = to;
        to = from;
        from = filled;
    }
}

static feflow_status make_orders(const feflow_mesh *mesh, const cutter *work)
{
    FF_SCRATCH float *keys = NULL;
    FF_SCRATCH vec2 *sizes =
        NULL; /* Per vertex: the sum of its triangles' sizes, and their number. */
    FF_ALLOCATE(mesh, keys, work->count);
    FF_ALLOCATE(mesh, sizes, mesh->vertex_count);
    for (int t = 0; t < work->count; t++) {
        const vec2 own = {ff_mesh_triangle_size(mesh, t), 1};
        for (int i = 0; i < 3; i++)
            sizes[mesh->triangles[t].nodes[i]] = vec2_add(sizes[mesh->triangles[t].nodes[i]], own);
    }
    for (int k = 0; k < ORDERS; k++) {
        const vec2 direction = vec2_polar(k * M_PI / 4);
        for (int t = 0; t < work->count; t++) {
            double key = 0;
            for (int i = 0; i < 3; i++) {
                const int v = mesh->triangles[t].nodes[i];
                key += k < 4 ? vec2_dot(direction, vec2_sub(mesh->nodes[v], mesh->nodes[0]))
                             : sizes[v].x / sizes[v].y;
            }
            keys[t] = (float)key;
        }
        sort_by(work, keys, work->orders + (ptrdiff_t)k * work->count);
    }
    return FEFLOW_OK;
}

/* Marks the upper side of the best cut along one order, if its cost is below `*least`. */
static void try_order(const cutter *work, const int *order, int count, double *least)
{
    for (int k = 0; k < count; k++)
        work->places[order[k]] = k;
    int best = -1;
    for (int k = 0, crossed = 0; k < count - count / 4; k++) {
        const double cost = (double)crossed * crossed / ((double)k * (count - k));
        if (k >= count / 4 && cost < *least) {
            *least = cost;
            best = k;
        }
        for (int i = 0; i < 3; i++) {
            const int place = work->places[work->beside[order[k]].of[i]];
            crossed += (place > k) - (place < k);
        }
    }
    for (int k = 0; k < count && best > 0; k++)
        work->upper[order[k]] = k >= best;
}

/* A triangle that juts into the other side joins it, which shortens the cut. */
static void smooth_cut(const cutter *work, const int *order, int count)
{
    for (int k = 0; k < count; k++) {
        const int t = order[k];
        int balance = 0;
        for (int i = 0; i < 3; i++) {
            const int other = work->beside[t].of[i];
            balance += other == t ? 0 : work->upper[other] == work->upper[t] ? 1 : -1;
        }
        work->upper[t] ^= balance < 0;
    }
}

/* Returns the number of triangles in the lower half, which then come first in every order. */
static int cut(const cutter *work, ff_part part)
{
    double least = INFINITY;
    int *orders = work->orders + part.first;
    for (ptrdiff_t k = 0; k < ORDERS; k++)
        try_order(work, orders + k * work->count, part.count, &least);
    if (part.count > 4 * LEAF_SIZE)
        smooth_cut(work, orders, part.count);
    int lower = 0;
    for (ptrdiff_t k = 0; k < ORDERS; k++) {
        int *order = orders + k * work->count;
        int upper = 0;
        lower = 0;
        for (int i = 0; i < part.count; i++) {
            const int t = order[i];
            order[lower] = work->changes[upper] = t;
            lower += !work->upper[t];
            upper += work->upper[t];
        }
        memcpy(order + lower, work->changes, (size_t)upper * sizeof *order);
    }
    for (int k = 0; k < part.count; k++)
        for (int i = 0, t = orders[k]; i < 3; i++)
            if (work->upper[work->beside[t].of[i]] != work->upper[t])
                work->beside[t].of[i] = t;
    return lower;
}

static feflow_status cut_all(const cutter *work, ff_dissection *dissection)
{
    /* A part on the stack has been cut at `lower`, and waits for as many children as are still -1.
     */
    struct {
        ff_part part;
        int lower;
    } stack[MAX_DEPTH] = {{{0, work->count, 0, {-1, -1}}, 0}};
    for (int top = 0; top >= 0;) {
        const ff_part part = stack[top].part;
        if (part.children[0] < 0 && part.count > LEAF_SIZE && top + 1 < MAX_DEPTH)
            stack[top].lower = cut(work, part) % part.count;
        const int lower = stack[top].lower;
        if (lower > 0 && part.children[1] < 0) {
            const bool first = part.children[0] < 0;
            top++;
            stack[top].part = (ff_part){part.first + (first ? 0 : lower),
                                        first ? lower : part.count - lower,
                                        top,
                                        {-1, -1}};
            stack[top].lower = 0;
            continue;
        }
        FF_APPEND(dissection, dissection->parts, part);
        if (--top >= 0)
            stack[top].part.children[stack[top].part.children[0] >= 0] =
                dissection->parts.count - 1;
    }
    return FEFLOW_OK;
}

static void clear_dissection(void *self)
{
    const ff_dissection *dissection = self;
    free(dissection->order);
    free(dissection->parts.items);
}

feflow_status ff_dissect(const feflow_mesh *mesh, ff_dissection **dissection)
{
    const int count = mesh->triangle_count;
    FF_SCOPED ff_dissection *self = NULL;
    FF_SCRATCH neighbours *beside = NULL;
    FF_SCRATCH int *integers = NULL;
    FF_SCRATCH bool *upper = NULL;
    FF_NEW(mesh, self, clear_dissection);
    FF_ALLOCATE(mesh, beside, count);
    FF_ALLOCATE(mesh, integers, (ORDERS + 2) * count);
    FF_ALLOCATE(mesh, upper, count);
    const cutter work = {count,    beside,           integers + 2 * (ptrdiff_t)count,
                         integers, integers + count, upper};
    FF_TRY(find_neighbours(mesh, beside));
    FF_TRY(make_orders(mesh, &work));
    FF_TRY(cut_all(&work, self));
    FF_DUPLICATE(self, self->order, work.orders, count);
    *dissection = ff_retain(self);
    return FEFLOW_OK;
}
