#include "solver/solver.h"

#include <feflow/petsc.h>

static void clear_solver(void *self)
{
    feflow_solver *solver = self;
    ff_release(solver->newton);
    ff_release(solver->assembly);
    ff_release(solver->guess);
    ff_release(solver->solution);
    ff_release(solver->furthest);
}

static feflow_status check_same_mesh(const feflow_mesh *mesh)
{
    const ff_team team = ff_team_of(FF_CONTEXT(mesh));
    double signature = mesh->triangle_count;
    for (int n = 0; n < mesh->node_count && team.size > 1; n++)
        signature += (n % 7 + 1) * mesh->nodes[n].x + (n % 5 + 1) * mesh->nodes[n].y;
    FF_TRY(ff_team_check(FF_CONTEXT(mesh)));
    if (!ff_team_agrees(&team, signature))
        return FF_FAIL(mesh, FEFLOW_ERR_ARGUMENT,
                       "the ranks have different meshes; to solve different flows, use a sweep or "
                       "a context for each rank");
    return FEFLOW_OK;
}

static feflow_status fill(feflow_solver *self, const feflow_mesh *mesh,
                          const feflow_problem *problem)
{
    if (!self)
        return FF_OUT_OF_MEMORY(mesh);
    self->tolerance = 1e-9;
    FF_TRY(check_same_mesh(mesh));
    FF_TRY(ff_assembly_create_shared(mesh, problem, ff_team_of(FF_CONTEXT(mesh)), &self->assembly));
    return ff_newton_create(self->assembly, &self->newton);
}

