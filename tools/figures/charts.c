#include "figures/gnuplot.h"
#include "figures/report.h"

#include <math.h>

static const char *const colours[] = {"#0072b2", "#009e73", "#e69f00", "#cc79a7",
                                      "#56b4e9", "#8c6d31", "#7570b3"};
static const char unstable_marks[] = ", \\\n     data index 'optima' using 1:($4 > 0 ? $2 : NaN) "
                                     "with points pointtype 6 pointsize 1.7 "
                                     "linewidth 1.5 linecolor rgb '#d7191c' title 'unstable'";

static void begin_chart(figure *drawing, const char *name, const char *x_label, const char *y_label)
{
    figure_begin(drawing, name, "svg", 860, 460);
    fprintf(drawing->script,
            "set xlabel '%s'\nset ylabel '%s'\nset grid linecolor rgb '#cccccc'\nset border 3\nset "
            "tics nomirror\n"
            "set key outside right top Left reverse\nset autoscale xfix\nset offsets graph 0.03, "
            "graph 0.03, graph "
            "0.03, graph 0.03\n",
            x_label, y_label);
}

static void write_point(FILE *data, const feflow_table *table, int64_t row, const char *key)
{
    char error_key[32];
    snprintf(error_key, sizeof error_key, "%s_error", key);
    const double error = feflow_table_number(table, row, error_key);
    fprintf(data, "%.10g %.10g %.3g %d\n", feflow_table_number(table, row, "alpha"),
            feflow_table_number(table, row, key), isfinite(error) ? error : 0,
            cell_is(table, row, "stability", "unstable"));
}

static void plot_optima(const figure *drawing, const feflow_table *optima, const char *key,
                        const char *style)
{
    bool any_unstable = false;
    fprintf(drawing->data, "# optima: alpha, %s, its error, unstable\n", key);
    for (int64_t row = 0; row < feflow_table_row_count(optima); row++) {
        write_point(drawing->data, optima, row, key);
        any_unstable = any_unstable || cell_is(optima, row, "stability", "unstable");
    }
    fprintf(drawing->script,
            "data index 'optima' using 1:2%s linewidth 2.5 pointtype 7 pointsize 0.6 linecolor rgb "
            "'black' title 'best speed'%s",
            style, any_unstable ? unstable_marks : "");
}

void chart_against_angle(const study_results *results, const char *key, const char *label,
                         const char *name)
{
    const feflow_table *sweep = results->sweep;
    const bool spins = feflow_table_row_count(results->optima) > 0;
    figure drawing;
    begin_chart(&drawing, name, "angle of attack (degrees)", label);
    fputs(spins ? "plot " : "unset key\nplot ", drawing.script);
    for (int64_t line = 0;
         feflow_table_number(sweep, line, "alpha") == feflow_table_number(sweep, 0, "alpha");
         line++) {
        const double speed = feflow_table_number(sweep, line, "speed");
        fprintf(drawing.data, "# speed %g: alpha, %s, its error\n", speed, key);
        for (int64_t row = line; row < feflow_table_row_count(sweep); row++)
            if (feflow_table_number(sweep, row, "speed") == speed)
                write_point(drawing.data, sweep, row, key);
        fputs("\n\n", drawing.data);
        fprintf(drawing.script,
                "%sdata index %d using 1:2:3 with yerrorlines linewidth 1.5 pointtype 7 pointsize "
                "0.45 linecolor rgb '%s' title 'speed %g'",
                line > 0 ? ", \\\n     " : "", (int)line, colours[line % COUNT(colours)], speed);
    }
    if (spins) {
        fputs(", \\\n     ", drawing.script);
        plot_optima(&drawing, results->optima, key, ":3 with yerrorlines");
    }
    fputc('\n', drawing.script);
    figure_end(&drawing);
}

void chart_best_speed(const study_results *results, const char *name)
{
    figure drawing;
    begin_chart(&drawing, name, "angle of attack (degrees)", "surface speed / stream speed");
    fputs("plot ", drawing.script);
    plot_optima(&drawing, results->optima, "speed", " with linespoints");
    fputc('\n', drawing.script);
    figure_end(&drawing);
}

