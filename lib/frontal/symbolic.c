/* Which nodes each front holds, and where everything goes. */
#include "frontal/frontal.h"

#include <sys/mman.h>

typedef struct analysis {
    ff_frontal *frontal;
    const feflow_mesh *mesh;
    const ff_pattern *pattern;
    int *owners; /* Per node: the smallest part that holds all its triangles, where it is
                    eliminated. */
    int *ranks;  /* Per node: its turn in the elimination. */
    int *places; /* Per node: its place in the front at hand. */
    FF_LIST(int) members;
} analysis;

static void clear_frontal(void *self)
{
    const ff_frontal *frontal = self;
    ff_release(frontal->dissection);
    free(frontal->fronts);
    free(frontal->members);
    free(frontal->lifts);
    free(frontal->entries);
    free(frontal->work);
    free(frontal->factors);
    free(frontal->local);
}

static feflow_status rank_nodes(const analysis *work)
{
    const ff_dissection *tree = work->frontal->dissection;
    const ff_part *parts = tree->parts.items;
    FF_SCRATCH int *parents = NULL;
    FF_SCRATCH int *starts = NULL;
    FF_ALLOCATE(tree, parents, tree->parts.count);
    FF_ALLOCATE(tree, starts, tree->parts.count + 1);
    for (int p = 0; p < tree->parts.count; p++)
        for (int c = 0; c < 2 && parts[p].children[0] >= 0; c++)
            parents[parts[p].children[c]] = p;
    for (int n = 0; n < work->mesh->node_count; n++)
        work->owners[n] = -1;
    for (int p = 0; p < tree->parts.count; p++)
        for (int k = 0; k < 6 * parts[p].count && parts[p].children[0] < 0; k++) {
            int *owner = &work->owners[work->mesh->triangles[tree->order[parts[p].first + k / 6]]
                                           .nodes[k % 6]];
            *owner = *owner < 0 ? p : *owner;
            while (*owner < p) /* A part comes after all that it contains. */
                *owner = parents[*owner];
        }
    for (int n = 0; n < work->mesh->node_count; n++)
        starts[work->owners[n] + 1]++;
    for (int p = 0; p < tree->parts.count; p++) {
        work->frontal->fronts[p].pivots = starts[p + 1];
        starts[p + 1] += starts[p];
    }
    for (int n = 0; n < work->mesh->node_count; n++)
        work->ranks[n] = starts[work->owners[n]]++;
    return FEFLOW_OK;
}

static feflow_status list_leaf(analysis *work, const ff_part *part, int start)
{
    const int *order = work->frontal->dissection->order + part->first;
    for (int k = 0; k < 6 * part->count; k++) {
        const int node = work->mesh->triangles[order[k / 6]].nodes[k % 6];
        int at = work->members.count;
        while (at > start && work->ranks[work->members.items[at - 1]] > work->ranks[node])
            at--;
        if (at > start && work->members.items[at - 1] == node)
            continue;
        FF_APPEND(work->mesh, work->members, node);
        for (int i = work->members.count - 1; i > at; i--)
            work->members.items[i] = work->members.items[i - 1];
        work->members.items[at] = node;
    }
    return FEFLOW_OK;
}

/* Merges the shared nodes of the two children, which are in order. */
static feflow_status list_union(analysis *work, const ff_part *part)
{
    size_t next[2];
    size_t end[2];
    for (int c = 0; c < 2; c++) {
        const ff_front *child = &work->frontal->fronts[part->children[c]];
        next[c] = child->members + (size_t)child->pivots;
        end[c] = child->members + (size_t)child->size;
    }
    while (next[0] < end[0] || next[1] < end[1]) {
        int ranks[2];
        for (int c = 0; c < 2; c++)
            ranks[c] = next[c] < end[c] ? work->ranks[work->members.items[next[c]]] : INT32_MAX;
        const int node = work->members.items[next[ranks[1] < ranks[0]]];
        FF_APPEND(work->mesh, work->members, node);
        next[0] += ranks[0] <= ranks[1];
        next[1] += ranks[1] <= ranks[0];
    }
    return FEFLOW_OK;
}

static feflow_status list_members(analysis *work)
{
    const ff_dissection *tree = work->frontal->dissection;
    if (!ff_reserve(&work->members.items, &work->members.capacity,
                    2 * (size_t)work->mesh->node_count, sizeof *work->members.items))
        return FF_OUT_OF_MEMORY(work->mesh);
    for (int p = 0; p < tree->parts.count; p++) {
        const ff_part *part = &tree->parts.items[p];
        const int start = work->members.count;
        FF_TRY(part->children[0] < 0 ? list_leaf(work, part, start) : list_union(work, part));
        work->frontal->fronts[p].members = (size_t)start;
        work->frontal->fronts[p].size = work->members.count - start;
    }
    return FEFLOW_OK;
}

/* A block goes to the front that eliminates the earlier of its row and its column. */
static int place_entries(const analysis *work, const ff_front *front, ff_placement *entries)
{
    const ff_pattern *pattern = work->pattern;
    const int stride = 2 * front->size;
    int count = 0;
    for (int i = 0; i < front->pivots; i++) {
        const int node = work->frontal->members[front->members + (size_t)i];
        for (int k = pattern->row_starts[node]; k < pattern->row_starts[node + 1]; k++) {
            const int other = pattern->columns[k];
            if (work->ranks[other] < work->ranks[node])
                continue;
            entries[count++] = (ff_placement){k, 2 * (i + stride * work->places[other])};
            int mirror = pattern->row_starts[other];
            while (pattern->columns[mirror] != node)
                mirror++;
            if (other != node)
                entries[count++] = (ff_placement){mirror, 2 * (work->places[other] + stride * i)};
        }
    }
    return count;
}

