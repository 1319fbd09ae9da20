/* The work of a study at one angle. The speeds run from the fastest down, since an attached flow is
 * easy to find and a good start for a separated one. The optimum starts from the best of them. */
#include "study/study.h"

#include <feflow/stability.h>

#include <string.h>

typedef struct angle_work {
    const feflow_study *study;
    ff_sweep *sweep;
    feflow_case *flow_case;
    feflow_adapt *adapt;
    double best_speed, best_objective;
    feflow_field *best_flow; /* NULL if the best point was a stored one. */
} angle_work;

static feflow_status solve_point(const angle_work *work, feflow_reason *reason)
{
    FF_SCOPED feflow_problem *problem = NULL;
    FF_TRY(feflow_case_make_problem(work->flow_case, &problem));
    FF_TRY(work->adapt->field ? feflow_adapt_set_problem(work->adapt, problem)
                              : ff_case_restart(work->flow_case, work->adapt));
    return feflow_adapt_run(work->adapt, reason);
}

/* A stable flow takes thousands of solves to show it. The optimum's mesh has grown to suit every
 * speed, and near zero lift is far finer than any eigenvalue needs. So the flow is solved again,
 * on a mesh for its drag alone. */
static feflow_status solver_for_stability(const feflow_adapt *adapt, feflow_solver **solver)
{
    if (adapt->accuracy.by_norm || adapt->accuracy.max_cycles == 0)
        return feflow_adapt_get_solver(adapt, solver);
    FF_SCOPED feflow_adapt *coarser = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_TRY(ff_adapt_create_empty(FF_CONTEXT(adapt), &coarser));
    coarser->accuracy = adapt->accuracy;
    FF_TRY(ff_adapt_start_on(coarser, adapt->outline, NULL, adapt->field));
    FF_TRY(feflow_adapt_set_problem(coarser, adapt->problem));
    FF_TRY(feflow_adapt_set_goals(coarser, "cd"));
    FF_TRY(feflow_adapt_run(coarser, &reason));
    return feflow_adapt_get_solver(coarser, solver);
}

static feflow_status check_stability(const angle_work *work, feflow_table *rows)
{
    FF_SCOPED feflow_stability *stability = NULL;
    FF_SCOPED feflow_table *eigenvalues = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_SCOPED feflow_solver *solver = NULL;
    FF_TRY(solver_for_stability(work->adapt, &solver));
    FF_TRY(feflow_stability_create(solver, 1, &reason, &stability));
    FF_TRY(feflow_stability_get_eigenvalues(stability, &eigenvalues));
    if (eigenvalues->row_count == 0)
        return FEFLOW_OK;
    FF_TRY(ff_table_copy_row(eigenvalues, 0, rows, 0));
    return feflow_table_set_text(rows, 0, "stability",
                                 feflow_table_number(rows, 0, "growth_rate") > 0 ? "unstable"
                                                                                 : "stable");
}

static feflow_status solve_optimum(const angle_work *work, feflow_table *rows,
                                   feflow_reason *reason)
{
    const feflow_study *study = work->study;
    FF_SCOPED feflow_design *design = NULL;
    feflow_bound bound = FEFLOW_INTERIOR;
    FF_TRY(work->best_flow ? feflow_adapt_set_start(work->adapt, work->best_flow)
                           : ff_case_restart(work->flow_case, work->adapt));
    FF_TRY(feflow_design_create(work->flow_case, work->adapt, &design));
    FF_TRY(feflow_design_vary(design, "speed", study->lowest_speed, study->highest_speed));
    FF_TRY(feflow_design_optimize(design, reason));
    FF_TRY(feflow_design_get_bound(design, "speed", &bound));
    const double speed = work->adapt->field ? ff_case_value(work->flow_case, "speed") : NAN;
    FF_TRY(feflow_table_set_number(rows, 0, "speed", speed));
    FF_TRY(feflow_table_set_text(rows, 0, "bound", feflow_bound_name(bound)));
    FF_TRY(feflow_table_set_text(rows, 0, "stability", "unknown"));
    if (*reason == FEFLOW_CONVERGED && study->checks_stability &&
        check_stability(work, rows) != FEFLOW_OK)
        ff_log(FF_CONTEXT(study), FEFLOW_LOG_WARNING, "stability at alpha %g is unknown: %s",
               feflow_table_number(rows, 0, "alpha"), feflow_context_message(FF_CONTEXT(study)));
    return FEFLOW_OK;
}

static feflow_status begin_row(const angle_work *work, const char *table, feflow_table *rows,
                               int row)
{
    FF_TRY(feflow_table_set_text(rows, row, "table", table));
    static const char *const keys[] = {"alpha", "speed"};
    for (int i = 0; i < FF_COUNT(keys); i++) {
        const double value = ff_case_value(work->flow_case, keys[i]);
        FF_TRY(feflow_table_set_number(rows, row, keys[i], isnan(value) ? 0 : value));
    }
    return FEFLOW_OK;
}

static feflow_status add_results(const angle_work *work, bool with_history, feflow_table *rows)
{
    const feflow_adapt *adapt = work->adapt;
    FF_SCOPED feflow_estimator *estimator = NULL;
    FF_TRY(ff_adapt_get_estimator(adapt, &estimator));
    FF_TRY(ff_estimator_fill_row(estimator, rows, 0));
    FF_TRY(feflow_table_set_number(rows, 0, "triangles", adapt->mesh->triangle_count));
    for (int i = 0; with_history && i < adapt->history->row_count; i++) {
        FF_TRY(begin_row(work, "history", rows, i + 1));
        FF_TRY(ff_table_copy_row(adapt->history, i, rows, i + 1));
    }
    return FEFLOW_OK;
}

