/* From a .msh file to a mesh. Gmsh never sees the file, since it would run one that is a script. */
#include "context/decode.h"
#include "mesh/msh.h"

static const size_t largest_file = (size_t)2048 << 20U;
/* Of the spread in z, as a fraction of that in x and y. */
static const double flatness = 1e-6;

static int group_of(const ff_msh *file, const ff_msh_element *element, int index)
{
    return ff_groups_find(element->corner_count == 2 ? &file->curves : &file->surfaces,
                          file->group_numbers.items[element->groups.first + index]);
}

/* Drops the faces that are in none of the chosen groups. */
static feflow_status choose_faces(ff_msh *file, const char *surfaces)
{
    FF_SCRATCH bool *chosen = NULL;
    FF_TRY(ff_groups_choose(file->scan.context, &file->surfaces, surfaces, &chosen));
    int kept = 0;
    bool any_face = false;
    for (int e = 0; e < file->elements.count; e++) {
        const ff_msh_element element = file->elements.items[e];
        bool wanted = !surfaces || element.corner_count == 2;
        for (int i = 0; i < element.groups.count && !wanted; i++)
            wanted = chosen[group_of(file, &element, i)];
        if (wanted)
            file->elements.items[kept++] = element;
        any_face |= wanted && element.corner_count > 2;
    }
    file->elements.count = kept;
    if (!any_face)
        return FF_FAIL(
            file->scan.context, FEFLOW_ERR_FORMAT,
            "there are no triangles or quadrilaterals%s; mesh in 2-D, and note that "
            "once there are physical groups Gmsh saves only the surfaces that are in one",
            surfaces ? " in the chosen surfaces" : "");
    return FEFLOW_OK;
}

typedef struct face_key {
    int corners[4]; /* Rising. */
    int element;
} face_key;

static int compare_corners(const face_key *a, const face_key *b)
{
    for (int i = 0; i < 4; i++)
        if (a->corners[i] != b->corners[i])
            return a->corners[i] - b->corners[i];
    return 0;
}

static int compare_keys(const void *first, const void *second)
{
    const face_key *a = first;
    const face_key *b = second;
    const int order = compare_corners(a, b);
    return order != 0 ? order : a->element - b->element;
}

static face_key key_of(const ff_msh *file, int index)
{
    const ff_msh_element *element = &file->elements.items[index];
    face_key key = {{-1, -1, -1, -1}, index};
    for (int i = 0; i < element->corner_count; i++) {
        int place = i;
        for (; place > 0 && key.corners[place - 1] > element->nodes[i]; place--)
            key.corners[place] = key.corners[place - 1];
        key.corners[place] = element->nodes[i];
    }
    return key;
}

/* Version 2.2 lists a face once for each group that it is in. */
static feflow_status flag_repeats(const ff_msh *file, bool *repeated)
{
    FF_SCRATCH face_key *keys = NULL;
    FF_ALLOCATE(file->scan.context, keys, file->elements.count);
    size_t count = 0;
    for (int e = 0; e < file->elements.count; e++)
        if (file->elements.items[e].corner_count > 2)
            keys[count++] = key_of(file, e);
    qsort(keys, count, sizeof *keys, compare_keys);
    for (size_t k = 1; k < count; k++)
        repeated[keys[k].element] = compare_corners(&keys[k - 1], &keys[k]) == 0;
    return FEFLOW_OK;
}

static feflow_status check_planar(ff_msh *file)
{
    const ff_msh_node *first = NULL;
    const ff_msh_node *worst = NULL;
    ff_box box = FF_EMPTY_BOX;
    for (int e = 0; e < file->elements.count; e++) {
        const ff_msh_element *element = &file->elements.items[e];
        const int count = element->corner_count * (element->second_order ? 2 : 1);
        for (int i = 0; i < count && element->corner_count > 2; i++) {
            const ff_msh_node *node = &file->nodes.items[element->nodes[i]];
            box = ff_box_include(box, node->point);
            if (!first)
                first = worst = node;
            if (fabs(node->z - first->z) > fabs(worst->z - first->z))
                worst = node;
        }
    }
    if (!first || fabs(worst->z - first->z) <= flatness * ff_box_diagonal(box))
        return FEFLOW_OK;
    file->scan.mark = worst->mark;
    return ff_scan_fail(&file->scan, FEFLOW_ERR_FORMAT,
                        "node %lld has z = %g and node %lld has z = %g, but the mesh must lie in "
                        "one plane of constant z",
                        (long long)worst->tag, worst->z, (long long)first->tag, first->z);
}

static feflow_status import_elements(const ff_msh *file, ff_import *import)
{
    feflow_context *context = import->context;
    FF_SCRATCH bool *repeated = NULL;
    FF_ALLOCATE(context, repeated, file->elements.count);
    if (file->version == 2 && file->surfaces.count > 1)
        FF_TRY(flag_repeats(file, repeated));
    for (int n = 0; n < file->nodes.count; n++)
        FF_APPEND(context, import->draft.vertices, file->nodes.items[n].point);
    for (int e = 0; e < file->elements.count; e++) {
        const ff_msh_element *element = &file->elements.items[e];
        const int *nodes = element->nodes;
        if (element->corner_count > 2 && !repeated[e])
            FF_TRY(ff_import_element(import, element->corner_count, element->second_order, nodes));
        for (int i = 0; i < element->groups.count && element->corner_count == 2; i++)
            FF_APPEND(context, import->edges,
                      (ff_tagged_edge){{nodes[0], nodes[1]}, group_of(file, element, i)});
    }
    return FEFLOW_OK;
}

static feflow_status load(ff_msh *file, const char *surfaces, feflow_mesh **mesh)
{
    FF_IMPORT import = {.context = file->scan.context};
    FF_TRY(ff_msh_parse(file));
    if (file->nodes.count == 0)
        return FF_FAIL(import.context, FEFLOW_ERR_FORMAT,
                       "the file has no nodes; mesh the geometry (gmsh -2) before saving it");
    FF_TRY(choose_faces(file, surfaces));
    FF_TRY(check_planar(file));
    FF_TRY(import_elements(file, &import));
    return ff_import_finish(&import, &file->curves, mesh);
}

feflow_status ff_msh_load(feflow_context *context, const char *path, ff_bytes *contents,
                          const char *surfaces, feflow_mesh **mesh)
{
    if (contents->size == 0)
        return FF_FAIL(context, FEFLOW_ERR_FORMAT, "%s is empty", path);
    const bool is_binary = ff_msh_is_binary(context, contents);
    if (!is_binary)
        FF_TRY(ff_decode_text(context, path, contents));
    __attribute__((cleanup(ff_msh_clear))) ff_msh file = {.scan = {.context = context,
                                                                   .data = contents->data,
                                                                   .size = contents->size,
                                                                   .is_binary = is_binary}};
    const feflow_status status = load(&file, surfaces, mesh);
    if (status != FEFLOW_OK)
        return FF_FAIL(context, status, "%s: %s", path, feflow_context_message(context));
    return FEFLOW_OK;
}

feflow_status feflow_mesh_read(feflow_context *context, const char *path, const char *surfaces,
                               feflow_mesh **mesh)
{
    FF_REQUIRE(context, path && mesh);
    FF_SCRATCH ff_bytes contents = {0};
    FF_TRY(ff_file_read(context, path, largest_file, &contents));
    return ff_msh_load(context, path, &contents, surfaces, mesh);
}