static void place_all(const analysis *work)
{
    const ff_frontal *frontal = work->frontal;
    for (int p = 0, entries = 0; p < frontal->dissection->parts.count; p++) {
        const ff_part *part = &frontal->dissection->parts.items[p];
        ff_front *front = &frontal->fronts[p];
        for (int i = 0; i < front->size; i++)
            work->places[frontal->members[front->members + (size_t)i]] = i;
        for (int c = 0; c < 2 && part->children[0] >= 0; c++) {
            const ff_front *child = &frontal->fronts[part->children[c]];
            for (size_t i = child->members + (size_t)child->pivots;
                 i < child->members + (size_t)child->size; i++)
                frontal->lifts[i] = work->places[frontal->members[i]];
        }
        front->first_entry = entries;
        front->entry_count = place_entries(work, front, frontal->entries + entries);
        entries += front->entry_count;
    }
}

/* Fronts of even depth stack up from one end of the work array and those of odd depth from the
 * other, so that a parent is built without moving its children. Returns the size of the largest. */
static size_t lay_out(ff_frontal *frontal)
{
    const ff_dissection *tree = frontal->dissection;
    size_t heights[2] = {0, 0};
    size_t largest = 0;
    for (int p = 0; p < tree->parts.count; p++) {
        const ff_part *part = &tree->parts.items[p];
        ff_front *front = &frontal->fronts[p];
        const size_t size = 2 * (size_t)front->size;
        const size_t shared = size - 2 * (size_t)front->pivots;
        front->work = heights[part->depth % 2];
        heights[part->depth % 2] += size * size;
        frontal->work_size = heights[0] + heights[1] > frontal->work_size ? heights[0] + heights[1]
                                                                          : frontal->work_size;
        if (part->children[0] >= 0)
            heights[1 - part->depth % 2] = frontal->fronts[part->children[0]].work;
        const size_t last = (size - shared) % FF_PANEL;
        const size_t diagonals = (size - shared - last) * FF_PANEL + last * last;
        front->sides = frontal->side_size;
        front->diagonals = frontal->diagonal_size;
        frontal->side_size += (size * size - shared * shared - diagonals) / 2;
        frontal->diagonal_size += diagonals;
        frontal->operations += 2 * (pow((double)size, 3) - pow((double)shared, 3)) / 3;
        largest = size > largest ? size : largest;
    }
    for (int p = 0; p < tree->parts.count; p++)
        if (tree->parts.items[p].depth % 2)
            frontal->fronts[p].work =
                frontal->work_size - frontal->fronts[p].work -
                4 * (size_t)frontal->fronts[p].size * (size_t)frontal->fronts[p].size;
    return largest;
}

/* Touching fresh memory page by page takes as long as factorising in it. */
static double *allocate_in_large_pages(size_t count)
{
    const size_t page = (size_t)2 << 20U;
    const size_t bytes = count * sizeof(double);
    if (bytes < page)
        return ff_allocate(count, sizeof(double));
    double *memory = aligned_alloc(page, (bytes + page - 1) / page * page);
#ifdef MADV_HUGEPAGE
    if (memory)
        madvise(memory, bytes / page * page, MADV_HUGEPAGE);
#endif
    return memory;
}

feflow_status ff_frontal_create(const feflow_mesh *mesh, const ff_pattern *pattern,
                                ff_frontal **frontal)
{
    FF_SCOPED ff_frontal *self = NULL;
    FF_SCRATCH int *per_node = NULL;
    FF_NEW(mesh, self, clear_frontal);
    FF_TRY(ff_dissect(mesh, &self->dissection));
    FF_ALLOCATE(self, self->fronts, self->dissection->parts.count);
    FF_ALLOCATE(self, per_node, 3 * mesh->node_count);
    analysis work = {self,
                     mesh,
                     pattern,
                     per_node,
                     per_node + mesh->node_count,
                     per_node + 2 * (ptrdiff_t)mesh->node_count,
                     {0}};
    FF_TRY(rank_nodes(&work));
    const feflow_status status = list_members(&work);
    self->members = work.members.items;
    FF_TRY(status);
    const size_t largest = lay_out(self);
    if (largest > 40000)
        return FF_FAIL(self, FEFLOW_ERR_LIMIT,
                       "the mesh is too large for one process; run on several ranks");
    FF_ALLOCATE(self, self->lifts, work.members.count);
    FF_ALLOCATE(self, self->entries, pattern->row_starts[mesh->node_count]);
    FF_ALLOCATE(self, self->local, largest);
    place_all(&work);
    self->work = allocate_in_large_pages(self->work_size);
    self->factors = allocate_in_large_pages(2 * self->side_size + self->diagonal_size);
    if (!self->work || !self->factors)
        return FF_OUT_OF_MEMORY(self);
    *frontal = ff_retain(self);
    return FEFLOW_OK;
}
