#include "gas/stall/cgrid.h"
#include "support/wings.h"

#include <feflow/geometry.h>

TEST(the_papers_grid_has_its_wall_its_spacing_its_reach_and_right_angles)
{
    FF_SCOPED feflow_cgrid *grid = naca_grid("0012", 149, 51, 1e-4);
    const int tail = (int)feflow_cgrid_trailing_edge(grid);
    NEAR(vec2_distance(ff_grid_point(grid, tail, 0), (vec2){1, 0}), 0, 1e-12);
    for (int i = tail + 1; i < 148 - tail; i++) {
        const vec2 p = ff_grid_point(grid, i, 0);
        const double x = ff_max(p.x, 0);
        const vec2 along = vec2_sub(ff_grid_point(grid, i + 1, 0), ff_grid_point(grid, i - 1, 0));
        const vec2 up = vec2_sub(ff_grid_point(grid, i, 1), p);
        NEAR(fabs(p.y),
             0.6 * (0.2969 * sqrt(x) - x * (0.1260 + x * (0.3516 - x * (0.2843 - x * 0.1036)))),
             2e-5);
        CLOSE(vec2_norm(up), 1e-4, 0.01);
        NEAR(vec2_angle(along, up), M_PI / 2, 0.03);
        BETWEEN(vec2_distance(ff_grid_point(grid, i, 50), p), 9.9, 12.5);
    }
    for (int k = 0; k < 149 * 51; k++) {
        const vec2 mirrored = ff_grid_point(grid, 148 - k % 149, k / 149);
        NEAR(vec2_distance(grid->points[k], (vec2){mirrored.x, -mirrored.y}), 0, 1e-5);
    }
}

TEST(thin_thick_and_hollow_sections_get_grids_of_any_size)
{
    static const char *const sections[] = {"0001", "0040", "9406", "9912", "23112"};
    static const int sizes[][2] = {{33, 9}, {100, 30}, {601, 201}};
    for (int s = 0; s < FF_COUNT(sections); s++)
        for (int k = 0; k < FF_COUNT(sizes); k++) {
            FF_SCOPED feflow_cgrid *grid = naca_grid(sections[s], sizes[k][0], sizes[k][1], 1e-4);
            assert_int_equal(feflow_cgrid_ni(grid) * feflow_cgrid_nj(grid),
                             sizes[k][0] * sizes[k][1]);
        }
}

static feflow_airfoil *lens(double base, double slot_depth)
{
    vec2 points[201];
    feflow_airfoil *airfoil = NULL;
    for (int k = 0; k < FF_COUNT(points); k++) {
        const double x = (1 + cos(k * M_PI / 100)) / 2;
        const double slot = k < 100 ? slot_depth * exp(-ff_square((x - 0.5) / 0.02)) : 0;
        points[k] = (vec2){x - 3 * slot,
                           (k < 100 ? 1 : -1) * (0.5 * sqrt(x) * (1 - x) + base * x / 2) - slot};
    }
    OK(feflow_airfoil_create(context, FF_COUNT(points), points, &airfoil));
    return airfoil;
}

TEST(a_blunt_trailing_edge_is_closed_with_a_warning)
{
    FF_SCOPED feflow_airfoil *blunt = lens(0.01, 0);
    FF_SCOPED feflow_cgrid *grid = NULL;
    vec2 points[61 * 21];
    vec2 tail;
    OK(feflow_cgrid_create(blunt, 61, 21, 5, 1e-3, &grid));
    OK(feflow_cgrid_get_points(grid, points));
    OK(feflow_airfoil_get_chord(blunt, NULL, &tail));
    CONTAINS(warnings, "blunt trailing edge, of 0.01 chords");
    NEAR(vec2_distance(points[10], tail) + vec2_distance(points[50], tail), 0, 1e-12);
}

TEST(a_grid_that_folds_or_makes_no_sense_is_refused)
{
    FF_SCOPED feflow_airfoil *slotted = lens(0, 0.08);
    FF_SCOPED feflow_cgrid *grid = NULL;
    REFUSED(feflow_cgrid_create(slotted, 301, 21, 5, 0.05, &grid), FEFLOW_ERR_MESH, "folds at (0.");
    REFUSED(feflow_cgrid_create(slotted, 20, 10, 5, 1e-3, &grid), FEFLOW_ERR_ARGUMENT,
            "at least 33");
    REFUSED(feflow_cgrid_create(slotted, 61, 21, 5, 1, &grid), FEFLOW_ERR_ARGUMENT, "wall spacing");
    OK(feflow_airfoil_add_cylinder(slotted, "cylinder", 0, 0.1, 0.01, NULL));
    REFUSED(feflow_cgrid_create(slotted, 61, 21, 5, 1e-3, &grid), FEFLOW_ERR_GEOMETRY,
            "no cylinder");
}

TEST(a_geometry_is_read_back_as_it_was_drawn)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    vec2 point;
    vec2 tangent;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_move_to(geometry, (vec2){2, 0}));
    OK(feflow_geometry_arc_about(geometry, "dome", (vec2){0, 0}, 180));
    OK(feflow_geometry_close(geometry, "floor"));
    OK(feflow_geometry_translate(geometry, (vec2){0, 1}));
    OK(feflow_geometry_evaluate(geometry, 0, 0, 0.5, &point, &tangent));
    NEAR(vec2_distance(point, (vec2){0, 3}) + vec2_distance(tangent, (vec2){-2 * M_PI, 0}), 0,
         1e-14);
    assert_string_equal(
        feflow_geometry_boundary(geometry, 0, feflow_geometry_piece_count(geometry, 0) - 1),
        "floor");
    REFUSED(feflow_geometry_evaluate(geometry, 1, 0, 0, &point, NULL), FEFLOW_ERR_ARGUMENT,
            "existing_piece");
}

RUN_TESTS(CASE(the_papers_grid_has_its_wall_its_spacing_its_reach_and_right_angles),
          CASE(thin_thick_and_hollow_sections_get_grids_of_any_size),
          CASE(a_blunt_trailing_edge_is_closed_with_a_warning),
          CASE(a_grid_that_folds_or_makes_no_sense_is_refused),
          CASE(a_geometry_is_read_back_as_it_was_drawn))
