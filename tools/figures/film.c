#include "figures/film.h"
#include "figures/gnuplot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    PIXELS_ACROSS = 800,
    SHADES = 254
};

static const double signed_reach = 100;

window film_window(window swept, window all, double wake)
{
    if (isinf(swept.left))
        return all;
    const double size = fmax(swept.right - swept.left, swept.top - swept.bottom);
    const double width =
        fmax(swept.right - swept.left + wake + size, 1.6 * (swept.top - swept.bottom + size));
    const double left = wake > 0 ? swept.left - size / 2 : (swept.left + swept.right - width) / 2;
    const double half = fmax(width / 4.4, (swept.top - swept.bottom + size) / 2);
    const double middle = (swept.top + swept.bottom) / 2;
    return (window){fmax(left, all.left), fmin(left + width, all.right),
                    fmax(middle - half, all.bottom), fmin(middle + half, all.top)};
}

static double pixel_size(const film *movie)
{
    return fmax(movie->frame.right - movie->frame.left,
                1.25 * (movie->frame.top - movie->frame.bottom)) /
           PIXELS_ACROSS;
}

static int pixels_in(const film *movie, double length)
{
    return (int)fmax(ceil(length / pixel_size(movie) - 1e-6), 2);
}

canvas canvas_for(const film *movie)
{
    canvas picture = {.movie = movie,
                      .width = pixels_in(movie, movie->frame.right - movie->frame.left),
                      .height = pixels_in(movie, movie->frame.top - movie->frame.bottom),
                      .outlines = allocate(1, sizeof(draft))};
    picture.pixels =
        allocate((size_t)picture.width * (size_t)picture.height, sizeof *picture.pixels);
    picture.bodies = draft_open(picture.outlines);
    return picture;
}

feflow_vec2 canvas_point(const canvas *picture, int column, int row)
{
    const double size = pixel_size(picture->movie);
    return (feflow_vec2){picture->movie->frame.left + (column + 0.5) * size,
                         picture->movie->frame.bottom + (row + 0.5) * size};
}

static int pixel_within(double place, int count)
{
    return (int)fmin(fmax(place, 0), count);
}

void canvas_triangle(const canvas *picture, const feflow_vec2 corners[3], const double values[3])
{
    const feflow_vec2 origin = canvas_point(picture, 0, 0);
    const double size = pixel_size(picture->movie);
    feflow_vec2 p[3];
    window box = {INFINITY, -INFINITY, INFINITY, -INFINITY};
    for (int i = 0; i < 3; i++) {
        p[i] = (feflow_vec2){(corners[i].x - origin.x) / size, (corners[i].y - origin.y) / size};
        box = window_widened(box, p[i]);
    }
    const double area =
        (p[1].x - p[0].x) * (p[2].y - p[0].y) - (p[1].y - p[0].y) * (p[2].x - p[0].x);
    const int first = pixel_within(ceil(box.left), picture->width);
    const int end = pixel_within(box.right + 1, picture->width);
    const int top = pixel_within(box.top + 1, picture->height);
    for (int row = pixel_within(ceil(box.bottom), picture->height); row < top; row++)
        for (int column = first; column < end; column++) {
            const double x = column - p[0].x;
            const double y = row - p[0].y;
            const double b = (x * (p[2].y - p[0].y) - y * (p[2].x - p[0].x)) / area;
            const double c = (y * (p[1].x - p[0].x) - x * (p[1].y - p[0].y)) / area;
            if (b > -1e-6 && c > -1e-6 && b + c < 1 + 1e-6)
                picture->pixels[row * picture->width + column] =
                    (float)((1 - b - c) * values[0] + b * values[1] + c * values[2]);
        }
}

static bool is_signed(const film *movie)
{
    return movie->low == -movie->high;
}

static double shade_of(const film *movie, double value)
{
    return SHADES * (is_signed(movie) ? (1 + asinh(value / movie->high) / asinh(signed_reach)) / 2
                                      : (value - movie->low) / (movie->high - movie->low));
}

