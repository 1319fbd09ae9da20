/* How exact the nodes of a loop are, and which of them are corners. */
#include "mesh/contour.h"

#include <float.h>

/* Between the turns of a hexagon and of the seven edges that are Gmsh's coarsest circle. */
static const double sharp_turn = 0.96;
static const double slightest_corner = 1e-4;
/* However the nodes of a circle are spaced, the turn at one is less than the sum of the turns at
 * its neighbours. A corner turns by this many times that sum. */
static const double prominence = 2;

static void clear_contour(void *self)
{
    ff_contour *contour = self;
    free(contour->points);
    free(contour->corners);
    free(contour->spans.items);
}

static bool has_digits(double value, int digits)
{
    if (fabs(value) < 1e-100)
        return true;
    const double scaled = value * pow(10, digits - 1 - floor(log10(fabs(value))));
    return fabs(scaled - round(scaled)) < 1e-3;
}

/* Files from other programs often hold six or eight digits, or single precision. Fewer than six are
 * taken for round numbers. */
static double rounding_of(int count, const vec2 *points)
{
    ff_box box = FF_EMPTY_BOX;
    double largest = DBL_MIN;
    bool single = true;
    int digits = 6;
    for (int i = 0; i < count; i++) {
        const vec2 p = points[i];
        box = ff_box_include(box, p);
        largest = ff_max(largest, ff_max(fabs(p.x), fabs(p.y)));
        single = single && (float)p.x == p.x && (float)p.y == p.y;
        while (digits < 12 && !(has_digits(p.x, digits) && has_digits(p.y, digits)))
            digits++;
    }
    const double decimal = digits < 12 ? pow(10, floor(log10(largest)) + 1 - digits) : 0;
    const double binary = (single ? FLT_EPSILON : 16 * DBL_EPSILON) * largest;
    return 3 * ff_max(decimal, binary) + 1e-10 * ff_box_diagonal(box);
}

/* The points of the second time round have neighbours on both sides. */
static const vec2 *vertex_of(const ff_contour *contour, int edge)
{
    return ff_contour_points(contour, edge % contour->edge_count + contour->edge_count);
}

static double turn_at(const vec2 *point)
{
    return vec2_angle(vec2_sub(point[0], point[-1]), vec2_sub(point[1], point[0]));
}

/* The least turn that rounding cannot explain. Round numbers look rounded, hence the cap. */
static double noise_at(const ff_contour *contour, const vec2 *point)
{
    const double step =
        ff_min(vec2_distance(point[-1], point[0]), vec2_distance(point[0], point[1]));
    return ff_clamp(2 * contour->tolerance / step, slightest_corner, 0.05);
}

/* The sum of the turns on either side of the vertices from `first` to `last`. A corner says nothing
 * of how the boundary bends, so the other side stands in for it. */
static double turns_beside(const ff_contour *contour, int first, int last)
{
    const int count = contour->edge_count;
    const bool vertices = contour->stride == 1;
    const bool corner_before = vertices && contour->corners[(first + count - 1) % count] != 0;
    const bool corner_after = vertices && contour->corners[(last + 1) % count] != 0;
    const double before = corner_before ? 0 : fabs(turn_at(vertex_of(contour, first) - 1));
    const double after = corner_after ? 0 : fabs(turn_at(vertex_of(contour, last) + 1));
    return (corner_before || corner_after ? 2 : 1) * (before + after);
}

/* Marks the vertices from `first` to `last` if each of them stands out from those beside them. */
static void mark_if_prominent(ff_contour *contour, int first, int last)
{
    const double smooth_turn = prominence * turns_beside(contour, first, last);
    for (int e = first; e <= last; e++) {
        const vec2 *vertex = vertex_of(contour, e);
        if (!(fabs(turn_at(vertex)) > smooth_turn + noise_at(contour, vertex)))
            return;
    }
    for (int e = first; e <= last; e++)
        contour->corners[e % contour->edge_count] = turn_at(vertex_of(contour, e));
}

static void find_corners(ff_contour *contour)
{
    for (int e = 0; e < contour->edge_count; e++) {
        const double turn = turn_at(vertex_of(contour, e));
        contour->corners[e] = fabs(turn) > sharp_turn ? turn : 0;
    }
    /* The ends of a chamfer of one edge hide each other, so they are judged as a pair. */
    for (int e = 0; e < contour->edge_count && contour->stride == 1; e++)
        if (contour->corners[e] == 0 && contour->corners[(e + 1) % contour->edge_count] == 0)
            mark_if_prominent(contour, e, e + 1);
    for (int e = 0; e < contour->edge_count; e++)
        mark_if_prominent(contour, e, e);
    for (int e = contour->edge_count - 1; e >= 0; e--)
        mark_if_prominent(contour, e, e);
}

feflow_status ff_contour_create(feflow_context *context, int edge_count, int stride,
                                const vec2 *points, ff_contour **contour)
{
    const int count = edge_count * stride;
    FF_SCOPED ff_contour *self = NULL;
    FF_NEW(context, self, clear_contour);
    self->edge_count = edge_count;
    self->stride = stride;
    self->tolerance = rounding_of(count, points);
    FF_ALLOCATE(self, self->corners, edge_count);
    FF_ALLOCATE(self, self->points, 3 * count + 1);
    for (int i = 0; i <= 3 * count; i++)
        self->points[i] = points[i % count];
    find_corners(self);
    FF_TRY(ff_contour_find_spans(self));
    *contour = ff_retain(self);
    return FEFLOW_OK;
}
