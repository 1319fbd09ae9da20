/* Reading a geometry back. */
#include "geometry/geometry.h"

int64_t feflow_geometry_loop_count(const feflow_geometry *geometry)
{
    return geometry ? geometry->loops.count + geometry->drawing : 0;
}

static int first_piece(const feflow_geometry *geometry, int64_t loop)
{
    return loop > 0 ? geometry->loops.items[loop - 1].first + geometry->loops.items[loop - 1].count
                    : 0;
}

int64_t feflow_geometry_piece_count(const feflow_geometry *geometry, int64_t loop)
{
    if (loop < 0 || loop >= feflow_geometry_loop_count(geometry))
        return 0;
    return loop < geometry->loops.count ? geometry->loops.items[loop].count
                                        : geometry->curves.count - first_piece(geometry, loop);
}

static const ff_curve *piece_of(const feflow_geometry *geometry, int64_t loop, int64_t piece)
{
    const bool exists = piece >= 0 && piece < feflow_geometry_piece_count(geometry, loop);
    return exists ? &geometry->curves.items[first_piece(geometry, loop) + piece] : NULL;
}

feflow_status feflow_geometry_evaluate(const feflow_geometry *geometry, int64_t loop, int64_t piece,
                                       double t, feflow_vec2 *point, feflow_vec2 *tangent)
{
    const ff_curve *existing_piece = piece_of(geometry, loop, piece);
    FF_REQUIRE(geometry, existing_piece && t >= 0 && t <= 1);
    if (point)
        *point = ff_curve_point(existing_piece, t);
    if (tangent)
        *tangent = ff_curve_tangent(existing_piece, t);
    return FEFLOW_OK;
}

const char *feflow_geometry_boundary(const feflow_geometry *geometry, int64_t loop, int64_t piece)
{
    const ff_curve *curve = piece_of(geometry, loop, piece);
    return curve ? ff_names_of_patch(geometry->names, curve->patch) : NULL;
}
