#include "solver/factors.h"

#include <string.h>

static PetscErrorCode has_option(const char *name, PetscBool *given)
{
    return PetscOptionsHasName(NULL, FF_PETSC_PREFIX, name, given);
}

static PetscErrorCode create_pc(ff_factors *factors)
{
    const ff_team *team = &factors->assembly->team;
    PetscCall(PCCreate(team->size > 1 ? team->communicator : PETSC_COMM_SELF, &factors->pc));
    PetscCall(PCSetOptionsPrefix(factors->pc, FF_PETSC_PREFIX));
    PetscCall(PCSetType(factors->pc, PCLU));
    if (team->size > 1)
        PetscCall(PCFactorSetMatSolverType(factors->pc, MATSOLVERMUMPS));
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
    if (type_chosen || package_chosen || assembly->team.size > 1)
        return 0; /* PETSc's objects are made at the first factorisation, when all ranks are there.
                   */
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
    PetscFree(factors->distribution.rows);
}

PetscErrorCode ff_factors_fill_matrix(ff_factors *factors)
{
    const feflow_assembly *assembly = factors->assembly;
    const bool alone = assembly->team.size == 1;
    if (!factors->matrix) {
        PetscCall(alone
                      ? ff_pattern_make_matrix(&assembly->pattern, assembly->mesh->node_count, 2,
                                               &factors->matrix)
                      : ff_distributed_create(assembly, &factors->distribution, &factors->matrix));
        PetscCall(MatCreateVecs(factors->matrix, &factors->load, &factors->answer));
    }
    if (alone) {
        double *values = NULL;
        PetscCall(MatSeqBAIJGetArray(factors->matrix, &values));
        memcpy(values, factors->blocks, (size_t)ff_block_count(assembly) * sizeof *factors->blocks);
        PetscCall(MatSeqBAIJRestoreArray(factors->matrix, &values));
    } else {
        PetscCall(ff_distributed_fill(assembly, &factors->distribution, factors->blocks,
                                      factors->matrix));
    }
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
    if (!factors->pc)
        PetscCall(create_pc(factors));
    PetscCall(PCFactorGetMatSolverType(factors->pc, &package));
    if (package)
        PetscCall(MatGetFactorAvailable(factors->matrix, package, MAT_FACTOR_LU, &takes_blocks));
    if (!takes_blocks)
        PetscCall(MatConvert(factors->matrix, MATAIJ,
                             factors->converted ? MAT_REUSE_MATRIX : MAT_INITIAL_MATRIX,
                             &factors->converted));
    Mat matrix = takes_blocks ? factors->matrix : factors->converted;
    PetscCall(PCSetOperators(factors->pc, matrix, matrix));
    PetscCall(PCSetUp(factors->pc));
    PCFailedReason failure = PC_NOERROR;
    PetscCall(PCGetFailedReasonRank(factors->pc, &failure));
    PetscCheck(failure != PC_FACTOR_OUTMEMORY, PETSC_COMM_SELF, PETSC_ERR_MEM,
               "the factorisation ran out of memory");
    return 0;
}

PetscErrorCode ff_factors_solve(ff_factors *factors, bool transposed, double *vector)
{
    if (factors->frontal) {
        ff_frontal_solve(factors->frontal, transposed, ff_momentum_rows(vector));
        return 0;
    }
    PetscErrorCode (*const apply)(PC, Vec, Vec) = transposed ? PCApplyTranspose : PCApply;
    if (factors->assembly->team.size > 1) {
        PetscCall(ff_distributed_scatter(factors->assembly, &factors->distribution,
                                         ff_velocities(vector), factors->load));
        PetscCall(apply(factors->pc, factors->load, factors->answer));
        return ff_distributed_gather(factors->assembly, &factors->distribution, factors->answer,
                                     ff_momentum_rows(vector));
    }
    PetscCall(VecPlaceArray(factors->answer, vector));
    PetscCall(VecCopy(factors->answer, factors->load));
    const PetscErrorCode solved = apply(factors->pc, factors->load, factors->answer);
    PetscCall(VecResetArray(factors->answer));
    return solved;
}
