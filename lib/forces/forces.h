/* Every quantity is a function of five sums over the boundary. */
#ifndef FF_FORCES_H
#define FF_FORCES_H

#include "field/field.h"
#include "table/table.h"

#include <feflow/forces.h>

enum {
    FF_QUANTITIES = FEFLOW_POWER + 1
};

typedef enum ff_sum {
    FF_FORCE_X,
    FF_FORCE_Y,
    FF_MOMENT,
    FF_TORQUE,
    FF_POWER,
    FF_SUMS
} ff_sum;

typedef struct ff_resultant {
    double of[FF_SUMS];
} ff_resultant;

/* Each sum is that of force times a motion. These are the motions of a point on a boundary with
 * this condition, which may be NULL, where the fluid has this velocity. */
void ff_motions(const feflow_problem *problem, const ff_condition *condition, vec2 point,
                vec2 velocity, vec2 motions[FF_SUMS]);
feflow_status ff_forces_sum(const feflow_field *flow, const char *boundaries, ff_resultant *sums);

double ff_quantity(const feflow_problem *problem, ff_resultant sums, feflow_quantity quantity);
/* Its derivatives by the sums. */
ff_resultant ff_quantity_gradient(const feflow_problem *problem, ff_resultant sums,
                                  feflow_quantity quantity);

static inline double ff_resultant_dot(const ff_resultant *a, const ff_resultant *b)
{
    double sum = 0;
    for (int s = 0; s < FF_SUMS; s++)
        sum += a->of[s] * b->of[s];
    return sum;
}

/* Sets a column for each quantity of the listed boundaries. */
feflow_status ff_forces_fill_row(const feflow_field *flow, const char *boundaries,
                                 feflow_table *table, int row);

static inline double ff_dynamic_pressure(const feflow_problem *problem)
{
    return problem->density * ff_square(problem->reference_speed) / 2;
}

/* The quantity named by the first `length` bytes of `name`. */
feflow_status ff_find_quantity(const void *owner, const char *name, size_t length,
                               feflow_quantity *quantity);

#endif
