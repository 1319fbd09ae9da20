/* The drag of a cylinder that starts impulsively at Re 550, by vortex particles. Build it with
 * pkg-config's feflow-vortex. */
#include <feflow/vortex.h>

#include <stdio.h>

int main(void)
{
    feflow_context *context = NULL;
    feflow_geometry *bodies = NULL;
    feflow_vortex *run = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;

    int failed = feflow_context_create(&context) || feflow_geometry_create(context, &bodies) ||
                 feflow_geometry_add_circle(bodies, "cylinder", (feflow_vec2){0, 0}, 0.5) ||
                 feflow_vortex_create(context, bodies, 1.0 / 550, &run);
    for (int stage = 1; stage <= 4 && !failed; stage++) {
        const feflow_vec2 behind = {0.6, 0};
        feflow_vec2 velocity;
        failed = feflow_vortex_set_end(run, 0.5 * stage) || feflow_vortex_run(run, &reason) ||
                 reason != FEFLOW_CONVERGED ||
                 feflow_vortex_get_velocity(run, 1, &behind, &velocity);
        const feflow_table *history = feflow_vortex_history(run);
        if (!failed)
            printf("t %.1f: cd %.3f, and u %.3f behind the cylinder\n", feflow_vortex_time(run),
                   feflow_table_number(history, feflow_table_row_count(history) - 1, "cd"),
                   velocity.x);
    }
    if (failed)
        fprintf(stderr, "%s\n", feflow_context_message(context));

    feflow_vortex_destroy(run);
    feflow_geometry_destroy(bodies);
    feflow_context_destroy(context);
    return failed;
}
