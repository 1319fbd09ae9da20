/* Meshes from arrays, and the outlines that are recovered from their boundaries. */
#include "mesh/mesh.h"
#include "support/support.h"

enum {
    MOST = 4000
};

/* A loop that every ray from the origin meets once. */
typedef struct star {
    int count;
    vec2 points[MOST + 1];
    const char *names[MOST];
} star;

static star loop;

static void add_point(vec2 point, const char *name)
{
    loop.names[loop.count] = name;
    loop.points[loop.count++] = point;
}

/* These leave out their end, where the next piece starts. */
static void add_line(vec2 start, vec2 end, int edges)
{
    for (int i = 0; i < edges; i++)
        add_point(vec2_blend(start, end, (double)i / edges), "wall");
}

static void add_arc(vec2 centre, double from, double to, int edges)
{
    for (int i = 0; i < edges; i++)
        add_point(vec2_add(centre, vec2_polar(from + (to - from) * i / edges)), "wall");
}

static void add_ellipse(int edges)
{
    for (int i = 0; i < edges; i++) {
        const vec2 unit = vec2_polar(2 * M_PI * i / edges);
        add_point((vec2){2 * unit.x, unit.y}, i > 1 && i < edges / 3 ? "slot" : "wall");
    }
}

static void check_anchors(const feflow_mesh *mesh, double tolerance)
{
    assert_ptr_equal(mesh->names, mesh->outline->geometry->names);
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        const ff_curve *curve = &mesh->outline->geometry->curves.items[edge->anchor.curve];
        assert_int_equal(curve->patch, edge->patch);
        assert_int_equal(edge->anchor.t[0] == 0, mesh->edges[edge->previous].anchor.t[1] == 1);
        for (int i = 0; i < 3; i++)
            NEAR(vec2_distance(ff_curve_point(curve, edge->anchor.t[i]),
                               mesh->nodes[edge->nodes[i]]),
                 0, tolerance);
    }
}

/* Fills the loop with a fan of triangles, and empties it for the next. */
static feflow_mesh *fan(double tolerance)
{
    static int64_t triangles[MOST][3];
    static int64_t edges[MOST][2];
    const int count = loop.count;
    loop.count = 0;
    loop.points[count] = (vec2){0, 0};
    for (int i = 0; i < count; i++) {
        triangles[i][0] = count;
        triangles[i][1] = edges[i][i % 2] = i;
        triangles[i][2] = edges[i][1 - i % 2] = (i + 1) % count;
    }
    feflow_mesh *mesh = NULL;
    OK(feflow_mesh_create(context, count + 1, loop.points, count, 3, &triangles[0][0], count,
                          &edges[0][0], loop.names, &mesh));
    check_anchors(mesh, tolerance);
    return mesh;
}

static void check_shapes(const feflow_mesh *mesh, int lines, int arcs, int splines)
{
    int counts[3] = {0};
    for (int c = 0; c < mesh->outline->geometry->curves.count; c++)
        counts[mesh->outline->geometry->curves.items[c].shape]++;
    EXPECT(counts[FF_LINE] == lines && counts[FF_ARC] == arcs && counts[FF_SPLINE] == splines,
           "%d lines, %d arcs and %d splines", counts[FF_LINE], counts[FF_ARC], counts[FF_SPLINE]);
}

static double sharpest_corner(const feflow_mesh *mesh)
{
    double sharpest = 0;
    for (int c = 0; c < mesh->outline->geometry->curves.count; c++)
        sharpest = ff_max(sharpest, fabs(ff_outline_corner(mesh->outline, 0, c)));
    return sharpest;
}

TEST(sixteen_edges_make_a_circle_but_six_a_hexagon)
{
    add_arc((vec2){0.1, 0.2}, 0, 2 * M_PI, 16);
    FF_SCOPED feflow_mesh *circle = fan(1e-14);
    check_shapes(circle, 0, 1, 0);
    NEAR(vec2_distance(circle->outline->geometry->curves.items[0].origin, (vec2){0.1, 0.2}), 0,
         1e-14);
    CLOSE(feflow_mesh_fluid_area(circle), M_PI, 1e-4);
    add_arc((vec2){0, 0}, 0, 2 * M_PI, 6);
    FF_SCOPED feflow_mesh *hexagon = fan(1e-14);
    check_shapes(hexagon, 6, 0, 0);
}

TEST(a_circle_saved_with_six_digits_is_still_a_circle)
{
    add_arc((vec2){0.1, 0.2}, 0.3, 0.3 + 2 * M_PI, 200);
    for (int i = 0; i < loop.count; i++)
        loop.points[i] =
            (vec2){round(1e6 * loop.points[i].x) / 1e6, round(1e6 * loop.points[i].y) / 1e6};
    FF_SCOPED feflow_mesh *mesh = fan(3e-6);
    check_shapes(mesh, 0, 1, 0);
}

