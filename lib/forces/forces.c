/* Totals: from the loads of the momentum residual, or from the wall integral of the stress (the
 * thesis, equations 2.35 to 2.39). */
#include "forces/forces.h"
#include "context/text.h"

#include <string.h>

#define NAME_ENTRY(name, value, text) [name] = (text),

const char *feflow_quantity_name(feflow_quantity quantity)
{
    static const char *const names[FF_QUANTITIES] = {FEFLOW_QUANTITY_LIST(NAME_ENTRY)};
    return (unsigned)quantity < FF_QUANTITIES ? names[quantity] : NULL;
}

feflow_status ff_find_quantity(const void *owner, const char *name, size_t length,
                               feflow_quantity *quantity)
{
    char known[200] = "";
    for (*quantity = 0; feflow_quantity_name(*quantity); ++*quantity) {
        const char *candidate = feflow_quantity_name(*quantity);
        if (strlen(candidate) == length && strncmp(candidate, name, length) == 0)
            return FEFLOW_OK;
        ff_append_item(known, sizeof known, "%s", candidate);
    }
    return FF_FAIL(owner, FEFLOW_ERR_NOT_FOUND,
                   "there is no quantity '%.*s'; the quantities are %s", (int)length, name, known);
}

static double linear_quantity(const feflow_problem *problem, ff_resultant sums,
                              feflow_quantity quantity)
{
    const vec2 stream = vec2_polar(ff_radians(problem->stream_degrees));
    const vec2 force = {sums.of[FF_FORCE_X], sums.of[FF_FORCE_Y]};
    const double drag = vec2_dot(stream, force);
    const double lift = vec2_cross(stream, force);
    const double scale = ff_dynamic_pressure(problem) * problem->reference_length;
    const double values[FF_QUANTITIES] = {
        [FEFLOW_CL] = lift / scale,
        [FEFLOW_CD] = drag / scale,
        [FEFLOW_CM] = -sums.of[FF_MOMENT] / (scale * problem->reference_length),
        [FEFLOW_CPOWER] = sums.of[FF_POWER] / (scale * problem->reference_speed),
        [FEFLOW_FX] = force.x,
        [FEFLOW_FY] = force.y,
        [FEFLOW_LIFT] = lift,
        [FEFLOW_DRAG] = drag,
        [FEFLOW_MOMENT] = sums.of[FF_MOMENT],
        [FEFLOW_TORQUE] = sums.of[FF_TORQUE],
        [FEFLOW_POWER] = sums.of[FF_POWER],
    };
    return values[quantity] + 0.0; /* Never minus zero. */
}

static double cost(const feflow_problem *problem, ff_resultant sums)
{
    return linear_quantity(problem, sums, FEFLOW_CD) +
           linear_quantity(problem, sums, FEFLOW_CPOWER);
}

double ff_quantity(const feflow_problem *problem, ff_resultant sums, feflow_quantity quantity)
{
    if (quantity == FEFLOW_OBJECTIVE)
        return linear_quantity(problem, sums, FEFLOW_CL) / cost(problem, sums);
    return linear_quantity(problem, sums, quantity);
}

ff_resultant ff_quantity_gradient(const feflow_problem *problem, ff_resultant sums,
                                  feflow_quantity quantity)
{
    ff_resultant gradient;
    for (int s = 0; s < FF_SUMS; s++) {
        ff_resultant unit = {{0}};
        unit.of[s] = 1;
        gradient.of[s] = quantity != FEFLOW_OBJECTIVE
                             ? linear_quantity(problem, unit, quantity)
                             : (linear_quantity(problem, unit, FEFLOW_CL) -
                                ff_quantity(problem, sums, quantity) * cost(problem, unit)) /
                                   cost(problem, sums);
    }
    return gradient;
}

