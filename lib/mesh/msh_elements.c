/* The $Nodes and $Elements sections of a .msh file. */
#include "mesh/msh.h"

typedef struct element_type {
    int code, dimension, corner_count, node_count;
} element_type;

static const element_type types[] = {{15, 0, 1, 1}, {1, 1, 2, 2}, {8, 1, 2, 3},  {2, 2, 3, 3},
                                     {9, 2, 3, 6},  {3, 2, 4, 4}, {16, 2, 4, 8}, {10, 2, 4, 9}};

static const struct {
    const char *name;
    int codes[12];
} foreign_types[] = {
    {"tetrahedra", {4, 11, 29, 30, 31}},
    {"hexahedra", {5, 12, 17, 92, 93}},
    {"prisms", {6, 13, 18}},
    {"pyramids", {7, 14, 19}},
    {"lines of third or higher order", {26, 27, 28, 62, 63, 64, 65, 66}},
    {"triangles of third or higher order", {20, 21, 22, 23, 24, 25, 42, 43, 44, 45, 46}},
    {"quadrilaterals of third or higher order", {36, 37, 38, 39, 40, 41, 47, 48, 49, 50, 51}},
};

/* In a binary file of version 2.2, the count that opens a section is a line of text. */
static int read_opening_count(ff_scanner *scan, const char *what, int limit)
{
    const int count = ff_scan_count(scan, what, limit);
    size_t unused = 0;
    if (scan->is_binary)
        ff_scan_line(scan, &unused);
    scan->raw = scan->is_binary;
    return count;
}

/* Returns the number of blocks. The range of tags is of no use to a reader that sorts them. */
static int read_block_header(ff_scanner *scan, const char *what, int limit)
{
    const int blocks = ff_scan_count(scan, "blocks", limit);
    ff_scan_count(scan, what, limit);
    ff_scan_size(scan);
    ff_scan_size(scan);
    return blocks;
}

static void read_position(ff_scanner *scan, ff_msh_node *node)
{
    node->point.x = ff_scan_real(scan);
    node->point.y = ff_scan_real(scan);
    node->z = ff_scan_real(scan);
    node->mark = scan->mark;
    if (!ff_is_usable_point(node->point) || !isfinite(node->z))
        ff_scan_fail(scan, FEFLOW_ERR_FORMAT, "node %lld is not finite, or is absurdly far away",
                     (long long)node->tag);
}

static void skip_reals(ff_scanner *scan, int count)
{
    for (int i = 0; i < count && i < 3; i++)
        ff_scan_real(scan);
}

static feflow_status read_node_list(ff_msh *file, bool parametric)
{
    ff_scanner *scan = &file->scan;
    for (int left = read_opening_count(scan, "nodes", FF_MAX_NODES); left > 0; left--) {
        ff_msh_node node = {.tag = ff_scan_size(scan)};
        read_position(scan, &node);
        if (parametric) {
            const int dimension = ff_scan_int(scan);
            ff_scan_int(scan);
            skip_reals(scan, dimension < 3 ? dimension : 0);
        }
        FF_TRY(scan->status);
        FF_APPEND(scan->context, file->nodes, node);
    }
    return scan->status;
}

static feflow_status read_node_block(ff_msh *file)
{
    ff_scanner *scan = &file->scan;
    const int dimension = ff_scan_int(scan);
    ff_scan_int(scan);
    const bool parametric = ff_scan_int(scan) != 0;
    const int first = file->nodes.count;
    for (int left = ff_scan_count(scan, "more nodes", FF_MAX_NODES - first); left > 0; left--) {
        FF_APPEND(scan->context, file->nodes, (ff_msh_node){.tag = ff_scan_size(scan)});
        FF_TRY(scan->status);
    }
    for (int n = first; n < file->nodes.count; n++) {
        read_position(scan, &file->nodes.items[n]);
        skip_reals(scan, parametric ? dimension : 0);
    }
    return scan->status;
}

static int compare_nodes(const void *first, const void *second)
{
    const int64_t a = ((const ff_msh_node *)first)->tag;
    const int64_t b = ((const ff_msh_node *)second)->tag;
    return (a > b) - (a < b);
}

feflow_status ff_msh_read_nodes(ff_msh *file, bool parametric)
{
    ff_scanner *scan = &file->scan;
    if (file->version == 2)
        FF_TRY(read_node_list(file, parametric));
    else
        for (int left = read_block_header(scan, "nodes", FF_MAX_NODES); left > 0; left--)
            FF_TRY(read_node_block(file));
    ff_msh_node *nodes = file->nodes.items;
    if (file->nodes.count > 0)
        qsort(nodes, (size_t)file->nodes.count, sizeof *nodes, compare_nodes);
    for (int n = 1; n < file->nodes.count; n++)
        if (nodes[n].tag == nodes[n - 1].tag) {
            scan->mark = nodes[n].mark;
            return ff_scan_fail(scan, FEFLOW_ERR_FORMAT, "node %lld is defined twice",
                                (long long)nodes[n].tag);
        }
    return scan->status;
}

