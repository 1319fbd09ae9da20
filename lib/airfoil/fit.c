/* Cubic splines from corner to corner.
 *
 * Knots spaced by chord length make a spline swing wide of a coarse nose. A nose is nearly a
 * parabola, which w = sqrt(z - focus) maps to a straight line, and z is quadratic in w. With knots
 * spaced by |dw|, a spline thus follows a parabolic nose exactly, however few its points. */
#include "airfoil/section.h"

enum {
    MAX_CORNERS = 200,
    SAMPLES_PER_STEP = 2
};

/* Half the radius of the circle through the nose and its neighbours behind the nose. */
static vec2 nose_focus(const ff_trace *trace, int nose)
{
    const ff_station *point = &trace->points.items[nose];
    const vec2 in = vec2_unit(vec2_sub(point->at, point[-1].at));
    const vec2 out = vec2_unit(vec2_sub(point[1].at, point->at));
    const double radius = vec2_distance(point[-1].at, point[1].at) / fabs(2 * vec2_cross(in, out));
    const vec2 chord = ff_trace_chord(trace);
    const vec2 inwards = vec2_unit(vec2_step(vec2_sub(out, in), 1e-6, vec2_unit(chord)));
    return vec2_step(point->at, ff_min(radius, vec2_norm(chord) / 4) / 2, inwards);
}

/* |sqrt(b) - sqrt(a)| = |b - a| / |sqrt(b) + sqrt(a)|, for roots on the same branch. */
static double unwrapped_distance(vec2 a, vec2 b)
{
    const double mixed = 2 * sqrt(vec2_norm(a) * vec2_norm(b)) * cos(vec2_angle(a, b) / 2);
    return vec2_distance(a, b) / sqrt(vec2_norm(a) + vec2_norm(b) + mixed);
}

/* The parameter, between two others, of the curve's point farthest from the tail. */
static double farthest_from(const ff_curve *curve, vec2 tail, double low, double high)
{
    for (int halving = 0; halving < 60; halving++) {
        const double t = (low + high) / 2;
        if (vec2_dot(vec2_sub(ff_curve_point(curve, t), tail), ff_curve_tangent(curve, t)) > 0)
            low = t;
        else
            high = t;
    }
    return low;
}

/* Tables put the leading edge of a cambered section at the origin, though a point beside it may
 * lie a little farther from the tail. Returns the index of such an origin, or -1. */
static int origin_at_nose(const ff_trace *trace, int first, int last)
{
    const double chord = vec2_norm(ff_trace_chord(trace));
    for (int i = first + 1; i < last; i++)
        if (vec2_norm(trace->points.items[i].at) == 0 &&
            vec2_norm(ff_trace_tail(trace)) > 0.99 * chord)
            return i;
    return -1;
}

static bool has_round_tail(const ff_trace *trace)
{
    const ff_station *start = trace->points.items;
    const ff_station *end = start + trace->points.count - 1;
    const double turn = vec2_angle(vec2_sub(end->at, end[-1].at), vec2_sub(start[1].at, start->at));
    return vec2_distance(start->at, end->at) == 0 &&
           fabs(turn) < ff_min(M_PI / 3, 4 * fabs(ff_trace_turn(trace, 1)));
}

/* The spline round the nose, cut in two at the leading edge. */
static feflow_status fit_nose(const ff_trace *trace, int first, int last, ff_section *section)
{
    const int count = last - first + 1;
    const int nose = ff_trace_nose(trace);
    const vec2 focus = nose_focus(trace, nose);
    FF_SCRATCH vec2 *points = NULL;
    FF_SCRATCH double *knots = NULL;
    FF_ALLOCATE(trace, points, count);
    FF_ALLOCATE(trace, knots, count);
    for (int i = 0; i < count; i++)
        points[i] = trace->points.items[first + i].at;
    for (int i = 1; i < count; i++)
        knots[i] = knots[i - 1] +
                   unwrapped_distance(vec2_sub(points[i - 1], focus), vec2_sub(points[i], focus));
    ff_curve curve;
    const bool periodic = count == trace->points.count && has_round_tail(trace);
    FF_TRY(ff_curve_spline(FF_CONTEXT(trace), count, points, knots, periodic, &curve));
    FF_SCOPED ff_spline *spline = curve.spline;

    const int origin = origin_at_nose(trace, first, last);
    const double total = knots[count - 1];
    const double *near = &knots[nose - first];
    const double edge = origin >= 0 ? knots[origin - first] / total
                                    : farthest_from(&curve, ff_trace_tail(trace),
                                                    (0.9 * near[-1] + 0.1 * near[0]) / total,
                                                    (0.9 * near[1] + 0.1 * near[0]) / total);
    FF_TRY(ff_section_append(section, ff_curve_part(&curve, 0, edge)));
    section->nose = section->curves.count;
    return ff_section_append(section, ff_curve_part(&curve, edge, 1));
}