/* Sets `finished` if the point has a result that is worth keeping. */
static feflow_status compute(const angle_work *work, bool optimum, feflow_table *rows,
                             bool *finished)
{
    feflow_context *context = FF_CONTEXT(work->study);
    feflow_reason reason = FEFLOW_UNFINISHED;
    FF_TRY(begin_row(work, optimum ? "optimum" : "sweep", rows, 0));
    FF_TRY(ff_team_enter(context));
    const feflow_status status = ff_team_leave(context, optimum ? solve_optimum(work, rows, &reason)
                                                                : solve_point(work, &reason));
    if (status == FEFLOW_ERR_ARGUMENT ||
        status == FEFLOW_ERR_PROBLEM) /* No point would fare better. */
        return status;
    reason = ff_cancelled(context) ? FEFLOW_CANCELLED : reason;
    *finished =
        status == FEFLOW_OK && (reason == FEFLOW_CONVERGED || reason == FEFLOW_BUDGET_SPENT);
    if (status != FEFLOW_OK || reason != FEFLOW_CONVERGED)
        FF_TRY(feflow_table_set_text(rows, 0, "message", feflow_context_message(context)));
    FF_TRY(feflow_table_set_text(rows, 0, "status",
                                 status == FEFLOW_OK ? feflow_reason_name(reason) : "failed"));
    return *finished ? add_results(work, !optimum, rows) : FEFLOW_OK;
}

static void report(const angle_work *work, bool optimum, bool stored, const feflow_table *rows)
{
    const feflow_study *study = work->study;
    const int total = study->angles.count * (study->speeds.count + ff_study_has(study, "speed"));
    const char *status = feflow_table_text(rows, 0, "status");
    const bool fine = strcmp(status, "converged") == 0;
    ff_progress(FF_CONTEXT(study), (double)ff_sweep_tick(work->sweep) / total,
                "alpha %g, %sspeed %.4g: objective %.5g%s%s%s",
                feflow_table_number(rows, 0, "alpha"), optimum ? "best " : "",
                feflow_table_number(rows, 0, "speed"), feflow_table_number(rows, 0, "objective"),
                fine ? "" : ", ", fine ? "" : status, stored ? " (from an earlier run)" : "");
}

static feflow_status do_point(angle_work *work, bool optimum, bool keep_flow,
                              feflow_table *all_rows)
{
    const feflow_study *study = work->study;
    FF_SCOPED feflow_table *rows = NULL;
    ff_label name;
    FF_TRY(ff_point_name(study, work->flow_case, optimum, &name));
    FF_TRY(ff_point_load(study, &name, &rows));
    FF_TRY(ff_team_check(FF_CONTEXT(study)));
    const ff_team team = ff_team_of(FF_CONTEXT(study));
    const bool found = rows && (!keep_flow || feflow_table_text(rows, 0, "restart"));
    const bool stored = ff_team_agrees(&team, found) && found;
    bool finished = stored;
    if (!stored) {
        FF_ASSIGN(rows, NULL);
        FF_TRY(feflow_table_create(FF_CONTEXT(study), &rows));
        FF_TRY(compute(work, optimum, rows, &finished));
    }
    if (finished && !stored && team.rank == 0)
        FF_TRY(ff_point_store(study, &name, keep_flow ? work->adapt->field : NULL, rows));
    const double speed = feflow_table_number(rows, 0, "speed");
    const double objective = feflow_table_number(rows, 0, "objective");
    if (objective > work->best_objective && speed >= study->lowest_speed &&
        speed <= study->highest_speed) {
        work->best_objective = objective;
        work->best_speed = speed;
        FF_ASSIGN(work->best_flow, stored ? NULL : work->adapt->field);
    }
    if (!ff_cancelled(FF_CONTEXT(study)) && team.rank == 0)
        report(work, optimum, stored, rows);
    return ff_table_extend(all_rows, rows);
}

static int by_falling_size(const void *a, const void *b)
{
    const double first = fabs(*(const double *)a);
    const double second = fabs(*(const double *)b);
    return (first < second) - (first > second);
}

static feflow_status do_points(angle_work *work, feflow_table *rows)
{
    const feflow_study *study = work->study;
    const bool spins = ff_study_has(study, "speed");
    FF_SCRATCH double *speeds = NULL;
    FF_DUPLICATE(study, speeds, study->speeds.items, study->speeds.count);
    qsort(speeds, (size_t)study->speeds.count, sizeof *speeds, by_falling_size);
    for (int i = 0; i < study->speeds.count; i++) {
        if (spins)
            FF_TRY(feflow_case_set(work->flow_case, "speed", speeds[i]));
        FF_TRY(do_point(work, false, i + 1 == study->speeds.count, rows));
    }
    if (!spins)
        return FEFLOW_OK;
    FF_TRY(feflow_case_set(work->flow_case, "speed", work->best_speed));
    return do_point(work, true, true, rows);
}

feflow_status ff_study_do_angle(ff_sweep *sweep, int index, feflow_table *rows, void *data)
{
    const feflow_study *study = data;
    FF_SCOPED feflow_case *flow_case = NULL;
    FF_SCOPED feflow_adapt *adapt = NULL;
    FF_TRY(ff_case_copy(study->flow_case, &flow_case));
    if (ff_study_has(study, "alpha"))
        FF_TRY(feflow_case_set(flow_case, "alpha", study->angles.items[index]));
    FF_TRY(ff_adapt_create_empty(FF_CONTEXT(study), &adapt));
    adapt->accuracy = study->accuracy;
    angle_work work = {
        study,     sweep, flow_case, adapt, ff_clamp(1, study->lowest_speed, study->highest_speed),
        -INFINITY, NULL};
    const feflow_status status = do_points(&work, rows);
    ff_release(work.best_flow);
    return status;
}