void ff_motions(const feflow_problem *problem, const ff_condition *condition, vec2 point,
                vec2 velocity, vec2 motions[FF_SUMS])
{
    const bool rotates = condition && condition->kind == FF_ROTATION;
    motions[FF_FORCE_X] = (vec2){1, 0};
    motions[FF_FORCE_Y] = (vec2){0, 1};
    motions[FF_MOMENT] = vec2_left(vec2_sub(point, problem->moment_centre));
    motions[FF_TORQUE] = rotates ? vec2_left(vec2_sub(point, condition->centre)) : (vec2){0, 0};
    motions[FF_POWER] = vec2_scale(-1, velocity);
}

/* The boundaries to sum over. */
typedef struct selection {
    const feflow_problem *problem;
    bool *patches;
    int *conditions;
} selection;

static void clear_selection(const selection *chosen)
{
    free(chosen->patches);
    free(chosen->conditions);
}

#define SELECTION __attribute__((cleanup(clear_selection))) selection

static feflow_status select_boundaries(const feflow_field *flow, const char *boundaries,
                                       selection *chosen)
{
    chosen->problem = flow->problem;
    FF_TRY(ff_problem_select(flow->problem, flow->mesh->names, boundaries, &chosen->patches));
    return ff_problem_resolve(flow->problem, flow->mesh->names, true, &chosen->conditions);
}

static void accumulate(const selection *chosen, int patch, vec2 point, vec2 velocity, vec2 force,
                       ff_resultant *sums)
{
    const feflow_problem *problem = chosen->problem;
    const int index = chosen->conditions[patch];
    vec2 motions[FF_SUMS];
    ff_motions(problem, index < 0 ? NULL : &problem->conditions.items[index], point, velocity,
               motions);
    for (int s = 0; s < FF_SUMS; s++)
        sums->of[s] += vec2_dot(motions[s], force);
}

/* The loads of one field, with power taken at the velocities of another. */
static feflow_status sum_loads(const feflow_field *loaded, const feflow_field *moving,
                               const char *boundaries, ff_resultant *sums)
{
    const feflow_mesh *mesh = loaded->mesh;
    if (!loaded->loads)
        return FF_FAIL(loaded, FEFLOW_ERR_STATE,
                       "this field was not solved for, so it has no residual forces; use "
                       "feflow_forces_integrate");
    SELECTION chosen = {0};
    FF_TRY(select_boundaries(loaded, boundaries, &chosen));
    _Static_assert(sizeof sums->of == sizeof loaded->nudge, "one nudge per sum");
    memcpy(sums->of, loaded->nudge, sizeof sums->of);
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        for (int i = 0; i < 3 && chosen.patches[edge->patch]; i++)
            accumulate(&chosen, edge->patch, mesh->nodes[edge->nodes[i]],
                       moving->velocity[edge->nodes[i]], loaded->loads[e].on[i], sums);
    }
    return FEFLOW_OK;
}

feflow_status ff_forces_sum(const feflow_field *flow, const char *boundaries, ff_resultant *sums)
{
    return sum_loads(flow, flow, boundaries, sums);
}

feflow_status feflow_forces_get(const feflow_field *flow, const char *boundaries,
                                feflow_quantity quantity, double *value)
{
    FF_REQUIRE(flow, value && feflow_quantity_name(quantity));
    ff_resultant sums;
    FF_TRY(ff_forces_sum(flow, boundaries, &sums));
    *value = ff_quantity(flow->problem, sums, quantity);
    return FEFLOW_OK;
}

feflow_status feflow_forces_derivative(const feflow_field *flow, const feflow_field *tangent,
                                       const char *boundaries, feflow_quantity quantity,
                                       double *derivative)
{
    FF_REQUIRE(flow, tangent && tangent->mesh == flow->mesh);
    FF_REQUIRE(flow, derivative && feflow_quantity_name(quantity));
    ff_resultant sums;
    ff_resultant change;
    ff_resultant faster;
    FF_TRY(ff_forces_sum(flow, boundaries, &sums));
    FF_TRY(sum_loads(tangent, flow, boundaries, &change));
    FF_TRY(sum_loads(flow, tangent, boundaries, &faster));
    change.of[FF_POWER] += faster.of[FF_POWER];
    const ff_resultant gradient = ff_quantity_gradient(flow->problem, sums, quantity);
    *derivative = ff_resultant_dot(&gradient, &change);
    return FEFLOW_OK;
}

