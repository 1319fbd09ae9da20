/* Exact integrals, along a panel, of the velocity of a vortex and of another panel. */
#include "vortex/multipole/core.h"
#include "vortex/walls/sheet.h"

/* The complex logarithm of b / a. */
static vec2 log_of_ratio(vec2 b, vec2 a)
{
    return (vec2){0.5 * log(vec2_dot(b, b) / vec2_dot(a, a)), vec2_angle(a, b)};
}

/* The integral of a vortex's velocity is the angle that the panel subtends, over 2 pi. */
void ff_correct_slip(const ff_panel *panel, vec2 from, vec2 viewpoint, double circulation,
                     double core, double slips[2])
{
    const vec2 seen =
        log_of_ratio(vec2_sub(panel->end, viewpoint), vec2_sub(panel->start, viewpoint));
    const vec2 offset = vec2_sub(viewpoint, ff_panel_middle(panel));
    const double moment =
        vec2_dot(offset, panel->tangent) * seen.y + vec2_cross(panel->tangent, offset) * seen.x;
    const double tilt = moment / (FF_GAUSS_OFFSET * panel->length);
    for (int g = 0; g < 2; g++) {
        const vec2 apart = vec2_sub(ff_gauss_point(panel, g), from);
        const double sampled =
            vec2_cross(apart, panel->tangent) * ff_swirl(vec2_dot(apart, apart), 1 / (core * core));
        slips[g] +=
            circulation / (2 * M_PI) * ((seen.y + (g ? tilt : -tilt)) / panel->length - sampled);
    }
}

/* (p - end) log((p - z1) / (p - z0)), which vanishes at that end of the target. */
static vec2 weighted_angle(const ff_panel *target, vec2 end, vec2 p)
{
    if (p.x == end.x && p.y == end.y)
        return (vec2){0, 0};
    return vec2_turn(vec2_sub(p, end),
                     log_of_ratio(vec2_sub(p, target->end), vec2_sub(p, target->start)));
}

/* That angle has the antiderivative (p - end) log((p - z1) / (p - z0)) - (z1 - z0) log(p - other),
 * for either end of the target and the other. The end is the one that the panels may share. */
double ff_panel_influence(const ff_panel *source, const ff_panel *target)
{
    const bool follows =
        vec2_distance(source->start, target->end) < vec2_distance(source->end, target->start);
    const vec2 end = follows ? target->end : target->start;
    const vec2 other = follows ? target->start : target->end;
    const vec2 integral = vec2_sub(
        vec2_sub(weighted_angle(target, end, source->end),
                 weighted_angle(target, end, source->start)),
        vec2_turn(vec2_sub(target->end, target->start),
                  log_of_ratio(vec2_sub(source->end, other), vec2_sub(source->start, other))));
    return vec2_cross(source->tangent, integral) / (2 * M_PI * target->length);
}
