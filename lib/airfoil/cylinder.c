/* Setting a cylinder into a section. Shape gradients are differences of the outline over tiny
 * steps, so every place is found to rounding and depends smoothly on the cylinder. */
#include "airfoil/airfoil.h"
#include "context/text.h"

enum {
    HALVINGS = 64
};

static const double least_size = 1e-5; /* Of a diameter or a gap, in chords. */
/* Both in radii. The shortest stride cannot step over a dip as deep as the thinnest wall. */
static const double shortest_stride = 0.01;
static const double thinnest_wall = 1e-4;

typedef struct circle {
    vec2 centre;
    double radius;
} circle;

static double clearance(const ff_section *section, circle hollow, double place)
{
    return vec2_distance(ff_section_point(section, place), hollow.centre) - hollow.radius;
}

static double bisect_rim(const ff_section *section, circle hollow, double before, double after)
{
    const bool inside = clearance(section, hollow, before) < 0;
    for (int halving = 0; halving < HALVINGS; halving++) {
        const double middle = (before + after) / 2;
        if ((clearance(section, hollow, middle) < 0) == inside)
            before = middle;
        else
            after = middle;
    }
    return after;
}

/* The first place on the way from `start` to `end` where the wall crosses the circle, or NAN. */
static double next_crossing(const ff_section *section, circle hollow, double start, double end)
{
    const bool inside = clearance(section, hollow, start) < 0;
    const double sense = end > start ? 1 : -1;
    for (double place = start; place != end;) {
        /* Stop at each joint, since the next curve has a speed of its own. */
        const int index = (int)(sense > 0 ? floor(place) : ceil(place) - 1);
        const ff_curve *curve = &section->curves.items[index];
        const double stride =
            ff_max(fabs(clearance(section, hollow, place)) / 2, shortest_stride * hollow.radius);
        const double step = ff_clamp(stride / vec2_norm(ff_curve_tangent(curve, place - index)),
                                     1e-12, 1.0 / ff_curve_steps(curve));
        const double next = sense > 0 ? ff_min(place + step, ff_min(index + 1, end))
                                      : ff_max(place - step, ff_max(index, end));
        if ((clearance(section, hollow, next) < 0) != inside)
            return bisect_rim(section, hollow, place, next);
        place = next;
    }
    return NAN;
}

static bool reaches(const ff_section *section, circle hollow, double start, double end)
{
    hollow.radius *= 1 + thinnest_wall;
    return clearance(section, hollow, start) < 0 ||
           !isnan(next_crossing(section, hollow, start, end));
}

static double chord_fraction(const ff_section *section, double place)
{
    const vec2 chord = vec2_sub(section->trailing_edge, section->leading_edge);
    return vec2_dot(vec2_sub(ff_section_point(section, place), section->leading_edge), chord) /
           vec2_dot(chord, chord);
}

static double upper_place(const ff_section *section, double position)
{
    double behind = 0;
    double ahead = section->nose;
    for (int halving = 0; halving < HALVINGS; halving++) {
        const double middle = (behind + ahead) / 2;
        if (chord_fraction(section, middle) > position)
            behind = middle;
        else
            ahead = middle;
    }
    return behind;
}

/* Each of these fails with the end of a sentence about the hollow. */

static feflow_status check_tail(const ff_section *section, circle hollow)
{
    if (reaches(section, hollow, section->tail, section->curves.count))
        return FF_FAIL(section, FEFLOW_ERR_GEOMETRY, "reaches the trailing edge");
    return FEFLOW_OK;
}

/* The lips are the first crossings from the tail, which drops any scraps ahead of them. */
static feflow_status place_at_nose(const ff_section *section, ff_cylinder *cylinder)
{
    cylinder->centre = vec2_blend(section->leading_edge, section->trailing_edge,
                                  cylinder->radius / ff_section_chord(section));
    const circle hollow = {cylinder->centre, cylinder->hollow_radius};
    if (cylinder->radius + hollow.radius >= ff_section_chord(section))
        return FF_FAIL(section, FEFLOW_ERR_GEOMETRY, "reaches the trailing edge");
    FF_TRY(check_tail(section, hollow));
    cylinder->from = next_crossing(section, hollow, 0, section->nose);
    cylinder->to = next_crossing(section, hollow, section->tail, section->nose);
    return FEFLOW_OK;
}

