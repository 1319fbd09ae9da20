#include "mesh/import.h"

void ff_import_clear(ff_import *import)
{
    ff_draft_clear(&import->draft);
    free(import->edges.items);
}

static feflow_status curve_side(ff_import *import, int start, int end, vec2 middle)
{
    const vec2 *nodes = import->draft.vertices.items;
    if (vec2_distance(middle, vec2_blend(nodes[start], nodes[end], 0.5)) > 0)
        FF_APPEND(
            import->context, import->draft.sides,
            (ff_side){.vertices = {start, end}, .patch = -1, .curved = true, .middle = middle});
    return FEFLOW_OK;
}

static feflow_status add_cell(ff_import *import, int a, int b, int c)
{
    FF_APPEND(import->context, import->draft.cells, (ff_cell){{a, b, c}});
    return FEFLOW_OK;
}

/* Signed, and greatest for an equilateral triangle. */
static double shapeliness(vec2 a, vec2 b, vec2 c)
{
    const vec2 u = vec2_sub(b, a);
    const vec2 v = vec2_sub(c, a);
    return vec2_cross(u, v) / (vec2_dot(u, u) + vec2_dot(v, v) - vec2_dot(u, v));
}

/* Negative if the diagonal from a to c lies outside, as one of a dart's does. */
static double merit_of_diagonal(vec2 a, vec2 b, vec2 c, vec2 d)
{
    return shapeliness(a, b, c) * shapeliness(a, c, d);
}

static feflow_status split_quadrilateral(ff_import *import, bool second_order, const int *nodes)
{
    const vec2 *at = import->draft.vertices.items;
    const vec2 p[4] = {at[nodes[0]], at[nodes[1]], at[nodes[2]], at[nodes[3]]};
    const int from =
        merit_of_diagonal(p[1], p[2], p[3], p[0]) > merit_of_diagonal(p[0], p[1], p[2], p[3]);
    FF_TRY(add_cell(import, nodes[from], nodes[from + 1], nodes[from + 2]));
    FF_TRY(add_cell(import, nodes[from], nodes[from + 2], nodes[(from + 3) % 4]));
    if (!second_order)
        return FEFLOW_OK;
    /* The diagonal bends with the sides, or those of a thin curved layer would cross it. */
    vec2 middle = vec2_blend(p[from], p[from + 2], 0.5);
    for (int i = 0; i < 4; i++)
        middle = vec2_step(middle, 0.5,
                           vec2_sub(at[nodes[4 + i]], vec2_blend(p[i], p[(i + 1) % 4], 0.5)));
    return curve_side(import, nodes[from], nodes[from + 2], middle);
}

feflow_status ff_import_element(ff_import *import, int corner_count, bool second_order,
                                const int *nodes)
{
    import->second_order |= second_order;
    for (int i = 0; i < corner_count && second_order; i++)
        FF_TRY(curve_side(import, nodes[i], nodes[(i + 1) % corner_count],
                          import->draft.vertices.items[nodes[corner_count + i]]));
    return corner_count == 3 ? add_cell(import, nodes[0], nodes[1], nodes[2])
                             : split_quadrilateral(import, second_order, nodes);
}

static void renumber(int *vertices, int count, const int *rank)
{
    for (int i = 0; i < count; i++)
        vertices[i] = rank[vertices[i]] - 1;
}

/* Keeps the order of the others. A tagged edge gets -1 for a node that is dropped. */
static feflow_status drop_unused_vertices(ff_import *import)
{
    ff_draft *draft = &import->draft;
    FF_SCRATCH int *rank = NULL; /* The new number, plus one. */
    FF_ALLOCATE(import->context, rank, draft->vertices.count);
    for (int c = 0; c < draft->cells.count; c++)
        for (int i = 0; i < 3; i++)
            rank[draft->cells.items[c].vertices[i]] = 1;
    int kept = 0;
    for (int v = 0; v < draft->vertices.count; v++)
        if (rank[v]) {
            draft->vertices.items[kept] = draft->vertices.items[v];
            rank[v] = ++kept;
        }
    draft->vertices.count = kept;
    for (int c = 0; c < draft->cells.count; c++)
        renumber(draft->cells.items[c].vertices, 3, rank);
    for (int s = 0; s < draft->sides.count; s++)
        renumber(draft->sides.items[s].vertices, 2, rank);
    for (int e = 0; e < import->edges.count; e++)
        renumber(import->edges.items[e].vertices, 2, rank);
    return FEFLOW_OK;
}

enum {
    STRAY = FF_INSIDE_FLUID - 1
};

/* A tagged edge under a key that is the same for both its directions. */
typedef struct entry {
    int64_t key;
    int piece;
} entry;

static int64_t key_of(int a, int b)
{
    return a < b ? (int64_t)a * FF_MAX_NODES + b : (int64_t)b * FF_MAX_NODES + a;
}

static int compare_entries(const void *first, const void *second)
{
    const int64_t a = ((const entry *)first)->key;
    const int64_t b = ((const entry *)second)->key;
    return (a > b) - (a < b);
}

/* Of several equal entries, it finds the same one every time. */
static entry *look_up(entry *entries, int count, int a, int b)
{
    const entry wanted = {key_of(a, b), STRAY};
    return bsearch(&wanted, entries, (size_t)count, sizeof *entries, compare_entries);
}

static void place_entries(const feflow_mesh *mesh, entry *entries, int count)
{
    qsort(entries, (size_t)count, sizeof *entries, compare_entries);
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 3; i++) {
            const int *nodes = mesh->triangles[t].nodes;
            entry *found = look_up(entries, count, nodes[i], nodes[(i + 1) % 3]);
            if (found)
                found->piece = FF_INSIDE_FLUID;
        }
    for (int e = 0; e < mesh->edge_count; e++) {
        entry *found = look_up(entries, count, mesh->edges[e].nodes[0], mesh->edges[e].nodes[1]);
        if (found)
            found->piece = e;
    }
}

static feflow_status tag_edges(const ff_import *import, const feflow_mesh *mesh, ff_tags *tags)
{
    const ff_tagged_edge *edges = import->edges.items;
    const int count = import->edges.count;
    FF_SCRATCH entry *entries = NULL;
    FF_ALLOCATE(mesh, entries, count);
    for (int e = 0; e < count; e++)
        entries[e] = (entry){key_of(edges[e].vertices[0], edges[e].vertices[1]), STRAY};
    place_entries(mesh, entries, count);
    for (int e = 0; e < count; e++) {
        const entry *found = look_up(entries, count, edges[e].vertices[0], edges[e].vertices[1]);
        if (found && found->piece != STRAY)
            FF_APPEND(mesh, *tags, (ff_tag){found->piece, edges[e].group});
        else if (import->refuses_stray_edges)
            return FF_FAIL(mesh, FEFLOW_ERR_MESH, "edge %d is not a side of any triangle", e);
    }
    return FEFLOW_OK;
}

feflow_status ff_import_finish(ff_import *import, const ff_groups *groups, feflow_mesh **mesh)
{
    FF_SCOPED ff_names *no_names = NULL;
    FF_SCOPED feflow_mesh *self = NULL;
    FF_SCRATCH ff_tags tags = {0};
    FF_TRY(drop_unused_vertices(import));
    FF_TRY(ff_names_create(import->context, &no_names));
    FF_TRY(ff_mesh_build(&import->draft, no_names, 0, &self));
    FF_TRY(tag_edges(import, self, &tags));
    FF_TRY(ff_mesh_recover(self, import->second_order, groups, &tags));
    *mesh = ff_retain(self);
    return FEFLOW_OK;
}
