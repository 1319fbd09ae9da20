/* Adding bodies, and finding where their corners are. */
#include "gas/cartesian/solids.h"

#include <string.h>

/* A curve's chords turn by about this much, in radians. */
static const double chord_turn = 0.02;
/* Every body is swollen by this fraction of the grid, so that no edge lies on one of its lines. */
static const double swelling = 1e-10;

enum {
    TURN_SAMPLES = 1024,
    FLAP_CORNERS = 6
};

void ff_solids_free(const ff_solids *solids)
{
    for (int b = 0; b < solids->bodies.count; b++) {
        free(solids->bodies.items[b].drawn);
        ff_release(solids->bodies.items[b].motion);
    }
    free(solids->bodies.items);
    free(solids->edges.items);
    for (int axis = 0; axis < 2; axis++) {
        free(solids->starts[axis]);
        free(solids->listed[axis]);
    }
}

bool ff_solids_move(const ff_solids *solids)
{
    bool moves = false;
    for (int b = 0; b < solids->bodies.count; b++)
        moves |= solids->bodies.items[b].motion || solids->bodies.items[b].outline;
    return moves;
}

static ff_box grid_box(const ff_lines *lines)
{
    return (ff_box){{lines->at[0][0], lines->at[1][0]},
                    {lines->at[0][lines->cells[0]], lines->at[1][lines->cells[1]]}};
}

feflow_status ff_flap_angle(const ff_solid *flap, double time, double *degrees)
{
    feflow_placement at = {0, 0, 0};
    if (flap->motion)
        FF_TRY(feflow_motion_evaluate(flap->motion, time, &at, NULL, NULL));
    *degrees = flap->degrees + at.alpha;
    return FEFLOW_OK;
}

static feflow_status draw_flap(const void *owner, const ff_lines *lines, const ff_solid *flap,
                               double time, vec2 *corners)
{
    double degrees = 0;
    FF_TRY(ff_flap_angle(flap, time, &degrees));
    if (!(degrees > -0.01 && degrees <= 60))
        return FF_FAIL(owner, FEFLOW_ERR_GEOMETRY,
                       "at t = %.6g the flap's angle is %g; it must be from 0 to 60 degrees", time,
                       degrees);
    const vec2 tip =
        vec2_step((vec2){flap->plate, 0}, flap->flap, vec2_polar(ff_radians(ff_max(degrees, 0))));
    const double far = ff_max(grid_box(lines).high.x, flap->plate + flap->flap) + flap->flap / 10;
    const double base = -flap->flap / 10;
    memcpy(
        corners,
        (vec2[FLAP_CORNERS]){{0, 0}, {flap->plate, 0}, tip, {far, tip.y}, {far, base}, {0, base}},
        FLAP_CORNERS * sizeof *corners);
    return FEFLOW_OK;
}

static feflow_status corners_at(const void *owner, const ff_lines *lines, const ff_solid *solid,
                                double time, vec2 *corners)
{
    if (solid->flap > 0)
        return draw_flap(owner, lines, solid, time, corners);
    if (solid->outline && solid->outline(time, corners, solid->user) != 0)
        return FF_FAIL(owner, FEFLOW_ERR_CALLBACK, "a body's outline failed at t = %.6g", time);
    for (int k = 0; k < solid->count; k++) {
        if (!solid->outline)
            corners[k] = solid->drawn[k];
        if (solid->motion)
            FF_TRY(feflow_motion_follow(solid->motion, time, corners[k], &corners[k], NULL));
        if (!vec2_is_finite(corners[k]))
            return FF_FAIL(owner, FEFLOW_ERR_CALLBACK,
                           "corner %d of a body is not finite at t = %.6g", k, time);
    }
    return FEFLOW_OK;
}

static vec2 corner_of(const ff_solid *solid, const vec2 *corners, int k)
{
    return corners[(solid->leftmost + solid->sense * k + 2 * solid->count) % solid->count];
}

static double signed_area(int count, const vec2 *corners)
{
    double area = 0;
    for (int k = 2; k < count; k++)
        area +=
            vec2_cross(vec2_sub(corners[k - 1], corners[0]), vec2_sub(corners[k], corners[0])) / 2;
    return area;
}

static feflow_status add_edges(const void *owner, ff_solids *solids, ff_solid *solid)
{
    const ff_lines *lines = solids->lines;
    FF_SCRATCH vec2 *corners = NULL;
    double station = INFINITY;
    FF_ALLOCATE(owner, corners, solid->count);
    FF_TRY(corners_at(owner, lines, solid, 0, corners));
    if (signed_area(solid->count, corners) == 0)
        return FF_FAIL(owner, FEFLOW_ERR_GEOMETRY, "the body at (%g, %g) has no area", corners[0].x,
                       corners[0].y);
    solid->sense = signed_area(solid->count, corners) < 0 ? 1 : -1;
    for (int k = 0; k < solid->count; k++) {
        const vec2 apart = vec2_sub(corners[k], corners[solid->leftmost]);
        solid->leftmost = apart.x < 0 || (apart.x == 0 && apart.y > 0) ? k : solid->leftmost;
    }
    for (int i = 0; i < lines->cells[0]; i++)
        station = ff_min(station, lines->at[0][i + 1] - lines->at[0][i]);
    for (int k = 0; k < solid->count; k++) {
        const double length =
            vec2_distance(corner_of(solid, corners, k), corner_of(solid, corners, k + 1));
        const int stations = (int)ff_clamp(round(length / station), 1, 1e4);
        FF_APPEND(owner, solids->edges,
                  (ff_edge){.solid = solids->bodies.count,
                            .first_station = solids->station_count,
                            .stations = stations});
        solids->station_count += stations;
    }
    FF_APPEND(owner, solids->bodies, *solid);
    return FEFLOW_OK;
}

