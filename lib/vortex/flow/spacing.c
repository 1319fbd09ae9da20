/* The lattice's spacing, by the layers, the bodies' thickness and the gaps between them. */
#include "vortex/flow/run.h"

enum {
    MOTION_SAMPLES = 997
};

/* Numbers of spacings. */
static const double across = 10; /* A body or a gap. */
static const double fewest = 40; /* In the reference length. */
static const double most = 200;  /* In it, for the sake of a body or a gap. */
/* A spacing that is this many times what the flow needs is warned of. */
static const double tolerated = 2.5;

/* The greatest speed past the stream, and the greatest acceleration, of any point of a body. */
static feflow_status find_extremes(const feflow_vortex *run, const ff_shape *shape, double *speed,
                                   double *acceleration)
{
    double radius = 0;
    for (int k = 0; k < shape->stroke_count; k++)
        for (int i = 0; i < shape->strokes[k].count; i++)
            radius = ff_max(radius, vec2_distance(shape->strokes[k].points[i],
                                                  feflow_motion_pivot(shape->motion)));
    for (int k = 0; k < MOTION_SAMPLES; k++) {
        feflow_placement rate;
        feflow_placement gain;
        FF_TRY(feflow_motion_evaluate(
            shape->motion, feflow_vortex_end(run) * k / (MOTION_SAMPLES - 1), NULL, &rate, &gain));
        *speed = ff_max(*speed, vec2_distance((vec2){rate.x, rate.y}, run->stream) +
                                    radius * fabs(ff_radians(rate.alpha)));
        *acceleration =
            ff_max(*acceleration, hypot(gain.x, gain.y) + radius * fabs(ff_radians(gain.alpha)));
    }
    return FEFLOW_OK;
}

/* A few particles must lie across the layer that a stream makes, and across Stokes's. */
static feflow_status spacing_for_layers(const feflow_vortex *run, double *spacing)
{
    double speed = vec2_norm(run->stream);
    double acceleration = 0;
    for (int b = 0; b < run->shapes.count; b++)
        if (run->shapes.items[b]->motion)
            FF_TRY(find_extremes(run, run->shapes.items[b], &speed, &acceleration));
    *spacing = run->length / fewest;
    if (speed > 0)
        *spacing = ff_min(*spacing, sqrt(run->viscosity * ff_min(run->length / speed / 25,
                                                                 speed / acceleration / 4)));
    return FEFLOW_OK;
}

/* Where a thin body's edge falls on the lattice changes its lift. */
static double least_thickness(const ff_walls *walls)
{
    double least = INFINITY;
    for (int b = 0; b < walls->body_count; b++)
        least = ff_min(least, 2 * walls->bodies[b].area / walls->bodies[b].perimeter);
    return least;
}

static double narrowest_gap(const ff_walls *walls)
{
    const ff_panel *end = walls->panels + walls->drawn.count;
    double least = INFINITY;
    for (const ff_panel *own = walls->panels; own < end && walls->body_count > 1; own++)
        for (const ff_panel *other = walls->panels; other < end; other++)
            if (own->body != other->body)
                least = ff_min(least, vec2_segment_distance(own->start, other->start, other->end));
    return least;
}

feflow_status ff_vortex_make_walls(const feflow_vortex *run, ff_walls **walls)
{
    FF_SCOPED ff_walls *first = NULL;
    const double given = run->given_spacing;
    double wanted = 0;
    FF_TRY(spacing_for_layers(run, &wanted));
    FF_TRY(ff_walls_create(FF_CONTEXT(run), &run->shapes, given > 0 ? given : wanted, &first));
    const double gap = narrowest_gap(first);
    wanted =
        ff_min(wanted, ff_max(ff_min(least_thickness(first), gap) / across, run->length / most));
    if (given == 0 && wanted < first->spacing)
        FF_TRY(ff_walls_create(FF_CONTEXT(run), &run->shapes, wanted, walls));
    else
        *walls = ff_retain(first);
    FF_TRY(ff_walls_check(*walls, 0, 0));
    if (run->shapes.count > 0 && given > tolerated * wanted)
        ff_log(
            FF_CONTEXT(run), FEFLOW_LOG_WARNING,
            "the spacing %g is too coarse for the bodies and their layers, which need about %.2g",
            given, wanted);
    else if ((*walls)->spacing > tolerated * gap / across)
        ff_log(FF_CONTEXT(run), FEFLOW_LOG_WARNING,
               "the spacing %g is too coarse for the narrowest gap, which needs about %.2g",
               (*walls)->spacing, gap / across);
    return FEFLOW_OK;
}
