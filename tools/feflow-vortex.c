/* Viscous flow round moving bodies, by vortex particles. */
#include "common/json.h"
#include "common/ranks.h"
#include "timed/motions.h"
#include "timed/record.h"
#include "timed/summary.h"
#include "vortex/bodies.h"
#include "vortex/generator.h"
#include "vortex/study.h"

#include <math.h>
#include <string.h>

static const flag run_flags[] = {
    {"--case", "NAME", "cylinder (the default); or the paper's plate, corner or cavity"},
    {"--probe", "X,Y", "record the velocity at a point; may be repeated"},
    {"--gauge", "X1,Y1,X2,Y2", "record the flow across a line, to its left; may be repeated"},
    {"--threads", "N", "(all cores, up to 4)"},
    {0}};

static const flag study_flags[] = {
    {"--study", NULL,
     "run its pairs of Stokes numbers, and write a report into --out (vortex-study)"},
    {"--jobs", "N", "how many processes to start for that, unless run under mpiexec (all cores)"},
    {0}};

static const flag_group groups[] = {{"Run", run_flags},
                                    {"Bodies", body_flags},
                                    {"Their motions", motion_flags},
                                    {"Several bodies", several_bodies_flags},
                                    {"The paper's lid", generator_flags},
                                    {"Particles", particle_flags},
                                    {"Files", record_flags},
                                    {"The paper's cases", study_flags},
                                    {0}};

static const usage tool = {
    "feflow-vortex",
    "Follows the flow round bodies that start from rest, by viscous vortex particles.",
    "feflow-vortex --case cylinder --re 550 --end 3 --out started", groups};

static feflow_status start(void *run, feflow_reason *reason)
{
    return feflow_vortex_start(run, reason);
}

static feflow_status step(void *run, feflow_reason *reason)
{
    return feflow_vortex_step(run, reason);
}

static const feflow_table *history(const void *run)
{
    return feflow_vortex_history(run);
}

static feflow_status write_checkpoint(const void *run, const char *path)
{
    return feflow_vortex_write_checkpoint(run, path);
}

static feflow_status read_checkpoint(void *run, const char *path)
{
    return feflow_vortex_read_checkpoint(run, path);
}

static void snapshot(const void *run, const char *path, canvas *picture)
{
    check(feflow_vortex_write_vtu(run, path));
    paint_particles(run, picture);
}

static void add_instruments(feflow_vortex *run)
{
    for (int i = 0; flags_at(i); i++) {
        const setting *given = flags_at(i);
        double n[4];
        if (strcmp(given->name, "--probe") == 0) {
            parse_numbers(given->name, given->value, ',', 2, n);
            check(feflow_vortex_add_probe(run, (feflow_vec2){n[0], n[1]}));
        } else if (strcmp(given->name, "--gauge") == 0) {
            parse_numbers(given->name, given->value, ',', 4, n);
            check(
                feflow_vortex_add_gauge(run, (feflow_vec2){n[0], n[1]}, (feflow_vec2){n[2], n[3]}));
        }
    }
}

static void report(const scene *flow)
{
    const feflow_table *rows = history(flow->run);
    feflow_statistics *statistics = NULL;
    feflow_table *wall = NULL;
    json_number("spacing", feflow_vortex_spacing(flow->run));
    json_number("steps", (double)feflow_table_row_count(rows));
    if (feflow_table_row_count(rows) > 0)
        check(feflow_statistics_create(rows, "cl,cd,cm,cpower", flow->period, 1e-3,
                                       10 * flow->passage, &statistics));
    report_history(rows, statistics, flow->passage);
    feflow_statistics_destroy(statistics);
    say("%lld particles, %.3g apart near the walls.",
        (long long)feflow_vortex_particle_count(flow->run), feflow_vortex_spacing(flow->run));
    if (!tool_has_folder())
        return;
    check(feflow_vortex_get_wall(flow->run, &wall));
    check(feflow_output_write_csv(wall, out_path("wall.csv")));
    feflow_table_destroy(wall);
}

static void report_jets(const generator *lid, const feflow_vortex *run)
{
    feflow_table *summary = NULL;
    check(feflow_table_create(context, &summary));
    measure_jets(lid, history(run), summary);
    for (int64_t c = 0; c < feflow_table_column_count(summary); c++) {
        const char *key = feflow_table_column_name(summary, c);
        if (strcmp(key, "type") != 0)
            json_number(key, feflow_table_number(summary, 0, key));
        if (strstr(key, "_jet") && !isnan(feflow_table_number(summary, 0, key)))
            say("The mean jet above the %.5s gap has %.3g of the lid's peak speed.", key,
                feflow_table_number(summary, 0, key));
    }
    if (feflow_table_text(summary, 0, "type")) {
        json_text("type", feflow_table_text(summary, 0, "type"));
        say("The flow's type is %s.", feflow_table_text(summary, 0, "type"));
    }
    if (tool_has_folder())
        write_generator_geo(lid);
    feflow_table_destroy(summary);
}

/* Negative for bodies in a stream. */
static int stage_named(const char *name)
{
    static const char *const names[] = {"cylinder", "plate", "corner", "cavity"};
    for (int i = 0; i < COUNT(names); i++)
        if (!name || strcmp(name, names[i]) == 0)
            return i - 1;
    refuse("--case is cylinder, plate, corner or cavity, not '%s'", name);
}

static void refuse_bodies(const char *other)
{
    flags_refuse_all(body_flags, other);
    flags_refuse_all(motion_flags, other);
    flags_refuse_all(several_bodies_flags, other);
}

int main(int argc, char **argv)
{
    tool_start(&tool, argc, argv, is_among("--study", argv));
    if (flag_text("--study")) {
        refuse_bodies("--study");
        flags_refuse_all(run_flags, "--study");
        flags_refuse_all(record_flags, "--study");
        return run_generator_study(argv);
    }
    if (flag_text("--jobs"))
        refuse("--jobs goes with --study; one run takes --threads");
    flags_exclude("--case", "--airfoil");
    flags_exclude("--case", "--geo");
    flags_exclude("--airfoil", "--geo");
    const int kind = stage_named(flag_text("--case"));
    generator lid = {0};
    scene flow;
    if (kind < 0) {
        flags_refuse_all(generator_flags, "a cylinder, an aerofoil or a file");
        flow = make_bodies();
    } else {
        refuse_bodies("the paper's lid, which has --stokes, --amplitude and --cycles");
        lid = read_generator((stage)kind);
        flow =
            (scene){make_generator(&lid), generator_film(&lid), 1, 1 / (2 * M_PI * lid.amplitude)};
    }
    add_instruments(flow.run);
    check(feflow_vortex_set_threads(
        flow.run,
        (int)fmin((double)flag_count("--threads", (long)fmin(4, ranks_available_cores())), 1e9)));
    recorder job = {flow.run,
                    start,
                    step,
                    history,
                    write_checkpoint,
                    read_checkpoint,
                    snapshot,
                    .movie = flow.movie,
                    .end = feflow_vortex_end(flow.run),
                    .interval = 1};
    const feflow_reason reason = record_run(&job, record_start(&job));
    report(&flow);
    if (kind >= 0)
        report_jets(&lid, flow.run);
    feflow_vortex_destroy(flow.run);
    return tool_finish(reason, job.message);
}
