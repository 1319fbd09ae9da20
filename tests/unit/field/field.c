#include "support/flows.h"

static int quadratic_flow(vec2 p, double time, vec2 *velocity, void *user)
{
    (void)time, (void)user;
    *velocity = (vec2){p.x * p.x + p.y, -2 * p.x * p.y};
    return 0;
}

static int linear_pressure(vec2 p, double *pressure, void *user)
{
    (void)user;
    *pressure = 1 + 2 * p.x - 3 * p.y;
    return 0;
}

static feflow_field *polynomial_field(const posed_flow *flow, double size)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    feflow_field *field = NULL;
    OK(feflow_mesh_generate(flow->geometry, size, &mesh));
    OK(feflow_field_interpolate(mesh, flow->problem, quadratic_flow, linear_pressure, NULL,
                                &field));
    return field;
}

TEST(a_transfer_keeps_what_the_element_holds_exactly)
{
    POSED flow = box_flow((vec2){0, 0}, (vec2){2, 1}, 1);
    FF_SCOPED feflow_field *source = polynomial_field(&flow, 0.4);
    FF_SCOPED feflow_field *other = polynomial_field(&flow, 0.17);
    FF_SCOPED feflow_field *moved = NULL;
    OK(feflow_field_transfer(source, feflow_field_mesh(other), &moved));
    const vec2 point = {1.23, 0.77};
    vec2 by_x;
    vec2 by_y;
    OK(feflow_field_evaluate_gradient(moved, point, &by_x, &by_y));
    NEAR(velocity_at(moved, point).y, -2 * 1.23 * 0.77, 1e-12);
    NEAR(pressure_at(moved, point), 1 + 2 * 1.23 - 3 * 0.77, 1e-12);
    NEAR(by_x.x, 2 * 1.23, 1e-11);
    NEAR(by_y.x, 1, 1e-11);
}

TEST(the_stream_function_and_vorticity_are_those_of_the_flow)
{
    POSED flow = box_flow((vec2){0, 0}, (vec2){2, 1}, 1);
    FF_SCOPED feflow_field *field = polynomial_field(&flow, 0.3);
    const size_t count = (size_t)feflow_mesh_node_count(feflow_field_mesh(field));
    FF_SCRATCH vec2 *nodes = ff_allocate(count, sizeof *nodes);
    FF_SCRATCH double *psi = ff_allocate(count, sizeof *psi);
    FF_SCRATCH double *vorticity = ff_allocate(count, sizeof *vorticity);
    OK(feflow_mesh_get_nodes(feflow_field_mesh(field), nodes));
    OK(feflow_field_get_stream_function(field, psi));
    OK(feflow_field_get_vorticity(field, vorticity));
    const double level = psi[0] - nodes[0].y * (nodes[0].x * nodes[0].x + nodes[0].y / 2);
    for (size_t n = 0; n < count; n++) {
        NEAR(psi[n] - level, nodes[n].y * (nodes[n].x * nodes[n].x + nodes[n].y / 2), 1e-12);
        NEAR(vorticity[n], -2 * nodes[n].y - 1, 1e-11);
    }
}

TEST(points_outside_the_fluid_get_no_value)
{
    POSED flow = couette_flow(2);
    FF_SCOPED feflow_field *field = polynomial_field(&flow, 0.3);
    const vec2 points[] = {
        {0.5, 0}, vec2_polar(0.123), vec2_scale(2, vec2_polar(0.456)), {2.01, 0}};
    double pressures[4];
    OK(feflow_field_sample(field, 4, points, NULL, pressures));
    assert_true(isnan(pressures[0]) && isnan(pressures[3]));
    for (int i = 1; i < 3; i++)
        NEAR(pressures[i], 1 + 2 * points[i].x - 3 * points[i].y, 1e-9);
    REFUSED(feflow_field_evaluate(field, points[0], NULL, pressures), FEFLOW_ERR_NOT_FOUND,
            "outside");
}

RUN_TESTS(CASE(a_transfer_keeps_what_the_element_holds_exactly),
          CASE(the_stream_function_and_vorticity_are_those_of_the_flow),
          CASE(points_outside_the_fluid_get_no_value))
