/* A plane shock that crosses the grid at an angle, on an adaptive grid or a uniform one of its
 * finest size. */
#include "support/tunnels.h"

enum {
    BASE_CELLS = 16,
    LEVELS = 5
};

/* A shock of Mach 3 into gas whose speed of sound is 1, which is at the centre when the run ends.
 */
static const double end = 0.05;
static const vec2 normal = {0.8, 0.6};

static feflow_gas_state exact(vec2 point, double time)
{
    const double pressure = 31.0 / 3;
    return vec2_dot(point, normal) < 3 * (time - end)
               ? (feflow_gas_state){pressure, pressure / 5.4, vec2_scale(20.0 / 9, normal)}
               : (feflow_gas_state){1, 1 / 1.4, {0, 0}};
}

static int first(vec2 point, feflow_gas_state *state, void *unused)
{
    (void)unused;
    *state = exact(point, 0);
    return 0;
}

/* The mean error of the density, in a square that nothing from the sides has reached. */
static double error_of(const feflow_cartesian *run)
{
    enum {
        POINTS = 200000
    };
    static vec2 points[POINTS];
    static double densities[POINTS];
    uint64_t seed = 5;
    double sum = 0;
    for (int k = 0; k < POINTS; k++)
        points[k] = (vec2){random_between(&seed, -0.2, 0.2), random_between(&seed, -0.2, 0.2)};
    OK(feflow_cartesian_sample(run, FEFLOW_DENSITY, POINTS, points, densities));
    for (int k = 0; k < POINTS; k++)
        sum +=
            fabs(densities[k] - exact(points[k], end).pressure / exact(points[k], end).temperature);
    return sum / POINTS;
}

int main(int argc, char **argv)
{
    set_up(NULL);
    EXPECT(argc == 2, "usage: cartesian adaptive|uniform");
    const int levels = strcmp(argv[1], "adaptive") == 0 ? LEVELS : 0;
    const int cells = BASE_CELLS << (LEVELS - levels);
    FF_SCOPED feflow_cartesian *run =
        even_grid(NULL, exact(normal, 0), (ff_box){{-0.5, -0.5}, {0.5, 0.5}}, cells, cells);
    feflow_reason reason = FEFLOW_UNFINISHED;
    double work = 0;
    for (feflow_side side = FEFLOW_LEFT; side <= FEFLOW_TOP; side++)
        OK(feflow_cartesian_set_side(run, side, FEFLOW_OUTFLOW_SIDE));
    OK(feflow_cartesian_refine_flow(run, levels, 0.1));
    OK(feflow_cartesian_set_start(run, first, NULL));
    OK(feflow_cartesian_set_end(run, end));
    OK(feflow_cartesian_start(run, &reason));
    const double start = seconds_now();
    while (reason == FEFLOW_UNFINISHED) {
        OK(feflow_cartesian_step(run, &reason));
        work += latest(run, "cells");
    }
    const double seconds = seconds_now() - start;
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
    printf("seconds %.4g cells %.0f cost %.1f error %.4g\n", seconds, latest(run, "cells"),
           1e9 * seconds / work, error_of(run));
    return 0;
}
