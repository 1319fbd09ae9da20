/* The bodies as straight panels, and what a point near them can see. */
#ifndef FF_VORTEX_WALLS_H
#define FF_VORTEX_WALLS_H

#include "vortex/walls/outline.h"

enum {
    FF_MOST_PANELS = 8000, /* Their matrix and its factors then take a gigabyte. */
    FF_MOST_NEARBY = 256
};

/* In spacings of the lattice: a particle's core, and how far a wall needs special care. */
#define FF_CORE 2.0
#define FF_REACH 3.2

/* The two Gauss points of a panel lie this fraction of its length from its middle. */
#define FF_GAUSS_OFFSET 0.28867513459481288

/* The body is on its left. */
typedef struct ff_panel {
    vec2 start, end, tangent;
    double length;
    int body;
} ff_panel;

/* A piece of a body's inside, which carries vorticity while the body turns. */
typedef struct ff_filling {
    vec2 centroid;
    double area;
} ff_filling;

typedef struct ff_body {
    ff_shape *shape;
    int first, end; /* Its panels. */
    double area, perimeter;
    vec2 centroid;
    FF_LIST(ff_filling) fillings;
    ff_pose pose;

    /* A grid over it as drawn, whose squares list the panels within reach. */
    vec2 corner;
    int columns, rows;
    int *starts, *listed;
} ff_body;

typedef struct ff_walls {
    ff_object object;
    double spacing;
    ff_body *bodies;
    int body_count;
    FF_LIST(ff_panel) drawn;
    ff_panel *panels; /* Where they are now. */
    double time;

    /* If all bodies have one motion, the lattice goes along with them, so that no wall crosses its
     * nodes. Places and vectors are then in the bodies' axes, though velocities are still absolute.
     */
    const feflow_motion *carrier;
    ff_pose frame; /* Of those axes. */
} ff_walls;

/* Panels that suit a lattice of this spacing, placed for t = 0. */
feflow_status ff_walls_create(feflow_context *context, const ff_shapes *shapes, double spacing,
                              ff_walls **walls);
feflow_status ff_walls_place(ff_walls *walls, double time);
/* Parts of the above. The first is left until a body turns. */
feflow_status ff_walls_fill(const ff_walls *walls, ff_body *body);
feflow_status ff_walls_index(const ff_walls *walls, ff_body *body);

/* Refuses walls that cross, or that come too close for the lattice between these times. */
feflow_status ff_walls_check(ff_walls *walls, double from, double to);
/* The greatest speed of any wall over the lattice. */
double ff_walls_speed(const ff_walls *walls);

/* The panels within reach of a point. */
typedef struct ff_nearby {
    int count;
    const ff_panel *panels[FF_MOST_NEARBY];
    double distance; /* To the nearest; negative inside its body. */
    const ff_panel *nearest;
    vec2 viewpoint; /* The point itself, unless it has strayed into a body. */
} ff_nearby;

/* Whether there are any. `reach` is in spacings, and at most FF_REACH. */
bool ff_walls_near(const ff_walls *walls, vec2 point, double reach, ff_nearby *near);
/* The first panel that is met on the way from the viewpoint to a point, and how far along that way;
 * or NULL. */
const ff_panel *ff_first_hit(const ff_nearby *near, vec2 to, double *fraction);
/* The body that holds the point, or NULL. */
const ff_body *ff_body_at(const ff_walls *walls, vec2 point);
/* To the nearest of the bodies' boxes. */
double ff_walls_distance(const ff_walls *walls, vec2 point);

/* How far from its start the panel comes nearest to the point. */
FF_INLINE double ff_along_panel(const ff_panel *panel, vec2 point)
{
    return ff_clamp(vec2_dot(vec2_sub(point, panel->start), panel->tangent), 0, panel->length);
}

FF_INLINE vec2 ff_panel_middle(const ff_panel *panel)
{
    return vec2_blend(panel->start, panel->end, 0.5);
}

FF_INLINE vec2 ff_gauss_point(const ff_panel *panel, int which)
{
    return vec2_blend(panel->start, panel->end,
                      which ? 0.5 + FF_GAUSS_OFFSET : 0.5 - FF_GAUSS_OFFSET);
}

#endif
