/* The HLLEM flux (Einfeldt, Munz, Roe and Sjogreen 1991), written as a central flux less a matrix
 * times the jump. Where the gas is calm it keeps shear and contact layers as sharp as Roe's. In a
 * shock it is HLLE, which grows no carbuncle. */
#ifndef FF_RIEMANN_H
#define FF_RIEMANN_H

#include "gas/cartesian/run.h"

typedef struct ff_upwinding {
    ff_medium gas;
    double slowness, with, ahead, behind;
} ff_upwinding;

FF_INLINE ff_upwinding ff_upwinding_of(double gamma, const double *left, const double *right,
                                       vec2 unit, double calm)
{
    const double ratio =
        sqrt(right[FF_PRESSURE] * left[FF_HEAT] / (left[FF_PRESSURE] * right[FF_HEAT]));
    const double share = ratio / (1 + ratio);
    const vec2 jump = vec2_sub(ff_velocity_in(right), ff_velocity_in(left));
    const double heat = left[FF_HEAT] + share * (right[FF_HEAT] - left[FF_HEAT]) +
                        (gamma - 1) / (2 * gamma) * share * (1 - share) * vec2_dot(jump, jump);
    const ff_medium gas = ff_medium_of(gamma, vec2_step(ff_velocity_in(left), share, jump), heat);
    const double sound = sqrt(gas.sound_squared);
    const double speed = vec2_dot(gas.velocity, unit);
    const double fastest = ff_max(
        ff_max(speed + sound, vec2_dot(ff_velocity_in(right), unit) + sqrt(gamma * right[FF_HEAT])),
        0);
    const double slowest = ff_min(
        ff_min(speed - sound, vec2_dot(ff_velocity_in(left), unit) - sqrt(gamma * left[FF_HEAT])),
        0);
    const double per_range = 1 / (fastest - slowest);
    const double lean = (fastest + slowest) * per_range;
    const double spread = -2 * fastest * slowest * per_range;
    return (ff_upwinding){gas, 1 / sound,
                          lean * speed + spread * (1 - calm * sound / (sound + fabs(speed))),
                          lean * (speed + sound) + spread, lean * (speed - sound) + spread};
}

FF_INLINE ff_conserved ff_upwind(const ff_upwinding *waves, vec2 unit, ff_conserved jump)
{
    return ff_apply_waves(waves->gas, waves->slowness, unit, waves->with, waves->ahead,
                          waves->behind, jump);
}

FF_INLINE ff_conserved ff_push(double pressure, vec2 normal, vec2 velocity)
{
    return (ff_conserved){0, pressure * normal.x, pressure * normal.y,
                          pressure * vec2_dot(normal, velocity)};
}

FF_INLINE ff_conserved ff_riemann_flux(double gamma, const double *left, const double *right,
                                       vec2 unit, double calm)
{
    const ff_upwinding waves = ff_upwinding_of(gamma, left, right, unit, calm);
    const ff_conserved states[] = {ff_conserve_values(gamma, left),
                                   ff_conserve_values(gamma, right)};
    ff_conserved sum = ff_times(-1, ff_upwind(&waves, unit, ff_plus(states[1], -1, states[0])));
    for (int k = 0; k < 2; k++) {
        const double *side = k ? right : left;
        sum = ff_plus(ff_plus(sum, vec2_dot(ff_velocity_in(side), unit), states[k]), 1,
                      ff_push(side[FF_PRESSURE], unit, ff_velocity_in(side)));
    }
    return ff_times(0.5, sum);
}

/* On a wall that the gas meets at this speed: that behind the shock or the expansion which stops
 * it. */
FF_INLINE double ff_stopping_pressure(double gamma, double pressure, double heat, double speed)
{
    const double mach = speed / sqrt(gamma * heat);
    const double quarter = (gamma + 1) / 4 * mach;
    return pressure * ff_max(0, 1 + gamma * mach * (quarter + sqrt(1 + quarter * quarter)));
}

/* The eddy viscosity carries heat with a Prandtl number of 0.9. */
FF_INLINE double ff_conductivity(ff_gas_law law, double viscosity, double eddy)
{
    return law.conduction * viscosity + law.gamma / (law.gamma - 1) / 0.9 * eddy;
}

#endif
