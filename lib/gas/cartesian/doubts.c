/* Warnings of what does not stop a run, but may spoil its result. */
#include "gas/cartesian/run.h"

/* Times the stream's pressure. Less is no shock, but a boundary layer's or the grid's. */
static const double shocked = 1.1;

/* Merging keeps a long step stable, but blurs the flow along the wall. */
void ff_warn_of_leap(feflow_cartesian *run, double time)
{
    const ff_volumes *volumes = run->field->volumes;
    double cells = 0;
    for (const ff_facet *facet = volumes->facets.items;
         facet < volumes->facets.items + volumes->facets.count; facet++) {
        const vec2 per_size = volumes->items[facet->volume].per_size;
        cells = ff_max(
            cells, (time - run->course.time) * run->speed *
                       fabs(vec2_dot(facet->velocity, facet->normal)) /
                       (fabs(facet->normal.x) / per_size.x + fabs(facet->normal.y) / per_size.y));
    }
    ff_halo_reduce(&volumes->halo, &cells, 1, MPI_MAX);
    if (cells > 4 && !run->warned_of_leap)
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_WARNING,
               "at t = %.6g a wall crosses %.0f cells in one step, which blurs the flow on it; "
               "take shorter steps",
               time, cells);
    run->warned_of_leap |= cells > 4;
}

static bool is_subsonic(double gamma, const double *values)
{
    return vec2_norm(ff_velocity_in(values)) < sqrt(gamma * values[FF_HEAT]);
}

/* A side lets a supersonic flow by, but holds back the subsonic one behind a strong shock. */
void ff_warn_of_sides(feflow_cartesian *run)
{
    const ff_snapshot *flow = run->snapshot;
    const double gamma = run->law.gamma;
    if (is_subsonic(gamma, run->stream.of))
        return;
    for (int l = 0; l < flow->leaves->links.count && !run->warned_of_side; l++) {
        const int *pair = flow->leaves->links.items[l].leaves;
        const int inner = pair[0] < 0;
        if (pair[!inner] >= 0 || run->sides[-1 - pair[!inner]] != FEFLOW_STREAM_SIDE ||
            flow->areas[pair[inner]] == 0)
            continue;
        const ff_values w = ff_values_of(gamma, flow->contents[pair[inner]]);
        const ff_box box = flow->leaves->boxes[pair[inner]];
        run->warned_of_side =
            w.of[FF_PRESSURE] > shocked * run->stream.of[FF_PRESSURE] && is_subsonic(gamma, w.of);
        if (run->warned_of_side)
            ff_log(FF_CONTEXT(run), FEFLOW_LOG_WARNING,
                   "at t = %.6g subsonic gas reaches the side of the grid at (%.4g, %.4g), as "
                   "behind a detached shock; the result depends on where the grid ends",
                   run->course.time, (box.low.x + box.high.x) / 2, (box.low.y + box.high.y) / 2);
    }
}

void ff_warn_of_late_bubble(const feflow_cartesian *run, ff_course before)
{
    const vec2 stretch = run->course.transition;
    if (run->transition == FEFLOW_OVER_FIXED_BUBBLE && isinf(before.transition.x) &&
        isfinite(stretch.x))
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_WARNING,
               "the first flow has no bubble, so the transition is fixed over the one that appears "
               "at t = %.6g, from %.4g to %.4g; a floating one would grow with it",
               run->course.time, stretch.x, stretch.y);
}
