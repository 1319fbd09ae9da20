/** The exact outline of the fluid: closed loops of lines, arcs and splines, each piece on a named
 *  boundary. One loop encloses the fluid and the others are bodies within it. Loops may run either
 *  way and come in any order. Pieces may share a name; a name holds no comma.
 *
 *  Whatever is made from a geometry takes a copy of it, and is not affected by later changes. */
#ifndef FEFLOW_GEOMETRY_H
#define FEFLOW_GEOMETRY_H

#include <feflow/context.h>

typedef struct feflow_geometry feflow_geometry;

FEFLOW_API feflow_status feflow_geometry_create(feflow_context *context,
                                                feflow_geometry **geometry);
FEFLOW_API void feflow_geometry_destroy(feflow_geometry *geometry);

/** The outline of the surfaces of a Gmsh .geo file, with its physical curves as boundaries.
 *  `surfaces` is as for feflow_mesh_read(). A .geo file is a script that can call the shell, and
 *  this runs it: read only files that you trust. A path that does not end in ".geo" is refused. */
FEFLOW_API feflow_status feflow_geometry_read(feflow_context *context, const char *path,
                                              const char *surfaces, feflow_geometry **geometry);

/* Drawing a loop, piece by piece. */

/** Begins a loop. The previous one must have been closed. */
FEFLOW_API feflow_status feflow_geometry_move_to(feflow_geometry *geometry, feflow_vec2 start);
FEFLOW_API feflow_status feflow_geometry_line_to(feflow_geometry *geometry, const char *boundary,
                                                 feflow_vec2 end);
/** An arc from the present point about `centre`, anticlockwise if `degrees` is positive. */
FEFLOW_API feflow_status feflow_geometry_arc_about(feflow_geometry *geometry, const char *boundary,
                                                   feflow_vec2 centre, double degrees);
/** A cubic spline from the present point through `count` more. If it is a whole loop by itself, it
 *  is smooth where it closes; draw two splines to have a corner there. */
FEFLOW_API feflow_status feflow_geometry_spline_through(feflow_geometry *geometry,
                                                        const char *boundary, size_t count,
                                                        const feflow_vec2 *points);
/** Ends the loop, with a line on `boundary` if it is not yet back at its start. */
FEFLOW_API feflow_status feflow_geometry_close(feflow_geometry *geometry, const char *boundary);

/* Whole loops. */

/** A rectangle with the boundaries "left", "right", "bottom" and "top". */
FEFLOW_API feflow_status feflow_geometry_add_box(feflow_geometry *geometry, feflow_vec2 lower_left,
                                                 feflow_vec2 upper_right);
FEFLOW_API feflow_status feflow_geometry_add_circle(feflow_geometry *geometry, const char *boundary,
                                                    feflow_vec2 centre, double radius);
/** The two bodies "cylinder" and "plate", of total chord 1 from the origin along x. The cylinder is
 *  the nose. The plate is as thick as the cylinder, is hollowed to clear it by `gap`, and tapers
 *  from x = `wedge_start` to a sharp edge. */
FEFLOW_API feflow_status feflow_geometry_add_plate(feflow_geometry *geometry, double diameter,
                                                   double gap, double wedge_start);

/* Moving all that has been drawn so far. Draw the bodies, place them, then add the box. */

/** Anticlockwise, so a nose-up angle of attack is a negative turn. */
FEFLOW_API feflow_status feflow_geometry_rotate(feflow_geometry *geometry, feflow_vec2 pivot,
                                                double degrees);
FEFLOW_API feflow_status feflow_geometry_translate(feflow_geometry *geometry, feflow_vec2 shift);
/** About the origin. */
FEFLOW_API feflow_status feflow_geometry_scale(feflow_geometry *geometry, double factor);

/** Where a point of a wall moves to, less where it is. */
typedef int (*feflow_displacement_fn)(feflow_vec2 point, feflow_vec2 *displacement, void *user);

/** Deforms the boundaries in a comma-separated list. Each of their pieces becomes a spline through
 *  at least 128 displaced points, so the displacement must be smooth on that scale. It must vanish
 *  where they meet other boundaries. */
FEFLOW_API feflow_status feflow_geometry_displace(feflow_geometry *geometry, const char *boundaries,
                                                  feflow_displacement_fn displacement, void *user);

/* Reading it back. Loops and pieces are numbered from 0, in the order and direction of drawing.
 * The last loop may still be open. */

FEFLOW_API int64_t feflow_geometry_loop_count(const feflow_geometry *geometry);
FEFLOW_API int64_t feflow_geometry_piece_count(const feflow_geometry *geometry, int64_t loop);
/** The point at `t`, from 0 to 1, along a piece, and its derivative by t; either may be NULL. */
FEFLOW_API feflow_status feflow_geometry_evaluate(const feflow_geometry *geometry, int64_t loop,
                                                  int64_t piece, double t, feflow_vec2 *point,
                                                  feflow_vec2 *tangent);
/** The boundary that a piece is on; NULL if there is no such piece. It lives as long as the
 * geometry. */
FEFLOW_API const char *feflow_geometry_boundary(const feflow_geometry *geometry, int64_t loop,
                                                int64_t piece);

/** Fails with FEFLOW_ERR_GEOMETRY, saying where, if a loop is open, if loops cross or touch, or if
 *  they are not bodies within one outer loop. Meshing makes the same check. */
FEFLOW_API feflow_status feflow_geometry_check(const feflow_geometry *geometry);

#endif
