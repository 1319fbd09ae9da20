/* Hyperbolic marching (Steger and Chaussee 1980).
 *
 * Grid lines are to cross at right angles, and each cell is to have a given area. For points as
 * complex numbers, with ' along a line, the step to the next line is then d = i area / conj(r').
 * Taking r' on the new line makes this a block-tridiagonal system for d. Smoothing that grows with
 * the distance from the wall keeps lines from running together over hollows (Chan and Steger 1992).
 */
#include "gas/stall/cgrid.h"

enum {
    ATTEMPTS = 5, /* Each smooths more than the last. */
    MOST_POINTS = 50000000
};

/* The cells along the cut would be needlessly thin, so they fan out, each side at about this slope.
 */
static const double wake_spread = 0.25;

/* The real-linear map z -> a z + b conj(z). */
typedef struct map {
    vec2 a, b;
} map;

static vec2 conjugate(vec2 z)
{
    return (vec2){z.x, -z.y};
}

static vec2 apply(map m, vec2 z)
{
    return vec2_add(vec2_turn(m.a, z), vec2_turn(m.b, conjugate(z)));
}

static map compose(map m, map n)
{
    return (map){vec2_add(vec2_turn(m.a, n.a), vec2_turn(m.b, conjugate(n.b))),
                 vec2_add(vec2_turn(m.a, n.b), vec2_turn(m.b, conjugate(n.a)))};
}

static map inverse(map m)
{
    const double determinant = vec2_dot(m.a, m.a) - vec2_dot(m.b, m.b);
    return (map){vec2_scale(1 / determinant, conjugate(m.a)), vec2_scale(-1 / determinant, m.b)};
}

typedef struct station {
    double evenness; /* How much of an even spacing is blended into the wall's. */
    int placed;      /* Its points so far. */
    vec2 step;
    map next; /* The step here, per unit of that at the next station. */
} station;

typedef struct marcher {
    int count;
    station *stations;
    vec2 *line;
    double first, ratio;                /* Of the heights of the wall's cells. */
    double even;                        /* The height of evenly spaced ones. */
    double smoothing, distance, height; /* The last two are of the line, and of its next step. */
} marcher;

/* The smoothing is a diffusion along the line, over a length in proportion to the step. */
static void eliminate(const marcher *work, int i)
{
    station *own = &work->stations[i];
    const vec2 *r = work->line + i;
    const vec2 before = vec2_sub(r[0], r[-1]);
    const vec2 after = vec2_sub(r[1], r[0]);
    const double width = (vec2_norm(before) + vec2_norm(after)) / 2;
    const vec2 tangent = vec2_unit(vec2_add(vec2_unit(before), vec2_unit(after)));
    const double slenderness = work->height / width;
    const double hollow = ff_max(0, vec2_angle(before, after));
    const double far = work->distance / (work->distance + 0.2);
    const double smoothing = work->smoothing * slenderness * (far + 4 * hollow) * (1 + slenderness);
    const vec2 coupling = vec2_scale(slenderness / 2, vec2_left(vec2_turn(tangent, tangent)));
    const double implicit = 2 * smoothing + slenderness / 4;
    const map lower = {{-implicit, 0}, vec2_scale(-1, coupling)};
    const map upper = {{implicit, 0}, vec2_scale(-1, coupling)}; /* Negated. */
    const map carried = compose(lower, own[-1].next);
    const map pivot = inverse((map){vec2_add((vec2){1 + 2 * implicit, 0}, carried.a), carried.b});
    const vec2 load =
        vec2_step(vec2_scale(work->height, vec2_left(tangent)), smoothing, vec2_sub(after, before));
    own->step = apply(pivot, vec2_sub(load, apply(lower, own[-1].step)));
    own->next = compose(pivot, upper);
}

/* The two ends go straight out from the cut. */
static void find_steps(const marcher *work, vec2 outwards)
{
    station *stations = work->stations;
    const int last = work->count - 1;
    stations[0].step = vec2_scale(-work->height, outwards);
    stations[last].step = vec2_scale(work->height, outwards);
    for (int i = 1; i < last; i++)
        eliminate(work, i);
    for (int i = last - 1; i > 0; i--)
        stations[i].step =
            vec2_add(stations[i].step, apply(stations[i].next, stations[i + 1].step));
}

static double distance_of(const marcher *work, const station *own, double j)
{
    const double stretched =
        work->first *
        (fabs(work->ratio - 1) < 1e-12 ? j : expm1(j * log(work->ratio)) / (work->ratio - 1));
    return stretched + own->evenness * (work->even * j - stretched);
}

/* The line marches in shorter steps than the wall's cells, and each station drops its points as
 * their distances are passed. */
static void march_all(feflow_cgrid *grid, marcher *work)
{
    const vec2 outwards = vec2_left(vec2_unit(vec2_sub(grid->points[0], grid->points[1])));
    const int parts = 2 + 200 / grid->nj;
    const int steps = parts * (grid->nj - 1);
    for (int i = 0; i < grid->ni; i++) {
        work->line[i] = grid->points[i];
        work->stations[i].placed = 1;
    }
    for (int k = 1; k <= steps; k++) {
        const double reached = distance_of(work, &work->stations[grid->nose], (double)k / parts);
        work->height = reached - work->distance;
        find_steps(work, outwards);
        for (int i = 0; i < grid->ni; i++) {
            station *own = &work->stations[i];
            for (; own->placed < grid->nj &&
                   (k == steps || distance_of(work, own, own->placed) <= reached);
                 own->placed++)
                grid->points[(ptrdiff_t)own->placed * grid->ni + i] =
                    vec2_step(work->line[i],
                              (distance_of(work, own, own->placed) - work->distance) / work->height,
                              own->step);
            work->line[i] = vec2_add(work->line[i], own->step);
        }
        work->distance = reached;
    }
}