feflow_status feflow_solver_create(const feflow_mesh *mesh, const feflow_problem *problem,
                                   feflow_solver **solver)
{
    FF_REQUIRE(mesh, problem && solver);
    FF_SCOPED feflow_solver *self = ff_object_new(FF_CONTEXT(mesh), sizeof *self, clear_solver);
    FF_TRY(ff_team_enter(FF_CONTEXT(mesh)));
    FF_TRY(ff_team_leave(FF_CONTEXT(mesh), fill(self, mesh, problem)));
    *solver = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_solver_destroy(feflow_solver *solver)
{
    ff_release(solver);
}

/* Old factors serve only a problem that constrains the same nodes in the same way. */
static bool same_constraints(const ff_conditions *a, const ff_conditions *b)
{
    for (int e = 0; e < a->mesh->edge_count; e++) {
        const ff_condition_kind first = ff_condition_on(a, &a->mesh->edges[e])->kind;
        const ff_condition_kind second = ff_condition_on(b, &a->mesh->edges[e])->kind;
        if (first != second && !(ff_fixes_velocity(first) && ff_fixes_velocity(second)))
            return false;
    }
    return a->problem->density == b->problem->density;
}

feflow_status ff_solver_move(feflow_solver *solver, const feflow_mesh *mesh,
                             const feflow_problem *problem)
{
    FF_SCOPED const ff_conditions *before = ff_retain(solver->assembly->conditions);
    FF_SCOPED ff_conditions *conditions = NULL;
    FF_TRY(ff_team_enter(FF_CONTEXT(solver)));
    FF_TRY(ff_team_leave(FF_CONTEXT(solver), ff_conditions_create(mesh, problem, &conditions)));
    ff_assembly_adopt(solver->assembly, conditions);
    solver->newton->linear.factorised &=
        mesh == before->mesh && same_constraints(before, solver->assembly->conditions);
    solver->newton->linearised = false;
    FF_ASSIGN(solver->solution, NULL);
    return FEFLOW_OK;
}

feflow_status feflow_solver_set_problem(feflow_solver *solver, const feflow_problem *problem)
{
    FF_REQUIRE(solver, problem);
    return ff_solver_move(solver, solver->assembly->mesh, problem);
}

feflow_status feflow_solver_set_guess(feflow_solver *solver, const feflow_field *guess)
{
    FF_REQUIRE(solver, true);
    FF_ASSIGN(solver->guess, guess);
    return FEFLOW_OK;
}

feflow_status feflow_solver_set_tolerance(feflow_solver *solver, double tolerance)
{
    FF_REQUIRE(solver, tolerance >= 1e-13 && tolerance <= 0.01);
    solver->tolerance = tolerance;
    return FEFLOW_OK;
}

static void explain_failure(const feflow_solver *solver)
{
    const double wanted = ff_reynolds(solver->assembly->conditions->problem);
    if (solver->furthest)
        ff_set_message(FF_CONTEXT(solver),
                       "no steady flow found at Re %.4g: continuation stopped at Re %.4g on %d "
                       "triangles; a finer mesh may help, or there may be none",
                       wanted, ff_reynolds(solver->furthest->problem),
                       solver->assembly->mesh->triangle_count);
    else
        ff_set_message(FF_CONTEXT(solver),
                       "no steady flow found at Re %.4g, nor at any lower; check the boundary "
                       "conditions and any solver options",
                       wanted);
}

static feflow_status solve(feflow_solver *solver, feflow_reason *reason)
{
    *reason = FEFLOW_UNFINISHED;
    FF_ASSIGN(solver->solution, NULL);
    FF_ASSIGN(solver->furthest, NULL);
    bool solved = false;
    if (!ff_cancelled(FF_CONTEXT(solver)))
        FF_TRY(ff_continuation_solve(solver, &solved));
    if (solved) {
        FF_TRY(
            feflow_assembly_make_field(solver->assembly, solver->newton->state, &solver->solution));
        FF_ASSIGN(solver->guess, solver->solution);
        *reason = FEFLOW_CONVERGED;
    } else if (ff_cancelled(FF_CONTEXT(solver))) {
        ff_set_message(FF_CONTEXT(solver), "cancelled");
        *reason = FEFLOW_CANCELLED;
    } else {
        explain_failure(solver);
        *reason = FEFLOW_DIVERGED;
    }
    return FEFLOW_OK;
}

feflow_status feflow_solver_solve(feflow_solver *solver, feflow_reason *reason)
{
    FF_REQUIRE(solver, reason);
    FF_RETURN_TOGETHER(solver, solve(solver, reason));
}

feflow_status ff_solver_check_solved(const feflow_solver *solver)
{
    if (!solver->solution)
        return FF_FAIL(solver, FEFLOW_ERR_STATE,
                       "there is no solution: the present problem has not been solved");
    return FEFLOW_OK;
}

feflow_status feflow_solver_get_field(const feflow_solver *solver, feflow_field **field)
{
    FF_REQUIRE(solver, field);
    FF_TRY(ff_solver_check_solved(solver));
    *field = ff_retain(solver->solution);
    return FEFLOW_OK;
}

/* The problem whose boundary velocities are the rates: zero where `rates` is silent. */
static feflow_status complete_rates(const ff_conditions *present, const feflow_problem *rates,
                                    feflow_problem **complete)
{
    FF_TRY(feflow_problem_create(FF_CONTEXT(present), complete));
    for (int i = 0; i < present->problem->conditions.count; i++) {
        const ff_condition *own = &present->problem->conditions.items[i];
        const ff_condition still = {.kind = ff_fixes_velocity(own->kind) ? FF_WALL : own->kind};
        FF_TRY(ff_problem_add(*complete, own->boundaries, still));
    }
    for (int i = 0; i < rates->conditions.count; i++)
        FF_TRY(ff_problem_add(*complete, rates->conditions.items[i].boundaries,
                              rates->conditions.items[i]));
    return FEFLOW_OK;
}

static feflow_status tangent_load(const feflow_solver *solver, const feflow_problem *rates,
                                  double *load)
{
    const ff_conditions *present = solver->assembly->conditions;
    FF_SCOPED feflow_problem *complete = NULL;
    FF_SCOPED ff_conditions *change = NULL;
    FF_TRY(complete_rates(present, rates, &complete));
    complete->density = present->problem->density;
    FF_TRY(ff_conditions_create(present->mesh, complete, &change));
    bool velocities_only = same_constraints(present, change);
    for (int i = 0; i < rates->conditions.count; i++)
        velocities_only &= ff_fixes_velocity(rates->conditions.items[i].kind);
    if (!velocities_only)
        return FF_FAIL(solver, FEFLOW_ERR_ARGUMENT,
                       "rates must be velocities, on boundaries whose velocity is prescribed");
    for (int i = 0; i < change->constraints.count; i++)
        ff_momentum_rows(load)[change->constraints.items[i].node] =
            change->constraints.items[i].velocity;
    return FEFLOW_OK;
}

/* Everything that a field holds is quadratic in the state, so a central difference is exact. */
static feflow_status make_tangent(const feflow_solver *solver, const double *direction,
                                  feflow_field **tangent)
{
    const int64_t size = feflow_assembly_size(solver->assembly);
    FF_SCRATCH double *state = NULL;
    FF_SCOPED feflow_field *ahead = NULL;
    FF_SCOPED feflow_field *behind = NULL;
    FF_ALLOCATE(solver, state, size);
    double greatest = 0;
    for (int i = 0; i < 2 * solver->assembly->mesh->node_count; i++)
        greatest = ff_max(greatest, fabs(direction[i]));
    const double step = greatest > 0 ? solver->solution->problem->reference_speed / greatest : 1;
    for (int sign = -1; sign <= 1; sign += 2) {
        for (int64_t i = 0; i < size; i++)
            state[i] = solver->newton->state[i] + sign * step * direction[i];
        FF_TRY(feflow_assembly_make_field(solver->assembly, state, sign > 0 ? &ahead : &behind));
    }
    return ff_field_combine(0.5 / step, ahead, -0.5 / step, behind, tangent);
}

static feflow_status solve_tangent(feflow_solver *solver, const feflow_problem *rates,
                                   feflow_field **tangent)
{
    FF_TRY(ff_solver_check_solved(solver));
    FF_SCRATCH double *direction = NULL;
    FF_ALLOCATE(solver, direction, feflow_assembly_size(solver->assembly));
    FF_TRY(tangent_load(solver, rates, direction));
    FF_TRY(ff_newton_solve_linear(solver->newton, false, solver->tolerance, direction));
    return make_tangent(solver, direction, tangent);
}

feflow_status feflow_solver_solve_tangent(feflow_solver *solver, const feflow_problem *rates,
                                          feflow_field **tangent)
{
    FF_REQUIRE(solver, rates && tangent);
    FF_RETURN_TOGETHER(solver, solve_tangent(solver, rates, tangent));
}

int64_t feflow_solver_count(const feflow_solver *solver, feflow_counter counter)
{
    if (!solver)
        return 0;
    switch (counter) {
    case FEFLOW_NONLINEAR_ITERATIONS:
        return solver->newton->total_steps;
    case FEFLOW_LINEAR_ITERATIONS:
        return solver->newton->linear.total_applications;
    case FEFLOW_FACTORISATIONS:
        return solver->newton->linear.factorisations;
    case FEFLOW_CONTINUATION_STEPS:
        return solver->continuation_steps;
    default:
        return 0;
    }
}

feflow_status feflow_solver_get_snes(feflow_solver *solver, SNES *snes)
{
    FF_REQUIRE(solver, snes);
    FF_TRY(ff_newton_start(solver->newton));
    *snes = solver->newton->snes;
    return FEFLOW_OK;
}

feflow_status feflow_solver_get_ksp(feflow_solver *solver, KSP *ksp)
{
    FF_REQUIRE(solver, ksp);
    FF_TRY(ff_newton_start(solver->newton));
    return SNESGetKSP(solver->newton->snes, ksp) == 0 ? FEFLOW_OK : FEFLOW_ERR_DEPENDENCY;
}

static int fill_matrix(void *factors)
{
    return ff_factors_fill_matrix(factors);
}

feflow_status feflow_solver_get_mat(feflow_solver *solver, Mat *matrix)
{
    FF_REQUIRE(solver, matrix);
    FF_TRY(ff_newton_start(solver->newton));
    FF_TRY(ff_petsc_run(FF_CONTEXT(solver), fill_matrix, &solver->newton->linear.factors));
    *matrix = solver->newton->linear.factors.matrix;
    return FEFLOW_OK;
}

feflow_status feflow_solver_get_vec(feflow_solver *solver, Vec *state)
{
    FF_REQUIRE(solver, state);
    FF_TRY(ff_newton_start(solver->newton));
    *state = solver->newton->solution;
    return FEFLOW_OK;
}
