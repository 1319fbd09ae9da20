/* The two-factor implicit scheme (Guo, Fu and Ma 1994, equations 3 to 5).
 *
 * With s the volume over the step, R the residual, and each flux Jacobian split as A = A+ + A-,
 *
 *     (s + forward differences of A- and B-) x = -R,
 *     (s + backward differences of A+ and B+) dq = s x.
 *
 * The paper takes for A+ a scalar that is at least the greatest eigenvalue. Its second sweep is
 * then scalar. In the first, the diagonal block is a scalar less one Jacobian, along the sum of the
 * two normals, and so has an inverse in closed form. Splitting by eigenvalues needs a 4 x 4
 * elimination in both.
 *
 * The product of the factors errs by the square of the step, which bars the long local steps of a
 * steady run. There both factors take the whole diagonal block, as in a symmetric Gauss-Seidel pass
 * (Yoon and Jameson 1988). */
#include "gas/stall/block.h"

/* A cell's mean normal in one direction, and its Jacobian's eigenvalues along that. */
typedef struct direction {
    vec2 normal;
    double outflow, sound;
    double diffusion; /* What stands for the viscous terms. */
} direction;

FF_INLINE ff_medium medium_at(ff_view view, ptrdiff_t cell)
{
    return ff_medium_of(view.law.gamma, ff_vector_at(view, FF_U, cell), FF_AT(view, FF_T, cell));
}

FF_INLINE direction direction_at(ff_view view, int face, ptrdiff_t cell, ff_medium gas,
                                 double diffusivity)
{
    const ptrdiff_t next = cell + (face == FF_I_FACE ? view.step_i : view.step_j);
    const vec2 normal = vec2_scale(0.5, vec2_add(ff_vector_at(view, face + FF_NORMAL, cell),
                                                 ff_vector_at(view, face + FF_NORMAL, next)));
    const double arm = (FF_AT(view, face + FF_ARM, cell) + FF_AT(view, face + FF_ARM, next)) / 2;
    const double length_squared = vec2_dot(normal, normal) + 1e-300;
    return (direction){normal, vec2_dot(gas.velocity, normal) - ff_sweep_rate(view, normal, arm),
                       sqrt(gas.sound_squared * length_squared), diffusivity * length_squared};
}

/* Over the volume. Heat diffuses fastest, at gamma / Pr times the kinematic viscosity. */
FF_INLINE double diffusivity_at(ff_view view, ptrdiff_t cell)
{
    return ff_max(4.0 / 3, view.law.conduction * (view.law.gamma - 1)) * FF_AT(view, FF_MU, cell) *
           FF_AT(view, FF_T, cell) / (FF_AT(view, FF_P, cell) * FF_AT(view, FF_VOLUME, cell));
}

/* The residual, negated, less what the cells above have passed down. */
FF_INLINE ff_conserved load_from_above(ff_view view, ptrdiff_t cell)
{
    const ff_conserved rate =
        ff_plus(ff_get(view, FF_PAST, cell), view.rate, ff_get(view, FF_STATE, cell));
    ff_conserved load = ff_plus(ff_get(view, FF_I_FACE + FF_FLUX, cell), -1,
                                ff_get(view, FF_I_FACE + FF_FLUX, cell + view.step_i));
    load = ff_plus(load, 1,
                   ff_plus(ff_get(view, FF_J_FACE + FF_FLUX, cell), -1,
                           ff_get(view, FF_J_FACE + FF_FLUX, cell + view.step_j)));
    load = ff_plus(load, -FF_AT(view, FF_VOLUME, cell), rate);
    load = ff_plus(load, -1, ff_get(view, FF_I_FACE + FF_PASSED, cell + view.step_i));
    load = ff_plus(load, -1, ff_get(view, FF_J_FACE + FF_PASSED, cell + view.step_j));
    return ff_times(FF_AT(view, FF_INSIDE, cell), load);
}

