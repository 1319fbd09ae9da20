#include "figures/pictures.h"
#include "figures/film.h"
#include "figures/gnuplot.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    IMAGE_WIDTH = 1400,
    SAMPLES_ACROSS = 420
};

static const window nowhere = {INFINITY, -INFINITY, INFINITY, -INFINITY};

window window_widened(window frame, feflow_vec2 point)
{
    return (window){fmin(frame.left, point.x), fmax(frame.right, point.x),
                    fmin(frame.bottom, point.y), fmax(frame.top, point.y)};
}

window window_of_edges(const shapes *arrays, bool holes_only)
{
    window frame = nowhere;
    for (int64_t i = 0; i < 3 * arrays->edge_count; i++)
        if (!holes_only || arrays->on_hole[i / 3])
            frame = window_widened(frame, arrays->nodes[arrays->edges[i]]);
    return frame;
}

bool window_meets_triangle(window frame, const shapes *arrays, int64_t triangle)
{
    window own = nowhere;
    for (int i = 0; i < 6; i++)
        own = window_widened(own, arrays->nodes[arrays->triangles[6 * triangle + i]]);
    return own.right >= frame.left && own.left <= frame.right && own.top >= frame.bottom &&
           own.bottom <= frame.top;
}

static window close_window(const feflow_mesh *mesh, const shapes *arrays, window bodies)
{
    for (int64_t b = 0; b < feflow_mesh_boundary_count(mesh); b++) {
        if (strcmp(feflow_mesh_boundary_name(mesh, b), "cylinder") != 0)
            continue;
        const shapes cylinder = shapes_of(mesh, "cylinder");
        const window own = window_of_edges(&cylinder, false);
        const double size = own.right - own.left;
        shapes_free(&cylinder);
        return (window){own.left - 0.6 * size, own.right + 1.1 * size, own.bottom - 0.25 * size,
                        own.top + 0.25 * size};
    }
    feflow_vec2 nose = {bodies.left, bodies.bottom};
    for (int64_t i = 0; i < 3 * arrays->edge_count; i++)
        if (arrays->nodes[arrays->edges[i]].x == bodies.left)
            nose = arrays->nodes[arrays->edges[i]];
    const double size = 0.1 * (bodies.right - bodies.left);
    return (window){nose.x - size, nose.x + 2.6 * size, nose.y - size, nose.y + size};
}

static window choose_window(const feflow_mesh *mesh, const shapes *arrays, view part)
{
    const window all = window_of_edges(arrays, false);
    const window bodies = window_of_edges(arrays, true);
    if (part == VIEW_ALL || (part == VIEW_BODIES && isinf(bodies.left)))
        return all;
    const double size = fmax(bodies.right - bodies.left, 2.5 * (bodies.top - bodies.bottom));
    const double middle = (bodies.top + bodies.bottom) / 2;
    const window frame = part == VIEW_CLOSE
                             ? close_window(mesh, arrays, isinf(bodies.left) ? all : bodies)
                             : (window){bodies.left - 0.3 * size, bodies.right + 0.9 * size,
                                        middle - 0.45 * size, middle + 0.55 * size};
    return (window){fmax(frame.left, all.left), fmin(frame.right, all.right),
                    fmax(frame.bottom, all.bottom), fmin(frame.top, all.top)};
}

static double aspect_of(window frame)
{
    return fmin(fmax((frame.top - frame.bottom) / (frame.right - frame.left), 0.05), 1);
}

static void begin_picture(figure *drawing, const char *name, window frame)
{
    figure_begin(drawing, name, "png", IMAGE_WIDTH,
                 (int)(aspect_of(frame) * (IMAGE_WIDTH - 200)) + 70);
    fprintf(drawing->script,
            "set size ratio -1\nset xrange [%.9g:%.9g]\nset yrange [%.9g:%.9g]\nunset key\nset "
            "tics out nomirror\n",
            frame.left, frame.right, frame.bottom, frame.top);
}

/* The points of a parabola after its start. */
static void write_side(FILE *data, const shapes *arrays, const int64_t nodes[3], int pieces)
{
    for (int i = 1; i <= pieces; i++) {
        const double t = (double)i / pieces;
        const double weights[3] = {(1 - t) * (1 - 2 * t), t * (2 * t - 1), 4 * t * (1 - t)};
        feflow_vec2 point = {0, 0};
        for (int k = 0; k < 3; k++) {
            point.x += weights[k] * arrays->nodes[nodes[k]].x;
            point.y += weights[k] * arrays->nodes[nodes[k]].y;
        }
        fprintf(data, "%.8g %.8g\n", point.x, point.y);
    }
}

/* Returns whether there are any. */
static bool write_bodies(FILE *data, const shapes *arrays)
{
    bool any = false;
    for (int64_t e = 0; e < arrays->edge_count; e++) {
        const int64_t *edge = arrays->edges + 3 * e;
        if (!arrays->on_hole[e])
            continue;
        if (any && edge[0] != edge[-2])
            fputc('\n', data);
        write_side(data, arrays, edge, 4);
        any = true;
    }
    return any;
}

