/* Several variables or constraints, with gradients: sequential quadratic programming with a damped
 * BFGS Hessian and an exact penalty (Nocedal and Wright 2006, chapter 18). GSL's own minimisers
 * know neither bounds nor constraints, and a penalty round them would take many times the
 * evaluations. */
#include "context/gsl_guard.h"
#include "optimizer/optimizer.h"

#include <gsl/gsl_linalg.h>

enum {
    N = FF_MAX_VARIABLES,
    MAX_ROWS = FF_MAX_LIMITS + 2 * FF_MAX_VARIABLES,
    MAX_SWEEPS = 20000
};

typedef struct model {
    const feflow_optimizer *optimizer;
    int count;
    double hessian[N][N];
    double multipliers[FF_MAX_LIMITS];
    double radius;      /* The longest step in any variable. */
    double most_weight; /* Of a constraint, past which it is left broken. */
    bool scaled;
} model;

static double dot(int count, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static void reset_hessian(model *local, double diagonal)
{
    for (int i = 0; i < local->count; i++)
        for (int j = 0; j < local->count; j++)
            local->hessian[i][j] = i == j ? diagonal : 0;
}

/* Aiming a little inside each constraint makes the last points meet it. */
static double aimed(const model *local, const ff_slope *limit)
{
    return limit->value + 0.5 * local->optimizer->tolerance *
                              sqrt(dot(local->count, limit->gradient, limit->gradient));
}

/* The subproblem's constraints: value + gradient . step must not be positive. */
static int list_rows(const model *local, const ff_trial *at, ff_slope *rows)
{
    int count = 0;
    for (; count < local->optimizer->limit_count; count++) {
        rows[count] = at->limits[count];
        rows[count].value = aimed(local, &at->limits[count]);
    }
    for (int i = 0; i < local->count; i++)
        for (int sign = -1; sign <= 1; sign += 2, count++) {
            rows[count] =
                (ff_slope){.value = -ff_min(local->radius, sign < 0 ? at->at[i] : 1 - at->at[i])};
            rows[count].gradient[i] = sign;
        }
    return count;
}

/* The step that minimises the quadratic model, by coordinate ascent on its dual (Hildreth 1957). */
static bool solve_subproblem(model *local, const ff_trial *at, double *step)
{
    FF_QUIET_GSL;
    const int n = local->count;
    model inverse = *local;
    gsl_matrix_view view =
        gsl_matrix_view_array_with_tda(inverse.hessian[0], (size_t)n, (size_t)n, N);
    if (gsl_linalg_cholesky_decomp1(&view.matrix) != 0 ||
        gsl_linalg_cholesky_invert(&view.matrix) != 0)
        return false;
    ff_slope rows[MAX_ROWS];
    double responses[MAX_ROWS][N];
    double weights[MAX_ROWS] = {0};
    const int count = list_rows(local, at, rows);
    for (int i = 0; i < n; i++) {
        step[i] = -dot(n, inverse.hessian[i], at->objective.gradient);
        for (int k = 0; k < count; k++)
            responses[k][i] = dot(n, inverse.hessian[i], rows[k].gradient);
    }
    double moved = INFINITY;
    for (int sweep = 0; sweep < MAX_SWEEPS && moved > 1e-15; sweep++) {
        moved = 0;
        for (int k = 0; k < count; k++) {
            const double stiffness = dot(n, rows[k].gradient, responses[k]);
            const double excess = rows[k].value + dot(n, rows[k].gradient, step);
            const double most = k < local->optimizer->limit_count ? local->most_weight : INFINITY;
            const double change =
                stiffness > 0 ? ff_clamp(weights[k] + excess / stiffness, 0, most) - weights[k] : 0;
            weights[k] += change;
            for (int i = 0; i < n; i++) {
                step[i] -= change * responses[k][i];
                moved = ff_max(moved, fabs(change * responses[k][i]));
            }
        }
    }
    for (int k = 0; k < local->optimizer->limit_count; k++)
        local->multipliers[k] = weights[k];
    return true;
}

static double merit(const model *local, const ff_trial *trial)
{
    double sum = trial->objective.value;
    for (int k = 0; k < local->optimizer->limit_count; k++)
        sum += 2 * local->multipliers[k] * ff_max(0, aimed(local, &trial->limits[k]));
    return sum;
}

static void update_hessian(model *local, const ff_trial *from, const ff_trial *to)
{
    const int n = local->count;
    double s[N] = {0};
    double y[N] = {0};
    double hs[N] = {0};
    for (int i = 0; i < n; i++) {
        s[i] = to->at[i] - from->at[i];
        y[i] = to->objective.gradient[i] - from->objective.gradient[i];
        for (int k = 0; k < local->optimizer->limit_count; k++)
            y[i] +=
                local->multipliers[k] * (to->limits[k].gradient[i] - from->limits[k].gradient[i]);
    }
    if (!local->scaled && dot(n, s, y) > 0)
        reset_hessian(local, dot(n, s, y) / dot(n, s, s));
    local->scaled = true;
    for (int i = 0; i < n; i++)
        hs[i] = dot(n, local->hessian[i], s);
    const double shs = dot(n, s, hs);
    const double blend = dot(n, s, y) < 0.2 * shs ? 0.8 * shs / (shs - dot(n, s, y)) : 1;
    for (int i = 0; i < n; i++)
        y[i] = blend * y[i] + (1 - blend) * hs[i];
    for (int i = 0; i < n && shs > 0; i++)
        for (int j = 0; j < n; j++)
            local->hessian[i][j] += y[i] * y[j] / dot(n, s, y) - hs[i] * hs[j] / shs;
}

/* Returns the largest change of a variable. */
static double advance(const model *local, const ff_trial *from, const double *step, ff_trial *to)
{
    double length = 0;
    for (int i = 0; i < local->count; i++) {
        const double at = from->at[i] + step[i];
        to->at[i] = at < 1e-10 ? 0 : at > 1 - 1e-10 ? 1 : at;
        length = ff_max(length, fabs(to->at[i] - from->at[i]));
    }
    return length;
}

static bool lands_on_bound(const model *local, const ff_trial *from, const ff_trial *to)
{
    for (int i = 0; i < local->count; i++)
        if (to->at[i] != from->at[i] && (to->at[i] == 0 || to->at[i] == 1))
            return true;
    return false;
}

bool ff_search_quadratic(feflow_optimizer *optimizer, ff_trial *trial)
{
    const double *gradient = trial->objective.gradient;
    const double steepness = ff_max(sqrt(dot(optimizer->count, gradient, gradient)), 1e-100);
    model local = {optimizer, optimizer->count, .radius = 2 * optimizer->first_step,
                   .most_weight = 1e3 * (steepness + fabs(trial->objective.value)) + 1e-50};
    reset_hessian(&local, steepness / optimizer->first_step);
    ff_trial current = *trial;
    ff_trial next = {.valid = true};
    while (!ff_optimizer_halted(optimizer)) {
        double step[N] = {0};
        if (!solve_subproblem(&local, &current, step)) {
            reset_hessian(&local, steepness / optimizer->first_step);
            continue;
        }
        const double length = advance(&local, &current, step, &next);
        const bool unfinished =
            length > 0 && local.radius > optimizer->tolerance &&
            (current.violation > 0 || !local.scaled || lands_on_bound(&local, &current, &next));
        if (length <= optimizer->tolerance &&
            !(unfinished && length > 1e-3 * optimizer->tolerance)) {
            *trial = current.violation == 0 ? current : *trial;
            return next.valid;
        }
        if (ff_optimizer_try(optimizer, &next))
            update_hessian(&local, &current, &next);
        *trial = ff_trial_beats(&next, trial) ? next : *trial;
        const bool accepted = next.valid && merit(&local, &next) < merit(&local, &current);
        local.radius = accepted ? ff_max(local.radius, 2 * length) : 0.4 * length;
        current = accepted ? next : current;
    }
    return false;
}
