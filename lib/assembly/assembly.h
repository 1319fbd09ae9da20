/* The inside of an assembly. Matrices are held as 2 x 2 blocks, one per pair of nodes that share a
 * triangle, and the pressure coupling as twelve numbers per triangle. */
#ifndef FF_ASSEMBLY_H
#define FF_ASSEMBLY_H

#include "assembly/conditions.h"
#include "assembly/kernel.h"
#include "assembly/pattern.h"

#include <feflow/assembly.h>

/* The two columns of a block, as PETSc stores them. */
typedef struct ff_block {
    vec2 by[2];
} ff_block;

/* What the continuity equation of one triangle needs. */
typedef struct ff_flux {
    vec2 of[6]; /* The net outflow per unit of each nodal velocity. */
    double area;
    vec2 centroid; /* Relative to the first vertex. */
} ff_flux;

struct feflow_assembly {
    ff_object object;
    feflow_mesh *mesh;
    ff_team team;       /* Whose ranks each hold the blocks of a share of the triangles. */
    ff_pattern pattern; /* Of this rank's share. */
    ff_flux *fluxes;
    ff_conditions *conditions;
};

static inline int ff_block_count(const feflow_assembly *assembly)
{
    return assembly->pattern.row_starts[assembly->mesh->node_count];
}

/* The two parts of a state, or of a residual. */
static inline const vec2 *ff_velocities(const double *state)
{
    return (const vec2 *)state;
}

static inline vec2 *ff_momentum_rows(double *residual)
{
    return (vec2 *)residual;
}

#define FF_PRESSURES(mesh, state) ((state) + 2 * (ptrdiff_t)(mesh)->node_count)

static inline double ff_net_outflow(const feflow_assembly *assembly, int triangle,
                                    const vec2 *velocity)
{
    /* A uniform flow has none; leaving it out keeps the digits of the rest. */
    const int *nodes = assembly->mesh->triangles[triangle].nodes;
    double sum = 0;
    for (int i = 1; i < 6; i++)
        sum += vec2_dot(assembly->fluxes[triangle].of[i],
                        vec2_sub(velocity[nodes[i]], velocity[nodes[0]]));
    return sum;
}

/* Adds the force of a triangle's mean pressure to the momentum rows. */
static inline void ff_add_pressure(const feflow_assembly *assembly, int triangle, double pressure,
                                   vec2 *rows)
{
    const int *nodes = assembly->mesh->triangles[triangle].nodes;
    for (int i = 0; i < 6; i++)
        rows[nodes[i]] = vec2_step(rows[nodes[i]], -pressure, assembly->fluxes[triangle].of[i]);
}

/* The coefficients of the assembly's problem, for Newton's method. */
ff_coefficients ff_assembly_coefficients(const feflow_assembly *assembly);

/* Loads the first of these triangles into a batch, and runs the geometry and flow kernels. Returns
 * how many lanes are real. `state` may be NULL for zeros. */
int ff_batch_load(const feflow_assembly *assembly, const double *state, ff_share triangles,
                  ff_batch *batch);

/* The volume integrals of the momentum rows over some triangles. Unless `field` is NULL, its
 * interiors are recovered on the way. */
void ff_assemble_volume(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                        ff_share triangles, const double *state, vec2 *rows, feflow_field *field);
/* The team shares the work. */
void ff_assemble_residual(const feflow_assembly *assembly, const ff_team *team,
                          const ff_coefficients *coefficients, const double *state,
                          double *residual);
/* The momentum rows' derivatives by velocity, before any constraint is applied. */
void ff_assemble_blocks(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                        const double *state, ff_block *blocks);
/* Turns the rows of constrained nodes into `scales[i]` times the constraint i; or once the
 * constraint, if `scales` is NULL. */
void ff_constrain_blocks(const feflow_assembly *assembly, const double *scales, ff_block *blocks);

/* What the stress condition on an edge, if any, adds to the right-hand side of its nodes. */
ff_load ff_applied_load(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                        int edge, const vec2 *velocity);
/* What those loads add to the blocks. */
void ff_add_open_blocks(const feflow_assembly *assembly, const ff_coefficients *coefficients,
                        const double *state, ff_block *blocks);
/* Fills the damping of a transient, for this flow. */
feflow_status ff_choose_damping(const ff_conditions *conditions, const vec2 *velocity,
                                double *damping);

/* As feflow_assembly_make_field(), for a state that belongs to another problem's coefficients. */
feflow_status ff_assembly_make_field(const feflow_assembly *assembly, const feflow_problem *problem,
                                     const double *state, feflow_field **field);

/* The same, for the equations with these coefficients. */
feflow_status ff_assembly_recover(const feflow_assembly *assembly, const feflow_problem *problem,
                                  const ff_coefficients *coefficients, const double *state,
                                  feflow_field **field);

feflow_status ff_assembly_create_shared(const feflow_mesh *mesh, const feflow_problem *problem,
                                        ff_team team, feflow_assembly **assembly);
/* Enough for residuals and fields, but not for matrices. */
feflow_status ff_assembly_create_without_pattern(const feflow_mesh *mesh,
                                                 const feflow_problem *problem,
                                                 feflow_assembly **assembly);
/* For these conditions, with a pattern or without. */
feflow_status ff_assembly_create_for(const ff_conditions *conditions, bool with_pattern,
                                     feflow_assembly **assembly);
/* Changes to the problem of these conditions, and to their mesh, which must have the same
 * triangles. */
void ff_assembly_adopt(feflow_assembly *assembly, const ff_conditions *conditions);
/* The state of a field on a mesh with the same triangles. */
void ff_assembly_copy_state(const feflow_assembly *assembly, const feflow_field *field,
                            double *state);
/* The linearised equations of an enclosed flow have no solution if their right-hand side asks for a
 * net flux. This spreads any over the area, as holding the mean pressure at zero does. */
feflow_status ff_assembly_balance(const feflow_assembly *assembly, double *load);

/* Collective. */
void ff_multiply_blocks(const feflow_assembly *assembly, const ff_block *blocks,
                        const vec2 *velocity, vec2 *rows);

/* The field of a state that solves other equations than the flow's: it has its bubbles, but no
 * pressure slopes and no loads. */
feflow_status ff_field_from_nodes(const feflow_assembly *assembly, const double *state,
                                  feflow_field **field);

#endif
