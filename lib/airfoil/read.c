/* From the rows of a file to points in Selig's order and in chords. The order is told by the points
 * themselves, since the counts in files of Lednicer's order are often wrong or missing. */
#include "airfoil/airfoil.h"
#include "context/decode.h"

#include <string.h>

static const size_t max_file_size = (size_t)16 << 20U;
static const double longest_chord = 2;
static const double least_area = 0.002; /* In chords squared: a thickness of about 0.3%. */

/* If the points from `first` on are two surfaces that run the same way, where the second starts;
 * otherwise 0. */
static int second_surface(const ff_trace *trace, int first)
{
    const ff_station *points = trace->points.items;
    const int last = trace->points.count - 1;
    const ff_box box = ff_trace_box(trace, first, last);
    const double half = (box.high.x - box.low.x) / 2;
    const double advance = points[last].at.x - points[first].at.x;
    for (int i = first + 2; i < last && fabs(advance) > half; i++)
        if (copysign(1, advance) * (points[i - 1].at.x - points[i].at.x) > 1.6 * half)
            return i;
    return 0;
}

/* How far a point lies outside the box of a range of others, as a fraction of its diagonal. */
static double remoteness(const ff_trace *trace, int index, int first, int last)
{
    const ff_box box = ff_trace_box(trace, first, last);
    const vec2 point = trace->points.items[index].at;
    const vec2 nearest = {ff_clamp(point.x, box.low.x, box.high.x),
                          ff_clamp(point.y, box.low.y, box.high.y)};
    return vec2_distance(point, nearest) / ff_box_diagonal(box);
}

static void drop_counts(ff_trace *trace)
{
    const ff_station counts = trace->points.items[0];
    const int last = trace->points.count - 1;
    if (counts.at.x != floor(counts.at.x) || counts.at.y != floor(counts.at.y) ||
        ff_min(counts.at.x, counts.at.y) < 2 || remoteness(trace, 0, 1, last) < 0.01)
        return;
    const int second = second_surface(trace, 1);
    if (second == 0 && counts.at.x + counts.at.y != last)
        return;
    if (second > 0 && (counts.at.x != second - 1 || counts.at.y != last - second + 1))
        ff_trace_warn(trace, counts.line,
                      "the counts are %g and %g, but the surfaces have %d and %d points; they are "
                      "read as they stand",
                      counts.at.x, counts.at.y, second - 1, last - second + 1);
    ff_trace_keep(trace, 1, last);
}

/* Numbers in a title or an end mark such as "999 999" can look like a point. */
static void drop_stray_ends(ff_trace *trace)
{
    const int last = trace->points.count - 1;
    const bool stray[2] = {remoteness(trace, 0, 1, last - 1) > 2,
                           remoteness(trace, last, 1, last - 1) > 2};
    for (int end = 0; end < 2; end++) {
        const ff_station point = trace->points.items[end ? last : 0];
        if (stray[end])
            ff_trace_warn(trace, point.line,
                          "(%g, %g) lies far from all other points, and is left out", point.at.x,
                          point.at.y);
    }
    ff_trace_keep(trace, stray[0], last - stray[1]);
}

static feflow_status check_no_stray(const ff_trace *trace)
{
    const ff_station *points = trace->points.items;
    const int last = trace->points.count - 1;
    int stray = 1;
    for (int i = 2; i < last; i++)
        if (ff_min(ff_trace_step(trace, i - 1), ff_trace_step(trace, i)) >
            ff_min(ff_trace_step(trace, stray - 1), ff_trace_step(trace, stray)))
            stray = i;
    if (ff_min(ff_trace_step(trace, stray - 1), ff_trace_step(trace, stray)) >
        ff_max(ff_box_diagonal(ff_trace_box(trace, 0, stray - 1)),
               ff_box_diagonal(ff_trace_box(trace, stray + 1, last))))
        return FF_REFUSE(trace, points[stray].line,
                         "(%g, %g) lies far from all other points; correct it, or if it parts two "
                         "elements, put each in a file of its own",
                         points[stray].at.x, points[stray].at.y);
    return FEFLOW_OK;
}

