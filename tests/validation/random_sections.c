/* Random sections, angles and cylinders either mesh soundly or are refused for a true reason. The
 * judge is a fine polygon of the four-digit formula, which shares no code with the library. */
#include "support/support.h"

#include <feflow/airfoil.h>
#include <feflow/mesh.h>

enum {
    TRIALS = 200,
    SIDE = 20000,
    LAST = 2 * SIDE,
    MOST_CYLINDERS = 3
};

/* How far a spline through a rounded table may lie from the formula. */
static const double slack = 3e-4;

typedef struct shape {
    int camber, crest, thickness; /* The digits. */
    double base;                  /* Half the height of a blunt edge. */
} shape;

typedef struct hollow {
    vec2 centre;
    double radius;
} hollow;

typedef struct tally {
    int meshed, cylinders, trailing, leading, lower, overlapping;
    double worst_area;
    int64_t most_triangles;
} tally;

static vec2 wall[LAST + 1];

/* `root` is sqrt(x), and is negative on the lower surface. */
static vec2 surface(shape form, double root)
{
    const double x = root * root;
    const double m = form.camber / 100.0;
    const double p = form.crest / 10.0;
    const double scale = m / ff_square(x < p ? p : 1 - p);
    const double mean = scale * ((x < p ? 0 : 1 - 2 * p) + 2 * p * x - x * x);
    const double angle = atan(2 * scale * (p - x));
    const double half = form.base * x + form.thickness / 20.0 *
                                            (0.2969 * fabs(root) - 0.1260 * x - 0.3516 * x * x +
                                             0.2843 * pow(x, 3) - 0.1036 * pow(x, 4));
    return (vec2){x - copysign(half, root) * sin(angle), mean + copysign(half, root) * cos(angle)};
}

static int random_integer(uint64_t *seed, int low, int high)
{
    return (int)random_between(seed, low, high + 1);
}

static feflow_airfoil *through_file(shape form, uint64_t *seed)
{
    const int side = random_integer(seed, 40, 120);
    const int sense = 2 * random_integer(seed, 0, 1) - 1;
    const char *path = scratch("section.dat");
    FILE *stream = fopen(path, "w");
    assert_non_null(stream);
    for (int i = -side; i <= side; i++) {
        const vec2 point = surface(form, sense * sin(M_PI / 2 * i / side));
        fprintf(stream, "%.6f %.6f\n", point.x, point.y);
    }
    fclose(stream);
    feflow_airfoil *airfoil = NULL;
    OK(feflow_airfoil_read(context, path, &airfoil));
    return airfoil;
}

/* A third each by digits, from a file, and from a file with a blunt edge. Fills `wall`. */
static feflow_airfoil *random_section(int trial, uint64_t *seed)
{
    shape form = {0};
    form.camber = random_integer(seed, 0, 7);
    form.crest = random_integer(seed, 3, 7);
    form.thickness = random_integer(seed, 5, 28);
    form.base = trial % 3 == 2 ? random_between(seed, 2e-4, 1e-2) : 0;
    for (int i = 0; i <= LAST; i++)
        wall[i] = surface(form, (double)(SIDE - i) / SIDE);
    if (trial % 3 > 0)
        return through_file(form, seed);
    char digits[40];
    feflow_airfoil *airfoil = NULL;
    snprintf(digits, sizeof digits, "%d%d%02d", form.camber, form.crest, form.thickness);
    OK(feflow_airfoil_create_naca(context, digits, &airfoil));
    return airfoil;
}

static double swept_area(vec2 pole, int from, int to)
{
    double area = 0;
    for (int i = from; i < to; i++)
        area += vec2_cross(vec2_sub(wall[i], pole), vec2_sub(wall[i + 1], pole)) / 2;
    return area;
}

static vec2 expected_centre(double position, double radius)
{
    if (position == 0)
        return (vec2){radius, 0};
    int i = 1;
    while (wall[i].x > position)
        i++;
    return vec2_step(wall[i], radius, vec2_left(vec2_unit(vec2_sub(wall[i + 1], wall[i - 1]))));
}

static double clearance(hollow cut, int from, int to)
{
    double least = INFINITY;
    for (int i = from; i <= to; i++)
        least = ff_min(least, vec2_distance(wall[i], cut.centre));
    return least - cut.radius;
}

/* Between the wall and the rim, from the first point within the hollow to the last. */
static double removed_area(hollow cut)
{
    int from = 0;
    int to = LAST;
    while (clearance(cut, from, from) > 0)
        from++;
    while (clearance(cut, to, to) > 0)
        to--;
    const double turn =
        vec2_angle(vec2_sub(wall[to], cut.centre), vec2_sub(wall[from], cut.centre));
    return swept_area(cut.centre, from, to) +
           ff_square(cut.radius) * (turn > 0 ? turn : turn + 2 * M_PI) / 2;
}

