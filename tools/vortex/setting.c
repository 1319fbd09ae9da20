#include "vortex/setting.h"

#include <math.h>
#include <stdlib.h>

const flag particle_flags[] = {
    {"--spacing", "H", "of the particles near the bodies (by the layers, the bodies and the gaps)"},
    {"--fine-zone", "D",
     "beyond this distance from the bodies they are coarser (one chord; 0.4 for a lid)"},
    {"--dt", "DT", "take steps of this length (chosen at each step)"},
    {"--accuracy", "E", "of the multipole sums (1e-6)"},
    {"--cutoff", "F", "drop particles with less vorticity than this (1e-4)"},
    {"--max-particles", "N", "the budget (2000000)"},
    {0}};

void set_particles(feflow_vortex *run)
{
    if (flag_text("--fine-zone"))
        check(feflow_vortex_set_fine_zone(run, flag_number("--fine-zone", 0)));
    check(feflow_vortex_set_step(run, flag_positive("--dt", 0)));
    if (flag_text("--accuracy"))
        check(feflow_vortex_set_accuracy(run, flag_number("--accuracy", 0)));
    if (flag_text("--cutoff"))
        check(feflow_vortex_set_cutoff(run, flag_number("--cutoff", 0)));
    if (flag_text("--max-particles"))
        check(feflow_vortex_set_max_particles(run, flag_count("--max-particles", 0)));
}

static void write_bodies(const feflow_vortex *run, FILE *bodies)
{
    feflow_table *wall = NULL;
    check(feflow_vortex_get_wall(run, &wall));
    for (int64_t row = 0; row < feflow_table_row_count(wall); row++)
        fprintf(bodies, "%.9g %.9g\n%s", feflow_table_number(wall, row, "x"),
                feflow_table_number(wall, row, "y"),
                feflow_table_number(wall, row + 1, "loop") == feflow_table_number(wall, row, "loop")
                    ? ""
                    : "\n");
    feflow_table_destroy(wall);
}

void paint_particles(const feflow_vortex *run, const canvas *picture)
{
    const int count = picture->width * picture->height;
    feflow_vec2 *points = allocate((size_t)count, sizeof *points);
    double *values = allocate((size_t)count, sizeof *values);
    for (int k = 0; k < count; k++)
        points[k] = canvas_point(picture, k % picture->width, k / picture->width);
    check(feflow_vortex_get_vorticity(run, count, points, values));
    for (int k = 0; k < count; k++)
        picture->pixels[k] = (float)values[k];
    write_bodies(run, picture->bodies);
    free(points);
    free(values);
}
