/* The cost of a time step on C-grids. `make bench` also links this with unvectorised kernels. */
#include "support/wings.h"

/* The best of a few rounds, in nanoseconds for each point and step of two passes. */
static double cost_of(int scale, feflow_splitting splitting, int threads)
{
    const int ni = 1 + 148 * scale;
    const int nj = 1 + 50 * scale;
    const int steps = 400 / (scale * scale) + 4;
    FF_SCOPED feflow_stall *run = naca_0012_run(ni, nj, 1e-4 / scale, 0.4, 5000);
    feflow_reason reason = FEFLOW_UNFINISHED;
    double best = INFINITY;
    set_pitching(run, 10, 0.16);
    OK(feflow_stall_set_steady_tolerance(run, 1e-4, 200));
    OK(feflow_stall_set_step(run, 1e-4 / scale));
    OK(feflow_stall_set_splitting(run, splitting));
    OK(feflow_stall_set_threads(run, threads));
    OK(feflow_stall_start(run, &reason));
    for (int round = 0; round < 5; round++) {
        const double start = seconds_now();
        for (int step = 0; step < steps; step++)
            OK(feflow_stall_step(run, &reason));
        best = ff_min(best, seconds_now() - start);
    }
    EXPECT(reason == FEFLOW_UNFINISHED, "%s", feflow_context_message(context));
    return 1e9 * best / steps / ni / nj;
}

/* Its arguments are the grid's scale, the splitting and the threads. */
int main(int argc, char **argv)
{
    set_up(NULL);
    EXPECT(argc == 4, "usage: stall SCALE SPLITTING THREADS");
    printf("cost %.1f\n",
           cost_of((int)strtol(argv[1], NULL, 10), (feflow_splitting)strtol(argv[2], NULL, 10),
                   (int)strtol(argv[3], NULL, 10)));
    return 0;
}