void chart_convergence(const study_results *results, int64_t row, const char *name)
{
    static const char *const keys[] = {"cl_error", "cd_error", "objective_error"};
    static const char *const titles[] = {"lift", "drag", "objective"};
    const feflow_table *history = results->history;
    figure drawing;
    begin_chart(&drawing, name, "triangles", "error bar");
    fputs("# triangles, and the error bars of cl, cd and the objective\n", drawing.data);
    for (int64_t i = 0; i < feflow_table_row_count(history); i++) {
        if (feflow_table_number(history, i, "alpha") !=
                feflow_table_number(results->sweep, row, "alpha") ||
            feflow_table_number(history, i, "speed") !=
                feflow_table_number(results->sweep, row, "speed"))
            continue;
        fprintf(drawing.data, "%.0f", feflow_table_number(history, i, "triangles"));
        for (int k = 0; k < COUNT(keys); k++)
            fprintf(drawing.data, " %.4g", feflow_table_number(history, i, keys[k]));
        fputc('\n', drawing.data);
    }
    fputs("set logscale y\nset format y '%.0e'\nset offsets graph 0.05, graph 0.05, 0, 0\nplot ",
          drawing.script);
    for (int k = 0; k < COUNT(keys); k++)
        fprintf(drawing.script,
                "data using 1:%d with linespoints linewidth 2 pointtype 7 linecolor rgb '%s' title "
                "'%s'%s",
                k + 2, colours[k], titles[k], k + 1 < COUNT(keys) ? ", \\\n     " : "\n");
    figure_end(&drawing);
}

/* The pressure is infinite at a sharp edge, where the mesh is also finest. So the chart's range
 * comes from points that are evenly spaced along the wall. */
static void widen_pressure_range(const feflow_table *wall, double range[2])
{
    double spacing = 0;
    for (int64_t row = 0; row < feflow_table_row_count(wall); row++)
        spacing = fmax(spacing, feflow_table_number(wall, row, "s") / 400);
    for (int64_t row = 1; row < feflow_table_row_count(wall); row++)
        if (round(feflow_table_number(wall, row, "s") / spacing) >
            round(feflow_table_number(wall, row - 1, "s") / spacing)) {
            range[0] = fmin(range[0], feflow_table_number(wall, row, "cp"));
            range[1] = fmax(range[1], feflow_table_number(wall, row, "cp"));
        }
}

void chart_wall_pressure(const feflow_field *const flows[2], const double speeds[2],
                         const char *name)
{
    feflow_table *walls[2] = {NULL, NULL};
    double range[2] = {-0.1, 0.1};
    for (int i = 0; i < 2 && flows[i]; i++) {
        check(feflow_forces_along_wall(flows[i], NULL, &walls[i]));
        widen_pressure_range(walls[i], range);
    }
    figure drawing;
    begin_chart(&drawing, name, "x", "pressure coefficient");
    fprintf(drawing.script, "set yrange [%.3g:%.3g]\nplot ", 1.1 * range[1], 1.1 * range[0]);
    for (int i = 0; i < 2 && walls[i]; i++) {
        feflow_table *wall = walls[i];
        fprintf(drawing.data, "# speed %g: x, cp\n", speeds[i]);
        for (int64_t row = 0; row < feflow_table_row_count(wall); row++)
            fprintf(drawing.data, "%s%.7g %.5g\n",
                    feflow_table_number(wall, row, "stretch") >
                            feflow_table_number(wall, row - 1, "stretch")
                        ? "\n"
                        : "",
                    feflow_table_number(wall, row, "x"), feflow_table_number(wall, row, "cp"));
        fputs("\n\n", drawing.data);
        fprintf(drawing.script,
                "%sdata index %d with lines linewidth 1.5 linecolor rgb '%s' title 'speed %.3g'",
                i > 0 ? ", \\\n     " : "", i, i > 0 ? "black" : colours[0], speeds[i]);
        feflow_table_destroy(wall);
    }
    fputc('\n', drawing.script);
    figure_end(&drawing);
}
