#include "airfoil/section.h"

static void clear_section(void *self)
{
    ff_section *section = self;
    for (int i = 0; i < section->curves.count; i++)
        ff_release(section->curves.items[i].spline);
    free(section->curves.items);
}

feflow_status ff_section_create(feflow_context *context, ff_section **section)
{
    FF_NEW(context, *section, clear_section);
    return FEFLOW_OK;
}

feflow_status ff_section_append(ff_section *section, ff_curve curve)
{
    FF_APPEND(section, section->curves, curve);
    ff_retain(curve.spline);
    return FEFLOW_OK;
}

static int curve_at(const ff_section *section, double place)
{
    return (int)ff_clamp(place, 0, section->curves.count - 1);
}

vec2 ff_section_point(const ff_section *section, double place)
{
    const int index = curve_at(section, place);
    return ff_curve_point(&section->curves.items[index], place - index);
}

vec2 ff_section_tangent(const ff_section *section, double place)
{
    const int index = curve_at(section, place);
    return ff_curve_tangent(&section->curves.items[index], place - index);
}

double ff_section_chord(const ff_section *section)
{
    return vec2_distance(section->leading_edge, section->trailing_edge);
}

feflow_status ff_section_draw(const ff_section *section, double from, double to,
                              const char *boundary, feflow_geometry *geometry)
{
    for (int i = (int)from; i < to; i++) {
        const ff_curve part =
            ff_curve_part(&section->curves.items[i], ff_max(from - i, 0), ff_min(to - i, 1));
        FF_TRY(ff_geometry_append_named(geometry, boundary, part));
    }
    return FEFLOW_OK;
}

/* The area that a ray from the pole sweeps, by Gauss's two-point rule. */
static double swept_area(const ff_curve *curve, vec2 pole)
{
    const int steps = 4 * ff_curve_steps(curve);
    double sum = 0;
    for (int i = 0; i < steps; i++)
        for (int side = -1; side <= 1; side += 2) {
            const double t = (i + 0.5 + side / sqrt(12)) / steps;
            sum += vec2_cross(vec2_sub(ff_curve_point(curve, t), pole), ff_curve_tangent(curve, t));
        }
    return sum / (4 * steps);
}

feflow_status ff_section_check(const ff_section *section)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_TRY(feflow_geometry_create(FF_CONTEXT(section), &geometry));
    FF_TRY(ff_section_draw(section, 0, section->curves.count, "the wall", geometry));
    FF_TRY(ff_geometry_end_loop(geometry));
    const double reach = 3 * ff_section_chord(section);
    FF_TRY(feflow_geometry_add_box(geometry, vec2_sub(section->trailing_edge, (vec2){reach, reach}),
                                   vec2_add(section->trailing_edge, (vec2){reach, reach})));
    return feflow_geometry_check(geometry);
}

feflow_status ff_section_finish(ff_section *section)
{
    section->tail = section->curves.count;
    const vec2 start = ff_section_point(section, 0);
    const vec2 end = ff_section_point(section, section->tail);
    section->leading_edge = ff_section_point(section, section->nose);
    section->trailing_edge = vec2_blend(start, end, 0.5);
    if (vec2_distance(start, end) > 1e-9 * ff_section_chord(section))
        FF_TRY(ff_section_append(section, ff_curve_line(end, start)));
    for (int i = 0; i < section->curves.count; i++)
        section->area += swept_area(&section->curves.items[i], section->trailing_edge);
    return FEFLOW_OK;
}
