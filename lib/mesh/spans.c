/* Cutting the runs between corners into lines, arcs and splines.
 *
 * A short enough stretch of any smooth curve fits a line or a circle. What marks a true one is that
 * it ends abruptly: the next node misses it by far more than rounding. */
#include "mesh/contour.h"
#include "mesh/fit.h"

/* In tolerances, the miss that counts as abrupt. */
static const double abrupt_miss = 30;
/* As a fraction of the mean edge, the most that is ever put down to rounding. */
static const double loosest_fit = 3e-3;

/* In tolerances. */
static double misfit(const ff_contour *contour, ff_span span)
{
    const vec2 *points = ff_contour_points(contour, span.first);
    const int count = span.count * contour->stride + 1;
    double length = 0;
    for (int i = 1; i < count; i++)
        length += vec2_distance(points[i - 1], points[i]);
    ff_curve curve;
    return ff_fit(span.shape, count, points, &curve) /
           ff_min(contour->tolerance, loosest_fit * length / span.count);
}

static bool fits(const ff_contour *contour, int first, int count, ff_shape shape)
{
    return misfit(contour, (ff_span){first, count, shape}) <= 1;
}

/* The longest span of this shape from `first` that stops by `end`. It is empty unless it holds more
 * points than symmetry alone can put on such a curve. */
static ff_span longest_span(const ff_contour *contour, int first, int end, ff_shape shape)
{
    int good = (shape == FF_LINE ? 2 : 4) / contour->stride;
    if (first + good > end || !fits(contour, first, good, shape))
        return (ff_span){first, 0, shape};
    int bad = end - first + 1;
    while (good + 1 < bad) {
        const int trial = 2 * good < bad ? 2 * good : (good + bad) / 2;
        *(fits(contour, first, trial, shape) ? &good : &bad) = trial;
    }
    return (ff_span){first, good, shape};
}

/* Three points in line, between two on opposite sides of it, are a wave's point of inflection. */
static bool is_inflection(const ff_contour *contour, ff_span span)
{
    if (span.shape != FF_LINE || span.count * contour->stride > 2)
        return false;
    const vec2 *p = ff_contour_points(contour, span.first);
    const vec2 along = vec2_sub(p[2], p[0]);
    return vec2_cross(along, vec2_sub(p[-1], p[0])) * vec2_cross(along, vec2_sub(p[3], p[0])) < 0;
}

static bool starts_abruptly(const ff_contour *contour, ff_span span)
{
    return misfit(contour, (ff_span){span.first - 1, span.count + 1, span.shape}) > abrupt_miss;
}

static bool ends_abruptly(const ff_contour *contour, ff_span span)
{
    return misfit(contour, (ff_span){span.first, span.count + 1, span.shape}) > abrupt_miss;
}

static bool is_genuine(const ff_contour *contour, ff_span span, int start, int end)
{
    const bool has_before = span.first > start;
    const bool has_after = span.first + span.count < end;
    if (span.count == 0 || (has_before && has_after && is_inflection(contour, span)))
        return false;
    return (has_before && starts_abruptly(contour, span)) ||
           (has_after && ends_abruptly(contour, span));
}

/* The first line or arc from `first` on, in the run from `start` to `end`; or an empty span. */
static ff_span next_exact_span(const ff_contour *contour, int first, int start, int end)
{
    while (first < end) {
        const ff_span line = longest_span(contour, first, end, FF_LINE);
        if (is_genuine(contour, line, start, end))
            return line;
        const ff_span arc = longest_span(contour, first, end, FF_ARC);
        if (is_genuine(contour, arc, start, end))
            return arc;
        /* Passing over most of a chance fit keeps the cost linear on a finely divided curve. */
        const int passed = (line.count > arc.count ? line.count : arc.count) - 3;
        first += passed > 1 ? passed : 1;
    }
    return (ff_span){end, 0, FF_SPLINE};
}

static ff_span simplest_span(const ff_contour *contour, int first, int count)
{
    const ff_shape shape = fits(contour, first, count, FF_LINE)  ? FF_LINE
                           : fits(contour, first, count, FF_ARC) ? FF_ARC
                                                                 : FF_SPLINE;
    return (ff_span){first, count, shape};
}

static feflow_status cut_run(ff_contour *contour, int start, int end)
{
    const bool is_simple = simplest_span(contour, start, end - start).shape != FF_SPLINE;
    for (int at = start; at < end;) {
        const ff_span exact = next_exact_span(contour, is_simple ? end : at, start, end);
        if (exact.first > at)
            FF_APPEND(contour, contour->spans, simplest_span(contour, at, exact.first - at));
        if (exact.count > 0)
            FF_APPEND(contour, contour->spans, exact);
        at = exact.first + exact.count;
    }
    return FEFLOW_OK;
}

/* A loop without corners is cut open where a line or an arc ends, if there is one. */
static feflow_status cut_smooth_loop(ff_contour *contour)
{
    const int count = contour->edge_count;
    if (fits(contour, 0, count, FF_ARC))
        return cut_run(contour, 0, count);
    const ff_span exact = next_exact_span(contour, 0, 0, 2 * count);
    if (exact.count > 0) {
        const int start = (exact.first + exact.count) % count;
        return cut_run(contour, start, start + count);
    }
    contour->periodic = true;
    FF_APPEND(contour, contour->spans, (ff_span){0, count, FF_SPLINE});
    return FEFLOW_OK;
}

feflow_status ff_contour_find_spans(ff_contour *contour)
{
    const int count = contour->edge_count;
    int first = 0;
    while (first < count && contour->corners[first] == 0)
        first++;
    if (first == count)
        return cut_smooth_loop(contour);
    for (int start = first, end = first + 1; end <= first + count; end++)
        if (contour->corners[end % count] != 0) {
            FF_TRY(cut_run(contour, start, end));
            start = end;
        }
    return FEFLOW_OK;
}

feflow_status ff_contour_follow_edges(ff_contour *contour)
{
    contour->spans.count = 0;
    contour->periodic = false;
    for (int e = 0; e < contour->edge_count; e++)
        FF_APPEND(contour, contour->spans, simplest_span(contour, e, 1));
    return FEFLOW_OK;
}
