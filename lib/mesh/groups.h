/* The physical groups of a Gmsh file. */
#ifndef FF_GROUPS_H
#define FF_GROUPS_H

#include "geometry/names.h"

enum {
    FF_MAX_GROUPS = 9000,     /* Of one dimension. */
    FF_MAX_ENTITY_GROUPS = 64 /* That one curve or surface is in. */
};

/* Those of one dimension, by rising number. A name is NULL until it is given or settled. */
typedef FF_LIST(ff_boundary) ff_groups;

void ff_groups_clear(ff_groups *groups);

/* The index of the group of this number, or -1. */
int ff_groups_find(const ff_groups *groups, int number);
/* Adds the group if it is new. Unless `length` is 0, gives it a name, which may hold any bytes. */
feflow_status ff_groups_add(feflow_context *context, ff_groups *groups, int number,
                            const char *name, size_t length);
/* Names the unnamed groups by their numbers, and repairs names that a list could not select. */
feflow_status ff_groups_settle_names(feflow_context *context, ff_groups *groups);

/* Allocates a flag per surface group, set for those in a comma-separated list. Without a list all
 * are set, with a warning if there are several. */
feflow_status ff_groups_choose(feflow_context *context, const ff_groups *surfaces, const char *list,
                               bool **chosen);

#endif
