/* From points in order to one sound polygon: repeats, direction and the trailing edge. */
#include "airfoil/trace.h"

/* All as fractions of the chord. */
static const double least_step = 1e-7;
static const double least_base = 2e-5;
static const double longest_bridge = 0.11; /* The last step of a coarse table is a tenth. */
static const double longest_cut = 0.05;

static ff_station *last_point(const ff_trace *trace)
{
    return &trace->points.items[trace->points.count - 1];
}

static feflow_status check_extent(const ff_trace *trace)
{
    if (trace->points.count < 3)
        return FF_REFUSE(trace, 0, "a section needs at least 3 different points, not %d",
                         trace->points.count);
    const ff_box box = ff_trace_box(trace, 0, trace->points.count - 1);
    const double size = ff_box_diagonal(box);
    if (!(size > 1e-12 && size < 1e12 && size > 1e-4 * vec2_norm(box.low)))
        return FF_REFUSE(trace, 0, "the points span %g, from (%g, %g): no section has that size",
                         size, box.low.x, box.low.y);
    return FEFLOW_OK;
}

/* Points that differ only in their last digit give no direction. */
static void drop_repeats(ff_trace *trace)
{
    ff_station *points = trace->points.items;
    const int count = trace->points.count;
    const double size = ff_box_diagonal(ff_trace_box(trace, 0, count - 1));
    const double least =
        ff_clamp(1.5 * ff_trace_rounding(trace), least_step * size, least_base * size);
    int first_line = 0;
    trace->points.count = 1;
    for (int i = 1; i < count; i++) {
        if (vec2_distance(points[i].at, last_point(trace)->at) > least)
            points[trace->points.count++] = points[i];
        else if (first_line == 0)
            first_line = points[i].line;
    }
    if (first_line > 0)
        ff_trace_warn(trace, first_line, "a repeated point is dropped (%d in all)",
                      count - trace->points.count);
}

static feflow_status check_one_lap(const ff_trace *trace)
{
    const ff_station *points = trace->points.items;
    for (int i = 2; i + 1 < trace->points.count; i++)
        if (vec2_distance(points[i].at, points[0].at) == 0 && i > trace->points.count / 10)
            return FF_REFUSE(trace, points[i + 1].line,
                             "more points follow after the outline has closed; give each element "
                             "by itself, without other curves");
    return FEFLOW_OK;
}

/* A loop that begins and ends elsewhere is turned to do so at its rearmost point. */
static feflow_status start_at_tail(ff_trace *trace)
{
    const ff_box box = ff_trace_box(trace, 0, trace->points.count - 1);
    const vec2 start = trace->points.items[0].at;
    const vec2 end = last_point(trace)->at;
    const double gap = vec2_distance(start, end) / ff_box_diagonal(box);
    if (box.high.x - ff_max(start.x, end.x) <= 0.1 * ff_box_diagonal(box) || gap > longest_bridge)
        return FEFLOW_OK;
    if (gap < least_base)
        trace->points.count--;
    int rear = 0;
    for (int i = 1; i < trace->points.count; i++)
        if (trace->points.items[i].at.x > trace->points.items[rear].at.x)
            rear = i;
    ff_trace_reverse(trace, 0, rear - 1);
    ff_trace_reverse(trace, rear, trace->points.count - 1);
    ff_trace_reverse(trace, 0, trace->points.count - 1);
    const ff_station tail = trace->points.items[0];
    FF_APPEND(trace, trace->points, tail);
    ff_trace_warn(trace, tail.line,
                  "the points do not begin at the rear; this one is taken for the trailing edge");
    return FEFLOW_OK;
}

static feflow_status check_two_sides(const ff_trace *trace)
{
    const ff_station first = trace->points.items[0];
    const ff_station last = *last_point(trace);
    if (vec2_distance(first.at, last.at) >= vec2_norm(ff_trace_chord(trace)))
        return FF_REFUSE(trace, last.line,
                         "the points end at (%g, %g), far from their start at (%g, %g): one side "
                         "is missing or cut short, or they are out of order",
                         last.at.x, last.at.y, first.at.x, first.at.y);
    return FEFLOW_OK;
}

/* One side ends ahead of the other. If only its last point is missing, that is the other's. */
static feflow_status extend_short_side(ff_trace *trace, vec2 chord)
{
    if (vec2_dot(vec2_sub(last_point(trace)->at, trace->points.items[0].at), chord) > 0)
        ff_trace_reverse(trace, 0, trace->points.count - 1);
    const ff_station tail = trace->points.items[0];
    const ff_station end = *last_point(trace);
    const double usual =
        ff_max(ff_trace_step(trace, 0), ff_trace_step(trace, trace->points.count - 2));
    const double allowed =
        ff_clamp(2 * usual, 0.02 * vec2_norm(chord), longest_bridge * vec2_norm(chord));
    if (vec2_distance(tail.at, end.at) > allowed)
        return FF_REFUSE(trace, end.line,
                         "one surface stops at x = %g, short of the trailing edge at x = %g; add "
                         "the missing points, or just the trailing edge if the wall is straight",
                         end.at.x, tail.at.x);
    ff_trace_warn(trace, end.line,
                  "one surface stops at x = %g; it is continued to the trailing edge at x = %g",
                  end.at.x, tail.at.x);
    FF_APPEND(trace, trace->points, tail);
    return FEFLOW_OK;
}

