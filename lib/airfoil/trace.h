/* The points of a section on their way from the user to a spline. Each remembers where it came
 * from, so that a repair or a refusal can name it. */
#ifndef FF_TRACE_H
#define FF_TRACE_H

#include "context/object.h"
#include "geometry/vec2.h"

enum {
    FF_MAX_AIRFOIL_POINTS = 100000
};

typedef struct ff_station {
    vec2 at;
    int line; /* In the file; or its place in the caller's array, from 1. */
} ff_station;

typedef struct ff_trace {
    ff_object object;
    const char *path; /* Borrowed; NULL if the points come from an array. */
    FF_LIST(ff_station) points;
} ff_trace;

feflow_status ff_trace_create(feflow_context *context, const char *path, ff_trace **trace);

/* Both put the source and the line before the text; a line of 0 is left out. */
void ff_trace_warn(const ff_trace *trace, int line, const char *format, ...) FF_PRINTF(3);
void ff_trace_explain(const ff_trace *trace, int line, const char *format, ...) FF_PRINTF(3);

#define FF_REFUSE(trace, line, ...)              \
    (ff_trace_explain(trace, line, __VA_ARGS__), \
     (trace)->path ? FEFLOW_ERR_FORMAT : FEFLOW_ERR_GEOMETRY)

/* These take the points from `first` to `last`, both included. */
ff_box ff_trace_box(const ff_trace *trace, int first, int last);
void ff_trace_reverse(ff_trace *trace, int first, int last);
void ff_trace_keep(ff_trace *trace, int first, int last);

/* The middle of the first point and the last. */
vec2 ff_trace_tail(const ff_trace *trace);
/* The index of the point farthest from the tail. */
int ff_trace_nose(const ff_trace *trace);
/* From that point to the tail. */
vec2 ff_trace_chord(const ff_trace *trace);
/* The length of the step from a point to the next. */
double ff_trace_step(const ff_trace *trace, int index);
/* The turn to the left at a point, in radians; 0 at the ends. */
double ff_trace_turn(const ff_trace *trace, int index);

/* Where the two sides first meet, going aft from the nose. */
typedef struct ff_crossing {
    bool found;
    vec2 at;
    int upper, lower; /* The last points ahead of it. */
} ff_crossing;

/* A trailing edge that both sides share does not count. */
ff_crossing ff_trace_crossing(const ff_trace *trace);
/* The first step that crosses or touches any other but its neighbours, or -1. */
feflow_status ff_trace_find_tangle(const ff_trace *trace, int *step);

/* The power of ten that the ordinates have been rounded to, or 0. */
double ff_trace_rounding(const ff_trace *trace);
/* Drops points that lie so close together that their rounding would make the wall wavy. */
feflow_status ff_trace_thin(ff_trace *trace);

/* Makes the points run anticlockwise from the trailing edge, without repeats. The last equals the
 * first at a sharp edge; otherwise the two are the corners of the base. */
feflow_status ff_trace_tidy(ff_trace *trace);

#endif
