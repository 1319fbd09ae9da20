/* Gmsh's frontal mesher fills the polygon of our boundary edges. It works in coordinates scaled to
 * the unit box, since its tolerances are partly absolute. */
#include "mesh/gmsh_session.h"
#include "mesh/mesher.h"

enum {
    TRIANGLE = 2, /* Gmsh's codes. */
    MESH_ADAPT = 1,
    DELAUNAY = 5,
    FRONTAL = 6
};

typedef struct job {
    const ff_outline *outline;
    ff_sizing *sizing;
    ff_draft *draft;
    vec2 origin;
    double scale;
    int attempt;
} job;

static vec2 from_gmsh(const job *work, double x, double y)
{
    return vec2_step(work->origin, work->scale, (vec2){x, y});
}

static double size_for_gmsh(FF_GMSH_SIZE_PARAMETERS)
{
    FF_GMSH_SIZE_IGNORE_OTHERS;
    const job *work = data;
    return ff_sizing_at(work->sizing, from_gmsh(work, x, y)) / work->scale;
}

/* Points on one line or circle defeat Gmsh's first Delaunay triangulation, and its own remedy, a
 * random shake of one size, is too large for the shortest edges or too small for the longest. So it
 * gets each vertex moved into the fluid by up to a thousandth of an edge. The mesh keeps the exact
 * ones. */
static vec2 shaken_vertex(const job *work, int previous, int vertex)
{
    const vec2 *vertices = work->draft->vertices.items;
    const int next = work->draft->sides.items[vertex].vertices[1];
    const vec2 along = vec2_sub(vertices[next], vertices[previous]);
    const double scatter = fmod(0.6180339887498949 * vertex * (vertex + work->attempt), 1);
    return vec2_step(vertices[vertex], 5e-4 * scatter, vec2_left(along));
}

/* Vertex i becomes point i + 1, and the side that leaves it line i + 1. */
static int add_polygon(const job *work)
{
    const ff_draft *draft = work->draft;
    int error = 0;
    for (int v = 0, last = -1; v < draft->vertices.count && !error; v++) {
        const bool starts_loop = v > last;
        while (starts_loop && (last < v || draft->sides.items[last].vertices[1] != v))
            last++;
        const vec2 offset =
            vec2_sub(shaken_vertex(work, starts_loop ? last : v - 1, v), work->origin);
        gmshModelGeoAddPoint(offset.x / work->scale, offset.y / work->scale, 0, 0, v + 1, &error);
    }
    for (int s = 0; s < draft->sides.count && !error; s++) {
        const int *ends = draft->sides.items[s].vertices;
        gmshModelGeoAddLine(ends[0] + 1, ends[1] + 1, s + 1, &error);
        if (!error)
            gmshModelGeoMeshSetTransfiniteCurve(s + 1, 2, "Progression", 1, &error);
    }
    return error;
}

static feflow_status add_surface(const job *work)
{
    const ff_draft *draft = work->draft;
    FF_SCRATCH int *lines = NULL;
    FF_SCRATCH int *loops = NULL;
    FF_ALLOCATE(work->outline, lines, draft->sides.count);
    FF_ALLOCATE(work->outline, loops, work->outline->geometry->loops.count);
    int error = add_polygon(work);
    size_t loop_count = 0;
    for (int s = 0, first = 0; s < draft->sides.count && !error; s++) {
        lines[s] = s + 1;
        if (draft->sides.items[s].vertices[1] != first)
            continue;
        loops[loop_count++] =
            gmshModelGeoAddCurveLoop(lines + first, (size_t)(s + 1 - first), -1, 0, &error);
        first = s + 1;
    }
    const int outer = loops[work->outline->outer_loop]; /* Gmsh wants it first. */
    loops[work->outline->outer_loop] = loops[0];
    loops[0] = outer;
    if (!error)
        gmshModelGeoAddPlaneSurface(loops, loop_count, 1, &error);
    if (!error)
        gmshModelGeoSynchronize(&error);
    return error ? ff_gmsh_failure(FF_CONTEXT(work->outline), FEFLOW_ERR_MESH) : FEFLOW_OK;
}

typedef struct node_list {
    size_t *tags;
    double *xyz;
    size_t count;
} node_list;

static void free_nodes(const node_list *nodes)
{
    gmshFree(nodes->tags);
    gmshFree(nodes->xyz);
}

static node_list nodes_of_dimension(int dimension, int *error)
{
    node_list nodes = {0};
    FF_GMSH_ARRAY double *parameters = NULL;
    size_t unused = 0;
    gmshModelMeshGetNodes(&nodes.tags, &nodes.count, &nodes.xyz, &unused, &parameters, &unused,
                          dimension, -1, 0, 0, error);
    return nodes;
}

