#include "field/field.h"
#include "support/flows.h"

static const vec2 origin = {0, 0};

void release_flow(const posed_flow *flow)
{
    feflow_geometry_destroy(flow->geometry);
    feflow_problem_destroy(flow->problem);
}

static posed_flow empty_flow(double density, double viscosity)
{
    posed_flow flow = {NULL, NULL};
    OK(feflow_geometry_create(context, &flow.geometry));
    OK(feflow_problem_create(context, &flow.problem));
    OK(feflow_problem_set_fluid(flow.problem, density, viscosity));
    return flow;
}

posed_flow box_flow(vec2 low, vec2 high, double viscosity)
{
    const posed_flow flow = empty_flow(1, viscosity);
    OK(feflow_geometry_add_box(flow.geometry, low, high));
    return flow;
}

static const double kovasznay_reynolds = 40;

static ff_flow kovasznay_at(vec2 point)
{
    const double k = 2 * M_PI;
    const double l = kovasznay_reynolds / 2 - hypot(kovasznay_reynolds / 2, k);
    const double c = exp(l * point.x) * cos(k * point.y);
    const double s = exp(l * point.x) * sin(k * point.y);
    const double mean = (exp(2 * l) - exp(-l)) / (3 * l);
    return (ff_flow){.velocity = {1 - c, l / k * s},
                     .by_x = {-l * c, l * l / k * s},
                     .by_y = {k * s, l * c},
                     .pressure = (mean - exp(2 * l * point.x)) / 2};
}

int kovasznay_velocity(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)time, (void)user;
    *velocity = kovasznay_at(point).velocity;
    return 0;
}

posed_flow kovasznay_flow(void)
{
    const posed_flow flow = box_flow((vec2){-0.5, -0.5}, (vec2){1, 1.5}, 1 / kovasznay_reynolds);
    OK(feflow_problem_set_velocity_function(flow.problem, "left,right,top,bottom",
                                            kovasznay_velocity, NULL));
    return flow;
}

true_errors kovasznay_errors(const feflow_field *field)
{
    true_errors sums = {0, 0, 0, 0};
    for (int t = 0; t < field->mesh->triangle_count; t++)
        for (int q = 0; q < FF_POINTS; q++) {
            const ff_flow flow = ff_field_at(field, t, &ff_shape_table()[q]);
            const ff_flow exact = kovasznay_at(flow.point);
            const double area = ff_shape_table()[q].weight * flow.determinant;
            const vec2 by_x = vec2_sub(flow.by_x, exact.by_x);
            const vec2 by_y = vec2_sub(flow.by_y, exact.by_y);
            const double strain =
                by_x.x * by_x.x + by_y.y * by_y.y + ff_square(by_x.y + by_y.x) / 2;
            const double pressure = flow.pressure - exact.pressure;
            sums.velocity += area * ff_square(vec2_distance(flow.velocity, exact.velocity));
            sums.gradient += area * (vec2_dot(by_x, by_x) + vec2_dot(by_y, by_y));
            sums.pressure += area * pressure * pressure;
            sums.stokes += area * (2 * strain / (1 + kovasznay_reynolds) +
                                   ff_square(pressure / (1 + 1 / kovasznay_reynolds)));
        }
    return (true_errors){sqrt(sums.velocity), sqrt(sums.gradient), sqrt(sums.pressure),
                         sqrt(sums.stokes)};
}

posed_flow couette_flow(double outer_radius)
{
    const posed_flow flow = empty_flow(1, 1);
    OK(feflow_geometry_add_circle(flow.geometry, "inner", origin, 1));
    OK(feflow_geometry_add_circle(flow.geometry, "outer", origin, outer_radius));
    OK(feflow_problem_set_rotation(flow.problem, "inner", 1, origin));
    OK(feflow_problem_set_wall(flow.problem, "outer"));
    OK(feflow_problem_set_body(flow.problem, "inner"));
    return flow;
}

double couette_torque(double outer_radius)
{
    return -4 * M_PI / (1 - 1 / ff_square(outer_radius));
}

static const double wannier_radius = 0.25;
static const double wannier_rate = 2;

static int wannier_velocity(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)time;
    const double d = *(const double *)user;
    const double s = sqrt(d * d - ff_square(wannier_radius));
    const double a0 = 1 / log((d + s) / (d - s));
    const double b = a0 + ff_square(wannier_radius) * wannier_rate / (2 * s);
    const double x = point.x;
    const double y = point.y + d;
    const double far = x * x + ff_square(s + y);
    const double near = x * x + ff_square(s - y);
    const double a = a0 * y - d * b;
    velocity->x = 1 - 2 * a * ((s + y) / far + (s - y) / near) - a0 * log(far / near) -
                  2 * (d + s) * b / far * (s + 2 * y - 2 * y * ff_square(s + y) / far) -
                  2 * (d - s) * b / near * (s - 2 * y + 2 * y * ff_square(s - y) / near);
    velocity->y = 2 * x * a * (near - far) / (far * near) -
                  4 * x * y * b * (d + s) * (s + y) / (far * far) -
                  4 * x * y * b * (d - s) * (s - y) / (near * near);
    return 0;
}

posed_flow wannier_flow(double height)
{
    static double heights[8];
    static int next;
    double *kept = &heights[next++ % FF_COUNT(heights)];
    *kept = height;
    const posed_flow flow = empty_flow(1e-12, 1e12);
    OK(feflow_geometry_add_circle(flow.geometry, "cylinder", origin, wannier_radius));
    OK(feflow_geometry_add_box(flow.geometry, (vec2){-1.5, -*kept}, (vec2){1.2, 1}));
    OK(feflow_problem_set_velocity_function(flow.problem, "left,right,top,bottom", wannier_velocity,
                                            kept));
    OK(feflow_problem_set_rotation(flow.problem, "cylinder", wannier_rate, origin));
    return flow;
}

double wannier_drag(double height)
{
    return 4 * M_PI / acosh(height / wannier_radius);
}

double wannier_torque(double height)
{
    return -4 * M_PI * wannier_rate * ff_square(wannier_radius) /
           sqrt(1 - ff_square(wannier_radius / height));
}
