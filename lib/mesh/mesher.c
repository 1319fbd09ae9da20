/* The mesher's settings, and the loop that tries until a mesh is sound. */
#include "mesh/mesher.h"

enum {
    ATTEMPTS = 5
};

/* Gmsh sometimes leaves slivers along straight walls without a word. Real triangles of a smooth
 * size field are far better than this. */
static const double least_generated_quality = 0.02;

static void clear_mesher(void *self)
{
    feflow_mesher *mesher = self;
    ff_release(mesher->outline);
    ff_release(mesher->background);
    free(mesher->patch_sizes);
    free(mesher->background_sizes);
}

feflow_status ff_mesher_create(const ff_outline *outline, feflow_mesher **mesher)
{
    FF_SCOPED feflow_mesher *self = NULL;
    FF_NEW(outline, self, clear_mesher);
    self->outline = ff_retain(outline);
    self->size = outline->extent / 10;
    self->corner_size = INFINITY;
    self->growth = 0.4;
    FF_ALLOCATE(self, self->patch_sizes, outline->geometry->names->patch_count);
    for (int i = 0; i < outline->geometry->names->patch_count; i++)
        self->patch_sizes[i] = INFINITY;
    *mesher = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_mesher_create(const feflow_geometry *geometry, feflow_mesher **mesher)
{
    FF_REQUIRE(geometry, mesher);
    FF_SCOPED ff_outline *outline = NULL;
    FF_TRY(ff_outline_create(geometry, &outline));
    return ff_mesher_create(outline, mesher);
}

void feflow_mesher_destroy(feflow_mesher *mesher)
{
    ff_release(mesher);
}

static feflow_status set_positive(const feflow_mesher *mesher, const char *what, double value,
                                  double *setting)
{
    FF_TRY(ff_check_positive(mesher, what, value));
    *setting = value;
    return FEFLOW_OK;
}

feflow_status feflow_mesher_set_size(feflow_mesher *mesher, double size)
{
    FF_REQUIRE(mesher, true);
    return set_positive(mesher, "the mesh size", size, &mesher->size);
}

feflow_status feflow_mesher_set_corner_size(feflow_mesher *mesher, double size)
{
    FF_REQUIRE(mesher, true);
    return set_positive(mesher, "the corner size", size, &mesher->corner_size);
}

feflow_status feflow_mesher_set_growth(feflow_mesher *mesher, double growth)
{
    FF_REQUIRE(mesher, growth >= 0.01 && growth <= 1);
    mesher->growth = growth;
    return FEFLOW_OK;
}

feflow_status feflow_mesher_set_boundary_size(feflow_mesher *mesher, const char *boundaries,
                                              double size)
{
    FF_REQUIRE(mesher, boundaries);
    const ff_names *names = mesher->outline->geometry->names;
    FF_SCRATCH bool *selected = NULL;
    FF_TRY(ff_names_select(names, boundaries, &selected));
    for (int i = 0; i < names->patch_count; i++)
        if (selected[i])
            FF_TRY(set_positive(mesher, "a boundary's mesh size", size, &mesher->patch_sizes[i]));
    return FEFLOW_OK;
}

feflow_status feflow_mesher_set_size_function(feflow_mesher *mesher, feflow_scalar_fn size,
                                              void *user)
{
    FF_REQUIRE(mesher, true);
    mesher->function = size;
    mesher->user = user;
    return FEFLOW_OK;
}

feflow_status feflow_mesher_set_background(feflow_mesher *mesher, const feflow_mesh *background,
                                           const double *sizes)
{
    FF_REQUIRE(mesher, !background || sizes);
    const int count = background ? background->vertex_count : 0;
    for (int v = 0; v < count; v++)
        FF_TRY(ff_check_positive(mesher, "each background size", sizes[v]));
    double *copy = NULL;
    FF_DUPLICATE(mesher, copy, sizes, count);
    free(mesher->background_sizes);
    mesher->background_sizes = copy;
    FF_ASSIGN(mesher->background, background);
    return FEFLOW_OK;
}

/* The quality of the best triangle that fits the sharpest wedge of fluid. */
static double attainable_quality(const feflow_mesh *mesh)
{
    double sharpest = M_PI / 3;
    for (int e = 0; e < mesh->edge_count; e++)
        sharpest = ff_min(sharpest, M_PI - ff_edge_corner(mesh, &mesh->edges[e]));
    return sharpest / (M_PI / 3);
}

static feflow_status attempt_mesh(const feflow_mesher *mesher, int attempt, feflow_mesh **mesh)
{
    const ff_outline *outline = mesher->outline;
    FF_SCOPED ff_sizing *sizing = NULL;
    FF_SCOPED feflow_mesh *made = NULL;
    FF_DRAFT draft = {0};
    FF_TRY(ff_sizing_create(mesher, pow(0.7, attempt), &sizing));
    FF_TRY(ff_divide_boundary(outline, sizing, &draft));
    FF_TRY(ff_gmsh_triangulate(outline, sizing, attempt, &draft));
    if (mesher->splits)
        FF_TRY(ff_draft_split(outline, &draft));
    FF_TRY(ff_draft_sort(FF_CONTEXT(mesher), &draft));
    FF_TRY(ff_mesh_build(&draft, outline->geometry->names, -1, &made));
    if (made->edge_count != draft.sides.count)
        return FF_FAIL(mesher, FEFLOW_ERR_MESH, "the mesh leaves out part of the outline");
    if (feflow_mesh_quality(made) < least_generated_quality * attainable_quality(made))
        return FF_FAIL(mesher, FEFLOW_ERR_MESH, "a triangle has a quality of only %.2g",
                       feflow_mesh_quality(made));
    made->outline = ff_retain(outline);
    *mesh = ff_retain(made);
    return FEFLOW_OK;
}

feflow_status feflow_mesher_generate(const feflow_mesher *mesher, feflow_mesh **mesh)
{
    FF_REQUIRE(mesher, mesh);
    feflow_context *context = FF_CONTEXT(mesher);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        const feflow_status status = attempt_mesh(mesher, attempt, mesh);
        if (status != FEFLOW_ERR_MESH)
            return status;
        ff_log(context, FEFLOW_LOG_DEBUG, "meshing again: %s", feflow_context_message(context));
    }
    return FF_FAIL(mesher, FEFLOW_ERR_MESH, "no sound mesh in %d attempts: %s", ATTEMPTS,
                   feflow_context_message(context));
}

feflow_status feflow_mesh_generate(const feflow_geometry *geometry, double size, feflow_mesh **mesh)
{
    FF_REQUIRE(geometry, mesh);
    FF_SCOPED feflow_mesher *mesher = NULL;
    FF_TRY(feflow_mesher_create(geometry, &mesher));
    FF_TRY(feflow_mesher_set_size(mesher, size));
    return feflow_mesher_generate(mesher, mesh);
}