static feflow_status place_in_upper(const ff_section *section, double position,
                                    ff_cylinder *cylinder)
{
    const double place = upper_place(section, position);
    const vec2 inwards = vec2_left(vec2_unit(ff_section_tangent(section, place)));
    cylinder->centre = vec2_step(ff_section_point(section, place), cylinder->radius, inwards);
    const circle hollow = {cylinder->centre, cylinder->hollow_radius};
    FF_TRY(check_tail(section, hollow));
    if (reaches(section, hollow, section->nose, section->nose))
        return FF_FAIL(section, FEFLOW_ERR_GEOMETRY,
                       "reaches the leading edge; position 0 makes the cylinder the nose");
    if (reaches(section, hollow, section->nose, section->tail))
        return FF_FAIL(section, FEFLOW_ERR_GEOMETRY, "cuts through the lower surface");
    cylinder->from = next_crossing(section, hollow, place, 0);
    cylinder->to = next_crossing(section, hollow, place, section->nose);
    if (!isnan(next_crossing(section, hollow, cylinder->from, 0)) ||
        !isnan(next_crossing(section, hollow, cylinder->to, section->nose)))
        return FF_FAIL(section, FEFLOW_ERR_GEOMETRY, "breaks through the upper surface twice");
    return FEFLOW_OK;
}

static feflow_status check_neighbours(const feflow_airfoil *airfoil, const ff_cylinder *cylinder)
{
    for (int i = 0; i < airfoil->cylinders.count; i++) {
        const ff_cylinder *other = &airfoil->cylinders.items[i];
        if (vec2_distance(cylinder->centre, other->centre) <
            (1 + thinnest_wall) * (cylinder->hollow_radius + other->hollow_radius))
            return FF_FAIL(airfoil, FEFLOW_ERR_GEOMETRY, "overlaps that of '%s'", other->boundary);
        if (cylinder->from <= other->to && other->from <= cylinder->to)
            return FF_FAIL(airfoil, FEFLOW_ERR_GEOMETRY,
                           "and that of '%s' take away the same part of the nose", other->boundary);
    }
    return FEFLOW_OK;
}

static feflow_status place_cylinder(const feflow_airfoil *airfoil, double position,
                                    ff_cylinder *cylinder)
{
    FF_TRY(position == 0 ? place_at_nose(airfoil->section, cylinder)
                         : place_in_upper(airfoil->section, position, cylinder));
    return check_neighbours(airfoil, cylinder);
}

static feflow_status check_request(const feflow_airfoil *airfoil, const char *boundary,
                                   double position, double diameter, double gap)
{
    FF_SCOPED ff_names *names = NULL;
    FF_TRY(ff_names_create(FF_CONTEXT(airfoil), &names));
    FF_TRY(ff_names_assign(names, 0, boundary, 0));
    FF_TRY(ff_check_positive(airfoil, "a cylinder's diameter", diameter));
    FF_TRY(ff_check_positive(airfoil, "a cylinder's gap", gap));
    if (!(position >= 0 && position < 1))
        return FF_FAIL(
            airfoil, FEFLOW_ERR_ARGUMENT,
            "a cylinder's position is a fraction of the chord, from 0 to below 1, not %g",
            position);
    if (ff_min(diameter, gap) < least_size * ff_section_chord(airfoil->section))
        return FF_FAIL(airfoil, FEFLOW_ERR_LIMIT,
                       "a cylinder's diameter and gap must be at least %g of the chord",
                       least_size);
    return FEFLOW_OK;
}

feflow_status feflow_airfoil_add_cylinder(feflow_airfoil *airfoil, const char *boundary,
                                          double position, double diameter, double gap,
                                          feflow_vec2 *centre)
{
    FF_REQUIRE(airfoil, boundary);
    FF_TRY(check_request(airfoil, boundary, position, diameter, gap));
    if (diameter + gap > 4 * ff_section_chord(airfoil->section))
        return FF_FAIL(airfoil, FEFLOW_ERR_GEOMETRY,
                       "the hollow for '%s' (diameter %g, gap %g) is larger than the section",
                       boundary, diameter, gap);
    ff_cylinder cylinder = {.radius = diameter / 2, .hollow_radius = diameter / 2 + gap};
    ff_format(cylinder.boundary, sizeof cylinder.boundary, "%s", boundary);
    if (place_cylinder(airfoil, position, &cylinder) != FEFLOW_OK)
        return FF_FAIL(airfoil, FEFLOW_ERR_GEOMETRY,
                       "the hollow for '%s' (position %g, diameter %g, gap %g) %s", boundary,
                       position, diameter, gap, feflow_context_message(FF_CONTEXT(airfoil)));

    FF_APPEND(airfoil, airfoil->cylinders, cylinder);
    ff_cylinder *cylinders = airfoil->cylinders.items;
    for (int i = airfoil->cylinders.count - 1; i > 0 && cylinders[i - 1].from > cylinder.from;
         i--) {
        cylinders[i] = cylinders[i - 1];
        cylinders[i - 1] = cylinder;
    }
    if (centre)
        *centre = cylinder.centre;
    return FEFLOW_OK;
}
