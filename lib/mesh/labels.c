#include "mesh/labels.h"
#include "context/text.h"

enum {
    MAX_MEMBERSHIPS = 100000,
    MAX_NAMED_STRETCHES = 500,
    MAX_LISTED_STRETCHES = 24,
    NO_PATCH = -1
};

/* A slighter corner does not part an inlet from a wall. */
static const double least_parting_corner = 0.05;

/* A set of groups: that of `parent`, with `group` added. Set 0 is the empty one. */
typedef struct group_set {
    int parent, group;
    int latest_child;
    int patch;
} group_set;

static int compare_tags(const void *first, const void *second)
{
    const ff_tag *a = first;
    const ff_tag *b = second;
    return a->group != b->group ? a->group - b->group : a->piece - b->piece;
}

static void sort_tags(ff_tags *tags)
{
    if (tags->count > 0)
        qsort(tags->items, (size_t)tags->count, sizeof *tags->items, compare_tags);
}

/* Each group in turn splits the sets so far. Leaves each piece's set in place of its patch. */
static void find_sets(const ff_tags *tags, ff_piece *pieces, group_set *sets)
{
    int count = 0;
    sets[count++] = (group_set){0, -1, 0, NO_PATCH};
    for (int i = 0; i < tags->count; i++) {
        const ff_tag tag = tags->items[i];
        if (tag.piece == FF_INSIDE_FLUID || sets[pieces[tag.piece].patch].group == tag.group)
            continue;
        const int set = pieces[tag.piece].patch;
        if (sets[sets[set].latest_child].group != tag.group) {
            sets[count] = (group_set){set, tag.group, 0, NO_PATCH};
            sets[set].latest_child = count++;
        }
        pieces[tag.piece].patch = sets[set].latest_child;
    }
}

static feflow_status label_tagged(ff_names *names, const ff_groups *groups, const ff_tags *tags,
                                  int count, ff_piece *pieces)
{
    FF_SCRATCH group_set *sets = NULL;
    FF_SCRATCH ff_tags members = {0}; /* With patches in place of pieces. */
    FF_ALLOCATE(names, sets, tags->count + 1);
    find_sets(tags, pieces, sets);
    for (int p = 0, patch_count = 0; p < count; p++) {
        const int set = pieces[p].patch;
        if (set != 0 && sets[set].patch == NO_PATCH) {
            sets[set].patch = patch_count++;
            for (int part = set; part != 0; part = sets[part].parent)
                FF_APPEND(names, members, (ff_tag){sets[set].patch, sets[part].group});
        }
        if (members.count > MAX_MEMBERSHIPS)
            return FF_FAIL(names, FEFLOW_ERR_LIMIT, "the groups overlap in more than %d ways",
                           MAX_MEMBERSHIPS);
        pieces[p].patch = sets[set].patch;
    }
    sort_tags(&members);
    for (int i = 0; i < members.count; i++) {
        const ff_boundary *group = &groups->items[members.items[i].group];
        FF_TRY(ff_names_assign(names, members.items[i].piece, group->name, group->number));
    }
    return FEFLOW_OK;
}

static void warn_of_interior(feflow_context *context, const ff_groups *groups, const ff_tags *tags)
{
    char list[500] = "";
    for (int i = 0, last = -1; i < tags->count; i++)
        if (tags->items[i].piece == FF_INSIDE_FLUID && tags->items[i].group != last) {
            last = tags->items[i].group;
            ff_append_item(list, sizeof list, "'%s'", groups->items[last].name);
        }
    if (list[0])
        ff_log(context, FEFLOW_LOG_WARNING,
               "curves of %s lie inside the fluid, where they are not walls: the flow passes "
               "through them",
               list);
}

/* A smooth run of untagged pieces. */
typedef struct stretch {
    int first, last;
    ff_box box;
} stretch;

typedef FF_LIST(stretch) stretch_list;

static ff_box join_boxes(ff_box a, ff_box b)
{
    return ff_box_include(ff_box_include(a, b.low), b.high);
}

static bool is_parting(const ff_piece *piece)
{
    return fabs(piece->corner) > least_parting_corner;
}

