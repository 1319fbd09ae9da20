/* From a draft to a mesh: number the mid-side nodes, find the boundary and chain it into loops. */
#include "mesh/mesh.h"

/* A side of one or two triangles. Its index, after the vertices, numbers its middle node. */
typedef struct joint {
    int start, end; /* As its first triangle runs. */
    int triangle, side;
    int uses;
    int patch;
    int listed; /* Its index among the draft's sides, plus one. */
} joint;

typedef struct builder {
    feflow_mesh *mesh;
    const ff_draft *draft;
    joint *joints;
    int joint_count;
    int *slots; /* An open hash table of joint indices, plus one. */
    uint32_t mask;
} builder;

static void clear_mesh(void *self)
{
    feflow_mesh *mesh = self;
    ff_release(mesh->outline);
    ff_release(mesh->names);
    ff_release(mesh->tree);
    free(mesh->nodes);
    free(mesh->triangles);
    free(mesh->edges);
}

static int *slot_of(const builder *build, int a, int b)
{
    const uint64_t key = (uint64_t)(a < b ? a : b) << 32U | (uint64_t)(a < b ? b : a);
    for (uint32_t at = (uint32_t)((key * 0x9E3779B97F4A7C15U) >> 32U);; at++) {
        int *slot = &build->slots[at & build->mask];
        if (*slot == 0)
            return slot;
        const joint *found = &build->joints[*slot - 1];
        if ((found->start == a && found->end == b) || (found->start == b && found->end == a))
            return slot;
    }
}

static feflow_status refuse_at(const feflow_mesh *mesh, const char *fault, int node)
{
    return FF_FAIL(mesh, FEFLOW_ERR_MESH, "%s at (%.6g, %.6g)", fault, mesh->nodes[node].x,
                   mesh->nodes[node].y);
}

static feflow_status add_triangle(builder *build, int index, ff_cell cell)
{
    feflow_mesh *mesh = build->mesh;
    int *nodes = mesh->triangles[index].nodes;
    const vec2 origin = mesh->nodes[cell.vertices[0]];
    const double area = vec2_cross(vec2_sub(mesh->nodes[cell.vertices[1]], origin),
                                   vec2_sub(mesh->nodes[cell.vertices[2]], origin));
    if (!(fabs(area) > 0))
        return refuse_at(mesh, "there is a flat triangle", cell.vertices[0]);
    nodes[0] = cell.vertices[0];
    nodes[1] = cell.vertices[area > 0 ? 1 : 2];
    nodes[2] = cell.vertices[area > 0 ? 2 : 1];
    for (int side = 0; side < 3; side++) {
        const int start = nodes[side];
        const int end = nodes[(side + 1) % 3];
        int *slot = slot_of(build, start, end);
        if (*slot == 0) {
            build->joints[build->joint_count] = (joint){start, end, index, side, 0, -1, 0};
            *slot = ++build->joint_count;
        }
        joint *shared = &build->joints[*slot - 1];
        if (++shared->uses > 2 || (shared->uses == 2 && shared->start == start))
            return refuse_at(mesh, "triangles overlap", start);
        nodes[3 + side] = mesh->vertex_count + *slot - 1;
    }
    return FEFLOW_OK;
}

static void place_middles(const builder *build)
{
    const ff_draft *draft = build->draft;
    const feflow_mesh *mesh = build->mesh;
    vec2 *middles = mesh->nodes + mesh->vertex_count;
    for (int j = 0; j < build->joint_count; j++)
        middles[j] =
            vec2_blend(mesh->nodes[build->joints[j].start], mesh->nodes[build->joints[j].end], 0.5);
    for (int s = 0; s < draft->sides.count; s++) {
        const ff_side *side = &draft->sides.items[s];
        const int j = *slot_of(build, side->vertices[0], side->vertices[1]) - 1;
        if (j >= 0 && side->patch >= 0) {
            build->joints[j].patch = side->patch;
            build->joints[j].listed = s + 1;
        }
        if (j >= 0 && side->curved)
            middles[j] = side->middle;
    }
}

/* Appends the loop that starts with a joint. `leaving` holds, plus one, the boundary joint that
 * leaves each vertex, and is emptied on the way. */
static feflow_status walk_loop(const builder *build, int first_joint, int *leaving, int spare_patch)
{
    feflow_mesh *mesh = build->mesh;
    const int first = mesh->edge_count;
    for (int j = first_joint; j >= 0; j = leaving[build->joints[j].end] - 1) {
        const joint *side = &build->joints[j];
        if (side->patch < 0 && spare_patch < 0)
            return refuse_at(mesh, "an edge of the mesh lies on no boundary", side->start);
        leaving[side->start] = 0;
        const int e = mesh->edge_count++;
        mesh->edges[e] = (ff_edge){.nodes = {side->start, side->end, mesh->vertex_count + j},
                                   .triangle = side->triangle,
                                   .side = side->side,
                                   .patch = side->patch < 0 ? spare_patch : side->patch,
                                   .previous = e - 1,
                                   .next = e + 1};
        if (side->listed)
            mesh->edges[e].anchor = build->draft->sides.items[side->listed - 1].anchor;
    }
    mesh->edges[first].previous = mesh->edge_count - 1;
    mesh->edges[mesh->edge_count - 1].next = first;
    return FEFLOW_OK;
}

