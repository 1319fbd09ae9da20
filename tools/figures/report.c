#include "figures/report.h"
#include "figures/html.h"
#include "figures/pictures.h"

#include <math.h>
#include <string.h>

bool cell_is(const feflow_table *table, int64_t row, const char *column, const char *text)
{
    const char *found = feflow_table_text(table, row, column);
    return found && strcmp(found, text) == 0;
}

void describe_point(const feflow_table *table, int64_t row, char *text, size_t size)
{
    static const char *const notes[][3] = {{"status", "budget_spent", "tolerance not met"},
                                           {"status", "diverged", "not converged"},
                                           {"status", "failed", "failed"},
                                           {"bound", "lower", "on the lower bound"},
                                           {"bound", "upper", "on the upper bound"},
                                           {"stability", "unstable", "unstable"}};
    text[0] = '\0';
    for (int i = 0; i < COUNT(notes); i++)
        if (cell_is(table, row, notes[i][0], notes[i][1]))
            snprintf(text + strlen(text), size - strlen(text), "%s%s", text[0] ? ", " : "",
                     notes[i][2]);
}

static int count_cells(const feflow_table *table, const char *column, const char *text)
{
    int count = 0;
    for (int64_t row = 0; row < feflow_table_row_count(table); row++)
        count += cell_is(table, row, column, text);
    return count;
}

static void write_table(FILE *page, const feflow_table *table, const char *speed_title)
{
    static const char *const columns[][2] = {{"objective", "objective_error"},
                                             {"cl", "cl_error"},
                                             {"cd", "cd_error"},
                                             {"cpower", "cpower_error"}};
    fprintf(page,
            "<div "
            "class=\"scroll\"><table>\n<tr><th>angle</th><th>%s</th><th>objective</th><th>lift</th>"
            "<th>drag</th><th>power</th><th>notes</th></tr>\n",
            speed_title);
    for (int64_t row = 0; row < feflow_table_row_count(table); row++) {
        char notes[128];
        const char *message = feflow_table_text(table, row, "message");
        describe_point(table, row, notes, sizeof notes);
        fprintf(page, "<tr%s><td>%g&deg;</td>",
                cell_is(table, row, "status", "converged") ? "" : " class=\"bad\"",
                feflow_table_number(table, row, "alpha"));
        const double speed = feflow_table_number(table, row, "speed");
        fprintf(page, isnan(speed) ? "<td>&ndash;</td>" : "<td>%.3f</td>", speed);
        for (int c = 0; c < COUNT(columns); c++)
            html_estimate(page, feflow_table_number(table, row, columns[c][0]),
                          feflow_table_number(table, row, columns[c][1]));
        fprintf(page, "<td>%s%s", notes, message ? ": " : "");
        html_text(page, message ? message : "");
        fputs("</td></tr>\n", page);
    }
    fputs("</table></div>\n", page);
}

static void write_introduction(FILE *page, const study_results *results)
{
    const feflow_case *flow_case = results->flow->flow_case;
    fputs("<p>Steady two-dimensional laminar flow. The objective is lift over the sum of drag and "
          "the power that "
          "turns the cylinder, all as coefficients. Speed is the cylinder's surface speed over "
          "that of the stream. "
          "Error bars cover the mesh and the iteration, but not the size of the "
          "box.</p>\n<p>Parameters:",
          page);
    const char *separator = " ";
    for (int64_t i = 0; feflow_case_parameter_name(flow_case, i); i++) {
        const char *name = feflow_case_parameter_name(flow_case, i);
        double value = 0;
        check(feflow_case_get(flow_case, name, &value));
        if (strcmp(name, "alpha") != 0 && strcmp(name, "speed") != 0) {
            fprintf(page, "%s%s&nbsp;%g", separator, name, value);
            separator = ", ";
        }
    }
    fputs(".</p>\n", page);
    const int64_t total =
        feflow_table_row_count(results->sweep) + feflow_table_row_count(results->optima);
    const int fine = count_cells(results->sweep, "status", "converged") +
                     count_cells(results->optima, "status", "converged");
    if (fine < total)
        fprintf(page,
                "<p class=\"note\">%d of the %d points failed or missed the tolerance. The tables "
                "mark them.</p>\n",
                (int)total - fine, (int)total);
}

