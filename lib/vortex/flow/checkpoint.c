/* Checkpoints. docs/formats.md gives the layout; any change to it needs a new version. */
#include "output/bytes.h"
#include "vortex/flow/run.h"

static const ff_format_id checkpoint_format = {"feflow vortex checkpoint\n",
                                               "checkpoint of a vortex run", 1};
static const size_t largest_checkpoint = (size_t)16 << 30U;

enum {
    GROUPS = 4,
    MARKS = 3, /* In each. */
    PARTICLE_BYTES = 36
};

static const char *const differences[GROUPS] = {"other bodies",
                                                "another fluid, stream or reference",
                                                "other motions", "other probes or gauges"};

static void mix(double marks[MARKS], vec2 vector, double number)
{
    marks[0] = 0.9 * marks[0] + vector.x;
    marks[1] = 0.9 * marks[1] + vector.y;
    marks[2] = 0.9 * marks[2] + number;
}

/* What must be the same in the run that reads it. */
static feflow_status mark_run(const feflow_vortex *run, double time, double marks[GROUPS][MARKS])
{
    for (int b = 0; b < run->shapes.count; b++) {
        const ff_shape *shape = run->shapes.items[b];
        vec2 sum = {0, 0};
        for (int k = 0; k < shape->stroke_count; k++)
            for (int i = 0; i < shape->strokes[k].count; i++)
                sum = vec2_step(sum, (2.0 + k % 7 + i % 5) / shape->strokes[k].count,
                                shape->strokes[k].points[i]);
        mix(marks[0], sum, ff_box_diagonal(shape->box));
        for (int k = 0; k <= 7; k++) {
            ff_pose pose;
            FF_TRY(ff_pose_at(shape->motion, time * sqrt(k / 7.0), &pose));
            mix(marks[2], ff_place(&pose, shape->box.high), pose.turn.y);
        }
    }
    mix(marks[1], run->stream, log(run->viscosity));
    mix(marks[1], (vec2){log(run->length), log(run->speed)}, 0);
    mix(marks[1], run->moment_centre, 0);
    for (int k = 0; k < run->probes.count; k++)
        mix(marks[3], run->probes.items[k], 1);
    for (int k = 0; k < run->gauges.count; k++)
        mix(marks[3], vec2_step(run->gauges.items[k].from, 0.7, run->gauges.items[k].to), 3);
    return FEFLOW_OK;
}

static void put_flow(ff_packer *packer, const feflow_vortex *run)
{
    const ff_flow *flow = &run->now;
    ff_put_vec2(packer, (vec2){flow->last_step, flow->planned_step});
    ff_put_double(packer, flow->factorised);
    for (int b = 0; b < run->walls->body_count; b++)
        ff_put_double(packer, flow->shed[b]);
    ff_put_int(packer, run->walls->drawn.count);
    for (int i = 0; i < run->walls->drawn.count; i++) {
        ff_put_vec2(packer, (vec2){flow->stresses[i].mean_pressure, flow->stresses[i].pressure});
        ff_put_double(packer, flow->stresses[i].shear);
    }
    ff_put_int(packer, flow->cloud.count);
    for (int i = 0; i < flow->cloud.count; i++) {
        const ff_site node = ff_site_nearest(flow->cloud.at[i], flow->cloud.core[i] / FF_CORE);
        ff_put_int(packer, ff_level_of(run, flow->cloud.core[i]));
        ff_put_int(packer, node.i);
        ff_put_int(packer, node.j);
        ff_put_double(packer, flow->cloud.circulation[i]);
        ff_put_vec2(packer, flow->cloud.velocity[i]);
    }
}

feflow_status feflow_vortex_write_checkpoint(const feflow_vortex *vortex, const char *path)
{
    FF_REQUIRE(vortex, path && vortex->started);
    FF_SCRATCH ff_packer packer = {0};
    double marks[GROUPS][MARKS] = {{0}};
    FF_TRY(mark_run(vortex, vortex->now.time, marks));
    ff_seal_begin(&packer, &checkpoint_format);
    ff_put_vec2(&packer, (vec2){vortex->now.time, vortex->walls->spacing});
    for (int k = 0; k < GROUPS * MARKS; k++)
        ff_put_double(&packer, marks[k / MARKS][k % MARKS]);
    put_flow(&packer, vortex);
    ff_put_table(&packer, vortex->history);
    return ff_seal_write(FF_CONTEXT(vortex), &packer, path);
}

