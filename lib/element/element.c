/* The element of Crouzeix and Raviart (1973), and the symmetric rules of Dunavant (1985). */
#include "element/element.h"

#define ORBIT_3(a)            \
    {a, a}, {1 - 2 * (a), a}, \
    {                         \
        a, 1 - 2 * (a)        \
    }
#define ORBIT_6(a, b)                                                           \
    {a, b}, {b, a}, {1 - (a) - (b), a}, {1 - (a) - (b), b}, {a, 1 - (a) - (b)}, \
    {                                                                           \
        b, 1 - (a) - (b)                                                        \
    }
#define THRICE(weight) (weight) / 2, (weight) / 2, (weight) / 2

static const vec2 points_2[] = {ORBIT_3(1.0 / 6)};
static const double weights_2[] = {THRICE(1.0 / 3)};

static const vec2 points_4[] = {ORBIT_3(0.44594849091596488632), ORBIT_3(0.091576213509770743460)};
static const double weights_4[] = {THRICE(0.22338158967801146570), THRICE(0.10995174365532186764)};

static const vec2 points_6[FF_POINTS] = {ORBIT_3(0.24928674517091042129),
                                         ORBIT_3(0.063089014491502228340),
                                         ORBIT_6(0.31035245103378440542, 0.053145049844816947353)};
static const double weights_6[FF_POINTS] = {
    THRICE(0.11678627572637936603), THRICE(0.050844906370206816921),
    THRICE(0.082851075618373575194), THRICE(0.082851075618373575194)};

size_t feflow_element_quadrature(int degree, const feflow_vec2 **points, const double **weights)
{
    *points = degree <= 2 ? points_2 : degree <= 4 ? points_4 : points_6;
    *weights = degree <= 2 ? weights_2 : degree <= 4 ? weights_4 : weights_6;
    return degree <= 2 ? 3 : degree <= 4 ? 6 : degree <= 6 ? FF_POINTS : 0;
}

ff_shapes ff_shapes_at(vec2 reference)
{
    const double x = reference.x;
    const double y = reference.y;
    const double rest = 1 - x - y;
    ff_shapes shapes = {.reference = reference};
    ff_quadratic_values(reference, shapes.value);
    ff_quadratic_slopes(reference, shapes.slope);
    shapes.value[FF_BUBBLE] = 27 * x * y * rest;
    shapes.slope[FF_BUBBLE] = (vec2){27 * y * (rest - x), 27 * x * (rest - y)};
    return shapes;
}

const ff_shapes *ff_shape_table(void)
{
    static ff_shapes table[FF_POINTS];
    for (int q = 0; q < FF_POINTS && table[FF_POINTS - 1].weight == 0; q++) {
        table[q] = ff_shapes_at(points_6[q]);
        table[q].weight = weights_6[q];
    }
    return table;
}

const ff_edge_point *ff_edge_table(void)
{
    static ff_edge_point table[FF_EDGE_POINTS];
    for (int q = 0; q < FF_EDGE_POINTS && table[FF_EDGE_POINTS - 1].weight == 0; q++) {
        const double outer = q == 0 || q == 3 ? 1 : -1;
        const double offset = sqrt((3 + outer * 2 * sqrt(6.0 / 5)) / 7) / 2;
        table[q].t = q < 2 ? 0.5 - offset : 0.5 + offset;
        table[q].weight = (18 - outer * sqrt(30)) / 72;
        ff_edge_values(table[q].t, table[q].value);
        ff_edge_slopes(table[q].t, table[q].slope);
    }
    return table;
}

void feflow_element_values(feflow_vec2 reference, double values[FEFLOW_ELEMENT_SHAPES])
{
    const ff_shapes shapes = ff_shapes_at(reference);
    for (int i = 0; i < FF_SHAPES; i++)
        values[i] = shapes.value[i];
}

feflow_vec2 feflow_element_map(const feflow_vec2 nodes[FEFLOW_ELEMENT_NODES], feflow_vec2 reference)
{
    return ff_map_point(nodes, reference);
}

double feflow_element_gradients(const feflow_vec2 nodes[FEFLOW_ELEMENT_NODES],
                                feflow_vec2 reference, feflow_vec2 gradients[FEFLOW_ELEMENT_SHAPES])
{
    const ff_shapes shapes = ff_shapes_at(reference);
    return ff_shape_gradients(&shapes, nodes, gradients);
}
