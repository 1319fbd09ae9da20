/** The perfect gas of libfeflow-gas, which its solvers share. Link with `pkg-config feflow-gas`.
 *  Whatever is given a gas takes a copy of it. */
#ifndef FEFLOW_GAS_H
#define FEFLOW_GAS_H

#include <feflow/context.h>

typedef struct feflow_gas feflow_gas;

/** Each is in its solver's units. */
typedef enum feflow_gas_quantity {
    FEFLOW_DENSITY = 0,
    FEFLOW_VELOCITY_X = 1,
    FEFLOW_VELOCITY_Y = 2,
    FEFLOW_PRESSURE = 3,
    FEFLOW_TEMPERATURE = 4,
    FEFLOW_MACH = 5,
    FEFLOW_VORTICITY = 6,
    FEFLOW_SCHLIEREN = 7,     /**< The size of the density's gradient; only of cartesian.h. */
    FEFLOW_EDDY_VISCOSITY = 8 /**< Over the molecular one; likewise. */
} feflow_gas_quantity;

/** Air, in SI units: gamma 1.4, gas constant 287.05, Prandtl number 0.72, and Sutherland's law with
 *  1.716e-5 Pa s at 273.15 K and the constant 110.4 K. */
FEFLOW_API feflow_status feflow_gas_create(feflow_context *context, feflow_gas **gas);
FEFLOW_API void feflow_gas_destroy(feflow_gas *gas);

/** The ratio of specific heats, above 1, and the gas constant per unit mass. */
FEFLOW_API feflow_status feflow_gas_set_constants(feflow_gas *gas, double gamma,
                                                  double gas_constant);
FEFLOW_API feflow_status feflow_gas_set_prandtl(feflow_gas *gas, double prandtl);
/** The dynamic viscosity at a temperature, and Sutherland's constant, a temperature too. */
FEFLOW_API feflow_status feflow_gas_set_sutherland(feflow_gas *gas, double viscosity,
                                                   double temperature, double constant);
FEFLOW_API feflow_status feflow_gas_set_constant_viscosity(feflow_gas *gas, double viscosity);

FEFLOW_API double feflow_gas_viscosity(const feflow_gas *gas, double temperature);
FEFLOW_API double feflow_gas_sound_speed(const feflow_gas *gas, double temperature);

#endif