/* The leading edge of a square nose is the middle of its face, not the farther of its corners. */
static feflow_status append_flank(const ff_trace *trace, int first, int last, ff_curve curve,
                                  ff_section *section)
{
    const int nose = ff_trace_nose(trace);
    const vec2 start = trace->points.items[first].at;
    const vec2 end = trace->points.items[last].at;
    const vec2 axis = vec2_unit(vec2_sub(ff_trace_tail(trace), vec2_blend(start, end, 0.5)));
    const bool square = (first == nose || last == nose) && section->nose == 0 &&
                        fabs(vec2_dot(vec2_unit(vec2_sub(end, start)), axis)) < 0.1;
    if (square)
        FF_TRY(ff_section_append(section, ff_curve_part(&curve, 0, 0.5)));
    if (square || (first == nose && section->nose == 0))
        section->nose = section->curves.count;
    return ff_section_append(section, ff_curve_part(&curve, square ? 0.5 : 0, 1));
}

static feflow_status fit_flank(const ff_trace *trace, int first, int last, ff_section *section)
{
    const ff_station *stations = trace->points.items;
    const int count = last - first + 1;
    if (count == 2)
        return append_flank(trace, first, last,
                            ff_curve_line(stations[first].at, stations[last].at), section);
    FF_SCRATCH vec2 *points = NULL;
    FF_ALLOCATE(trace, points, count);
    for (int i = 0; i < count; i++)
        points[i] = stations[first + i].at;
    ff_curve curve;
    FF_TRY(ff_curve_spline(FF_CONTEXT(trace), count, points, NULL, false, &curve));
    FF_SCOPED ff_spline *spline = curve.spline;
    return append_flank(trace, first, last, curve, section);
}

/* Quick, and unlike the mesher's check it sees walls that cross by a hair at a cusp. */
static feflow_status check_sides_apart(const ff_section *section)
{
    FF_SCOPED ff_trace *samples = NULL;
    FF_TRY(ff_trace_create(FF_CONTEXT(section), NULL, &samples));
    for (int curve = 0; curve < section->tail; curve++) {
        const int steps = SAMPLES_PER_STEP * ff_curve_steps(&section->curves.items[curve]);
        for (int i = 0; i < steps; i++)
            FF_APPEND(section, samples->points,
                      (ff_station){ff_section_point(section, curve + (double)i / steps), 0});
    }
    const bool sharp = section->tail == section->curves.count;
    FF_APPEND(section, samples->points,
              (ff_station){ff_section_point(section, sharp ? 0 : section->tail), 0});
    int tangle = -1;
    FF_TRY(ff_trace_find_tangle(samples, &tangle));
    const double turn =
        vec2_angle(ff_section_tangent(section, section->tail), ff_section_tangent(section, 0));
    if (tangle < 0 && !(sharp && turn < -M_PI / 2))
        return FEFLOW_OK;
    const vec2 at = tangle >= 0 ? samples->points.items[tangle].at : section->trailing_edge;
    return FF_FAIL(section, FEFLOW_ERR_GEOMETRY,
                   "the wall through the points crosses itself near (%g, %g)", at.x, at.y);
}

