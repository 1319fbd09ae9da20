#include "geometry/outline.h"
#include "support/support.h"

static const vec2 origin = {0, 0};

static feflow_geometry *box_of(double half_side)
{
    feflow_geometry *geometry = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_box(geometry, (vec2){-half_side, -half_side},
                               (vec2){half_side, half_side}));
    return geometry;
}

TEST(crossing_bodies_are_refused_with_the_place)
{
    FF_SCOPED feflow_geometry *geometry = box_of(5);
    OK(feflow_geometry_add_circle(geometry, "a", (vec2){-0.6, 0}, 1));
    OK(feflow_geometry_add_circle(geometry, "b", (vec2){0.6, 0}, 1));
    REFUSED(feflow_geometry_check(geometry), FEFLOW_ERR_GEOMETRY, "'a' crosses or touches 'b'");
    CONTAINS(feflow_context_message(context), "0.8)");
}

TEST(touching_is_refused_but_a_hairline_gap_is_not)
{
    for (int apart = 0; apart < 2; apart++) {
        FF_SCOPED feflow_geometry *geometry = box_of(5);
        OK(feflow_geometry_add_circle(geometry, "a", origin, 1));
        OK(feflow_geometry_add_circle(geometry, "b", vec2_scale(2 + apart * 1e-5, vec2_polar(0.3)),
                                      1));
        assert_int_equal(feflow_geometry_check(geometry), apart ? FEFLOW_OK : FEFLOW_ERR_GEOMETRY);
    }
}

TEST(bodies_must_lie_side_by_side_in_one_outer_loop)
{
    FF_SCOPED feflow_geometry *outside = box_of(2);
    OK(feflow_geometry_add_circle(outside, "stray", (vec2){5, 0}, 1));
    REFUSED(feflow_geometry_check(outside), FEFLOW_ERR_GEOMETRY, "outside");

    FF_SCOPED feflow_geometry *nested = box_of(5);
    OK(feflow_geometry_add_circle(nested, "shell", origin, 2));
    OK(feflow_geometry_add_circle(nested, "core", origin, 1));
    REFUSED(feflow_geometry_check(nested), FEFLOW_ERR_GEOMETRY, "'core'");
}

TEST(misuse_of_the_pen_is_refused_and_leaves_it_usable)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    OK(feflow_geometry_create(context, &geometry));
    REFUSED(feflow_geometry_check(geometry), FEFLOW_ERR_GEOMETRY, "empty");
    REFUSED(feflow_geometry_line_to(geometry, "wall", origin), FEFLOW_ERR_STATE, "move_to");
    OK(feflow_geometry_move_to(geometry, origin));
    REFUSED(feflow_geometry_line_to(geometry, "wall", origin), FEFLOW_ERR_GEOMETRY, "no length");
    REFUSED(feflow_geometry_line_to(geometry, "wall", (vec2){NAN, 0}), FEFLOW_ERR_ARGUMENT,
            "finite");
    REFUSED(feflow_geometry_line_to(geometry, "a,b", (vec2){1, 0}), FEFLOW_ERR_ARGUMENT, "commas");
    OK(feflow_geometry_line_to(geometry, "wall", (vec2){1, 0}));
    REFUSED(feflow_geometry_check(geometry), FEFLOW_ERR_GEOMETRY, "open");
    OK(feflow_geometry_arc_about(geometry, "wall", origin, 90));
    OK(feflow_geometry_close(geometry, "wall"));
    OK(feflow_geometry_check(geometry));
}

TEST(a_plate_needs_a_gap_and_room_for_its_hollow)
{
    FF_SCOPED feflow_geometry *geometry = box_of(5);
    REFUSED(feflow_geometry_add_plate(geometry, 0.1, 0, 0.7), FEFLOW_ERR_ARGUMENT, "gap");
    REFUSED(feflow_geometry_add_plate(geometry, 0.6, 0.2, 0.7), FEFLOW_ERR_GEOMETRY, "wedge");
}

TEST(a_spline_converges_at_third_order_or_better_up_to_its_ends)
{
    double errors[2] = {0, 0};
    for (int level = 0; level < 2; level++) {
        vec2 points[41];
        const int count = 20 * (level + 1) + 1;
        for (int i = 0; i < count; i++)
            points[i] = vec2_polar(2.0 * i / (count - 1));
        ff_curve curve;
        OK(ff_curve_spline(context, count, points, NULL, false, &curve));
        for (int i = 0; i <= 1000; i++)
            errors[level] =
                ff_max(errors[level], fabs(vec2_norm(ff_curve_point(&curve, i / 1000.0)) - 1));
        ff_release(curve.spline);
    }
    assert_true(errors[0] < 1e-5);
    assert_true(log2(errors[0] / errors[1]) > 2.9);
}

RUN_TESTS(CASE(crossing_bodies_are_refused_with_the_place),
          CASE(touching_is_refused_but_a_hairline_gap_is_not),
          CASE(bodies_must_lie_side_by_side_in_one_outer_loop),
          CASE(misuse_of_the_pen_is_refused_and_leaves_it_usable),
          CASE(a_plate_needs_a_gap_and_room_for_its_hollow),
          CASE(a_spline_converges_at_third_order_or_better_up_to_its_ends))
