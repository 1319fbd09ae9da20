#include "geometry/tree.h"

enum {
    LEAF_SIZE = 4,
    MAX_DEPTH = 64
};

typedef struct branch {
    ff_box box;
    double floor;
    int first, count; /* A range of `order`. */
    int children;     /* The first of two, or 0 in a leaf. */
} branch;

struct ff_tree {
    ff_object object;
    branch *branches;
    int *order;
};

static void clear_tree(void *self)
{
    ff_tree *tree = self;
    free(tree->branches);
    free(tree->order);
}

static double centre_along(ff_box box, bool along_x)
{
    return along_x ? box.low.x + box.high.x : box.low.y + box.high.y;
}

/* Hoare's selection: the lower half of the items comes first. */
static void split_at_median(int *items, int count, const ff_box *boxes, bool along_x)
{
    const int median = count / 2;
    for (int low = 0, high = count - 1; low < high;) {
        const double pivot = centre_along(boxes[items[(low + high) / 2]], along_x);
        int i = low;
        int j = high;
        while (i <= j) {
            while (centre_along(boxes[items[i]], along_x) < pivot)
                i++;
            while (centre_along(boxes[items[j]], along_x) > pivot)
                j--;
            if (i <= j) {
                const int held = items[i];
                items[i++] = items[j];
                items[j--] = held;
            }
        }
        low = j < median ? i : low;
        high = median < i ? j : high;
    }
}

static void enclose(branch *node, const int *items, const ff_box *boxes, const double *floors)
{
    node->box = FF_EMPTY_BOX;
    node->floor = INFINITY;
    for (int i = 0; i < node->count; i++) {
        const ff_box box = boxes[items[i]];
        node->box = ff_box_include(ff_box_include(node->box, box.low), box.high);
        node->floor = ff_min(node->floor, floors ? floors[items[i]] : 0);
    }
}

feflow_status ff_tree_create(feflow_context *context, int count, const ff_box *boxes,
                             const double *floors, ff_tree **tree)
{
    FF_SCOPED ff_tree *self = NULL;
    FF_NEW(context, self, clear_tree);
    FF_ALLOCATE(self, self->branches, count + 1); /* A leaf holds at least two items. */
    FF_ALLOCATE(self, self->order, count);
    for (int i = 0; i < count; i++)
        self->order[i] = i;

    self->branches[0].count = count;
    for (int next = 0, used = 1; next < used; next++) {
        branch *node = &self->branches[next];
        int *items = self->order + node->first;
        enclose(node, items, boxes, floors);
        if (node->count <= LEAF_SIZE)
            continue;
        const vec2 sides = vec2_sub(node->box.high, node->box.low);
        split_at_median(items, node->count, boxes, sides.x > sides.y);
        const int half = node->count / 2;
        node->children = used;
        self->branches[used++] = (branch){.first = node->first, .count = half};
        self->branches[used++] = (branch){.first = node->first + half, .count = node->count - half};
    }
    *tree = ff_retain(self);
    return FEFLOW_OK;
}

const int *ff_tree_order(const ff_tree *tree)
{
    return tree->order;
}

typedef struct candidate {
    const branch *node;
    double least_possible;
} candidate;

static candidate assess(const branch *node, const ff_query *query)
{
    const vec2 p = query->point;
    const vec2 nearest = {ff_clamp(p.x, node->box.low.x, node->box.high.x),
                          ff_clamp(p.y, node->box.low.y, node->box.high.y)};
    return (candidate){node, node->floor + query->slope * vec2_distance(p, nearest)};
}

int ff_tree_cheapest(const ff_tree *tree, const ff_query *query, double *least)
{
    int cheapest = -1;
    candidate stack[MAX_DEPTH];
    int height = 0;
    stack[height++] = assess(tree->branches, query);
    while (height > 0) {
        const candidate top = stack[--height];
        if (!(top.least_possible < *least))
            continue;
        if (top.node->children) {
            const candidate a = assess(&tree->branches[top.node->children], query);
            const candidate b = assess(&tree->branches[top.node->children + 1], query);
            const bool a_first = a.least_possible < b.least_possible;
            stack[height++] = a_first ? b : a;
            stack[height++] = a_first ? a : b;
            continue;
        }
        for (int i = 0; i < top.node->count && top.least_possible < *least; i++) {
            const int item = tree->order[top.node->first + i];
            const double cost = query->cost(item, query->point, query->data);
            if (cost < *least) {
                *least = cost;
                cheapest = item;
            }
        }
    }
    return cheapest;
}
