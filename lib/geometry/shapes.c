/* Ready-made loops. */
#include "geometry/geometry.h"

feflow_status feflow_geometry_add_box(feflow_geometry *geometry, feflow_vec2 lower_left,
                                      feflow_vec2 upper_right)
{
    FF_REQUIRE(geometry, true);
    FF_TRY(ff_check_positive(geometry, "a box's width", upper_right.x - lower_left.x));
    FF_TRY(ff_check_positive(geometry, "a box's height", upper_right.y - lower_left.y));
    FF_TRY(feflow_geometry_move_to(geometry, lower_left));
    FF_TRY(feflow_geometry_line_to(geometry, "bottom", (vec2){upper_right.x, lower_left.y}));
    FF_TRY(feflow_geometry_line_to(geometry, "right", upper_right));
    FF_TRY(feflow_geometry_line_to(geometry, "top", (vec2){lower_left.x, upper_right.y}));
    return feflow_geometry_close(geometry, "left");
}

feflow_status feflow_geometry_add_circle(feflow_geometry *geometry, const char *boundary,
                                         feflow_vec2 centre, double radius)
{
    FF_REQUIRE(geometry, boundary);
    FF_TRY(ff_check_positive(geometry, "a circle's radius", radius));
    FF_TRY(feflow_geometry_move_to(geometry, (vec2){centre.x + radius, centre.y}));
    FF_TRY(feflow_geometry_arc_about(geometry, boundary, centre, 360));
    return ff_geometry_end_loop(geometry);
}

feflow_status feflow_geometry_add_plate(feflow_geometry *geometry, double diameter, double gap,
                                        double wedge_start)
{
    FF_REQUIRE(geometry, true);
    FF_TRY(ff_check_positive(geometry, "the diameter", diameter));
    FF_TRY(ff_check_positive(geometry, "the gap", gap));
    if (!(diameter + gap < wedge_start && wedge_start < 1))
        return FF_FAIL(
            geometry, FEFLOW_ERR_GEOMETRY,
            "the wedge must start behind the hollow, which reaches x = %g (diameter plus "
            "gap), and before x = 1; it starts at %g",
            diameter + gap, wedge_start);

    const double radius = diameter / 2;
    const double hollow = radius + gap;
    const double lip_angle = asin(radius / hollow);
    const double lip_x = radius + hollow * cos(lip_angle);
    const vec2 centre = {radius, 0};
    FF_TRY(feflow_geometry_add_circle(geometry, "cylinder", centre, radius));
    FF_TRY(feflow_geometry_move_to(geometry, (vec2){lip_x, -radius}));
    FF_TRY(feflow_geometry_arc_about(geometry, "plate", centre, 2 * lip_angle / ff_radians(1)));
    FF_TRY(feflow_geometry_line_to(geometry, "plate", (vec2){wedge_start, radius}));
    FF_TRY(feflow_geometry_line_to(geometry, "plate", (vec2){1, 0}));
    FF_TRY(feflow_geometry_line_to(geometry, "plate", (vec2){wedge_start, -radius}));
    return feflow_geometry_close(geometry, "plate");
}
