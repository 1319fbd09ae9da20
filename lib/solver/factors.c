#include "solver/factors.h"

#include <string.h>

static PetscErrorCode has_option(const char *name, PetscBool *given)
{
    return PetscOptionsHasName(NULL, FF_PETSC_PREFIX, name, given);
}

static PetscErrorCode create_pc(ff_factors *factors)
{
    PetscCall(PCCreate(PETSC_COMM_SELF, &factors->pc));
    PetscCall(PCSetOptionsPrefix(factors->pc, FF_PETSC_PREFIX));
    PetscCall(PCSetType(factors->pc, PCLU));
    return PCSetFromOptions(factors->pc);
}

PetscErrorCode ff_factors_create(const feflow_assembly *assembly, ff_factors *factors)
{
    PetscBool type_chosen = PETSC_FALSE;
    PetscBool package_chosen = PETSC_FALSE;
    factors->assembly = assembly;
    PetscCall(PetscCalloc1((size_t)ff_block_count(assembly), &factors->blocks));
    PetscCall(has_option("-pc_type", &type_chosen));
    PetscCall(has_option("-pc_factor_mat_solver_type", &package_chosen));
    if (type_chosen || package_chosen)
        return create_pc(factors);
    PetscCheck(ff_frontal_create(assembly->mesh, &assembly->pattern, &factors->frontal) ==
                   FEFLOW_OK,
               PETSC_COMM_SELF, PETSC_ERR_MEM, "%s", feflow_context_message(FF_CONTEXT(assembly)));
    return 0;
}

void ff_factors_destroy(ff_factors *factors)
{
    FF_ASSIGN(factors->frontal, NULL);
    PCDestroy(&factors->pc);
    MatDestroy(&factors->matrix);
    MatDestroy(&factors->converted);
    VecDestroy(&factors->load);
    VecDestroy(&factors->answer);
    PetscFree(factors->blocks);
}

PetscErrorCode ff_factors_fill_matrix(ff_factors *factors)
{
    const feflow_assembly *assembly = factors->assembly;
    double *values = NULL;
    if (!factors->matrix) {
        PetscCall(ff_pattern_make_matrix(&assembly->pattern, assembly->mesh->node_count, 2,
                                         &factors->matrix));
        PetscCall(MatCreateVecs(factors->matrix, &factors->load, &factors->answer));
    }
    PetscCall(MatSeqBAIJGetArray(factors->matrix, &values));
    memcpy(values, factors->blocks, (size_t)ff_block_count(assembly) * sizeof *factors->blocks);
    PetscCall(MatSeqBAIJRestoreArray(factors->matrix, &values));
    PetscCall(MatAssemblyBegin(factors->matrix, MAT_FINAL_ASSEMBLY));
    return MatAssemblyEnd(factors->matrix, MAT_FINAL_ASSEMBLY);
}

PetscErrorCode ff_factors_update(ff_factors *factors)
{
    if (factors->frontal) {
        ff_frontal_factorise(factors->frontal, factors->blocks);
        return 0;
    }
    MatSolverType package = NULL;
    PetscBool takes_blocks = PETSC_TRUE;
    PetscCall(ff_factors_fill_matrix(factors));
    PetscCall(PCFactorGetMatSolverType(factors->pc, &package));
    if (package)
        PetscCall(MatGetFactorAvailable(factors->matrix, package, MAT_FACTOR_LU, &takes_blocks));
    if (!takes_blocks)
        PetscCall(MatConvert(factors->matrix, MATSEQAIJ,
                             factors->converted ? MAT_REUSE_MATRIX : MAT_INITIAL_MATRIX,
                             &factors->converted));
    Mat matrix = takes_blocks ? factors->matrix : factors->converted;
    PetscCall(PCSetOperators(factors->pc, matrix, matrix));
    return PCSetUp(factors->pc);
}

PetscErrorCode ff_factors_solve(ff_factors *factors, bool transposed, double *vector)
{
    if (factors->frontal) {
        ff_frontal_solve(factors->frontal, transposed, ff_momentum_rows(vector));
        return 0;
    }
    PetscCall(VecPlaceArray(factors->answer, vector));
    PetscCall(VecCopy(factors->answer, factors->load));
    const PetscErrorCode solved =
        (transposed ? PCApplyTranspose : PCApply)(factors->pc, factors->load, factors->answer);
    PetscCall(VecResetArray(factors->answer));
    return solved;
}
