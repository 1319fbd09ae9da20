/* A mesh and its outline as bytes. */
#include "output/pack.h"

static void put_names(ff_packer *packer, const ff_names *names)
{
    ff_put_int(packer, names->memberships.count);
    for (int i = 0; i < names->memberships.count; i++) {
        const ff_boundary *boundary =
            &names->boundaries.items[names->memberships.items[i].boundary];
        ff_put_int(packer, names->memberships.items[i].patch);
        ff_put_int(packer, boundary->number);
        ff_put_text(packer, boundary->name);
    }
}

static feflow_status take_names(ff_unpacker *unpacker, ff_names *names)
{
    const int count = ff_take_count(unpacker, 10);
    for (int i = 0; i < count && !unpacker->failed; i++) {
        const int patch = ff_take_int(unpacker, 0, count - 1);
        const int number = ff_take_int(unpacker, INT32_MIN, INT32_MAX);
        FF_TRY(ff_names_assign(names, patch, ff_take_text(unpacker), number));
    }
    return ff_unpacker_status(unpacker);
}

static void put_curve(ff_packer *packer, const ff_curve *curve)
{
    ff_put_int(packer, (int)curve->shape);
    ff_put_int(packer, curve->patch);
    ff_put_vec2(packer, (vec2){curve->from, curve->to});
    ff_put_vec2(packer, curve->origin);
    ff_put_vec2(packer, curve->axis);
    if (curve->shape != FF_SPLINE)
        return;
    ff_put_int(packer, curve->spline->periodic);
    ff_put_int(packer, curve->spline->count);
    for (int i = 0; i < curve->spline->count; i++) {
        ff_put_double(packer, curve->spline->knots[i]);
        ff_put_vec2(packer, (vec2){curve->spline->x[i], curve->spline->y[i]});
    }
}

static feflow_status take_spline(ff_unpacker *unpacker, ff_spline **spline)
{
    const bool periodic = ff_take_int(unpacker, 0, 1);
    const int count = ff_take_count(unpacker, 24);
    FF_SCRATCH double *knots = NULL;
    FF_SCRATCH vec2 *points = NULL;
    FF_ALLOCATE(unpacker->context, knots, count);
    FF_ALLOCATE(unpacker->context, points, count);
    for (int i = 0; i < count; i++) {
        knots[i] = ff_take_double(unpacker);
        points[i] = ff_take_vec2(unpacker);
    }
    unpacker->failed |= count < 3;
    FF_TRY(ff_unpacker_status(unpacker));
    return ff_spline_create(unpacker->context, count, points, knots, periodic, spline);
}

static feflow_status take_curve(ff_unpacker *unpacker, feflow_geometry *geometry)
{
    FF_SCOPED ff_spline *spline = NULL;
    ff_curve curve = {.shape = (ff_shape)ff_take_int(unpacker, FF_LINE, FF_SPLINE)};
    curve.patch = ff_take_int(unpacker, 0, geometry->names->patch_count - 1);
    curve.from = ff_take_double(unpacker);
    curve.to = ff_take_double(unpacker);
    curve.origin = ff_take_vec2(unpacker);
    curve.axis = ff_take_vec2(unpacker);
    unpacker->failed |= curve.from == curve.to || vec2_norm(curve.axis) == 0 ||
                        (curve.shape == FF_ARC && fabs(curve.to - curve.from) > 7);
    if (curve.shape == FF_SPLINE)
        FF_TRY(take_spline(unpacker, &spline));
    FF_TRY(ff_unpacker_status(unpacker));
    curve.spline = spline;
    return ff_geometry_append(geometry, curve);
}

void ff_put_geometry(ff_packer *packer, const feflow_geometry *geometry)
{
    put_names(packer, geometry->names);
    ff_put_int(packer, geometry->loops.count);
    for (int l = 0; l < geometry->loops.count; l++) {
        const ff_loop loop = geometry->loops.items[l];
        ff_put_int(packer, loop.count);
        for (int i = 0; i < loop.count; i++)
            put_curve(packer, &geometry->curves.items[loop.first + i]);
    }
}

/* An outline of loose curves would take long to refuse. The tolerance is wide, since curves
 * that were fitted to a mesh meet only as well as its digits allow. */
static bool curves_join(const feflow_geometry *geometry, ff_loop loop)
{
    const ff_curve *curves = geometry->curves.items + loop.first;
    double widest_gap = 0;
    double reach = 0;
    for (int i = 0; i < loop.count; i++) {
        const vec2 end = ff_curve_point(&curves[i], 1);
        const vec2 next = ff_curve_point(&curves[(i + 1) % loop.count], 0);
        widest_gap = ff_max(widest_gap, vec2_distance(end, next));
        reach = ff_max(reach, vec2_norm(end) + vec2_norm(ff_curve_point(&curves[i], 0.5)));
    }
    return widest_gap <= 1e-3 * reach;
}

