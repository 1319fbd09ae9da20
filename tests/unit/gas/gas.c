#include "gas/gas.h"
#include "support/support.h"

TEST(air_has_its_tabulated_viscosity_and_speed_of_sound)
{
    FF_SCOPED feflow_gas *air = NULL;
    OK(feflow_gas_create(context, &air));
    CLOSE(feflow_gas_viscosity(air, 288.15), 1.7894e-5, 1e-3); /* The standard atmosphere's. */
    CLOSE(feflow_gas_sound_speed(air, 288.15), 340.294, 1e-4);
    OK(feflow_gas_set_sutherland(air, 2, 100, 50));
    CLOSE(feflow_gas_viscosity(air, 400), 2 * 8 * 150.0 / 450, 1e-14);
    OK(feflow_gas_set_constant_viscosity(air, 3));
    OK(feflow_gas_set_constants(air, 5.0 / 3, 2077));
    OK(feflow_gas_set_prandtl(air, 0.67));
    assert_true(feflow_gas_viscosity(air, 400) == 3);
    CLOSE(feflow_gas_sound_speed(air, 273.15), 972.4, 1e-4);
    REFUSED(feflow_gas_set_constants(air, 1, 287), FEFLOW_ERR_ARGUMENT, "above 1");
    feflow_gas_destroy(air);
    air = NULL;
}

static ff_conserved euler_flux(ff_conserved q, vec2 normal)
{
    const ff_primitive w = ff_primitive_of(1.4, q);
    const double outflow = vec2_dot(w.velocity, normal);
    return ff_plus(ff_times(outflow, q), w.pressure,
                   (ff_conserved){0, normal.x, normal.y, outflow});
}

TEST(the_waves_with_their_own_speeds_make_the_flux_jacobian)
{
    const ff_primitive w = {1.3, {0.4, -0.7}, 2.1};
    const ff_conserved change = {0.3, -0.2, 0.5, 0.9};
    const vec2 unit = vec2_polar(0.6);
    const ff_conserved q = ff_conserve(1.4, w);
    const ff_medium gas = ff_medium_of(1.4, w.velocity, w.pressure / w.density);
    const double sound = sqrt(gas.sound_squared);
    const double outflow = vec2_dot(w.velocity, unit);
    const ff_conserved exact =
        ff_times(0.5e5, ff_plus(euler_flux(ff_plus(q, 1e-5, change), unit), -1,
                                euler_flux(ff_plus(q, -1e-5, change), unit)));
    const ff_conserved miss = ff_plus(
        exact, -1,
        ff_apply_waves(gas, 1 / sound, unit, outflow, outflow + sound, outflow - sound, change));
    NEAR(fabs(miss.mass) + fabs(miss.x) + fabs(miss.y) + fabs(miss.energy), 0, 1e-8);
}

TEST(a_characteristic_boundary_passes_a_wave_out_and_lets_none_in)
{
    const ff_primitive stream = {1, {0.3, 0}, 1 / 1.4};
    const vec2 unit = {1, 0};
    const double rise = 1e-6;
    const ff_primitive leaving = {1 + rise, {0.3 + rise, 0}, stream.pressure + rise};
    const ff_primitive entering = {1 + rise, {0.3 - rise, 0}, stream.pressure + rise};
    NEAR(ff_characteristic_state(1.4, leaving, stream, unit, 0).pressure, leaving.pressure, 1e-11);
    NEAR(ff_characteristic_state(1.4, entering, stream, unit, 0).pressure, stream.pressure, 1e-11);
}

RUN_TESTS(CASE(air_has_its_tabulated_viscosity_and_speed_of_sound),
          CASE(the_waves_with_their_own_speeds_make_the_flux_jacobian),
          CASE(a_characteristic_boundary_passes_a_wave_out_and_lets_none_in))
