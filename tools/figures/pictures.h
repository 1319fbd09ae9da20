/* Pictures of a flow and of a mesh, as NAME.png. */
#ifndef TOOLS_PICTURES_H
#define TOOLS_PICTURES_H

#include "common/shapes.h"

typedef enum view {
    VIEW_ALL,
    VIEW_BODIES, /* With their near wake; all, if there are none. */
    VIEW_CLOSE   /* The cylinder and its gap, or else the nose. */
} view;

typedef struct window {
    double left, right, bottom, top;
} window;

window window_widened(window frame, feflow_vec2 point);
/* Round the edges, or only those on holes. Its left is infinite if there are none. */
window window_of_edges(const shapes *arrays, bool holes_only);
bool window_meets_triangle(window frame, const shapes *arrays, int64_t triangle);

void draw_mesh(const feflow_mesh *mesh, view part, const char *name);
/* Streamlines over the speed. */
void draw_flow(const feflow_field *field, const char *name);

struct canvas;
void paint_vorticity(const feflow_field *field, const struct canvas *picture);

/* Lines of "x y dx dy" along contours of the stream function. */
void write_streamlines(FILE *data, const feflow_field *field, const shapes *arrays, window frame);

#endif
