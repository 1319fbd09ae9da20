/* The eddy viscosity of Baldwin and Lomax (1978), times the intermittency of Roper and Edwards.
 *
 * There are no grid lines across the layer, so each volume belongs to the nearest station of the
 * wall. The height of the peak of F = y |vorticity| damping is a mean weighted by a high power of
 * F, which moves smoothly. A captured shock has vorticity too, so F counts only where the
 * pressure is smooth and, as in the sensor of Ducros, the gas turns faster than it is squeezed. */
#include "gas/cartesian/run.h"

#include <float.h>

static const double karman = 0.4;
static const double damping_length = 26;
static const double clauser = 0.0168 * 1.6;
static const double klebanoff = 0.3;
static const double wake = 0.25;

/* Of the layer over one station: two maxima, and two sums. */
typedef struct layers {
    vec2 *peaks; /* Of F, and of the speed. */
    vec2 *sums;  /* Of the weights, and of those times the height. */
} layers;

static double intermittency(vec2 stretch, double distance)
{
    if (!(distance >= stretch.x) || distance >= stretch.y)
        return distance >= stretch.x;
    const double x = (distance - stretch.x) / (stretch.y - stretch.x);
    return 0.01469 + x * (0.08472 + x * (2.3151 - 1.4226 * x));
}

/* Where the choice of transition puts it for the present flow; infinite if nowhere. */
static vec2 wanted_transition(const feflow_cartesian *run)
{
    const vec2 bubble = ff_find_bubble(run, run->field->stations);
    const double start = isnan(bubble.x) ? INFINITY : bubble.x;
    const ff_edge *edges = run->solids.edges.items;
    const double wall_end =
        edges[run->solids.bodies.items[0].flap > 0 ? 2 : run->solids.bodies.items[0].count - 1]
            .distance;
    switch (run->transition) {
    case FEFLOW_TURBULENT_FROM:
        return (vec2){run->transition_value, run->transition_value};
    case FEFLOW_TURBULENT_AT_SEPARATION:
        return (vec2){start, start};
    case FEFLOW_OVER_REYNOLDS_LENGTH:
        return (vec2){start, start + run->transition_value *
                                         ff_viscosity(run->law, run->stream.of[FF_HEAT]) /
                                         vec2_norm(ff_velocity_in(run->stream.of))};
    case FEFLOW_OVER_FIXED_BUBBLE:
        if (isfinite(run->course.transition.x))
            return run->course.transition;
        break;
    default:
        break;
    }
    return (vec2){start, isnan(bubble.y) ? ff_max(wall_end, start) : bubble.y};
}

static feflow_status find_feet(const feflow_cartesian *run)
{
    ff_field *field = run->field;
    FF_ALLOCATE(run, field->feet, field->volumes->count);
    for (int v = field->volumes->first; v < field->volumes->end; v++)
        field->feet[v] = ff_foot_of(&run->solids, field->volumes->items[v].centre);
    return FEFLOW_OK;
}

/* What the model needs of one volume. */
typedef struct sample {
    int station; /* Or -1. */
    double height, vorticity, damping, peak;
} sample;

static sample sample_of(const feflow_cartesian *run, int v)
{
    const ff_field *field = run->field;
    const ff_foot *foot = &field->feet[v];
    if (!foot->edge)
        return (sample){-1};
    const int index = foot->edge->first_station +
                      (int)ff_min(foot->fraction * foot->edge->stations, foot->edge->stations - 1);
    const ff_station *wall = &field->stations[index];
    const ff_slopes *slopes = &field->slopes[v];
    sample found = {wall->length > 0 ? index : -1, foot->distance,
                    fabs(slopes->x[FF_ALONG_Y] - slopes->y[FF_ALONG_X])};
    const double turning = ff_square(found.vorticity);
    const double squeezing = ff_square(slopes->x[FF_ALONG_X] + slopes->y[FF_ALONG_Y]);
    const double inner =
        found.height * sqrt(wall->density * fabs(wall->shear)) / (wall->viscosity * damping_length);
    found.damping = inner < 20 ? -expm1(-inner) : 1;
    found.peak = found.height * found.vorticity * found.damping *
                 ff_square(slopes->calm * turning / (turning + squeezing + DBL_MIN));
    return found;
}