static feflow_status read_triangles(const job *work, const node_list *points,
                                    const node_list *inner)
{
    const ff_outline *outline = work->outline;
    ff_draft *draft = work->draft;
    FF_GMSH_ARRAY size_t *element_tags = NULL;
    FF_GMSH_ARRAY size_t *corners = NULL;
    size_t count = 0;
    size_t corner_count = 0;
    int error = 0;
    gmshModelMeshGetElementsByType(TRIANGLE, &element_tags, &count, &corners, &corner_count, -1, 0,
                                   1, &error);
    if (error || points->count != (size_t)draft->vertices.count)
        return FF_FAIL(outline, FEFLOW_ERR_MESH, "Gmsh lost points of the boundary");

    const size_t most_tags = points->count + inner->count + 1; /* Mesh.Renumber leaves no holes. */
    FF_SCRATCH int *vertex_of = NULL;                          /* Plus one. */
    FF_ALLOCATE(outline, vertex_of, most_tags);
    for (size_t i = 0; i < points->count && points->tags[i] < most_tags; i++)
        vertex_of[points->tags[i]] = (int)i + 1;
    for (size_t i = 0; i < inner->count && inner->tags[i] < most_tags; i++) {
        FF_APPEND(outline, draft->vertices,
                  from_gmsh(work, inner->xyz[3 * i], inner->xyz[3 * i + 1]));
        vertex_of[inner->tags[i]] = draft->vertices.count;
    }
    for (size_t t = 0; t < count; t++) {
        ff_cell cell;
        for (size_t i = 0; i < 3; i++) {
            const size_t tag = corners[3 * t + i];
            if (tag >= most_tags || vertex_of[tag] == 0)
                return FF_FAIL(outline, FEFLOW_ERR_MESH, "Gmsh split an edge of the boundary");
            cell.vertices[i] = vertex_of[tag] - 1;
        }
        FF_APPEND(outline, draft->cells, cell);
    }
    return FEFLOW_OK;
}

static feflow_status triangulate(void *data)
{
    job *work = data;
    FF_TRY(add_surface(work));
    int error = 0;
    int ignored = 0;
    gmshModelMeshSetSizeCallback(size_for_gmsh, work, &error);
    if (!error)
        gmshModelMeshGenerate(2, &error);
    gmshModelMeshRemoveSizeCallback(&ignored);
    FF_TRY(ff_sizing_status(work->sizing));
    if (error)
        return ff_gmsh_failure(FF_CONTEXT(work->outline), FEFLOW_ERR_MESH);
    __attribute__((cleanup(free_nodes))) const node_list points = nodes_of_dimension(0, &ignored);
    __attribute__((cleanup(free_nodes))) const node_list inner = nodes_of_dimension(2, &ignored);
    return read_triangles(work, &points, &inner);
}

feflow_status ff_gmsh_triangulate(const ff_outline *outline, ff_sizing *sizing, int attempt,
                                  ff_draft *draft)
{
    job work = {outline, sizing, draft, draft->vertices.items[0], outline->extent, attempt};
    double shortest = INFINITY;
    for (int s = 0; s < draft->sides.count; s++) {
        const int *ends = draft->sides.items[s].vertices;
        const vec2 start = draft->vertices.items[ends[0]];
        const double length = vec2_distance(start, draft->vertices.items[ends[1]]);
        if (length < shortest) { /* Doubles are densest around the origin. */
            shortest = length;
            work.origin = start;
        }
    }
    const double shake = ff_clamp(1e-7 * shortest / work.scale, 1e-15, 1e-10);
    const int algorithm = attempt < 3 ? FRONTAL : attempt == 3 ? DELAUNAY : MESH_ADAPT;
    const ff_gmsh_option options[] = {
        {"Mesh.Algorithm", algorithm},
        {"Mesh.RandomFactor", shake},
        {"Mesh.RandomSeed", 1},
        {"Mesh.MeshSizeExtendFromBoundary", 0},
        {"Mesh.MeshSizeFromPoints", 0},
        {"Mesh.MeshSizeFromCurvature", 0},
        {"Mesh.MeshSizeFactor", 1},
        {"Mesh.MeshSizeMin", 0},
        {"Mesh.MeshSizeMax", 1e22},
        {"Mesh.LcIntegrationPrecision", 1e-2},
        {"Mesh.ToleranceEdgeLength", 0},
        {"Mesh.FlexibleTransfinite", 0},
        {"Mesh.ElementOrder", 1},
        {"Mesh.RecombineAll", 0},
        {"Mesh.SubdivisionAlgorithm", 0},
        {"Mesh.Smoothing", 1},
        {"Mesh.Renumber", 1},
        {"Mesh.FirstNodeTag", 1},
        {"Geometry.AutoCoherence", 0},
        {"Geometry.Tolerance", 1e-14},
    };
    return ff_gmsh_run(FF_CONTEXT(outline), FF_COUNT(options), options, triangulate, &work);
}
