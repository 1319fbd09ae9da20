/* Pictures of one quantity in a fixed window: a still, and an animation. A picture NAME is kept as
 * a byte per pixel in NAME.bin, and the outlines of its bodies in NAME.dat. */
#ifndef TOOLS_FILM_H
#define TOOLS_FILM_H

#include "figures/pictures.h"

typedef struct film {
    const char *name; /* Of the quantity, and of the still. */
    window frame;
    /* A signed quantity is shown up to 100 times `high`, on a scale that turns from linear to
     * logarithmic there, and has a `low` of minus `high`. Any other is shown from low to high. */
    double low, high;
    bool grey; /* From white to black. */
} film;

typedef struct canvas {
    const film *movie;
    int width, height;
    float *pixels; /* Row after row, from the bottom. */
    FILE *bodies;  /* Closed lines of "x y", with an empty line between two. */
    draft *outlines;
} canvas;

/* A window on bodies that sweep over `swept` and on their wake, within `all`. */
window film_window(window swept, window all, double wake);

canvas canvas_for(const film *movie);
/* The middle of a pixel. */
feflow_vec2 canvas_point(const canvas *picture, int column, int row);
/* The values are linear in between. */
void canvas_triangle(const canvas *picture, const feflow_vec2 corners[3], const double values[3]);
/* Also frees it. */
void canvas_save(canvas *picture, const char *name);

/* A saved picture, as a PNG. */
void film_draw_still(const film *movie, const char *name, double time);
/* animation.gif, from the pictures frames/ROW for these rows of the history. */
void film_animate(const film *movie, const feflow_table *history, int count, const long *rows);

#endif
