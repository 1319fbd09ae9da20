/* Refining on the bodies and on the flow, and carrying the flow to the new leaves. */
#include "gas/cartesian/run.h"

#include <feflow/mpi.h>

enum {
    BUFFER_CELLS =
        3 /* Round a feature, so that it stays in fine cells until the next regridding. */
};

static void clear_snapshot(void *self)
{
    ff_snapshot *snapshot = self;
    ff_release(snapshot->leaves);
    free(snapshot->contents);
    free(snapshot->areas);
}

feflow_status ff_snapshot_create(ff_leaves *leaves, const ff_solids *solids, ff_snapshot **snapshot)
{
    FF_SCOPED ff_snapshot *self = NULL;
    FF_NEW(leaves, self, clear_snapshot);
    self->leaves = ff_retain(leaves);
    FF_ALLOCATE(self, self->contents, leaves->count);
    FF_ALLOCATE(self, self->areas, leaves->count);
    for (int k = 0; k < leaves->count; k++)
        self->areas[k] =
            ff_max(0, ff_open_area(solids, leaves->items[k], leaves->boxes[k], true).size);
    *snapshot = ff_retain(self);
    return FEFLOW_OK;
}

/* Adds up what the leaves within a cell hold, and returns their area of gas. */
// NOLINTNEXTLINE(misc-no-recursion): at most FF_MOST_LEVELS deep
static double gather(const ff_snapshot *from, ff_leaf cell, ff_content *sum)
{
    const int index = ff_leaf_holding(from->leaves, cell);
    double area = index >= 0 ? from->areas[index] : 0;
    if (index >= 0)
        *sum = (ff_content){ff_plus(sum->gas, area, from->contents[index].gas),
                            sum->eddy + area * from->contents[index].eddy};
    for (int k = 0; k < 4 && index < 0; k++)
        area += gather(from, ff_child(cell, k), sum);
    return area;
}

void ff_transfer(const ff_snapshot *from, const ff_snapshot *to)
{
    for (int k = 0; k < to->leaves->count; k++) {
        ff_leaf leaf = to->leaves->items[k];
        int index = ff_leaf_holding(from->leaves, leaf);
        ff_content sum = {{0, 0, 0, 0}, 0};
        const double area = index < 0 ? gather(from, leaf, &sum) : 0;
        while (index < 0 && area == 0) /* It is dry, and any state will do. */
            index = ff_leaf_holding(from->leaves, leaf = ff_child(leaf, 0));
        to->contents[k] = index >= 0 ? from->contents[index]
                                     : (ff_content){ff_times(1 / area, sum.gas), sum.eddy / area};
    }
}

/* A dry cell matters only while a wall may come through it. */
static bool too_coarse_for_wall(const feflow_cartesian *run, ff_leaf leaf, bool wet, int deepest)
{
    if (leaf.level >= run->wall_levels || leaf.level >= deepest)
        return false;
    const ff_box box = ff_leaf_box(&run->lines, leaf);
    const ff_foot foot = ff_foot_of(&run->solids, vec2_blend(box.low, box.high, 0.5));
    const vec2 size = vec2_sub(box.high, box.low);
    const double depth = fabs(foot.away.x) * size.x + fabs(foot.away.y) * size.y;
    const double gap = ff_max(0, foot.distance - depth / 2);
    return foot.edge && depth > run->wall_spacing + (wet ? run->growth : 1) * gap;
}

static double jump_between(double a, double b)
{
    return fabs(a - b) / ff_min(a, b);
}

/* The greatest jump across the sides of each leaf, or of those near it. */
static feflow_status find_jumps(const feflow_cartesian *run, double *jumps)
{
    const ff_snapshot *flow = run->snapshot;
    const ff_leaves *leaves = flow->leaves;
    FF_SCRATCH double *earlier = NULL;
    FF_ALLOCATE(run, earlier, leaves->count);
    for (int k = 0; k < leaves->count; k++)
        earlier[k] = ff_primitive_of(run->law.gamma, flow->contents[k].gas).pressure;
    const int rounds = feflow_cartesian_end(run) > 0 && run->implicit_step == 0 ? BUFFER_CELLS : 1;
    for (int round = 0; round <= rounds; round++) {
        for (int l = 0; l < leaves->links.count; l++) {
            const int a = leaves->links.items[l].leaves[0];
            const int b = leaves->links.items[l].leaves[1];
            if (a < 0 || b < 0 || flow->areas[a] == 0 || flow->areas[b] == 0)
                continue;
            const double jump =
                round > 0
                    ? ff_max(earlier[a], earlier[b])
                    : ff_max(jump_between(earlier[a], earlier[b]),
                             jump_between(flow->contents[a].gas.mass, flow->contents[b].gas.mass));
            jumps[a] = ff_max(jumps[a], jump);
            jumps[b] = ff_max(jumps[b], jump);
        }
        for (int k = 0; k < leaves->count; k++)
            earlier[k] = jumps[k];
    }
    return FEFLOW_OK;
}

