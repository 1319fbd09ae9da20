/* Dynamic stall at Mach 0.4: one cycle of alpha = 10 (1 - cos t) degrees, and the vortex that it
 * sheds. Build it with pkg-config's feflow-gas. */
#include <feflow/stall.h>

#include <stdio.h>

int main(void)
{
    const double frequency = 1 / 6.283185307179586;
    feflow_context *context = NULL;
    feflow_airfoil *section = NULL;
    feflow_cgrid *grid = NULL;
    feflow_motion *motion = NULL;
    feflow_stall *run = NULL;
    feflow_table *vortices = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;

    const int failed = feflow_context_create(&context) ||
                       feflow_airfoil_create_naca(context, "0012", &section) ||
                       feflow_cgrid_create(section, 149, 51, 10, 1e-4, &grid) ||
                       feflow_stall_create(grid, NULL, 0.4, 5000, &run) ||
                       feflow_motion_create(context, &motion) ||
                       feflow_motion_set_pivot(motion, (feflow_vec2){0.25, 0}) ||
                       feflow_motion_set_harmonic(motion, FEFLOW_PITCH, 10, frequency, -90) ||
                       feflow_stall_set_alpha(run, 10) || feflow_stall_set_motion(run, motion) ||
                       feflow_stall_run(run, &reason) || reason != FEFLOW_CONVERGED ||
                       feflow_stall_get_vortices(run, &vortices);
    if (failed)
        fprintf(stderr, "%s\n", feflow_context_message(context));
    else
        printf("the vortex forms at %.1f degrees, and travels at %.2f U\n",
               feflow_table_number(vortices, 0, "alpha"),
               feflow_table_number(vortices, 0, "speed"));

    feflow_table_destroy(vortices);
    feflow_stall_destroy(run);
    feflow_motion_destroy(motion);
    feflow_cgrid_destroy(grid);
    feflow_airfoil_destroy(section);
    feflow_context_destroy(context);
    return failed;
}
