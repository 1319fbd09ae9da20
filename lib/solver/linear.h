/* The linearised equations as a PETSc operator, with their preconditioner. Functions here follow
 * PETSc's style of errors, and run within ff_petsc_run(). */
#ifndef FF_LINEAR_H
#define FF_LINEAR_H

#include "solver/factors.h"

typedef struct ff_linear {
    const feflow_assembly *assembly;
    ff_block *blocks;     /* The present linearisation. */
    double *row_weights;  /* They give every row the units of velocity. */
    double *penalties;    /* Per triangle, over its area: as they were factorised. */
    double *fixed_scales; /* Of the constrained rows, as they were factorised. */
    double resistance;    /* In a time step: the inertia times the square of the domain's extent. */
    /* Use the transposed blocks and factors. The right-hand side must then be zero in the
     * constrained rows. */
    bool transposed;

    Mat jacobian;
    ff_factors factors;

    bool factorised, current; /* There are factors; they are those of `blocks`. */
    int applications;         /* In this linear solve. */
    int64_t factorisations, total_applications;
} ff_linear;

PetscErrorCode ff_linear_create(const feflow_assembly *assembly, ff_linear *linear);
void ff_linear_destroy(ff_linear *linear);
/* Makes `ksp` solve with this operator. */
PetscErrorCode ff_linear_attach(ff_linear *linear, KSP ksp);

/* Sets the row weights for a flow of this speed, and the present constraints. */
void ff_linear_scale(ff_linear *linear, const ff_coefficients *coefficients, double speed);
/* The product with the matrix before its rows are constrained or weighted. */
void ff_linear_multiply_free(const ff_linear *linear, const double *x, double *y);
/* Linearises about a state. The factors stay, until they precondition too poorly. */
PetscErrorCode ff_linear_update(ff_linear *linear, const ff_coefficients *coefficients,
                                const double *state);

PetscErrorCode ff_linear_factorise(ff_linear *linear);
/* The preconditioner: nearly solves for the state `y`, given the weighted rows `x`. */
PetscErrorCode ff_linear_uzawa_step(ff_linear *linear, const double *x, double *y);

#endif
