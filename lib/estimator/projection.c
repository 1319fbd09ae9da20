/* The projection estimator (the thesis, equations 2.16 to 2.25).
 *
 * On a mesh as regular as Gmsh's, most of the error in a quadratic element's strain is continuous,
 * so the thesis's plain projection keeps it and sees only a third of the truth. We project the
 * strain and the pressure with the next terms of their Taylor series added, as a patch recovery
 * gives them. */
#include "assembly/assembly.h"
#include "context/runtime.h"
#include "estimator/recovery.h"

#include <feflow/estimator.h>

#include <petscksp.h>

/* The strain rate's three components and the pressure, scaled so that the norm is their plain sum
 * of squares. */
enum {
    PARTS = 4
};

/* Within this many reference lengths of a jump in the boundary velocity, the integrand fades. */
static const double fading_distance = 0.1;

typedef struct sample {
    double area; /* Of the quadrature point, in scaled units. */
    double parts[PARTS], improved[PARTS];
} sample;

typedef struct projection {
    const feflow_mesh *mesh;
    const sample *samples;
    double *nodal; /* PARTS arrays of one value per node: first the loads, then the projection. */
    ff_pattern pattern;
    Mat mass;
    KSP solver;
    Vec load, answer;
} projection;

static void scale_parts(const feflow_problem *problem, const ff_flow *flow, double parts[PARTS])
{
    const double speed = problem->reference_speed;
    const double reynolds = ff_reynolds(problem);
    const double strain = sqrt(2 / (1 + reynolds)) * problem->reference_length / speed;
    parts[0] = strain * flow->by_x.x;
    parts[1] = strain * flow->by_y.y;
    parts[2] = strain * (flow->by_y.x + flow->by_x.y) / M_SQRT2;
    parts[3] = flow->pressure / (problem->density * speed * speed * (1 + 1 / reynolds));
}

static feflow_status take_samples(const feflow_field *field, sample *samples)
{
    FF_SCRATCH ff_remainder *remainders = NULL;
    FF_ALLOCATE(field, remainders, field->mesh->vertex_count);
    FF_TRY(ff_recover_remainders(1, &field, remainders));
    for (int t = 0; t < field->mesh->triangle_count; t++) {
        const ff_improvement improvement = ff_improvement_of(field, remainders, t);
        for (int q = 0; q < FF_POINTS; q++, samples++) {
            const ff_shapes *shapes = &ff_shape_table()[q];
            ff_flow flow = ff_field_at(field, t, shapes);
            samples->area =
                shapes->weight * flow.determinant / ff_square(field->problem->reference_length);
            scale_parts(field->problem, &flow, samples->parts);
            ff_improve(&improvement, shapes, &flow);
            scale_parts(field->problem, &flow, samples->improved);
        }
    }
    return FEFLOW_OK;
}

static void integrate(const projection *work, double *mass)
{
    const feflow_mesh *mesh = work->mesh;
    const ff_shapes *table = ff_shape_table();
    for (int t = 0; t < mesh->triangle_count; t++) {
        const sample *samples = work->samples + (ptrdiff_t)FF_POINTS * t;
        for (int i = 0; i < 6; i++) {
            double row[6] = {0};
            double load[PARTS] = {0};
            for (int q = 0; q < FF_POINTS; q++) {
                const double weight = samples[q].area * table[q].value[i];
                for (int j = 0; j < 6; j++)
                    row[j] += weight * table[q].value[j];
                for (int p = 0; p < PARTS; p++)
                    load[p] += weight * samples[q].improved[p];
            }
            for (int j = 0; j < 6; j++)
                mass[ff_place(&work->pattern, t, i, j)] += row[j];
            for (ptrdiff_t p = 0; p < PARTS; p++)
                work->nodal[p * mesh->node_count + mesh->triangles[t].nodes[i]] += load[p];
        }
    }
}

static PetscErrorCode assemble_mass(projection *work)
{
    double *values = NULL;
    PetscCall(ff_pattern_make_matrix(&work->pattern, work->mesh->node_count, 1, &work->mass));
    PetscCall(MatSeqAIJGetArray(work->mass, &values));
    integrate(work, values);
    PetscCall(MatSeqAIJRestoreArray(work->mass, &values));
    return MatCreateVecs(work->mass, &work->load, &work->answer);
}

/* With its diagonal scaled out, the mass matrix is well conditioned on any mesh, and the
 * preconditioned residual measures the error at the nodes of small and large triangles alike. */
