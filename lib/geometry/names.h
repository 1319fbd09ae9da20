/* The names of boundaries.
 *
 * Every curve and every boundary edge lies on one patch. A boundary, as users see it, is a named
 * set of patches. Usually the two coincide, but a mesh file may put one curve in two groups. */
#ifndef FF_NAMES_H
#define FF_NAMES_H

#include "context/object.h"

enum {
    FF_MAX_NAME_BYTES = 255
};

typedef struct ff_boundary {
    char *name;
    int number; /* Its group's number in a mesh file, which also selects it; or 0. */
} ff_boundary;

typedef struct ff_membership {
    int patch, boundary;
} ff_membership;

typedef struct ff_names {
    ff_object object;
    int patch_count;
    FF_LIST(ff_boundary) boundaries;
    FF_LIST(ff_membership) memberships;
} ff_names;

feflow_status ff_names_create(feflow_context *context, ff_names **names);
feflow_status ff_names_copy(const ff_names *names, ff_names **copy);

/* Whether a boundary may have this name: one that a comma-separated list can hold. */
bool ff_name_is_valid(const char *name);
bool ff_names_include(const ff_names *names, const char *name);

/* Puts a patch, new or old, on the boundary of this name, which is added if need be. */
feflow_status ff_names_assign(ff_names *names, int patch, const char *name, int number);
/* The first patch of the named boundary; both are added if need be. */
feflow_status ff_names_patch(ff_names *names, const char *name, int *patch);
/* The name of the first boundary that holds the patch. */
const char *ff_names_of_patch(const ff_names *names, int patch);

/* Allocates a flag per patch, set for those on the boundaries in a comma-separated list. */
feflow_status ff_names_select(const ff_names *names, const char *list, bool **selected);
/* Lists, for a message, the boundaries with a flagged patch; all of them if `flags` is NULL. */
void ff_names_describe(const ff_names *names, const bool *flags, char *text, size_t size);

#endif
