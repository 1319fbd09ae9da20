/* Putting a draft in an order that suits the caches. */
#include "mesh/mesh.h"

void ff_draft_clear(ff_draft *draft)
{
    free(draft->vertices.items);
    free(draft->cells.items);
    free(draft->sides.items);
    *draft = (ff_draft){0};
}

static feflow_status sort_cells(feflow_context *context, ff_draft *draft)
{
    const int count = draft->cells.count;
    FF_SCRATCH ff_box *boxes = NULL;
    FF_SCRATCH ff_cell *cells = NULL;
    FF_SCOPED ff_tree *tree = NULL;
    FF_ALLOCATE(context, boxes, count);
    FF_DUPLICATE(context, cells, draft->cells.items, count);
    for (int c = 0; c < count; c++) {
        boxes[c] = FF_EMPTY_BOX;
        for (int i = 0; i < 3; i++)
            boxes[c] = ff_box_include(boxes[c], draft->vertices.items[cells[c].vertices[i]]);
    }
    FF_TRY(ff_tree_create(context, count, boxes, NULL, &tree));
    for (int c = 0; c < count; c++)
        draft->cells.items[c] = cells[ff_tree_order(tree)[c]];
    return FEFLOW_OK;
}

feflow_status ff_draft_sort(feflow_context *context, ff_draft *draft)
{
    FF_TRY(sort_cells(context, draft));
    FF_SCRATCH vec2 *old = NULL;
    FF_SCRATCH int *rank = NULL; /* The new number, plus one. */
    FF_DUPLICATE(context, old, draft->vertices.items, draft->vertices.count);
    FF_ALLOCATE(context, rank, draft->vertices.count);
    draft->vertices.count = 0;
    for (int c = 0; c < draft->cells.count; c++)
        for (int i = 0; i < 3; i++) {
            int *vertex = &draft->cells.items[c].vertices[i];
            if (rank[*vertex] == 0) {
                draft->vertices.items[draft->vertices.count] = old[*vertex];
                rank[*vertex] = ++draft->vertices.count;
            }
            *vertex = rank[*vertex] - 1;
        }

    int kept = 0;
    for (int s = 0; s < draft->sides.count; s++) {
        ff_side side = draft->sides.items[s];
        for (int i = 0; i < 2; i++)
            side.vertices[i] = rank[side.vertices[i]] - 1;
        if (side.vertices[0] >= 0 && side.vertices[1] >= 0)
            draft->sides.items[kept++] = side;
    }
    draft->sides.count = kept;
    return FEFLOW_OK;
}
