/* Taylor tests: with an exact derivative, what a straight line leaves over falls as the square of
 * the step. */
#include "support/flows.h"

static double value_at(feflow_design *design, double x)
{
    double value = NAN;
    OK((feflow_status)feflow_design_evaluate(&x, &value, NULL, design));
    return value;
}

static void expect_second_order(feflow_design *design, const feflow_case *flow_case,
                                const char *parameter, double step)
{
    const double x = parameter_of(flow_case, parameter);
    double value = NAN;
    double slope = NAN;
    OK(feflow_design_vary(design, parameter, x - 2 * step, x + 2 * step));
    OK((feflow_status)feflow_design_evaluate(&x, &value, &slope, design));
    const double coarse = value_at(design, x + step) - value - step * slope;
    const double fine = value_at(design, x + step / 8) - value - step / 8 * slope;
    const double central =
        (value_at(design, x + step / 8) - value_at(design, x - step / 8)) / (step / 4);
    value_at(design, x);
    print_message("%-12s slope %+.6e, order %.2f\n", parameter, slope, log(coarse / fine) / log(8));
    NEAR(log(coarse / fine) / log(8), 2, 0.1);
    CLOSE(slope, central, 1e-4);
}

typedef struct trial {
    const char *parameter;
    double step;
    feflow_quantity quantity;
} trial;

static void try_all(feflow_case *flow_case, const trial *trials, int count)
{
    FF_SCOPED feflow_adapt *adapt = first_mesh_of(flow_case);
    for (int i = 0; i < count; i++) {
        FF_SCOPED feflow_design *design = NULL;
        OK(feflow_design_create(flow_case, adapt, &design));
        OK(feflow_design_set_objective(design, FEFLOW_MAXIMISE, trials[i].quantity));
        expect_second_order(design, flow_case, trials[i].parameter, trials[i].step);
    }
}

TEST(the_plates_derivatives_are_exact)
{
    FF_SCOPED feflow_case *plate = case_with("plate", "re 300 alpha 8 speed 1");
    const trial trials[] = {{"speed", 0.02, FEFLOW_OBJECTIVE},
                            {"alpha", 0.1, FEFLOW_CL},
                            {"re", 5, FEFLOW_CD},
                            {"gap", 2e-4, FEFLOW_CPOWER},
                            {"diameter", 1e-3, FEFLOW_OBJECTIVE},
                            {"diameter", 1e-3, FEFLOW_TORQUE},
                            {"wedge_start", 5e-3, FEFLOW_CM},
                            {"far_field", 0.1, FEFLOW_CL}};
    try_all(plate, trials, FF_COUNT(trials));
}

TEST(the_derivatives_by_each_cylinder_of_a_section_are_exact)
{
    FF_SCOPED feflow_case *wing = naca_case("2418", "re 200 alpha 8");
    OK(feflow_case_add_cylinder(wing, 0, 0.08, 0.01));
    OK(feflow_case_add_cylinder(wing, 0.4, 0.08, 0.01));
    set_parameters(wing, "speed 1 speed2 0.7");
    const trial trials[] = {
        {"diameter", 5e-4, FEFLOW_OBJECTIVE},  {"gap", 1e-4, FEFLOW_OBJECTIVE},
        {"speed2", 0.02, FEFLOW_OBJECTIVE},    {"position2", 2e-3, FEFLOW_CL},
        {"diameter2", 1e-4, FEFLOW_OBJECTIVE}, {"gap2", 1e-4, FEFLOW_OBJECTIVE}};
    try_all(wing, trials, FF_COUNT(trials));
}

typedef struct extras {
    double bump, suction;
} extras;

static int bump(vec2 point, vec2 *displacement, void *user)
{
    *displacement = vec2_scale(((const extras *)user)->bump * exp(4 * point.y - 2), point);
    return 0;
}

static int suction(vec2 point, double time, vec2 *velocity, void *user)
{
    (void)time;
    *velocity = vec2_scale(-((const extras *)user)->suction * (1 + point.x), point);
    return 0;
}

static int draw(const feflow_case *flow_case, feflow_geometry *geometry, void *user)
{
    ((extras *)user)->bump = parameter_of(flow_case, "bump");
    return (int)feflow_geometry_displace(geometry, "cylinder", bump, user);
}

static int pose(const feflow_case *flow_case, feflow_problem *problem, void *user)
{
    ((extras *)user)->suction = parameter_of(flow_case, "suction");
    return feflow_problem_set_velocity_function(problem, "cylinder", suction, user) ||
           feflow_problem_set_body(problem, "cylinder");
}

static int wake_and_drag(const feflow_field *flow, const feflow_case *flow_case, double *value,
                         void *user)
{
    (void)user;
    *value = ff_square(force(flow, NULL, FEFLOW_CD)) + velocity_at(flow, (vec2){2.1, 0.3}).x +
             parameter_of(flow_case, "bump");
    return 0;
}

TEST(a_drivers_own_parameters_and_objective_have_exact_derivatives)
{
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", "re 20");
    extras values = {0, 0};
    OK(feflow_case_add_parameter(cylinder, "bump", FEFLOW_SHAPE_PARAMETER, 0.1, 1));
    OK(feflow_case_add_parameter(cylinder, "suction", FEFLOW_FLOW_PARAMETER, 0.1, 1));
    OK(feflow_case_set_functions(cylinder, draw, pose, &values));
    FF_SCOPED feflow_adapt *adapt = first_mesh_of(cylinder);
    for (int i = 0; i < 2; i++) {
        FF_SCOPED feflow_design *design = NULL;
        OK(feflow_design_create(cylinder, adapt, &design));
        OK(feflow_design_set_objective_function(design, FEFLOW_MINIMISE, wake_and_drag, NULL));
        expect_second_order(design, cylinder, i ? "bump" : "suction", 5e-3);
    }
}

/* The torque is 4 pi mu times the rate over 1 - 1 / R^2, and the viscosity is 1 / re. */
TEST(derivatives_of_an_enclosed_flow_match_the_exact_ones)
{
    POSED flow = couette_flow(2);
    FF_SCOPED feflow_case *couette = NULL;
    FF_SCOPED feflow_design *design = NULL;
    OK(feflow_case_create_from_geometry(flow.geometry, flow.problem, &couette));
    FF_SCOPED feflow_adapt *adapt = adapt_case(couette, 1e-5, 1e-3);
    OK(feflow_design_create(couette, adapt, &design));
    double derivative = 0;
    OK(feflow_design_differentiate(design, FEFLOW_TORQUE, "speed", &derivative));
    CLOSE(derivative, -couette_torque(2), 1e-4);
    OK(feflow_design_differentiate(design, FEFLOW_TORQUE, "re", &derivative));
    CLOSE(derivative, -couette_torque(2), 1e-4);
}

RUN_TESTS(CASE(the_plates_derivatives_are_exact),
          CASE(the_derivatives_by_each_cylinder_of_a_section_are_exact),
          CASE(a_drivers_own_parameters_and_objective_have_exact_derivatives),
          CASE(derivatives_of_an_enclosed_flow_match_the_exact_ones))
