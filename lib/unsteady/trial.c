/* One step of the backward differentiation formula (Hairer and Wanner 1996, chapter V).
 *
 * The rate of change is that of the polynomial through the new level and the `order` before it. The
 * nodes' velocities are found in the same way, which cancels the error that their motion alone
 * would cause. The polynomial through one more old level predicts the new one, and its miss gives
 * the step's error. */
#include "unsteady/stepper.h"

#include <string.h>

/* Of the prediction's error, which is about eight times the step's own. */
static const double usual_reduction = 0.03;
static const double tight_reduction = 1e-3;
static const double impulse_reduction = 1e-7;

/* A factorisation with its assembly takes about as long as this many iterations. */
static const double factorisation_cost = 6;
static const double greatest_inertia_ratio = 1.5;

enum {
    MAX_FACTORISATIONS = 3 /* For one step. */
};

typedef struct formula {
    int order, known;
    double rate[FF_MAX_ORDER + 1];       /* Weights of the new level, and of the old ones. */
    double prediction[FF_MAX_ORDER + 1]; /* Weights of the `known` old ones. */
} formula;

/* Lagrange's weight of an old level at the new time, among the latest `count`. */
static double lagrange_weight(const ff_stepper *stepper, int count, int index, double time)
{
    double weight = 1;
    for (int k = 0; k < count; k++)
        if (k != index)
            weight *= (time - stepper->levels[k]->time) /
                      (stepper->levels[index]->time - stepper->levels[k]->time);
    return weight;
}

static formula formula_for(const ff_stepper *stepper, const ff_trial *trial)
{
    if (trial->impulse > 0)
        return (formula){1, 1, {1 / trial->impulse, -1 / trial->impulse}, {1}};
    formula result = {.known = (int)ff_min(stepper->count, trial->order + 1)};
    result.order = (int)ff_max(1, result.known - 1);
    for (int j = 0; j < result.known; j++)
        result.prediction[j] = lagrange_weight(stepper, result.known, j, trial->time);
    for (int j = 0; j < result.order; j++) {
        const double age = trial->time - stepper->levels[j]->time;
        result.rate[0] += 1 / age;
        result.rate[j + 1] = -lagrange_weight(stepper, result.order, j, trial->time) / age;
    }
    return result;
}

static void add_scaled(int count, double weight, const vec2 *restrict from, vec2 *restrict to)
{
    for (int i = 0; i < count; i++)
        to[i] = vec2_step(to[i], weight, from[i]);
}

static void gather_past(const ff_stepper *stepper, const formula *weights, const feflow_mesh *mesh)
{
    memset(stepper->past, 0, (size_t)mesh->node_count * sizeof(vec2));
    memset(stepper->drift, 0, (size_t)mesh->node_count * sizeof(vec2));
    memset(stepper->past_bubbles, 0, (size_t)mesh->triangle_count * sizeof(vec2));
    for (int j = 0; j < weights->order; j++) {
        const feflow_field *flow = stepper->levels[j]->flow;
        const double weight = weights->rate[j + 1];
        add_scaled(mesh->node_count, weight, flow->velocity, stepper->past);
        for (int t = 0; t < mesh->triangle_count; t++)
            stepper->past_bubbles[t] =
                vec2_step(stepper->past_bubbles[t], weight, flow->interiors[t].bubble);
        for (int n = 0; n < mesh->node_count && flow->mesh != mesh; n++)
            stepper->drift[n] = vec2_step(stepper->drift[n], weight,
                                          vec2_sub(flow->mesh->nodes[n], mesh->nodes[n]));
    }
}

/* Returns its greatest miss where the velocity is prescribed. */
static double predict(const ff_stepper *stepper, const formula *weights)
{
    const feflow_assembly *assembly = stepper->assembly;
    const feflow_mesh *mesh = assembly->mesh;
    const size_t bytes = (size_t)feflow_assembly_size(assembly) * sizeof(double);
    double *pressures = FF_PRESSURES(mesh, stepper->prediction);
    memset(stepper->prediction, 0, bytes);
    for (int j = 0; j < weights->known; j++) {
        const feflow_field *flow = stepper->levels[j]->flow;
        add_scaled(mesh->node_count, weights->prediction[j], flow->velocity,
                   ff_momentum_rows(stepper->prediction));
        for (int t = 0; t < mesh->triangle_count; t++)
            pressures[t] += weights->prediction[j] * (flow->interiors[t].pressure +
                                                      vec2_dot(flow->interiors[t].pressure_slope,
                                                               assembly->fluxes[t].centroid));
    }
    memcpy(stepper->state, stepper->prediction, bytes);
    double miss = 0;
    for (int i = 0; i < assembly->conditions->constraints.count; i++) {
        const ff_constraint *fixed = &assembly->conditions->constraints.items[i];
        vec2 *velocity = &ff_momentum_rows(stepper->state)[fixed->node];
        miss = ff_max(miss,
                      vec2_norm(ff_prescribed_part(fixed, vec2_sub(*velocity, fixed->velocity))));
        *velocity = ff_constrained(fixed, *velocity, fixed->velocity);
    }
    return miss;
}

static ff_transient transient_with(const ff_stepper *stepper, const vec2 *drift)
{
    return (ff_transient){stepper->past, stepper->past_bubbles,
                          ff_rig_moves(stepper->mover->rig) ? drift : NULL, stepper->damping};
}

static ff_coefficients coefficients_of(const feflow_problem *problem, double inertia,
                                       const ff_transient *transient)
{
    return (ff_coefficients){problem->density, ff_dynamic_viscosity(problem), inertia, true,
                             transient};
}

