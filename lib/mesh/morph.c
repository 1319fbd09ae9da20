/* The displacement solves div (k grad d) = 0 with k the inverse of a triangle's area, so that the
 * small triangles at walls and corners move rigidly and the large ones take the strain. */
#include "mesh/morph.h"
#include "context/runtime.h"

#include <petscksp.h>

/* A triangle may lose this much of its quality. */
static const double most_distortion = 5;

struct ff_morph {
    ff_object object;
    feflow_mesh *mesh;
    bool *fixed; /* Per vertex. */
    Mat stiffness;
    KSP solver;
    Vec load, answer;
    vec2 *shifts; /* Of the vertices, during ff_morph_apply(). */
};

static void clear_morph(void *self)
{
    ff_morph *morph = self;
    if (ff_petsc_running()) {
        KSPDestroy(&morph->solver);
        MatDestroy(&morph->stiffness);
        VecDestroy(&morph->load);
        VecDestroy(&morph->answer);
    }
    free(morph->fixed);
    free(morph->shifts);
    ff_release(morph->mesh);
}

/* Each row is divided by its diagonal afterwards, as the entries span many orders of magnitude. */
static PetscErrorCode add_triangle(const ff_morph *morph, int triangle)
{
    const int *nodes = morph->mesh->triangles[triangle].nodes;
    vec2 sides[3];
    PetscInt columns[3];
    PetscInt rows[3];
    double entries[3][3];
    for (int i = 0; i < 3; i++) {
        sides[i] = vec2_sub(morph->mesh->nodes[nodes[(i + 2) % 3]],
                            morph->mesh->nodes[nodes[(i + 1) % 3]]);
        columns[i] = nodes[i];
        rows[i] = morph->fixed[nodes[i]] ? -1 : nodes[i];
    }
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            entries[i][j] =
                vec2_dot(sides[i], sides[j]) / ff_square(vec2_cross(sides[0], sides[1]));
    return MatSetValues(morph->stiffness, 3, rows, 3, columns, entries[0], ADD_VALUES);
}