static void join_surfaces(ff_trace *trace)
{
    const int second = second_surface(trace, 0);
    if (second == 0)
        return;
    ff_station *points = trace->points.items;
    const int last = trace->points.count - 1;
    if (points[0].at.x < points[last].at.x)
        ff_trace_reverse(trace, 0, second - 1);
    else
        ff_trace_reverse(trace, second, last);
    if (vec2_distance(points[second - 1].at, points[second].at) == 0) {
        memmove(points + second - 1, points + second, (size_t)(last - second + 1) * sizeof *points);
        trace->points.count--;
    }
}

static feflow_status put_in_order(ff_trace *trace)
{
    if (trace->points.count < 5) /* Too few to tell a stray one. */
        return FEFLOW_OK;
    drop_counts(trace);
    if (trace->points.count >= 8) {
        drop_stray_ends(trace);
        FF_TRY(check_no_stray(trace));
    }
    join_surfaces(trace);
    return FEFLOW_OK;
}

static void convert_per_cent(ff_trace *trace)
{
    const ff_box box = ff_trace_box(trace, 0, trace->points.count - 1);
    if (fabs(box.low.x) > 1 || fabs(box.high.x - 100) > 1)
        return;
    for (int i = 0; i < trace->points.count; i++) {
        vec2 *point = &trace->points.items[i].at;
        *point = (vec2){point->x / 100, point->y / 100};
    }
    ff_trace_warn(trace, 0, "x runs from 0 to 100, so x and y are taken as per cent of the chord");
}

static feflow_status check_proportions(const ff_trace *trace)
{
    const ff_box box = ff_trace_box(trace, 0, trace->points.count - 1);
    const vec2 size = vec2_sub(box.high, box.low);
    if (size.y > 3 * size.x)
        return FF_REFUSE(trace, trace->points.items[0].line,
                         "y spans %g but x only %g; the columns must be x and then y, in one unit",
                         size.y, size.x);
    return FEFLOW_OK;
}

/* A flap is rightly short, so a short section is only remarked on. */
static feflow_status check_units(const ff_trace *trace, const ff_section *section)
{
    const double chord = ff_section_chord(section);
    const int line = trace->points.items[0].line;
    if (chord > longest_chord)
        return FF_REFUSE(trace, line,
                         "the chord is %g, so the unit is neither the chord nor per cent of it "
                         "(millimetres?); divide x and y by the chord of the whole wing",
                         chord);
    if (section->area < least_area * chord * chord)
        return FF_REFUSE(
            trace, line,
            "the mean thickness is only %.2g of the chord; x and y must be in one unit",
            section->area / (chord * chord));
    if (fabs(chord - 1) > 0.01)
        ff_trace_warn(trace, 0,
                      "the chord is %.4g, not 1; the section keeps its size and place, as a flap "
                      "should, and coefficients are not based on its own chord",
                      chord);
    return FEFLOW_OK;
}

feflow_status ff_airfoil_parse(feflow_context *context, const char *path, ff_bytes *contents,
                               feflow_airfoil **airfoil)
{
    FF_SCOPED ff_trace *trace = NULL;
    FF_SCOPED ff_section *section = NULL;
    const char *slash = strrchr(path, '/');
    const char *title = slash ? slash + 1 : path;
    FF_TRY(ff_decode_text(context, path, contents));
    FF_TRY(ff_trace_create(context, path, &trace));
    FF_TRY(ff_scan_rows(contents->data, trace, &title));
    FF_TRY(put_in_order(trace));
    FF_TRY(check_proportions(trace));
    convert_per_cent(trace);
    FF_TRY(ff_trace_tidy(trace));
    FF_TRY(ff_section_fit(trace, &section));
    FF_TRY(check_units(trace, section));
    return ff_airfoil_create(section, title, airfoil);
}

feflow_status feflow_airfoil_read(feflow_context *context, const char *path,
                                  feflow_airfoil **airfoil)
{
    FF_REQUIRE(context, path && airfoil);
    FF_SCRATCH ff_bytes contents = {0};
    FF_TRY(ff_file_read(context, path, max_file_size, &contents));
    return ff_airfoil_parse(context, path, &contents, airfoil);
}
