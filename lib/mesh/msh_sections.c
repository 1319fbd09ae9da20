/* The frame of a .msh file, and the sections that say what is in which group. */
#include "context/text.h"
#include "mesh/msh.h"

#include <limits.h>
#include <string.h>

void ff_msh_clear(ff_msh *file)
{
    ff_groups_clear(&file->curves);
    ff_groups_clear(&file->surfaces);
    free(file->group_numbers.items);
    free(file->entities.items);
    free(file->nodes.items);
    free(file->elements.items);
}

static feflow_status add_group(ff_msh *file, int dimension, int number, const char *name,
                               size_t length)
{
    if ((dimension != 1 && dimension != 2) || number == 0)
        return FEFLOW_OK;
    return ff_groups_add(file->scan.context, dimension == 1 ? &file->curves : &file->surfaces,
                         abs(number), name, length);
}

/* A sign on the number only reverses the entity, and 0 stands for no group. */
feflow_status ff_msh_note_group(ff_msh *file, int dimension, int number, ff_msh_range *range)
{
    if ((dimension != 1 && dimension != 2) || number == 0)
        return FEFLOW_OK;
    if (range->count++ == 0)
        range->first = file->group_numbers.count;
    FF_APPEND(file->scan.context, file->group_numbers, abs(number));
    return add_group(file, dimension, number, NULL, 0);
}

static feflow_status read_names(ff_msh *file)
{
    ff_scanner *scan = &file->scan;
    for (int left = ff_scan_count(scan, "names", INT_MAX); left > 0; left--) {
        const int dimension = ff_scan_int(scan);
        const int number = ff_scan_int(scan);
        FF_TRY(scan->status);
        size_t length = 0;
        const char *name = ff_scan_line(scan, &length);
        for (; length > 0 && strchr(" \t", name[0]); length--)
            name++;
        while (length > 0 && strchr(" \t\r", name[length - 1]))
            length--;
        const size_t quotes = length >= 2 && name[0] == '"' && name[length - 1] == '"';
        FF_TRY(add_group(file, dimension, number, name + quotes, length - 2 * quotes));
    }
    return scan->status;
}

static void skip_ints(ff_scanner *scan, const char *what, int per_item)
{
    for (int left = per_item * ff_scan_count(scan, what, INT_MAX / 2); left > 0; left--)
        ff_scan_int(scan);
}

static feflow_status read_entity(ff_msh *file, int dimension, bool partitioned)
{
    ff_scanner *scan = &file->scan;
    ff_msh_entity entity = {dimension, ff_scan_int(scan), {0, 0}};
    bool is_cut = false; /* A line between partitions lists the groups of the surface it cuts. */
    if (partitioned) {
        is_cut = ff_scan_int(scan) != dimension;
        ff_scan_int(scan);
        skip_ints(scan, "partitions", 1);
    }
    for (int i = 0; i < (dimension == 0 ? 3 : 6); i++)
        ff_scan_real(scan);
    for (int left = ff_scan_count(scan, "groups of one entity", FF_MAX_ENTITY_GROUPS); left > 0;
         left--) {
        const int number = ff_scan_int(scan);
        FF_TRY(ff_msh_note_group(file, dimension, is_cut ? 0 : number, &entity.groups));
    }
    if (dimension > 0)
        skip_ints(scan, "bounding entities", 1);
    if (entity.groups.count > 0)
        FF_APPEND(scan->context, file->entities, entity);
    return scan->status;
}

static feflow_status read_entities(ff_msh *file, bool partitioned)
{
    ff_scanner *scan = &file->scan;
    if (partitioned) {
        ff_scan_size(scan);
        skip_ints(scan, "ghost entities", 2);
    }
    int counts[4];
    for (int dimension = 0; dimension < 4; dimension++)
        counts[dimension] = ff_scan_count(scan, "entities", FF_MAX_ELEMENTS);
    for (int dimension = 0; dimension < 4; dimension++)
        for (int i = 0; i < counts[dimension]; i++)
            FF_TRY(read_entity(file, dimension, partitioned));
    return scan->status;
}

static int compare_entities(const void *first, const void *second)
{
    const ff_msh_entity *a = first;
    const ff_msh_entity *b = second;
    return a->dimension != b->dimension ? a->dimension - b->dimension
                                        : (a->tag > b->tag) - (a->tag < b->tag);
}

ff_msh_range ff_msh_groups_of_entity(const ff_msh *file, int dimension, int tag)
{
    const ff_msh_entity wanted = {dimension, tag, {0, 0}};
    if (file->entities.count == 0)
        return wanted.groups;
    const ff_msh_entity *found =
        bsearch(&wanted, file->entities.items, (size_t)file->entities.count, sizeof wanted,
                compare_entities);
    return found ? found->groups : wanted.groups;
}

static feflow_status read_elements(ff_msh *file)
{
    if (file->entities.count > 0)
        qsort(file->entities.items, (size_t)file->entities.count, sizeof(ff_msh_entity),
              compare_entities);
    return ff_msh_read_elements(file);
}

