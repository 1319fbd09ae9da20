/* Runs on the Cartesian grid that several tests share. */
#ifndef TEST_TUNNELS_H
#define TEST_TUNNELS_H

#include "support/support.h"

#include <feflow/cartesian.h>

/* Of a gas whose constant is 1, so that its density is pressure over temperature. */
static inline feflow_cartesian *even_grid(const feflow_gas *given, feflow_gas_state stream,
                                          ff_box box, int nx, int ny)
{
    FF_SCOPED feflow_gas *gas = NULL;
    FF_SCRATCH double *lines = ff_allocate((size_t)nx + (size_t)ny + 2, sizeof *lines);
    feflow_cartesian *run = NULL;
    for (int i = 0; i <= nx; i++)
        lines[i] = box.low.x + (box.high.x - box.low.x) * i / nx;
    for (int j = 0; j <= ny; j++)
        lines[nx + 1 + j] = box.low.y + (box.high.y - box.low.y) * j / ny;
    OK(feflow_gas_create(context, &gas));
    OK(feflow_gas_set_constants(gas, 1.4, 1));
    OK(feflow_cartesian_create(given ? given : gas, stream, nx, lines, ny, lines + nx + 1, &run));
    return run;
}

static inline void add_polygon(feflow_cartesian *run, int count, const vec2 *corners,
                               const feflow_motion *motion)
{
    FF_SCOPED feflow_geometry *body = NULL;
    OK(feflow_geometry_create(context, &body));
    OK(feflow_geometry_move_to(body, corners[0]));
    for (int k = 1; k < count; k++)
        OK(feflow_geometry_line_to(body, "wall", corners[k]));
    OK(feflow_geometry_close(body, "wall"));
    OK(feflow_cartesian_add_bodies(run, body, motion));
}

static inline void close_sides(feflow_cartesian *run)
{
    for (feflow_side side = FEFLOW_LEFT; side <= FEFLOW_TOP; side++)
        OK(feflow_cartesian_set_side(run, side, FEFLOW_SLIP_SIDE));
}

static inline void run_through(feflow_cartesian *run)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_cartesian_run(run, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
}

static inline double value_at(const feflow_cartesian *run, feflow_gas_quantity quantity, double x,
                              double y)
{
    double value = 0;
    OK(feflow_cartesian_sample(run, quantity, 1, &(vec2){x, y}, &value));
    return value;
}

static inline double latest(const feflow_cartesian *run, const char *column)
{
    const feflow_table *history = feflow_cartesian_history(run);
    return feflow_table_number(history, feflow_table_row_count(history) - 1, column);
}

/* The pressure behind the weak shock that turns a stream by this angle, over that before it. */
static inline double oblique_shock_ratio(double mach, double degrees)
{
    double low = asin(1 / mach);
    double high = 1.1;
    for (int k = 0; k < 60; k++) {
        const double angle = (low + high) / 2;
        const double turn = atan(2 / tan(angle) * (ff_square(mach * sin(angle)) - 1) /
                                 (mach * mach * (1.4 + cos(2 * angle)) + 2));
        *(turn < ff_radians(degrees) ? &low : &high) = angle;
    }
    return 1 + 2.8 / 2.4 * (ff_square(mach * sin(low)) - 1);
}

#endif
