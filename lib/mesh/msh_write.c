/* Writing MSH 4.1 text: a curve for each patch, and one surface that holds all the nodes. */
#include "context/file.h"
#include "mesh/mesh.h"

#include <string.h>

typedef struct patch_edges {
    int count;
    int first; /* Its first edge; `following` chains the others. */
    ff_box box;
} patch_edges;

typedef struct layout {
    const feflow_mesh *mesh;
    int *numbers; /* Of each boundary's group, and then of the fluid's. */
    patch_edges *patches;
    int *following;
    int curve_count; /* The patches that have edges. */
} layout;

static bool is_number_used(const ff_names *names, int number)
{
    for (int b = 0; b < names->boundaries.count; b++)
        if (names->boundaries.items[b].number == number)
            return true;
    return false;
}

/* Groups that came from a file keep their numbers. */
static void number_groups(const ff_names *names, int *numbers)
{
    for (int b = 0, spare = 1; b <= names->boundaries.count; b++) {
        numbers[b] = b < names->boundaries.count ? names->boundaries.items[b].number : 0;
        for (; numbers[b] == 0; spare++)
            if (!is_number_used(names, spare))
                numbers[b] = spare;
    }
}

static void chain_edges(layout *plan)
{
    const feflow_mesh *mesh = plan->mesh;
    for (int e = mesh->edge_count - 1; e >= 0; e--) {
        patch_edges *patch = &plan->patches[mesh->edges[e].patch];
        if (patch->count++ == 0) {
            patch->box = FF_EMPTY_BOX;
            plan->curve_count++;
        }
        plan->following[e] = patch->first;
        patch->first = e;
        for (int i = 0; i < 3; i++)
            patch->box = ff_box_include(patch->box, mesh->nodes[mesh->edges[e].nodes[i]]);
    }
}

/* The format has no escapes, though some of its readers take a backslash for one. */
static void write_names(FILE *stream, const layout *plan)
{
    const ff_names *names = plan->mesh->names;
    fprintf(stream, "$PhysicalNames\n%d\n", names->boundaries.count + 1);
    for (int b = 0; b < names->boundaries.count; b++) {
        const char *name = names->boundaries.items[b].name;
        fprintf(stream, "1 %d \"", plan->numbers[b]);
        for (const char *c = name; *c; c++)
            fputc(*c == '"' ? '\'' : *c == '\\' ? '/' : *c, stream);
        fputs("\"\n", stream);
        if (strpbrk(name, "\"\\"))
            ff_log(FF_CONTEXT(names), FEFLOW_LOG_WARNING,
                   "the name '%s' is written with ' for \" and / for \\", name);
    }
    fprintf(stream, "2 %d \"fluid\"\n$EndPhysicalNames\n", plan->numbers[names->boundaries.count]);
}

static void write_box(FILE *stream, int tag, ff_box box)
{
    fprintf(stream, "%d %.17g %.17g 0 %.17g %.17g 0", tag, box.low.x, box.low.y, box.high.x,
            box.high.y);
}

static void write_groups_of_patch(FILE *stream, const layout *plan, int patch)
{
    const ff_names *names = plan->mesh->names;
    int count = 0;
    for (int i = 0; i < names->memberships.count; i++)
        count += names->memberships.items[i].patch == patch;
    fprintf(stream, " %d", count);
    for (int i = 0; i < names->memberships.count; i++)
        if (names->memberships.items[i].patch == patch)
            fprintf(stream, " %d", plan->numbers[names->memberships.items[i].boundary]);
}

static void write_entities(FILE *stream, const layout *plan)
{
    const ff_names *names = plan->mesh->names;
    fprintf(stream, "$Entities\n0 %d 1 0\n", plan->curve_count);
    for (int p = 0; p < names->patch_count; p++) {
        if (plan->patches[p].count == 0)
            continue;
        write_box(stream, p + 1, plan->patches[p].box);
        write_groups_of_patch(stream, plan, p);
        fputs(" 0\n", stream);
    }
    write_box(stream, 1, ff_mesh_box(plan->mesh));
    fprintf(stream, " 1 %d 0\n$EndEntities\n", plan->numbers[names->boundaries.count]);
}

static void write_nodes(FILE *stream, const feflow_mesh *mesh)
{
    const int count = mesh->node_count;
    fprintf(stream, "$Nodes\n1 %d 1 %d\n2 1 0 %d\n", count, count, count);
    for (int n = 0; n < count; n++)
        fprintf(stream, "%d\n", n + 1);
    for (int n = 0; n < count; n++)
        fprintf(stream, "%.17g %.17g 0\n", mesh->nodes[n].x, mesh->nodes[n].y);
    fputs("$EndNodes\n", stream);
}

static void write_element(FILE *stream, int tag, int count, const int *nodes)
{
    fprintf(stream, "%d", tag);
    for (int i = 0; i < count; i++)
        fprintf(stream, " %d", nodes[i] + 1);
    fputc('\n', stream);
}

static void write_elements(FILE *stream, const layout *plan)
{
    const feflow_mesh *mesh = plan->mesh;
    const int count = mesh->edge_count + mesh->triangle_count;
    int tag = 0;
    fprintf(stream, "$Elements\n%d %d 1 %d\n", plan->curve_count + 1, count, count);
    for (int p = 0; p < mesh->names->patch_count; p++) {
        const patch_edges *patch = &plan->patches[p];
        if (patch->count > 0)
            fprintf(stream, "1 %d 8 %d\n", p + 1, patch->count);
        for (int i = 0, e = patch->first; i < patch->count; i++, e = plan->following[e])
            write_element(stream, ++tag, 3, mesh->edges[e].nodes);
    }
    fprintf(stream, "2 1 9 %d\n", mesh->triangle_count);
    for (int t = 0; t < mesh->triangle_count; t++)
        write_element(stream, ++tag, 6, mesh->triangles[t].nodes);
    fputs("$EndElements\n", stream);
}

static feflow_status write_file(FILE *stream, const void *data)
{
    const layout *plan = data;
    fputs("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", stream);
    write_names(stream, plan);
    write_entities(stream, plan);
    write_nodes(stream, plan->mesh);
    write_elements(stream, plan);
    return FEFLOW_OK;
}

feflow_status feflow_mesh_write(const feflow_mesh *mesh, const char *path)
{
    FF_REQUIRE(mesh, path);
    FF_SCRATCH int *numbers = NULL;
    FF_SCRATCH patch_edges *patches = NULL;
    FF_SCRATCH int *following = NULL;
    FF_ALLOCATE(mesh, numbers, mesh->names->boundaries.count + 1);
    FF_ALLOCATE(mesh, patches, mesh->names->patch_count);
    FF_ALLOCATE(mesh, following, mesh->edge_count);
    layout plan = {mesh, numbers, patches, following, 0};
    number_groups(mesh->names, numbers);
    chain_edges(&plan);
    return ff_file_write(FF_CONTEXT(mesh), path, write_file, &plan);
}
