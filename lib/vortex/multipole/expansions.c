#include "vortex/multipole/expansions.h"
#include "context/simd.h"
#include "vortex/multipole/core.h"

/* A vector's worth of a cell's points. Those past its end repeat the last. */
typedef struct lanes {
    double x[FF_LANES], y[FF_LANES];
} lanes;

FF_INLINE int lanes_left(const ff_quad *cell, int first)
{
    const int left = cell->first + cell->count - first;
    return left < FF_LANES ? left : FF_LANES;
}

FF_INLINE lanes points_from(const ff_quadtree *tree, const ff_quad *cell, int first, vec2 origin,
                            double scale)
{
    const int count = lanes_left(cell, first);
    lanes points;
    for (int lane = 0; lane < FF_LANES; lane++) {
        const vec2 at = tree->points[first + (lane < count ? lane : count - 1)].at;
        points.x[lane] = scale * (at.x - origin.x);
        points.y[lane] = scale * (at.y - origin.y);
    }
    return points;
}

FF_INLINE void add_to_sums(const ff_quadtree *tree, const ff_quad *cell, int first, const double *u,
                           const double *v)
{
    for (int lane = 0; lane < lanes_left(cell, first); lane++)
        tree->sums[first + lane] = vec2_add(tree->sums[first + lane], (vec2){u[lane], v[lane]});
}

FF_INLINE double per_radius(const ff_quad *cell)
{
    return cell->radius > 0 ? 1 / cell->radius : 0;
}

FF_VECTORISED void ff_expand_particles(const ff_quadtree *tree, const ff_quad *leaf, vec2 *moments)
{
    lanes sums[FF_MOST_TERMS];
    for (int k = 0; k < tree->terms; k++)
        sums[k] = (lanes){{0}, {0}};
    for (int first = leaf->first; first < leaf->first + leaf->count; first += FF_LANES) {
        const lanes z = points_from(tree, leaf, first, leaf->centre, per_radius(leaf));
        lanes power = {{0}, {0}};
        for (int lane = 0; lane < lanes_left(leaf, first); lane++)
            power.x[lane] = tree->sources[first + lane].strength;
        for (int k = 0; k < tree->terms; k++) {
#pragma omp simd
            for (int lane = 0; lane < FF_LANES; lane++) {
                const double x = power.x[lane];
                const double y = power.y[lane];
                sums[k].x[lane] += x;
                sums[k].y[lane] += y;
                power.x[lane] = x * z.x[lane] - y * z.y[lane];
                power.y[lane] = x * z.y[lane] + y * z.x[lane];
            }
        }
    }
    for (int k = 0; k < tree->terms; k++) {
        moments[k] = (vec2){0, 0};
        for (int lane = 0; lane < FF_LANES; lane++)
            moments[k] = vec2_add(moments[k], (vec2){sums[k].x[lane], sums[k].y[lane]});
    }
}

/* Both shifts build up the binomial theorem as Pascal's triangle does. */
FF_VECTORISED void ff_gather_moments(int terms, const ff_quad *child, const vec2 *moments,
                                     const ff_quad *parent, vec2 *sums)
{
    const vec2 shift = vec2_scale(1 / parent->radius, vec2_sub(child->centre, parent->centre));
    vec2 shifted[FF_MOST_TERMS];
    double power = 1;
    for (int k = 0; k < terms; k++) {
        shifted[k] = vec2_scale(power, moments[k]);
        power *= child->radius / parent->radius;
    }
    for (int row = 1; row < terms; row++)
        for (int k = terms - 1; k >= row; k--)
            shifted[k] = vec2_add(shifted[k], vec2_turn(shifted[k - 1], shift));
    for (int k = 0; k < terms; k++)
        sums[k] = vec2_add(sums[k], shifted[k]);
}

FF_VECTORISED void ff_pass_down(int terms, const ff_quad *parent, const ff_quad *child,
                                ff_local *local)
{
    const vec2 shift = vec2_scale(1 / parent->radius, vec2_sub(child->centre, parent->centre));
    vec2 shifted[FF_MOST_TERMS];
    for (int k = 0; k < terms; k++)
        shifted[k] = (vec2){local->real[k], local->imaginary[k]};
    for (int row = terms - 2; row >= 0; row--)
        for (int k = row; k < terms - 1; k++)
            shifted[k] = vec2_add(shifted[k], vec2_turn(shifted[k + 1], shift));
    double power = 1;
    for (int k = 0; k < terms; k++) {
        local->real[k] = power * shifted[k].x;
        local->imaginary[k] = power * shifted[k].y;
        power *= child->radius / parent->radius;
    }
}

