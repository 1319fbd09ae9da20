#include "airfoil/airfoil.h"
#include "support/support.h"

#include <feflow/mesh.h>

/* The integral of the four-digit thickness, for a greatest thickness of 1. */
static const double naca_area =
    10 * (0.2969 * 2 / 3 - 0.1260 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5);

static double naca0012(double x)
{
    return 0.6 *
           (0.2969 * sqrt(fabs(x)) + x * (-0.1260 + x * (-0.3516 + x * (0.2843 - 0.1036 * x))));
}

static feflow_airfoil *from_points(int count, const vec2 *points)
{
    feflow_airfoil *airfoil = NULL;
    OK(feflow_airfoil_create(context, (size_t)count, points, &airfoil));
    return airfoil;
}

/* Measured along the normal, nearly. */
static double distance_from_naca0012(const feflow_airfoil *airfoil)
{
    double worst = 0;
    for (int i = 0; i < 4000; i++) {
        const double place = airfoil->section->tail * (i + 0.5) / 4000;
        const vec2 point = ff_section_point(airfoil->section, place);
        const double cosine = fabs(vec2_unit(ff_section_tangent(airfoil->section, place)).x);
        worst = ff_max(worst, ff_max(-point.x, cosine * fabs(fabs(point.y) - naca0012(point.x))));
    }
    return worst;
}

static int64_t triangles_around(const feflow_airfoil *airfoil)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_airfoil(geometry, "wing", airfoil));
    OK(feflow_geometry_add_box(geometry, (vec2){-2, -2}, (vec2){3, 2}));
    OK(feflow_mesh_generate(geometry, 1, &mesh));
    CLOSE(feflow_mesh_body_area(mesh), feflow_airfoil_area(airfoil), 2e-3);
    return feflow_mesh_triangle_count(mesh);
}

TEST(naca0012_matches_its_formula)
{
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    OK(feflow_airfoil_create_naca(context, "naca0012", &airfoil));
    CLOSE(feflow_airfoil_area(airfoil), 0.12 * naca_area, 1e-7);
    NEAR(distance_from_naca0012(airfoil), 0, 1e-6);
    assert_string_equal(feflow_airfoil_title(airfoil), "NACA 0012");
}

/* Opposite points of the two surfaces have the mean line half way between them. */
static vec2 mean_point(const ff_section *section, double root)
{
    return vec2_blend(ff_section_point(section, 1 - root), ff_section_point(section, 1 + root),
                      0.5);
}

typedef struct thin_theory {
    vec2 crest;
    double design_lift, moment;
} thin_theory;

static thin_theory analyse(const char *digits)
{
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    OK(feflow_airfoil_create_naca(context, digits, &airfoil));
    thin_theory result = {0};
    const double step = M_PI / 1000;
    for (int i = 0; i < 1000; i++) {
        const vec2 start = mean_point(airfoil->section, sin(i * step / 2));
        const vec2 end = mean_point(airfoil->section, sin((i + 1) * step / 2));
        const double slope = (end.y - start.y) / (end.x - start.x);
        const double angle = (i + 0.5) * step;
        result.design_lift += 2 * slope * cos(angle) * step;
        result.moment += slope * (cos(2 * angle) - cos(angle)) * step / 2;
        result.crest = end.y > result.crest.y ? end : result.crest;
    }
    return result;
}

TEST(mean_lines_have_the_properties_that_their_digits_name)
{
    NEAR(analyse("2412").crest.x, 0.4, 2e-3);
    NEAR(analyse("2412").crest.y, 0.02, 1e-6);
    CLOSE(analyse("43012").design_lift, 0.6, 0.01);
    for (int place = 1; place <= 5; place++)
        for (int reflexed = 0; reflexed <= (place > 1); reflexed++) {
            const char digits[] = {'2', (char)('0' + place), (char)('0' + reflexed), '0', '8', 0};
            const thin_theory line = analyse(digits);
            NEAR(line.crest.x, 0.05 * place, 2e-3);
            CLOSE(line.design_lift, 0.3, 0.04);
            if (reflexed)
                NEAR(line.moment, 0, 2e-3);
        }
}

TEST(digits_that_name_no_section_are_refused)
{
    static const char *const wrong[] = {"", "012", "24x2", "2012", "2400", "64212", "21112"};
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    for (int i = 0; i < FF_COUNT(wrong); i++)
        REFUSED(feflow_airfoil_create_naca(context, wrong[i], &airfoil), FEFLOW_ERR_ARGUMENT,
                "NACA");
    REFUSED(feflow_airfoil_create_naca(context, "9140", &airfoil), FEFLOW_ERR_GEOMETRY, "folds");
}

TEST(a_coarse_nose_does_not_overshoot)
{
    static const double stations[] = {0,   0.0125, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3,
                                      0.4, 0.5,    0.6,   0.7,  0.8,   0.9, 0.95, 1};
    vec2 points[33];
    for (int i = 0; i < 33; i++) {
        const double x = stations[abs(i - 16)];
        points[i] = (vec2){x, copysign(naca0012(x), i - 16)};
    }
    FF_SCOPED feflow_airfoil *airfoil = from_points(33, points);
    NEAR(distance_from_naca0012(airfoil), 0, 2e-4);
    assert_string_equal(warnings, "");
}

