/* An aerofoil in compressible flow, at rest or in motion. */
#include "common/json.h"
#include "common/ranks.h"
#include "stall/figures.h"
#include "stall/study.h"
#include "timed/motions.h"
#include "timed/record.h"
#include "timed/summary.h"

#include <math.h>

static const flag flow_flags[] = {
    {"--mach", "M", "of the stream"},
    {"--re", "RE", "the Reynolds number"},
    {"--inviscid", NULL, "solve Euler's equations instead"},
    {"--alpha", "DEGREES", "the angle of attack; without a motion or an end, the flow is steady"},
    {"--reduced-frequency", "K", "pitch by 10 (1 - cos wt) degrees, where w = 2 K"},
    {"--pivot", "X,Y", "of the motion and of moments (0.25,0)"},
    {"--end", "T", "stop at this time (one period, or the table's end)"},
    {"--cycles", "N", "or after this many periods"},
    {"--threads", "N", "(one for each 20000 points, up to all cores)"},
    {0}};

static const flag_group groups[] = {{"Flow", flow_flags},
                                    {"Other motions", motion_flags},
                                    {"Grid", grid_flags},
                                    {"Gas and scheme", scheme_flags},
                                    {"Files", record_flags},
                                    {"The paper's cases", study_flags},
                                    {0}};

static const usage tool = {
    "feflow-stall",
    "Solves compressible flow round an aerofoil that is at rest or moves, on a C-grid.",
    "feflow-stall --mach 0.4 --re 5000 --reduced-frequency 0.5 --out stall", groups};

static feflow_status start(void *flow, feflow_reason *reason)
{
    return feflow_stall_start(((wing *)flow)->run, reason);
}

static feflow_status step(void *flow, feflow_reason *reason)
{
    return feflow_stall_step(((wing *)flow)->run, reason);
}

static const feflow_table *history(const void *flow)
{
    return feflow_stall_history(((const wing *)flow)->run);
}

static feflow_status write_checkpoint(const void *flow, const char *path)
{
    return feflow_stall_write_checkpoint(((const wing *)flow)->run, path);
}

static feflow_status read_checkpoint(void *flow, const char *path)
{
    return feflow_stall_read_checkpoint(((wing *)flow)->run, path);
}

static void snapshot(const void *flow, const char *path, canvas *picture)
{
    const point_values field =
        values_of(flow, flag_text("--inviscid") ? FEFLOW_MACH : FEFLOW_VORTICITY);
    check(feflow_stall_write_vtu(((const wing *)flow)->run, path));
    for (int64_t t = 0; t < triangle_count(&field); t++) {
        feflow_vec2 corners[3];
        double values[3];
        get_triangle(&field, t, corners, values);
        canvas_triangle(picture, corners, values);
    }
    write_outline(picture->bodies, &field);
    point_values_free(&field);
}

static motions set_motion(const wing *flow)
{
    double pivot[2] = {0.25, 0};
    if (flag_text("--pivot"))
        parse_numbers("--pivot", flag_text("--pivot"), ',', 2, pivot);
    motions moving = read_motions((feflow_vec2){pivot[0], pivot[1]});
    if (moving.count > 0 && flag_text("--reduced-frequency"))
        refuse("--reduced-frequency is a motion, and cannot be used with another");
    if (flag_text("--reduced-frequency")) {
        moving.of[0] = papers_motion(flag_positive("--reduced-frequency", 0),
                                     (feflow_vec2){pivot[0], pivot[1]});
    } else if (moving.count == 0) {
        check(feflow_motion_create(context, &moving.of[0]));
        check(feflow_motion_set_pivot(moving.of[0], (feflow_vec2){pivot[0], pivot[1]}));
    }
    check(feflow_stall_set_motion(flow->run, moving.of[0]));
    check(feflow_stall_set_alpha(flow->run, flag_number("--alpha", 0)));
    flags_exclude("--end", "--cycles");
    if (flag_text("--cycles") && feflow_motion_period(moving.of[0]) == 0)
        refuse("--cycles needs a motion with a period; give --end");
    if (flag_text("--end") || flag_text("--cycles"))
        check(feflow_stall_set_end(flow->run,
                                   flag_number("--end", flag_positive("--cycles", 0) *
                                                            feflow_motion_period(moving.of[0]))));
    if (moving.count > 0 && feflow_stall_end(flow->run) == 0)
        refuse("this motion has no period and no end; give --end");
    moving.count = 1;
    return moving;
}

static void report_steady(const feflow_table *rows)
{
    static const char *const keys[] = {"cl", "cd", "cm", "cd_pressure", "cd_friction"};
    json_last_row(rows);
    say("Steady flow, after %.0f iterations:", feflow_table_number(rows, 0, "iterations"));
    for (int i = 0; i < COUNT(keys); i++)
        say("  %-12s %11.5g", keys[i], feflow_table_number(rows, 0, keys[i]));
    if (!isnan(feflow_table_number(rows, 0, "reversal")))
        say("The flow leaves the upper surface at x = %.3f.",
            feflow_table_number(rows, 0, "reversal"));
}