FF_INLINE void correct(ff_view view, ptrdiff_t cell, ff_conserved change, double *sum)
{
    const ff_conserved state = ff_plus(ff_get(view, FF_STATE, cell), 1, change);
    const ff_primitive w = ff_primitive_of(view.law.gamma, state);
    const double fault = ff_min(w.density, w.pressure) > 0 ? 0 : 1e300;
    ff_put(view, FF_STATE, cell, state);
    ff_put_primitive(view, cell, w);
    *sum +=
        change.x * change.x + change.y * change.y + ff_square(fault * FF_AT(view, FF_INSIDE, cell));
}

/* The special splitting. */

FF_INLINE double forward_part(direction along)
{
    return ff_max(along.outflow, 0) + along.sound + along.diffusion;
}

FF_INLINE ff_conserved backward_part(ff_medium gas, direction along, ff_conserved x)
{
    const vec2 part = ff_acoustic_part(gas, along.normal, x);
    return ff_with_waves(gas, along.normal, ff_times(along.outflow - forward_part(along), x),
                         part.y, part.x);
}

FF_INLINE void pass_down(ff_view view, int face, ptrdiff_t cell, ff_medium gas, direction along,
                         ff_conserved x)
{
    FF_AT(view, face + FF_RADIUS, cell) = forward_part(along);
    ff_put(view, face + FF_PASSED, cell, backward_part(gas, along, x));
}

/* Solves (shift - A - B) x = load. */
FF_INLINE ff_conserved solve_shifted(ff_medium gas, direction a, direction b, double shift,
                                     ff_conserved load)
{
    const vec2 normal = vec2_add(a.normal, b.normal);
    const double length_squared = vec2_dot(normal, normal);
    const double scalar = shift - a.outflow - b.outflow;
    const double determinant = scalar * scalar - gas.sound_squared * length_squared;
    const double inverse = 1 / (scalar * determinant);
    const vec2 part = vec2_scale(inverse, ff_acoustic_part(gas, normal, load));
    return ff_with_waves(gas, normal, ff_times(determinant * inverse, load),
                         length_squared * part.x + scalar * part.y,
                         scalar * part.x + gas.sound_squared * part.y);
}

FF_INLINE void special_down(ff_view view, ptrdiff_t cell, bool steady)
{
    const ff_medium gas = medium_at(view, cell);
    const double diffusivity = diffusivity_at(view, cell);
    const direction a = direction_at(view, FF_I_FACE, cell, gas, diffusivity);
    const direction b = direction_at(view, FF_J_FACE, cell, gas, diffusivity);
    const double forward = forward_part(a) + forward_part(b);
    const double shift = steady ? (2 + 1 / view.courant) * forward
                                : view.rate * FF_AT(view, FF_VOLUME, cell) + forward;
    const ff_conserved x = solve_shifted(gas, a, b, shift, load_from_above(view, cell));
    ff_put(view, FF_CHANGE, cell, x);
    pass_down(view, FF_I_FACE, cell, gas, a, x);
    pass_down(view, FF_J_FACE, cell, gas, b, x);
}

FF_INLINE ff_conserved load_from_below(ff_view view, ptrdiff_t cell)
{
    const ptrdiff_t before_i = cell - view.step_i;
    const ptrdiff_t before_j = cell - view.step_j;
    return ff_plus(
        ff_times(FF_AT(view, FF_I_FACE + FF_RADIUS, before_i), ff_get(view, FF_CHANGE, before_i)),
        FF_AT(view, FF_J_FACE + FF_RADIUS, before_j), ff_get(view, FF_CHANGE, before_j));
}

FF_INLINE double forward_parts(ff_view view, ptrdiff_t cell)
{
    return FF_AT(view, FF_I_FACE + FF_RADIUS, cell) + FF_AT(view, FF_J_FACE + FF_RADIUS, cell);
}

FF_INLINE void steady_up(ff_view view, ptrdiff_t cell, double *sum)
{
    const ff_medium gas = medium_at(view, cell);
    const ff_conserved rest = solve_shifted(gas, direction_at(view, FF_I_FACE, cell, gas, 0),
                                            direction_at(view, FF_J_FACE, cell, gas, 0),
                                            (2 + 1 / view.courant) * forward_parts(view, cell),
                                            load_from_below(view, cell));
    const ff_conserved change =
        ff_plus(ff_get(view, FF_CHANGE, cell), FF_AT(view, FF_INSIDE, cell), rest);
    ff_put(view, FF_CHANGE, cell, change);
    correct(view, cell, change, sum);
}

