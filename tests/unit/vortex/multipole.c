#include "support/support.h"

#include <feflow/multipole.h>

enum {
    COUNT = 6000,
    LAYOUTS = 5
};

static vec2 positions[COUNT];
static double circulations[COUNT];
static double cores[COUNT];
static vec2 found[COUNT];

/* A square; clusters within clusters; a line; heaps on one point; and two specks far from home. */
static void scatter(int layout)
{
    uint64_t seed = 7;
    for (int i = 0; i < COUNT; i++) {
        const vec2 anywhere = {random_between(&seed, -1, 1), random_between(&seed, -1, 1)};
        const double scale = pow(10, -(i % 9));
        const vec2 places[LAYOUTS] = {anywhere,
                                      vec2_step((vec2){3 * scale, i % 2}, scale, anywhere),
                                      {pow(anywhere.x, 5), 0},
                                      i % 3 ? (vec2){i % 5, 1} : anywhere,
                                      vec2_step((vec2){1e4, 1e3 * (i % 2)}, 1e-3, anywhere)};
        positions[i] = places[layout];
        circulations[i] = random_between(&seed, -1, 1) * (i % 50 ? 1 : 100);
        cores[i] = layout == 0 ? 0.03 * (1 + i % 4) : layout == 1 ? 0.01 * scale : 0;
    }
}

/* From the formula in the header. `bound` is the speed if nothing cancelled. */
static vec2 exact_velocity(vec2 at, double *bound)
{
    vec2 sum = {0, 0};
    *bound = 0;
    for (int j = 0; j < COUNT; j++) {
        const vec2 apart = vec2_sub(at, positions[j]);
        const double square = vec2_dot(apart, apart);
        const double q = square / ff_square(cores[j]);
        const double g = q < 1 ? 1 - (1 - q) * (1 - q) * (1 - q) * (1 - 5 * q) : 1;
        const double rate = square > 0 ? circulations[j] * g / (2 * M_PI * square) : 0;
        sum = vec2_step(sum, rate, vec2_left(apart));
        *bound += fabs(rate) * sqrt(square);
    }
    return sum;
}

TEST(the_sum_is_within_its_accuracy_however_the_particles_cluster)
{
    static const double accuracies[] = {1e-2, 1e-4, 1e-6, 1e-9, 1e-12, 0};
    FF_SCOPED feflow_multipole *sum = NULL;
    OK(feflow_multipole_create(context, &sum));
    for (int k = 0; k < FF_COUNT(accuracies); k++) {
        double worst = 0;
        double worst_norm = 0;
        OK(feflow_multipole_set_accuracy(sum, accuracies[k]));
        for (int layout = 0; layout < LAYOUTS; layout++) {
            vec2 squares = {0, 0};
            scatter(layout);
            OK(feflow_multipole_set_particles(sum, COUNT, positions, circulations, cores));
            OK(feflow_multipole_sum(sum, found));
            for (int i = 0; i < COUNT; i += 7) {
                double bound = 0;
                const vec2 exact = exact_velocity(positions[i], &bound);
                const double error = vec2_distance(found[i], exact);
                worst = error / bound <= worst ? worst : error / bound;
                squares = vec2_add(squares, (vec2){error * error, vec2_dot(exact, exact)});
            }
            worst_norm = ff_max(worst_norm, sqrt(squares.x / squares.y));
        }
        print_message("accuracy %g: worst %.1e, in the norm %.1e\n", accuracies[k], worst,
                      worst_norm);
        assert_true(worst <= ff_max(accuracies[k], 1e-13));
        assert_true(worst_norm <= ff_max(accuracies[k], 1e-13));
    }
}

TEST(other_points_and_other_threads_give_the_same_velocities)
{
    static vec2 points[COUNT];
    static vec2 shared[COUNT];
    FF_SCOPED feflow_multipole *sum = NULL;
    scatter(1);
    for (int i = 0; i < COUNT; i++)
        points[i] = vec2_scale(1e-3 * i, vec2_polar(i));
    OK(feflow_multipole_create(context, &sum));
    OK(feflow_multipole_set_particles(sum, COUNT, positions, circulations, cores));
    OK(feflow_multipole_sum_at(sum, COUNT, points, found));
    for (int i = 0; i < COUNT; i += 11) {
        double bound = 0;
        const vec2 exact = exact_velocity(points[i], &bound);
        NEAR(vec2_distance(found[i], exact), 0, 1e-6 * bound);
    }
    OK(feflow_multipole_set_threads(sum, 3));
    OK(feflow_multipole_set_particles(sum, COUNT, positions, circulations, cores));
    OK(feflow_multipole_sum_at(sum, COUNT, points, shared));
    assert_memory_equal(found, shared, sizeof found);
}

TEST(a_bad_particle_is_refused_by_its_number_and_leaves_none)
{
    FF_SCOPED feflow_multipole *sum = NULL;
    scatter(0);
    OK(feflow_multipole_create(context, &sum));
    REFUSED(feflow_multipole_set_accuracy(sum, 1e-20), FEFLOW_ERR_ARGUMENT, "1e-13");
    cores[5] = -1;
    REFUSED(feflow_multipole_set_particles(sum, 9, positions, circulations, cores),
            FEFLOW_ERR_ARGUMENT, "particle 5");
    positions[3].y = NAN;
    REFUSED(feflow_multipole_set_particles(sum, 9, positions, circulations, NULL),
            FEFLOW_ERR_ARGUMENT, "particle 3");
    OK(feflow_multipole_sum_at(sum, 1, positions, found));
    NEAR(vec2_norm(found[0]), 0, 0);
}

RUN_TESTS(CASE(the_sum_is_within_its_accuracy_however_the_particles_cluster),
          CASE(other_points_and_other_threads_give_the_same_velocities),
          CASE(a_bad_particle_is_refused_by_its_number_and_leaves_none))