static stretch claim_stretch(ff_piece *pieces, int first, int patch)
{
    stretch run = {first, first, FF_EMPTY_BOX};
    for (int p = first; pieces[p].patch == NO_PATCH && (p == first || !is_parting(&pieces[p]));
         p = pieces[p].next) {
        pieces[p].patch = patch;
        run.last = p;
        run.box = join_boxes(run.box, pieces[p].box);
    }
    return run;
}

/* Gives each a patch, from `base` upwards. Smooth loops have no start, so they come last. */
static feflow_status find_stretches(feflow_context *context, int count, ff_piece *pieces, int base,
                                    stretch_list *found)
{
    for (int i = 0; i < 2 * count; i++) {
        const ff_piece *piece = &pieces[i % count];
        const bool starts =
            i >= count || is_parting(piece) || pieces[piece->previous].patch != NO_PATCH;
        if (piece->patch == NO_PATCH && starts)
            FF_APPEND(context, *found, claim_stretch(pieces, i % count, base + found->count));
    }
    return FEFLOW_OK;
}

static void list_stretch(feflow_context *context, const char *name, const ff_piece *pieces,
                         stretch run)
{
    const vec2 start = pieces[run.first].start;
    const vec2 end = pieces[run.last].end;
    if (pieces[run.last].next == run.first)
        ff_log(context, FEFLOW_LOG_WARNING, "'%s' is the loop within (%g, %g) to (%g, %g)", name,
               run.box.low.x, run.box.low.y, run.box.high.x, run.box.high.y);
    else
        ff_log(context, FEFLOW_LOG_WARNING, "'%s' runs from (%g, %g) to (%g, %g)", name, start.x,
               start.y, end.x, end.y);
}

static feflow_status name_stretches(ff_names *names, const ff_piece *pieces,
                                    const stretch_list *stretches)
{
    for (int s = 0, number = 0; s < stretches->count; s++) {
        const int patch = pieces[stretches->items[s].first].patch;
        char name[32];
        do
            ff_format(name, sizeof name, "untagged-%d", ++number);
        while (ff_names_include(names, name));
        FF_TRY(ff_names_assign(names, patch, "untagged", 0));
        FF_TRY(ff_names_assign(names, patch, name, 0));
        if (s < MAX_LISTED_STRETCHES)
            list_stretch(FF_CONTEXT(names), name, pieces, stretches->items[s]);
    }
    if (stretches->count > MAX_LISTED_STRETCHES)
        ff_log(FF_CONTEXT(names), FEFLOW_LOG_WARNING, "%d more untagged stretches are named alike",
               stretches->count - MAX_LISTED_STRETCHES);
    return FEFLOW_OK;
}

static feflow_status label_untagged(ff_names *names, int count, ff_piece *pieces)
{
    const int base = names->patch_count;
    FF_SCRATCH stretch_list stretches = {0};
    FF_TRY(find_stretches(FF_CONTEXT(names), count, pieces, base, &stretches));
    if (stretches.count == 0)
        return FEFLOW_OK;
    ff_box box = FF_EMPTY_BOX;
    for (int s = 0; s < stretches.count; s++)
        box = join_boxes(box, stretches.items[s].box);
    const bool apart = stretches.count > 1 && stretches.count <= MAX_NAMED_STRETCHES;
    ff_log(FF_CONTEXT(names), FEFLOW_LOG_WARNING,
           "boundary edges within (%g, %g) to (%g, %g) are in no group; give them a condition "
           "under the name 'untagged'%s, or put them in a physical curve",
           box.low.x, box.low.y, box.high.x, box.high.y,
           apart ? " or stretch by stretch under the names that follow" : "");
    if (apart)
        return name_stretches(names, pieces, &stretches);
    for (int p = 0; p < count; p++)
        if (pieces[p].patch > base)
            pieces[p].patch = base;
    return ff_names_assign(names, base, "untagged", 0);
}

feflow_status ff_label_pieces(feflow_context *context, const ff_groups *groups, ff_tags *tags,
                              int count, ff_piece *pieces, ff_names **names)
{
    FF_SCOPED ff_names *self = NULL;
    FF_TRY(ff_names_create(context, &self));
    for (int p = 0; p < count; p++)
        pieces[p].patch = 0;
    sort_tags(tags);
    warn_of_interior(context, groups, tags);
    FF_TRY(label_tagged(self, groups, tags, count, pieces));
    FF_TRY(label_untagged(self, count, pieces));
    *names = ff_retain(self);
    return FEFLOW_OK;
}
