/* The matrix is dense. Only the blocks between bodies that move past each other ever change, so the
 * factors of an earlier one precondition GMRES. Each body's mean strength is added to its rows,
 * which takes the place of the equation that they lack. */
#include "vortex/walls/sheet.h"
#include "context/simd.h"

#include <feflow/petsc.h>

/* Panels are near if their middles are within this many times the sum of their lengths. */
static const double nearness = 2;

/* The panels, laid out for the vector unit. */
typedef struct targets {
    double *x, *y, *along_x, *along_y, *length;
} targets;

struct ff_sheet {
    ff_object object;
    ff_walls *walls;
    double *matrix; /* A column after a column. */
    double *planes, *strengths, *loads;
    bool filled;
    double time; /* For which it is. */
    Mat mat;
    KSP ksp;
    Vec solution, right;
    PetscInt iterations;
    KSPConvergedReason reason;
};

static PetscErrorCode destroy_solver(void *data)
{
    ff_sheet *sheet = data;
    PetscCall(KSPDestroy(&sheet->ksp));
    PetscCall(MatDestroy(&sheet->mat));
    PetscCall(VecDestroy(&sheet->solution));
    return VecDestroy(&sheet->right);
}

static void clear_sheet(void *self)
{
    ff_sheet *sheet = self;
    if (sheet->mat)
        feflow_context_run_petsc(FF_CONTEXT(sheet), destroy_solver, sheet);
    free(sheet->matrix);
    free(sheet->planes);
    free(sheet->strengths);
    free(sheet->loads);
    ff_release(sheet->walls);
}

static PetscErrorCode make_solver(void *data)
{
    ff_sheet *sheet = data;
    const PetscInt count = sheet->walls->drawn.count;
    PC preconditioner = NULL;
    PetscCall(MatCreateSeqDense(PETSC_COMM_SELF, count, count, sheet->matrix, &sheet->mat));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, count, sheet->strengths, &sheet->solution));
    PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, count, sheet->loads, &sheet->right));
    PetscCall(KSPCreate(PETSC_COMM_SELF, &sheet->ksp));
    PetscCall(KSPSetOptionsPrefix(sheet->ksp, "feflow_sheet_"));
    PetscCall(KSPSetOperators(sheet->ksp, sheet->mat, sheet->mat));
    PetscCall(KSPGetPC(sheet->ksp, &preconditioner));
    PetscCall(PCSetType(preconditioner, PCLU));
    PetscCall(KSPSetTolerances(sheet->ksp, 1e-5, 1e-150, PETSC_DEFAULT, 1000));
    return KSPSetFromOptions(sheet->ksp);
}

feflow_status ff_sheet_create(ff_walls *walls, ff_sheet **sheet)
{
    const size_t count = (size_t)walls->drawn.count;
    FF_SCOPED ff_sheet *self = NULL;
    FF_NEW(walls, self, clear_sheet);
    self->walls = ff_retain(walls);
    FF_ALLOCATE(self, self->matrix, count * count);
    FF_ALLOCATE(self, self->planes, 5 * count);
    FF_ALLOCATE(self, self->strengths, count);
    FF_ALLOCATE(self, self->loads, count);
    FF_TRY(feflow_context_run_petsc(FF_CONTEXT(self), make_solver, self));
    *sheet = ff_retain(self);
    return FEFLOW_OK;
}

/* -K, by Gauss's rule on both panels. Entries that are too near for that are NaN. */
FF_VECTORISED static void fill_far(targets on, int first, int end, const ff_panel source,
                                   double *column)
{
    const vec2 middle = ff_panel_middle(&source);
    const vec2 spread = vec2_scale(FF_GAUSS_OFFSET * source.length, source.tangent);
    FF_INDEPENDENT
    for (int i = first; i < end; i++) {
        const vec2 apart = {on.x[i] - middle.x, on.y[i] - middle.y};
        const vec2 tangent = {on.along_x[i], on.along_y[i]};
        double sum = 0;
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++) {
            const vec2 r =
                vec2_step(vec2_step(apart, k % 2 ? 1 : -1, spread),
                          (k < 2 ? FF_GAUSS_OFFSET : -FF_GAUSS_OFFSET) * on.length[i], tangent);
            sum += vec2_cross(r, tangent) / vec2_dot(r, r);
        }
        column[i] = vec2_dot(apart, apart) < ff_square(nearness * (on.length[i] + source.length))
                        ? NAN
                        : -source.length / (8 * M_PI) * sum;
    }
}

