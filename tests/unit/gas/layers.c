/* Boundary layers and shocks on walls that cut the Cartesian grid. */
#include "support/tunnels.h"

TEST(a_wedge_has_the_oblique_shocks_pressure)
{
    FF_SCOPED feflow_cartesian *run = even_grid(NULL, (feflow_gas_state){1, 1, {3 * sqrt(1.4), 0}},
                                                (ff_box){{0, 0}, {1, 0.8}}, 20, 16);
    const double exact = oblique_shock_ratio(3, 20);
    OK(feflow_cartesian_add_flap(run, 0.13, 1, 20, NULL));
    OK(feflow_cartesian_set_side(run, FEFLOW_BOTTOM, FEFLOW_SLIP_SIDE));
    OK(feflow_cartesian_refine_walls(run, 2, 0, 0.5));
    OK(feflow_cartesian_refine_flow(run, 2, 0.05));
    run_through(run);
    print_message("off by %.3f%%\n", 100 * (latest(run, "flap_pressure_ratio") / exact - 1));
    CLOSE(latest(run, "flap_pressure_ratio"), exact, 0.01);
    CLOSE(value_at(run, FEFLOW_DENSITY, 0.8, 0.38), (6 * exact + 1) / (6 + exact), 0.01);
    CLOSE(latest(run, "fx"), (exact - 1) * 0.87 * tan(ff_radians(20)), 0.01);
}

/* With a Prandtl number of 1 and a viscosity in proportion to the temperature, the layer is
 * Blasius's in Howarth's coordinate: cf sqrt(Re x) is 0.664, and the Stanton number is half of cf.
 */
static void check_plate(double degrees, int levels)
{
    const double reynolds = 3e4;
    const vec2 way = vec2_polar(ff_radians(degrees));
    const double speed = 2 * sqrt(1.4);
    FF_SCOPED feflow_gas *gas = NULL;
    FF_SCOPED feflow_table *wall = NULL;
    vec2 worst = {0, 0};
    OK(feflow_gas_create(context, &gas));
    OK(feflow_gas_set_constants(gas, 1.4, 1));
    OK(feflow_gas_set_prandtl(gas, 1));
    OK(feflow_gas_set_sutherland(gas, speed / reynolds, 1,
                                 1.2)); /* Which is nearly so from 1 to 1.5. */
    FF_SCOPED feflow_cartesian *run = even_grid(
        gas, (feflow_gas_state){1, 1, vec2_scale(speed, way)},
        (ff_box){{-0.1, 0}, {1.25 * way.x, 1.25 * way.y + 0.3}}, 24, 6 + (int)(22 * way.y));
    add_polygon(run, 3, (vec2[]){{0, 0}, vec2_scale(3, way), {3, -1}}, NULL);
    OK(feflow_cartesian_set_side(run, FEFLOW_RIGHT, FEFLOW_OUTFLOW_SIDE));
    OK(feflow_cartesian_set_viscous(run, 1.2));
    OK(feflow_cartesian_refine_walls(run, levels, 0, 0.1));
    run_through(run);
    OK(feflow_cartesian_get_wall(run, &wall));
    int count = 0;
    for (int64_t row = 0; row < feflow_table_row_count(wall); row++) {
        const double x = feflow_table_number(wall, row, "s");
        if (x < 0.4 || x > 0.9)
            continue;
        const double exact = 0.664 / sqrt(reynolds * x);
        worst = (vec2){
            ff_max(worst.x, fabs(feflow_table_number(wall, row, "cf") / exact - 1)),
            ff_max(worst.y, fabs(2 * feflow_table_number(wall, row, "stanton") / exact - 1))};
        count++;
    }
    print_message("at %g degrees, on %.0f cells: friction within %.1f%%, heating within %.1f%%\n",
                  degrees, latest(run, "cells"), 100 * worst.x, 100 * worst.y);
    assert_true(count > 7 && worst.x < 0.05 && worst.y < 0.05 && isnan(latest(run, "separation")));
}

TEST(a_laminar_plate_has_the_similarity_solutions_friction_and_heating_at_any_angle_to_the_grid)
{
    check_plate(0, 4);
    check_plate(25, 6);
}

/* The power law cf = 0.027 Re^(-1/7), in the gas at Eckert's reference temperature. */
static void check_turbulent_plate(bool adiabatic)
{
    const double reynolds = 4e6;
    const double speed = 2 * sqrt(1.4);
    double x[42];
    double y[50] = {0};
    FF_SCOPED feflow_gas *gas = NULL;
    FF_SCOPED feflow_cartesian *run = NULL;
    FF_SCOPED feflow_table *wall = NULL;
    for (int i = 0; i < FF_COUNT(x); i++)
        x[i] = (i - 1) / 40.0;
    for (int j = 1; j < FF_COUNT(y); j++)
        y[j] = 1.17 * y[j - 1] + 1.5e-5;
    OK(feflow_gas_create(context, &gas));
    OK(feflow_gas_set_constants(gas, 1.4, 1));
    OK(feflow_gas_set_constant_viscosity(gas, speed / reynolds));
    OK(feflow_cartesian_create(gas, (feflow_gas_state){1, 1, {speed, 0}}, FF_COUNT(x) - 1, x,
                               FF_COUNT(y) - 1, y, &run));
    OK(feflow_cartesian_add_flap(run, 0.9, 0.2, 0, NULL));
    OK(feflow_cartesian_set_side(run, FEFLOW_BOTTOM, FEFLOW_SLIP_SIDE));
    OK(feflow_cartesian_set_side(run, FEFLOW_RIGHT, FEFLOW_OUTFLOW_SIDE));
    OK(feflow_cartesian_set_viscous(run, adiabatic ? 0 : 1));
    OK(feflow_cartesian_set_transition(run, FEFLOW_TURBULENT_FROM, 0));
    run_through(run);
    OK(feflow_cartesian_get_wall(run, &wall));
    const double heat = 0.5 + 0.039 * 4 + 0.5 * (adiabatic ? 1 + 0.89 * 0.2 * 4 : 1);
    const double expected =
        0.027 * pow(reynolds * feflow_table_number(wall, 30, "s") / heat, -1.0 / 7) / heat;
    print_message("friction off by %.1f%%\n",
                  100 * (feflow_table_number(wall, 30, "cf") / expected - 1));
    CLOSE(feflow_table_number(wall, 30, "cf"), expected, 0.1);
    assert_true(value_at(run, FEFLOW_EDDY_VISCOSITY, 0.8, 0.004) > 20);
}

TEST(a_turbulent_plate_has_the_friction_of_the_reference_temperature_cooled_or_not)
{
    check_turbulent_plate(false);
    check_turbulent_plate(true);
}

RUN_TESTS(
    CASE(a_wedge_has_the_oblique_shocks_pressure),
    CASE(
        a_laminar_plate_has_the_similarity_solutions_friction_and_heating_at_any_angle_to_the_grid),
    CASE(a_turbulent_plate_has_the_friction_of_the_reference_temperature_cooled_or_not))
