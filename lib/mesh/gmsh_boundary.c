/* The curves that bound the chosen surfaces of Gmsh's model, and the groups that they are in. */
#include "mesh/geo.h"
#include "mesh/gmsh_session.h"

#include <string.h>

typedef FF_LIST(int) int_list;

static int compare_ints(const void *first, const void *second)
{
    const int a = *(const int *)first;
    const int b = *(const int *)second;
    return (a > b) - (a < b);
}

static void sort_ints(int_list *list)
{
    if (list->count > 0)
        qsort(list->items, (size_t)list->count, sizeof(int), compare_ints);
}

/* In a sorted list; -1 if it is not there. */
static int index_of(const int_list *list, int value)
{
    const int *found = list->count > 0 ? bsearch(&value, list->items, (size_t)list->count,
                                                 sizeof value, compare_ints)
                                       : NULL;
    return found ? (int)(found - list->items) : -1;
}

/* Takes those of one dimension from Gmsh's pairs of a dimension and a signed tag. */
static feflow_status append_tags(feflow_context *context, int dimension, const int *pairs,
                                 size_t length, int_list *tags)
{
    for (size_t i = 0; i + 1 < length; i += 2)
        if (pairs[i] == dimension)
            FF_APPEND(context, *tags, abs(pairs[i + 1]));
    return FEFLOW_OK;
}

static feflow_status find_groups(feflow_context *context, int dimension, ff_groups *groups)
{
    FF_GMSH_ARRAY int *pairs = NULL;
    size_t length = 0;
    int error = 0;
    gmshModelGetPhysicalGroups(&pairs, &length, dimension, &error);
    for (size_t i = 1; i < length; i += 2) {
        FF_GMSH_ARRAY char *name = NULL;
        gmshModelGetPhysicalName(dimension, pairs[i], &name, &error);
        FF_TRY(ff_groups_add(context, groups, pairs[i], name, name ? strlen(name) : 0));
    }
    return ff_groups_settle_names(context, groups);
}

static feflow_status append_members(feflow_context *context, int dimension, int group,
                                    int_list *tags)
{
    FF_GMSH_ARRAY int *members = NULL;
    size_t count = 0;
    int error = 0;
    gmshModelGetEntitiesForPhysicalGroup(dimension, group, &members, &count, &error);
    for (size_t i = 0; i < count; i++)
        FF_APPEND(context, *tags, abs(members[i]));
    return FEFLOW_OK;
}

/* As in the mesh that Gmsh would save, surfaces outside all groups count only if there are none. */
static feflow_status choose_surfaces(feflow_context *context, const char *list, int_list *surfaces)
{
    __attribute__((cleanup(ff_groups_clear))) ff_groups groups = {0};
    FF_SCRATCH bool *chosen = NULL;
    FF_TRY(find_groups(context, 2, &groups));
    FF_TRY(ff_groups_choose(context, &groups, list, &chosen));
    for (int g = 0; g < groups.count; g++)
        if (chosen[g])
            FF_TRY(append_members(context, 2, groups.items[g].number, surfaces));
    if (groups.count == 0) {
        FF_GMSH_ARRAY int *pairs = NULL;
        size_t length = 0;
        int error = 0;
        gmshModelGetEntities(&pairs, &length, 2, &error);
        FF_TRY(append_tags(context, 2, pairs, length, surfaces));
    }
    if (surfaces->count == 0)
        return FF_FAIL(context, FEFLOW_ERR_FORMAT,
                       "the script makes no surface; give the fluid a Plane Surface");
    sort_ints(surfaces);
    return FEFLOW_OK;
}

static feflow_status append_curves_of(feflow_context *context, int surface, int_list *sides,
                                      int_list *inner)
{
    int pair[2] = {2, surface};
    FF_GMSH_ARRAY int *around = NULL;
    FF_GMSH_ARRAY int *embedded = NULL;
    size_t length = 0;
    int error = 0;
    gmshModelGetBoundary(pair, 2, &around, &length, 0, 0, 0, &error);
    if (error || length == 0)
        return FF_FAIL(context, FEFLOW_ERR_GEOMETRY, "surface %d has no curves around it", surface);
    FF_TRY(append_tags(context, 1, around, length, sides));
    length = 0;
    gmshModelMeshGetEmbedded(2, surface, &embedded, &length, &error);
    return append_tags(context, 1, embedded, length, inner);
}

/* A curve that two surfaces share lies inside the fluid. */
static feflow_status find_curves(const ff_geo_boundary *boundary, int_list *outer, int_list *inner)
{
    feflow_context *context = boundary->context;
    FF_SCRATCH int_list surfaces = {0};
    FF_SCRATCH int_list sides = {0};
    FF_TRY(choose_surfaces(context, boundary->surface_list, &surfaces));
    for (int s = 0; s < surfaces.count; s++)
        if (s == 0 || surfaces.items[s] != surfaces.items[s - 1])
            FF_TRY(append_curves_of(context, surfaces.items[s], &sides, inner));
    sort_ints(&sides);
    for (int i = 0; i < sides.count; i++) {
        const bool shared = i + 1 < sides.count && sides.items[i + 1] == sides.items[i];
        int_list *list = shared ? inner : outer;
        FF_APPEND(context, *list, sides.items[i]);
        i += shared;
    }
    sort_ints(inner);
    if (outer->count == 0)
        return FF_FAIL(context, FEFLOW_ERR_GEOMETRY,
                       "the surfaces have no boundary; they must lie side by side in one plane");
    return FEFLOW_OK;
}

feflow_status ff_gmsh_find_boundary(ff_geo_boundary *boundary)
{
    feflow_context *context = boundary->context;
    FF_SCRATCH int_list outer = {0};
    FF_SCRATCH int_list inner = {0};
    FF_TRY(find_curves(boundary, &outer, &inner));
    for (int i = 0; i < outer.count; i++) {
        FF_APPEND(context, boundary->curves, (ff_geo_curve){.tag = outer.items[i]});
        FF_TRY(ff_gmsh_convert_curve(context, &boundary->curves.items[i]));
    }
    FF_TRY(find_groups(context, 1, &boundary->groups));
    for (int g = 0; g < boundary->groups.count; g++) {
        FF_SCRATCH int_list members = {0};
        FF_TRY(append_members(context, 1, boundary->groups.items[g].number, &members));
        for (int i = 0; i < members.count; i++) {
            const int piece = index_of(&outer, members.items[i]);
            if (piece >= 0 || index_of(&inner, members.items[i]) >= 0)
                FF_APPEND(context, boundary->tags,
                          (ff_tag){piece >= 0 ? piece : FF_INSIDE_FLUID, g});
        }
    }
    return FEFLOW_OK;
}
