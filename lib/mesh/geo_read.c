/* From a .geo script to a geometry: its boundary curves, chained into loops and named. */
#include "geometry/geometry.h"
#include "geometry/tree.h"
#include "mesh/geo.h"

#include <string.h>

/* As a fraction of the extent. OpenCASCADE lets the ends of curves miss each other by 1e-7. */
static const double joining_tolerance = 1e-6;

/* Curve c has the ends 2 c and 2 c + 1. */
typedef struct chain {
    ff_geo_boundary *boundary;
    ff_piece *pieces; /* One for each curve; `next` is negative until it is in a loop. */
    const ff_tree *ends;
    double tolerance;
} chain;

static void clear_boundary(ff_geo_boundary *boundary)
{
    for (int c = 0; c < boundary->curves.count; c++)
        ff_release(boundary->curves.items[c].curve.spline);
    free(boundary->curves.items);
    free(boundary->tags.items);
    ff_groups_clear(&boundary->groups);
}

static feflow_status measure_extent(const ff_geo_boundary *boundary, double *extent)
{
    ff_box box = FF_EMPTY_BOX;
    double lowest = INFINITY;
    double highest = -INFINITY;
    for (int c = 0; c < boundary->curves.count; c++) {
        const ff_geo_curve *curve = &boundary->curves.items[c];
        box = ff_box_include(ff_box_include(box, curve->box.low), curve->box.high);
        lowest = ff_min(lowest, curve->lowest_z);
        highest = ff_max(highest, curve->highest_z);
    }
    *extent = ff_box_diagonal(box);
    if (highest - lowest > joining_tolerance * *extent)
        return FF_FAIL(boundary->context, FEFLOW_ERR_GEOMETRY,
                       "z runs from %g to %g, but the surfaces must lie in one plane of constant z",
                       lowest, highest);
    return FEFLOW_OK;
}

static vec2 end_point(const ff_geo_boundary *boundary, int end)
{
    return ff_curve_point(&boundary->curves.items[end / 2].curve, end % 2);
}

static double distance_if_free(int end, vec2 point, const void *data)
{
    const chain *work = data;
    return work->pieces[end / 2].next < 0 ? vec2_distance(point, end_point(work->boundary, end))
                                          : INFINITY;
}

/* Follows the curves from `first` until its start is nearer than any free end. */
static feflow_status chain_loop(const chain *work, int first)
{
    ff_geo_curve *curves = work->boundary->curves.items;
    for (int c = first;;) {
        ff_piece *piece = &work->pieces[c];
        piece->start = ff_curve_point(&curves[c].curve, 0);
        piece->end = ff_curve_point(&curves[c].curve, 1);
        piece->box = curves[c].box;
        piece->next = first;
        const double closing_gap = vec2_distance(piece->end, work->pieces[first].start);
        double gap = ff_min(closing_gap, work->tolerance);
        const ff_query query = {piece->end, 1, distance_if_free, work};
        const int end = ff_tree_cheapest(work->ends, &query, &gap);
        if (end < 0 && closing_gap > work->tolerance)
            return FF_FAIL(work->boundary->context, FEFLOW_ERR_GEOMETRY,
                           "the boundary stops at (%g, %g), at an end of curve %d", piece->end.x,
                           piece->end.y, curves[c].tag);
        piece->next = end < 0 ? first : end / 2;
        ff_curve *next = &curves[piece->next].curve;
        if (end >= 0 && end % 2 == 1)
            *next = ff_curve_part(next, 1, 0);
        work->pieces[piece->next].previous = c;
        work->pieces[piece->next].corner =
            vec2_angle(ff_curve_tangent(&curves[c].curve, 1), ff_curve_tangent(next, 0));
        if (end < 0)
            return FEFLOW_OK;
        c = piece->next;
    }
}

