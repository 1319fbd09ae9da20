/* The loads that a problem applies, and the checks that it has a solution. */
#include "assembly/conditions.h"

static void clear_conditions(void *self)
{
    ff_conditions *conditions = self;
    ff_release(conditions->mesh);
    ff_release(conditions->problem);
    free(conditions->of_patch);
    free(conditions->constraints.items);
    free(conditions->jumps.items);
    free(conditions->tractions);
    free(conditions->body_loads);
}

static feflow_status integrate_tractions(ff_conditions *self)
{
    const feflow_mesh *mesh = self->mesh;
    FF_ALLOCATE(self, self->tractions, mesh->edge_count);
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        const ff_condition *condition = ff_condition_on(self, edge);
        for (int q = 0; q < FF_EDGE_POINTS && condition->kind == FF_TRACTION; q++) {
            const ff_edge_point *at = &ff_edge_table()[q];
            const double length = at->weight * vec2_norm(ff_edge_slope(edge, mesh->nodes, at->t));
            vec2 traction;
            FF_TRY(ff_vector_evaluate(self, &condition->vector, "a traction",
                                      ff_edge_value(edge, mesh->nodes, at->t), self->problem->time,
                                      &traction));
            vec2 *load = self->tractions[e].on;
            for (int i = 0; i < 3; i++)
                load[i] = vec2_step(load[i], length * at->value[i], traction);
        }
    }
    return FEFLOW_OK;
}

static feflow_status integrate_body_force(ff_conditions *self)
{
    const ff_vector_source *source = &self->problem->body_force;
    if (!source->function && vec2_norm(source->constant) == 0)
        return FEFLOW_OK;
    FF_ALLOCATE(self, self->body_loads, self->mesh->triangle_count);
    for (int t = 0; t < self->mesh->triangle_count; t++) {
        vec2 nodes[6];
        ff_mesh_triangle_nodes(self->mesh, t, nodes);
        for (int q = 0; q < FF_POINTS; q++) {
            const ff_shapes *at = &ff_shape_table()[q];
            const double area =
                at->weight * ff_determinant(ff_jacobian_from_slopes(nodes, at->slope));
            vec2 force;
            FF_TRY(ff_vector_evaluate(self, source, "the body force",
                                      ff_combine(6, at->value, nodes), self->problem->time,
                                      &force));
            vec2 *load = self->body_loads[t].on;
            for (int i = 0; i < FF_SHAPES; i++)
                load[i] = vec2_step(load[i], area * at->value[i], force);
        }
    }
    return FEFLOW_OK;
}

/* A wall that is no circle about its axis would sweep through the fluid, and the flow would not be
 * steady. */
static feflow_status check_rotating_walls(const ff_conditions *self)
{
    const feflow_mesh *mesh = self->mesh;
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        const ff_condition *condition = ff_condition_on(self, edge);
        if (condition->kind != FF_ROTATION || condition->amount == 0)
            continue;
        const vec2 start = mesh->nodes[edge->nodes[0]];
        const vec2 end = mesh->nodes[edge->nodes[1]];
        const double rise =
            vec2_distance(end, condition->centre) - vec2_distance(start, condition->centre);
        if (fabs(rise) > 0.01 * vec2_distance(start, end))
            return FF_FAIL(self, FEFLOW_ERR_PROBLEM,
                           "the rotating wall '%s' is not a circle about (%g, %g): see (%g, %g)",
                           ff_names_of_patch(mesh->names, edge->patch), condition->centre.x,
                           condition->centre.y, start.x, start.y);
    }
    return FEFLOW_OK;
}

/* Unless something holds the fluid in two directions, any drift can be added to a solution. */
static feflow_status check_anchored(const ff_conditions *self)
{
    const ff_constraint *constraints = self->constraints.items;
    for (int i = 0; i < self->constraints.count; i++)
        if (!constraints[i].slips ||
            fabs(vec2_cross(constraints[i].normal, constraints[0].normal)) > 1e-6)
            return FEFLOW_OK;
    return FF_FAIL(self, FEFLOW_ERR_PROBLEM,
                   "nothing fixes the velocity; make a boundary a wall or give it a velocity");
}

feflow_status ff_conditions_create_carried(const feflow_mesh *mesh, const feflow_problem *problem,
                                           const ff_rigid_velocity *carriers,
                                           ff_conditions **conditions)
{
    FF_SCOPED ff_conditions *self = NULL;
    FF_SCRATCH bool *body = NULL;
    FF_NEW(mesh, self, clear_conditions);
    self->mesh = ff_retain(mesh);
    FF_TRY(feflow_problem_copy(problem, &self->problem));
    FF_TRY(ff_problem_resolve(problem, mesh->names, false, &self->of_patch));
    FF_TRY(ff_problem_select(problem, mesh->names, NULL, &body)); /* Better to fail early. */
    self->enclosed = true;
    for (int e = 0; e < mesh->edge_count; e++)
        self->enclosed &= !ff_fixes_stress(ff_condition_on(self, &mesh->edges[e])->kind);
    FF_TRY(check_rotating_walls(self));
    FF_TRY(ff_constraints_build(self, carriers));
    FF_TRY(check_anchored(self));
    FF_TRY(integrate_tractions(self));
    FF_TRY(integrate_body_force(self));
    *conditions = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_conditions_create(const feflow_mesh *mesh, const feflow_problem *problem,
                                   ff_conditions **conditions)
{
    return ff_conditions_create_carried(mesh, problem, NULL, conditions);
}
