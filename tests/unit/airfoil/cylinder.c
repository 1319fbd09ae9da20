#include "airfoil/airfoil.h"
#include "support/support.h"

#include <feflow/mesh.h>

static feflow_airfoil *naca(const char *digits)
{
    feflow_airfoil *airfoil = NULL;
    OK(feflow_airfoil_create_naca(context, digits, &airfoil));
    return airfoil;
}

static feflow_geometry *in_box(const feflow_airfoil *airfoil)
{
    feflow_geometry *geometry = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_airfoil(geometry, "wing", airfoil));
    OK(feflow_geometry_add_box(geometry, (vec2){-2, -2}, (vec2){3, 2}));
    return geometry;
}

static double meshed_area(const feflow_airfoil *airfoil)
{
    FF_SCOPED feflow_geometry *geometry = in_box(airfoil);
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_mesh_generate(geometry, 1, &mesh));
    OK(feflow_mesh_check(mesh));
    return feflow_mesh_body_area(mesh);
}

/* A square nose, faces at y = +-0.05, and a wedge from x = 0.7. Its area is 0.085. */
static feflow_airfoil *slab(void)
{
    static const vec2 points[] = {{1, 0},     {0.7, 0.05},  {0, 0.05}, {0, 0},
                                  {0, -0.05}, {0.7, -0.05}, {1, 0}};
    feflow_airfoil *airfoil = NULL;
    OK(feflow_airfoil_create(context, FF_COUNT(points), points, &airfoil));
    return airfoil;
}

/* The part of a disc beyond a line at `offset` from its centre. */
static double cap_area(double radius, double offset)
{
    return radius * radius * acos(offset / radius) -
           offset * sqrt(radius * radius - offset * offset);
}

TEST(a_flush_cylinder_takes_a_disc_less_its_cap_from_a_flat_wall)
{
    FF_SCOPED feflow_airfoil *airfoil = slab();
    vec2 centre;
    OK(feflow_airfoil_add_cylinder(airfoil, "roller", 0.4, 0.06, 0.01, &centre));
    NEAR(vec2_distance(centre, (vec2){0.4, 0.02}), 0, 1e-9);
    const double hollow = M_PI * 0.04 * 0.04 - cap_area(0.04, 0.03);
    NEAR(meshed_area(airfoil), 0.085 - hollow + M_PI * 0.03 * 0.03, 1e-6);
    CLOSE(feflow_airfoil_area(airfoil), 0.085, 1e-8);
}

TEST(a_nose_cylinder_drops_the_scraps_and_gives_the_plate)
{
    FF_SCOPED feflow_airfoil *airfoil = slab();
    FF_SCOPED feflow_geometry *plate = NULL;
    OK(feflow_airfoil_add_cylinder(airfoil, "roller", 0, 0.1, 0.005, NULL));
    OK(feflow_geometry_create(context, &plate));
    OK(feflow_geometry_add_plate(plate, 0.1, 0.005, 0.7));
    OK(feflow_geometry_add_box(plate, (vec2){-2, -2}, (vec2){3, 2}));
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_mesh_generate(plate, 1, &mesh));
    NEAR(meshed_area(airfoil), feflow_mesh_body_area(mesh), 1e-6);
}

TEST(a_cylinder_that_does_not_fit_is_refused_with_the_reason)
{
    static const struct {
        double position, diameter;
        const char *reason;
    } cases[] = {{0.7, 0.08, "lower surface"},
                 {0.99, 0.02, "trailing edge"},
                 {0, 1, "trailing edge"},
                 {0.002, 0.02, "leading edge"},
                 {0.33, 0.04, "overlaps that of 'first'"}};
    FF_SCOPED feflow_airfoil *airfoil = naca("0012");
    OK(feflow_airfoil_add_cylinder(airfoil, "first", 0.3, 0.04, 0.005, NULL));
    for (int i = 0; i < FF_COUNT(cases); i++)
        REFUSED(feflow_airfoil_add_cylinder(airfoil, "second", cases[i].position, cases[i].diameter,
                                            0.005, NULL),
                FEFLOW_ERR_GEOMETRY, cases[i].reason);
    REFUSED(feflow_airfoil_add_cylinder(airfoil, "a", 30, 0.04, 0.005, NULL), FEFLOW_ERR_ARGUMENT,
            "fraction");
    REFUSED(feflow_airfoil_add_cylinder(airfoil, "a", 0, 0.04, 0, NULL), FEFLOW_ERR_ARGUMENT,
            "gap");
    REFUSED(feflow_airfoil_add_cylinder(airfoil, "a,b", 0, 0.04, 0.005, NULL), FEFLOW_ERR_ARGUMENT,
            "commas");
    assert_int_equal(airfoil->cylinders.count, 1);
}

