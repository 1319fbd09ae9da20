/* A flap behind a plate in hypersonic flow, at rest or being deployed. */
#include "common/json.h"
#include "flap/figures.h"
#include "flap/study.h"
#include "timed/record.h"
#include "timed/summary.h"

#include <math.h>

static const flag flap_flags[] = {
    {"--angle", "DEGREES", "of the flap; without a motion or an end, the flow is steady (0)"},
    {"--deploy", "DEGREES", "raise it smoothly by this much"},
    {"--motion", "FILE.csv",
     "or by a table of t and alpha, or of t and alpha_rate; it is held at the end"},
    {"--end", "SECONDS", "stop at this time (the motion's end)"},
    {"--explicit", NULL, "take explicit steps, which sound limits, in place of --dt"},
    {0}};

static const flag shared_flags[] = {
    {"--rate", "R", "the peak of a deployment, in degrees a second (3000)"},
    {"--dt", "SECONDS",
     "the implicit step (a quarter degree at the peak rate, over the refinement)"},
    {"--transition", "KIND",
     "laminar, turbulent, hinge, separation, fixed, floating, or the Reynolds number of its length "
     "(laminar; in the study, 250000)"},
    {0}};

static const flag study_flags[] = {
    {"--study", NULL,
     "run its static and deployed flaps, and write a report into --out (flap-study)"},
    {"--jobs", "N", "how many processes to start for that, unless run under mpiexec (all cores)"},
    {0}};

static const flag_group groups[] = {{"Flap", flap_flags},
                                    {"Deployment and transition", shared_flags},
                                    {"Stream, model and grid", tunnel_flags},
                                    {"Files", record_flags},
                                    {"The paper's cases", study_flags},
                                    {0}};

static const usage tool = {
    "feflow-flap",
    "Solves the supersonic flow over a plate with a flap, on a Cartesian grid that refines itself.",
    "feflow-flap --angle 20 --transition 250000 --out flap", groups};

static feflow_status start(void *model, feflow_reason *reason)
{
    return feflow_cartesian_start(((ramp *)model)->run, reason);
}

static feflow_status step(void *model, feflow_reason *reason)
{
    return feflow_cartesian_step(((ramp *)model)->run, reason);
}

static const feflow_table *history(const void *model)
{
    return feflow_cartesian_history(((const ramp *)model)->run);
}

static feflow_status write_checkpoint(const void *model, const char *path)
{
    return feflow_cartesian_write_checkpoint(((const ramp *)model)->run, path);
}

static feflow_status read_checkpoint(void *model, const char *path)
{
    return feflow_cartesian_read_checkpoint(((ramp *)model)->run, path);
}

static void snapshot(const void *model, const char *path, canvas *picture)
{
    check(feflow_cartesian_write_vtu(((const ramp *)model)->run, path));
    paint_density(model, picture);
}

static feflow_motion *read_motion(void)
{
    feflow_motion *motion = NULL;

    flags_exclude("--deploy", "--motion");
    if (flag_text("--rate") && !flag_text("--deploy"))
        refuse("--rate goes with --deploy");
    if (flag_text("--deploy"))
        return deployment(flag_positive("--deploy", 0), flag_positive("--rate", 3000));
    if (!flag_text("--motion"))
        return NULL;
    check(feflow_motion_create(context, &motion));
    check(feflow_motion_read_table(motion, flag_text("--motion")));
    check(feflow_motion_set_extension(motion, FEFLOW_HOLD));
    return motion;
}

/* Its greatest angle, and its greatest rate. */
static feflow_vec2 extremes_of(const feflow_motion *motion, double degrees)
{
    enum {
        SAMPLES = 2000
    };
    feflow_vec2 most = {motion ? 0 : degrees, 0};
    for (int k = 0; k <= SAMPLES && motion; k++) {
        const double time = feflow_motion_end(motion) * k / SAMPLES;
        feflow_placement at;
        feflow_placement rate;
        check(feflow_motion_evaluate(motion, time, &at, &rate, NULL));
        if (at.x != 0 || at.y != 0)
            refuse("the flap only turns, but %s shifts it", flag_text("--motion"));
        if (degrees + at.alpha < -0.01)
            refuse("at t = %.4g the flap's angle is %.3g; it must be from 0 to 60 degrees", time,
                   degrees + at.alpha);
        most = (feflow_vec2){fmax(most.x, degrees + at.alpha), fmax(most.y, fabs(rate.alpha))};
    }
    return most;
}