/* Finds a cell with a corner that is not convex. */
static bool find_fold(const feflow_cgrid *grid, vec2 *place)
{
    for (int j = 0; j + 1 < grid->nj; j++)
        for (int i = 0; i + 1 < grid->ni; i++) {
            const vec2 p[4] = {ff_grid_point(grid, i, j), ff_grid_point(grid, i + 1, j),
                               ff_grid_point(grid, i + 1, j + 1), ff_grid_point(grid, i, j + 1)};
            *place = p[0];
            for (int k = 0; k < 4; k++)
                if (!(vec2_cross(vec2_sub(p[(k + 1) % 4], p[k]), vec2_sub(p[(k + 3) % 4], p[k])) >
                      0))
                    return true;
        }
    return false;
}

static feflow_status fill(feflow_cgrid *grid, double far_field, double wall_spacing)
{
    FF_SCRATCH station *stations = NULL;
    FF_SCRATCH vec2 *line = NULL;
    FF_ALLOCATE(grid, stations, grid->ni);
    FF_ALLOCATE(grid, line, grid->ni);
    const int cells = grid->nj - 1;
    for (int i = 0; i < grid->ni; i++) {
        const bool in_wake = i < grid->wake || i > grid->ni - 1 - grid->wake;
        const double behind =
            in_wake ? vec2_distance(grid->points[i], grid->points[grid->wake]) : 0;
        stations[i].evenness =
            ff_min(1, wake_spread * behind * behind / (behind + 0.1) / far_field);
    }
    vec2 place = {0, 0};
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        marcher work = {.count = grid->ni,
                        .stations = stations,
                        .line = line,
                        .first = wall_spacing,
                        .smoothing = pow(2.5, attempt)};
        double reach =
            far_field; /* Smoothing holds the line back where it bulges, so aim further. */
        for (int round = 0; round < 2; round++) {
            work.ratio = ff_growth_ratio(wall_spacing, reach, cells);
            work.even = reach / cells;
            work.distance = 0;
            march_all(grid, &work);
            reach *= ff_clamp(far_field / vec2_distance(ff_grid_point(grid, grid->nose, cells),
                                                        grid->points[grid->nose]),
                              1, 2);
        }
        if (!find_fold(grid, &place))
            return FEFLOW_OK;
    }
    return FF_FAIL(grid, FEFLOW_ERR_MESH,
                   "the grid folds at (%.4g, %.4g), before t = 0; use more points or a smaller "
                   "wall spacing, or smooth the section there",
                   place.x, place.y);
}

static void clear_cgrid(void *self)
{
    free(((feflow_cgrid *)self)->points);
}

feflow_status feflow_cgrid_create(const feflow_airfoil *airfoil, int64_t ni, int64_t nj,
                                  double far_field, double wall_spacing, feflow_cgrid **grid)
{
    FF_REQUIRE(airfoil, grid);
    if (ni < 33 || nj < 9 || (double)ni * (double)nj > MOST_POINTS || nj > ni)
        return FF_FAIL(airfoil, FEFLOW_ERR_ARGUMENT,
                       "a grid needs at least 33 x 9 points, more round than across, and at most "
                       "%d in all; not %lld x %lld",
                       MOST_POINTS, (long long)ni, (long long)nj);
    if (!(far_field >= 1 && far_field <= 1e4))
        return FF_FAIL(airfoil, FEFLOW_ERR_ARGUMENT,
                       "the far field must be from 1 to 10000 chords, not %g", far_field);
    if (!(wall_spacing >= 1e-8 && wall_spacing <= far_field / (double)(nj - 1)))
        return FF_FAIL(airfoil, FEFLOW_ERR_ARGUMENT,
                       "the wall spacing must be from 1e-08 to %g on this grid, not %g",
                       far_field / (double)(nj - 1), wall_spacing);
    FF_SCOPED feflow_cgrid *self = NULL;
    FF_NEW(airfoil, self, clear_cgrid);
    self->ni = (int)ni;
    self->nj = (int)nj;
    self->wake = (self->ni - 1) / 6;
    FF_ALLOCATE(self, self->points, ni * nj);
    FF_TRY(ff_lay_contour(airfoil, far_field, self));
    FF_TRY(fill(self, far_field, wall_spacing));
    *grid = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_cgrid_destroy(feflow_cgrid *grid)
{
    ff_release(grid);
}

int64_t feflow_cgrid_ni(const feflow_cgrid *grid)
{
    return grid ? grid->ni : 0;
}

int64_t feflow_cgrid_nj(const feflow_cgrid *grid)
{
    return grid ? grid->nj : 0;
}

int64_t feflow_cgrid_trailing_edge(const feflow_cgrid *grid)
{
    return grid ? grid->wake : 0;
}

feflow_status feflow_cgrid_get_points(const feflow_cgrid *grid, feflow_vec2 *points)
{
    FF_REQUIRE(grid, points);
    for (ptrdiff_t k = 0; k < (ptrdiff_t)grid->ni * grid->nj; k++)
        points[k] = grid->points[k];
    return FEFLOW_OK;
}