static feflow_status close_tail(ff_trace *trace)
{
    const vec2 chord = ff_trace_chord(trace);
    const vec2 gap = vec2_sub(last_point(trace)->at, trace->points.items[0].at);
    if (vec2_norm(gap) < least_base * vec2_norm(chord)) {
        if (vec2_norm(gap) > 1e-12 * vec2_norm(chord))
            ff_trace_warn(trace, 0, "a gap of %.2g at the trailing edge is closed to a point",
                          vec2_norm(gap));
        trace->points.items[0].at = last_point(trace)->at = ff_trace_tail(trace);
    } else if (fabs(vec2_dot(gap, chord)) > fabs(vec2_cross(gap, chord))) {
        return extend_short_side(trace, chord);
    }
    return FEFLOW_OK;
}

static feflow_status run_anticlockwise(ff_trace *trace)
{
    const ff_station *points = trace->points.items;
    double area = 0;
    for (int i = 2; i < trace->points.count; i++)
        area += vec2_cross(vec2_sub(points[i - 1].at, points[0].at),
                           vec2_sub(points[i].at, points[0].at)) /
                2;
    if (!(fabs(area) > 1e-6 * ff_square(vec2_norm(ff_trace_chord(trace)))))
        return FF_REFUSE(trace, 0, "the points enclose no area");
    if (area < 0)
        ff_trace_reverse(trace, 0, trace->points.count - 1);
    return FEFLOW_OK;
}

/* The point where the steps from an end stop running across the chord, if that is a corner. */
static int base_corner(const ff_trace *trace, int end, int stride)
{
    const ff_station *points = trace->points.items;
    const vec2 along = vec2_unit(ff_trace_chord(trace));
    const int nose = ff_trace_nose(trace);
    int i = end;
    while (i != nose &&
           fabs(vec2_dot(vec2_unit(vec2_sub(points[i + stride].at, points[i].at)), along)) < 0.35)
        i += stride;
    return i != nose && fabs(ff_trace_turn(trace, i)) > M_PI / 4 ? i : end;
}

/* Points on a straight base say nothing that its two corners do not. */
static void drop_base_points(ff_trace *trace)
{
    const ff_station *points = trace->points.items;
    const int upper = base_corner(trace, 0, 1);
    const int lower = base_corner(trace, trace->points.count - 1, -1);
    const double tolerance = 0.01 * vec2_distance(points[upper].at, points[lower].at);
    for (int i = 0; i < trace->points.count; i++)
        if ((i < upper || i > lower) &&
            vec2_segment_distance(points[i].at, points[upper].at, points[lower].at) > tolerance)
            return;
    ff_trace_keep(trace, upper, lower);
}

static feflow_status cut_crossed_tail(ff_trace *trace)
{
    const ff_crossing crossing = ff_trace_crossing(trace);
    if (!crossing.found)
        return FEFLOW_OK;
    ff_station *points = trace->points.items;
    const double chord = vec2_norm(ff_trace_chord(trace));
    const int line = points[crossing.upper - 1].line;
    if (vec2_distance(crossing.at, ff_trace_tail(trace)) > longest_cut * chord)
        return FF_REFUSE(trace, line, "the two surfaces cross or touch at (%g, %g)", crossing.at.x,
                         crossing.at.y);
    ff_trace_warn(trace, line,
                  "the two surfaces cross or touch at (%g, %g); the section is cut off there",
                  crossing.at.x, crossing.at.y);
    const double least = least_base * chord;
    const int first =
        crossing.upper - (vec2_distance(points[crossing.upper].at, crossing.at) > least);
    const int last =
        crossing.lower + (vec2_distance(points[crossing.lower].at, crossing.at) > least);
    points[first].at = points[last].at = crossing.at;
    ff_trace_keep(trace, first, last);
    return FEFLOW_OK;
}

feflow_status ff_trace_tidy(ff_trace *trace)
{
    FF_TRY(check_extent(trace));
    drop_repeats(trace);
    FF_TRY(check_extent(trace));
    FF_TRY(check_one_lap(trace));
    FF_TRY(start_at_tail(trace));
    FF_TRY(check_two_sides(trace));
    FF_TRY(close_tail(trace));
    FF_TRY(run_anticlockwise(trace));
    FF_TRY(ff_trace_thin(trace));
    const bool open = vec2_distance(trace->points.items[0].at, last_point(trace)->at) > 0;
    drop_base_points(trace);
    FF_TRY(cut_crossed_tail(trace));
    FF_TRY(check_extent(trace));
    FF_TRY(check_two_sides(trace));
    const double base = vec2_distance(trace->points.items[0].at, last_point(trace)->at);
    if (open && base > 0)
        ff_trace_warn(trace, 0,
                      "the open trailing edge is closed by a straight base of height %.3g", base);
    return FEFLOW_OK;
}
