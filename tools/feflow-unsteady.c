/* One flow in time. */
#include "common/json.h"
#include "common/results.h"
#include "timed/record.h"
#include "timed/stepping.h"
#include "timed/summary.h"

#include <math.h>
#include <string.h>

static const flag mesh_flags[] = {
    {"--eta", "ETA", "adapt the mesh to this error in the stress near the body (0.02)"},
    {"--no-adapt", NULL, "keep the sizes of the first mesh"},
    {"--max-triangles", "N", "the budget (100000)"},
    {0}};

static const flag column_flags[] = {
    {"--probe", "X,Y", "record the velocity and pressure at a point; may be repeated"},
    {"--watch", "NAME", "record the coefficients of one boundary too; may be repeated"},
    {0}};

static const flag_group groups[] = {{"Shape", shape_flags},
                                    {"Operating point", point_flags},
                                    {"Conditions", condition_flags},
                                    {"Motion", motion_flags},
                                    {"Several motions", several_bodies_flags},
                                    {"Start and end", course_flags},
                                    {"Steps", stepping_flags},
                                    {"Mesh", mesh_flags},
                                    {"History", column_flags},
                                    {"Files", record_flags},
                                    {0}};

static const usage tool = {"feflow-unsteady", "Follows a flow in time, round bodies that may move.",
                           "feflow-unsteady --airfoil naca0012 --pitch 10,0.2 --out pitching",
                           groups};

static feflow_status start(void *run, feflow_reason *reason)
{
    return feflow_unsteady_start(run, reason);
}

static feflow_status step(void *run, feflow_reason *reason)
{
    return feflow_unsteady_step(run, reason);
}

static const feflow_table *history(const void *run)
{
    return feflow_unsteady_history(run);
}

static feflow_status write_checkpoint(const void *run, const char *path)
{
    return feflow_unsteady_write_checkpoint(run, path);
}

static feflow_status read_checkpoint(void *run, const char *path)
{
    return feflow_unsteady_read_checkpoint(run, path);
}

static void snapshot(const void *run, const char *path, canvas *picture)
{
    feflow_field *field = NULL;
    check(feflow_unsteady_get_field(run, &field));
    check(feflow_output_write_vtu(field, path));
    paint_vorticity(field, picture);
    feflow_field_destroy(field);
}

/* Returns the windows on all the fluid and on the bodies, as they are drawn. */
static void add_columns(const feflow_case *flow_case, feflow_unsteady *run, window *all,
                        window *bodies)
{
    feflow_geometry *geometry = NULL;
    feflow_mesh *mesh = NULL;
    check(feflow_case_make_geometry(flow_case, &geometry));
    check(feflow_mesh_generate(geometry, 1e30, &mesh));
    const shapes arrays = shapes_of(mesh, NULL);
    *all = window_of_edges(&arrays, false);
    *bodies = window_of_edges(&arrays, true);
    for (int i = 0; flags_at(i); i++) {
        feflow_vec2 point;
        int64_t triangle = 0;
        if (strcmp(flags_at(i)->name, "--watch") == 0)
            check(feflow_unsteady_watch(run, flags_at(i)->value));
        if (!probe_at(i, &point))
            continue;
        check(feflow_unsteady_add_probe(run, point));
        check(feflow_mesh_locate(mesh, point, &triangle, &point));
    }
    shapes_free(&arrays);
    feflow_mesh_destroy(mesh);
    feflow_geometry_destroy(geometry);
}

static void report(const setup *flow, const feflow_unsteady *run, double passage)
{
    static const char *const counters[] = {[FEFLOW_NONLINEAR_ITERATIONS] = "iterations",
                                           [FEFLOW_FACTORISATIONS] = "factorisations",
                                           [FEFLOW_TIME_STEPS] = "steps",
                                           [FEFLOW_REJECTED_STEPS] = "rejected_steps",
                                           [FEFLOW_REMESHINGS] = "remeshings"};
    feflow_statistics *statistics = NULL;
    feflow_estimate objective = {NAN, NAN};
    json_parameters(flow->flow_case);
    if (feflow_table_row_count(history(run)) > 0) {
        check(feflow_unsteady_get_statistics(run, &statistics));
        check(feflow_unsteady_get_mean(run, FEFLOW_OBJECTIVE, &objective));
    }
    report_history(history(run), statistics, passage);
    json_number("objective", objective.value);
    json_number("objective_error", objective.error);
    for (int c = 0; c < COUNT(counters); c++)
        if (counters[c])
            json_number(counters[c], (double)feflow_unsteady_count(run, (feflow_counter)c));
    if (statistics && tool_has_folder()) {
        feflow_field *field = NULL;
        check(feflow_unsteady_get_field(run, &field));
        save_field(field);
        feflow_field_destroy(field);
    }
    feflow_statistics_destroy(statistics);
}

int main(int argc, char **argv)
{
    tool_start(&tool, argc, argv, false);
    setup flow = setup_case(true);
    feflow_unsteady *run = NULL;
    feflow_problem *problem = NULL;
    window all;
    window bodies;
    check(feflow_case_make_unsteady(flow.flow_case, &run));
    prepare_run(flow.flow_case, run, &flow);
    add_columns(flow.flow_case, run, &all, &bodies);

    check(feflow_case_make_problem(flow.flow_case, &problem));
    const double length = feflow_problem_reference_length(problem);
    const double passage = length / feflow_problem_reference_speed(problem);
    const motions moving = motions_for(flow.flow_case);
    const window swept = motions_sweep(&moving, bodies, feflow_unsteady_horizon(run));
    const double thickness = (bodies.top - bodies.bottom) / length;
    recorder job = {
        run,
        start,
        step,
        history,
        write_checkpoint,
        read_checkpoint,
        snapshot,
        .movie = {"vorticity", film_window(swept, all, (2 + 8 * fmin(thickness, 1)) * length),
                  -0.5 / passage, 0.5 / passage},
        .end = feflow_unsteady_settles(run) ? 0 : feflow_unsteady_horizon(run),
        .interval = motions_period(&moving) > 0 ? motions_period(&moving) / 40 : passage / 5};
    motions_free(&moving);
    feflow_problem_destroy(problem);

    const feflow_reason reason = record_run(&job, record_start(&job));
    report(&flow, run, passage);
    feflow_unsteady_destroy(run);
    setup_free(&flow);
    return tool_finish(reason, job.message);
}
