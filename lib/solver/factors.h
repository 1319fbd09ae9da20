/* The factors of the augmented velocity matrix: our own frontal ones, or PETSc's in a team or if an
 * option chooses a preconditioner or a package. Functions here run within ff_petsc_run(). */
#ifndef FF_FACTORS_H
#define FF_FACTORS_H

#include "context/runtime.h"
#include "frontal/frontal.h"
#include "solver/distributed.h"

#include <petscksp.h>

typedef struct ff_factors {
    const feflow_assembly *assembly;
    ff_block *blocks; /* The matrix, for the caller to fill. */
    ff_frontal *frontal;

    Mat matrix;                   /* The same for PETSc, once it is needed. */
    Mat converted;                /* For a package that cannot take blocks. */
    ff_distribution distribution; /* In a team. */
    PC pc;
    Vec load, answer;
} ff_factors;

PetscErrorCode ff_factors_create(const feflow_assembly *assembly, ff_factors *factors);
void ff_factors_destroy(ff_factors *factors);
/* Brings `matrix` up to date with the blocks. */
PetscErrorCode ff_factors_fill_matrix(ff_factors *factors);
PetscErrorCode ff_factors_update(ff_factors *factors);
/* In place, on one vector per node. */
PetscErrorCode ff_factors_solve(ff_factors *factors, bool transposed, double *vector);

#endif
