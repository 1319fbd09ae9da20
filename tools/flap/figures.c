#include "flap/figures.h"
#include "figures/gnuplot.h"

#include <math.h>
#include <stdlib.h>

static window view_of(const ramp *model)
{
    window frame = model->frame;
    frame.bottom = -0.02 * frame.right;
    return frame;
}

film density_film(const ramp *model)
{
    return (film){"density", view_of(model), 0, 10};
}

/* The values at the pixels, to be freed. It also draws the model. */
static double *sample_pixels(const ramp *model, feflow_gas_quantity quantity, const canvas *picture)
{
    const int count = picture->width * picture->height;
    feflow_vec2 *points = allocate((size_t)count, sizeof *points);
    double *values = allocate((size_t)count, sizeof *values);
    feflow_table *outline = NULL;
    for (int k = 0; k < count; k++) {
        points[k] = canvas_point(picture, k % picture->width, k / picture->width);
        points[k].y = fmin(fmax(points[k].y, 0), model->frame.top);
    }
    check(feflow_cartesian_sample(model->run, quantity, count, points, values));
    check(feflow_cartesian_get_outlines(model->run, &outline));
    for (int64_t row = 0; row < feflow_table_row_count(outline); row++)
        fprintf(picture->bodies, "%.9g %.9g\n",
                fmin(feflow_table_number(outline, row, "x"), model->frame.right),
                feflow_table_number(outline, row, "y") < 0
                    ? picture->movie->frame.bottom
                    : feflow_table_number(outline, row, "y"));
    feflow_table_destroy(outline);
    free(points);
    return values;
}

void paint_density(const ramp *model, const canvas *picture)
{
    double *values = sample_pixels(model, FEFLOW_DENSITY, picture);
    for (int k = 0; k < picture->width * picture->height; k++)
        picture->pixels[k] = (float)(values[k] / model->density);
    free(values);
}

void draw_density(const ramp *model, const char *name)
{
    const film movie = density_film(model);
    canvas picture = canvas_for(&movie);
    paint_density(model, &picture);
    canvas_save(&picture, name);
    film_draw_still(&movie, name, feflow_cartesian_time(model->run));
}

/* The scale is logarithmic, so that the weak shock from the leading edge shows too. */
void draw_schlieren(const ramp *model, const char *name)
{
    const film movie = {"schlieren", view_of(model), 0, 4, true};
    canvas picture = canvas_for(&movie);
    double *values = sample_pixels(model, FEFLOW_SCHLIEREN, &picture);
    for (int k = 0; k < picture.width * picture.height; k++)
        picture.pixels[k] = (float)log10(1 + model->plate * values[k] / model->density);
    free(values);
    canvas_save(&picture, name);
    film_draw_still(&movie, name, feflow_cartesian_time(model->run));
}

static void write_columns(FILE *data, const feflow_table *table, int count,
                          const char *const *columns)
{
    for (int c = 0; c < count; c++)
        fprintf(data, "%s%s%s", c ? " " : "# ", columns[c], c + 1 < count ? "" : "\n");
    for (int64_t row = 0; row < feflow_table_row_count(table); row++)
        for (int c = 0; c < count; c++)
            fprintf(data, "%.7g%c", feflow_table_number(table, row, columns[c]),
                    c + 1 < count ? ' ' : '\n');
}

void chart_ramp_wall(const feflow_table *wall, const ramp *model, const char *name)
{
    static const char *const columns[] = {"s", "cp", "cf", "stanton"};
    const int panels = flag_text("--inviscid") ? 1 : flag_text("--adiabatic") ? 2 : 3;
    figure drawing;
    figure_begin(&drawing, name, "svg", 420 * panels + 100, 400);
    write_columns(drawing.data, wall, COUNT(columns), columns);
    fprintf(drawing.script,
            "set multiplot layout 1,%d\nunset key\nset grid linecolor rgb '#cccccc'\nset border "
            "3\nset tics nomirror\n"
            "set xlabel 'distance along the wall (mm)'\nset xrange [0:%.9g]\n",
            panels, 1000 * (model->plate + model->flap));
    for (int c = 1; c <= panels; c++)
        fprintf(drawing.script,
                "set ylabel '%s'\nplot data using (1000 * $1):%d with lines linewidth 2 linecolor "
                "rgb '#0072b2'\n",
                columns[c], c + 1);
    fputs("unset multiplot\n", drawing.script);
    figure_end(&drawing);
}

void chart_bubble(const feflow_table *history, const char *name)
{
    static const char *const columns[] = {"t", "angle", "flap_pressure_ratio", "separation",
                                          "reattachment"};
    figure drawing;
    figure_begin(&drawing, name, "svg", 1260, 400);
    write_columns(drawing.data, history, COUNT(columns), columns);
    fputs("set multiplot layout 1,3\nunset key\nset grid linecolor rgb '#cccccc'\nset border "
          "3\nset tics nomirror\n"
          "set style data lines\nset xlabel 'time (ms)'\nset ylabel 'angle of the flap (degrees)'\n"
          "plot data using (1000 * $1):2 linewidth 2 linecolor rgb '#0072b2'\n"
          "set ylabel 'pressure at mid-flap, over that of the stream'\n"
          "plot data using (1000 * $1):3 linewidth 2 linecolor rgb '#0072b2'\n"
          "set ylabel 'distance along the wall (mm)'\nset key bottom left Left reverse samplen "
          "2\nset yrange [0:1<*]\n"
          "plot data using (1000 * $1):(0) notitle linecolor rgb 'black', \\\n"
          "     data using (1000 * $1):(1000 * $4) linewidth 2 linecolor rgb '#0072b2' title "
          "'separation', \\\n"
          "     data using (1000 * $1):(1000 * $5) linewidth 2 linecolor rgb '#e69f00' title "
          "'reattachment'\n"
          "unset multiplot\n",
          drawing.script);
    figure_end(&drawing);
}
