/* Finding leaves by their place, and their neighbours. */
#include "gas/cartesian/forest.h"

static void clear_leaves(void *self)
{
    ff_leaves *leaves = self;
    free(leaves->items);
    free(leaves->boxes);
    free(leaves->rank_starts);
    free(leaves->links.items);
    free(leaves->slots);
}

static double line_at(const ff_lines *lines, int axis, int level, int place)
{
    const int base = place >> level;
    const double *at = &lines->at[axis][base];
    const int within = place - (base << level);
    return within == 0 ? at[0] : at[0] + (at[1] - at[0]) * within / (1 << level);
}

ff_box ff_leaf_box(const ff_lines *lines, ff_leaf leaf)
{
    return (ff_box){
        {line_at(lines, 0, leaf.level, leaf.at[0]), line_at(lines, 1, leaf.level, leaf.at[1])},
        {line_at(lines, 0, leaf.level, leaf.at[0] + 1),
         line_at(lines, 1, leaf.level, leaf.at[1] + 1)}};
}

/* That which holds the leaf, or else the free one where it belongs. */
static int *slot_of(const ff_leaves *leaves, ff_leaf leaf)
{
    const uint64_t key =
        ((uint64_t)leaf.at[0] << 28U | (uint64_t)leaf.at[1]) << 4U | (uint64_t)leaf.level;
    for (uint64_t slot = key * 0x9E3779B97F4A7C15U >> 34U;; slot++) {
        int *entry = &leaves->slots[slot & (leaves->slot_count - 1)];
        if (*entry == 0)
            return entry;
        const ff_leaf *there = &leaves->items[*entry - 1];
        if (there->level == leaf.level && there->at[0] == leaf.at[0] && there->at[1] == leaf.at[1])
            return entry;
    }
}

feflow_status ff_leaves_create(feflow_context *context, const ff_lines *lines, int count,
                               ff_leaf *items, ff_leaves **leaves)
{
    FF_SCRATCH ff_leaf *own = items;
    FF_SCOPED ff_leaves *self = NULL;
    FF_NEW(context, self, clear_leaves);
    FF_SWAP(self->items, own);
    self->lines = lines;
    self->count = count;
    for (self->slot_count = 4; self->slot_count < 3U * (unsigned)count;)
        self->slot_count *= 2;
    FF_ALLOCATE(self, self->slots, self->slot_count);
    FF_ALLOCATE(self, self->boxes, count);
    for (int k = 0; k < count; k++) {
        *slot_of(self, items[k]) = k + 1;
        self->boxes[k] = ff_leaf_box(lines, items[k]);
    }
    *leaves = ff_retain(self);
    return FEFLOW_OK;
}

int ff_leaf_holding(const ff_leaves *leaves, ff_leaf leaf)
{
    for (; leaf.level >= 0; leaf = ff_parent(leaf)) {
        const int entry = *slot_of(leaves, leaf);
        if (entry > 0)
            return entry - 1;
    }
    return -1;
}

/* A link is made by the finer of its leaves, or by the lower of two equal ones. */
feflow_status ff_leaves_link(ff_leaves *leaves)
{
    for (int k = 0; k < leaves->count; k++)
        for (int side = 0; side < 4; side++) {
            const int axis = side / 2;
            const bool upwards = side % 2;
            ff_leaf next = leaves->items[k];
            next.at[axis] += upwards ? 1 : -1;
            const bool beyond = next.at[axis] < 0 || next.at[axis] == leaves->lines->cells[axis]
                                                                          << next.level;
            const int other = beyond ? -1 - side : ff_leaf_holding(leaves, next);
            if (!beyond && (other < 0 || (!upwards && leaves->items[other].level == next.level)))
                continue;
            FF_APPEND(leaves, leaves->links,
                      (ff_link){{upwards ? k : other, upwards ? other : k}, axis, !upwards});
        }
    return FEFLOW_OK;
}

int ff_base_cell(const ff_lines *lines, int axis, double place)
{
    int low = 0;
    for (int high = lines->cells[axis]; high - low > 1;) {
        const int middle = (low + high) / 2;
        *(lines->at[axis][middle] <= place ? &low : &high) = middle;
    }
    return low;
}

int ff_leaf_at(const ff_leaves *leaves, vec2 point)
{
    const int parts = 1 << FF_MOST_LEVELS;
    int finest[2];
    for (int axis = 0; axis < 2; axis++) {
        const int base = ff_base_cell(leaves->lines, axis, ff_part(point, axis));
        const double *at = &leaves->lines->at[axis][base];
        const double fraction = (ff_part(point, axis) - at[0]) / (at[1] - at[0]);
        if (!(fraction >= 0 && fraction <= 1))
            return -1;
        finest[axis] = base * parts + (int)ff_min(fraction * parts, parts - 1);
    }
    int entry = 0;
    for (int coarser = FF_MOST_LEVELS; coarser >= 0 && entry == 0; coarser--)
        entry = *slot_of(leaves, (ff_leaf){FF_MOST_LEVELS - coarser,
                                           {finest[0] >> coarser, finest[1] >> coarser}});
    return entry - 1;
}