static int read_node_index(ff_msh *file)
{
    const ff_msh_node *nodes = file->nodes.items;
    const int count = file->nodes.count;
    const ff_msh_node wanted = {.tag = ff_scan_size(&file->scan)};
    const ff_msh_node *found = NULL;
    if (count > 0) {
        const int64_t guess = wanted.tag - nodes[0].tag; /* Right unless the tags have gaps. */
        found = guess >= 0 && guess < count && nodes[guess].tag == wanted.tag
                    ? &nodes[guess]
                    : bsearch(&wanted, nodes, (size_t)count, sizeof wanted, compare_nodes);
    }
    if (found)
        return (int)(found - nodes);
    ff_scan_fail(&file->scan, FEFLOW_ERR_FORMAT,
                 "an element has the node %lld, which is not defined", (long long)wanted.tag);
    return 0;
}

static element_type read_type(ff_scanner *scan)
{
    const int code = ff_scan_int(scan);
    for (int t = 0; t < FF_COUNT(types); t++)
        if (types[t].code == code)
            return types[t];
    const char *name = "unknown elements";
    for (int t = 0; t < FF_COUNT(foreign_types); t++)
        for (const int *known = foreign_types[t].codes; *known; known++)
            if (*known == code)
                name = foreign_types[t].name;
    ff_scan_fail(scan, FEFLOW_ERR_FORMAT,
                 "the mesh holds %s (type %d); it must be of triangles or quadrilaterals of first "
                 "or second order",
                 name, code);
    return types[0];
}

/* The centre of a nine-node quadrilateral is of no use once that is split. */
static feflow_status read_element(ff_msh *file, element_type type, ff_msh_range groups)
{
    ff_msh_element element = {.groups = groups,
                              .corner_count = (short)type.corner_count,
                              .second_order = type.node_count > type.corner_count};
    for (int i = 0; i < type.node_count; i++) {
        const int node = read_node_index(file);
        if (i < FF_COUNT(element.nodes))
            element.nodes[i] = node;
    }
    FF_TRY(file->scan.status);
    if (type.dimension > 0)
        FF_APPEND(file->scan.context, file->elements, element);
    return FEFLOW_OK;
}

/* The first of its tags is its group. */
static feflow_status read_tagged_element(ff_msh *file, element_type type, int tag_count)
{
    ff_msh_range groups = {0, 0};
    for (int i = 0; i < tag_count; i++) {
        const int tag = ff_scan_int(&file->scan);
        if (i == 0)
            FF_TRY(ff_msh_note_group(file, type.dimension, tag, &groups));
    }
    return read_element(file, type, groups);
}

/* Text gives the type with each element; binary gives it once for a run of them. */
static feflow_status read_element_list(ff_msh *file)
{
    ff_scanner *scan = &file->scan;
    for (int left = read_opening_count(scan, "elements", FF_MAX_ELEMENTS); left > 0;) {
        if (!scan->raw)
            ff_scan_size(scan);
        const element_type type = read_type(scan);
        const int64_t run = scan->raw ? ff_scan_size(scan) : 1;
        if (run > left)
            ff_scan_fail(scan, FEFLOW_ERR_FORMAT, "the section is longer than its count says");
        const int tag_count = ff_scan_count(scan, "tags", FF_MAX_ELEMENTS);
        FF_TRY(scan->status);
        for (int i = 0; i < run; i++, left--) {
            if (scan->raw)
                ff_scan_size(scan);
            FF_TRY(read_tagged_element(file, type, tag_count));
        }
    }
    return scan->status;
}

static feflow_status read_element_block(ff_msh *file)
{
    ff_scanner *scan = &file->scan;
    ff_scan_int(scan); /* The dimension, which the type implies. */
    const int entity = ff_scan_int(scan);
    const element_type type = read_type(scan);
    const ff_msh_range groups = ff_msh_groups_of_entity(file, type.dimension, entity);
    for (int left = ff_scan_count(scan, "more elements", FF_MAX_ELEMENTS - file->elements.count);
         left > 0; left--) {
        ff_scan_size(scan);
        FF_TRY(read_element(file, type, groups));
    }
    return scan->status;
}

feflow_status ff_msh_read_elements(ff_msh *file)
{
    if (file->version == 2)
        return read_element_list(file);
    for (int left = read_block_header(&file->scan, "elements", FF_MAX_ELEMENTS); left > 0; left--)
        FF_TRY(read_element_block(file));
    return file->scan.status;
}