FF_INLINE void special_up(ff_view view, ptrdiff_t cell, double *sum)
{
    const double inertia = view.rate * FF_AT(view, FF_VOLUME, cell);
    const ff_conserved load =
        ff_plus(load_from_below(view, cell), inertia, ff_get(view, FF_CHANGE, cell));
    const ff_conserved change =
        ff_times(FF_AT(view, FF_INSIDE, cell) / (inertia + forward_parts(view, cell)), load);
    ff_put(view, FF_CHANGE, cell, change);
    correct(view, cell, change, sum);
}

/* The conventional splitting. */

typedef struct matrix {
    ff_conserved mass, x, y, energy; /* Its columns. */
} matrix;

FF_INLINE ff_conserved product(matrix m, ff_conserved v)
{
    return ff_plus(ff_plus(ff_plus(ff_times(v.mass, m.mass), v.x, m.x), v.y, m.y), v.energy,
                   m.energy);
}

/* A+ if `sign` is 1, and A- if it is -1. A wave that stands still gets some of both. */
FF_INLINE matrix split_jacobian(ff_medium gas, direction along, double sign)
{
    const double per_sound = 1 / along.sound;
    const double speed = sqrt(gas.sound_squared);
    const double slowness = 1 / speed;
    const vec2 unit = vec2_scale(speed * per_sound, along.normal);
    const double floor = sign * (along.diffusion + 0.1 * along.sound);
    const double with = (along.outflow + sign * fabs(along.outflow)) / 2 + floor;
    const double ahead =
        (along.outflow + along.sound + sign * fabs(along.outflow + along.sound)) / 2 + floor;
    const double behind =
        (along.outflow - along.sound + sign * fabs(along.outflow - along.sound)) / 2 + floor;
    return (matrix){
        ff_apply_waves(gas, slowness, unit, with, ahead, behind, (ff_conserved){1, 0, 0, 0}),
        ff_apply_waves(gas, slowness, unit, with, ahead, behind, (ff_conserved){0, 1, 0, 0}),
        ff_apply_waves(gas, slowness, unit, with, ahead, behind, (ff_conserved){0, 0, 1, 0}),
        ff_apply_waves(gas, slowness, unit, with, ahead, behind, (ff_conserved){0, 0, 0, 1})};
}

/* One step of Gauss and Jordan on a column, given the pivot's column and this one's entry in the
 * pivot's row over the pivot. The entries move up by one, so the next pivot is the first again. */
FF_INLINE ff_conserved reduced(ff_conserved column, ff_conserved pivots, double per_pivot)
{
    const double factor = column.mass * per_pivot;
    return (ff_conserved){column.x - factor * pivots.x, column.y - factor * pivots.y,
                          column.energy - factor * pivots.energy, factor};
}

/* Solves (inertia + sign (a + b)) x = load. */
FF_INLINE ff_conserved solve(double inertia, double sign, matrix a, matrix b, ff_conserved load)
{
    matrix m = {ff_plus((ff_conserved){inertia, 0, 0, 0}, sign, ff_plus(a.mass, 1, b.mass)),
                ff_plus((ff_conserved){0, inertia, 0, 0}, sign, ff_plus(a.x, 1, b.x)),
                ff_plus((ff_conserved){0, 0, inertia, 0}, sign, ff_plus(a.y, 1, b.y)),
                ff_plus((ff_conserved){0, 0, 0, inertia}, sign, ff_plus(a.energy, 1, b.energy))};
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
        const double per_pivot = 1 / m.mass.mass;
        load = reduced(load, m.mass, per_pivot);
        m = (matrix){reduced(m.x, m.mass, per_pivot), reduced(m.y, m.mass, per_pivot),
                     reduced(m.energy, m.mass, per_pivot), m.mass};
    }
    return load;
}