TEST(dense_rounded_points_need_no_more_triangles_than_the_exact_wall)
{
    FF_SCOPED feflow_airfoil *exact = NULL;
    OK(feflow_airfoil_create_naca(context, "0012", &exact));
    const int64_t usual = triangles_around(exact);
    for (int side = 150; side <= 15000; side *= 10)
        for (int decimals = 3; decimals <= 5; decimals++) {
            const double unit = pow(10, -decimals);
            FF_SCRATCH vec2 *points = ff_allocate(2 * (size_t)side + 1, sizeof *points);
            for (int i = 0; i <= 2 * side; i++) {
                const double x = (1 + cos(M_PI * i / side)) / 2;
                points[i] = (vec2){unit * round(x / unit),
                                   unit * round(copysign(naca0012(x), side - i) / unit)};
            }
            FF_SCOPED feflow_airfoil *airfoil = from_points(2 * side + 1, points);
            NEAR(distance_from_naca0012(airfoil), 0, 3 * unit);
            assert_true(triangles_around(airfoil) < 3 * usual / 2);
        }
}

TEST(a_base_is_one_line_however_it_is_given)
{
    vec2 points[45] = {{0.9, 0}, {0.9, naca0012(0.9) / 2}};
    for (int i = 0; i <= 40; i++) {
        const double x = 0.9 * ff_square(i / 20.0 - 1);
        points[2 + i] = (vec2){x, copysign(naca0012(x), 20 - i)};
    }
    points[43] = (vec2){0.9, -points[1].y};
    points[44] = points[0];
    for (int skipped = 0; skipped <= 2; skipped++) {
        FF_SCOPED feflow_airfoil *airfoil = from_points(45 - 2 * skipped, points + skipped);
        assert_int_equal(airfoil->section->curves.count, 3);
        NEAR(vec2_distance(airfoil->section->trailing_edge, points[0]), 0, 1e-12);
        NEAR(distance_from_naca0012(airfoil), 0, 2e-5);
    }
}

TEST(corners_are_kept_so_a_polygon_has_its_exact_area)
{
    /* A wedge nose, a plate, and a cove under its rear. */
    static const vec2 vertices[] = {{1, 0.05},    {0.2, 0.05}, {0, 0},   {0.2, -0.05},
                                    {0.7, -0.05}, {0.7, 0.03}, {1, 0.05}};
    for (int steps = 1; steps <= 7; steps += 6) {
        vec2 points[43];
        for (int i = 0; i < 6 * steps; i++)
            points[i] = vec2_blend(vertices[i / steps], vertices[i / steps + 1],
                                   (double)(i % steps) / steps);
        const int last = 6 * steps;
        points[last] = vertices[6];
        FF_SCOPED feflow_airfoil *airfoil = from_points(last + 1, points);
        CLOSE(feflow_airfoil_area(airfoil), 0.01 + 0.05 + 0.003, 1e-10);
        CONTAINS(warnings, "corner");
        triangles_around(airfoil);
    }
}

TEST(an_ellipse_is_smooth_at_both_ends)
{
    vec2 points[61];
    for (int i = 0; i <= 60; i++)
        points[i] = (vec2){cos(M_PI * i / 30), 0.3 * sin(M_PI * i / 30)};
    FF_SCOPED feflow_airfoil *airfoil = from_points(61, points);
    const ff_section *section = airfoil->section;
    CLOSE(feflow_airfoil_area(airfoil), 0.3 * M_PI, 1e-4);
    NEAR(vec2_angle(ff_section_tangent(section, 2), ff_section_tangent(section, 0)), 0, 1e-9);
}

/* A cambered section whose thickness vanishes as (1 - x)^power, less `bite` x. */
static void fill_cusped(vec2 points[41], double power, double bite)
{
    for (int i = 0; i <= 40; i++) {
        const double root = 1 - i / 20.0;
        const double x = root * root;
        points[i] = (vec2){x, 0.3 * x * (1 - x) + root * (0.15 * pow(1 - x, power) - bite * x)};
    }
}

TEST(a_cusp_does_not_cross_itself)
{
    for (int power = 2; power <= 4; power++) {
        vec2 points[41];
        fill_cusped(points, power, 0);
        FF_SCOPED feflow_airfoil *airfoil = from_points(41, points);
        triangles_around(airfoil);
    }
    CONTAINS(warnings, "straight lines");
}

TEST(crossed_surfaces_are_cut_near_the_tail_and_refused_elsewhere)
{
    vec2 points[41];
    fill_cusped(points, 1, 0.001);
    FF_SCOPED feflow_airfoil *airfoil = from_points(41, points);
    CONTAINS(warnings, "cut off");
    NEAR(airfoil->section->trailing_edge.x, 0.15 / 0.151, 1e-3);
    FF_SCOPED feflow_airfoil *crossed = NULL;
    fill_cusped(points, 1, 0.03);
    REFUSED(feflow_airfoil_create(context, 41, points, &crossed), FEFLOW_ERR_GEOMETRY,
            "cross or touch at (0.83");
}

RUN_TESTS(CASE(naca0012_matches_its_formula),
          CASE(mean_lines_have_the_properties_that_their_digits_name),
          CASE(digits_that_name_no_section_are_refused), CASE(a_coarse_nose_does_not_overshoot),
          CASE(dense_rounded_points_need_no_more_triangles_than_the_exact_wall),
          CASE(a_base_is_one_line_however_it_is_given),
          CASE(corners_are_kept_so_a_polygon_has_its_exact_area),
          CASE(an_ellipse_is_smooth_at_both_ends), CASE(a_cusp_does_not_cross_itself),
          CASE(crossed_surfaces_are_cut_near_the_tail_and_refused_elsewhere))
