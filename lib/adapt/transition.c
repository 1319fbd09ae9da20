/* From errors to sizes (the thesis, equations 2.29 to 2.34). */
#include "adapt/adapt.h"

/* How far a size may change in one cycle, since an estimate holds only near its own mesh. */
static const double most_refinement = 4;
static const double most_corner_refinement = 16;
static const double most_coarsening = 2;
/* The steepest slope of the size field. */
static const double gradation = 0.5;

/* How far the velocity in the middle of a side may be from linear, over the greatest speed. */
static const double greatest_bend = 0.04;

/* An element's error falls as h^order, so this size brings it to the share that every element may
 * have. */
static double equidistributed_size(double size, double error, double allowed_error, double order)
{
    return size * pow(allowed_error / error, 1 / order);
}

void ff_limit_gradation(const feflow_mesh *mesh, double slope, double *sizes)
{
    bool changed = true;
    for (int sweep = 0; changed; sweep++) {
        changed = false;
        for (int k = 0; k < mesh->triangle_count; k++) {
            const int *nodes = mesh->triangles[sweep % 2 ? mesh->triangle_count - 1 - k : k].nodes;
            for (int i = 0; i < 3; i++) {
                const int a = nodes[i];
                const int b = nodes[(i + 1) % 3];
                const double limit = ff_min(sizes[a], sizes[b]) +
                                     slope * vec2_distance(mesh->nodes[a], mesh->nodes[b]);
                double *larger = &sizes[sizes[a] > sizes[b] ? a : b];
                changed |= *larger > 1.001 * limit;
                *larger = ff_min(*larger, limit);
            }
        }
    }
}

/* The mesh around a vertex. */
typedef struct neighbourhood {
    double size, error; /* Means over its triangles. */
    int triangles;
    bool singular;
} neighbourhood;

/* The mean error is taken in the `power` in which errors add up. */
static feflow_status survey(const feflow_mesh *mesh, const double *errors, double power,
                            neighbourhood *around)
{
    for (int t = 0; t < mesh->triangle_count; t++) {
        if (!(errors[t] >= 0 && isfinite(errors[t])))
            return FF_FAIL(mesh, FEFLOW_ERR_ARGUMENT, "the error of triangle %d is %g", t,
                           errors[t]);
        const double log_size = log(ff_mesh_triangle_size(mesh, t));
        const double error = pow(errors[t], power);
        for (int i = 0; i < 3; i++) {
            neighbourhood *own = &around[mesh->triangles[t].nodes[i]];
            own->size += log_size;
            own->error += error;
            own->triangles++;
        }
    }
    for (int v = 0; v < mesh->vertex_count; v++) {
        around[v].size = exp(around[v].size / around[v].triangles);
        around[v].error = pow(around[v].error / around[v].triangles, 1 / power);
    }
    for (int e = 0; e < mesh->edge_count; e++)
        around[mesh->edges[e].nodes[0]].singular = ff_edge_starts_at_tip(mesh, &mesh->edges[e]);
    return FEFLOW_OK;
}

/* At a singular corner the error falls far more slowly with the size. */
static void equidistribute(const feflow_mesh *mesh, const neighbourhood *around,
                           double allowed_error, double order, double singular_order, double *sizes)
{
    for (int v = 0; v < mesh->vertex_count; v++) {
        const neighbourhood *own = &around[v];
        const bool sharp = own->singular && own->error > allowed_error;
        sizes[v] = ff_clamp(equidistributed_size(own->size, own->error, allowed_error,
                                                 sharp ? singular_order : order),
                            own->size / (sharp ? most_corner_refinement : most_refinement),
                            own->size * most_coarsening);
    }
    ff_limit_gradation(mesh, gradation, sizes);
}

feflow_status feflow_adapt_sizes(const feflow_mesh *mesh, const double *triangle_errors,
                                 double target, double *sizes)
{
    FF_REQUIRE(mesh, triangle_errors && sizes);
    FF_TRY(ff_check_positive(mesh, "the target error", target));
    FF_SCRATCH neighbourhood *around = NULL;
    FF_ALLOCATE(mesh, around, mesh->vertex_count);
    FF_TRY(survey(mesh, triangle_errors, 2, around));
    equidistribute(mesh, around, target / sqrt(mesh->triangle_count), 2, 1, sizes);
    return FEFLOW_OK;
}

/* A triangle's error falls as h^3, its area included. Equal errors e then take the sum of
 * (error / e)^(2/3) triangles, and that count times e^2 is the square of the target. */
feflow_status ff_sizes_for_norm(const feflow_mesh *mesh, const double *errors, double target,
                                double *sizes)
{
    FF_SCRATCH neighbourhood *around = NULL;
    FF_ALLOCATE(mesh, around, mesh->vertex_count);
    FF_TRY(survey(mesh, errors, 2, around));
    double roots = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        roots += cbrt(ff_square(around[v].error)) * around[v].triangles / 3;
    equidistribute(mesh, around, roots > 0 ? pow(target * target / roots, 0.75) : target, 3, 1,
                   sizes);
    return FEFLOW_OK;
}

/* A triangle's share of a force's error is its area times h^4. Equal shares e then take the sum of
 * (share / e)^(1/3) triangles, and that count times e is the target. */
feflow_status feflow_adapt_sizes_for_goal(const feflow_mesh *mesh, const double *shares,
                                          double target, double *sizes)
{
    FF_REQUIRE(mesh, shares && sizes);
    FF_TRY(ff_check_positive(mesh, "the target error", target));
    FF_SCRATCH neighbourhood *around = NULL;
    FF_ALLOCATE(mesh, around, mesh->vertex_count);
    FF_TRY(survey(mesh, shares, 1, around));
    double roots = 0;
    for (int v = 0; v < mesh->vertex_count; v++)
        roots += cbrt(around[v].error) * around[v].triangles / 3;
    equidistribute(mesh, around, roots > 0 ? pow(target / roots, 1.5) : target, 6, 1.5, sizes);
    return FEFLOW_OK;
}

/* A force feels little of a distant wake, but Newton's method fails if the wake is not resolved at
 * all. So no side may be so long that the velocity along it is far from linear. */
void ff_keep_resolved(const feflow_field *flow, double *sizes)
{
    const feflow_mesh *mesh = flow->mesh;
    const double allowed = greatest_bend * ff_field_greatest_speed(flow);
    for (int t = 0; t < mesh->triangle_count; t++) {
        const int *nodes = mesh->triangles[t].nodes;
        double bend = 0;
        for (int i = 0; i < 3; i++)
            bend = ff_max(bend, ff_field_bend(flow, nodes[i], nodes[(i + 1) % 3], nodes[3 + i]));
        const double longest = ff_mesh_triangle_size(mesh, t) * ff_max(0.5, sqrt(allowed / bend));
        for (int i = 0; i < 3 && bend > 0; i++)
            sizes[nodes[i]] = ff_min(sizes[nodes[i]], longest);
    }
    ff_limit_gradation(mesh, gradation, sizes);
}