static feflow_status chain_boundary(const builder *build, int spare_patch)
{
    const ff_draft *draft = build->draft;
    feflow_mesh *mesh = build->mesh;
    FF_SCRATCH int *leaving = NULL;
    FF_ALLOCATE(mesh, leaving, mesh->vertex_count);
    int count = 0;
    for (int j = 0; j < build->joint_count; j++) {
        if (build->joints[j].uses == 2)
            continue;
        if (leaving[build->joints[j].start] != 0)
            return refuse_at(mesh, "the boundary touches itself", build->joints[j].start);
        leaving[build->joints[j].start] = j + 1;
        count++;
    }
    FF_ALLOCATE(mesh, mesh->edges, count);
    /* Loops start where the draft's sides do, and then wherever one is left. */
    for (int i = 0; i < draft->sides.count + mesh->vertex_count; i++) {
        const int vertex =
            i < draft->sides.count ? draft->sides.items[i].vertices[0] : i - draft->sides.count;
        if (leaving[vertex] != 0)
            FF_TRY(walk_loop(build, leaving[vertex] - 1, leaving, spare_patch));
    }
    return FEFLOW_OK;
}

/* Euler's formula: each separate piece adds 2 to vertices - sides + triangles + loops. */
static feflow_status check_connected(const builder *build)
{
    const feflow_mesh *mesh = build->mesh;
    FF_SCRATCH bool *used = NULL;
    FF_ALLOCATE(mesh, used, mesh->vertex_count);
    for (int j = 0; j < build->joint_count; j++)
        used[build->joints[j].start] = used[build->joints[j].end] = true;
    for (int v = 0; v < mesh->vertex_count; v++)
        if (!used[v])
            return refuse_at(mesh, "no triangle uses the vertex", v);
    int sum = mesh->vertex_count - build->joint_count + mesh->triangle_count;
    for (int e = 0; e < mesh->edge_count; e++)
        sum += mesh->edges[e].next <= e;
    if (sum != 2)
        return FF_FAIL(mesh, FEFLOW_ERR_MESH,
                       "the mesh is in %d separate pieces; the fluid must be one", sum / 2);
    return FEFLOW_OK;
}

static feflow_status connect(feflow_mesh *mesh, const ff_draft *draft, int spare_patch)
{
    const size_t most_joints = 3 * (size_t)mesh->triangle_count;
    uint32_t slot_count = 8;
    while (slot_count <= most_joints)
        slot_count *= 2;
    FF_SCRATCH joint *joints = NULL;
    FF_SCRATCH int *slots = NULL;
    FF_ALLOCATE(mesh, joints, most_joints);
    FF_ALLOCATE(mesh, slots, slot_count);
    builder build = {mesh, draft, joints, 0, slots, slot_count - 1};
    for (int t = 0; t < mesh->triangle_count; t++)
        FF_TRY(add_triangle(&build, t, draft->cells.items[t]));

    mesh->node_count = mesh->vertex_count + build.joint_count;
    vec2 *nodes = realloc(mesh->nodes, (size_t)mesh->node_count * sizeof *nodes);
    if (!nodes)
        return FF_OUT_OF_MEMORY(mesh);
    mesh->nodes = nodes;
    place_middles(&build);
    FF_TRY(chain_boundary(&build, spare_patch));
    return check_connected(&build);
}

feflow_status ff_mesh_build(const ff_draft *draft, const ff_names *names, int spare_patch,
                            feflow_mesh **mesh)
{
    if (draft->cells.count == 0)
        return FF_FAIL(names, FEFLOW_ERR_MESH, "the mesh has no triangles");
    if (draft->cells.count > FF_MAX_TRIANGLES)
        return FF_FAIL(names, FEFLOW_ERR_LIMIT, "the mesh has more than %d triangles",
                       FF_MAX_TRIANGLES);
    FF_SCOPED feflow_mesh *self = NULL;
    FF_NEW(names, self, clear_mesh);
    self->names = ff_retain(names);
    self->vertex_count = draft->vertices.count;
    self->triangle_count = draft->cells.count;
    FF_DUPLICATE(self, self->nodes, draft->vertices.items, self->vertex_count);
    FF_ALLOCATE(self, self->triangles, self->triangle_count);
    FF_TRY(connect(self, draft, spare_patch));
    FF_TRY(feflow_mesh_check(self));
    FF_TRY(ff_mesh_build_tree(self));
    *mesh = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_mesh_copy_topology(const feflow_mesh *mesh, const ff_outline *outline,
                                    feflow_mesh **copy)
{
    FF_SCOPED feflow_mesh *self = NULL;
    FF_NEW(mesh, self, clear_mesh);
    self->outline = ff_retain(outline);
    self->names = ff_retain(mesh->names);
    self->vertex_count = mesh->vertex_count;
    self->node_count = mesh->node_count;
    self->triangle_count = mesh->triangle_count;
    self->edge_count = mesh->edge_count;
    FF_ALLOCATE(self, self->nodes, mesh->node_count);
    FF_DUPLICATE(self, self->triangles, mesh->triangles, mesh->triangle_count);
    FF_DUPLICATE(self, self->edges, mesh->edges, mesh->edge_count);
    *copy = ff_retain(self);
    return FEFLOW_OK;
}