/* With D from the source to the target, term l gains
 * (-r_target / D)^l / D times the sum over k of binomial(k + l, k) moment_k (r_source / D)^k. */
FF_VECTORISED void ff_localise(int terms, const ff_binomials *binomials, const ff_quad *source,
                               const vec2 *moments, const ff_quad *target, ff_local *local)
{
    const vec2 apart = vec2_sub(target->centre, source->centre);
    const vec2 inverse = vec2_scale(1 / vec2_dot(apart, apart), (vec2){apart.x, -apart.y});
    const vec2 ratios[2] = {vec2_scale(source->radius, inverse),
                            vec2_scale(-target->radius, inverse)};
    vec2 powers[2] = {{1, 0}, inverse};
    vec2 scaled[FF_MOST_TERMS];
    ff_local factors;
    for (int k = 0; k < terms; k++) {
        scaled[k] = vec2_turn(moments[k], powers[0]);
        factors.real[k] = powers[1].x;
        factors.imaginary[k] = powers[1].y;
        powers[0] = vec2_turn(powers[0], ratios[0]);
        powers[1] = vec2_turn(powers[1], ratios[1]);
    }
    for (int k = terms; k % FF_LANES != 0; k++)
        factors.real[k] = factors.imaginary[k] = 0;
    for (int first = 0; first < terms; first += FF_LANES) {
        lanes sum = {{0}, {0}};
        for (int k = 0; k < terms; k++) {
#pragma omp simd
            for (int lane = 0; lane < FF_LANES; lane++) {
                sum.x[lane] += binomials->of[k][first + lane] * scaled[k].x;
                sum.y[lane] += binomials->of[k][first + lane] * scaled[k].y;
            }
        }
#pragma omp simd
        for (int lane = 0; lane < FF_LANES; lane++) {
            const int l = first + lane;
            local->real[l] += sum.x[lane] * factors.real[l] - sum.y[lane] * factors.imaginary[l];
            local->imaginary[l] +=
                sum.x[lane] * factors.imaginary[l] + sum.y[lane] * factors.real[l];
        }
    }
}

FF_VECTORISED void ff_sum_local(int terms, const ff_local *local, const ff_quadtree *targets,
                                const ff_quad *target)
{
    for (int first = target->first; first < target->first + target->count; first += FF_LANES) {
        const lanes z = points_from(targets, target, first, target->centre, per_radius(target));
        lanes f = {{0}, {0}};
        for (int k = terms - 1; k >= 0; k--) {
#pragma omp simd
            for (int lane = 0; lane < FF_LANES; lane++) {
                const double x = f.x[lane];
                f.x[lane] = local->real[k] + x * z.x[lane] - f.y[lane] * z.y[lane];
                f.y[lane] = local->imaginary[k] + x * z.y[lane] + f.y[lane] * z.x[lane];
            }
        }
        add_to_sums(targets, target, first, f.y, f.x);
    }
}

FF_VECTORISED void ff_sum_directly(const ff_quadtree *sources, const ff_quad *source,
                                   const ff_quadtree *targets, const ff_quad *target)
{
    for (int first = target->first; first < target->first + target->count; first += FF_LANES) {
        const lanes at = points_from(targets, target, first, (vec2){0, 0}, 1);
        lanes velocity = {{0}, {0}};
        for (int j = source->first; j < source->first + source->count; j++) {
            const vec2 from = sources->points[j].at;
            const ff_source particle = sources->sources[j];
#pragma omp simd
            for (int lane = 0; lane < FF_LANES; lane++) {
                const double x = at.x[lane] - from.x;
                const double y = at.y[lane] - from.y;
                const double rate =
                    particle.strength * ff_swirl(x * x + y * y, particle.per_core_squared);
                velocity.x[lane] -= rate * y;
                velocity.y[lane] += rate * x;
            }
        }
        add_to_sums(targets, target, first, velocity.x, velocity.y);
    }
}
