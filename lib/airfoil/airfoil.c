/* The handle, and its outline in a geometry. */
#include "airfoil/airfoil.h"
#include "context/text.h"

#include <string.h>

static void clear_airfoil(void *self)
{
    feflow_airfoil *airfoil = self;
    ff_release(airfoil->section);
    free(airfoil->cylinders.items);
}

static bool is_control(const char *character)
{
    const unsigned char lead = (unsigned char)character[0];
    return lead < ' ' || lead == 0x7F || (lead == 0xC2 && (unsigned char)character[1] < 0xA0);
}

static void set_title(feflow_airfoil *airfoil, const char *text)
{
    char *title = airfoil->title;
    size_t used = 0;
    while (*text && used + 4 < sizeof airfoil->title) {
        const size_t length = (size_t)ff_utf8_length(text);
        if (length > 0 && !is_control(text)) {
            memcpy(title + used, text, length);
            used += length;
        } else {
            title[used++] = length > 0 ? ' ' : '?';
        }
        text += length > 0 ? length : 1;
    }
    while (used > 0 && title[used - 1] == ' ')
        used--;
    title[used] = '\0';
}

feflow_status ff_airfoil_create(const ff_section *section, const char *title,
                                feflow_airfoil **airfoil)
{
    FF_SCOPED feflow_airfoil *self = NULL;
    FF_NEW(section, self, clear_airfoil);
    self->section = ff_retain(section);
    set_title(self, title);
    *airfoil = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_airfoil_create(feflow_context *context, size_t count,
                                    const feflow_vec2 *points, feflow_airfoil **airfoil)
{
    FF_REQUIRE(context, points && airfoil);
    if (count > FF_MAX_AIRFOIL_POINTS)
        return FF_FAIL(context, FEFLOW_ERR_LIMIT, "an aerofoil has at most %d points, not %zu",
                       FF_MAX_AIRFOIL_POINTS, count);
    FF_SCOPED ff_trace *trace = NULL;
    FF_SCOPED ff_section *section = NULL;
    FF_TRY(ff_trace_create(context, NULL, &trace));
    for (int i = 0; i < (int)count; i++) {
        if (!vec2_is_finite(points[i]))
            return FF_FAIL(context, FEFLOW_ERR_ARGUMENT, "point %d of the aerofoil is not finite",
                           i + 1);
        FF_APPEND(trace, trace->points, (ff_station){points[i], i + 1});
    }
    FF_TRY(ff_trace_tidy(trace));
    FF_TRY(ff_section_fit(trace, &section));
    return ff_airfoil_create(section, "aerofoil", airfoil);
}

feflow_status feflow_airfoil_copy(const feflow_airfoil *airfoil, feflow_airfoil **copy)
{
    FF_REQUIRE(airfoil, copy);
    FF_SCOPED feflow_airfoil *self = NULL;
    FF_TRY(ff_airfoil_create(airfoil->section, airfoil->title, &self));
    for (int i = 0; i < airfoil->cylinders.count; i++)
        FF_APPEND(self, self->cylinders, airfoil->cylinders.items[i]);
    *copy = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_airfoil_destroy(feflow_airfoil *airfoil)
{
    ff_release(airfoil);
}

const char *feflow_airfoil_title(const feflow_airfoil *airfoil)
{
    return airfoil ? airfoil->title : "";
}

double feflow_airfoil_area(const feflow_airfoil *airfoil)
{
    return airfoil ? airfoil->section->area : NAN;
}

feflow_status feflow_airfoil_get_chord(const feflow_airfoil *airfoil, feflow_vec2 *leading_edge,
                                       feflow_vec2 *trailing_edge)
{
    FF_REQUIRE(airfoil, true);
    if (leading_edge)
        *leading_edge = airfoil->section->leading_edge;
    if (trailing_edge)
        *trailing_edge = airfoil->section->trailing_edge;
    return FEFLOW_OK;
}

/* The section runs anticlockwise, so a hollow runs clockwise from lip to lip. */
static ff_curve hollow_arc(const ff_section *section, const ff_cylinder *cylinder)
{
    const vec2 start = ff_section_point(section, cylinder->from);
    const vec2 end = ff_section_point(section, cylinder->to);
    const double turn =
        vec2_angle(vec2_sub(start, cylinder->centre), vec2_sub(end, cylinder->centre));
    return ff_curve_arc(start, cylinder->centre, turn < 0 ? turn : turn - 2 * M_PI);
}

feflow_status feflow_geometry_add_airfoil(feflow_geometry *geometry, const char *boundary,
                                          const feflow_airfoil *airfoil)
{
    FF_REQUIRE(geometry, boundary && airfoil);
    const ff_section *section = airfoil->section;
    const ff_cylinder *cylinders = airfoil->cylinders.items;
    FF_TRY(feflow_geometry_move_to(geometry, ff_section_point(section, 0)));
    double place = 0;
    for (int i = 0; i < airfoil->cylinders.count; i++) {
        FF_TRY(ff_section_draw(section, place, cylinders[i].from, boundary, geometry));
        FF_TRY(ff_geometry_append_named(geometry, boundary, hollow_arc(section, &cylinders[i])));
        place = cylinders[i].to;
    }
    FF_TRY(ff_section_draw(section, place, section->curves.count, boundary, geometry));
    FF_TRY(ff_geometry_end_loop(geometry));
    for (int i = 0; i < airfoil->cylinders.count; i++)
        FF_TRY(feflow_geometry_add_circle(geometry, cylinders[i].boundary, cylinders[i].centre,
                                          cylinders[i].radius));
    return FEFLOW_OK;
}
