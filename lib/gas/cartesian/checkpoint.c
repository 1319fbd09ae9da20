/* Checkpoints. docs/formats.md gives the layout; any change to it needs a new version. */
#include "gas/cartesian/run.h"
#include "output/bytes.h"

static const ff_format_id checkpoint_format = {"feflow cartesian checkpoint\n",
                                               "checkpoint of a Cartesian run", 1};
static const size_t largest_checkpoint = (size_t)16 << 30U;

enum {
    GRID_MARKS = 4,
    FLOW_MARKS = 14,
    BODY_MARKS = 4,
    MARKS = GRID_MARKS + FLOW_MARKS + BODY_MARKS,
    LEAF_BYTES = 52,
    STATION_DOUBLES = sizeof(ff_station) / sizeof(double)
};

/* What must be the same in the run that reads it. The solids are placed for its time. */
static void mark_run(const feflow_cartesian *run, double marks[MARKS])
{
    const ff_lines *lines = &run->lines;
    double sums[2] = {0, 0};
    vec2 corners = {0, 0};
    for (int axis = 0; axis < 2; axis++)
        for (int i = 0; i <= lines->cells[axis]; i++)
            sums[axis] += (1 + i % 3) * lines->at[axis][i];
    for (int k = 0; k < run->solids.edges.count; k++)
        corners = vec2_step(corners, 1 + k % 5, run->solids.edges.items[k].after[0]);
    const double all[MARKS] = {lines->cells[0],
                               lines->cells[1],
                               sums[0],
                               sums[1],
                               log(run->density),
                               log(run->speed),
                               run->stream.of[FF_ALONG_X],
                               run->stream.of[FF_ALONG_Y],
                               run->gas.gamma,
                               run->gas.prandtl,
                               run->viscous ? log(ff_viscosity(run->law, 1)) : 0,
                               run->wall_heat,
                               run->sides[0] + 4 * run->sides[1] + 16 * run->sides[2] +
                                   64 * run->sides[3],
                               run->transition,
                               run->transition_value,
                               run->length,
                               run->moment_centre.x,
                               run->moment_centre.y,
                               run->solids.edges.count,
                               run->solids.station_count,
                               corners.x,
                               corners.y};
    for (int i = 0; i < MARKS; i++)
        marks[i] = all[i];
}

feflow_status feflow_cartesian_write_checkpoint(const feflow_cartesian *run, const char *path)
{
    FF_REQUIRE(run, path && run->started);
    const ff_snapshot *flow = run->snapshot;
    FF_SCRATCH ff_packer packer = {0};
    double marks[MARKS];
    mark_run(run, marks);
    ff_seal_begin(&packer, &checkpoint_format);
    ff_put_double(&packer, run->course.time);
    for (int i = 0; i < MARKS; i++)
        ff_put_double(&packer, marks[i]);
    ff_put_vec2(&packer, (vec2){(double)run->course.steps, run->course.steady_change});
    ff_put_vec2(&packer, run->course.transition);
    for (int k = 0; k < STATION_DOUBLES * run->solids.station_count; k++)
        ff_put_double(&packer, ((const double *)run->stations)[k]);
    ff_put_int(&packer, flow->leaves->count);
    for (int k = 0; k < flow->leaves->count; k++) {
        const ff_content content = flow->contents[k];
        ff_put_int(&packer, flow->leaves->items[k].level);
        ff_put_int(&packer, flow->leaves->items[k].at[0]);
        ff_put_int(&packer, flow->leaves->items[k].at[1]);
        ff_put_vec2(&packer, (vec2){content.gas.mass, content.gas.x});
        ff_put_vec2(&packer, (vec2){content.gas.y, content.gas.energy});
        ff_put_double(&packer, content.eddy);
    }
    ff_put_table(&packer, run->history);
    return ff_seal_write(FF_CONTEXT(run), &packer, path);
}

/* Whether they cover the grid once: each is the only one at its place, and their areas add up. */
static bool tile_the_grid(const ff_leaves *leaves)
{
    int64_t left = (int64_t)leaves->lines->cells[0] * leaves->lines->cells[1] << 2 * FF_MOST_LEVELS;
    for (int k = 0; k < leaves->count; k++) {
        const ff_leaf leaf = leaves->items[k];
        if (ff_leaf_holding(leaves, leaf) != k || ff_leaf_holding(leaves, ff_parent(leaf)) >= 0)
            return false;
        left -= (int64_t)1 << 2 * (FF_MOST_LEVELS - leaf.level);
    }
    return left == 0;
}

