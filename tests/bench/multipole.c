/* The time of a multipole sum, with the making of its tree. */
#include "support/support.h"

#include <feflow/multipole.h>

/* Its arguments are the particles, the accuracy and the threads. They lie at random in a square,
 * and their cores overlap as those of a run do. */
int main(int argc, char **argv)
{
    set_up(NULL);
    EXPECT(argc == 4, "usage: multipole PARTICLES ACCURACY THREADS");
    const size_t count = strtoul(argv[1], NULL, 10);
    const double accuracy = strtod(argv[2], NULL);
    FF_SCRATCH vec2 *positions = ff_allocate(2 * count, sizeof *positions);
    FF_SCRATCH double *numbers = ff_allocate(2 * count, sizeof *numbers);
    FF_SCOPED feflow_multipole *sum = NULL;
    uint64_t seed = 1;
    double best = INFINITY;
    EXPECT(positions && numbers, "out of memory");
    for (size_t i = 0; i < count; i++) {
        positions[i] = (vec2){random_between(&seed, 0, 1), random_between(&seed, 0, 1)};
        numbers[i] = random_between(&seed, -1, 1);
        numbers[count + i] = 2 / sqrt((double)count);
    }
    OK(feflow_multipole_create(context, &sum));
    OK(feflow_multipole_set_accuracy(sum, accuracy));
    OK(feflow_multipole_set_threads(sum, (int)strtol(argv[3], NULL, 10)));
    for (int round = 0; round < (accuracy > 0 ? 9 : 1); round++) {
        const double start = seconds_now();
        OK(feflow_multipole_set_particles(sum, (int64_t)count, positions, numbers,
                                          numbers + count));
        OK(feflow_multipole_sum(sum, positions + count));
        best = ff_min(best, seconds_now() - start);
    }
    printf("seconds %.4g\n", best);
    return 0;
}