static feflow_status take_outline(ff_unpacker *unpacker, ff_outline **outline)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    FF_TRY(feflow_geometry_create(unpacker->context, &geometry));
    FF_TRY(take_names(unpacker, geometry->names));
    for (int loops = ff_take_count(unpacker, 60); loops > 0; loops--) {
        const int curves = ff_take_count(unpacker, 56);
        unpacker->failed |= curves == 0;
        FF_TRY(ff_unpacker_status(unpacker));
        for (int i = 0; i < curves; i++)
            FF_TRY(take_curve(unpacker, geometry));
        FF_TRY(ff_geometry_end_loop(geometry));
        unpacker->failed |=
            !curves_join(geometry, geometry->loops.items[geometry->loops.count - 1]);
    }
    FF_TRY(ff_unpacker_status(unpacker));
    return ff_outline_create(geometry, outline);
}

/* The mid-side nodes are numbered by the order of the triangles, so that need not be stored. */
void ff_put_mesh(ff_packer *packer, const feflow_mesh *mesh)
{
    ff_put_geometry(packer, mesh->outline->geometry);
    ff_put_int(packer, mesh->vertex_count);
    for (int v = 0; v < mesh->vertex_count; v++)
        ff_put_vec2(packer, mesh->nodes[v]);
    ff_put_int(packer, mesh->triangle_count);
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 3; i++)
            ff_put_int(packer, mesh->triangles[t].nodes[i]);
    ff_put_int(packer, mesh->edge_count);
    for (int e = 0; e < mesh->edge_count; e++) {
        const ff_edge *edge = &mesh->edges[e];
        ff_put_int(packer, edge->nodes[0]);
        ff_put_int(packer, edge->nodes[1]);
        ff_put_int(packer, edge->patch);
        ff_put_int(packer, edge->anchor.curve);
        for (int i = 0; i < 3; i++)
            ff_put_double(packer, edge->anchor.t[i]);
    }
    for (int n = mesh->vertex_count; n < mesh->node_count; n++)
        ff_put_vec2(packer, mesh->nodes[n]);
}

static feflow_status take_draft(ff_unpacker *unpacker, const feflow_geometry *geometry,
                                ff_draft *draft)
{
    for (int count = ff_take_count(unpacker, 16); count > 0; count--)
        FF_APPEND(geometry, draft->vertices, ff_take_vec2(unpacker));
    const int last = draft->vertices.count - 1;
    for (int count = ff_take_count(unpacker, 12); count > 0; count--) {
        ff_cell cell;
        for (int i = 0; i < 3; i++)
            cell.vertices[i] = ff_take_int(unpacker, 0, last);
        FF_APPEND(geometry, draft->cells, cell);
    }
    for (int count = ff_take_count(unpacker, 40); count > 0; count--) {
        ff_side side = {.curved = false};
        for (int i = 0; i < 2; i++)
            side.vertices[i] = ff_take_int(unpacker, 0, last);
        side.patch = ff_take_int(unpacker, 0, geometry->names->patch_count - 1);
        side.anchor.curve = ff_take_int(unpacker, 0, geometry->curves.count - 1);
        for (int i = 0; i < 3; i++)
            side.anchor.t[i] = ff_take_double(unpacker);
        FF_APPEND(geometry, draft->sides, side);
    }
    return ff_unpacker_status(unpacker);
}

feflow_status ff_take_mesh(ff_unpacker *unpacker, feflow_mesh **mesh)
{
    FF_SCOPED ff_outline *outline = NULL;
    FF_SCOPED feflow_mesh *self = NULL;
    FF_DRAFT draft = {0};
    FF_TRY(take_outline(unpacker, &outline));
    FF_TRY(take_draft(unpacker, outline->geometry, &draft));
    FF_TRY(ff_mesh_build(&draft, outline->geometry->names, -1, &self));
    for (int n = self->vertex_count; n < self->node_count; n++)
        self->nodes[n] = ff_take_vec2(unpacker);
    /* The loads that follow are by edge, so the edges must have come out in the stored order. */
    unpacker->failed |= self->edge_count != draft.sides.count;
    for (int e = 0; e < self->edge_count && !unpacker->failed; e++)
        unpacker->failed = self->edges[e].nodes[0] != draft.sides.items[e].vertices[0];
    FF_TRY(ff_unpacker_status(unpacker));
    FF_TRY(feflow_mesh_check(self));
    FF_ASSIGN(self->tree, NULL);
    FF_TRY(ff_mesh_build_tree(self));
    self->outline = ff_retain(outline);
    *mesh = ff_retain(self);
    return FEFLOW_OK;
}
