/* The inside of an aerofoil: a shared bare section, and the hollows cut into it. */
#ifndef FF_AIRFOIL_H
#define FF_AIRFOIL_H

#include "airfoil/section.h"
#include "context/file.h"

#include <feflow/airfoil.h>

enum {
    FF_TITLE_SIZE = 256
};

typedef struct ff_cylinder {
    char boundary[256];
    vec2 centre;
    double radius, hollow_radius;
    double from, to; /* The places of the lips; the hollow replaces the wall between them. */
} ff_cylinder;

struct feflow_airfoil {
    ff_object object;
    char title[FF_TITLE_SIZE];
    ff_section *section;
    FF_LIST(ff_cylinder) cylinders; /* In the order of their places. */
};

/* The title may hold any bytes. */
feflow_status ff_airfoil_create(const ff_section *section, const char *title,
                                feflow_airfoil **airfoil);

/* feflow_airfoil_read() for the bytes of a file, which it decodes in place. */
feflow_status ff_airfoil_parse(feflow_context *context, const char *path, ff_bytes *contents,
                               feflow_airfoil **airfoil);

/* Fills the trace with the rows of x and y in decoded text, which it cuts into lines. `*title`
 * then points into the text, or is left alone if there is none. */
feflow_status ff_scan_rows(char *text, ff_trace *trace, const char **title);

#endif