feflow_status feflow_forces_integrate(const feflow_field *flow, const char *boundaries,
                                      feflow_quantity quantity, feflow_stress_part part,
                                      double *value)
{
    FF_REQUIRE(flow, value && feflow_quantity_name(quantity));
    FF_REQUIRE(flow, (unsigned)part <= FEFLOW_FRICTION_PART);
    SELECTION chosen = {0};
    FF_TRY(select_boundaries(flow, boundaries, &chosen));
    ff_resultant sums = {0};
    for (int e = 0; e < flow->mesh->edge_count; e++) {
        const ff_edge *edge = &flow->mesh->edges[e];
        for (int q = 0; q < FF_EDGE_POINTS && chosen.patches[edge->patch]; q++) {
            const ff_edge_point *at = &ff_edge_table()[q];
            const ff_wall_stress stress = ff_field_wall_stress(flow, edge, at->t);
            const vec2 force = vec2_step(vec2_scale(part != FEFLOW_FRICTION_PART, stress.pressure),
                                         part != FEFLOW_PRESSURE_PART, stress.friction);
            accumulate(&chosen, edge->patch, stress.point, stress.velocity,
                       vec2_scale(at->weight, force), &sums);
        }
    }
    *value = ff_quantity(flow->problem, sums, quantity);
    return FEFLOW_OK;
}

feflow_status ff_forces_fill_row(const feflow_field *flow, const char *boundaries,
                                 feflow_table *table, int row)
{
    ff_resultant sums;
    FF_TRY(ff_forces_sum(flow, boundaries, &sums));
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++)
        FF_TRY(feflow_table_set_number(table, row, feflow_quantity_name(q),
                                       ff_quantity(flow->problem, sums, q)));
    return FEFLOW_OK;
}

static feflow_status add_boundary_row(const feflow_field *flow, const char *name,
                                      feflow_table *table)
{
    static const struct {
        const char *column;
        feflow_quantity quantity;
        feflow_stress_part part;
    } splits[] = {{"cl_pressure", FEFLOW_CL, FEFLOW_PRESSURE_PART},
                  {"cl_friction", FEFLOW_CL, FEFLOW_FRICTION_PART},
                  {"cd_pressure", FEFLOW_CD, FEFLOW_PRESSURE_PART},
                  {"cd_friction", FEFLOW_CD, FEFLOW_FRICTION_PART}};
    const int row = table->row_count;
    FF_TRY(feflow_table_set_text(table, row, "boundary", name));
    FF_TRY(ff_forces_fill_row(flow, name, table, row));
    for (int i = 0; i < FF_COUNT(splits); i++) {
        double value = 0;
        FF_TRY(feflow_forces_integrate(flow, name, splits[i].quantity, splits[i].part, &value));
        FF_TRY(feflow_table_set_number(table, row, splits[i].column, value));
    }
    return FEFLOW_OK;
}

feflow_status feflow_forces_by_boundary(const feflow_field *flow, feflow_table **table)
{
    FF_REQUIRE(flow, table);
    const ff_names *names = flow->mesh->names;
    FF_SCOPED feflow_table *self = NULL;
    FF_SCRATCH bool *body = NULL;
    FF_SCRATCH bool *strays = NULL; /* Per boundary: whether it reaches beyond the body. */
    FF_TRY(ff_table_create(FF_CONTEXT(flow), "boundary", &self));
    FF_TRY(ff_problem_select(flow->problem, names, NULL, &body));
    FF_ALLOCATE(flow, strays, names->boundaries.count);
    for (int i = 0; i < names->memberships.count; i++)
        strays[names->memberships.items[i].boundary] |= !body[names->memberships.items[i].patch];
    for (int b = 0; b < names->boundaries.count; b++)
        if (!strays[b])
            FF_TRY(add_boundary_row(flow, names->boundaries.items[b].name, self));
    *table = ff_retain(self);
    return FEFLOW_OK;
}
