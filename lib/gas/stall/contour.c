/* The inner line of a C-grid: the wake's cut, and the wall. */
#include "gas/stall/cgrid.h"

enum {
    SAMPLES_PER_PIECE = 8192
};

/* The spacing at the nose and at the trailing edge, over the mean on that side. */
static const double nose_spacing = 0.12;
static const double tail_spacing = 0.25;

typedef FF_LIST(vec2) polyline;

double ff_growth_ratio(double first, double total, int count)
{
    double low = 0.01;
    double high = 100;
    for (int i = 0; i < 200; i++) {
        const double ratio = sqrt(low * high);
        const double sum =
            fabs(ratio - 1) < 1e-12 ? count : expm1(count * log(ratio)) / (ratio - 1);
        *(first * sum > total ? &high : &low) = ratio;
    }
    return low;
}

static int nearest_to(const polyline *line, vec2 point)
{
    int nearest = 0;
    for (int i = 1; i < line->count; i++)
        if (vec2_distance(line->items[i], point) < vec2_distance(line->items[nearest], point))
            nearest = i;
    return nearest;
}

/* All of the section but a blunt base, in pieces that each have both their ends. */
static feflow_status sample_section(const feflow_airfoil *airfoil, vec2 tail, polyline *loop)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_TRY(feflow_geometry_create(FF_CONTEXT(airfoil), &geometry));
    FF_TRY(feflow_geometry_add_airfoil(geometry, "airfoil", airfoil));
    if (feflow_geometry_loop_count(geometry) != 1)
        return FF_FAIL(airfoil, FEFLOW_ERR_GEOMETRY,
                       "a C-grid goes round one body, so the aerofoil may have no cylinder");
    const int64_t pieces = feflow_geometry_piece_count(geometry, 0);
    int64_t first = 0;
    int64_t base = -1;
    double least = INFINITY;
    for (int64_t k = 0; k < 2 * pieces; k++) {
        vec2 point;
        FF_TRY(feflow_geometry_evaluate(geometry, 0, k / 2, 0.5 * (double)(k % 2), &point, NULL));
        if (vec2_distance(point, tail) < least) {
            least = vec2_distance(point, tail);
            base = k % 2 ? k / 2 : -1;
            first = (k + 1) / 2;
        }
    }
    for (int64_t k = 0; k < pieces - (base >= 0); k++)
        for (int s = k > 0; s <= SAMPLES_PER_PIECE; s++) {
            vec2 point;
            FF_TRY(feflow_geometry_evaluate(geometry, 0, (first + k) % pieces,
                                            (double)s / SAMPLES_PER_PIECE, &point, NULL));
            FF_APPEND(airfoil, *loop, point);
        }
    return FEFLOW_OK;
}

static void run_clockwise(const polyline *loop)
{
    double area = 0;
    for (int i = 0; i < loop->count; i++)
        area += vec2_cross(loop->items[i], loop->items[(i + 1) % loop->count]);
    for (int i = 0, k = loop->count - 1; area > 0 && i < k; i++, k--) {
        const vec2 held = loop->items[i];
        loop->items[i] = loop->items[k];
        loop->items[k] = held;
    }
}

/* Draws each side in to the middle of the base, as the fourth power of the way along the chord. */
static void close_base(const polyline *loop, int nose, vec2 tail)
{
    const vec2 ends[2] = {loop->items[0], loop->items[loop->count - 1]};
    const vec2 front = loop->items[nose];
    const vec2 chord = vec2_sub(tail, front);
    for (int i = 0; i < loop->count; i++) {
        const vec2 end = ends[i > nose];
        const double way = vec2_dot(vec2_sub(loop->items[i], front), chord) /
                           vec2_dot(vec2_sub(end, front), chord);
        loop->items[i] = vec2_step(loop->items[i], ff_square(ff_square(way)), vec2_sub(tail, end));
    }
}

/* The cubic from 0 to 1 with these slopes at its ends. */
static double clustered(double s, double first_slope, double last_slope)
{
    return s * s * (3 - 2 * s) + first_slope * s * (1 - s) * (1 - s) - last_slope * s * s * (1 - s);
}

/* Divides the line from `side`, in steps of `stride` both there and in the result. */
static void divide_side(const vec2 *side, int samples, int cells, ptrdiff_t stride, vec2 *points)
{
    double length = 0;
    for (int k = 0; k < samples; k++)
        length += vec2_distance(side[k * stride], side[(k + 1) * stride]);
    double covered = 0;
    for (int i = 0, k = 0; i <= cells; i++) {
        const double wanted = length * clustered((double)i / cells, nose_spacing, tail_spacing);
        double step = vec2_distance(side[k * stride], side[(k + 1) * stride]);
        while (k + 1 < samples && covered + step < wanted) {
            covered += step;
            k++;
            step = vec2_distance(side[k * stride], side[(k + 1) * stride]);
        }
        points[i * stride] =
            vec2_blend(side[k * stride], side[(k + 1) * stride], (wanted - covered) / step);
    }
}

/* The cut leaves along the bisector of the trailing edge, and bends to the chord's direction. */
static void lay_wake(vec2 chord, double length, feflow_cgrid *grid)
{
    vec2 *points = grid->points;
    const int upper = grid->ni - 1 - grid->wake;
    const vec2 tail = points[grid->wake];
    const vec2 below = vec2_sub(tail, points[grid->wake + 1]);
    const vec2 above = vec2_sub(tail, points[upper - 1]);
    const vec2 bisector = vec2_unit(vec2_add(vec2_unit(below), vec2_unit(above)));
    const double first = (vec2_norm(below) + vec2_norm(above)) / 2;
    const double ratio = ff_growth_ratio(first, length, grid->wake);
    const double bend = 0.3 * vec2_norm(chord);
    const vec2 along = vec2_unit(chord);
    const vec2 across = vec2_step(bisector, -vec2_dot(bisector, along), along);
    double distance = 0;
    for (int k = 0; k <= grid->wake; k++) {
        points[grid->wake - k] = points[upper + k] =
            vec2_step(vec2_step(tail, distance, along), -bend * expm1(-distance / bend), across);
        distance += first * pow(ratio, k);
    }
}

feflow_status ff_lay_contour(const feflow_airfoil *airfoil, double wake_length, feflow_cgrid *grid)
{
    FF_SCRATCH polyline loop = {0};
    vec2 front;
    vec2 tail;
    FF_TRY(feflow_airfoil_get_chord(airfoil, &front, &tail));
    FF_TRY(sample_section(airfoil, tail, &loop));
    FF_REQUIRE(airfoil, loop.count > 2);
    run_clockwise(&loop);
    const int nose = nearest_to(&loop, front);
    const double base =
        vec2_distance(loop.items[0], loop.items[loop.count - 1]) / vec2_distance(front, tail);
    if (base > 1e-6)
        ff_log(FF_CONTEXT(airfoil), FEFLOW_LOG_WARNING,
               "the blunt trailing edge, of %.2g chords, is closed by thinning the rear of the "
               "section",
               base);
    close_base(&loop, nose, tail);
    const int cells = grid->ni - 1 - 2 * grid->wake;
    grid->nose = grid->wake + cells / 2;
    divide_side(loop.items + nose, nose, cells / 2, -1, grid->points + grid->nose);
    divide_side(loop.items + nose, loop.count - 1 - nose, cells - cells / 2, 1,
                grid->points + grid->nose);
    lay_wake(vec2_sub(tail, front), wake_length, grid);
    return FEFLOW_OK;
}
