#include "geometry/names.h"
#include "context/text.h"

#include <string.h>

enum {
    MAX_BOUNDARIES = 10000
};

static void clear_names(void *self)
{
    ff_names *names = self;
    for (int i = 0; i < names->boundaries.count; i++)
        free(names->boundaries.items[i].name);
    free(names->boundaries.items);
    free(names->memberships.items);
}

feflow_status ff_names_create(feflow_context *context, ff_names **names)
{
    FF_NEW(context, *names, clear_names);
    return FEFLOW_OK;
}

feflow_status ff_names_copy(const ff_names *names, ff_names **copy)
{
    FF_SCOPED ff_names *self = NULL;
    FF_TRY(ff_names_create(FF_CONTEXT(names), &self));
    for (int i = 0; i < names->memberships.count; i++) {
        const ff_membership member = names->memberships.items[i];
        const ff_boundary *boundary = &names->boundaries.items[member.boundary];
        FF_TRY(ff_names_assign(self, member.patch, boundary->name, boundary->number));
    }
    *copy = ff_retain(self);
    return FEFLOW_OK;
}

static bool spells(const char *name, const char *word, size_t length)
{
    return strncmp(name, word, length) == 0 && name[length] == '\0';
}

static int find_by_name(const ff_names *names, const char *word, size_t length)
{
    for (int i = 0; i < names->boundaries.count; i++)
        if (spells(names->boundaries.items[i].name, word, length))
            return i;
    return -1;
}

static int find_by_number(const ff_names *names, const char *word, size_t length)
{
    char *end = NULL;
    const long number = strtol(word, &end, 10);
    for (int i = 0; i < names->boundaries.count && number != 0 && end == word + length; i++)
        if (names->boundaries.items[i].number == number)
            return i;
    return -1;
}

bool ff_name_is_valid(const char *name)
{
    const size_t length = strlen(name);
    if (length == 0 || length > FF_MAX_NAME_BYTES || name[0] == ' ' || name[length - 1] == ' ')
        return false;
    for (const char *c = name; *c; c += ff_utf8_length(c))
        if (ff_utf8_length(c) == 0 || *c == ',' || (unsigned char)*c < ' ')
            return false;
    return true;
}

bool ff_names_include(const ff_names *names, const char *name)
{
    return find_by_name(names, name, strlen(name)) >= 0;
}

static feflow_status add_boundary(ff_names *names, const char *name, int number)
{
    if (!ff_name_is_valid(name))
        return FF_FAIL(names, FEFLOW_ERR_ARGUMENT,
                       "a boundary's name must be 1 to %d bytes of UTF-8, without commas, control "
                       "characters or outer spaces",
                       FF_MAX_NAME_BYTES);
    if (names->boundaries.count == MAX_BOUNDARIES)
        return FF_FAIL(names, FEFLOW_ERR_LIMIT, "there are more than %d boundaries",
                       MAX_BOUNDARIES);
    FF_SCRATCH char *copy = NULL;
    FF_DUPLICATE(names, copy, name, strlen(name) + 1);
    FF_APPEND(names, names->boundaries, (ff_boundary){copy, number});
    copy = NULL;
    return FEFLOW_OK;
}

feflow_status ff_names_assign(ff_names *names, int patch, const char *name, int number)
{
    int boundary = find_by_name(names, name, strlen(name));
    if (boundary < 0) {
        boundary = names->boundaries.count;
        FF_TRY(add_boundary(names, name, number));
    }
    FF_APPEND(names, names->memberships, (ff_membership){patch, boundary});
    if (patch >= names->patch_count)
        names->patch_count = patch + 1;
    return FEFLOW_OK;
}

feflow_status ff_names_patch(ff_names *names, const char *name, int *patch)
{
    const int boundary = find_by_name(names, name, strlen(name));
    for (int i = 0; i < names->memberships.count; i++)
        if (names->memberships.items[i].boundary == boundary) {
            *patch = names->memberships.items[i].patch;
            return FEFLOW_OK;
        }
    *patch = names->patch_count;
    return ff_names_assign(names, *patch, name, 0);
}

const char *ff_names_of_patch(const ff_names *names, int patch)
{
    for (int i = 0; i < names->memberships.count; i++)
        if (names->memberships.items[i].patch == patch)
            return names->boundaries.items[names->memberships.items[i].boundary].name;
    return "";
}

static feflow_status select_one(const ff_names *names, const char *word, size_t length,
                                bool *selected)
{
    for (; length > 0 && word[0] == ' '; length--)
        word++;
    while (length > 0 && word[length - 1] == ' ')
        length--;
    int boundary = find_by_name(names, word, length);
    if (boundary < 0)
        boundary = find_by_number(names, word, length);
    if (boundary < 0) {
        char known[600];
        ff_names_describe(names, NULL, known, sizeof known);
        return FF_FAIL(names, FEFLOW_ERR_NOT_FOUND,
                       "there is no boundary '%.*s'; the boundaries are %s", (int)length, word,
                       known);
    }
    for (int i = 0; i < names->memberships.count; i++)
        if (names->memberships.items[i].boundary == boundary)
            selected[names->memberships.items[i].patch] = true;
    return FEFLOW_OK;
}

feflow_status ff_names_select(const ff_names *names, const char *list, bool **selected)
{
    FF_SCRATCH bool *flags = NULL;
    FF_ALLOCATE(names, flags, names->patch_count);
    for (const char *word = list;; word++) {
        const size_t length = strcspn(word, ",");
        FF_TRY(select_one(names, word, length, flags));
        word += length;
        if (*word == '\0')
            break;
    }
    *selected = flags;
    flags = NULL;
    return FEFLOW_OK;
}

static bool has_flagged_patch(const ff_names *names, int boundary, const bool *flags)
{
    for (int i = 0; i < names->memberships.count; i++) {
        const ff_membership member = names->memberships.items[i];
        if (member.boundary == boundary && flags[member.patch])
            return true;
    }
    return false;
}

void ff_names_describe(const ff_names *names, const bool *flags, char *text, size_t size)
{
    text[0] = '\0';
    for (int i = 0; i < names->boundaries.count && strlen(text) + 1 < size; i++) {
        const ff_boundary *boundary = &names->boundaries.items[i];
        if (flags && !has_flagged_patch(names, i, flags))
            continue;
        char number[16];
        ff_format(number, sizeof number, "%d", boundary->number);
        if (boundary->number == 0 || strcmp(number, boundary->name) == 0)
            ff_append_item(text, size, "'%s'", boundary->name);
        else
            ff_append_item(text, size, "'%s' (%s)", boundary->name, number);
    }
}
