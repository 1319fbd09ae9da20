/* The bare outline of an aerofoil. It never changes once it is finished, so copies share it.
 *
 * Its curves run anticlockwise: the upper surface from the trailing edge to the nose, the lower one
 * back, and then any base. A place on it is a curve's index plus the parameter on that curve. */
#ifndef FF_SECTION_H
#define FF_SECTION_H

#include "airfoil/trace.h"
#include "geometry/geometry.h"

typedef struct ff_section {
    ff_object object;
    FF_LIST(ff_curve) curves;
    int nose, tail; /* The places where the lower surface starts and ends. */
    vec2 leading_edge, trailing_edge;
    double area;
} ff_section;

feflow_status ff_section_create(feflow_context *context, ff_section **section);
/* Keeps a reference to the curve's spline. */
feflow_status ff_section_append(ff_section *section, ff_curve curve);
/* Once both surfaces are there and `nose` is set: adds the base if there is one, and measures the
 * section. */
feflow_status ff_section_finish(ff_section *section);
/* The check that meshing will make: fails with FEFLOW_ERR_GEOMETRY if the wall touches itself. */
feflow_status ff_section_check(const ff_section *section);

/* Through tidy points. */
feflow_status ff_section_fit(const ff_trace *trace, ff_section **section);
/* Flags the points at which the wall has a corner; the ends are not among them. */
void ff_find_corners(const ff_trace *trace, bool *corners);

vec2 ff_section_point(const ff_section *section, double place);
vec2 ff_section_tangent(const ff_section *section, double place);
double ff_section_chord(const ff_section *section);

/* Extends the geometry's open loop by the stretch between two rising places. */
feflow_status ff_section_draw(const ff_section *section, double from, double to,
                              const char *boundary, feflow_geometry *geometry);

#endif