feflow_status ff_solids_add(const void *owner, ff_solids *solids, ff_solid solid)
{
    const int edges = solids->edges.count;
    const int stations = solids->station_count;
    solid.count = solid.flap > 0 ? FLAP_CORNERS : solid.count;
    const feflow_status status = add_edges(owner, solids, &solid);
    if (status != FEFLOW_OK) {
        solids->edges.count = edges;
        solids->station_count = stations;
        free(solid.drawn);
        ff_release(solid.motion);
    }
    return status;
}

typedef FF_LIST(vec2) polygon;

/* Adds its start, and a corner each time that it has turned far enough. */
static feflow_status trace_piece(const feflow_geometry *geometry, int loop, int piece,
                                 polygon *corners, vec2 *end)
{
    vec2 last = {0, 0};
    for (int i = 0; i <= TURN_SAMPLES; i++) {
        vec2 tangent;
        FF_TRY(feflow_geometry_evaluate(geometry, loop, piece, (double)i / TURN_SAMPLES, end,
                                        &tangent));
        if (i == 0 || (i < TURN_SAMPLES && fabs(vec2_angle(last, tangent)) > chord_turn)) {
            FF_APPEND(geometry, *corners, *end);
            last = tangent;
        }
    }
    return FEFLOW_OK;
}

static feflow_status trace_loop(const feflow_geometry *geometry, int loop, polygon *corners)
{
    vec2 end = {0, 0};
    for (int piece = 0; piece < feflow_geometry_piece_count(geometry, loop); piece++)
        FF_TRY(trace_piece(geometry, loop, piece, corners, &end));
    if (corners->count < 3 || vec2_distance(end, corners->items[0]) >
                                  1e-6 * vec2_distance(end, corners->items[corners->count / 2]))
        return FF_FAIL(geometry, FEFLOW_ERR_GEOMETRY, "loop %d is open, or has no area", loop);
    return FEFLOW_OK;
}

feflow_status ff_solids_add_loops(const void *owner, ff_solids *solids,
                                  const feflow_geometry *geometry, const feflow_motion *motion)
{
    const int count = (int)feflow_geometry_loop_count(geometry);
    FF_SCRATCH polygon last = {0};
    FF_TRY(trace_loop(geometry, count - 1, &last)); /* Only that can be open. */
    for (int loop = 0; loop < count; loop++) {
        FF_SCRATCH polygon corners = {0};
        ff_solid solid = {0};
        FF_TRY(trace_loop(geometry, loop, &corners));
        if (motion)
            FF_TRY(feflow_motion_copy(motion, &solid.motion));
        solid.count = corners.count;
        FF_SWAP(solid.drawn, corners.items);
        FF_TRY(ff_solids_add(owner, solids, solid));
    }
    return FEFLOW_OK;
}

static vec2 swollen(const ff_solid *solid, const vec2 *corners, int k, double by)
{
    const vec2 at = corner_of(solid, corners, k);
    const vec2 in = vec2_unit(vec2_sub(at, corner_of(solid, corners, k - 1)));
    const vec2 out = vec2_unit(vec2_sub(corner_of(solid, corners, k + 1), at));
    const vec2 shift =
        vec2_scale(by / ff_max(1 + vec2_dot(in, out), 0.1), vec2_left(vec2_add(in, out)));
    return vec2_is_finite(shift) ? vec2_add(at, shift) : at;
}

static feflow_status place_solid(const void *owner, const ff_lines *lines, const ff_solid *solid,
                                 const double times[2], ff_edge *edges)
{
    const ff_box grid = grid_box(lines);
    const double by = swelling * ff_box_diagonal(grid);
    FF_SCRATCH vec2 *corners = NULL;
    FF_ALLOCATE(owner, corners, 2 * solid->count);
    const vec2 *after = corners + solid->count;
    FF_TRY(corners_at(owner, lines, solid, times[0], corners));
    FF_TRY(corners_at(owner, lines, solid, times[1], corners + solid->count));
    if (solid->sense * signed_area(solid->count, after) >= 0)
        return FF_FAIL(
            owner, FEFLOW_ERR_GEOMETRY,
            "at t = %.6g the outline at (%.4g, %.4g) has crossed itself and turned inside out",
            times[1], after[0].x, after[0].y);
    double distance = 0;
    for (int k = 0; k < solid->count; k++) {
        for (int end = 0; end < 2; end++) {
            edges[k].before[end] = swollen(solid, corners, k + end, by);
            edges[k].after[end] = swollen(solid, after, k + end, by);
        }
        const vec2 within = ff_edge_within(&edges[k], grid);
        edges[k].in_grid = within.x < within.y;
        edges[k].distance = distance;
        distance += vec2_distance(edges[k].after[0], edges[k].after[1]);
    }
    return FEFLOW_OK;
}

feflow_status ff_solids_place(const void *owner, ff_solids *solids, double from, double to)
{
    ff_edge *edges = solids->edges.items;
    vec2 where;
    for (int b = 0; b < solids->bodies.count; edges += solids->bodies.items[b++].count)
        FF_TRY(place_solid(owner, solids->lines, &solids->bodies.items[b],
                           (const double[]){from, to}, edges));
    solids->duration = to - from;
    FF_TRY(ff_solids_index(owner, solids));
    return ff_solids_cross(solids, &where)
               ? FF_FAIL(owner, FEFLOW_ERR_GEOMETRY,
                         "at t = %.6g an outline crosses itself or another at (%.4g, %.4g)", to,
                         where.x, where.y)
               : FEFLOW_OK;
}
