/* The contents of a .msh file, as the "MSH file format" chapter of Gmsh's manual defines it. */
#ifndef FF_MSH_H
#define FF_MSH_H

#include "context/file.h"
#include "mesh/import.h"
#include "mesh/msh_scan.h"

enum {
    FF_MAX_ELEMENTS = 2 * FF_MAX_TRIANGLES
};

typedef struct ff_msh_node {
    int64_t tag;
    vec2 point;
    double z;
    size_t mark; /* Its place in the file. */
} ff_msh_node;

/* A range of the file's `group_numbers`. */
typedef struct ff_msh_range {
    int first, count;
} ff_msh_range;

typedef struct ff_msh_entity {
    int dimension, tag;
    ff_msh_range groups;
} ff_msh_entity;

typedef struct ff_msh_element {
    int nodes[8]; /* Indices: corners, then mid-side nodes. */
    ff_msh_range groups;
    short corner_count; /* 2, 3 or 4. */
    bool second_order;
} ff_msh_element;

typedef struct ff_msh {
    ff_scanner scan;
    int version; /* 2 or 4. */
    ff_groups curves, surfaces;
    FF_LIST(int) group_numbers;
    FF_LIST(ff_msh_entity) entities;
    FF_LIST(ff_msh_node) nodes; /* By rising tag. */
    FF_LIST(ff_msh_element) elements;
} ff_msh;

/* As feflow_mesh_read(), for contents as from ff_file_read(), which it may replace. `path` is only
 * for messages. */
feflow_status ff_msh_load(feflow_context *context, const char *path, ff_bytes *contents,
                          const char *surfaces, feflow_mesh **mesh);

/* Whether the contents begin as those of a binary file do. */
bool ff_msh_is_binary(feflow_context *context, const ff_bytes *contents);
/* Reads all the sections, once the scanner is set. */
feflow_status ff_msh_parse(ff_msh *file);
void ff_msh_clear(ff_msh *file);

/* The parts of ff_msh_parse(). */

feflow_status ff_msh_read_nodes(ff_msh *file, bool parametric);
feflow_status ff_msh_read_elements(ff_msh *file);
/* Extends a range, which must end at the end of `group_numbers`, by a curve or surface group. */
feflow_status ff_msh_note_group(ff_msh *file, int dimension, int number, ff_msh_range *range);
ff_msh_range ff_msh_groups_of_entity(const ff_msh *file, int dimension, int tag);

#endif