FF_INLINE void conventional(ff_view view, ptrdiff_t cell, bool up, double *sum)
{
    const double sign = up ? 1 : -1;
    const ff_medium gas = medium_at(view, cell);
    const double diffusivity = diffusivity_at(view, cell);
    const direction along_i = direction_at(view, FF_I_FACE, cell, gas, diffusivity);
    const direction along_j = direction_at(view, FF_J_FACE, cell, gas, diffusivity);
    const matrix a = split_jacobian(gas, along_i, sign);
    const matrix b = split_jacobian(gas, along_j, sign);
    const double inertia = view.rate * FF_AT(view, FF_VOLUME, cell);
    const ff_conserved from_below =
        ff_plus(ff_get(view, FF_I_FACE + FF_PASSED, cell - view.step_i), 1,
                ff_get(view, FF_J_FACE + FF_PASSED, cell - view.step_j));
    const ff_conserved load =
        up ? ff_times(FF_AT(view, FF_INSIDE, cell),
                      ff_plus(from_below, inertia, ff_get(view, FF_CHANGE, cell)))
           : load_from_above(view, cell);
    const ff_conserved x = solve(inertia, sign, a, b, load);
    ff_put(view, FF_I_FACE + FF_PASSED, cell, product(a, x));
    ff_put(view, FF_J_FACE + FF_PASSED, cell, product(b, x));
    if (up)
        correct(view, cell, x, sum);
    else
        ff_put(view, FF_CHANGE, cell, x);
}

FF_VECTORISED void ff_sweep_down(const ff_cells *block, ff_strip run)
{
    const ff_view view = block->view;
    if (view.rate == 0) {
        FF_INDEPENDENT
        for (ptrdiff_t k = 0; k < run.count; k++)
            special_down(view, run.start + k, true);
    } else if (block->splitting == FEFLOW_SPECIAL_SPLITTING) {
        FF_INDEPENDENT
        for (ptrdiff_t k = 0; k < run.count; k++)
            special_down(view, run.start + k, false);
    } else {
        FF_INDEPENDENT
        for (ptrdiff_t k = 0; k < run.count; k++)
            conventional(view, run.start + k, false, NULL);
    }
}

FF_VECTORISED void ff_sweep_up(const ff_cells *block, ff_strip run)
{
    const ff_view view = block->view;
    double *sums = block->sums + run.first_j;
    if (view.rate == 0) {
        FF_INDEPENDENT
        for (ptrdiff_t k = 0; k < run.count; k++)
            steady_up(view, run.start + k, &sums[k]);
    } else if (block->splitting == FEFLOW_SPECIAL_SPLITTING) {
        FF_INDEPENDENT
        for (ptrdiff_t k = 0; k < run.count; k++)
            special_up(view, run.start + k, &sums[k]);
    } else {
        FF_INDEPENDENT
        for (ptrdiff_t k = 0; k < run.count; k++)
            conventional(view, run.start + k, true, &sums[k]);
    }
}

/* What comes back has missed the first factor along i, without which it would be explicit there. */
FF_VECTORISED void ff_turn_sweeps(const ff_cells *block)
{
    const ff_view view = block->view;
    const direction none = {{0, 0}, 0, 0, 0};
    ff_conserved carried = {0, 0, 0, 0};
    for (int i = block->ni - 1; i >= 0 && view.rate > 0; i--) {
        const ptrdiff_t cell = ff_cell_index(block, i, 0);
        const ff_medium gas = medium_at(view, cell);
        const direction along =
            direction_at(view, FF_I_FACE, cell, gas, diffusivity_at(view, cell));
        const double inertia = view.rate * FF_AT(view, FF_VOLUME, cell);
        const ff_conserved load = ff_plus(ff_returned(block, i), -1, carried);
        const ff_conserved x = solve_shifted(gas, along, none, inertia + forward_part(along), load);
        carried = backward_part(gas, along, x);
        ff_put(view, FF_J_FACE + FF_PASSED, cell - view.step_j, ff_times(inertia, x));
        ff_put(view, FF_CHANGE, cell - view.step_j, x);
        FF_AT(view, FF_J_FACE + FF_RADIUS, cell - view.step_j) = inertia;
    }
}