static feflow_status chain_curves(ff_geo_boundary *boundary, ff_piece *pieces)
{
    const int count = boundary->curves.count;
    FF_SCRATCH ff_box *boxes = NULL;
    FF_SCOPED ff_tree *ends = NULL;
    double extent = 0;
    FF_TRY(measure_extent(boundary, &extent));
    FF_ALLOCATE(boundary->context, boxes, 2 * count);
    for (int end = 0; end < 2 * count; end++) {
        boxes[end] = ff_box_include(FF_EMPTY_BOX, end_point(boundary, end));
        pieces[end / 2].next = -1;
    }
    FF_TRY(ff_tree_create(boundary->context, 2 * count, boxes, NULL, &ends));
    const chain work = {boundary, pieces, ends, joining_tolerance * extent};
    for (int c = 0; c < count; c++)
        if (pieces[c].next < 0)
            FF_TRY(chain_loop(&work, c));
    return FEFLOW_OK;
}

static feflow_status draw_loops(const ff_geo_boundary *boundary, const ff_piece *pieces,
                                feflow_geometry *geometry)
{
    FF_SCRATCH bool *drawn = NULL;
    FF_ALLOCATE(geometry, drawn, boundary->curves.count);
    for (int first = 0; first < boundary->curves.count; first++) {
        if (drawn[first])
            continue;
        for (int c = first; !drawn[c]; c = pieces[c].next) {
            ff_curve curve = boundary->curves.items[c].curve;
            curve.patch = pieces[c].patch;
            FF_TRY(ff_geometry_append(geometry, curve));
            drawn[c] = true;
        }
        FF_TRY(ff_geometry_end_loop(geometry));
    }
    return FEFLOW_OK;
}

static feflow_status draw_boundary(ff_geo_boundary *boundary, feflow_geometry *geometry)
{
    feflow_context *context = boundary->context;
    FF_SCRATCH ff_piece *pieces = NULL;
    FF_SCOPED ff_names *names = NULL;
    FF_ALLOCATE(context, pieces, boundary->curves.count);
    FF_TRY(chain_curves(boundary, pieces));
    FF_TRY(ff_label_pieces(context, &boundary->groups, &boundary->tags, boundary->curves.count,
                           pieces, &names));
    FF_ASSIGN(geometry->names, names);
    FF_TRY(draw_loops(boundary, pieces, geometry));
    const feflow_status status = feflow_geometry_check(geometry);
    if (status == FEFLOW_ERR_GEOMETRY)
        return FF_FAIL(context, status,
                       "%s (surfaces that meet must share their curves, as after Coherence or "
                       "BooleanFragments)",
                       feflow_context_message(context));
    return status;
}

static feflow_status find_boundary(void *boundary)
{
    return ff_gmsh_find_boundary(boundary);
}

feflow_status feflow_geometry_read(feflow_context *context, const char *path, const char *surfaces,
                                   feflow_geometry **geometry)
{
    FF_REQUIRE(context, path && geometry);
    const char *ending = strrchr(path, '.');
    if (!ending || (strcmp(ending, ".geo") != 0 && strcmp(ending, ".GEO") != 0))
        return FF_FAIL(context, FEFLOW_ERR_ARGUMENT,
                       "%s is not run as a script, since its name does not end in .geo", path);
    __attribute__((cleanup(clear_boundary)))
    ff_geo_boundary boundary = {.context = context, .surface_list = surfaces};
    FF_SCOPED feflow_geometry *self = NULL;
    FF_TRY(feflow_geometry_create(context, &self));
    feflow_status status = ff_gmsh_run_script(context, path, find_boundary, &boundary);
    if (status == FEFLOW_OK)
        status = draw_boundary(&boundary, self);
    if (status != FEFLOW_OK && !strstr(feflow_context_message(context), path))
        return FF_FAIL(context, status, "%s: %s", path, feflow_context_message(context));
    FF_TRY(status);
    *geometry = ff_retain(self);
    return FEFLOW_OK;
}
