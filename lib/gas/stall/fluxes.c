/* The flux through each face: central, with artificial dissipation (Jameson, Schmidt and Turkel
 * 1981) that is scaled wave by wave (Swanson and Turkel 1992). A scalar one would damp a boundary
 * layer at the speed of sound. */
#include "gas/stall/block.h"

/* Of the second differences per unit of the pressure's sensor, and of the fourth. */
static const double shock_damping = 1;
static const double background_damping = 1.0 / 64;
/* No wave is damped at less than this fraction of the fastest one's speed. */
static const double least_sound_speed = 0.25;
static const double least_flow_speed = 0.01;

FF_INLINE double mean_of(ff_view view, int name, ptrdiff_t cell, ptrdiff_t step)
{
    return (FF_AT(view, name, cell - step) + FF_AT(view, name, cell)) / 2;
}

/* The larger relative second difference of the pressure, of the cells on either side. */
FF_INLINE double shock_sensor(ff_view view, ptrdiff_t cell, ptrdiff_t step)
{
    const double a = FF_AT(view, FF_P, cell - 2 * step);
    const double b = FF_AT(view, FF_P, cell - step);
    const double c = FF_AT(view, FF_P, cell);
    const double d = FF_AT(view, FF_P, cell + step);
    return ff_max(fabs(a - 2 * b + c), fabs(b - 2 * c + d)) / (2 * (b + c));
}

FF_INLINE ff_conserved dissipation(ff_view view, ptrdiff_t cell, ptrdiff_t step, ff_medium gas,
                                   vec2 normal, double outflow)
{
    const double second = ff_min(0.5, shock_damping * shock_sensor(view, cell, step));
    const double fourth = ff_max(0, background_damping - second);
    const ff_conserved near =
        ff_plus(ff_get(view, FF_STATE, cell), -1, ff_get(view, FF_STATE, cell - step));
    const ff_conserved far =
        ff_plus(ff_get(view, FF_STATE, cell + step), -1, ff_get(view, FF_STATE, cell - 2 * step));
    const ff_conserved jump = ff_plus(ff_times(second + 3 * fourth, near), -fourth, far);

    const double length_squared = vec2_dot(normal, normal);
    const double sound = sqrt(gas.sound_squared * length_squared);
    const double length = sqrt(length_squared);
    const double per_both = 1 / (sound * length);
    const double fastest = fabs(outflow) + sound;
    return ff_apply_waves(gas, length_squared * per_both, vec2_scale(sound * per_both, normal),
                          ff_max(fabs(outflow), least_flow_speed * fastest),
                          ff_max(fabs(outflow + sound), least_sound_speed * fastest),
                          ff_max(fabs(outflow - sound), least_sound_speed * fastest), jump);
}

FF_INLINE vec2 face_gradient(ff_view view, int face, int name, ptrdiff_t cell, ptrdiff_t step,
                             ptrdiff_t side)
{
    const double across = FF_AT(view, name, cell) - FF_AT(view, name, cell - step);
    const double along =
        2 * (mean_of(view, name, cell + side, step) - mean_of(view, name, cell - side, step));
    return vec2_step(vec2_scale(across, ff_vector_at(view, face + FF_ACROSS, cell)), along,
                     ff_vector_at(view, face + FF_ALONG, cell));
}

FF_INLINE void find_flux(ff_view view, int face, ptrdiff_t cell, bool viscous)
{
    const ptrdiff_t step = face == FF_I_FACE ? view.step_i : view.step_j;
    const ptrdiff_t side = face == FF_I_FACE ? view.step_j : view.step_i;
    const double open = face == FF_I_FACE ? 1 : FF_AT(view, FF_OPEN, cell);
    const vec2 normal = ff_vector_at(view, face + FF_NORMAL, cell);
    const vec2 velocity = {mean_of(view, FF_U, cell, step), mean_of(view, FF_V, cell, step)};
    const double pressure = mean_of(view, FF_P, cell, step);
    const ff_medium gas = ff_medium_of(view.law.gamma, velocity, mean_of(view, FF_T, cell, step));
    const double swept = ff_sweep_rate(view, normal, FF_AT(view, face + FF_ARM, cell));
    const double outflow = vec2_dot(velocity, normal) - swept;
    const double mass = open * mean_of(view, FF_STATE, cell, step) * outflow;
    ff_conserved flux = {mass, mass * velocity.x + pressure * normal.x,
                         mass * velocity.y + pressure * normal.y,
                         mass * gas.enthalpy + pressure * swept};
    flux = ff_plus(flux, -open, dissipation(view, cell, step, gas, normal, outflow));
    if (viscous) {
        const double viscosity = mean_of(view, FF_MU, cell, step);
        flux = ff_plus(flux, 1,
                       ff_viscous_flux(viscosity, open * view.law.conduction * viscosity, normal,
                                       velocity, face_gradient(view, face, FF_U, cell, step, side),
                                       face_gradient(view, face, FF_V, cell, step, side),
                                       face_gradient(view, face, FF_T, cell, step, side)));
    }
    ff_put(view, face + FF_FLUX, cell, flux);
}

FF_INLINE void find_run(ff_view view, ff_strip run, int face, bool viscous)
{
    FF_INDEPENDENT
    for (ptrdiff_t cell = run.start; cell < run.start + run.count; cell++)
        find_flux(view, face, cell, viscous);
}

FF_VECTORISED void ff_find_fluxes(const ff_cells *block, ff_strip run)
{
    if (block->viscous) {
        find_run(block->view, run, FF_I_FACE, true);
        find_run(block->view, run, FF_J_FACE, true);
    } else {
        find_run(block->view, run, FF_I_FACE, false);
        find_run(block->view, run, FF_J_FACE, false);
    }
}
