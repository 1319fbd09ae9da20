#include "mesh/groups.h"
#include "context/text.h"

#include <string.h>

enum {
    NAME_SIZE = FF_MAX_NAME_BYTES + 1,
    SUFFIX_SIZE = 32
};

void ff_groups_clear(ff_groups *groups)
{
    for (int g = 0; g < groups->count; g++)
        free(groups->items[g].name);
    free(groups->items);
    *groups = (ff_groups){0};
}

/* The index of the first group whose number is not lower. */
static int place_of(const ff_groups *groups, int number)
{
    int low = 0;
    for (int high = groups->count; low < high;) {
        const int middle = (low + high) / 2;
        if (groups->items[middle].number < number)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int ff_groups_find(const ff_groups *groups, int number)
{
    const int place = place_of(groups, number);
    return place < groups->count && groups->items[place].number == number ? place : -1;
}

feflow_status ff_groups_add(feflow_context *context, ff_groups *groups, int number,
                            const char *name, size_t length)
{
    const int place = place_of(groups, number);
    if (ff_groups_find(groups, number) < 0) {
        if (groups->count == FF_MAX_GROUPS)
            return FF_FAIL(context, FEFLOW_ERR_LIMIT, "there are more than %d physical groups",
                           FF_MAX_GROUPS);
        FF_APPEND(context, *groups, (ff_boundary){0});
        memmove(groups->items + place + 1, groups->items + place,
                (size_t)(groups->count - 1 - place) * sizeof *groups->items);
        groups->items[place] = (ff_boundary){NULL, number};
    }
    if (length == 0)
        return FEFLOW_OK;
    free(groups->items[place].name);
    groups->items[place].name = strndup(name, length);
    return groups->items[place].name ? FEFLOW_OK : FF_OUT_OF_MEMORY(context);
}

/* Leaves room for a suffix. */
static void repair(const char *name, char repaired[NAME_SIZE])
{
    size_t used = 0;
    for (name += strspn(name, " "); *name && used + SUFFIX_SIZE < NAME_SIZE;) {
        const size_t length = (size_t)ff_utf8_length(name);
        if (length == 0 || *name == ',' || (unsigned char)*name < ' ') {
            repaired[used++] = '_';
            name++;
        } else {
            memcpy(repaired + used, name, length);
            used += length;
            name += length;
        }
    }
    while (used > 0 && repaired[used - 1] == ' ')
        used--;
    repaired[used] = '\0';
}

static bool is_taken(const ff_groups *groups, const char *name)
{
    for (int g = 0; g < groups->count; g++)
        if (groups->items[g].name && strcmp(groups->items[g].name, name) == 0)
            return true;
    return false;
}

/* Groups of one name form one boundary, so a name that we make up must be new. */
static feflow_status make_up_name(feflow_context *context, ff_groups *groups, ff_boundary group)
{
    char stem[NAME_SIZE];
    char name[NAME_SIZE];
    repair(group.name ? group.name : "", stem);
    if (stem[0] == '\0')
        ff_format(stem, sizeof stem, "%d", group.number);
    ff_format(name, sizeof name, "%s", stem);
    int attempt = 0;
    for (; is_taken(groups, name); attempt++)
        if (attempt == 0)
            ff_format(name, sizeof name, "%s-%d", stem, group.number);
        else
            ff_format(name, sizeof name, "%s-%d-%d", stem, group.number, attempt);
    if (group.name || attempt > 0)
        ff_log(context, FEFLOW_LOG_WARNING,
               "group %d is renamed '%s': a name must be its own, and at most %d bytes of UTF-8 "
               "without commas, control characters or outer spaces",
               group.number, name, FF_MAX_NAME_BYTES);
    return ff_groups_add(context, groups, group.number, name, strlen(name));
}

feflow_status ff_groups_settle_names(feflow_context *context, ff_groups *groups)
{
    for (int g = 0; g < groups->count; g++)
        if (!groups->items[g].name || !ff_name_is_valid(groups->items[g].name))
            FF_TRY(make_up_name(context, groups, groups->items[g]));
    return FEFLOW_OK;
}

static void describe(const ff_groups *groups, char *text, size_t size)
{
    ff_format(text, size, "%s", groups->count > 0 ? "" : "none");
    for (int g = 0; g < groups->count; g++)
        ff_append_item(text, size, "'%s' (%d)", groups->items[g].name, groups->items[g].number);
}

/* A name goes before a number, as it does for boundaries. */
static bool choose_one(const ff_groups *groups, const char *word, bool *chosen)
{
    const bool by_name = is_taken(groups, word);
    bool found = false;
    for (int g = 0; g < groups->count; g++) {
        char number[16];
        ff_format(number, sizeof number, "%d", groups->items[g].number);
        if (strcmp(word, by_name ? groups->items[g].name : number) == 0)
            found = chosen[g] = true;
    }
    return found;
}

feflow_status ff_groups_choose(feflow_context *context, const ff_groups *surfaces, const char *list,
                               bool **chosen)
{
    char known[600];
    describe(surfaces, known, sizeof known);
    FF_ALLOCATE(context, *chosen, surfaces->count);
    for (int g = 0; g < surfaces->count; g++)
        (*chosen)[g] = !list;
    if (!list && surfaces->count > 1)
        ff_log(context, FEFLOW_LOG_WARNING,
               "all the surface groups are taken as fluid: %s; if some are not, choose the "
               "surfaces by name or number",
               known);
    while (list) {
        list += strspn(list, " ");
        size_t length = strcspn(list, ",");
        const char *rest = list[length] ? list + length + 1 : NULL;
        while (length > 0 && list[length - 1] == ' ')
            length--;
        char word[NAME_SIZE];
        ff_format(word, sizeof word, "%.*s", (int)length, list);
        if (!choose_one(surfaces, word, *chosen))
            return FF_FAIL(context, FEFLOW_ERR_NOT_FOUND,
                           "there is no surface group '%s'; the surface groups are %s", word,
                           known);
        list = rest;
    }
    return FEFLOW_OK;
}