static void fill_block(const ff_sheet *sheet, targets on, const ff_body *from, const ff_body *to)
{
    const ff_panel *panels = sheet->walls->panels;
    for (int j = from->first; j < from->end; j++) {
        double *column = sheet->matrix + (ptrdiff_t)j * sheet->walls->drawn.count;
        fill_far(on, to->first, to->end, panels[j], column);
        for (int i = to->first; i < to->end; i++)
            if (isnan(column[i]))
                column[i] = i == j ? 0.5 : -ff_panel_influence(&panels[j], &panels[i]);
        for (int i = to->first; i < to->end && from == to; i++)
            column[i] += panels[j].length / from->perimeter;
    }
}

static void fill_matrix(ff_sheet *sheet)
{
    const ff_walls *walls = sheet->walls;
    const ptrdiff_t count = walls->drawn.count;
    double *planes = sheet->planes;
    const targets on = {planes, planes + count, planes + 2 * count, planes + 3 * count,
                        planes + 4 * count};
    if (sheet->filled && sheet->time == walls->time)
        return;
    for (int i = 0; i < count; i++) {
        on.x[i] = ff_panel_middle(&walls->panels[i]).x;
        on.y[i] = ff_panel_middle(&walls->panels[i]).y;
        on.along_x[i] = walls->panels[i].tangent.x;
        on.along_y[i] = walls->panels[i].tangent.y;
        on.length[i] = walls->panels[i].length;
    }
    for (int from = 0; from < walls->body_count; from++)
        for (int to = 0; to < walls->body_count; to++)
            if (!sheet->filled ||
                walls->bodies[from].shape->motion != walls->bodies[to].shape->motion)
                fill_block(sheet, on, &walls->bodies[from], &walls->bodies[to]);
    sheet->filled = true;
    sheet->time = walls->time;
}

static PetscErrorCode factorise(void *data)
{
    const ff_sheet *sheet = data;
    PetscCall(MatAssemblyBegin(sheet->mat, MAT_FINAL_ASSEMBLY));
    PetscCall(MatAssemblyEnd(sheet->mat, MAT_FINAL_ASSEMBLY));
    PetscCall(KSPSetReusePreconditioner(sheet->ksp, PETSC_FALSE));
    PetscCall(KSPSetOperators(sheet->ksp, sheet->mat, sheet->mat));
    PetscCall(KSPSetUp(sheet->ksp));
    return KSPSetReusePreconditioner(sheet->ksp, PETSC_TRUE);
}

feflow_status ff_sheet_factorise(ff_sheet *sheet)
{
    fill_matrix(sheet);
    return feflow_context_run_petsc(FF_CONTEXT(sheet), factorise, sheet);
}

static PetscErrorCode iterate(void *data)
{
    ff_sheet *sheet = data;
    PetscScalar *changed = NULL; /* PETSc must be told, or it would keep the old norm. */
    PetscCall(VecGetArray(sheet->right, &changed));
    PetscCall(VecRestoreArray(sheet->right, &changed));
    PetscCall(KSPSolve(sheet->ksp, sheet->right, sheet->solution));
    PetscCall(KSPGetIterationNumber(sheet->ksp, &sheet->iterations));
    return KSPGetConvergedReason(sheet->ksp, &sheet->reason);
}

/* The strength's slope along a panel is twice the slip's: other panels add little to that. */
static void spread_to_gauss_points(const ff_sheet *sheet, const ff_body *body, double circulation,
                                   double *values)
{
    const ff_panel *panels = sheet->walls->panels;
    double lacking = circulation;
    for (int i = body->first; i < body->end; i++)
        lacking -= sheet->strengths[i] * panels[i].length;
    for (ptrdiff_t i = body->first; i < body->end; i++) {
        const double mean = sheet->strengths[i] + lacking / body->perimeter;
        const double tilt = values[2 * i + 1] - values[2 * i];
        values[2 * i] = (mean - tilt) * panels[i].length / 2;
        values[2 * i + 1] = (mean + tilt) * panels[i].length / 2;
    }
}

feflow_status ff_sheet_solve(ff_sheet *sheet, const double *circulations, double *values,
                             int *iterations)
{
    const ff_walls *walls = sheet->walls;
    for (ptrdiff_t i = 0; i < walls->drawn.count; i++) {
        const int b = walls->panels[i].body;
        sheet->loads[i] =
            (values[2 * i] + values[2 * i + 1]) / 2 + circulations[b] / walls->bodies[b].perimeter;
    }
    fill_matrix(sheet);
    FF_TRY(feflow_context_run_petsc(FF_CONTEXT(sheet), iterate, sheet));
    if (sheet->reason < 0)
        return FF_FAIL(sheet, FEFLOW_ERR_DEPENDENCY,
                       "at t = %.6g no vortex sheet was found: PETSc's KSP stopped with %s",
                       walls->time, KSPConvergedReasons[sheet->reason]);
    for (int b = 0; b < walls->body_count; b++)
        spread_to_gauss_points(sheet, &walls->bodies[b], circulations[b], values);
    *iterations = (int)sheet->iterations;
    return FEFLOW_OK;
}