static feflow_geometry *with_two(const feflow_airfoil *bare, int parameter, double factor)
{
    double values[] = {0.4, 0.05, 0.004};
    values[parameter] *= factor;
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    OK(feflow_airfoil_copy(bare, &airfoil));
    OK(feflow_airfoil_add_cylinder(airfoil, "nose", 0, values[1], values[2], NULL));
    OK(feflow_airfoil_add_cylinder(airfoil, "top", values[0], values[1], values[2], NULL));
    return in_box(airfoil);
}

TEST(the_outline_is_smooth_in_position_diameter_and_gap)
{
    FF_SCOPED feflow_airfoil *bare = naca("4415");
    for (int parameter = 0; parameter < 3; parameter++) {
        FF_SCOPED feflow_geometry *less = with_two(bare, parameter, 1 - 1e-5);
        FF_SCOPED feflow_geometry *same = with_two(bare, parameter, 1);
        FF_SCOPED feflow_geometry *more = with_two(bare, parameter, 1 + 1e-5);
        assert_int_equal(less->curves.count, same->curves.count);
        assert_int_equal(more->curves.count, same->curves.count);
        for (int i = 0; i < same->curves.count; i++) {
            const vec2 mean = vec2_blend(ff_curve_point(&less->curves.items[i], 0.3),
                                         ff_curve_point(&more->curves.items[i], 0.3), 0.5);
            NEAR(vec2_distance(mean, ff_curve_point(&same->curves.items[i], 0.3)), 0, 3e-11);
        }
    }
    assert_int_equal(bare->cylinders.count, 0);
}

static void check_loops_close(const feflow_geometry *geometry)
{
    for (int loop = 0; loop < geometry->loops.count; loop++) {
        const ff_loop range = geometry->loops.items[loop];
        const ff_curve *curves = geometry->curves.items + range.first;
        for (int i = 0; i < range.count; i++)
            NEAR(vec2_distance(ff_curve_point(&curves[i], 1),
                               ff_curve_point(&curves[(i + 1) % range.count], 0)),
                 0, 1e-13);
    }
}

TEST(random_placements_that_are_accepted_close_and_mesh)
{
    static const char *const sections[] = {"0009", "2412", "6421", "23015", "24118"};
    uint64_t seed = 1;
    int accepted = 0;
    for (int trial = 0; trial < 15; trial++) {
        FF_SCOPED feflow_airfoil *airfoil = naca(sections[trial % FF_COUNT(sections)]);
        for (int i = 0; i < 3; i++) {
            const double position = ff_max(0, random_between(&seed, -0.3, 0.9));
            const double diameter = random_between(&seed, 0.02, 0.1);
            const double gap = random_between(&seed, 0.002, 0.01);
            accepted +=
                !feflow_airfoil_add_cylinder(airfoil, "roller", position, diameter, gap, NULL);
        }
        FF_SCOPED feflow_geometry *geometry = in_box(airfoil);
        check_loops_close(geometry);
        NEAR(meshed_area(airfoil), feflow_airfoil_area(airfoil), 0.01);
    }
    assert_in_range(accepted, 15, 44);
}

RUN_TESTS(CASE(a_flush_cylinder_takes_a_disc_less_its_cap_from_a_flat_wall),
          CASE(a_nose_cylinder_drops_the_scraps_and_gives_the_plate),
          CASE(a_cylinder_that_does_not_fit_is_refused_with_the_reason),
          CASE(the_outline_is_smooth_in_position_diameter_and_gap),
          CASE(random_placements_that_are_accepted_close_and_mesh))
