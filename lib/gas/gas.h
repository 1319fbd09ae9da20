/* The perfect gas, and the algebra of its flux Jacobians. All of it inlines into vectorised loops.
 */
#ifndef FF_GAS_H
#define FF_GAS_H

#include "context/object.h"
#include "context/simd.h"
#include "geometry/vec2.h"

#include <feflow/gas.h>

struct feflow_gas {
    ff_object object;
    double gamma, gas_constant, prandtl;
    double viscosity, temperature; /* At which it has that viscosity. */
    double sutherland;             /* Negative if the viscosity is constant. */
};

/* A gas in a solver's units. Its temperature is pressure over density, and its viscosity is
 * constant + scale T^1.5 / (T + sutherland). */
typedef struct ff_gas_law {
    double gamma, conduction; /* The conductivity over the viscosity. */
    double constant, scale, sutherland;
} ff_gas_law;

/* In units in which the gas at `kelvins` has this temperature and this viscosity. */
ff_gas_law ff_gas_law_of(const feflow_gas *gas, double kelvins, double temperature,
                         double viscosity);

FF_INLINE double ff_viscosity(ff_gas_law law, double temperature)
{
    return law.constant +
           law.scale * temperature * sqrt(temperature) / (temperature + law.sutherland);
}

/* What is conserved, per volume; or a flux or a change of that. */
typedef struct ff_conserved {
    double mass, x, y, energy;
} ff_conserved;

FF_INLINE ff_conserved ff_times(double factor, ff_conserved a)
{
    return (ff_conserved){factor * a.mass, factor * a.x, factor * a.y, factor * a.energy};
}

/* a + factor b */
FF_INLINE ff_conserved ff_plus(ff_conserved a, double factor, ff_conserved b)
{
    return (ff_conserved){a.mass + factor * b.mass, a.x + factor * b.x, a.y + factor * b.y,
                          a.energy + factor * b.energy};
}

typedef struct ff_primitive {
    double density;
    vec2 velocity;
    double pressure;
} ff_primitive;

FF_INLINE ff_conserved ff_conserve(double gamma, ff_primitive w)
{
    return (ff_conserved){w.density, w.density * w.velocity.x, w.density * w.velocity.y,
                          w.pressure / (gamma - 1) +
                              w.density * vec2_dot(w.velocity, w.velocity) / 2};
}

FF_INLINE ff_primitive ff_primitive_of(double gamma, ff_conserved q)
{
    const vec2 velocity = vec2_scale(1 / q.mass, (vec2){q.x, q.y});
    return (ff_primitive){q.mass, velocity,
                          (gamma - 1) * (q.energy - (q.x * velocity.x + q.y * velocity.y) / 2)};
}

/* What a flux Jacobian depends on. */
typedef struct ff_medium {
    double gamma;
    vec2 velocity;
    double sound_squared, enthalpy; /* The total one. */
} ff_medium;

FF_INLINE ff_medium ff_medium_of(double gamma, vec2 velocity, double temperature)
{
    return (ff_medium){gamma, velocity, gamma * temperature,
                       gamma / (gamma - 1) * temperature + vec2_dot(velocity, velocity) / 2};
}

/* The change of pressure, and that of the velocity along `normal` times the density. */
FF_INLINE vec2 ff_acoustic_part(ff_medium gas, vec2 normal, ff_conserved change)
{
    const vec2 u = gas.velocity;
    const vec2 momentum = {change.x, change.y};
    return (vec2){(gas.gamma - 1) *
                      (change.energy - vec2_dot(u, momentum) + vec2_dot(u, u) / 2 * change.mass),
                  vec2_dot(normal, momentum) - vec2_dot(normal, u) * change.mass};
}

/* Any function of the Jacobian along `normal` has this form: a multiple of the change, plus a
 * compression, plus a push. */
FF_INLINE ff_conserved ff_with_waves(ff_medium gas, vec2 normal, ff_conserved multiple,
                                     double compression, double push)
{
    const vec2 u = gas.velocity;
    return (ff_conserved){
        multiple.mass + compression, multiple.x + compression * u.x + push * normal.x,
        multiple.y + compression * u.y + push * normal.y,
        multiple.energy + compression * gas.enthalpy + push * vec2_dot(normal, u)};
}

/* The matrix with the Jacobian's eigenvectors along a unit normal, and these eigenvalues for the
 * waves that go with the flow, ahead of it and behind it, times a change. */
FF_INLINE ff_conserved ff_apply_waves(ff_medium gas, double slowness, vec2 unit, double with,
                                      double ahead, double behind, ff_conserved change)
{
    const vec2 part = ff_acoustic_part(gas, unit, change);
    const double even = (ahead + behind) / 2 - with;
    const double odd = (ahead - behind) / 2 * slowness;
    return ff_with_waves(gas, unit, ff_times(with, change),
                         even * slowness * slowness * part.x + odd * part.y,
                         odd * part.x + even * part.y);
}

/* The viscous flux of momentum and energy along `normal`, in the direction of that normal. */
FF_INLINE ff_conserved ff_viscous_flux(double viscosity, double conductivity, vec2 normal,
                                       vec2 velocity, vec2 grad_u, vec2 grad_v, vec2 grad_t)
{
    const double expansion = (grad_u.x + grad_v.y) * (2.0 / 3);
    const double shear = grad_u.y + grad_v.x;
    const vec2 traction = {viscosity * ((2 * grad_u.x - expansion) * normal.x + shear * normal.y),
                           viscosity * (shear * normal.x + (2 * grad_v.y - expansion) * normal.y)};
    return (ff_conserved){0, -traction.x, -traction.y,
                          -vec2_dot(traction, velocity) - conductivity * vec2_dot(grad_t, normal)};
}

/* The state on a boundary with this outward unit normal, which moves outwards at `speed`: waves
 * that leave come from inside, and those that enter from outside. */
ff_primitive ff_characteristic_state(double gamma, ff_primitive inside, ff_primitive outside,
                                     vec2 unit, double speed);

#endif