void canvas_save(canvas *picture, const char *name)
{
    const size_t count = (size_t)picture->width * (size_t)picture->height;
    unsigned char *shades = allocate(count, 1);
    for (size_t i = 0; i < count; i++)
        shades[i] = (unsigned char)fmin(fmax(shade_of(picture->movie, picture->pixels[i]) + 0.5, 0),
                                        SHADES);
    check(feflow_output_write_bytes(context, shades, count, out_path("%s.bin", name)));
    if (ftell(picture->bodies) == 0) /* A plot needs a point. */
        fprintf(picture->bodies, "%.9g %.9g\n", picture->movie->frame.left,
                picture->movie->frame.bottom);
    draft_save(picture->outlines, out_path("%s.dat", name));
    free(shades);
    free(picture->pixels);
    free(picture->outlines);
}

static void set_colours(FILE *script, const film *movie)
{
    fprintf(script,
            "set cbrange [0:%d]\nset cblabel '%s' offset 1\nset palette maxcolors 127\nset palette "
            "defined (%s)\nset cbtics (",
            SHADES, movie->name,
            movie->grey ? "0 'white', 10 'black'"
            : is_signed(movie)
                ? "0 '#0b2a5c', 2 '#2a6fb5', 4 '#a9cbe8', 5 '#ffffff', 6 '#f6bfa4', 8 '#cf4a32', "
                  "10 '#6b0a1c'"
                : "0 '#2b1a5e', 2 '#2e62a8', 4 '#3aa6a6', 6 '#a4d67c', 8 '#fbe678', 10 '#fffdf0'");
    const double step = pow(10, floor(log10((movie->high - movie->low) / 2)));
    const double stride = step * ceil((movie->high - movie->low) / step / 8);
    for (int i = -4; i <= 4; i++) {
        const double value =
            is_signed(movie)
                ? (i == 0 ? 0 : copysign(pow(10, ceil(log10(movie->high)) + abs(i) - 1), i))
                : stride * (ceil(movie->low / stride) + i + 4);
        fprintf(script, "'%g' %.6g%s", value, shade_of(movie, value), i < 4 ? ", " : ")\n");
    }
}

static void begin_film(figure *drawing, const film *movie, const char *name, const char *ending)
{
    const window frame = movie->frame;
    const int width = pixels_in(movie, frame.right - frame.left);
    const int height = pixels_in(movie, frame.top - frame.bottom);
    figure_begin(drawing, name, ending, width + 230, height + 80);
    fprintf(drawing->script,
            "set lmargin at screen %g\nset rmargin at screen %g\nset bmargin at screen %g\nset "
            "tmargin at screen %g\n"
            "set xrange [%.9g:%.9g]\nset yrange [%.9g:%.9g]\nunset key\nset tics out nomirror\n",
            70.0 / (width + 230), (width + 70.0) / (width + 230), 40.0 / (height + 80),
            (height + 40.0) / (height + 80), frame.left, frame.right, frame.bottom, frame.top);
    set_colours(drawing->script, movie);
}

static void plot_picture(FILE *script, const film *movie, const char *name, double time)
{
    const window frame = movie->frame;
    const double size = pixel_size(movie);
    fprintf(script,
            "set title 't = %.5g' offset 0,-0.6\n"
            "plot '%s.bin' binary array=(%d,%d) format='%%uchar' origin=(%.9g,%.9g) dx=%.9g "
            "dy=%.9g with image, \\\n"
            "     '%s.dat' with filledcurves closed fill solid 1 border rgb 'black' fillcolor rgb "
            "'#b8bcc2'\n",
            time, name, pixels_in(movie, frame.right - frame.left),
            pixels_in(movie, frame.top - frame.bottom), frame.left + size / 2,
            frame.bottom + size / 2, size, size, name);
}

void film_draw_still(const film *movie, const char *name, double time)
{
    figure drawing;
    begin_film(&drawing, movie, name, "png");
    plot_picture(drawing.script, movie, strrchr(name, '/') ? strrchr(name, '/') + 1 : name, time);
    figure_end(&drawing);
}

void film_animate(const film *movie, const feflow_table *history, int count, const long *rows)
{
    figure drawing;
    begin_film(&drawing, movie, "animation", "gif");
    for (int i = 0; i < count; i++) {
        char name[32];
        snprintf(name, sizeof name, "frames/%07ld", rows[i]);
        plot_picture(drawing.script, movie, name, feflow_table_number(history, rows[i], "t"));
    }
    figure_end(&drawing);
}