static double nearest_hollow(hollow cut, const hollow *others, int count)
{
    double least = INFINITY;
    for (int i = 0; i < count; i++)
        least = ff_min(least, vec2_distance(cut.centre, others[i].centre) - others[i].radius);
    return least - cut.radius;
}

/* Tries one more cylinder, and returns the change of the bodies' area. */
static double try_cylinder(feflow_airfoil *airfoil, uint64_t *seed, hollow *hollows, int *count,
                           tally *counts)
{
    const double position = ff_max(0, random_between(seed, -0.3, 0.99));
    const double radius = random_between(seed, 0.005, 0.07);
    const double gap = exp(random_between(seed, log(5e-4), log(2e-2)));
    const hollow cut = {expected_centre(position, radius), radius + gap};
    const struct {
        const char *words;
        double room;
        int *refusals;
    } reasons[] = {
        {"trailing edge", vec2_segment_distance(cut.centre, wall[0], wall[LAST]) - cut.radius,
         &counts->trailing},
        {"leading edge", position > 0 ? clearance(cut, SIDE, SIDE) : 1, &counts->leading},
        {"lower surface", position > 0 ? clearance(cut, SIDE, LAST) : 1, &counts->lower},
        {"overlaps", nearest_hollow(cut, hollows, *count), &counts->overlapping}};
    vec2 centre;
    const feflow_status status =
        feflow_airfoil_add_cylinder(airfoil, "cylinder", position, 2 * radius, gap, &centre);
    const char *message = feflow_context_message(context);
    for (int i = 0; i < FF_COUNT(reasons); i++) {
        EXPECT(status != FEFLOW_OK || reasons[i].room > -slack, "missed: %s", reasons[i].words);
        if (status == FEFLOW_ERR_GEOMETRY && strstr(message, reasons[i].words)) {
            EXPECT(reasons[i].room < slack, "untrue: %s", message);
            ++*reasons[i].refusals;
            return 0;
        }
    }
    OK(status);
    NEAR(vec2_distance(centre, cut.centre), 0, slack);
    hollows[(*count)++] = cut;
    return M_PI * radius * radius - removed_area(cut);
}

static void run_trial(int trial, uint64_t *seed, tally *counts)
{
    FF_SCOPED feflow_airfoil *airfoil = random_section(trial, seed);
    double area = swept_area(wall[0], 0, LAST);
    hollow hollows[MOST_CYLINDERS];
    int count = 0;
    for (int tries = random_integer(seed, 1, MOST_CYLINDERS); tries > 0; tries--)
        area += try_cylinder(airfoil, seed, hollows, &count, counts);

    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_airfoil(geometry, "wing", airfoil));
    OK(feflow_geometry_rotate(geometry, (vec2){0.25, 0}, random_between(seed, -180, 180)));
    OK(feflow_geometry_add_box(geometry, (vec2){-10, -10}, (vec2){20, 10}));
    OK(feflow_mesh_generate(geometry, 3, &mesh));
    OK(feflow_mesh_check(mesh));
    CLOSE(feflow_mesh_body_area(mesh), area, 2e-3);
    CLOSE(feflow_mesh_fluid_area(mesh) + feflow_mesh_body_area(mesh), 600, 1e-11);
    counts->meshed++;
    counts->cylinders += count;
    counts->worst_area = ff_max(counts->worst_area, fabs(feflow_mesh_body_area(mesh) / area - 1));
    if (feflow_mesh_triangle_count(mesh) > counts->most_triangles)
        counts->most_triangles = feflow_mesh_triangle_count(mesh);
}

TEST(random_sections_mesh_soundly_or_are_refused_for_a_true_reason)
{
    uint64_t seed = 2412;
    tally counts = {0};
    for (int trial = 0; trial < TRIALS; trial++)
        run_trial(trial, &seed, &counts);
    printf("%d sections meshed with %d cylinders: at most %lld triangles, area within %.1e\n",
           counts.meshed, counts.cylinders, (long long)counts.most_triangles, counts.worst_area);
    printf("cylinders refused: %d lower surface, %d overlap, %d trailing edge, %d leading edge\n",
           counts.lower, counts.overlapping, counts.trailing, counts.leading);
}

RUN_TESTS(CASE(random_sections_mesh_soundly_or_are_refused_for_a_true_reason))