static feflow_status take_flow(ff_unpacker *unpacker, const ff_walls *walls, ff_flow *flow)
{
    FF_TRY(ff_flow_allocate(walls, flow));
    flow->last_step = ff_take_double(unpacker);
    flow->planned_step = ff_take_double(unpacker);
    flow->factorised = ff_take_double(unpacker);
    unpacker->failed |= flow->last_step < 0 || flow->planned_step < 0 || flow->factorised < 0 ||
                        flow->factorised > flow->time;
    for (int b = 0; b < walls->body_count; b++)
        flow->shed[b] = ff_take_double(unpacker);
    ff_take_int(unpacker, walls->drawn.count, walls->drawn.count);
    for (int i = 0; i < walls->drawn.count; i++) {
        const vec2 pressures = ff_take_vec2(unpacker);
        flow->stresses[i] = (ff_stress){pressures.x, pressures.y, ff_take_double(unpacker)};
    }
    const int count = ff_take_count(unpacker, PARTICLE_BYTES);
    FF_TRY(ff_cloud_reserve(walls, &flow->cloud, count));
    flow->cloud.count = count;
    for (int k = 0; k < count; k++) {
        const double spacing = ldexp(walls->spacing, ff_take_int(unpacker, 0, FF_LEVELS - 1));
        const int i = ff_take_int(unpacker, -FF_FURTHEST_NODE, FF_FURTHEST_NODE);
        const int j = ff_take_int(unpacker, -FF_FURTHEST_NODE, FF_FURTHEST_NODE);
        flow->cloud.at[k] = ff_site_position((ff_site){i, j}, spacing);
        flow->cloud.core[k] = FF_CORE * spacing;
        flow->cloud.circulation[k] = ff_take_double(unpacker);
        flow->cloud.velocity[k] = ff_take_vec2(unpacker);
    }
    return FEFLOW_OK;
}

static feflow_status take_run(ff_unpacker *unpacker, double time, double spacing,
                              feflow_vortex *run)
{
    FF_SCOPED ff_walls *walls = NULL;
    FF_SCOPED feflow_table *history = NULL;
    __attribute__((cleanup(ff_flow_free))) ff_flow flow = {.time = time};
    unpacker->failed |= !(time >= 0 && spacing > 1e-100 && spacing < 1e100);
    FF_TRY(ff_unpacker_status(unpacker));
    FF_TRY(ff_walls_create(FF_CONTEXT(run), &run->shapes, spacing, &walls));
    FF_TRY(take_flow(unpacker, walls, &flow));
    FF_TRY(feflow_table_create(FF_CONTEXT(run), &history));
    FF_TRY(ff_take_table(unpacker, history));
    unpacker->failed |= unpacker->left > 0;
    FF_TRY(ff_unpacker_status(unpacker));
    FF_TRY(ff_vortex_equip(run, walls));
    FF_SWAP(run->now, flow);
    FF_ASSIGN(run->history, history);
    run->started = true;
    return FEFLOW_OK;
}

feflow_status feflow_vortex_read_checkpoint(feflow_vortex *vortex, const char *path)
{
    FF_REQUIRE(vortex, path);
    FF_SCRATCH ff_bytes file = {0};
    ff_unpacker unpacker;
    double marks[GROUPS][MARKS] = {{0}};
    FF_TRY(ff_file_read(FF_CONTEXT(vortex), path, largest_checkpoint, &file));
    FF_TRY(ff_seal_open(FF_CONTEXT(vortex), &checkpoint_format, path, &file, &unpacker));
    const double time = ff_take_double(&unpacker);
    const double spacing = ff_take_double(&unpacker);
    FF_TRY(mark_run(vortex, time, marks));
    for (int k = 0; k < GROUPS; k++)
        FF_TRY(ff_compare_marks(&unpacker, MARKS, marks[k], path, differences[k]));
    if (!unpacker.failed && vortex->given_spacing > 0 &&
        fabs(vortex->given_spacing - spacing) > 1e-9 * spacing)
        return FF_FAIL(vortex, FEFLOW_ERR_STATE, "%s is of a run with another spacing, %g", path,
                       spacing);
    return ff_blame_file(FF_CONTEXT(vortex), take_run(&unpacker, time, spacing, vortex), path);
}
