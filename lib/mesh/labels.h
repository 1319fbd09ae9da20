/* From the groups that the pieces of a boundary are in, to patches and names. */
#ifndef FF_LABELS_H
#define FF_LABELS_H

#include "geometry/vec2.h"
#include "mesh/groups.h"

/* An edge or a curve, in a closed loop. */
typedef struct ff_piece {
    vec2 start, end;
    ff_box box;
    int previous, next;
    double corner; /* The angle of the corner at its start, or 0. */
    int patch;     /* The result. */
} ff_piece;

enum {
    FF_INSIDE_FLUID = -1
};

/* Says that a group holds a piece, or else something FF_INSIDE_FLUID. */
typedef struct ff_tag {
    int piece, group;
} ff_tag;

typedef FF_LIST(ff_tag) ff_tags;

/* Pieces that are in the same groups share a patch. Groups without a piece get no boundary, and
 * pieces without a group go on "untagged". Reorders the tags. */
feflow_status ff_label_pieces(feflow_context *context, const ff_groups *groups, ff_tags *tags,
                              int count, ff_piece *pieces, ff_names **names);

#endif
