#include "estimator/recovery.h"
#include "assembly/kernel.h"

enum {
    CUBIC_TERMS = 10,
    QUADRATIC_TERMS = 6,
    MAX_PATCH = 64,   /* Triangles; any more are left out. */
    SMALLEST_STAR = 5 /* A vertex with fewer, or on the boundary, takes its neighbours' too. */
};

/* The triangles at each vertex. */
typedef struct stars {
    int *starts, *triangles;
    int *node_stamps, *triangle_stamps; /* The last patch that took each, by its vertex plus one. */
} stars;

typedef struct patch {
    int stamp;
    int triangles[MAX_PATCH], triangle_count;
    int nodes[6 * MAX_PATCH + 1], node_count;
    /* Local coordinates (along_s . x, along_t . x) about `centre`, in which the patch is round. */
    vec2 centre, along_s, along_t;
} patch;

/* Normal equations. Each row holds the matrix and then the right-hand sides, as three SIMD vectors.
 */
typedef union fit_row {
    double at[3 * FF_LANES];
    ff_lanes vectors[3];
} fit_row;

typedef struct fit {
    fit_row rows[CUBIC_TERMS];
} fit;

_Static_assert(CUBIC_TERMS + 2 * FF_MAX_RECOVERED <= 3 * FF_LANES, "a row holds all the fields");

static void fill_stars(const feflow_mesh *mesh, const stars *all)
{
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 3; i++)
            all->starts[mesh->triangles[t].nodes[i] + 2]++;
    for (int v = 0; v < mesh->vertex_count; v++)
        all->starts[v + 2] += all->starts[v + 1];
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 3; i++)
            all->triangles[all->starts[mesh->triangles[t].nodes[i] + 1]++] = t;
}

static void add_star(const feflow_mesh *mesh, const stars *all, int vertex, patch *around)
{
    for (int k = all->starts[vertex];
         k < all->starts[vertex + 1] && around->triangle_count < MAX_PATCH; k++) {
        const int triangle = all->triangles[k];
        if (all->triangle_stamps[triangle] == around->stamp)
            continue;
        all->triangle_stamps[triangle] = around->stamp;
        around->triangles[around->triangle_count++] = triangle;
        for (int i = 0; i < 6; i++) {
            const int node = mesh->triangles[triangle].nodes[i];
            around->nodes[around->node_count] = node;
            around->node_count += all->node_stamps[node] != around->stamp;
            all->node_stamps[node] = around->stamp;
        }
    }
}

static void gather_patch(const feflow_mesh *mesh, const stars *all, int vertex, patch *around)
{
    around->stamp = vertex + 1;
    around->triangle_count = around->node_count = 0;
    add_star(mesh, all, vertex, around);
    const int star_nodes = around->node_count;
    const bool closed = star_nodes == 3 * around->triangle_count + 1;
    const bool widen = !closed || around->triangle_count < SMALLEST_STAR;
    for (int i = 0; i < star_nodes && widen; i++)
        if (around->nodes[i] < mesh->vertex_count)
            add_star(mesh, all, around->nodes[i], around);

    around->centre = mesh->nodes[vertex];
    double xx = 0;
    double xy = 0;
    double yy = 0;
    for (int i = 0; i < around->node_count; i++) {
        const vec2 d = vec2_sub(mesh->nodes[around->nodes[i]], around->centre);
        xx += d.x * d.x / around->node_count;
        xy += d.x * d.y / around->node_count;
        yy += d.y * d.y / around->node_count;
    }
    around->along_s = (vec2){1 / sqrt(xx), 0};
    around->along_t = vec2_scale(1 / sqrt(yy - xy * xy / xx), (vec2){-xy / xx, 1});
}

/* `sample` comes with its values in place. */
FF_INLINE void add_sample(fit *equations, const patch *around, int terms, vec2 point,
                          fit_row *sample)
{
    const vec2 d = vec2_sub(point, around->centre);
    const double s = vec2_dot(around->along_s, d);
    const double t = vec2_dot(around->along_t, d);
    sample->vectors[0] = (ff_lanes){1, s, t, s * s, s * t, t * t, s * s * s, s * s * t};
    sample->vectors[1] += (ff_lanes){s * t * t, t * t * t};
#pragma GCC unroll 10
    for (int i = 0; i < terms; i++)
#pragma GCC unroll 3
        for (int v = 0; v < 3; v++)
            equations->rows[i].vectors[v] += sample->at[i] * sample->vectors[v];
}

/* Gaussian elimination, completed only for the terms from `first` on. A term that the patch cannot
 * determine comes out as zero. */