static void report_vortices(const wing *flow)
{
    feflow_table *vortices = NULL;
    check(feflow_stall_get_vortices(flow->run, &vortices));
    json_table("vortices", vortices);
    json_number("vortex_alpha", feflow_table_number(vortices, 0, "alpha"));
    json_number("convection_speed", feflow_table_number(vortices, 0, "speed"));
    for (int64_t row = 0; row < feflow_table_row_count(vortices); row++) {
        char speed[48] = "";
        if (!isnan(feflow_table_number(vortices, row, "speed")))
            snprintf(speed, sizeof speed, ", and travels at %.3f U",
                     feflow_table_number(vortices, row, "speed"));
        say("A stall vortex forms at t = %.3f and %.1f degrees%s.",
            feflow_table_number(vortices, row, "t"), feflow_table_number(vortices, row, "alpha"),
            speed);
    }
    feflow_table_destroy(vortices);
}

static void report(const wing *flow, double period)
{
    const feflow_table *rows = history(flow);
    feflow_statistics *statistics = NULL;
    feflow_table *wall = NULL;
    json_number("mach", flag_number("--mach", 0));
    json_number("re", flag_number("--re", INFINITY));
    json_number("alpha", flag_number("--alpha", 0));
    json_number("separation",
                feflow_table_number(rows, feflow_table_row_count(rows) - 1, "reversal"));
    if (feflow_table_row_count(rows) > 1)
        check(feflow_statistics_create(rows, "cl,cd,cm,cpower", period, 1e-3, 10, &statistics));
    if (feflow_table_row_count(rows) == 1)
        report_steady(rows);
    else
        report_history(rows, statistics, 1);
    feflow_statistics_destroy(statistics);
    report_vortices(flow);
    if (!tool_has_folder())
        return;
    figure drawing;
    check(feflow_stall_get_wall(flow->run, &wall));
    check(feflow_output_write_csv(wall, out_path("wall.csv")));
    chart_wall(wall, "wall");
    feflow_table_destroy(wall);
    draw_grid(flow, "mesh");
    if (feflow_table_number(rows, feflow_table_row_count(rows) - 1, "x") != 0 ||
        feflow_table_number(rows, feflow_table_row_count(rows) - 1, "y") != 0)
        return;
    contours_begin(&drawing, "density", 1, 1);
    contours_add(&drawing, 0, flow, flag_number("--mach", 0), "density");
    contours_end(&drawing);
}

int main(int argc, char **argv)
{
    tool_start(&tool, argc, argv, is_among("--study", argv));
    if (flag_text("--study")) {
        flags_refuse_all(flow_flags, "--study");
        flags_refuse_all(motion_flags, "--study");
        flags_refuse_all(record_flags, "--study");
        return run_study(argv);
    }
    flags_exclude("--re", "--inviscid");
    flags_exclude("--constant-viscosity", "--inviscid");
    if (flag_text("--jobs"))
        refuse("--jobs goes with --study; one run takes --threads");
    if (!flag_text("--mach") || (!flag_text("--re") && !flag_text("--inviscid")))
        refuse("give --mach, and --re or --inviscid; or --study");
    const double mach = flag_number("--mach", 0);
    wing flow = make_grid();
    make_run(&flow, mach, flag_number("--re", INFINITY));
    const double points = (double)(feflow_cgrid_ni(flow.grid) * feflow_cgrid_nj(flow.grid));
    check(feflow_stall_set_threads(
        flow.run, (int)fmin((double)flag_count("--threads", (long)fmin(1 + points / 20000,
                                                                       ranks_available_cores())),
                            1e9)));
    const motions moving = set_motion(&flow);
    const double end = feflow_stall_end(flow.run);
    const window swept = motions_sweep(&moving, (window){0, 1, -0.1, 0.1}, end);
    const window frame = film_window(swept, (window){-INFINITY, INFINITY, -INFINITY, INFINITY}, 1);
    recorder job = {&flow,
                    start,
                    step,
                    history,
                    write_checkpoint,
                    read_checkpoint,
                    snapshot,
                    .movie = flag_text("--inviscid") ? (film){"mach", frame, 0, 1.8 * mach}
                                                     : (film){"vorticity", frame, -2, 2},
                    .end = end,
                    .interval = 1};
    const feflow_reason reason = record_run(&job, record_start(&job));
    report(&flow, motions_period(&moving));
    motions_free(&moving);
    feflow_stall_destroy(flow.run);
    feflow_cgrid_destroy(flow.grid);
    return tool_finish(reason, job.message);
}