static PetscErrorCode project(void *data)
{
    projection *work = data;
    PC preconditioner = NULL;
    PetscCall(assemble_mass(work));
    PetscCall(KSPCreate(PETSC_COMM_SELF, &work->solver));
    PetscCall(KSPSetOptionsPrefix(work->solver, "feflow_projection_"));
    PetscCall(KSPSetOperators(work->solver, work->mass, work->mass));
    PetscCall(KSPSetType(work->solver, KSPCG));
    PetscCall(KSPSetTolerances(work->solver, 1e-8, 0, PETSC_DEFAULT, 200));
    PetscCall(KSPSetErrorIfNotConverged(work->solver, PETSC_TRUE));
    PetscCall(KSPGetPC(work->solver, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCJACOBI));
    PetscCall(KSPSetFromOptions(work->solver));
    for (ptrdiff_t p = 0; p < PARTS; p++) {
        PetscCall(VecPlaceArray(work->answer, work->nodal + p * work->mesh->node_count));
        PetscCall(VecCopy(work->answer, work->load));
        PetscCall(KSPSolve(work->solver, work->load, work->answer));
        PetscCall(VecResetArray(work->answer));
    }
    return 0;
}

static feflow_status project_samples(const feflow_mesh *mesh, const sample *samples, double *nodal)
{
    projection work = {.mesh = mesh, .samples = samples};
    work.nodal = nodal;
    feflow_status status = ff_pattern_build(mesh, ff_all_triangles(mesh), &work.pattern);
    if (status == FEFLOW_OK)
        status = ff_petsc_run(FF_CONTEXT(mesh), project, &work);
    KSPDestroy(&work.solver);
    VecDestroy(&work.load);
    VecDestroy(&work.answer);
    MatDestroy(&work.mass);
    ff_pattern_clear(&work.pattern);
    return status;
}

static double fading(const feflow_field *field, const ff_jumps *jumps, int triangle)
{
    vec2 nodes[6];
    ff_mesh_triangle_nodes(field->mesh, triangle, nodes);
    const vec2 centre = ff_map_point(nodes, (vec2){1.0 / 3, 1.0 / 3});
    double fraction = 1;
    for (int i = 0; i < jumps->count; i++)
        fraction = ff_min(fraction, vec2_distance(centre, jumps->items[i]) /
                                        (fading_distance * field->problem->reference_length));
    return fraction * fraction;
}

feflow_status feflow_estimator_project(const feflow_field *field, double *error, double *norm,
                                       double *triangle_errors)
{
    FF_REQUIRE(field, error && norm);
    const feflow_mesh *mesh = field->mesh;
    FF_SCRATCH sample *samples = NULL;
    FF_SCRATCH double *nodal = NULL;
    FF_ALLOCATE(field, samples, (size_t)FF_POINTS * (size_t)mesh->triangle_count);
    FF_ALLOCATE(field, nodal, PARTS * mesh->node_count);
    FF_TRY(take_samples(field, samples));
    FF_TRY(project_samples(mesh, samples, nodal));

    const ff_shapes *table = ff_shape_table();
    const sample *at = samples;
    *error = *norm = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        const double weight = fading(field, &field->jumps, t);
        double square = 0;
        for (int q = 0; q < FF_POINTS; q++, at++)
            for (ptrdiff_t p = 0; p < PARTS; p++) {
                double smooth = 0;
                for (int i = 0; i < 6; i++)
                    smooth += table[q].value[i] *
                              nodal[p * mesh->node_count + mesh->triangles[t].nodes[i]];
                square += weight * at->area * ff_square(smooth - at->parts[p]);
                *norm += weight * at->area * ff_square(at->parts[p]);
            }
        *error += square;
        if (triangle_errors)
            triangle_errors[t] = sqrt(square);
    }
    *error = sqrt(*error);
    *norm = sqrt(*norm);
    return FEFLOW_OK;
}

feflow_status ff_estimate_by_recovery(const feflow_field *field, double *triangle_errors)
{
    FF_SCRATCH ff_remainder *remainders = NULL;
    FF_ALLOCATE(field, remainders, field->mesh->vertex_count);
    FF_TRY(ff_recover_remainders(1, &field, remainders));
    for (int t = 0; t < field->mesh->triangle_count; t++) {
        const ff_improvement improvement = ff_improvement_of(field, remainders, t);
        double square = 0;
        for (int q = 0; q < FF_POINTS; q++) {
            const ff_shapes *shapes = &ff_shape_table()[q];
            ff_flow change = {.point = ff_combine(6, shapes->value, improvement.nodes)};
            double parts[PARTS];
            ff_improve(&improvement, shapes, &change);
            scale_parts(field->problem, &change, parts);
            for (int p = 0; p < PARTS; p++)
                square += shapes->weight * ff_square(parts[p]);
        }
        const double determinant =
            ff_determinant(ff_map_jacobian(improvement.nodes, (vec2){1.0 / 3, 1.0 / 3}));
        triangle_errors[t] = sqrt(square * determinant * fading(field, &field->jumps, t)) /
                             field->problem->reference_length;
    }
    return FEFLOW_OK;
}