static ramp set_up(void)
{
    feflow_motion *motion = read_motion();
    const feflow_vec2 most = extremes_of(motion, flag_number("--angle", 0));
    flags_exclude("--transition", "--inviscid");
    const ramp model = make_ramp(
        flag_number("--angle", 0), motion, most.x,
        parse_transition(flag_text("--transition") ? flag_text("--transition") : "laminar"));
    feflow_motion_destroy(motion);
    flags_exclude("--dt", "--explicit");
    if (flag_text("--end"))
        check(feflow_cartesian_set_end(model.run, flag_number("--end", 0)));
    const double end = feflow_cartesian_end(model.run);
    if (end == 0 && (flag_text("--dt") || flag_text("--explicit")))
        refuse("a steady flow has no steps; give --end, --deploy or --motion");
    if (end > 0 && !flag_text("--explicit"))
        check(feflow_cartesian_set_implicit_step(
            model.run, flag_positive("--dt", most.y > 0 ? deployment_step(most.y) : end / 100)));
    return model;
}

/* The greatest value on the flap, and its distance along the wall. */
static void json_peak(const feflow_table *wall, const char *column, const ramp *model)
{
    char key[32];
    int64_t peak = -1;
    for (int64_t row = 0; row < feflow_table_row_count(wall); row++) {
        const double distance = feflow_table_number(wall, row, "s");
        if (distance > model->plate && distance < model->plate + model->flap &&
            feflow_table_number(wall, row, column) >
                fmax(0, feflow_table_number(wall, peak, column)))
            peak = row;
    }
    snprintf(key, sizeof key, "peak_%s", column);
    json_number(key, feflow_table_number(wall, peak, column));
    snprintf(key, sizeof key, "peak_%s_s", column);
    json_number(key, feflow_table_number(wall, peak, "s"));
}

static void report(const ramp *model)
{
    const feflow_table *rows = history(model);
    const int64_t last = feflow_table_row_count(rows) - 1;
    const double separation = feflow_table_number(rows, last, "separation");
    const double reattachment = feflow_table_number(rows, last, "reattachment");
    feflow_table *wall = NULL;
    json_number("mach", flag_number("--mach", 6.85));
    json_number("re_per_metre", model->reynolds);
    if (last < 0) {
        static const char *const keys[] = {"cl", "cd", "separation", "reattachment",
                                           "flap_pressure_ratio"};
        for (int k = 0; k < COUNT(keys); k++)
            json_number(keys[k], NAN);
        return;
    }
    json_last_row(rows);
    check(feflow_cartesian_get_wall(model->run, &wall));
    json_peak(wall, "cp", model);
    json_peak(wall, "stanton", model);
    say("At t = %.5g and %.4g degrees, on %.0f cells, the pressure at mid-flap is %.4g times the "
        "stream's.",
        feflow_table_number(rows, last, "t"), feflow_table_number(rows, last, "angle"),
        feflow_table_number(rows, last, "cells"),
        feflow_table_number(rows, last, "flap_pressure_ratio"));
    if (isnan(separation))
        say("The flow does not separate.");
    else if (isnan(reattachment))
        say("The flow separates %.4g m from the leading edge, and does not reattach on the flap.",
            separation);
    else
        say("The flow separates %.4g m from the leading edge, and reattaches at %.4g m.",
            separation, reattachment);
    if (tool_has_folder()) {
        check(feflow_output_write_csv(wall, out_path("wall.csv")));
        chart_ramp_wall(wall, model, "wall");
        draw_schlieren(model, "schlieren");
    }
    if (tool_has_folder() && last > 0)
        chart_bubble(rows, "deployment");
    feflow_table_destroy(wall);
}

int main(int argc, char **argv)
{
    tool_start(&tool, argc, argv, true);
    if (flag_text("--study")) {
        flags_refuse_all(flap_flags, "--study");
        flags_refuse_all(record_flags, "--study");
        return run_flap_study(argv);
    }
    if (flag_text("--jobs"))
        refuse("--jobs goes with --study; for one flow, use mpiexec");
    ramp model = set_up();
    recorder job = {&model,
                    start,
                    step,
                    history,
                    write_checkpoint,
                    read_checkpoint,
                    snapshot,
                    .movie = density_film(&model),
                    .end = feflow_cartesian_end(model.run),
                    .interval = 1};
    const feflow_reason reason = record_run(&job, record_start(&job));
    report(&model);
    feflow_cartesian_destroy(model.run);
    return tool_finish(reason, job.message);
}
