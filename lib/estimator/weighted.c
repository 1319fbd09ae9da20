/* The dual-weighted residual (Becker and Rannacher 2001). With z the adjoint of a force J,
 *
 *     J(true) - J(computed) = -residual(z - z_h) - integral of mismatch . adjoint traction
 *                             - residual(z_h),
 *
 * up to terms of second order. The first term is the discretisation, with z - z_h recovered from
 * z_h. The second is the walls and their data. The third is what the iteration left. */
#include "estimator/defect.h"
#include "estimator/estimator.h"
#include "estimator/recovery.h"

/* The adjoints only weigh the residual, and need few digits. */
static const double adjoint_tolerance = 1e-3;

/* No fit sees a singularity. For the root of the distance, the cubic term is 3.5 times the bend of
 * a side from that point, and the higher terms add as much again. */
static const double singular_factor = 8;

static void clear_estimator(void *self)
{
    feflow_estimator *estimator = self;
    ff_release(estimator->flow);
    free(estimator->errors);
}

void feflow_estimator_destroy(feflow_estimator *estimator)
{
    ff_release(estimator);
}

void ff_set_wall_motions(const feflow_solver *solver, const bool *selected, double *states)
{
    const feflow_field *flow = solver->solution;
    const feflow_mesh *mesh = flow->mesh;
    const ff_conditions *conditions = solver->assembly->conditions;
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        const ff_condition *condition = ff_condition_on(conditions, edge);
        for (int i = 0; i < 3 && selected[edge->patch] && !ff_fixes_stress(condition->kind); i++) {
            /* A vertex is shared with the next edge, unless that one's stress is prescribed. */
            const ff_edge *other = &mesh->edges[i == 0 ? edge->previous : edge->next];
            const bool shared = i < 2 && !ff_fixes_stress(ff_condition_on(conditions, other)->kind);
            const int node = edge->nodes[i];
            vec2 motions[FF_SUMS];
            ff_motions(flow->problem, condition, mesh->nodes[node], flow->velocity[node], motions);
            for (int s = 0; s < FF_SUMS; s++) {
                vec2 *value =
                    &ff_momentum_rows(states + s * feflow_assembly_size(solver->assembly))[node];
                *value = vec2_step(*value, shared ? 0.5 : 1, motions[s]);
            }
        }
    }
}

static void add_term(ff_local_error *error, int sum, double term)
{
    error->net.of[sum] += term;
    error->gross.of[sum] += fabs(term);
}

/* `marks` flags the singular vertices, and the middles of boundary edges. */
static void weigh_sides(feflow_estimator *self, const ff_defect *defect,
                        feflow_field *const *adjoints, const ff_remainder *remainders,
                        const bool *marks, int triangle)
{
    const feflow_mesh *mesh = self->flow->mesh;
    const int *nodes = mesh->triangles[triangle].nodes;
    for (int i = 0; i < 3; i++) {
        const ptrdiff_t a = nodes[i] < nodes[(i + 1) % 3] ? nodes[i] : nodes[(i + 1) % 3];
        const ptrdiff_t b = nodes[i] + nodes[(i + 1) % 3] - a;
        const vec2 side = vec2_sub(mesh->nodes[b], mesh->nodes[a]);
        const vec2 residual = vec2_scale(marks[nodes[3 + i]] ? 1 : 0.5,
                                         defect->momentum[nodes[3 + i] - mesh->vertex_count]);
        for (int s = 0; s < FF_SUMS; s++) {
            /* t^3 differs from its quadratic interpolant by half the cubic a b (a - b). */
            const vec2 weight =
                vec2_scale(0.25, vec2_add(ff_cubic_along(&remainders[a * FF_SUMS + s], side),
                                          ff_cubic_along(&remainders[b * FF_SUMS + s], side)));
            add_term(&self->errors[triangle], s, -vec2_dot(residual, weight));
            if (marks[a] || marks[b])
                self->errors[triangle].singular.of[s] +=
                    singular_factor * vec2_norm(residual) *
                    ff_field_bend(adjoints[s], (int)a, (int)b, nodes[3 + i]);
        }
    }
}

static void weigh_divergence(feflow_estimator *self, const ff_defect *defect,
                             const ff_remainder *remainders, int triangle)
{
    const int *nodes = self->flow->mesh->triangles[triangle].nodes;
    for (int s = 0; s < FF_SUMS; s++) {
        double term = 0;
        for (int i = 0; i < 3; i++)
            for (int k = 0; k < 3; k++)
                term += remainders[(ptrdiff_t)nodes[i] * FF_SUMS + s].quadratic[k] *
                        defect->divergence[triangle].of[k] / 3;
        add_term(&self->errors[triangle], s, term);
    }
}

static void weigh_mismatch(feflow_estimator *self, const ff_defect *defect,
                           feflow_field *const *adjoints, int e)
{
    const ff_edge *edge = &self->flow->mesh->edges[e];
    for (int s = 0; s < FF_SUMS; s++) {
        double term = 0;
        for (int q = 0; q < FF_EDGE_POINTS; q++) {
            const ff_edge_point *at = &ff_edge_table()[q];
            const ff_wall_stress stress = ff_field_wall_stress(adjoints[s], edge, at->t);
            term += at->weight *
                    vec2_dot(defect->mismatch[e][q], vec2_add(stress.pressure, stress.friction));
        }
        add_term(&self->errors[edge->triangle], s, term);
    }
}