/* Everything comes from the linearisation, so that a checkpoint can make the same factors. */
feflow_status ff_stepper_refactorise(ff_stepper *stepper)
{
    const ff_linearisation *point = &stepper->linearisation;
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED ff_conditions *conditions = NULL;
    FF_SCRATCH double *damping = NULL;
    FF_TRY(ff_mover_place(stepper->mover, point->time, &mesh));
    FF_TRY(ff_rig_conditions(stepper->mover->rig, point->given, mesh, point->time, &conditions));
    FF_ALLOCATE(stepper, damping, mesh->names->patch_count);
    FF_TRY(ff_choose_damping(conditions, ff_velocities(point->state), damping));
    ff_transient transient = transient_with(stepper, point->drift);
    transient.damping = damping;
    const ff_coefficients coefficients =
        coefficients_of(conditions->problem, point->inertia, &transient);
    return ff_implicit_factorise(stepper->implicit, conditions, &coefficients, point->state);
}

static feflow_status linearise(ff_stepper *stepper, const ff_trial *trial, double inertia)
{
    ff_linearisation *point = &stepper->linearisation;
    FF_ASSIGN(point->given, trial->given);
    point->time = trial->time;
    point->inertia = inertia;
    point->steps = point->iterations = point->last_iterations = 0;
    memcpy(point->state, stepper->state,
           (size_t)feflow_assembly_size(stepper->assembly) * sizeof(double));
    memcpy(point->drift, stepper->drift,
           (size_t)stepper->assembly->mesh->node_count * sizeof(vec2));
    trial->counts[FEFLOW_FACTORISATIONS]++;
    return ff_stepper_refactorise(stepper);
}

/* Factors are worn once a step with them costs more than the mean step, their own cost included. */
static bool needs_new_factors(const ff_stepper *stepper, double inertia)
{
    const ff_linearisation *point = &stepper->linearisation;
    return !point->given || !ff_implicit_suits(stepper->implicit, stepper->assembly->conditions) ||
           fabs(log(inertia / point->inertia)) > log(greatest_inertia_ratio) ||
           point->last_iterations * point->steps > point->iterations + factorisation_cost;
}

/* The flow drifts from the linearisation at least in proportion to the steps since. On a moving
 * mesh the pressure is too sensitive to trust any guess. */
static double expected_contraction(const ff_stepper *stepper)
{
    const ff_linearisation *point = &stepper->linearisation;
    if (point->steps < 2 || ff_rig_moves(stepper->mover->rig))
        return 1;
    return ff_min(1, 1.1 * point->contraction * point->steps / (point->steps - 1));
}

static feflow_status solve(ff_stepper *stepper, const ff_trial *trial, ff_iteration *iteration)
{
    ff_linearisation *point = &stepper->linearisation;
    const double inertia = iteration->coefficients->inertia;
    for (int round = needs_new_factors(stepper, inertia);
         round <= MAX_FACTORISATIONS && !iteration->converged; round++) {
        if (round > 0)
            FF_TRY(linearise(stepper, trial, inertia));
        iteration->contraction = expected_contraction(stepper);
        FF_TRY(ff_implicit_iterate(stepper->implicit, iteration));
        trial->counts[FEFLOW_NONLINEAR_ITERATIONS] += iteration->count;
        trial->counts[FEFLOW_LINEAR_ITERATIONS] += iteration->count;
    }
    point->contraction = ff_clamp(iteration->contraction, 1e-3, 1);
    point->steps++;
    point->iterations += iteration->count;
    point->last_iterations = iteration->count;
    return FEFLOW_OK;
}

static double step_error(const ff_stepper *stepper, const formula *weights, double time)
{
    if (weights->known == 1)
        return 0;
    const int count = stepper->assembly->mesh->node_count;
    double squares = 0;
    for (int i = 0; i < 2 * count; i++)
        squares += ff_square(stepper->state[i] - stepper->prediction[i]);
    return sqrt(squares / count) /
           (weights->rate[0] * (time - stepper->levels[weights->known - 1]->time));
}

feflow_status ff_stepper_try(ff_stepper *stepper, ff_trial *trial)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED ff_conditions *conditions = NULL;
    FF_SCOPED feflow_field *flow = NULL;
    FF_TRY(ff_mover_place(stepper->mover, trial->time, &mesh));
    trial->strain = ff_mover_strain(stepper->mover, mesh);
    if (isinf(trial->strain))
        return FEFLOW_OK;
    FF_TRY(ff_rig_conditions(stepper->mover->rig, trial->given, mesh, trial->time, &conditions));
    ff_assembly_adopt(stepper->assembly, conditions);

    const formula weights = formula_for(stepper, trial);
    gather_past(stepper, &weights, mesh);
    trial->jump = predict(stepper, &weights);
    FF_TRY(ff_choose_damping(conditions, ff_velocities(stepper->state), stepper->damping));
    const ff_transient transient = transient_with(stepper, stepper->drift);
    const ff_coefficients coefficients = coefficients_of(
        conditions->problem, conditions->problem->density * weights.rate[0], &transient);
    ff_iteration iteration = {.assembly = stepper->assembly,
                              .coefficients = &coefficients,
                              .state = stepper->state,
                              .reduction = trial->impulse > 0 ? impulse_reduction
                                           : trial->exactly || weights.order < trial->order
                                               ? tight_reduction
                                               : usual_reduction,
                              .enough = trial->negligible};
    FF_TRY(solve(stepper, trial, &iteration));
    trial->order = weights.order;
    if (!iteration.converged)
        return FEFLOW_OK;
    trial->error = step_error(stepper, &weights, trial->time);
    FF_TRY(ff_assembly_recover(stepper->assembly, conditions->problem, &coefficients,
                               stepper->state, &flow));
    return ff_level_create(trial->time, trial->given, flow, &trial->level);
}
