/* A mesh from the caller's arrays. */
#include "mesh/import.h"

#include <string.h>

static feflow_status take_nodes(ff_import *import, int count, const vec2 *nodes)
{
    for (int n = 0; n < count; n++) {
        if (!ff_is_usable_point(nodes[n]))
            return FF_FAIL(import->context, FEFLOW_ERR_ARGUMENT,
                           "node %d at (%g, %g) is not finite, or is absurdly far away", n,
                           nodes[n].x, nodes[n].y);
        FF_APPEND(import->context, import->draft.vertices, nodes[n]);
    }
    return FEFLOW_OK;
}

/* Copies the `width` node numbers of one triangle or edge. */
static feflow_status take_numbers(const ff_import *import, const char *what, int index, int width,
                                  const int64_t *all, int *numbers)
{
    for (int i = 0; i < width; i++) {
        const int64_t number = all[(ptrdiff_t)index * width + i];
        if (number < 0 || number >= import->draft.vertices.count)
            return FF_FAIL(import->context, FEFLOW_ERR_ARGUMENT,
                           "%s %d has the node %lld, but nodes are numbered from 0 to %d", what,
                           index, (long long)number, import->draft.vertices.count - 1);
        numbers[i] = (int)number;
    }
    return FEFLOW_OK;
}

/* Finds or adds the group of this name. `*group` comes in as a guess. */
static feflow_status find_group(feflow_context *context, ff_groups *groups, const char *name,
                                int *group)
{
    for (int tried = 0; tried < groups->count; tried++, *group = (*group + 1) % groups->count)
        if (strcmp(groups->items[*group].name, name) == 0)
            return FEFLOW_OK;
    if (groups->count == FF_MAX_GROUPS)
        return FF_FAIL(context, FEFLOW_ERR_LIMIT, "there are more than %d boundaries",
                       FF_MAX_GROUPS);
    *group = groups->count;
    FF_APPEND(context, *groups, (ff_boundary){0});
    FF_DUPLICATE(context, groups->items[*group].name, name, strlen(name) + 1);
    return FEFLOW_OK;
}

static feflow_status take_edges(ff_import *import, int count, const int64_t *edges,
                                const char *const *boundaries, ff_groups *groups)
{
    ff_tagged_edge edge = {0};
    for (int e = 0; e < count; e++) {
        if (!boundaries[e] || !ff_name_is_valid(boundaries[e]))
            return FF_FAIL(import->context, FEFLOW_ERR_ARGUMENT,
                           "the boundary name of edge %d must be 1 to %d bytes of UTF-8, without "
                           "commas, control characters or outer spaces",
                           e, FF_MAX_NAME_BYTES);
        FF_TRY(take_numbers(import, "edge", e, 2, edges, edge.vertices));
        FF_TRY(find_group(import->context, groups, boundaries[e], &edge.group));
        FF_APPEND(import->context, import->edges, edge);
    }
    return FEFLOW_OK;
}

feflow_status feflow_mesh_create(feflow_context *context, int64_t node_count,
                                 const feflow_vec2 *nodes, int64_t triangle_count,
                                 int nodes_per_triangle, const int64_t *triangles,
                                 int64_t edge_count, const int64_t *edges,
                                 const char *const *edge_boundaries, feflow_mesh **mesh)
{
    FF_REQUIRE(context, nodes && triangles && mesh);
    FF_REQUIRE(context, node_count > 0 && triangle_count > 0);
    FF_REQUIRE(context, nodes_per_triangle == 3 || nodes_per_triangle == 6);
    FF_REQUIRE(context, edge_count == 0 || (edge_count > 0 && edges && edge_boundaries));
    if (node_count > FF_MAX_NODES || edge_count > FF_MAX_NODES || triangle_count > FF_MAX_TRIANGLES)
        return FF_FAIL(context, FEFLOW_ERR_LIMIT,
                       "a mesh may have at most %d triangles, and %d nodes or edges",
                       FF_MAX_TRIANGLES, FF_MAX_NODES);
    FF_IMPORT import = {.context = context, .refuses_stray_edges = true};
    __attribute__((cleanup(ff_groups_clear))) ff_groups groups = {0};
    FF_TRY(take_nodes(&import, (int)node_count, nodes));
    for (int t = 0; t < triangle_count; t++) {
        int numbers[6];
        FF_TRY(take_numbers(&import, "triangle", t, nodes_per_triangle, triangles, numbers));
        FF_TRY(ff_import_element(&import, 3, nodes_per_triangle == 6, numbers));
    }
    FF_TRY(take_edges(&import, (int)edge_count, edges, edge_boundaries, &groups));
    return ff_import_finish(&import, &groups, mesh);
}
