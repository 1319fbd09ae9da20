#include "gas/gas.h"

feflow_status feflow_gas_create(feflow_context *context, feflow_gas **gas)
{
    FF_REQUIRE(context, gas);
    FF_NEW(context, *gas, NULL);
    **gas = (feflow_gas){(*gas)->object, 1.4, 287.05, 0.72, 1.716e-5, 273.15, 110.4};
    return FEFLOW_OK;
}

void feflow_gas_destroy(feflow_gas *gas)
{
    ff_release(gas);
}

feflow_status feflow_gas_set_constants(feflow_gas *gas, double gamma, double gas_constant)
{
    FF_REQUIRE(gas, true);
    if (!(gamma > 1 && gamma <= 3))
        return FF_FAIL(gas, FEFLOW_ERR_ARGUMENT, "gamma must be above 1 and at most 3, not %g",
                       gamma);
    FF_TRY(ff_check_positive(gas, "the gas constant", gas_constant));
    gas->gamma = gamma;
    gas->gas_constant = gas_constant;
    return FEFLOW_OK;
}

feflow_status feflow_gas_set_prandtl(feflow_gas *gas, double prandtl)
{
    FF_REQUIRE(gas, true);
    FF_TRY(ff_check_positive(gas, "the Prandtl number", prandtl));
    gas->prandtl = prandtl;
    return FEFLOW_OK;
}

feflow_status feflow_gas_set_sutherland(feflow_gas *gas, double viscosity, double temperature,
                                        double constant)
{
    FF_REQUIRE(gas, true);
    FF_TRY(ff_check_positive(gas, "the temperature", temperature));
    FF_TRY(ff_check_positive(gas, "Sutherland's constant", constant));
    FF_TRY(feflow_gas_set_constant_viscosity(gas, viscosity));
    gas->temperature = temperature;
    gas->sutherland = constant;
    return FEFLOW_OK;
}

feflow_status feflow_gas_set_constant_viscosity(feflow_gas *gas, double viscosity)
{
    FF_REQUIRE(gas, true);
    FF_TRY(ff_check_positive(gas, "the viscosity", viscosity));
    gas->viscosity = viscosity;
    gas->sutherland = -1;
    return FEFLOW_OK;
}

ff_gas_law ff_gas_law_of(const feflow_gas *gas, double kelvins, double temperature,
                         double viscosity)
{
    ff_gas_law law = {gas->gamma, gas->gamma / ((gas->gamma - 1) * gas->prandtl), viscosity, 0, 0};
    if (gas->sutherland > 0) {
        law.constant = 0;
        law.sutherland = gas->sutherland / kelvins * temperature;
        law.scale = viscosity * (temperature + law.sutherland) / (temperature * sqrt(temperature));
    }
    return law;
}

double feflow_gas_viscosity(const feflow_gas *gas, double temperature)
{
    return gas ? ff_viscosity(
                     ff_gas_law_of(gas, gas->temperature, gas->temperature, gas->viscosity),
                     temperature)
               : NAN;
}

double feflow_gas_sound_speed(const feflow_gas *gas, double temperature)
{
    return gas ? sqrt(gas->gamma * gas->gas_constant * temperature) : NAN;
}

/* Linearised about the inside (Whitfield and Janus 1984). */
ff_primitive ff_characteristic_state(double gamma, ff_primitive inside, ff_primitive outside,
                                     vec2 unit, double speed)
{
    const double sound = sqrt(gamma * inside.pressure / inside.density);
    const double outflow = vec2_dot(inside.velocity, unit) - speed;
    if (fabs(outflow) >= sound)
        return outflow > 0 ? inside : outside;
    const double impedance = inside.density * sound;
    const double pressure =
        (inside.pressure + outside.pressure +
         impedance * vec2_dot(unit, vec2_sub(inside.velocity, outside.velocity))) /
        2;
    const ff_primitive upwind = outflow > 0 ? inside : outside;
    const double rise = pressure - upwind.pressure;
    return (ff_primitive){
        upwind.density + rise / (sound * sound),
        vec2_step(upwind.velocity, (outflow > 0 ? -rise : rise) / impedance, unit), pressure};
}
