/* The first particles, and what a run needs before its first step. */
#include "vortex/flow/run.h"

enum {
    SHEDDING_ROUNDS = 6
};

feflow_status ff_vortex_equip(feflow_vortex *run, ff_walls *walls)
{
    FF_SCOPED ff_induction *induction = NULL;
    FF_SCRATCH ff_intake *intakes = NULL;
    __attribute__((cleanup(ff_flow_free))) ff_flow next = {0};
    FF_TRY(ff_induction_create(walls, &induction));
    FF_ALLOCATE(run, intakes, 2 * walls->drawn.count);
    FF_TRY(ff_flow_allocate(walls, &next));
    FF_ASSIGN(run->walls, walls);
    FF_ASSIGN(run->induction, induction);
    FF_SWAP(run->intakes, intakes);
    FF_SWAP(run->next, next);
    run->checked_until = 0;
    return FEFLOW_OK;
}

static feflow_status sample_vorticity(feflow_vortex *run)
{
    const double spacing = run->walls->spacing;
    const ff_box given = run->first_box;
    ff_box box = FF_EMPTY_BOX;
    for (int k = 0; k < 4; k++)
        box = ff_box_include(
            box, ff_unplace(&run->walls->frame, (vec2){k % 2 ? given.low.x : given.high.x,
                                                       k / 2 ? given.low.y : given.high.y}));
    if (!ff_on_lattice(box.low, spacing) || !ff_on_lattice(box.high, spacing) ||
        (box.high.x - box.low.x) * (box.high.y - box.low.y) > 1e9 * spacing * spacing)
        return FF_FAIL(run, FEFLOW_ERR_LIMIT,
                       "the first vorticity's box is too large for the spacing %g", spacing);
    const ff_site low = ff_site_nearest(box.low, spacing);
    const ff_site high = ff_site_nearest(box.high, spacing);
    ff_stencil node = {.size = 1, .weights = {spacing * spacing}};
    ff_nearby near;
    for (node.corner.j = low.j; node.corner.j <= high.j; node.corner.j++)
        for (node.corner.i = low.i; node.corner.i <= high.i; node.corner.i++) {
            const vec2 at = ff_site_position(node.corner, spacing);
            const vec2 fixed = ff_place(&run->walls->frame, at);
            double vorticity = 0;
            double distance = 0;
            if (ff_box_gap(given, fixed) > 0 || ff_body_at(run->walls, at) ||
                ff_walls_near(run->walls, at, 1e-4, &near))
                continue;
            if (run->first_vorticity(fixed, &vorticity, run->user) != 0 || !isfinite(vorticity))
                return FF_FAIL(run, FEFLOW_ERR_CALLBACK,
                               "the first vorticity failed or is not finite at (%g, %g)", fixed.x,
                               fixed.y);
            if (vorticity != 0)
                ff_lattice_add(&run->remeshed[0], &node,
                               vorticity * ff_node_volume(run->walls, at, &distance));
        }
    return FEFLOW_OK;
}

/* The first sheet is strong, and moving it off the wall leaves a little slip; so that is repeated.
 */
static feflow_status make_first_flow(feflow_vortex *run)
{
    ff_flow_free(&run->now);
    run->now = (ff_flow){0};
    FF_TRY(ff_flow_allocate(run->walls, &run->now));
    ff_lattice_empty(&run->remeshed[0], run->walls->spacing);
    if (run->first_vorticity)
        FF_TRY(sample_vorticity(run));
    FF_TRY(ff_exchange(run, 0, &run->now.cloud));
    for (int round = 0; round < SHEDDING_ROUNDS && run->shapes.count > 0; round++) {
        FF_TRY(ff_find_sheet(run, &run->now));
        ff_shed_sheet(run, &run->now);
    }
    FF_TRY(ff_find_sheet(run, &run->now));
    ff_move_particles(run, &run->now.cloud);
    return FEFLOW_OK;
}

feflow_status feflow_vortex_start(feflow_vortex *vortex, feflow_reason *reason)
{
    FF_REQUIRE(vortex, reason);
    const double end = feflow_vortex_end(vortex);
    *reason = FEFLOW_UNFINISHED;
    if (isinf(end))
        return FF_FAIL(vortex, FEFLOW_ERR_STATE, "the run needs an end");
    if (!vortex->started) {
        FF_SCOPED ff_walls *walls = NULL;
        FF_TRY(ff_vortex_make_walls(vortex, &walls));
        FF_TRY(ff_vortex_equip(vortex, walls));
    }
    if (vortex->checked_until < end) {
        FF_TRY(ff_walls_place(vortex->walls, end));
        FF_TRY(ff_walls_check(vortex->walls, ff_min(vortex->now.time, end), end));
        vortex->checked_until = ff_cancelled(FF_CONTEXT(vortex)) ? 0 : end;
    }
    if (!vortex->started)
        FF_TRY(make_first_flow(vortex));
    vortex->started = true;
    return FEFLOW_OK;
}
