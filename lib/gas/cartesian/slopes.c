/* Gradients by weighted least squares, which are exact for a linear flow on any volumes. */
#include "gas/cartesian/run.h"

/* A volume is half in a shock at this jump of the pressure to a neighbour, over their sum. */
static const double shock_jump = 0.25;

FF_INLINE void add_difference(ff_slopes *sums, vec2 weight, const double *from, const double *to)
{
    for (int k = 0; k < FF_VARIABLES; k++) {
        sums->x[k] += weight.x * (to[k] - from[k]);
        sums->y[k] += weight.y * (to[k] - from[k]);
    }
}

/* Until the end, `calm` holds the greatest jump. */
FF_VECTORISED static void add_neighbours(const ff_field *field)
{
    const ff_volumes *volumes = field->volumes;
    for (const ff_face *face = volumes->faces.items;
         face < volumes->faces.items + volumes->faces.count; face++) {
        if (face->volumes[0] < 0 || face->volumes[1] < 0 || face->area <= 0)
            continue;
        const double *first = field->values[face->volumes[0]].of;
        const double *second = field->values[face->volumes[1]].of;
        const vec2 way = vec2_sub(volumes->items[face->volumes[1]].centre,
                                  volumes->items[face->volumes[0]].centre);
        const double jump = fabs(second[FF_PRESSURE] - first[FF_PRESSURE]) /
                            (second[FF_PRESSURE] + first[FF_PRESSURE]);
        for (int end = 0; end < 2; end++) {
            ff_slopes *sums = &field->slopes[face->volumes[end]];
            add_difference(sums, ff_weighted(&volumes->items[face->volumes[end]], way), first,
                           second);
            sums->calm = ff_max(sums->calm, jump);
        }
    }
}

/* Without slip, a wall gives its velocity, and perhaps its temperature. */
static void add_walls(const feflow_cartesian *run)
{
    const ff_volumes *volumes = run->field->volumes;
    for (const ff_facet *facet = volumes->facets.items;
         facet < volumes->facets.items + volumes->facets.count; facet++) {
        const double *own = run->field->values[facet->volume].of;
        const double wall[] = {facet->velocity.x, facet->velocity.y, own[FF_PRESSURE],
                               run->wall_heat > 0 ? run->wall_heat : own[FF_HEAT]};
        add_difference(&run->field->slopes[facet->volume],
                       ff_facet_weight(&volumes->items[facet->volume], facet), own, wall);
    }
}

void ff_find_slopes(const feflow_cartesian *run)
{
    const ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    for (int v = volumes->first; v < volumes->end; v++) {
        field->values[v] = ff_values_of(run->law.gamma, field->now[v]);
        field->slopes[v] = (ff_slopes){{0}, {0}, 0};
    }
    ff_halo_exchange(&volumes->halo, field->values, sizeof *field->values / sizeof(double));
    add_neighbours(field);
    if (run->viscous)
        add_walls(run);
    for (int v = volumes->first; v < volumes->end; v++) {
        ff_slopes *slopes = &field->slopes[v];
        const ff_fit fit = volumes->items[v].fits[run->viscous];
        for (int k = 0; k < FF_VARIABLES; k++) {
            const vec2 sum = {slopes->x[k], slopes->y[k]};
            slopes->x[k] = vec2_dot(fit.rows[0], sum);
            slopes->y[k] = vec2_dot(fit.rows[1], sum);
        }
        slopes->calm = 1 / (1 + ff_square(ff_square(slopes->calm / shock_jump)));
    }
    ff_halo_exchange(&volumes->halo, field->slopes, sizeof *field->slopes / sizeof(double));
}
