/* The bow shock of a cylinder in air at Mach 3, on a Cartesian grid that refines itself. Build it
 * with pkg-config's feflow-gas. */
#include <feflow/cartesian.h>

#include <stdio.h>

int main(void)
{
    enum {
        CELLS = 16
    };
    const feflow_gas_state stream = {1e4, 220, {892, 0}};
    const feflow_vec2 nose = {-0.505, 0};
    double x[CELLS + 1];
    double y[2 * CELLS + 1];
    for (int i = 0; i <= CELLS; i++)
        x[i] = 1.5 * i / CELLS - 1.5;
    for (int j = 0; j <= 2 * CELLS; j++)
        y[j] = 1.5 * j / CELLS - 1.5;

    feflow_context *context = NULL;
    feflow_gas *air = NULL;
    feflow_geometry *body = NULL;
    feflow_cartesian *run = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    double pressure = 0;
    const int failed =
        feflow_context_create(&context) || feflow_gas_create(context, &air) ||
        feflow_geometry_create(context, &body) ||
        feflow_geometry_add_circle(body, "cylinder", (feflow_vec2){0, 0}, 0.5) ||
        feflow_cartesian_create(air, stream, CELLS, x, (int64_t)2 * CELLS, y, &run) ||
        feflow_cartesian_add_bodies(run, body, NULL) ||
        feflow_cartesian_set_side(run, FEFLOW_RIGHT, FEFLOW_OUTFLOW_SIDE) ||
        feflow_cartesian_refine_walls(run, 2, 0, 0.25) ||
        feflow_cartesian_refine_flow(run, 2, 0.1) || feflow_cartesian_run(run, &reason) ||
        reason != FEFLOW_CONVERGED ||
        feflow_cartesian_sample(run, FEFLOW_PRESSURE, 1, &nose, &pressure);
    if (failed)
        fprintf(stderr, "%s\n", feflow_context_message(context));
    else
        printf(
            "the pressure at the nose is %.2f times the stream's; Rayleigh's formula gives 12.06\n",
            pressure / stream.pressure);

    feflow_cartesian_destroy(run);
    feflow_geometry_destroy(body);
    feflow_gas_destroy(air);
    feflow_context_destroy(context);
    return failed;
}