TEST(a_slight_kink_and_a_chamfer_of_one_edge_are_corners)
{
    const vec2 corners[] = {{-1, -1}, {0.8, -1}, {1, -0.8}, {1, 1}, {0, 1 + tan(ff_radians(5))},
                            {-1, 1}};
    for (int edges = 2; edges < 6; edges++) {
        for (int i = 0; i < 6; i++)
            add_line(corners[i], corners[(i + 1) % 6], i == 1 ? 1 : edges);
        FF_SCOPED feflow_mesh *mesh = fan(1e-14);
        check_shapes(mesh, 6, 0, 0);
    }
}

TEST(lines_and_arcs_that_meet_smoothly_are_told_apart)
{
    for (int edges = 1; edges < 6; edges++) {
        add_arc((vec2){1, 0}, 0, M_PI / 2, 6);
        add_line((vec2){1, 1}, (vec2){-1, 1}, edges);
        add_arc((vec2){-1, 0}, M_PI / 2, 3 * M_PI / 2, 9);
        add_line((vec2){-1, -1}, (vec2){1, -1}, edges);
        add_arc((vec2){1, 0}, -M_PI / 2, 0, 3);
        FF_SCOPED feflow_mesh *mesh = fan(1e-14);
        check_shapes(mesh, 2, 2, 0);
        NEAR(sharpest_corner(mesh), 0, 1e-12);
    }
}

TEST(an_ellipse_is_smooth_across_patches_and_converges_at_fourth_order)
{
    double errors[3];
    const int edges[3] = {40, 80, MOST};
    for (int level = 0; level < 3; level++) {
        add_ellipse(edges[level]);
        FF_SCOPED feflow_mesh *mesh = fan(1e-13);
        check_shapes(mesh, 0, 0, 2);
        NEAR(sharpest_corner(mesh), 0, 1e-11);
        errors[level] = fabs(feflow_mesh_fluid_area(mesh) - 2 * M_PI);
    }
    BETWEEN(log2(errors[0] / errors[1]), 3.7, 4.5);
    NEAR(errors[2], 0, 1e-11);
}

TEST(a_wave_is_not_broken_at_its_inflections)
{
    add_line((vec2){-2, 2}, (vec2){-2, -2}, 3);
    add_line((vec2){-2, -2}, (vec2){2, -2}, 3);
    add_line((vec2){2, -2}, (vec2){2, 2}, 3);
    for (int i = 0; i < 32; i++)
        add_point((vec2){2 - i / 8.0, 2 + 0.1 * sin(M_PI * i / 8)}, "wall");
    FF_SCOPED feflow_mesh *mesh = fan(1e-14);
    check_shapes(mesh, 3, 0, 1);
}

TEST(a_recovered_outline_can_be_meshed_again)
{
    add_ellipse(60);
    FF_SCOPED feflow_mesh *coarse = fan(1e-13);
    FF_SCOPED feflow_mesher *mesher = NULL;
    FF_SCOPED feflow_mesh *fine = NULL;
    OK(ff_mesher_create(coarse->outline, &mesher));
    OK(feflow_mesher_set_boundary_size(mesher, "slot", 0.02));
    OK(feflow_mesher_generate(mesher, &fine));
    CLOSE(feflow_mesh_fluid_area(fine), 2 * M_PI, 2e-5);
}

/* One layer of triangles between the radii 1 and 1.01, with a spike on every other outer edge if
 * wanted, which leaves the rest of them straight. */
static feflow_mesh *thin_ring(bool spiked)
{
    enum {
        SIDES = 12
    };
    vec2 nodes[3 * SIDES];
    int64_t triangles[3 * SIDES][3];
    int count = 0;
    for (int i = 0; i < SIDES; i++) {
        const int next = (i + 1) % SIDES;
        nodes[i] = vec2_polar(2 * M_PI * i / SIDES);
        nodes[SIDES + i] = vec2_scale(1.01, nodes[i]);
        nodes[2 * SIDES + i] = vec2_scale(3, vec2_polar(2 * M_PI * (i + 0.5) / SIDES));
        const int64_t sector[3][3] = {{i, next, SIDES + i},
                                      {next, SIDES + i, SIDES + next},
                                      {SIDES + i, SIDES + next, 2 * SIDES + i}};
        memcpy(triangles + count, sector, sizeof sector);
        count += spiked && i % 2 ? 3 : 2;
    }
    feflow_mesh *ring = NULL;
    OK(feflow_mesh_create(context, FF_COUNT(nodes), nodes, count, 3, &triangles[0][0], 0, NULL,
                          NULL, &ring));
    OK(feflow_mesh_check(ring));
    return ring;
}

TEST(an_edge_stays_straight_if_bending_would_fold_its_triangle)
{
    FF_SCOPED feflow_mesh *ring = thin_ring(false);
    check_shapes(ring, 0, 2, 0);
    CONTAINS(warnings, "12 edges of curved boundaries");
    CONTAINS(warnings, "'untagged-2' is the loop");
}

TEST(the_outline_follows_the_edges_if_smooth_curves_would_cross)
{
    FF_SCOPED feflow_mesh *ring = thin_ring(true);
    check_shapes(ring, 30, 0, 0);
    check_anchors(ring, 1e-14);
    CONTAINS(warnings, "edge by edge");
}

