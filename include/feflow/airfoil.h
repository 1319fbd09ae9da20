/** Aerofoil sections, from NACA digits, a file or points, and rotating cylinders set into them.
 *
 *  The nose points towards -x. Any repair of the points is reported as a warning in the context's
 *  log. docs/airfoils.md lists the file formats, the repairs and the limits. */
#ifndef FEFLOW_AIRFOIL_H
#define FEFLOW_AIRFOIL_H

#include <feflow/geometry.h>

typedef struct feflow_airfoil feflow_airfoil;

/** A four-digit or five-digit section, such as "2412", "23012" or the reflexed "23112"; "naca" may
 *  come first. Its chord runs from (0, 0) to a closed trailing edge at (1, 0). */
FEFLOW_API feflow_status feflow_airfoil_create_naca(feflow_context *context, const char *digits,
                                                    feflow_airfoil **airfoil);
/** Reads a table of x and y in Selig or Lednicer order. The section stays where the file puts it,
 *  except that per cent of chord become fractions. Fails with FEFLOW_ERR_FORMAT, naming the line
 *  and the cause, if the file is ambiguous or is in other units than chords. */
FEFLOW_API feflow_status feflow_airfoil_read(feflow_context *context, const char *path,
                                             feflow_airfoil **airfoil);
/** From points that run from the trailing edge round the nose and back, either way and in any
 *  unit. An open trailing edge is closed by a straight base. */
FEFLOW_API feflow_status feflow_airfoil_create(feflow_context *context, size_t count,
                                               const feflow_vec2 *points, feflow_airfoil **airfoil);
/** The copy has the same cylinders, and takes further ones by itself. It is cheap. */
FEFLOW_API feflow_status feflow_airfoil_copy(const feflow_airfoil *airfoil, feflow_airfoil **copy);
FEFLOW_API void feflow_airfoil_destroy(feflow_airfoil *airfoil);

/** Valid UTF-8 without control characters. The text lives as long as the aerofoil. */
FEFLOW_API const char *feflow_airfoil_title(const feflow_airfoil *airfoil);
/** The area of the bare section, whatever cylinders it has. */
FEFLOW_API double feflow_airfoil_area(const feflow_airfoil *airfoil);
/** The ends of the bare section's chord; either pointer may be NULL. The trailing edge is the
 *  middle of a blunt base. */
FEFLOW_API feflow_status feflow_airfoil_get_chord(const feflow_airfoil *airfoil,
                                                  feflow_vec2 *leading_edge,
                                                  feflow_vec2 *trailing_edge);

/** Sets in a cylinder on the named boundary, in a concentric hollow that clears it by `gap`.
 *  `diameter`, `gap` and `centre`, which may be NULL, are in the section's coordinates.
 *
 *  At `position` 0 the cylinder replaces the nose: its centre is on the chord and its front is at
 *  the leading edge. At a `position` between 0 and 1 it touches the upper surface from inside, at
 *  that fraction of the chord. Fails with FEFLOW_ERR_GEOMETRY, saying why, if it does not fit. */
FEFLOW_API feflow_status feflow_airfoil_add_cylinder(feflow_airfoil *airfoil, const char *boundary,
                                                     double position, double diameter, double gap,
                                                     feflow_vec2 *centre);

/** Adds the section's loop on `boundary`, then a circle for each cylinder. */
FEFLOW_API feflow_status feflow_geometry_add_airfoil(feflow_geometry *geometry,
                                                     const char *boundary,
                                                     const feflow_airfoil *airfoil);

#endif
