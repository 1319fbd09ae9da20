#include "common/results.h"
#include "common/json.h"
#include "figures/pictures.h"

#include <math.h>
#include <string.h>

const flag result_flags[] = {
    {"--stability", NULL,
     "find the fastest growing disturbance, and say whether the flow is stable"},
    {"--probe", "X,Y", "report the velocity and pressure at a point; may be repeated"},
    {0}};

bool probe_at(int index, feflow_vec2 *point)
{
    if (strcmp(flags_at(index)->name, "--probe") != 0)
        return false;
    double numbers[2];
    parse_numbers("--probe", flags_at(index)->value, ',', 2, numbers);
    *point = (feflow_vec2){numbers[0], numbers[1]};
    return true;
}

void prepare_results(const setup *flow)
{
    if (flag_text("--stability") && !feflow_stability_is_available())
        refuse("--stability is absent from this build, which has no SLEPc");
    tool_set_folder(flag_text("--out"));
    feflow_vec2 point;
    for (int i = 0; flags_at(i); i++) {
        if (!probe_at(i, &point))
            continue;
        feflow_mesh *mesh = NULL;
        int64_t triangle = 0;
        check(feflow_adapt_get_mesh(flow->adapt, &mesh));
        check(feflow_mesh_locate(mesh, point, &triangle, &point));
        feflow_mesh_destroy(mesh);
    }
}

/* Shows one digit more than the error leaves certain. */
void say_estimate(const char *name, feflow_estimate estimate)
{
    const double digits =
        estimate.error > 0 ? floor(log10(fabs(estimate.value))) - floor(log10(estimate.error)) + 2
                           : 6;
    if (isfinite(estimate.error))
        say("  %-10s %13.*g +- %.2g", name, (int)fmin(fmax(digits, 2), 12), estimate.value,
            estimate.error);
    else
        say("  %-10s %13.4g (no error bar)", name, estimate.value);
}

void json_parameters(const feflow_case *flow_case)
{
    for (int64_t i = 0; feflow_case_parameter_name(flow_case, i); i++) {
        double value = 0;
        check(feflow_case_get(flow_case, feflow_case_parameter_name(flow_case, i), &value));
        json_number(feflow_case_parameter_name(flow_case, i), value);
    }
}

static void report_forces(const setup *flow, const feflow_field *field)
{
    json_parameters(flow->flow_case);
    const int64_t triangles = feflow_mesh_triangle_count(feflow_field_mesh(field));
    json_number("triangles", field ? (double)triangles : NAN);
    if (field)
        say("Forces, on %lld triangles:", (long long)triangles);
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        feflow_estimate estimate = {NAN, NAN};
        char key[32];
        if (field)
            check(feflow_adapt_get_estimate(flow->adapt, q, &estimate));
        snprintf(key, sizeof key, "%s_error", feflow_quantity_name(q));
        json_number(feflow_quantity_name(q), estimate.value);
        json_number(key, estimate.error);
        if (field && (q <= FEFLOW_FY || q == FEFLOW_TORQUE))
            say_estimate(feflow_quantity_name(q), estimate);
    }
}

static void report_probes(const feflow_field *field)
{
    feflow_table *probes = NULL;
    check(feflow_table_create(context, &probes));
    feflow_vec2 point;
    for (int i = 0; flags_at(i); i++) {
        if (!probe_at(i, &point))
            continue;
        feflow_vec2 velocity;
        double pressure = 0;
        check(feflow_field_sample(field, 1, &point, &velocity, &pressure));
        say("At (%g, %g): velocity (%.7g, %.7g), pressure %.7g", point.x, point.y, velocity.x,
            velocity.y, pressure);
        static const char *const columns[] = {"x", "y", "u", "v", "pressure"};
        const double values[] = {point.x, point.y, velocity.x, velocity.y, pressure};
        const int64_t row = feflow_table_row_count(probes);
        for (int c = 0; c < COUNT(columns); c++)
            check(feflow_table_set_number(probes, row, columns[c], values[c]));
    }
    json_table("probes", probes);
    feflow_table_destroy(probes);
}

