/* Checkpoints. docs/formats.md gives the layout; any change to it needs a new version. */
#include "gas/stall/stall.h"
#include "output/bytes.h"

static const ff_format_id checkpoint_format = {"feflow stall checkpoint\n",
                                               "checkpoint of a stall run", 1};
static const size_t largest_checkpoint = (size_t)16 << 30U;

enum {
    GRID_MARKS = 4,
    FLOW_MARKS = 6,
    MOTION_MARKS = 5,
    MARKS = GRID_MARKS + FLOW_MARKS + MOTION_MARKS
};

/* What must be the same in the run that reads it. */
static feflow_status mark_run(const feflow_stall *run, double time, double marks[MARKS])
{
    const feflow_cgrid *grid = run->block->grid;
    vec2 sum = {0, 0};
    feflow_placement path = {0, 0, 0};
    for (int i = 0; i < grid->ni; i++)
        sum = vec2_step(
            sum, 1 + (double)i / grid->ni,
            vec2_step(ff_grid_point(grid, i, 1), 1e-3, ff_grid_point(grid, i, grid->nj - 1)));
    for (int k = 0; k <= 7; k++) {
        feflow_placement at;
        FF_TRY(feflow_motion_evaluate(run->motion, time * sqrt(k / 7.0), &at, NULL, NULL));
        path = (feflow_placement){1.3 * path.x + at.x, 1.3 * path.y + at.y,
                                  1.3 * path.alpha + at.alpha + run->alpha};
    }
    const vec2 pivot = feflow_motion_pivot(run->motion);
    const double all[MARKS] = {grid->ni,
                               grid->nj,
                               sum.x,
                               sum.y,
                               run->mach,
                               ff_min(log(run->reynolds), 1000),
                               run->gas.gamma,
                               run->gas.prandtl,
                               ff_max(0, run->gas.sutherland) / run->temperature,
                               run->block->far_boundary,
                               path.x,
                               path.y,
                               path.alpha,
                               pivot.x,
                               pivot.y};
    for (int i = 0; i < MARKS; i++)
        marks[i] = all[i];
    return FEFLOW_OK;
}

/* The two levels, cell after cell. */
static double *stored_entry(const ff_cells *block, ptrdiff_t index)
{
    const int cell = (int)(index / 8);
    return &FF_AT(block->view, FF_LATEST + index % 8,
                  ff_cell_index(block, cell % block->ni, cell / block->ni));
}

feflow_status feflow_stall_write_checkpoint(const feflow_stall *stall, const char *path)
{
    FF_REQUIRE(stall, path && stall->started);
    const ff_stall_course *course = &stall->course;
    FF_SCRATCH ff_packer packer = {0};
    double marks[MARKS];
    FF_TRY(mark_run(stall, course->time, marks));
    ff_seal_begin(&packer, &checkpoint_format);
    ff_put_double(&packer, course->time);
    for (int i = 0; i < MARKS; i++)
        ff_put_double(&packer, marks[i]);
    ff_put_vec2(&packer, (vec2){course->last_step, course->steady_change});
    const int counts[] = {course->vortex_i, course->vortex_j, course->armed, course->falling};
    for (int i = 0; i < FF_COUNT(counts); i++)
        ff_put_int(&packer, counts[i]);
    for (ptrdiff_t k = 0; k < (ptrdiff_t)8 * stall->block->ni * stall->block->nj; k++)
        ff_put_double(&packer, *stored_entry(stall->block, k));
    ff_put_table(&packer, stall->history);
    return ff_seal_write(FF_CONTEXT(stall), &packer, path);
}

static feflow_status take_run(ff_unpacker *unpacker, double time, feflow_stall *run)
{
    const ff_cells *block = run->block;
    const ptrdiff_t count = (ptrdiff_t)8 * block->ni * block->nj;
    FF_SCRATCH double *levels = NULL;
    FF_SCOPED feflow_table *history = NULL;
    ff_stall_course course = {.time = time};
    course.last_step = ff_take_double(unpacker);
    course.steady_change = ff_take_double(unpacker);
    course.vortex_i = ff_take_int(unpacker, 0, block->ni - 1);
    course.vortex_j = ff_take_int(unpacker, 0, block->nj - 1);
    course.armed = ff_take_int(unpacker, 0, 1);
    course.falling = ff_take_int(unpacker, 0, 1);
    FF_ALLOCATE(run, levels, count);
    for (ptrdiff_t k = 0; k < count; k++)
        levels[k] = ff_take_double(unpacker);
    FF_TRY(feflow_table_create(FF_CONTEXT(run), &history));
    FF_TRY(ff_take_table(unpacker, history));
    unpacker->failed |= unpacker->left > 0 || course.last_step < 0 || course.last_step > time;
    FF_TRY(ff_unpacker_status(unpacker));

    FF_TRY(ff_stall_place(run, time, time == 0));
    ff_cells_flood(block);
    ff_cells_copy(block, FF_STATE, FF_LATEST);
    for (ptrdiff_t k = 0; k < count; k++)
        *stored_entry(block, k) = levels[k];
    ff_cells_copy(block, FF_LATEST, FF_STATE);
    ff_cells_refresh(block);
    FF_ASSIGN(run->history, history);
    run->course = course;
    run->started = true;
    return FEFLOW_OK;
}

feflow_status feflow_stall_read_checkpoint(feflow_stall *stall, const char *path)
{
    FF_REQUIRE(stall, path);
    FF_SCRATCH ff_bytes file = {0};
    ff_unpacker unpacker;
    double marks[MARKS];
    FF_TRY(ff_file_read(FF_CONTEXT(stall), path, largest_checkpoint, &file));
    FF_TRY(ff_seal_open(FF_CONTEXT(stall), &checkpoint_format, path, &file, &unpacker));
    const double time = ff_take_double(&unpacker);
    FF_TRY(mark_run(stall, time, marks));
    FF_TRY(ff_compare_marks(&unpacker, GRID_MARKS, marks, path, "another grid"));
    FF_TRY(ff_compare_marks(&unpacker, FLOW_MARKS, marks + GRID_MARKS, path,
                            "another gas, stream or far boundary"));
    FF_TRY(ff_compare_marks(&unpacker, MOTION_MARKS, marks + GRID_MARKS + FLOW_MARKS, path,
                            "another angle or motion"));
    return ff_blame_file(FF_CONTEXT(stall), take_run(&unpacker, time, stall), path);
}
