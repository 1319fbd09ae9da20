/* The size field: the least of the caller's sizes and of cones that rise from the outline,
 * h(x) = min over sources of (size + growth * distance). */
#include "mesh/mesher.h"

/* Below this fraction of the extent, rounding defeats the Delaunay kernel. */
static const double smallest_size = 1e-8;

typedef struct source {
    vec2 start, end;
    double size;
} source;

struct ff_sizing {
    ff_object object;
    feflow_mesher *mesher;
    FF_LIST(source) sources;
    ff_tree *tree;
    int hint; /* The background triangle of the last query. */
    int64_t queries;
    feflow_status status;
};

static void clear_sizing(void *self)
{
    ff_sizing *sizing = self;
    ff_release(sizing->mesher);
    ff_release(sizing->tree);
    free(sizing->sources.items);
}

static feflow_status add_source(ff_sizing *sizing, vec2 start, vec2 end, double size)
{
    if (size < 2 * sizing->mesher->size)
        FF_APPEND(sizing, sizing->sources, (source){start, end, size});
    return FEFLOW_OK;
}

/* The singularity, and so the need for small triangles, fades quickly as a corner flattens. */
static double size_at_corner(const feflow_mesher *mesher, double turn)
{
    return turn < -1e-3 ? mesher->corner_size / ff_square(ff_min(1, -turn / (M_PI / 2))) : INFINITY;
}

static feflow_status add_sources(ff_sizing *sizing, double caution)
{
    const feflow_mesher *mesher = sizing->mesher;
    const ff_outline *outline = mesher->outline;
    double length = 0; /* Of the curve so far. */
    for (int i = 0; i < outline->polygon.count; i++) {
        const ff_segment *segment = &outline->polygon.items[i];
        const ff_curve *curve = &outline->geometry->curves.items[segment->curve];
        const double needed = caution * ff_min(segment->bend_size, segment->width);
        FF_TRY(add_source(sizing, segment->start, segment->end,
                          ff_min(needed, mesher->patch_sizes[curve->patch])));
        length += vec2_distance(segment->start, segment->end);
        if (segment->to < 1)
            continue;
        const vec2 start = ff_curve_point(curve, 0);
        const double turn = ff_outline_corner(outline, segment->loop, segment->curve);
        FF_TRY(add_source(sizing, start, start, ff_min(length, size_at_corner(mesher, turn))));
        FF_TRY(add_source(sizing, segment->end, segment->end, length));
        length = 0;
    }
    return FEFLOW_OK;
}

feflow_status ff_sizing_create(const feflow_mesher *mesher, double caution, ff_sizing **sizing)
{
    FF_SCOPED ff_sizing *self = NULL;
    FF_NEW(mesher, self, clear_sizing);
    self->mesher = ff_retain(mesher);
    FF_TRY(add_sources(self, caution));

    const int count = self->sources.count;
    FF_SCRATCH ff_box *boxes = NULL;
    FF_SCRATCH double *floors = NULL;
    FF_ALLOCATE(self, boxes, count);
    FF_ALLOCATE(self, floors, count);
    for (int i = 0; i < count; i++) {
        boxes[i] = ff_box_of_segment(self->sources.items[i].start, self->sources.items[i].end);
        floors[i] = self->sources.items[i].size;
    }
    FF_TRY(ff_tree_create(FF_CONTEXT(self), count, boxes, floors, &self->tree));
    *sizing = ff_retain(self);
    return FEFLOW_OK;
}

static double cone_height(int item, vec2 point, const void *data)
{
    const ff_sizing *sizing = data;
    const source *from = &sizing->sources.items[item];
    return from->size +
           sizing->mesher->growth * vec2_segment_distance(point, from->start, from->end);
}

static double background_size(ff_sizing *sizing, vec2 point)
{
    const feflow_mesher *mesher = sizing->mesher;
    const ff_location at = ff_mesh_nearest(mesher->background, point, sizing->hint);
    const int *vertices = mesher->background->triangles[at.triangle].nodes;
    const double *sizes = mesher->background_sizes;
    sizing->hint = at.triangle;
    return (1 - at.reference.x - at.reference.y) * sizes[vertices[0]] +
           at.reference.x * sizes[vertices[1]] + at.reference.y * sizes[vertices[2]];
}

static feflow_status requested_size(ff_sizing *sizing, vec2 point, double *size)
{
    const feflow_mesher *mesher = sizing->mesher;
    if (++sizing->queries > 8 * (int64_t)FF_MAX_TRIANGLES)
        return FF_FAIL(sizing, FEFLOW_ERR_LIMIT, "these sizes give more than %d triangles",
                       FF_MAX_TRIANGLES);
    *size = INFINITY;
    if (mesher->function && mesher->function(point, size, mesher->user) != 0)
        return FF_FAIL(sizing, FEFLOW_ERR_CALLBACK, "the size function failed at (%g, %g)", point.x,
                       point.y);
    if (!(*size > 0))
        return FF_FAIL(sizing, FEFLOW_ERR_CALLBACK, "the size function gave %g at (%g, %g)", *size,
                       point.x, point.y);
    *size = ff_min(*size, mesher->size);
    if (mesher->background)
        *size = ff_min(*size, background_size(sizing, point));
    *size *= mesher->splits ? 2 : 1;
    return FEFLOW_OK;
}

double ff_sizing_at(ff_sizing *sizing, vec2 point)
{
    const double extent = sizing->mesher->outline->extent;
    double size = extent;
    if (sizing->status == FEFLOW_OK && vec2_is_finite(point))
        sizing->status = requested_size(sizing, point, &size);
    if (sizing->status != FEFLOW_OK)
        return extent;
    const ff_query query = {point, sizing->mesher->growth, cone_height, sizing};
    ff_tree_cheapest(sizing->tree, &query, &size);
    return ff_max(size, smallest_size * extent);
}

feflow_status ff_sizing_status(const ff_sizing *sizing)
{
    return sizing->status;
}