static void write_optima(FILE *page, const study_results *results)
{
    fputs("<h2>The best speed at each angle</h2>\n", page);
    write_table(page, results->optima, "best speed");
    if (count_cells(results->optima, "stability", "unstable") > 0)
        fputs("<p class=\"note\">An <b>unstable</b> optimum solves the steady equations, but small "
              "disturbances of it "
              "grow. The real flow there is unsteady, usually shedding vortices, and its mean "
              "forces differ from these "
              "by an amount that the error bars do not cover. The figures ring such points, and "
              "optimum.csv has the "
              "growth rates.</p>\n",
              page);
    if (count_cells(results->optima, "stability", "unknown") > 0)
        fprintf(page,
                "<p>The stability of %d of these flows is not known. One that is unstable would "
                "not be seen in "
                "an experiment.</p>\n",
                count_cells(results->optima, "stability", "unknown"));
    chart_best_speed(results, "figures/best_speed");
    html_figure(page, "figures/best_speed", "svg", "The best speed against the angle of attack.");
}

static bool has_numbers(const feflow_table *table, const char *column)
{
    for (int64_t row = 0; row < feflow_table_row_count(table); row++)
        if (isfinite(feflow_table_number(table, row, column)))
            return true;
    return false;
}

static void write_polars(FILE *page, const study_results *results)
{
    static const char *const charts[][3] = {
        {"objective", "lift / (drag + power)", "figures/objective"},
        {"cl", "lift coefficient", "figures/lift"},
        {"cd", "drag coefficient", "figures/drag"}};
    static const char *const names[] = {"The objective", "Lift", "Drag"};
    const bool spins = feflow_table_row_count(results->optima) > 0;
    fputs("<h2>Forces against the angle</h2>\n", page);
    for (int i = 0; i < COUNT(charts); i++) {
        if (!has_numbers(results->sweep, charts[i][0]))
            continue;
        chart_against_angle(results, charts[i][0], charts[i][1], charts[i][2]);
        html_figure(page, charts[i][2], "svg",
                    "%s%s, with error bars, which may be smaller than the marks.", names[i],
                    !spins   ? ""
                    : i == 0 ? " at each speed and its optimal envelope"
                             : " at each speed and at the best one");
    }
}

/* The row of the sweep, near rest, that the best speed improves most; or that of the most lift. */
static int64_t featured_row(const study_results *results, int64_t *optimum)
{
    int64_t featured = -1;
    double best = -INFINITY;
    *optimum = -1;
    for (int64_t row = 0; row < feflow_table_row_count(results->sweep); row++) {
        int64_t match = feflow_table_row_count(results->optima) - 1;
        while (match >= 0 && (feflow_table_number(results->optima, match, "alpha") !=
                                  feflow_table_number(results->sweep, row, "alpha") ||
                              !feflow_table_text(results->optima, match, "restart")))
            match--;
        const double merit = match < 0 ? feflow_table_number(results->sweep, row, "cl") - 1e6
                                       : feflow_table_number(results->optima, match, "objective") -
                                             feflow_table_number(results->sweep, row, "objective");
        if (feflow_table_text(results->sweep, row, "restart") && !(merit <= best)) {
            best = merit;
            featured = row;
            *optimum = match;
        }
    }
    return featured;
}

static feflow_field *load_flow(const feflow_table *table, int64_t row)
{
    feflow_field *flow = NULL;
    if (row >= 0)
        check(feflow_output_read_restart(
            context, out_path("points/%s", feflow_table_text(table, row, "restart")), &flow));
    return flow;
}

