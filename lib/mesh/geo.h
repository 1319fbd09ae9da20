/* The stages of reading a .geo script. */
#ifndef FF_GEO_H
#define FF_GEO_H

#include "geometry/curve.h"
#include "mesh/labels.h"

/* What a script would do to the process, found by reading it without running it. */
typedef struct ff_survey {
    ff_object object;
    FF_LIST(char *) options; /* The names of those that it mentions. */
} ff_survey;

/* Follows the files that the script includes. Refuses one that would end the process. */
feflow_status ff_survey_script(feflow_context *context, const char *path, ff_survey **survey);

/* Runs the script, then `work` on its model, and then undoes what the script did to Gmsh. */
feflow_status ff_gmsh_run_script(feflow_context *context, const char *path,
                                 feflow_status (*work)(void *data), void *data);

/* A curve of the model; it runs either way. */
typedef struct ff_geo_curve {
    int tag;
    ff_curve curve; /* Holds a reference to its spline. */
    ff_box box;
    double lowest_z, highest_z;
} ff_geo_curve;

/* Fills all but the tag, from the present model. */
feflow_status ff_gmsh_convert_curve(feflow_context *context, ff_geo_curve *curve);

/* The boundary of the chosen surfaces. */
typedef struct ff_geo_boundary {
    feflow_context *context;
    const char *surface_list;
    ff_groups groups;             /* Of curves. */
    FF_LIST(ff_geo_curve) curves; /* By rising tag. */
    ff_tags tags;                 /* Their pieces are those curves. */
} ff_geo_boundary;

/* Fills the last three members from the present model. */
feflow_status ff_gmsh_find_boundary(ff_geo_boundary *boundary);

#endif
