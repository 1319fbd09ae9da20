#include "stall/figures.h"

#include <math.h>

static const char body_style[] =
    "with filledcurves closed fill solid 1 border rgb 'black' fillcolor rgb '#b8bcc2'";

void chart_wall(const feflow_table *wall, const char *name)
{
    figure drawing;
    const int64_t rows = feflow_table_row_count(wall);
    figure_begin(&drawing, name, "svg", 1100, 420);
    fputs("# x, cp, cf towards the trailing edge; the lower side, then the upper\n", drawing.data);
    for (int64_t row = 0; row < rows; row++)
        fprintf(drawing.data, "%s%.7g %.7g %.7g\n", row == rows / 2 ? "\n\n" : "",
                feflow_table_number(wall, row, "x"), feflow_table_number(wall, row, "cp"),
                (row < rows / 2 ? -1 : 1) * feflow_table_number(wall, row, "cf"));
    fputs("set multiplot layout 1,2\nset grid linecolor rgb '#cccccc'\nset border 3\nset tics "
          "nomirror\nset xlabel 'x / c'\nset autoscale xfix\n",
          drawing.script);
    for (int column = 2; column <= 3; column++)
        fprintf(drawing.script,
                "set ylabel '%s'\nset yrange [*:*] %s\n"
                "plot data index 1 using 1:%d with lines linewidth 2 linecolor rgb '#0072b2' title "
                "'upper', \\\n"
                "     data index 0 using 1:%d with lines linewidth 2 linecolor rgb '#e69f00' title "
                "'lower'\n",
                column == 2 ? "cp" : "cf", column == 2 ? "reverse" : "noreverse", column, column);
    fputs("unset multiplot\n", drawing.script);
    figure_end(&drawing);
}

void draw_grid(const wing *flow, const char *name)
{
    const point_values field = values_of(flow, FEFLOW_DENSITY);
    const feflow_vec2 nose = field.points[field.ni / 2];
    figure drawing;
    figure_begin(&drawing, name, "png", 1400, 800);
    for (int64_t line = 0; line < field.nj + field.ni; line++) {
        const bool round = line < field.nj;
        for (int64_t k = 0; k < (round ? field.ni : field.nj); k++) {
            const feflow_vec2 point =
                field.points[round ? line * field.ni + k : k * field.ni + line - field.nj];
            fprintf(drawing.data, "%.7g %.7g\n", point.x, point.y);
        }
        fputc('\n', drawing.data);
    }
    fprintf(drawing.script,
            "set size ratio -1\nset xrange [%.7g:%.7g]\nset yrange [%.7g:%.7g]\nunset key\nset "
            "tics out nomirror\n"
            "plot data with lines linewidth 0.6 linecolor rgb '#1f4e79'\n",
            nose.x - 0.6, nose.x + 2, nose.y - 0.8, nose.y + 0.7);
    figure_end(&drawing);
    point_values_free(&field);
}

void contours_begin(figure *drawing, const char *name, int rows, int columns)
{
    figure_begin(drawing, name, "png", 460 * columns, 280 * rows);
    fprintf(
        drawing->script,
        "set multiplot layout %d,%d margins 0.005, 0.995, 0.01, %g spacing 0.01, %g\n"
        "set size ratio -1\nset xrange [-0.2:1.6]\nset yrange [-0.4:0.55]\nunset key\nunset tics\n",
        rows, columns, 1 - 0.11 / rows, 0.11 / rows);
}

/* The piece of a contour within a triangle, as "x y dx dy". */
static void write_crossing(FILE *data, const feflow_vec2 corners[3], const double values[3],
                           double level)
{
    feflow_vec2 ends[3];
    int count = 0;
    for (int a = 0, b = 2; a < 3; b = a++)
        if ((values[a] > level) != (values[b] > level)) {
            const double t = (level - values[a]) / (values[b] - values[a]);
            ends[count++] = (feflow_vec2){corners[a].x + t * (corners[b].x - corners[a].x),
                                          corners[a].y + t * (corners[b].y - corners[a].y)};
        }
    if (count == 2 && hypot(ends[0].x - 0.7, ends[0].y) < 1.5)
        fprintf(data, "%.5g %.5g %.4g %.4g\n", ends[0].x, ends[0].y, ends[1].x - ends[0].x,
                ends[1].y - ends[0].y);
}

/* Contours lie a fifth of the dynamic pressure's worth of density apart. */
void contours_add(const figure *drawing, int panel, const wing *flow, double mach,
                  const char *title)
{
    const point_values field = values_of(flow, FEFLOW_DENSITY);
    const double interval = 0.1 * mach * mach;
    fputs("0 0 0 0\n", drawing->data);
    for (int64_t t = 0; t < triangle_count(&field); t++) {
        feflow_vec2 corners[3];
        double values[3];
        get_triangle(&field, t, corners, values);
        const double lowest = floor((fmin(fmin(values[0], values[1]), values[2]) - 1) / interval);
        for (int k = 0;
             1 + (lowest + k + 0.5) * interval < fmax(fmax(values[0], values[1]), values[2]); k++)
            write_crossing(drawing->data, corners, values, 1 + (lowest + k + 0.5) * interval);
    }
    fputs("\n\n", drawing->data);
    write_outline(drawing->data, &field);
    fputs("\n\n", drawing->data);
    fprintf(drawing->script,
            "set title '%s' offset 0,-0.8\nplot data index %d with vectors nohead linewidth 0.8 "
            "linecolor rgb '#1f4e79', \\\n     data index %d %s\n",
            title, 2 * panel, 2 * panel + 1, body_style);
    point_values_free(&field);
}

void contours_end(figure *drawing)
{
    fputs("unset multiplot\n", drawing->script);
    figure_end(drawing);
}
