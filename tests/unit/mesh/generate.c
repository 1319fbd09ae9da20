#include "mesh/mesh.h"
#include "support/support.h"

#include <time.h>

static const vec2 origin = {0, 0};

/* The ring between the radii 1 and 2. */
static feflow_mesher *ring_mesher(double size)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    feflow_mesher *mesher = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_circle(geometry, "inner", origin, 1));
    OK(feflow_geometry_add_circle(geometry, "outer", origin, 2));
    OK(feflow_mesher_create(geometry, &mesher));
    OK(feflow_mesher_set_size(mesher, size));
    return mesher;
}

static feflow_mesh *ring(double size)
{
    FF_SCOPED feflow_mesher *mesher = ring_mesher(size);
    feflow_mesh *mesh = NULL;
    OK(feflow_mesher_generate(mesher, &mesh));
    return mesh;
}

static double edge_length(const feflow_mesh *mesh, const ff_edge *edge)
{
    return vec2_distance(mesh->nodes[edge->nodes[0]], mesh->nodes[edge->nodes[1]]);
}

TEST(boundary_nodes_lie_on_the_exact_outline_with_the_fluid_on_their_left)
{
    FF_SCOPED feflow_mesh *mesh = ring(0.3);
    for (const ff_edge *edge = mesh->edges; edge < mesh->edges + mesh->edge_count; edge++) {
        const bool outer = strcmp(ff_names_of_patch(mesh->names, edge->patch), "outer") == 0;
        for (int i = 0; i < 3; i++)
            NEAR(vec2_norm(mesh->nodes[edge->nodes[i]]), outer ? 2 : 1, 1e-15);
        assert_int_equal(vec2_cross(mesh->nodes[edge->nodes[0]], mesh->nodes[edge->nodes[1]]) > 0,
                         outer);
    }
}

TEST(areas_converge_at_fourth_order)
{
    FF_SCOPED feflow_mesh *coarse = ring(2 * M_PI / 24);
    FF_SCOPED feflow_mesh *fine = ring(2 * M_PI / 48);
    NEAR(log2((feflow_mesh_body_area(coarse) - M_PI) / (feflow_mesh_body_area(fine) - M_PI)), 4,
         0.05);
    CLOSE(feflow_mesh_fluid_area(fine), 3 * M_PI, 1e-6);
}

static int sloping_size(feflow_vec2 point, double *size, void *user)
{
    (void)user;
    *size = 0.12 + 0.04 * point.x;
    return 0;
}

static void check_sloping(const feflow_mesh *mesh)
{
    double sum = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        double wanted = 0;
        sloping_size(mesh->nodes[mesh->triangles[t].nodes[0]], &wanted, NULL);
        BETWEEN(ff_mesh_triangle_size(mesh, t) / wanted, 0.5, 1.4);
        sum += ff_mesh_triangle_size(mesh, t) / wanted;
    }
    BETWEEN(sum / mesh->triangle_count, 0.9, 1.05);
}

TEST(size_functions_and_background_meshes_are_honoured)
{
    FF_SCOPED feflow_mesher *mesher = ring_mesher(1);
    FF_SCOPED feflow_mesh *by_function = NULL;
    OK(feflow_mesher_set_size_function(mesher, sloping_size, NULL));
    OK(feflow_mesher_generate(mesher, &by_function));
    check_sloping(by_function);

    FF_SCOPED feflow_mesh *background = ring(0.5);
    FF_SCOPED feflow_mesh *by_background = NULL;
    FF_SCRATCH double *sizes = calloc((size_t)background->vertex_count, sizeof *sizes);
    for (int v = 0; v < background->vertex_count; v++)
        sloping_size(background->nodes[v], &sizes[v], NULL);
    OK(feflow_mesher_set_size_function(mesher, NULL, NULL));
    OK(feflow_mesher_set_background(mesher, background, sizes));
    OK(feflow_mesher_generate(mesher, &by_background));
    check_sloping(by_background);
}

