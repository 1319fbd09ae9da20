/* Sharing the cells among threads. Each thread owns a few diagonals in turn, and does all the work
 * on them, since data that moves between cores costs more than the sharing gains. Only the sweeps
 * must wait for each other. */
#include "gas/stall/block.h"

#include <sched.h>
#include <string.h>

enum {
    CELLS_PER_TURN = 3000
};

static int diagonals_per_turn(const ff_cells *block)
{
    return 1 + CELLS_PER_TURN / block->nj;
}

static int turn_count(const ff_cells *block)
{
    return (block->ni + block->nj - 1) / diagonals_per_turn(block) + 1;
}

static ptrdiff_t first_entry(const ff_cells *block, int turn)
{
    if (turn == 0 || turn == turn_count(block))
        return turn == 0 ? 0 : block->view.plane;
    return (turn * diagonals_per_turn(block) + FF_SPARE_DIAGONALS) * block->view.step_i;
}

void ff_cells_share(const ff_cells *block, ff_cells_work work, const void *data)
{
#pragma omp parallel for schedule(static, 1) num_threads(block->threads)
    for (int turn = 0; turn < turn_count(block); turn++)
        work(block->view, first_entry(block, turn), first_entry(block, turn + 1), data);
}

ff_strip ff_strip_of(const ff_cells *block, int diagonal, int extra)
{
    const int lowest = (int)ff_max(0, diagonal - (block->ni - 1 + extra));
    const int first = lowest - lowest % FF_LANES;
    const int end = ff_whole_vectors((int)ff_min(diagonal + 1, block->nj + extra));
    return (ff_strip){ff_cell_index(block, diagonal - first, first), end - first, first};
}

static void wait_until(const int *done, int count)
{
    while (__atomic_load_n(done, __ATOMIC_ACQUIRE) < count)
        sched_yield();
}

/* One thread's part of a pass. `done` counts the turns that have been swept, down and then up. */
static void take_turns(const ff_cells *block, int thread, int threads, int *done)
{
    const int last = block->ni + block->nj - 1;
    const int width = diagonals_per_turn(block);
    const int turns = turn_count(block);
    for (int turn = turns - 1; turn >= 0; turn--) {
        const int top = (int)ff_min(last, (turn + 1) * width - 1);
        if (turn % threads != thread)
            continue;
        for (int d = top; d >= turn * width; d--)
            ff_find_fluxes(block, ff_strip_of(block, d, 1));
        wait_until(done, turns - 1 - turn);
        for (int d = top - (top == last); d >= turn * width; d--)
            ff_sweep_down(block, ff_strip_of(block, d, 0));
        if (turn == 0)
            ff_turn_sweeps(block);
        __atomic_add_fetch(done, 1, __ATOMIC_RELEASE);
    }
    for (int turn = thread; turn < turns; turn += threads) {
        wait_until(done, turns + turn);
        for (int d = turn * width; d < (turn + 1) * width && d < last; d++)
            ff_sweep_up(block, ff_strip_of(block, d, 0));
        __atomic_add_fetch(done, 1, __ATOMIC_RELEASE);
    }
}

double ff_cells_iterate(const ff_cells *block)
{
    int threads = 0; /* There may be fewer than were asked for. */
    int done = 0;
    memset(block->sums, 0, (size_t)block->view.step_i * sizeof *block->sums);
#pragma omp parallel num_threads(block->threads)
    {
        __atomic_add_fetch(&threads, 1, __ATOMIC_RELAXED);
#pragma omp barrier
#pragma omp for schedule(static, 1)
        for (int thread = 0; thread < threads; thread++)
            take_turns(block, thread, threads, &done);
    }
    ff_fill_ghosts(block);
    double squares = 0;
    for (int j = 0; j < block->nj; j++)
        squares += block->sums[j];
    return sqrt(squares / block->ni / block->nj);
}