static void measure_layers(const feflow_cartesian *run, const sample *samples, layers found)
{
    const ff_volumes *volumes = run->field->volumes;
    for (int v = volumes->first; v < volumes->end; v++) {
        const sample *own = &samples[v - volumes->first];
        if (own->station < 0)
            continue;
        const double weight = volumes->items[v].after * ff_square(ff_square(ff_square(own->peak)));
        vec2 *peaks = &found.peaks[own->station];
        *peaks = (vec2){ff_max(peaks->x, own->peak),
                        ff_max(peaks->y, vec2_norm(ff_velocity_in(run->field->values[v].of)))};
        found.sums[own->station] =
            vec2_step(found.sums[own->station], weight, (vec2){1, own->height});
    }
    ff_halo_reduce(&volumes->halo, &found.peaks->x, 2 * run->solids.station_count, MPI_MAX);
    ff_halo_reduce(&volumes->halo, &found.sums->x, 2 * run->solids.station_count, MPI_SUM);
}

/* The kinematic one: the lesser of the inner and the outer formula. */
static double eddy_viscosity(const sample *own, layers found)
{
    if (own->station < 0 || !(found.sums[own->station].x > 0))
        return 0;
    const vec2 peaks = found.peaks[own->station];
    const double height = found.sums[own->station].y / found.sums[own->station].x;
    const double reach = ff_square(klebanoff * own->height / height);
    return ff_min(ff_square(karman * own->height * own->damping) * own->vorticity,
                  clauser * height * ff_min(peaks.x, wake * ff_square(peaks.y) / peaks.x) /
                      (1 + 5.5 * reach * reach * reach));
}

feflow_status ff_update_turbulence(feflow_cartesian *run, double share)
{
    ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    FF_SCRATCH sample *samples = NULL;
    FF_SCRATCH vec2 *numbers = NULL;
    if (run->transition == FEFLOW_LAMINAR || !run->viscous || run->solids.bodies.count == 0)
        return FEFLOW_OK;
    if (!field->feet)
        FF_TRY(find_feet(run));
    FF_ALLOCATE(run, samples, volumes->end - volumes->first);
    FF_ALLOCATE(run, numbers, 2 * run->solids.station_count);
    const layers found = {numbers, numbers + run->solids.station_count};
    ff_survey_walls(run);
    const vec2 wanted = wanted_transition(run);
    vec2 *stretch = &run->course.transition;
    *stretch = isinf(stretch->x) ? wanted
               : isinf(wanted.x) ? *stretch
                                 : vec2_blend(*stretch, wanted, share);
    for (int v = volumes->first; v < volumes->end; v++)
        samples[v - volumes->first] = sample_of(run, v);
    measure_layers(run, samples, found);
    for (int v = volumes->first; v < volumes->end; v++) {
        const ff_foot *foot = &field->feet[v];
        const double distance =
            foot->edge ? foot->edge->distance + foot->fraction * vec2_distance(foot->edge->after[0],
                                                                               foot->edge->after[1])
                       : 0;
        const double factor = isinf(wanted.x) ? 0 : intermittency(*stretch, distance);
        field->now[v].eddy += share * (factor * field->now[v].gas.mass *
                                           eddy_viscosity(&samples[v - volumes->first], found) -
                                       field->now[v].eddy);
        field->values[v].eddy = field->now[v].eddy;
    }
    ff_halo_exchange(&volumes->halo, field->values, sizeof *field->values / sizeof(double));
    return FEFLOW_OK;
}