/* Fails only away from the boundary, so while Gmsh is at work. */
static int failing_size(feflow_vec2 point, double *size, void *user)
{
    const bool fails = fabs(vec2_norm(point) - 1.5) < 0.2;
    *size = fails && user ? NAN : 0.1;
    return fails && !user;
}

TEST(a_failing_size_function_is_reported_and_the_mesher_stays_usable)
{
    FF_SCOPED feflow_mesher *mesher = ring_mesher(0.5);
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_mesher_set_size_function(mesher, failing_size, NULL));
    REFUSED(feflow_mesher_generate(mesher, &mesh), FEFLOW_ERR_CALLBACK, "failed at");
    OK(feflow_mesher_set_size_function(mesher, failing_size, mesher));
    REFUSED(feflow_mesher_generate(mesher, &mesh), FEFLOW_ERR_CALLBACK, "gave nan");
    OK(feflow_mesher_set_size_function(mesher, NULL, NULL));
    OK(feflow_mesher_generate(mesher, &mesh));
}

TEST(absurd_sizes_are_refused_quickly)
{
    const clock_t start = clock();
    const double sizes[] = {3e-4, 1e-300};
    for (int i = 0; i < FF_COUNT(sizes); i++) {
        FF_SCOPED feflow_mesher *mesher = ring_mesher(sizes[i]);
        feflow_mesh *mesh = NULL;
        REFUSED(feflow_mesher_generate(mesher, &mesh), FEFLOW_ERR_LIMIT, "more than");
        REFUSED(feflow_mesher_set_size(mesher, -1), FEFLOW_ERR_ARGUMENT, "size");
        REFUSED(feflow_mesher_set_size(mesher, NAN), FEFLOW_ERR_ARGUMENT, "size");
    }
    assert_true(clock() - start < 10 * CLOCKS_PER_SEC);
}

TEST(locating_inverts_the_map_up_to_the_exact_outline)
{
    FF_SCOPED feflow_mesh *mesh = ring(0.3);
    uint64_t seed = 1;
    int64_t triangle = 0;
    vec2 reference;
    for (int i = 0; i < 2000; i++) {
        const double radius = ff_clamp(random_between(&seed, 0.9, 2.1), 1, 2);
        const vec2 point = vec2_scale(radius, vec2_polar(random_between(&seed, 0, 7)));
        OK(feflow_mesh_locate(mesh, point, &triangle, &reference));
        vec2 nodes[6];
        ff_mesh_triangle_nodes(mesh, (int)triangle, nodes);
        NEAR(vec2_distance(ff_map_point(nodes, reference), point), 0, 1e-12);
        assert_true(ff_min(ff_min(reference.x, reference.y), 1 - reference.x - reference.y) >
                    -1e-3);
    }
    REFUSED(feflow_mesh_locate(mesh, (vec2){0.99, 0}, &triangle, &reference), FEFLOW_ERR_NOT_FOUND,
            "outside");
    REFUSED(feflow_mesh_locate(mesh, (vec2){NAN, 0}, &triangle, &reference), FEFLOW_ERR_ARGUMENT,
            "finite");
}

TEST(the_plate_meshes_soundly_with_corner_sizes_down_to_a_millionth)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_mesher *mesher = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_plate(geometry, 0.1, 0.01, 0.7));
    OK(feflow_geometry_rotate(geometry, (vec2){0.25, 0}, -10));
    OK(feflow_geometry_add_box(geometry, (vec2){-10, -10}, (vec2){20, 10}));
    OK(feflow_mesher_create(geometry, &mesher));
    const double hollow = 0.05 * sqrt(0.06 * 0.06 - 0.05 * 0.05) + 0.06 * 0.06 * asin(0.05 / 0.06);
    for (int digits = 3; digits <= 6; digits++) {
        FF_SCOPED feflow_mesh *mesh = NULL;
        OK(feflow_mesher_set_corner_size(mesher, pow(10, -digits)));
        OK(feflow_mesher_generate(mesher, &mesh));
        assert_true(feflow_mesh_quality(mesh) > 0.3);
        CLOSE(feflow_mesh_body_area(mesh), M_PI * 0.05 * 0.05 + 0.065 - hollow + 0.015, 1e-5);
        int tips = 0;
        for (const ff_edge *edge = mesh->edges; edge < mesh->edges + mesh->edge_count; edge++)
            tips +=
                ff_edge_corner(mesh, edge) < -2 && edge_length(mesh, edge) < 2 * pow(10, -digits);
        assert_int_equal(tips, 3);
    }
}

