/* One small mesh in every form that a .msh file takes.
 *
 * It covers [0, 2] x [0, 1]: a quadrilateral in the surface group "near", then two triangles in
 * "far". The side x = 0 is "inlet" (1), x = 2 is group 2 without a name, and the other two are
 * "wall" (3). The side y = 0 is "floor" (4) as well. */
#ifndef TEST_MSH_SAMPLES_H
#define TEST_MSH_SAMPLES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct msh_form {
    bool version_4, binary;
    bool swapped;      /* In the other byte order. */
    bool second_order; /* The side x = 2 then bulges to x = 2.1. */
    bool scrambled;    /* Sparse node tags out of order, and clockwise faces among the others. */
    bool parametric;
} msh_form;

enum {
    MSH_FORM_COUNT = 64
};

msh_form msh_form_of(int index);
/* The contents of the file, to be freed. */
char *msh_sample(msh_form form, size_t *size);

#endif
