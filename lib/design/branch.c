/* Pseudo-arclength continuation (Keller 1977). The unknowns are the state and the parameter. Each
 * point lies a given distance along the last tangent, and is found by Newton's method with
 * bordering: one solve for the residual and one for the derivative by the parameter. */
#include "design/design.h"

#include <feflow/branch.h>

#include <string.h>

enum {
    MAX_CORRECTIONS = 8,
    MAX_HALVINGS = 12
};

/* A step of length 1 changes the parameter by its first step, or the velocity by this fraction of
 * the reference speed, as a root mean square over the nodes. */
static const double unit_change = 0.05;

/* The first correction over the step. A larger one may have jumped across a pair of folds. */
static const double greatest_bend = 0.15;

struct feflow_branch {
    ff_object object;
    feflow_design *design;
    int parameter;
    double unit, length;
    feflow_table *points;

    feflow_field
        *direction; /* The velocity part of the last tangent, so that it survives remeshing. */
    double slope;   /* Its parameter part. */
};

/* A state, and the parameter in its units. */
typedef struct point {
    double *state;
    double along;
} point;

static void clear_branch(void *self)
{
    const feflow_branch *branch = self;
    ff_release(branch->design);
    ff_release(branch->points);
    ff_release(branch->direction);
}

feflow_status feflow_branch_create(feflow_case *flow_case, feflow_adapt *adapt,
                                   const char *parameter, double step, feflow_branch **branch)
{
    FF_REQUIRE(flow_case, adapt && parameter && branch && isfinite(step) && step != 0);
    FF_SCOPED feflow_branch *self = NULL;
    FF_NEW(flow_case, self, clear_branch);
    FF_TRY(ff_case_find(flow_case, parameter, &self->parameter));
    FF_TRY(feflow_design_create(flow_case, adapt, &self->design));
    FF_TRY(ff_table_create(FF_CONTEXT(self), parameter, &self->points));
    self->unit = step;
    self->length = self->slope = 1;
    *branch = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_branch_destroy(feflow_branch *branch)
{
    ff_release(branch);
}

feflow_status feflow_branch_get_points(const feflow_branch *branch, feflow_table **points)
{
    FF_REQUIRE(branch, points);
    return ff_table_copy(branch->points, points);
}

static ff_newton *iteration_of(const feflow_branch *branch)
{
    return branch->design->adapt->solver->newton;
}

static ff_parameter *parameter_of(const feflow_branch *branch)
{
    return &branch->design->flow_case->parameters[branch->parameter];
}

static double inner(const feflow_branch *branch, const double *a, const double *b)
{
    const feflow_adapt *adapt = branch->design->adapt;
    double sum = 0;
    for (int i = 0; i < 2 * adapt->mesh->node_count; i++)
        sum += a[i] * b[i];
    return sum /
           (adapt->mesh->node_count * ff_square(unit_change * adapt->problem->reference_speed));
}

static void add_scaled(const feflow_branch *branch, double *state, double factor,
                       const double *change)
{
    for (int64_t i = 0; i < feflow_assembly_size(iteration_of(branch)->assembly); i++)
        state[i] += factor * change[i];
}

static feflow_status pose(const feflow_branch *branch, double along)
{
    feflow_design *design = branch->design;
    FF_SCOPED feflow_problem *problem = NULL;
    FF_TRY(feflow_case_set(design->flow_case, parameter_of(branch)->name, along * branch->unit));
    FF_TRY(ff_frozen_pose(design->frozen, design->flow_case, &problem));
    return ff_adapt_move(design->adapt, design->frozen->latest, problem);
}

/* Of the iteration's state, by the parameter in its own units. */
static feflow_status differentiate(const feflow_branch *branch, ff_variation **variation)
{
    FF_TRY(ff_variation_create(branch->design->frozen, branch->design->flow_case, branch->parameter,
                               variation));
    return ff_variation_solve(*variation, iteration_of(branch), 1e-6);
}

/* The unit tangent at the present solution, turned the way that the branch has been going. */
static feflow_status find_tangent(feflow_branch *branch, point *tangent)
{
    const feflow_assembly *assembly = iteration_of(branch)->assembly;
    FF_SCOPED ff_variation *variation = NULL;
    FF_SCRATCH double *before = NULL;
    FF_TRY(differentiate(branch, &variation));
    FF_ALLOCATE(branch, before, feflow_assembly_size(assembly));
    if (branch->direction)
        FF_TRY(feflow_assembly_get_state(assembly, branch->direction, before));
    const double *rate = variation->tangent;
    const double agreement = branch->slope + branch->unit * inner(branch, before, rate);
    tangent->along =
        copysign(1 / sqrt(1 + ff_square(branch->unit) * inner(branch, rate, rate)), agreement);
    memset(tangent->state, 0, (size_t)feflow_assembly_size(assembly) * sizeof *rate);
    add_scaled(branch, tangent->state, tangent->along * branch->unit, rate);
    branch->slope = tangent->along;
    FF_ASSIGN(branch->direction, NULL);
    return feflow_assembly_make_field(assembly, tangent->state, &branch->direction);
}

/* One Newton step within the plane normal to the tangent. */
static feflow_status correct_once(const feflow_branch *branch, const point *tangent, double *along,
                                  double *size)
{
    FF_TRY(pose(branch, *along));
    ff_newton *newton = iteration_of(branch);
    FF_SCOPED ff_variation *variation = NULL;
    FF_SCRATCH double *step = NULL;
    FF_ALLOCATE(branch, step, feflow_assembly_size(newton->assembly));
    FF_TRY(feflow_assembly_residual(newton->assembly, newton->state, step));
    FF_TRY(ff_newton_solve_linear(newton, false, 1e-3, step));
    FF_TRY(differentiate(branch, &variation));
    const double change =
        inner(branch, tangent->state, step) /
        (tangent->along + branch->unit * inner(branch, tangent->state, variation->tangent));
    add_scaled(branch, step, -change * branch->unit, variation->tangent);
    add_scaled(branch, newton->state, -1, step);
    *along += change;
    *size = sqrt(inner(branch, step, step) + change * change);
    return FEFLOW_OK;
}

/* Sets `corrections` to 0 if there is no solution this far along. */
static feflow_status advance(const feflow_branch *branch, const point *from, const point *tangent,
                             int *corrections)
{
    const ff_newton *newton = iteration_of(branch);
    double along = from->along + branch->length * tangent->along;
    double size = branch->length;
    memcpy(newton->state, from->state,
           (size_t)feflow_assembly_size(newton->assembly) * sizeof along);
    add_scaled(branch, newton->state, branch->length, tangent->state);
    for (*corrections = 1; *corrections <= MAX_CORRECTIONS; ++*corrections) {
        const double before = size;
        FF_TRY(ff_team_enter(FF_CONTEXT(branch)));
        const feflow_status status =
            ff_team_leave(FF_CONTEXT(branch), correct_once(branch, tangent, &along, &size));
        if (status == FEFLOW_ERR_MEMORY || status == FEFLOW_ERR_DEPENDENCY)
            return status;
        if (status != FEFLOW_OK || !(size < (*corrections == 1 ? greatest_bend : 0.7) * before))
            break;
        if (size < 1e-4)
            return pose(branch, along);
    }
    *corrections = 0;
    return FEFLOW_OK;
}

/* Hands the iteration's state to the solver, so that it and the loop hold a solution again. */
static feflow_status adopt(const feflow_branch *branch, feflow_reason *reason)
{
    feflow_adapt *adapt = branch->design->adapt;
    FF_SCOPED feflow_field *guess = NULL;
    FF_TRY(
        feflow_assembly_make_field(adapt->solver->assembly, iteration_of(branch)->state, &guess));
    FF_TRY(feflow_solver_set_guess(adapt->solver, guess));
    FF_ASSIGN(branch->design->flow, NULL);
    return ff_adapt_solve(adapt, reason);
}

static feflow_status record(const feflow_branch *branch, double fold)
{
    FF_TRY(ff_table_append(branch->points, 1, &parameter_of(branch)->value));
    const int row = branch->points->row_count - 1;
    FF_TRY(ff_forces_fill_row(branch->design->adapt->field, NULL, branch->points, row));
    return feflow_table_set_number(branch->points, row, "fold", fold);
}

static feflow_status step_from(feflow_branch *branch, const point *from, point *tangent,
                               feflow_reason *reason)
{
    int corrections = 0;
    for (int halvings = 0; halvings < MAX_HALVINGS && !ff_cancelled(FF_CONTEXT(branch));
         halvings++) {
        FF_TRY(advance(branch, from, tangent, &corrections));
        if (corrections > 0)
            break;
        branch->length /= 2;
    }
    if (corrections == 0) {
        memcpy(iteration_of(branch)->state, from->state,
               (size_t)feflow_assembly_size(iteration_of(branch)->assembly) * sizeof from->along);
        FF_TRY(pose(branch, from->along));
        FF_TRY(adopt(branch, reason));
        *reason = *reason == FEFLOW_CANCELLED ? FEFLOW_CANCELLED : FEFLOW_DIVERGED;
        return FF_FAIL(branch, FEFLOW_OK, "the branch could not be followed beyond %s %g",
                       parameter_of(branch)->name, parameter_of(branch)->value);
    }
    FF_TRY(adopt(branch, reason));
    if (*reason != FEFLOW_CONVERGED)
        return FEFLOW_OK;
    /* The parameter's slope along the arc is taken to fall linearly through zero at a fold. */
    const double before = tangent->along;
    FF_TRY(find_tangent(branch, tangent));
    const double to_fold = branch->length * before / (before - tangent->along);
    branch->length = ff_min(1, branch->length * (corrections <= 3 ? 1.5 : 1));
    return record(branch, before * tangent->along < 0
                              ? (from->along + before * to_fold / 2) * branch->unit
                              : NAN);
}

static feflow_status take_step(feflow_branch *branch, feflow_reason *reason)
{
    *reason = FEFLOW_UNFINISHED;
    const feflow_status solved = ff_design_solve(branch->design);
    if (solved == FEFLOW_ERR_STATE)
        *reason = ff_cancelled(FF_CONTEXT(branch)) ? FEFLOW_CANCELLED : FEFLOW_DIVERGED;
    if (solved != FEFLOW_OK)
        return solved == FEFLOW_ERR_STATE ? FEFLOW_OK : solved;
    if (branch->points->row_count == 0)
        FF_TRY(record(branch, NAN));

    const ff_newton *newton = iteration_of(branch);
    FF_SCRATCH point from = {NULL, parameter_of(branch)->value / branch->unit};
    FF_SCRATCH point tangent = {NULL, 0};
    FF_DUPLICATE(branch, from.state, newton->state, feflow_assembly_size(newton->assembly));
    FF_ALLOCATE(branch, tangent.state, feflow_assembly_size(newton->assembly));
    FF_TRY(find_tangent(branch, &tangent));
    return step_from(branch, &from, &tangent, reason);
}

feflow_status feflow_branch_step(feflow_branch *branch, feflow_reason *reason)
{
    FF_REQUIRE(branch, reason);
    FF_RETURN_TOGETHER(branch, take_step(branch, reason));
}