TEST(arrays_of_a_generated_mesh_give_it_back)
{
    const vec2 bump[] = {{0.5, 0.3}, {0, 0.35}, {-0.6, 0.2}, {-1, 0}};
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_mesh *made = NULL;
    FF_SCOPED feflow_mesh *taken = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_box(geometry, (vec2){-3, -3}, (vec2){3, 3}));
    OK(feflow_geometry_add_circle(geometry, "rod", (vec2){0, -1}, 0.3));
    OK(feflow_geometry_move_to(geometry, (vec2){1, 0}));
    OK(feflow_geometry_spline_through(geometry, "bump", 4, bump));
    OK(feflow_geometry_close(geometry, "bump"));
    OK(feflow_mesh_generate(geometry, 0.3, &made));
    FF_SCRATCH int64_t *triangles = calloc((size_t)made->triangle_count, sizeof(int64_t[6]));
    OK(feflow_mesh_get_triangles(made, triangles));
    OK(feflow_mesh_create(context, made->node_count, made->nodes, made->triangle_count, 6,
                          triangles, 0, NULL, NULL, &taken));
    assert_memory_equal(taken->nodes, made->nodes, (size_t)made->node_count * sizeof(vec2));
    assert_memory_equal(taken->triangles, made->triangles,
                        (size_t)made->triangle_count * sizeof(ff_triangle));
    check_anchors(taken, 1e-13);
    check_shapes(taken, 5, 1, 1);
}

static const vec2 square[] = {{0, 0}, {9, 9}, {1, 0}, {1, 1}, {0, 1}};

TEST(triangles_keep_their_order_and_vertices_close_ranks)
{
    const int64_t triangles[] = {3, 0, 4, 0, 2, 3};
    const int64_t edges[] = {0, 2, 2, 0};
    const char *const names[] = {"floor", "wall"};
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_mesh_create(context, 5, square, 2, 3, triangles, 2, edges, names, &mesh));
    assert_memory_equal(mesh->triangles[0].nodes, ((int[]){2, 3, 0}), sizeof(int[3]));
    assert_memory_equal(mesh->triangles[1].nodes, ((int[]){0, 1, 2}), sizeof(int[3]));
    for (int i = 0; i < 2; i++) {
        int64_t count = 0;
        OK(feflow_mesh_get_edges(mesh, names[i], &count, NULL));
        assert_int_equal(count, 1);
        assert_int_equal(feflow_mesh_boundary_number(mesh, i), 0);
    }
}

static feflow_status try_square(const int64_t triangles[6], int64_t edge_end, const char *name)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    const int64_t edge[] = {2, edge_end};
    return feflow_mesh_create(context, 5, square, 2, 3, triangles, 1, edge, &name, &mesh);
}

TEST(faulty_arrays_are_refused_with_the_culprit)
{
    const int64_t sound[] = {0, 2, 3, 0, 3, 4};
    REFUSED(try_square((int64_t[]){0, 2, 3, 0, 3, 5}, 3, "a"), FEFLOW_ERR_ARGUMENT, "triangle 1");
    REFUSED(try_square((int64_t[]){0, 2, 3, 0, 2, 4}, 3, "a"), FEFLOW_ERR_MESH, "overlap");
    REFUSED(try_square((int64_t[]){0, 2, 3, 0, 3, 1}, 3, "a"), FEFLOW_ERR_MESH, "flat");
    REFUSED(try_square(sound, 4, "a"), FEFLOW_ERR_MESH, "edge 0 is not a side");
    REFUSED(try_square(sound, -1, "a"), FEFLOW_ERR_ARGUMENT, "edge 0 has the node -1");
    REFUSED(try_square(sound, 3, "a,b"), FEFLOW_ERR_ARGUMENT, "name of edge 0");
    REFUSED(try_square(sound, 3, NULL), FEFLOW_ERR_ARGUMENT, "name of edge 0");
    feflow_mesh *mesh = NULL;
    REFUSED(feflow_mesh_create(context, 5, square, INT64_MAX, 3, sound, 0, NULL, NULL, &mesh),
            FEFLOW_ERR_LIMIT, "at most");
}

RUN_TESTS(CASE(sixteen_edges_make_a_circle_but_six_a_hexagon),
          CASE(a_circle_saved_with_six_digits_is_still_a_circle),
          CASE(a_slight_kink_and_a_chamfer_of_one_edge_are_corners),
          CASE(lines_and_arcs_that_meet_smoothly_are_told_apart),
          CASE(an_ellipse_is_smooth_across_patches_and_converges_at_fourth_order),
          CASE(a_wave_is_not_broken_at_its_inflections),
          CASE(a_recovered_outline_can_be_meshed_again),
          CASE(an_edge_stays_straight_if_bending_would_fold_its_triangle),
          CASE(the_outline_follows_the_edges_if_smooth_curves_would_cross),
          CASE(arrays_of_a_generated_mesh_give_it_back),
          CASE(triangles_keep_their_order_and_vertices_close_ranks),
          CASE(faulty_arrays_are_refused_with_the_culprit))