static feflow_status take_snapshot(ff_unpacker *unpacker, const feflow_cartesian *run,
                                   ff_snapshot **snapshot)
{
    const int count = ff_take_count(unpacker, LEAF_BYTES);
    FF_SCRATCH ff_content *contents = NULL;
    FF_SCOPED ff_leaves *leaves = NULL;
    ff_leaf *items = NULL;
    FF_ALLOCATE(run, contents, count);
    FF_ALLOCATE(run, items, count);
    for (int k = 0; k < count; k++) {
        items[k].level = ff_take_int(unpacker, 0, FF_MOST_LEVELS);
        for (int axis = 0; axis < 2; axis++)
            items[k].at[axis] =
                ff_take_int(unpacker, 0, (run->lines.cells[axis] << items[k].level) - 1);
        const vec2 first = ff_take_vec2(unpacker);
        const vec2 second = ff_take_vec2(unpacker);
        contents[k] =
            (ff_content){{first.x, first.y, second.x, second.y}, ff_take_double(unpacker)};
        unpacker->failed |=
            !(first.x > 0 && ff_primitive_of(run->law.gamma, contents[k].gas).pressure > 0);
    }
    FF_TRY(ff_leaves_create(FF_CONTEXT(run), &run->lines, count, items, &leaves));
    unpacker->failed |= !tile_the_grid(leaves);
    FF_TRY(ff_unpacker_status(unpacker));
    FF_TRY(ff_snapshot_create(leaves, &run->solids, snapshot));
    FF_SWAP((*snapshot)->contents, contents);
    return FEFLOW_OK;
}

static feflow_status take_run(ff_unpacker *unpacker, double time, feflow_cartesian *run)
{
    FF_SCRATCH ff_station *stations = NULL;
    FF_SCOPED ff_snapshot *stored = NULL;
    FF_SCOPED ff_snapshot *snapshot = NULL;
    FF_SCOPED ff_leaves *leaves = NULL;
    FF_SCOPED feflow_table *history = NULL;
    const vec2 numbers = ff_take_vec2(unpacker);
    ff_course course = {time, (int64_t)ff_clamp(numbers.x, 0, 1e15), numbers.y};
    course.transition.x = ff_take_any_double(unpacker);
    course.transition.y = ff_take_any_double(unpacker);
    FF_ALLOCATE(run, stations, run->solids.station_count);
    for (int k = 0; k < STATION_DOUBLES * run->solids.station_count; k++)
        ((double *)stations)[k] = ff_take_double(unpacker);
    FF_TRY(take_snapshot(unpacker, run, &stored));
    FF_TRY(feflow_table_create(FF_CONTEXT(run), &history));
    FF_TRY(ff_take_table(unpacker, history));
    unpacker->failed |= unpacker->left > 0 || !(course.transition.y >= course.transition.x);
    FF_TRY(ff_unpacker_status(unpacker));

    run->started = false;
    FF_TRY(ff_plant_forest(run, stored, &leaves));
    FF_TRY(ff_snapshot_create(leaves, &run->solids, &snapshot));
    ff_transfer(stored, snapshot);
    FF_ASSIGN(run->snapshot, snapshot);
    FF_ASSIGN(run->history, history);
    FF_SWAP(run->stations, stations);
    run->course = course;
    run->started = true;
    run->may_iterate = true;
    return FEFLOW_OK;
}

static feflow_status read_run(feflow_cartesian *run, const char *path)
{
    FF_SCRATCH ff_bytes file = {0};
    ff_unpacker unpacker;
    double marks[MARKS];
    FF_TRY(ff_file_read(FF_CONTEXT(run), path, largest_checkpoint, &file));
    FF_TRY(ff_seal_open(FF_CONTEXT(run), &checkpoint_format, path, &file, &unpacker));
    const double time = ff_max(0, ff_take_double(&unpacker));
    FF_TRY(ff_solids_place(run, &run->solids, time, time));
    mark_run(run, marks);
    FF_TRY(ff_compare_marks(&unpacker, GRID_MARKS, marks, path, "another base grid"));
    FF_TRY(ff_compare_marks(&unpacker, FLOW_MARKS, marks + GRID_MARKS, path,
                            "another gas, stream, wall or transition"));
    FF_TRY(ff_compare_marks(&unpacker, BODY_MARKS, marks + GRID_MARKS + FLOW_MARKS, path,
                            "other bodies or motions"));
    return ff_blame_file(FF_CONTEXT(run), take_run(&unpacker, time, run), path);
}

feflow_status feflow_cartesian_read_checkpoint(feflow_cartesian *run, const char *path)
{
    FF_REQUIRE(run, path);
    const feflow_status status = read_run(run, path);
    if (status != FEFLOW_OK && run->started)
        FF_TRY(ff_solids_place(run, &run->solids, run->course.time, run->course.time));
    return status;
}
