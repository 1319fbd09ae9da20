/* Turning a curve of Gmsh's model into one of ours, by sampling it. */
#include "mesh/fit.h"
#include "mesh/geo.h"
#include "mesh/gmsh_session.h"

#include <string.h>

enum {
    FIRST_STEPS = 64,
    MAX_HALVINGS = 24,
    MAX_SAMPLES = 100000
};

static const double accuracy = 1e-9; /* As a fraction of the curve's size. */

typedef struct sample {
    double parameter; /* Gmsh's. */
    vec2 point;
} sample;

typedef FF_LIST(sample) sample_list;

static feflow_status add_sample(feflow_context *context, ff_geo_curve *curve, double parameter,
                                sample_list *samples)
{
    FF_GMSH_ARRAY double *xyz = NULL;
    size_t count = 0;
    int error = 0;
    gmshModelGetValue(1, curve->tag, &parameter, 1, &xyz, &count, &error);
    if (error || count != 3 || !(fabs(xyz[0]) + fabs(xyz[1]) + fabs(xyz[2]) < 1e30))
        return FF_FAIL(context, FEFLOW_ERR_GEOMETRY, "Gmsh cannot evaluate curve %d", curve->tag);
    const vec2 point = {xyz[0], xyz[1]};
    curve->box = ff_box_include(curve->box, point);
    curve->lowest_z = ff_min(curve->lowest_z, xyz[2]);
    curve->highest_z = ff_max(curve->highest_z, xyz[2]);
    FF_APPEND(context, *samples, (sample){parameter, point});
    return FEFLOW_OK;
}

static double tolerance_of(const ff_geo_curve *curve)
{
    return accuracy * ff_box_diagonal(curve->box) + 1e-14 * vec2_norm(curve->box.low);
}

/* The simplest curve through the samples. Fills the parameter of each on it. */
static feflow_status fit_samples(feflow_context *context, const sample_list *samples,
                                 ff_geo_curve *curve, double *parameters)
{
    const int count = samples->count;
    FF_SCRATCH vec2 *points = NULL;
    FF_ALLOCATE(context, points, count);
    for (int i = 0; i < count; i++)
        points[i] = samples->items[i].point;
    ff_release(curve->curve.spline);
    if (ff_fit(FF_LINE, count, points, &curve->curve) <= tolerance_of(curve) ||
        ff_fit(FF_ARC, count, points, &curve->curve) <= tolerance_of(curve)) {
        ff_fit_parameters(&curve->curve, count, points, parameters);
        return FEFLOW_OK;
    }
    for (int i = 1; i < count; i++)
        parameters[i] = parameters[i - 1] + vec2_distance(points[i - 1], points[i]);
    FF_TRY(ff_curve_spline(context, count, points, parameters, false, &curve->curve));
    for (int i = 1; i < count; i++)
        parameters[i] /= parameters[count - 1];
    return FEFLOW_OK;
}

/* Fits the samples, and adds one in the middle of each step where the fit misses the true curve. */
static feflow_status fit_and_refine(feflow_context *context, ff_geo_curve *curve,
                                    sample_list *samples, double *worst_miss)
{
    FF_SCRATCH double *on_ours = NULL;
    FF_ALLOCATE(context, on_ours, samples->count);
    FF_TRY(fit_samples(context, samples, curve, on_ours));
    FF_SCRATCH sample_list old = *samples;
    *samples = (sample_list){0};
    *worst_miss = 0;
    FF_APPEND(context, *samples, old.items[0]);
    for (int i = 1; i < old.count; i++) {
        const double middle = (old.items[i - 1].parameter + old.items[i].parameter) / 2;
        FF_TRY(add_sample(context, curve, middle, samples));
        const vec2 point = samples->items[samples->count - 1].point;
        const double t = ff_curve_project(&curve->curve, point, (on_ours[i - 1] + on_ours[i]) / 2);
        const double miss = vec2_distance(point, ff_curve_point(&curve->curve, t));
        *worst_miss = ff_max(*worst_miss, miss);
        if (miss <= tolerance_of(curve))
            samples->count--;
        FF_APPEND(context, *samples, old.items[i]);
    }
    return FEFLOW_OK;
}

static feflow_status sample_evenly(feflow_context *context, ff_geo_curve *curve,
                                   sample_list *samples)
{
    FF_GMSH_ARRAY char *type = NULL;
    FF_GMSH_ARRAY double *low = NULL;
    FF_GMSH_ARRAY double *high = NULL;
    size_t count = 0;
    int error = 0;
    gmshModelGetType(1, curve->tag, &type, &error);
    if (!error)
        gmshModelGetParametrizationBounds(1, curve->tag, &low, &count, &high, &count, &error);
    if (error || count != 1 || strstr(type, "Discrete"))
        return FF_FAIL(context, FEFLOW_ERR_GEOMETRY,
                       "curve %d has no exact shape; if it comes from a mesh, read that instead",
                       curve->tag);
    const int steps = strcmp(type, "Line") == 0 ? 2 : FIRST_STEPS;
    for (int i = 0; i <= steps; i++) {
        const double fraction = (double)i / steps;
        FF_TRY(add_sample(context, curve, (1 - fraction) * low[0] + fraction * high[0], samples));
    }
    if (ff_box_diagonal(curve->box) == 0)
        return FF_FAIL(context, FEFLOW_ERR_GEOMETRY,
                       "curve %d has no length in x and y; the surfaces must lie in one plane of "
                       "constant z",
                       curve->tag);
    return FEFLOW_OK;
}

feflow_status ff_gmsh_convert_curve(feflow_context *context, ff_geo_curve *curve)
{
    *curve = (ff_geo_curve){
        .tag = curve->tag, .box = FF_EMPTY_BOX, .lowest_z = INFINITY, .highest_z = -INFINITY};
    FF_SCRATCH sample_list samples = {0};
    FF_TRY(sample_evenly(context, curve, &samples));
    double miss = 0;
    for (int round = 0; round < MAX_HALVINGS && samples.count < MAX_SAMPLES; round++) {
        const int before = samples.count;
        FF_TRY(fit_and_refine(context, curve, &samples, &miss));
        if (samples.count == before)
            return FEFLOW_OK;
    }
    if (miss > 100 * tolerance_of(curve))
        ff_log(context, FEFLOW_LOG_WARNING,
               "curve %d is followed only to within %.1g; if it has corners, split it there",
               curve->tag, miss);
    return FEFLOW_OK;
}