static void finish_picture(figure *drawing, const shapes *arrays)
{
    fputs("\n\n# bodies\n", drawing->data);
    if (write_bodies(drawing->data, arrays))
        fputs(", \\\n     data index 'bodies' with filledcurves closed fill solid 1 border rgb "
              "'black' fillcolor rgb '#b8bcc2'",
              drawing->script);
    fputc('\n', drawing->script);
    figure_end(drawing);
    shapes_free(arrays);
}

void draw_mesh(const feflow_mesh *mesh, view part, const char *name)
{
    const shapes arrays = shapes_of(mesh, NULL);
    const window frame = choose_window(mesh, &arrays, part);
    figure drawing;
    begin_picture(&drawing, name, frame);
    fputs("# triangles\n", drawing.data);
    for (int64_t t = 0; t < arrays.triangle_count; t++) {
        if (!window_meets_triangle(frame, &arrays, t))
            continue;
        for (int i = 0; i <= 3; i++) {
            const feflow_vec2 corner = arrays.nodes[arrays.triangles[6 * t + i % 3]];
            fprintf(drawing.data, "%.7g %.7g\n", corner.x, corner.y);
        }
        fputc('\n', drawing.data);
    }
    fputs("plot data index 'triangles' with lines linewidth 0.6 linecolor rgb '#1f4e79'",
          drawing.script);
    finish_picture(&drawing, &arrays);
}

static double middle_of_cell(double low, double high, int index, int count)
{
    return low + (index + 0.5) / count * (high - low);
}

/* Returns a typical speed, for the middle of the colour scale. Points inside a body, which is
 * painted over, count as at rest. */
static double write_speeds(FILE *data, const feflow_field *field, window frame, int rows)
{
    double greatest = 0;
    double squares = 0;
    fprintf(data, "# speed, with x in the first row and y in the first column\n%d", SAMPLES_ACROSS);
    for (int column = 0; column < SAMPLES_ACROSS; column++)
        fprintf(data, " %.9g", middle_of_cell(frame.left, frame.right, column, SAMPLES_ACROSS));
    for (int row = 0; row < rows; row++) {
        feflow_vec2 point = {0, middle_of_cell(frame.bottom, frame.top, row, rows)};
        fprintf(data, "\n%.9g", point.y);
        for (int column = 0; column < SAMPLES_ACROSS; column++) {
            point.x = middle_of_cell(frame.left, frame.right, column, SAMPLES_ACROSS);
            feflow_vec2 velocity;
            check(feflow_field_sample(field, 1, &point, &velocity, NULL));
            const double speed = isnan(velocity.x) ? 0 : hypot(velocity.x, velocity.y);
            greatest = fmax(greatest, speed);
            squares += speed * speed;
            fprintf(data, " %.3g", speed);
        }
    }
    fputc('\n', data);
    return fmax(sqrt(squares / (rows * SAMPLES_ACROSS)), greatest / 2);
}

void draw_flow(const feflow_field *field, const char *name)
{
    const shapes arrays = shapes_of(feflow_field_mesh(field), NULL);
    const window frame = choose_window(feflow_field_mesh(field), &arrays, VIEW_BODIES);
    const int rows = (int)(aspect_of(frame) * SAMPLES_ACROSS);
    figure drawing;
    begin_picture(&drawing, name, frame);
    const double white = write_speeds(drawing.data, field, frame, rows);
    fputs("\n\n# streamlines\n", drawing.data);
    write_streamlines(drawing.data, field, &arrays, frame);
    fprintf(
        drawing.script,
        "set palette defined (0 '#6aa5d6', 3 '#d3e6f5', 5 '#ffffff', 7 '#fbdca0', 10 '#e4672e')\n"
        "set cbrange [0:%.3g]\nset cblabel 'speed'\n"
        "plot data index 0 nonuniform matrix with image, \\\n"
        "     data index 'streamlines' with vectors nohead linewidth 0.9 linecolor rgb '#1b2a38'",
        white > 0 ? 2 * white : 1);
    finish_picture(&drawing, &arrays);
}

void paint_vorticity(const feflow_field *field, const canvas *picture)
{
    static const int quarters[4][3] = {{0, 3, 5}, {3, 1, 4}, {5, 4, 2}, {3, 4, 5}};
    const shapes arrays = shapes_of(feflow_field_mesh(field), NULL);
    double *vorticity = allocate((size_t)arrays.node_count, sizeof *vorticity);
    check(feflow_field_get_vorticity(field, vorticity));
    for (int64_t k = 0; k < 4 * arrays.triangle_count; k++) {
        feflow_vec2 corners[3];
        double values[3];
        for (int i = 0; i < 3; i++) {
            const int64_t node = arrays.triangles[6 * (k / 4) + quarters[k % 4][i]];
            corners[i] = arrays.nodes[node];
            values[i] = vorticity[node];
        }
        canvas_triangle(picture, corners, values);
    }
    write_bodies(picture->bodies, &arrays);
    free(vorticity);
    shapes_free(&arrays);
}
