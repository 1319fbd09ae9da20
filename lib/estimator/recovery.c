#include "estimator/recovery.h"

enum {
    CUBIC_TERMS = 10,
    QUADRATIC_TERMS = 6,
    MAX_PATCH = 64,   /* Triangles; any more are left out. */
    SMALLEST_STAR = 5 /* A vertex with fewer, or on the boundary, takes its neighbours' too. */
};

/* The triangles at each vertex. */
typedef struct stars {
    int *starts, *triangles;
} stars;

typedef struct patch {
    int triangles[MAX_PATCH], triangle_count;
    int nodes[6 * MAX_PATCH], node_count;
    /* Local coordinates (along_s . x, along_t . x) about `centre`, in which the patch is round. */
    vec2 centre, along_s, along_t;
} patch;

/* Normal equations with several right-hand sides. */
typedef struct fit {
    double matrix[CUBIC_TERMS][CUBIC_TERMS];
    double sides[CUBIC_TERMS][2 * FF_MAX_RECOVERED];
} fit;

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

static void add_once(int *list, int *count, int value)
{
    for (int i = 0; i < *count; i++)
        if (list[i] == value)
            return;
    list[(*count)++] = value;
}

static void add_star(const feflow_mesh *mesh, const stars *all, int vertex, patch *around)
{
    for (int k = all->starts[vertex];
         k < all->starts[vertex + 1] && around->triangle_count < MAX_PATCH; k++) {
        add_once(around->triangles, &around->triangle_count, all->triangles[k]);
        for (int i = 0; i < 6; i++)
            add_once(around->nodes, &around->node_count,
                     mesh->triangles[all->triangles[k]].nodes[i]);
    }
}

static void gather_patch(const feflow_mesh *mesh, const stars *all, int vertex, patch *around)
{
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

static inline void add_sample(fit *equations, const patch *around, int terms, vec2 point,
                              const double values[2 * FF_MAX_RECOVERED])
{
    const vec2 d = vec2_sub(point, around->centre);
    const double s = vec2_dot(around->along_s, d);
    const double t = vec2_dot(around->along_t, d);
    const double basis[CUBIC_TERMS] = {1,     s,         t,         s * s,     s * t,
                                       t * t, s * s * s, s * s * t, s * t * t, t * t * t};
    for (int i = 0; i < terms; i++) {
        for (int j = 0; j < terms; j++)
            equations->matrix[i][j] += basis[i] * basis[j];
        for (int k = 0; k < 2 * FF_MAX_RECOVERED; k++)
            equations->sides[i][k] += basis[i] * values[k];
    }
}

/* Gaussian elimination, back-substituted only as far as the term `first`. A term that the patch
 * cannot determine comes out as zero. */
static inline void solve_fit(fit *equations, int terms, int first)
{
    const double negligible = 1e-9 * equations->matrix[0][0];
    for (int i = 0; i < terms; i++) {
        const double inverse =
            equations->matrix[i][i] > negligible ? 1 / equations->matrix[i][i] : 0;
        for (int row = i < first ? i + 1 : first; row < terms; row++) {
            const double factor = row == i ? 0 : equations->matrix[row][i] * inverse;
            for (int j = 0; j < terms; j++)
                equations->matrix[row][j] -= factor * equations->matrix[i][j];
            for (int k = 0; k < 2 * FF_MAX_RECOVERED; k++)
                equations->sides[row][k] -= factor * equations->sides[i][k];
        }
    }
    for (int i = first; i < terms; i++)
        for (int k = 0; k < 2 * FF_MAX_RECOVERED; k++)
            equations->sides[i][k] *=
                equations->matrix[i][i] > negligible ? 1 / equations->matrix[i][i] : 0;
}

/* Rewrites a homogeneous polynomial in s and t, by falling powers of s, as one in x and y. */
static void to_global(const patch *around, int degree, const fit *equations, int side,
                      double *global)
{
    const int first = degree * (degree + 1) / 2;
    for (int i = 0; i <= degree; i++)
        global[i] = 0;
    for (int power = 0; power <= degree; power++) {
        double product[4] = {equations->sides[first + power][side]};
        for (int n = 0; n < degree; n++) {
            const vec2 factor = n < power ? around->along_t : around->along_s;
            for (int i = n + 1; i >= 0; i--)
                product[i] = product[i] * factor.x + (i > 0 ? product[i - 1] * factor.y : 0);
        }
        for (int i = 0; i <= degree; i++)
            global[i] += product[i];
    }
}

static void fit_velocities(const patch *around, int count, const feflow_field *const *fields,
                           ff_remainder *remainders)
{
    fit equations = {0};
    for (int i = 0; i < around->node_count; i++) {
        vec2 values[FF_MAX_RECOVERED] = {{0, 0}};
        for (int k = 0; k < count; k++)
            values[k] = fields[k]->velocity[around->nodes[i]];
        add_sample(&equations, around, CUBIC_TERMS, fields[0]->mesh->nodes[around->nodes[i]],
                   (const double *)values);
    }
    solve_fit(&equations, CUBIC_TERMS, QUADRATIC_TERMS);
    for (int k = 0; k < count; k++) {
        double x[4];
        double y[4];
        to_global(around, 3, &equations, 2 * k, x);
        to_global(around, 3, &equations, 2 * k + 1, y);
        for (int i = 0; i < 4; i++)
            remainders[k].cubic[i] = (vec2){x[i], y[i]};
    }
}

/* The samples lie half way from the centre to each vertex, where a linear pressure is at its best.
 */
static void fit_pressures(const patch *around, int count, const feflow_field *const *fields,
                          ff_remainder *remainders)
{
    fit equations = {0};
    for (int n = 0; n < around->triangle_count; n++) {
        vec2 nodes[6];
        ff_mesh_triangle_nodes(fields[0]->mesh, around->triangles[n], nodes);
        const vec2 centre = vec2_scale(1.0 / 3, vec2_add(vec2_add(nodes[0], nodes[1]), nodes[2]));
        for (int i = 0; i < 3; i++) {
            const vec2 point = vec2_blend(centre, nodes[i], 0.5);
            double values[2 * FF_MAX_RECOVERED] = {0};
            for (int k = 0; k < count; k++) {
                const ff_interior *own = &fields[k]->interiors[around->triangles[n]];
                values[k] =
                    own->pressure + vec2_dot(own->pressure_slope, vec2_sub(point, nodes[0]));
            }
            add_sample(&equations, around, QUADRATIC_TERMS, point, values);
        }
    }
    solve_fit(&equations, QUADRATIC_TERMS, 3);
    for (int k = 0; k < count; k++)
        to_global(around, 2, &equations, k, remainders[k].quadratic);
}

feflow_status ff_recover_remainders(int count, const feflow_field *const *fields,
                                    ff_remainder *remainders)
{
    const feflow_mesh *mesh = fields[0]->mesh;
    FF_SCRATCH int *starts = NULL;
    FF_SCRATCH int *triangles = NULL;
    FF_ALLOCATE(mesh, starts, mesh->vertex_count + 2);
    FF_ALLOCATE(mesh, triangles, 3 * mesh->triangle_count);
    const stars all = {starts, triangles};
    fill_stars(mesh, &all);
    for (int v = 0; v < mesh->vertex_count; v++, remainders += count) {
        patch around;
        gather_patch(mesh, &all, v, &around);
        fit_velocities(&around, count, fields, remainders);
        fit_pressures(&around, count, fields, remainders);
    }
    return FEFLOW_OK;
}
