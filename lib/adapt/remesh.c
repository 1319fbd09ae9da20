/* Making the first mesh and the next one, within a budget. */
#include "adapt/adapt.h"
#include "mesh/mesher.h"

enum {
    BUDGET_ATTEMPTS = 5,
    FEWEST_TO_SPLIT = 12000 /* In smaller meshes the gentler gradation would cost too much. */
};

static const double gradation_to_split = 0.33;

/* About half the thickness of a laminar boundary layer. */
static double wall_size(const feflow_problem *problem)
{
    return problem->reference_length * ff_clamp(1.5 / sqrt(ff_reynolds(problem)), 0.01, 0.125);
}

/* The strip behind the body. Left too coarse, it fills with wiggles that stall Newton's method. */
typedef struct wake {
    vec2 direction;
    ff_box body; /* Along and across that direction. */
    double size, length, growth;
} wake;

static vec2 in_wake_axes(const wake *strip, vec2 point)
{
    return (vec2){vec2_dot(strip->direction, point), vec2_cross(strip->direction, point)};
}

/* A laminar wake widens as the root of the distance. */
static int wake_size(vec2 point, double *size, void *data)
{
    const wake *strip = data;
    const vec2 p = in_wake_axes(strip, point);
    const vec2 nearest = {ff_max(p.x, strip->body.low.x),
                          ff_clamp(p.y, strip->body.low.y, strip->body.high.y)};
    const double behind = ff_max(0, p.x - strip->body.high.x) / strip->length;
    *size = strip->size * sqrt(1 + behind) + strip->growth * vec2_distance(p, nearest);
    return 0;
}

static feflow_status set_first_sizes(feflow_mesher *mesher, const feflow_problem *problem,
                                     double coarsening, wake *strip)
{
    const ff_outline *outline = mesher->outline;
    const ff_names *names = outline->geometry->names;
    FF_SCRATCH bool *body = NULL;
    FF_SCRATCH double *lengths = NULL;
    FF_TRY(ff_problem_select(problem, names, NULL, &body));
    FF_ALLOCATE(mesher, lengths, names->patch_count);
    *strip =
        (wake){.direction = vec2_polar(ff_radians(problem->stream_degrees)), .body = FF_EMPTY_BOX};
    for (int i = 0; i < outline->polygon.count; i++) {
        const ff_segment *segment = &outline->polygon.items[i];
        const int patch = outline->geometry->curves.items[segment->curve].patch;
        lengths[patch] += vec2_distance(segment->start, segment->end);
        if (body[patch] && segment->loop != outline->outer_loop)
            strip->body = ff_box_include(strip->body, in_wake_axes(strip, segment->start));
    }
    /* The bounds by length keep the mesh modest when the reference length says little. */
    mesher->corner_size = INFINITY;
    for (int patch = 0; patch < names->patch_count; patch++) {
        const double size = coarsening * ff_max(wall_size(problem), lengths[patch] / 400);
        mesher->patch_sizes[patch] = body[patch] ? size : INFINITY;
        mesher->corner_size = ff_min(mesher->corner_size, coarsening * size / 10);
    }
    mesher->size = coarsening * outline->extent / 16;
    mesher->growth = ff_min(1, 0.45 * sqrt(coarsening));
    strip->length = ff_box_diagonal(strip->body);
    strip->size = coarsening * 2 * ff_max(wall_size(problem), strip->length / 50);
    strip->growth = mesher->growth;
    return feflow_mesher_set_size_function(mesher, isfinite(strip->length) ? wake_size : NULL,
                                           strip);
}

feflow_status ff_first_mesh(const ff_outline *outline, const feflow_problem *problem,
                            int64_t max_triangles, feflow_mesh **mesh)
{
    FF_SCOPED feflow_mesher *mesher = NULL;
    FF_SCOPED feflow_mesh *made = NULL;
    wake strip;
    FF_TRY(ff_mesher_create(outline, &mesher));
    for (int attempt = 0; attempt < BUDGET_ATTEMPTS; attempt++) {
        FF_ASSIGN(made, NULL);
        FF_TRY(set_first_sizes(mesher, problem, pow(1.7, attempt), &strip));
        FF_TRY(feflow_mesher_generate(mesher, &made));
        if (made->triangle_count <= max_triangles)
            break;
    }
    if (made->triangle_count > max_triangles)
        ff_log(FF_CONTEXT(outline), FEFLOW_LOG_WARNING,
               "the outline needs %d triangles, more than the budget of %lld", made->triangle_count,
               (long long)max_triangles);
    *mesh = ff_retain(made);
    return FEFLOW_OK;
}

double ff_expected_triangles(const feflow_mesh *mesh, const double *sizes)
{
    double count = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *nodes = mesh->triangles[t].nodes;
        const double size = (sizes[nodes[0]] + sizes[nodes[1]] + sizes[nodes[2]]) / 3;
        count += ff_square(ff_mesh_triangle_size(mesh, t) / size);
    }
    return 1.1 * count;
}

feflow_status ff_remesh(const feflow_mesh *old, double *sizes, int64_t max_triangles,
                        feflow_mesh **mesh, bool *at_budget)
{
    FF_SCOPED feflow_mesher *mesher = NULL;
    FF_SCOPED feflow_mesh *made = NULL;
    FF_TRY(ff_mesher_create(old->outline, &mesher));
    FF_TRY(feflow_mesher_set_growth(mesher, 1));
    *at_budget = false;
    mesher->splits =
        ff_min(ff_expected_triangles(old, sizes), (double)max_triangles) > FEWEST_TO_SPLIT;
    if (mesher->splits)
        ff_limit_gradation(old, gradation_to_split, sizes);
    double count = ff_expected_triangles(old, sizes);
    for (int attempt = 0; attempt < BUDGET_ATTEMPTS; attempt++) {
        if (count > (double)max_triangles) {
            *at_budget = true;
            const double factor = pow(count / (0.95 * (double)max_triangles), 0.5 + 0.15 * attempt);
            for (int v = 0; v < old->vertex_count; v++)
                sizes[v] *= factor;
        }
        FF_ASSIGN(made, NULL);
        FF_TRY(feflow_mesher_set_background(mesher, old, sizes));
        FF_TRY(feflow_mesher_generate(mesher, &made));
        if (made->triangle_count <= max_triangles) {
            *mesh = ff_retain(made);
            return FEFLOW_OK;
        }
        count = made->triangle_count;
    }
    *mesh = ff_retain(old);
    return FEFLOW_OK;
}