/* The point at this row's angle that went through the most meshes. */
static int64_t longest_adaptation(const study_results *results, int64_t featured)
{
    int64_t longest = featured;
    double most = -1;
    for (int64_t i = 0; i < feflow_table_row_count(results->history); i++)
        for (int64_t row = 0; row < feflow_table_row_count(results->sweep); row++)
            if (feflow_table_number(results->history, i, "cycle") > most &&
                feflow_table_number(results->history, i, "alpha") ==
                    feflow_table_number(results->sweep, featured, "alpha") &&
                feflow_table_number(results->history, i, "alpha") ==
                    feflow_table_number(results->sweep, row, "alpha") &&
                feflow_table_number(results->history, i, "speed") ==
                    feflow_table_number(results->sweep, row, "speed")) {
                most = feflow_table_number(results->history, i, "cycle");
                longest = row;
            }
    return longest;
}

static void write_convergence(FILE *page, const study_results *results, int64_t row)
{
    chart_convergence(results, row, "figures/convergence");
    html_figure(page, "figures/convergence", "svg",
                "The convergence of adaptation at %g degrees and speed %g: a point per mesh.",
                feflow_table_number(results->sweep, row, "alpha"),
                feflow_table_number(results->sweep, row, "speed"));
}

static void write_flows(FILE *page, const study_results *results)
{
    int64_t optimum = -1;
    const int64_t row = featured_row(results, &optimum);
    if (row < 0)
        return;
    const double alpha = feflow_table_number(results->sweep, row, "alpha");
    const double speeds[2] = {feflow_table_number(results->sweep, row, "speed"),
                              feflow_table_number(results->optima, optimum, "speed")};
    feflow_field *rest = load_flow(results->sweep, row);
    feflow_field *best = load_flow(results->optima, optimum);
    fprintf(page, "<h2>The flow at %g&deg;</h2>\n", alpha);
    draw_flow(rest, "figures/streamlines_rest");
    if (speeds[0] == 0)
        html_figure(page, "figures/streamlines_rest", "png", "Streamlines%s.",
                    best ? " with the cylinder at rest" : "");
    else
        html_figure(page, "figures/streamlines_rest", "png", "Streamlines at speed %g.", speeds[0]);
    if (best) {
        draw_flow(best, "figures/streamlines_optimum");
        html_figure(page, "figures/streamlines_optimum", "png",
                    "Streamlines at the best speed, %.3f.", speeds[1]);
    }
    chart_wall_pressure((const feflow_field *const[]){rest, best}, speeds, "figures/wall_pressure");
    html_figure(page, "figures/wall_pressure", "svg",
                "Pressure along the walls, with suction upwards.");

    const feflow_mesh *mesh = feflow_field_mesh(best ? best : rest);
    fputs("<h2>Adaptation</h2>\n", page);
    draw_mesh(mesh, VIEW_BODIES, "figures/mesh");
    html_figure(page, "figures/mesh", "png",
                "The adapted mesh of that flow, with %lld triangles in all.",
                (long long)feflow_mesh_triangle_count(mesh));
    draw_mesh(mesh, VIEW_CLOSE, "figures/mesh_closeup");
    html_figure(page, "figures/mesh_closeup", "png", "A close-up of the %s.",
                best ? "cylinder and its gap" : "nose");
    if (has_numbers(results->history, "cd_error"))
        write_convergence(page, results, longest_adaptation(results, row));
    feflow_field_destroy(rest);
    feflow_field_destroy(best);
}

void write_report(const study_results *results)
{
    const bool spins = feflow_table_row_count(results->optima) > 0;
    char title[600];
    snprintf(title, sizeof title, "%s: %s", spins ? "Rotating-cylinder study" : "Polar",
             results->flow->description);
    draft report;
    FILE *page = draft_open(&report);
    html_begin(page, title);
    write_introduction(page, results);
    if (spins)
        write_optima(page, results);
    write_polars(page, results);
    write_flows(page, results);
    fputs("<h2>All points of the sweep</h2>\n", page);
    write_table(page, results->sweep, "speed");
    fputs("<p>sweep.csv and optimum.csv hold all digits. The data and the script of each figure "
          "are in figures/.</p>\n",
          page);
    html_end(page);
    draft_save(&report, out_path("report.html"));
}
