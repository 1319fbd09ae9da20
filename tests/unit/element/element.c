#include "element/element.h"
#include "support/support.h"

static const vec2 curved[6] = {{0.1, 0},     {1.2, 0.1}, {0, 0.9},
                               {0.6, -0.05}, {0.7, 0.6}, {0.05, 0.45}};

TEST(each_rule_integrates_monomials_up_to_its_degree)
{
    const vec2 *points = NULL;
    const double *weights = NULL;
    for (int degree = 0; degree <= 6; degree++) {
        const size_t count = feflow_element_quadrature(degree, &points, &weights);
        for (int a = 0; a <= degree; a++) {
            double sum = 0;
            for (size_t q = 0; q < count; q++)
                sum += weights[q] * pow(points[q].x, a) * pow(points[q].y, degree - a);
            CLOSE(sum, tgamma(a + 1) * tgamma(degree - a + 1) / tgamma(degree + 3), 1e-14);
        }
    }
    assert_int_equal(feflow_element_quadrature(7, &points, &weights), 0);
}

TEST(the_edge_rule_has_degree_seven)
{
    double sum = 0;
    for (int q = 0; q < FF_EDGE_POINTS; q++)
        sum += ff_edge_table()[q].weight * pow(ff_edge_table()[q].t, 7);
    NEAR(sum, 1.0 / 8, 1e-15);
}

TEST(shape_functions_are_one_at_their_own_node_only)
{
    double values[FF_SHAPES];
    for (int node = 0; node < 6; node++) {
        feflow_element_values(ff_reference_node(node), values);
        for (int i = 0; i < FF_SHAPES; i++)
            NEAR(values[i], i == node, 1e-15);
    }
    feflow_element_values((vec2){1.0 / 3, 1.0 / 3}, values);
    NEAR(values[FF_BUBBLE], 1, 1e-15);
}

TEST(gradients_on_a_curved_triangle_match_differences)
{
    const vec2 at = {0.23, 0.41};
    const vec2 ahead = {at.x + 1e-6, at.y + 2e-6};
    const vec2 behind = {at.x - 1e-6, at.y - 2e-6};
    vec2 gradients[FF_SHAPES];
    double high[FF_SHAPES];
    double low[FF_SHAPES];
    assert_true(feflow_element_gradients(curved, at, gradients) > 0);
    feflow_element_values(ahead, high);
    feflow_element_values(behind, low);
    const vec2 step =
        vec2_sub(feflow_element_map(curved, ahead), feflow_element_map(curved, behind));
    for (int i = 0; i < FF_SHAPES; i++)
        NEAR(vec2_dot(gradients[i], step), high[i] - low[i], 1e-14);
}

RUN_TESTS(CASE(each_rule_integrates_monomials_up_to_its_degree),
          CASE(the_edge_rule_has_degree_seven),
          CASE(shape_functions_are_one_at_their_own_node_only),
          CASE(gradients_on_a_curved_triangle_match_differences))
