/* Arithmetic in the plane. */
#ifndef FF_VEC2_H
#define FF_VEC2_H

#include <feflow/context.h>

#include <math.h>
#include <stdbool.h>

typedef feflow_vec2 vec2;

/* Without this, a kernel that is built for several processors would call its helpers. */
#define FF_INLINE static inline __attribute__((always_inline))

/* Unlike fmin and fmax, these compile to one instruction. */
FF_INLINE double ff_min(double a, double b)
{
    return a < b ? a : b;
}

FF_INLINE double ff_max(double a, double b)
{
    return a > b ? a : b;
}

FF_INLINE double ff_clamp(double value, double low, double high)
{
    return ff_min(ff_max(value, low), high);
}

FF_INLINE double ff_square(double value)
{
    return value * value;
}

FF_INLINE double ff_radians(double degrees)
{
    return degrees * (M_PI / 180);
}

FF_INLINE vec2 vec2_add(vec2 a, vec2 b)
{
    return (vec2){a.x + b.x, a.y + b.y};
}

FF_INLINE vec2 vec2_sub(vec2 a, vec2 b)
{
    return (vec2){a.x - b.x, a.y - b.y};
}

FF_INLINE vec2 vec2_scale(double factor, vec2 a)
{
    return (vec2){factor * a.x, factor * a.y};
}

/* a + factor b */
FF_INLINE vec2 vec2_step(vec2 a, double factor, vec2 b)
{
    return (vec2){a.x + factor * b.x, a.y + factor * b.y};
}

FF_INLINE vec2 vec2_blend(vec2 a, vec2 b, double fraction)
{
    return vec2_step(a, fraction, vec2_sub(b, a));
}

FF_INLINE double vec2_dot(vec2 a, vec2 b)
{
    return a.x * b.x + a.y * b.y;
}

FF_INLINE double vec2_cross(vec2 a, vec2 b)
{
    return a.x * b.y - a.y * b.x;
}

FF_INLINE double vec2_norm(vec2 a)
{
    return sqrt(vec2_dot(a, a));
}

FF_INLINE double vec2_distance(vec2 a, vec2 b)
{
    return vec2_norm(vec2_sub(a, b));
}

FF_INLINE vec2 vec2_unit(vec2 a)
{
    return vec2_scale(1 / vec2_norm(a), a);
}

/* A quarter turn anticlockwise. */
FF_INLINE vec2 vec2_left(vec2 a)
{
    return (vec2){-a.y, a.x};
}

FF_INLINE vec2 vec2_right(vec2 a)
{
    return (vec2){a.y, -a.x};
}

FF_INLINE vec2 vec2_polar(double angle)
{
    return (vec2){cos(angle), sin(angle)};
}

/* The complex product: `a` turned by the angle of `by`, and stretched by its length. */
FF_INLINE vec2 vec2_turn(vec2 a, vec2 by)
{
    return (vec2){a.x * by.x - a.y * by.y, a.x * by.y + a.y * by.x};
}

/* From a to b, anticlockwise, in (-pi, pi]. */
FF_INLINE double vec2_angle(vec2 a, vec2 b)
{
    return atan2(vec2_cross(a, b), vec2_dot(a, b));
}

FF_INLINE bool vec2_is_finite(vec2 a)
{
    return isfinite(a.x) && isfinite(a.y);
}

FF_INLINE double vec2_segment_distance(vec2 point, vec2 start, vec2 end)
{
    const vec2 along = vec2_sub(end, start);
    const double length2 = vec2_dot(along, along);
    const double fraction = length2 > 0 ? vec2_dot(vec2_sub(point, start), along) / length2 : 0;
    return vec2_distance(point, vec2_step(start, ff_clamp(fraction, 0, 1), along));
}

typedef struct ff_box {
    vec2 low, high;
} ff_box;

#define FF_EMPTY_BOX ((ff_box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

FF_INLINE ff_box ff_box_include(ff_box box, vec2 point)
{
    return (ff_box){{ff_min(box.low.x, point.x), ff_min(box.low.y, point.y)},
                    {ff_max(box.high.x, point.x), ff_max(box.high.y, point.y)}};
}

FF_INLINE ff_box ff_box_of_segment(vec2 start, vec2 end)
{
    return ff_box_include((ff_box){start, start}, end);
}

FF_INLINE double ff_box_diagonal(ff_box box)
{
    return vec2_distance(box.low, box.high);
}

#endif