/* A polygon or a smooth blob with a radius between 0.4 and 1. */
static void draw_random_body(feflow_geometry *geometry, uint64_t *seed, vec2 centre)
{
    vec2 points[10];
    const int count = (int)random_between(seed, 4, 10);
    const bool smooth = random_between(seed, 0, 1) < 0.5;
    for (int i = 0; i < count; i++)
        points[i] = vec2_step(centre, random_between(seed, smooth ? 0.6 : 0.4, 1),
                              vec2_polar(2 * M_PI * (i + random_between(seed, 0, 0.5)) / count));
    OK(feflow_geometry_move_to(geometry, points[count - 1]));
    if (smooth)
        OK(feflow_geometry_spline_through(geometry, "body", (size_t)count, points));
    for (int i = 0; i + 1 < count && !smooth; i++)
        OK(feflow_geometry_line_to(geometry, "body", points[i]));
    OK(feflow_geometry_close(geometry, "body"));
}

/* The rule of the sides' middles is exact for the determinant, which is a quadratic. */
static double sum_of_triangles(const feflow_mesh *mesh)
{
    double area = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        vec2 nodes[6];
        ff_mesh_triangle_nodes(mesh, t, nodes);
        for (int i = 3; i < 6; i++)
            area += ff_determinant(ff_map_jacobian(nodes, ff_reference_node(i))) / 6;
    }
    return area;
}

TEST(random_outlines_are_tiled_exactly_and_survive_a_file)
{
    uint64_t seed = 2024;
    for (int trial = 0; trial < 25; trial++) {
        const double scale = pow(10, random_between(&seed, -4, 4));
        FF_SCOPED feflow_geometry *geometry = NULL;
        FF_SCOPED feflow_mesh *mesh = NULL;
        FF_SCOPED feflow_mesh *read = NULL;
        OK(feflow_geometry_create(context, &geometry));
        draw_random_body(geometry, &seed, (vec2){-1.3, 0});
        draw_random_body(geometry, &seed, (vec2){1.3, 0});
        OK(feflow_geometry_add_box(geometry, (vec2){-3, -2}, (vec2){3, 2}));
        OK(feflow_geometry_rotate(geometry, (vec2){5, 0}, random_between(&seed, 0, 360)));
        OK(feflow_geometry_scale(geometry, scale));
        OK(feflow_mesh_generate(geometry, scale * random_between(&seed, 0.3, 2), &mesh));
        CLOSE(sum_of_triangles(mesh) + feflow_mesh_body_area(mesh), 24 * scale * scale, 1e-12);
        assert_true(feflow_mesh_quality(mesh) > 0.2);
        OK(feflow_mesh_write(mesh, scratch("random.msh")));
        OK(feflow_mesh_read(context, scratch("random.msh"), NULL, &read));
        assert_int_equal(read->outline->geometry->curves.count, geometry->curves.count);
    }
}

RUN_TESTS(CASE(boundary_nodes_lie_on_the_exact_outline_with_the_fluid_on_their_left),
          CASE(areas_converge_at_fourth_order),
          CASE(size_functions_and_background_meshes_are_honoured),
          CASE(a_failing_size_function_is_reported_and_the_mesher_stays_usable),
          CASE(absurd_sizes_are_refused_quickly),
          CASE(locating_inverts_the_map_up_to_the_exact_outline),
          CASE(the_plate_meshes_soundly_with_corner_sizes_down_to_a_millionth),
          CASE(random_outlines_are_tiled_exactly_and_survive_a_file))
