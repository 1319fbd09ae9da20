/* The time of a whole step of the particle method. */
#include "support/swirls.h"

static int eddies(vec2 point, double *vorticity, void *unused)
{
    (void)unused;
    *vorticity = 2 + sin(9 * point.x) * sin(7 * point.y);
    return 0;
}

/* Its arguments are the particles, which fill a square, and the threads. */
int main(int argc, char **argv)
{
    set_up(NULL);
    EXPECT(argc == 3, "usage: particles COUNT THREADS");
    const double spacing = 1 / sqrt(strtod(argv[1], NULL));
    FF_SCOPED feflow_vortex *run = run_round(NULL, 1e-4, spacing, 1e3);
    feflow_reason reason = FEFLOW_UNFINISHED;
    double best = INFINITY;
    OK(feflow_vortex_set_vorticity(run, eddies, NULL, (vec2){0, 0}, (vec2){1, 1}));
    OK(feflow_vortex_set_step(run, 0.3 * spacing));
    OK(feflow_vortex_set_threads(run, (int)strtol(argv[2], NULL, 10)));
    OK(feflow_vortex_start(run, &reason));
    for (int round = 0; round < 6; round++) {
        const double start = seconds_now();
        OK(feflow_vortex_step(run, &reason));
        best = ff_min(best, seconds_now() - start);
    }
    EXPECT(reason == FEFLOW_UNFINISHED, "%s", feflow_context_message(context));
    printf("seconds %.4g particles %lld\n", best, (long long)feflow_vortex_particle_count(run));
    return 0;
}