static PetscErrorCode factorise(void *data)
{
    ff_morph *morph = data;
    const int count = morph->mesh->vertex_count;
    PC factors = NULL;
    PetscCall(MatCreateSeqAIJ(PETSC_COMM_SELF, count, count, 12, NULL, &morph->stiffness));
    PetscCall(MatSetOption(morph->stiffness, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
    for (int t = 0; t < morph->mesh->triangle_count; t++)
        PetscCall(add_triangle(morph, t));
    for (int v = 0; v < count; v++)
        PetscCall(MatSetValue(morph->stiffness, v, v, morph->fixed[v], ADD_VALUES));
    PetscCall(MatAssemblyBegin(morph->stiffness, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(morph->stiffness, MAT_FINAL_ASSEMBLY));
    PetscCall(MatCreateVecs(morph->stiffness, &morph->load, &morph->answer));
    PetscCall(MatGetDiagonal(morph->stiffness, morph->load));
    PetscCall(VecReciprocal(morph->load));
    PetscCall(MatDiagonalScale(morph->stiffness, morph->load, NULL));
    PetscCall(KSPCreate(PETSC_COMM_SELF, &morph->solver));
    PetscCall(KSPSetOptionsPrefix(morph->solver, FF_PETSC_PREFIX "morph_"));
    PetscCall(KSPSetOperators(morph->solver, morph->stiffness, morph->stiffness));
    PetscCall(KSPSetType(morph->solver, KSPPREONLY));
    PetscCall(KSPSetErrorIfNotConverged(morph->solver, PETSC_TRUE));
    PetscCall(KSPGetPC(morph->solver, &factors));
    PetscCall(PCSetType(factors, PCLU));
    return KSPSetFromOptions(morph->solver);
}

feflow_status ff_morph_create(const feflow_mesh *mesh, ff_morph **morph)
{
    FF_SCOPED ff_morph *self = NULL;
    FF_NEW(mesh, self, clear_morph);
    self->mesh = ff_retain(mesh);
    FF_ALLOCATE(self, self->fixed, mesh->vertex_count);
    FF_ALLOCATE(self, self->shifts, mesh->vertex_count);
    for (int e = 0; e < mesh->edge_count; e++)
        self->fixed[mesh->edges[e].nodes[0]] = true;
    FF_TRY(ff_petsc_run(FF_CONTEXT(self), factorise, self));
    *morph = ff_retain(self);
    return FEFLOW_OK;
}

typedef struct spreading {
    const ff_morph *morph;
    vec2 *shifts;
} spreading;

static PetscErrorCode spread_shifts(void *data)
{
    const spreading *job = data;
    const ff_morph *morph = job->morph;
    double *shifts = &job->shifts->x;
    for (int c = 0; c < 2; c++) {
        double *values = NULL;
        PetscCall(VecGetArrayWrite(morph->load, &values));
        for (int v = 0; v < morph->mesh->vertex_count; v++)
            values[v] = morph->fixed[v] ? shifts[2 * v + c] : 0;
        PetscCall(VecRestoreArrayWrite(morph->load, &values));
        PetscCall(KSPSolve(morph->solver, morph->load, morph->answer));
        PetscCall(VecGetArray(morph->answer, &values));
        for (int v = 0; v < morph->mesh->vertex_count; v++)
            shifts[2 * v + c] = morph->fixed[v] ? shifts[2 * v + c] : values[v];
        PetscCall(VecRestoreArray(morph->answer, &values));
    }
    return 0;
}

feflow_status ff_morph_spread(const ff_morph *morph, vec2 *shifts)
{
    return ff_petsc_run(FF_CONTEXT(morph), spread_shifts, &(spreading){morph, shifts});
}

static bool have_same_curves(const feflow_geometry *a, const feflow_geometry *b)
{
    bool same = a->curves.count == b->curves.count && a->loops.count == b->loops.count;
    for (int i = 0; same && i < a->curves.count; i++)
        same = a->curves.items[i].shape == b->curves.items[i].shape &&
               a->curves.items[i].patch == b->curves.items[i].patch;
    return same;
}

static vec2 shift_of(const feflow_mesh *mesh, const ff_outline *outline, const ff_edge *edge,
                     int node)
{
    const ff_anchor *anchor = &edge->anchor;
    return vec2_sub(
        ff_curve_point(&outline->geometry->curves.items[anchor->curve], anchor->t[node]),
        ff_curve_point(&mesh->outline->geometry->curves.items[anchor->curve], anchor->t[node]));
}

static void move_nodes(const ff_morph *morph, const ff_outline *outline, vec2 *nodes)
{
    const feflow_mesh *base = morph->mesh;
    for (int t = 0; t < base->triangle_count; t++) {
        const int *own = base->triangles[t].nodes;
        for (int i = 0; i < 3; i++) {
            const vec2 middle =
                vec2_blend(morph->shifts[own[i]], morph->shifts[own[(i + 1) % 3]], 0.5);
            nodes[own[i]] = vec2_add(base->nodes[own[i]], morph->shifts[own[i]]);
            nodes[own[3 + i]] = vec2_add(base->nodes[own[3 + i]], middle);
        }
    }
    for (int e = 0; e < base->edge_count; e++) {
        const int middle = base->edges[e].nodes[2];
        nodes[middle] = vec2_add(base->nodes[middle], shift_of(base, outline, &base->edges[e], 2));
    }
}

feflow_status ff_morph_apply(ff_morph *morph, const ff_outline *outline, const feflow_mesh *near,
                             feflow_mesh **mesh)
{
    const feflow_mesh *base = morph->mesh;
    if (!have_same_curves(base->outline->geometry, outline->geometry))
        return FF_FAIL(morph, FEFLOW_ERR_MESH, "the outline has gained or lost a piece");
    for (int e = 0; e < base->edge_count; e++)
        morph->shifts[base->edges[e].nodes[0]] = shift_of(base, outline, &base->edges[e], 0);
    FF_TRY(ff_morph_spread(morph, morph->shifts));

    FF_SCOPED feflow_mesh *moved = NULL;
    FF_TRY(ff_mesh_copy_topology(base, outline, &moved));
    move_nodes(morph, outline, moved->nodes);
    if (near) {
        moved->tree = ff_retain(near->tree);
    } else {
        FF_TRY(feflow_mesh_check(moved));
        if (most_distortion * feflow_mesh_quality(moved) < feflow_mesh_quality(base))
            return FF_FAIL(morph, FEFLOW_ERR_MESH, "the mesh cannot follow the outline that far");
        FF_TRY(ff_mesh_build_tree(moved));
    }
    *mesh = ff_retain(moved);
    return FEFLOW_OK;
}