static bool starts_at_singularity(const ff_conditions *conditions, const ff_edge *edge)
{
    const ff_condition_kind own = ff_condition_on(conditions, edge)->kind;
    const ff_condition_kind before =
        ff_condition_on(conditions, &conditions->mesh->edges[edge->previous])->kind;
    const bool kind_changes = ff_fixes_velocity(own) != ff_fixes_velocity(before) ||
                              ff_fixes_stress(own) != ff_fixes_stress(before);
    return ff_edge_starts_at_tip(conditions->mesh, edge) ||
           (kind_changes && ff_edge_corner(conditions->mesh, edge) < 1);
}

static feflow_status weigh_defect(feflow_estimator *self, const ff_conditions *conditions,
                                  feflow_field *const *adjoints)
{
    const feflow_mesh *mesh = self->flow->mesh;
    FF_SCOPED ff_defect *defect = NULL;
    FF_SCRATCH ff_remainder *remainders = NULL;
    FF_SCRATCH bool *marks = NULL;
    FF_ALLOCATE(self, remainders, FF_SUMS * mesh->vertex_count);
    FF_ALLOCATE(self, marks, mesh->node_count);
    FF_TRY(ff_defect_create(self->flow, conditions, &defect));
    FF_TRY(ff_recover_remainders(FF_SUMS, (const feflow_field *const *)adjoints, remainders));
    for (int e = 0; e < mesh->edge_count; e++) {
        marks[mesh->edges[e].nodes[0]] = starts_at_singularity(conditions, &mesh->edges[e]);
        marks[mesh->edges[e].nodes[2]] = true;
        weigh_mismatch(self, defect, adjoints, e);
    }
    for (int t = 0; t < mesh->triangle_count; t++) {
        weigh_sides(self, defect, adjoints, remainders, marks, t);
        weigh_divergence(self, defect, remainders, t);
    }
    return FEFLOW_OK;
}

static feflow_status weigh_iteration(feflow_estimator *self, const feflow_solver *solver,
                                     const double *adjoints)
{
    const ff_conditions *conditions = solver->assembly->conditions;
    const int64_t size = feflow_assembly_size(solver->assembly);
    FF_SCRATCH double *residual = NULL;
    FF_ALLOCATE(self, residual, size);
    FF_TRY(feflow_assembly_residual(solver->assembly, solver->newton->state, residual));
    for (int i = 0; i < conditions->constraints.count; i++) {
        const ff_constraint *fixed = &conditions->constraints.items[i];
        vec2 *row = &ff_momentum_rows(residual)[fixed->node];
        *row = ff_constrained(fixed, *row, (vec2){0, 0});
    }
    for (int s = 0; s < FF_SUMS; s++)
        for (int64_t i = 0; i < size; i++)
            self->iteration_error.of[s] -= residual[i] * adjoints[s * size + i];
    return FEFLOW_OK;
}

static bool touches_jump(const feflow_field *flow, const bool *selected)
{
    const feflow_mesh *mesh = flow->mesh;
    for (int j = 0; j < flow->jumps.count; j++)
        for (int e = 0; e < mesh->edge_count; e++)
            for (int i = 0; i < 2 && selected[mesh->edges[e].patch]; i++)
                if (vec2_distance(mesh->nodes[mesh->edges[e].nodes[i]], flow->jumps.items[j]) == 0)
                    return true;
    return false;
}

static feflow_status estimate(feflow_estimator *self, feflow_solver *solver, const bool *selected)
{
    FF_SCRATCH double *states = NULL;
    FF_ALLOCATE(self, states, FF_SUMS * feflow_assembly_size(solver->assembly));
    ff_set_wall_motions(solver, selected, states);
    FF_TRY(ff_solver_solve_adjoints(solver, FF_SUMS, adjoint_tolerance, states));
    FF_TRY(weigh_iteration(self, solver, states));
    feflow_field *adjoints[FF_SUMS] = {0};
    feflow_status status = ff_solver_make_adjoint_fields(solver, FF_SUMS, states, adjoints);
    if (status == FEFLOW_OK)
        status = weigh_defect(self, solver->assembly->conditions, adjoints);
    for (int s = 0; s < FF_SUMS; s++)
        ff_release(adjoints[s]);
    return status;
}

static feflow_status create(feflow_solver *solver, const char *boundaries,
                            feflow_estimator **estimator)
{
    FF_SCOPED feflow_estimator *self = NULL;
    FF_SCRATCH bool *selected = NULL;
    FF_NEW(solver, self, clear_estimator);
    FF_TRY(feflow_solver_get_field(solver, &self->flow));
    const feflow_mesh *mesh = self->flow->mesh;
    FF_TRY(ff_problem_select(self->flow->problem, mesh->names, boundaries, &selected));
    FF_TRY(ff_forces_sum(self->flow, boundaries, &self->sums));
    FF_ALLOCATE(self, self->errors, mesh->triangle_count);
    self->unbounded = touches_jump(self->flow, selected);
    if (!self->unbounded)
        FF_TRY(estimate(self, solver, selected));
    *estimator = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_estimator_create(feflow_solver *solver, const char *boundaries,
                                      feflow_estimator **estimator)
{
    FF_REQUIRE(solver, estimator);
    FF_RETURN_TOGETHER(solver, create(solver, boundaries, estimator));
}
