/* What the conditions and the body say of the scales of the coefficients. */
#include "common/scales.h"
#include "common/setup.h"
#include "common/shapes.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct inflow {
    feflow_vec2 momentum;
    double flux, peak, mean;
} inflow;

/* A wall that slides along itself lets nothing in, and a jet from a body is not the stream. */
static inflow inflow_through(const feflow_mesh *mesh, const condition *given, const bool *on_body)
{
    inflow in = {{0, 0}, 0, 0, 0};
    const bool parabolic = strcmp(given->kind, "parabolic") == 0;
    if (!parabolic && strcmp(given->kind, "velocity") != 0)
        return in;
    const double *n = given->numbers;
    const shapes part = shapes_of(mesh, given->names);
    in.peak = parabolic ? fabs(n[0]) : hypot(n[0], n[1]);
    in.mean = parabolic ? 2 * in.peak / 3 : in.peak;
    for (int64_t e = 0; e < part.edge_count; e++) {
        const feflow_vec2 from = part.nodes[part.edges[3 * e]];
        const feflow_vec2 to = part.nodes[part.edges[3 * e + 1]];
        const double length = hypot(to.x - from.x, to.y - from.y);
        const feflow_vec2 inward = {(from.y - to.y) / length, (to.x - from.x) / length};
        const feflow_vec2 velocity =
            parabolic ? (feflow_vec2){n[0] * inward.x, n[0] * inward.y} : (feflow_vec2){n[0], n[1]};
        const double across = velocity.x * inward.x + velocity.y * inward.y;
        if (on_body[part.edges[3 * e]] || across <= 1e-6 * in.peak)
            continue;
        in.flux += across * length;
        in.momentum.x += across * length * velocity.x;
        in.momentum.y += across * length * velocity.y;
    }
    shapes_free(&part);
    return in;
}

/* Of the condition that lets the most in; all zero if none does. */
static inflow inflow_of(const feflow_mesh *mesh)
{
    inflow greatest = {{0, 0}, 0, 0, 0};
    const shapes all = shapes_of(mesh, NULL);
    bool *on_body = allocate((size_t)all.node_count, sizeof *on_body);
    for (int64_t e = 0; e < all.edge_count; e++)
        on_body[all.edges[3 * e]] = all.on_hole[e];
    for (int i = 0; flags_at(i); i++) {
        if (strcmp(flags_at(i)->name, "--bc") != 0)
            continue;
        const condition given = parse_condition(flags_at(i)->value);
        const inflow in = inflow_through(mesh, &given, on_body);
        greatest = in.flux > greatest.flux ? in : greatest;
    }
    free(on_body);
    shapes_free(&all);
    return greatest;
}

double stream_angle(const feflow_mesh *mesh)
{
    if (flag_text("--stream-angle"))
        return flag_number("--stream-angle", 0);
    const inflow in = inflow_of(mesh);
    if (in.peak == 0)
        return NAN;
    const double degrees = atan2(in.momentum.y, in.momentum.x) * 180 / M_PI;
    if (fabs(degrees) < 1e-6)
        return 0;
    warn_user("drag is taken along the inflow, at %.6g degrees to the x axis; --stream-angle sets "
              "another direction",
              degrees);
    return degrees;
}

/* Its foremost and rearmost points, which are infinite if there is no body. */
static void find_ends(const feflow_mesh *mesh, feflow_vec2 *front, feflow_vec2 *rear)
{
    const shapes walls = shapes_of(mesh, flag_text("--body"));
    *front = (feflow_vec2){INFINITY, 0};
    *rear = (feflow_vec2){-INFINITY, 0};
    for (int64_t i = 0; i < 3 * walls.edge_count; i++) {
        const feflow_vec2 point = walls.nodes[walls.edges[i]];
        if (!flag_text("--body") && !walls.on_hole[i / 3])
            continue;
        *front = point.x < front->x ? point : *front;
        *rear = point.x > rear->x ? point : *rear;
    }
    shapes_free(&walls);
}

feflow_vec2 quarter_chord(const feflow_mesh *mesh)
{
    feflow_vec2 front;
    feflow_vec2 rear;
    find_ends(mesh, &front, &rear);
    return isinf(front.x)
               ? (feflow_vec2){0, 0}
               : (feflow_vec2){0.75 * front.x + 0.25 * rear.x, 0.75 * front.y + 0.25 * rear.y};
}

void question_default_scales(const feflow_mesh *mesh)
{
    const inflow in = inflow_of(mesh);
    if (!flag_text("--ref-speed") && in.peak > 0 && fabs(in.peak - 1) > 1e-3 &&
        fabs(in.mean - 1) > 1e-3)
        warn_user("the inflow's speed is %.4g, but the coefficients and the Reynolds number use 1; "
                  "give --ref-speed",
                  in.mean);
    feflow_vec2 front;
    feflow_vec2 rear;
    find_ends(mesh, &front, &rear);
    const double length = hypot(rear.x - front.x, rear.y - front.y);
    if (!flag_text("--ref-length") && isfinite(length) && (length < 0.45 || length > 2.2))
        warn_user("the body is %.4g long, but the coefficients and the Reynolds number use 1; give "
                  "--ref-length",
                  length);
}