/* A binary file holds the integer 1 after the line, which shows its byte order. */
static feflow_status read_format(ff_msh *file)
{
    ff_scanner *scan = &file->scan;
    const double version = ff_scan_real(scan);
    if (version != 4.1 && !(version >= 2 && version <= 2.2))
        return ff_scan_fail(scan, FEFLOW_ERR_FORMAT,
                            "MSH version %g is not supported; save the mesh as 4.1 or 2.2",
                            version);
    file->version = (int)version;
    const int kind = ff_scan_int(scan);
    const int width = ff_scan_int(scan);
    if (kind != scan->is_binary || (kind && width != 8 && (width != 4 || file->version == 2)))
        return ff_scan_fail(scan, FEFLOW_ERR_FORMAT,
                            "the file type %d with the data size %d does not suit this file", kind,
                            width);
    scan->size_width = file->version == 2 ? sizeof(int32_t) : (size_t)width;
    if (!scan->is_binary)
        return scan->status;
    size_t unused = 0;
    ff_scan_line(scan, &unused);
    scan->raw = true;
    const int one = ff_scan_int(scan);
    scan->swapped = one == 0x01000000;
    if (one != 1 && !scan->swapped)
        ff_scan_fail(scan, FEFLOW_ERR_FORMAT, "the mark of the byte order is damaged");
    return scan->status;
}

/* Stops before its last line. */
static feflow_status skip_section(ff_scanner *scan, const char *closing)
{
    const char *end =
        memmem(scan->data + scan->at, scan->size - scan->at, closing, strlen(closing));
    if (!end)
        return ff_scan_fail(scan, FEFLOW_ERR_FORMAT, "no %s follows; the file is truncated",
                            closing);
    scan->at = (size_t)(end - scan->data);
    return FEFLOW_OK;
}

static feflow_status read_body(ff_msh *file, const char *name, const char *closing)
{
    ff_scanner *scan = &file->scan;
    const bool nodes = strcmp(name, "Nodes") == 0 || strcmp(name, "ParametricNodes") == 0;
    const bool entities = strcmp(name, "Entities") == 0 || strcmp(name, "PartitionedEntities") == 0;
    const bool elements = strcmp(name, "Elements") == 0;
    if (strcmp(name, "MeshFormat") == 0 && file->version == 0)
        return read_format(file);
    if (strcmp(name, "PhysicalNames") == 0)
        return read_names(file);
    if (!nodes && !entities && !elements)
        return skip_section(scan, closing);
    if (file->version == 0 || file->elements.count > 0 || (nodes && file->nodes.count > 0))
        return ff_scan_fail(scan, FEFLOW_ERR_FORMAT,
                            "$%s is out of place; a file has one $MeshFormat, $Entities, $Nodes "
                            "and $Elements, in that order",
                            name);
    scan->raw = scan->is_binary && file->version == 4;
    return nodes      ? ff_msh_read_nodes(file, name[0] == 'P')
           : entities ? read_entities(file, name[0] == 'P')
                      : read_elements(file);
}

static feflow_status read_section(ff_msh *file)
{
    ff_scanner *scan = &file->scan;
    char word[FF_WORD_SIZE];
    char closing[FF_WORD_SIZE + 4];
    size_t unused = 0;
    ff_scan_word(scan, word);
    if (word[0] != '$' && file->version != 0) { /* Gmsh too passes over text between sections. */
        ff_scan_line(scan, &unused);
        return scan->status;
    }
    if (word[0] != '$' || strcmp(word, "$NOD") == 0)
        return ff_scan_fail(scan, FEFLOW_ERR_FORMAT,
                            "expected $MeshFormat, but found '%s'; this is not a Gmsh mesh of "
                            "version 2.2 or 4.1",
                            word);
    ff_format(closing, sizeof closing, "$End%s", word + 1);
    ff_scan_line(scan, &unused);
    FF_TRY(read_body(file, word + 1, closing));
    scan->raw = false;
    ff_scan_word(scan, word);
    if (strcmp(word, closing) != 0)
        ff_scan_fail(scan, FEFLOW_ERR_FORMAT, "expected %s, but found '%s'; %s", closing, word,
                     scan->at == scan->size ? "the file is truncated"
                                            : "the section is longer than its count says");
    return scan->status;
}

feflow_status ff_msh_parse(ff_msh *file)
{
    FF_USE_C_LOCALE;
    while (!ff_scan_at_end(&file->scan))
        FF_TRY(read_section(file));
    FF_TRY(ff_groups_settle_names(file->scan.context, &file->curves));
    return ff_groups_settle_names(file->scan.context, &file->surfaces);
}

bool ff_msh_is_binary(feflow_context *context, const ff_bytes *contents)
{
    static const char opening[] = "$MeshFormat";
    const char *start = memmem(contents->data, contents->size, opening, strlen(opening));
    if (!start)
        return false;
    ff_scanner scan = {.context = context,
                       .data = start,
                       .size = contents->size - (size_t)(start - contents->data)};
    char word[FF_WORD_SIZE] = "";
    for (int i = 0; i < 3 && !ff_scan_at_end(&scan); i++)
        ff_scan_word(&scan, word);
    return strcmp(word, "1") == 0;
}