/* Halving a cell halves a smooth jump, so it is joined again only well below half. Returns how many
 * leaves there may then be. */
static int64_t make_wishes(const feflow_cartesian *run, int deepest, const double *jumps,
                           signed char *changes, bool *wet)
{
    const ff_leaves *leaves = run->snapshot->leaves;
    const int flow_levels = (int)ff_min(run->flow_levels, deepest);
    int64_t count = leaves->count;
    for (int k = 0; k < leaves->count; k++) {
        const ff_leaf leaf = leaves->items[k];
        wet[k] = run->snapshot->areas[k] > 0;
        if ((leaf.level < flow_levels && jumps[k] > run->jump) ||
            too_coarse_for_wall(run, leaf, wet[k], deepest))
            changes[k] = 1;
        else if (leaf.level > 0 && (leaf.level > flow_levels || jumps[k] < run->jump / 3) &&
                 !too_coarse_for_wall(run, ff_parent(leaf), wet[k], deepest))
            changes[k] = -1;
        count += changes[k] > 0 ? 3 : 0;
    }
    return count;
}

feflow_status ff_plant_forest(feflow_cartesian *run, const ff_snapshot *wanted, ff_leaves **leaves)
{
    FF_SCRATCH bool *wet = NULL;
    FF_ASSIGN(run->forest, NULL);
    FF_TRY(feflow_context_get_communicator(FF_CONTEXT(run), &run->communicator));
    FF_TRY(ff_forest_create(FF_CONTEXT(run), run->communicator, &run->lines, &run->forest));
    if (wanted) {
        FF_ALLOCATE(run, wet, wanted->leaves->count);
        for (int k = 0; k < wanted->leaves->count; k++)
            wet[k] = wanted->areas[k] > 0;
        ff_forest_change(run->forest, &(ff_wishes){wanted->leaves, NULL, wet});
    }
    return ff_forest_list(run->forest, leaves);
}

feflow_status ff_regrid(feflow_cartesian *run, int deepest, feflow_reason *reason)
{
    const ff_snapshot *old = run->snapshot;
    FF_SCRATCH double *jumps = NULL;
    FF_SCRATCH signed char *changes = NULL;
    FF_SCRATCH bool *wet = NULL;
    FF_SCOPED ff_leaves *leaves = NULL;
    FF_SCOPED ff_snapshot *fresh = NULL;
    FF_ALLOCATE(run, jumps, old->leaves->count);
    FF_ALLOCATE(run, changes, old->leaves->count);
    FF_ALLOCATE(run, wet, old->leaves->count);
    FF_TRY(ff_solids_place(run, &run->solids, run->course.time, run->course.time));
    if (run->flow_levels > 0)
        FF_TRY(find_jumps(run, jumps));
    const int64_t count = make_wishes(run, deepest, jumps, changes, wet);
    if (count > run->most_cells) {
        *reason = FEFLOW_BUDGET_SPENT;
        return FF_FAIL(run, FEFLOW_OK,
                       "at t = %.6g the grid needs %lld cells, and the budget is %lld; raise that, "
                       "or use fewer levels",
                       run->course.time, (long long)count, (long long)run->most_cells);
    }
    ff_forest_change(run->forest, &(ff_wishes){old->leaves, changes, wet});
    FF_TRY(ff_forest_list(run->forest, &leaves));
    FF_TRY(ff_snapshot_create(leaves, &run->solids, &fresh));
    ff_transfer(old, fresh);
    FF_ASSIGN(run->snapshot, fresh);
    return FEFLOW_OK;
}