static feflow_status fit_between(const ff_trace *trace, const bool *corners, ff_section **section)
{
    FF_SCOPED ff_section *self = NULL;
    FF_TRY(ff_section_create(FF_CONTEXT(trace), &self));
    const int nose = ff_trace_nose(trace);
    for (int first = 0, last = 1; last < trace->points.count; last++) {
        if (!corners[last] && last + 1 < trace->points.count)
            continue;
        FF_TRY((first < nose && nose < last ? fit_nose : fit_flank)(trace, first, last, self));
        first = last;
    }
    FF_TRY(ff_section_finish(self));
    FF_TRY(check_sides_apart(self));
    *section = ff_retain(self);
    return FEFLOW_OK;
}

/* A slip in one number looks just like a corner, so the user is told of them. */
static feflow_status report_corners(const ff_trace *trace, const bool *corners)
{
    int count = 0;
    int sharpest = 0;
    for (int i = 0; i < trace->points.count; i++) {
        count += corners[i];
        if (corners[i] && fabs(ff_trace_turn(trace, i)) >= fabs(ff_trace_turn(trace, sharpest)))
            sharpest = i;
    }
    const ff_station point = trace->points.items[sharpest];
    if (count > MAX_CORNERS)
        return FF_REFUSE(trace, point.line,
                         "the wall has %d corners, such as at (%g, %g): the points are noisy or "
                         "out of order",
                         count, point.at.x, point.at.y);
    if (count > 0)
        ff_trace_warn(
            trace, point.line, "(%g, %g) is kept as a corner of %.0f degrees (the sharpest of %d)",
            point.at.x, point.at.y, fabs(ff_trace_turn(trace, sharpest)) / ff_radians(1), count);
    return FEFLOW_OK;
}

/* Makes straight the steps that come within `reach` of the tail, up to a sane number. */
static void straighten_tail(const ff_trace *trace, double reach, bool *corners)
{
    const ff_station *points = trace->points.items;
    const int last = trace->points.count - 1;
    for (int i = 1; i < last && i <= MAX_CORNERS; i++) {
        corners[i] |= vec2_distance(points[i - 1].at, points[0].at) <= reach;
        corners[last - i] |= vec2_distance(points[last - i + 1].at, points[last].at) <= reach;
    }
}

static feflow_status fit_uncrossed(const ff_trace *trace, bool *corners, ff_section **section)
{
    static const double reaches[] = {0, 0.03, 0.15};
    feflow_status status = fit_between(trace, corners, section);
    for (int i = 0; i < FF_COUNT(reaches) && status == FEFLOW_ERR_GEOMETRY; i++) {
        straighten_tail(trace, reaches[i] * vec2_norm(ff_trace_chord(trace)), corners);
        status = fit_between(trace, corners, section);
        if (status == FEFLOW_OK)
            ff_trace_warn(trace, 0,
                          "splines would cross at the thin trailing edge, so the last points are "
                          "joined by straight lines");
    }
    return status == FEFLOW_OK ? ff_section_check(*section) : status;
}

static feflow_status check_untangled(const ff_trace *trace)
{
    int step = -1;
    FF_TRY(ff_trace_find_tangle(trace, &step));
    if (step < 0)
        return FEFLOW_OK;
    const ff_station *point = &trace->points.items[step];
    return FF_REFUSE(trace, point->line,
                     "the outline crosses or touches itself between (%g, %g) and (%g, %g); check "
                     "the points there, and their order",
                     point->at.x, point->at.y, point[1].at.x, point[1].at.y);
}

feflow_status ff_section_fit(const ff_trace *trace, ff_section **section)
{
    FF_SCRATCH bool *corners = NULL;
    FF_SCOPED ff_section *self = NULL;
    FF_ALLOCATE(trace, corners, trace->points.count);
    ff_find_corners(trace, corners);
    FF_TRY(report_corners(trace, corners));
    FF_TRY(check_untangled(trace));
    const feflow_status status = fit_uncrossed(trace, corners, &self);
    if (status == FEFLOW_ERR_GEOMETRY)
        return FF_REFUSE(trace, 0, "%s; check the points there, and their order",
                         feflow_context_message(FF_CONTEXT(trace)));
    FF_TRY(status);
    *section = ff_retain(self);
    return FEFLOW_OK;
}