static void save_table(feflow_table *table, const char *name)
{
    if (tool_has_folder())
        check(feflow_output_write_csv(table, out_path("%s", name)));
    feflow_table_destroy(table);
}

void save_field(const feflow_field *field)
{
    feflow_table *wall = NULL;
    check(feflow_output_write_restart(field, out_path("flow.restart")));
    check(feflow_forces_along_wall(field, NULL, &wall));
    save_table(wall, "wall.csv");
    draw_mesh(feflow_field_mesh(field), VIEW_BODIES, "mesh");
}

static void save_flow(const setup *flow, const feflow_field *field)
{
    feflow_table *table = NULL;
    check(feflow_adapt_get_forces(flow->adapt, &table)); /* All ranks find its error bars. */
    save_table(table, "forces.csv");
    if (!tool_has_folder())
        return;
    save_field(field);
    check(feflow_output_write_vtu(field, out_path("flow.vtu")));
    draw_flow(field, "flow");
    draw_mesh(feflow_field_mesh(field), VIEW_CLOSE, "closeup");
}

static feflow_reason report_stability(const setup *flow)
{
    feflow_stability *stability = NULL;
    feflow_table *eigenvalues = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_solver *solver = NULL;
    check(feflow_adapt_get_solver(flow->adapt, &solver));
    check(feflow_stability_create(solver, 1, &reason, &stability));
    feflow_solver_destroy(solver);
    check(feflow_stability_get_eigenvalues(stability, &eigenvalues));
    const double growth = feflow_table_number(eigenvalues, 0, "growth_rate");
    const double frequency = feflow_table_number(eigenvalues, 0, "angular_frequency");
    const char *verdict = isnan(growth) ? "unknown" : growth > 0 ? "unstable" : "stable";
    json_number("growth_rate", growth);
    json_number("angular_frequency", frequency);
    json_text("stability", verdict);
    say("Stability: %s; growth rate %.4g, angular frequency %.4g", verdict, growth, frequency);
    if (growth > 0)
        warn_user(
            "this steady flow is unstable: a real one would be unsteady, with other mean forces");
    if (!isnan(growth) && tool_has_folder()) {
        feflow_field *parts[2] = {NULL, NULL};
        check(feflow_stability_get_mode(stability, 0, &parts[0], &parts[1]));
        check(feflow_output_write_vtu(parts[0], out_path("mode_real.vtu")));
        check(feflow_output_write_vtu(parts[1], out_path("mode_imaginary.vtu")));
        feflow_field_destroy(parts[0]);
        feflow_field_destroy(parts[1]);
    }
    save_table(eigenvalues, "eigenvalues.csv");
    feflow_stability_destroy(stability);
    return reason;
}

int report_results(const setup *flow, feflow_reason reason)
{
    char message[1024];
    snprintf(message, sizeof message, "%s", feflow_context_message(context));
    feflow_field *field = NULL;
    feflow_table *table = NULL;
    if (reason == FEFLOW_CONVERGED || reason == FEFLOW_BUDGET_SPENT)
        check(feflow_adapt_get_field(flow->adapt, &field));
    report_forces(flow, field);
    if (field) {
        report_probes(field);
        check(feflow_forces_separation(field, NULL, &table));
        json_table("separation", table);
        save_table(table, "separation.csv");
        check(feflow_adapt_get_history(flow->adapt, &table));
        save_table(table, "adaptation.csv");
    }
    if (field && flag_text("--out"))
        save_flow(flow, field);
    const feflow_reason stability =
        field && flag_text("--stability") ? report_stability(flow) : FEFLOW_CONVERGED;
    if (reason == FEFLOW_CONVERGED && stability != FEFLOW_CONVERGED) {
        reason = stability;
        snprintf(message, sizeof message, "%s", feflow_context_message(context));
    }
    feflow_field_destroy(field);
    setup_free(flow);
    return tool_finish(reason, message);
}