FF_INLINE void solve_fit(fit *equations, int terms, int first)
{
    const double negligible = 1e-9 * equations->rows[0].at[0];
    for (int i = 0; i < terms; i++) {
        fit_row *pivot = &equations->rows[i];
        const double inverse = pivot->at[i] > negligible ? 1 / pivot->at[i] : 0;
        for (int v = 0; v < 3; v++)
            pivot->vectors[v] *= inverse;
        for (int row = i < first ? i + 1 : first; row < terms; row++) {
            const double factor = row == i ? 0 : equations->rows[row].at[i];
            for (int v = 0; v < 3; v++)
                equations->rows[row].vectors[v] -= factor * pivot->vectors[v];
        }
    }
}

/* Rewrites the terms of one degree in s and t, by falling powers of s, as terms in x and y. */
FF_INLINE void to_global(const patch *around, int degree, const fit *equations, fit_row global[4])
{
    const int first = degree * (degree + 1) / 2;
    for (int i = 0; i <= degree; i++)
        global[i] = (fit_row){{0}};
    for (int power = 0; power <= degree; power++) {
        double product[4] = {1, 0, 0, 0};
        for (int n = 0; n < degree; n++) {
            const vec2 factor = n < power ? around->along_t : around->along_s;
            for (int i = n + 1; i >= 0; i--)
                product[i] = product[i] * factor.x + (i > 0 ? product[i - 1] * factor.y : 0);
        }
        for (int i = 0; i <= degree; i++)
            for (int v = 1; v < 3; v++)
                global[i].vectors[v] += product[i] * equations->rows[first + power].vectors[v];
    }
}

FF_VECTORISED static void fit_velocities(const patch *around, int count,
                                         const feflow_field *const *fields,
                                         ff_remainder *remainders)
{
    fit equations = {0};
    for (int i = 0; i < around->node_count; i++) {
        fit_row sample = {{0}};
        for (int k = 0; k < count; k++) {
            sample.at[CUBIC_TERMS + 2 * k] = fields[k]->velocity[around->nodes[i]].x;
            sample.at[CUBIC_TERMS + 2 * k + 1] = fields[k]->velocity[around->nodes[i]].y;
        }
        add_sample(&equations, around, CUBIC_TERMS, fields[0]->mesh->nodes[around->nodes[i]],
                   &sample);
    }
    fit_row global[4];
    solve_fit(&equations, CUBIC_TERMS, QUADRATIC_TERMS);
    to_global(around, 3, &equations, global);
    for (int k = 0; k < count; k++)
        for (int i = 0; i < 4; i++)
            remainders[k].cubic[i] =
                (vec2){global[i].at[CUBIC_TERMS + 2 * k], global[i].at[CUBIC_TERMS + 2 * k + 1]};
}

/* The samples lie half way from the centre to each vertex, where a linear pressure is at its best.
 */
FF_VECTORISED static void fit_pressures(const patch *around, int count,
                                        const feflow_field *const *fields, ff_remainder *remainders)
{
    fit equations = {0};
    for (int n = 0; n < around->triangle_count; n++) {
        vec2 nodes[6];
        ff_mesh_triangle_nodes(fields[0]->mesh, around->triangles[n], nodes);
        const vec2 centre = vec2_scale(1.0 / 3, vec2_add(vec2_add(nodes[0], nodes[1]), nodes[2]));
        for (int i = 0; i < 3; i++) {
            const vec2 point = vec2_blend(centre, nodes[i], 0.5);
            fit_row sample = {{0}};
            for (int k = 0; k < count; k++) {
                const ff_interior *own = &fields[k]->interiors[around->triangles[n]];
                sample.at[CUBIC_TERMS + k] =
                    own->pressure + vec2_dot(own->pressure_slope, vec2_sub(point, nodes[0]));
            }
            add_sample(&equations, around, QUADRATIC_TERMS, point, &sample);
        }
    }
    solve_fit(&equations, QUADRATIC_TERMS, 3);
    fit_row global[4];
    to_global(around, 2, &equations, global);
    for (int k = 0; k < count; k++)
        for (int i = 0; i < 3; i++)
            remainders[k].quadratic[i] = global[i].at[CUBIC_TERMS + k];
}

feflow_status ff_recover_remainders(int count, const feflow_field *const *fields,
                                    ff_remainder *remainders)
{
    const feflow_mesh *mesh = fields[0]->mesh;
    FF_SCRATCH int *starts = NULL;
    FF_SCRATCH int *triangles = NULL;
    FF_SCRATCH int *stamps = NULL;
    FF_ALLOCATE(mesh, stamps, mesh->node_count + mesh->triangle_count);
    FF_ALLOCATE(mesh, starts, mesh->vertex_count + 2);
    FF_ALLOCATE(mesh, triangles, 3 * mesh->triangle_count);
    const stars all = {starts, triangles, stamps, stamps + mesh->node_count};
    fill_stars(mesh, &all);
    for (int v = 0; v < mesh->vertex_count; v++, remainders += count) {
        patch around;
        gather_patch(mesh, &all, v, &around);
        fit_velocities(&around, count, fields, remainders);
        fit_pressures(&around, count, fields, remainders);
    }
    return FEFLOW_OK;
}
