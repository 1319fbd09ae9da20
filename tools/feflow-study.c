/* The sweep over angles and speeds, the best speed at each angle, and the report. */
#include "common/json.h"
#include "common/ranges.h"
#include "common/ranks.h"
#include "figures/report.h"

#include <stdlib.h>
#include <string.h>

static const flag study_flags[] = {
    {"--alpha", "LIST", "the angles, as 0,5,10 or FROM:TO:STEP (0:20:2)"},
    {"--speed", "LIST", "the cylinder's speeds (0:2:0.5)"},
    {"--vary", "speed=LOW:HIGH", "where the best speed is sought (0:4)"},
    {"--stability", NULL,
     "insist on checking the optima's stability, which is done if the build can"},
    {"--no-stability", NULL, "do not check it"},
    {"--jobs", "N", "how many processes to start, unless run under mpiexec (all cores)"},
    {"--ranks-per-case", "N", "how many of them solve each flow together (1)"},
    {0}};

static const flag_group groups[] = {{"Study", study_flags},
                                    {"Shape", shape_flags},
                                    {"Conditions", condition_flags},
                                    {"Accuracy", accuracy_flags},
                                    {0}};

static const usage tool = {
    "feflow-study",
    "Sweeps the angle of attack and the cylinder's speed, finds the best speed at each angle,\n"
    "and writes a report into --out (study). Run it again to resume.",
    "feflow-study --alpha 0:20:2 --speed 0:2:0.5 --out study", groups};

static bool has_parameter(const feflow_case *flow_case, const char *name)
{
    double value = 0;
    return feflow_case_get(flow_case, name, &value) == FEFLOW_OK;
}

/* Returns how many values there are. */
static size_t set_list(feflow_study *study, const setup *flow, const char *name,
                       const char *fallback,
                       feflow_status (*set)(feflow_study *, size_t, const double *))
{
    if (!flag_text(name) && !has_parameter(flow->flow_case, name + 2))
        return 1;
    size_t count = 0;
    double *values = parse_list(name, flag_text(name) ? flag_text(name) : fallback, &count);
    check(set(study, count, values));
    free(values);
    return count;
}

static void set_options(feflow_study *study, const setup *flow)
{
    if (flag_text("--vary")) {
        range ranges[MAX_RANGES];
        if (read_ranges(flow->flow_case, ranges) != 1 || strcmp(ranges[0].name, "speed") != 0)
            refuse("a study varies the speed alone; feflow-optimize varies more");
        check(feflow_study_set_speed_range(study, ranges[0].low, ranges[0].high));
    }
    flags_exclude("--stability", "--no-stability");
    if (flag_text("--stability") && !feflow_stability_is_available())
        refuse("--stability is absent from this build, which has no SLEPc");
    if (flag_text("--no-stability"))
        check(feflow_study_set_stability(study, 0));
    if (flag_count("--jobs", 1) < 1 || flag_count("--ranks-per-case", 1) < 1)
        refuse("--jobs and --ranks-per-case must be at least 1");
    tool_set_folder(flag_text("--out") ? flag_text("--out") : "study");
    tool_make_subfolder("points");
    tool_make_subfolder("figures");
    check(feflow_study_set_folder(study, out_path("points")));
}

/* A group of ranks takes an angle at a time, so more groups than angles would idle. */
static void start_ranks(long angles, char **argv)
{
    const long per_case = flag_count("--ranks-per-case", 1);
    const long jobs = flag_count("--jobs", ranks_available_cores());
    if (flag_text("--jobs") && jobs % per_case != 0)
        refuse("--ranks-per-case %ld must divide --jobs %ld", per_case, jobs);
    const long cases = jobs / per_case < angles ? jobs / per_case : angles;
    ranks_spread((int)(cases * per_case), argv);
    ranks_group(per_case);
}

static void say_optima(const feflow_table *optima)
{
    if (feflow_table_row_count(optima) > 0)
        say("%7s %11s %10s %9s", "alpha", "best speed", "objective", "error");
    for (int64_t row = 0; row < feflow_table_row_count(optima); row++) {
        char notes[128];
        describe_point(optima, row, notes, sizeof notes);
        say("%7g %11.3f %10.4f %9.1e  %s", feflow_table_number(optima, row, "alpha"),
            feflow_table_number(optima, row, "speed"),
            feflow_table_number(optima, row, "objective"),
            feflow_table_number(optima, row, "objective_error"), notes);
    }
}

static void write_results(const feflow_study *study, const setup *flow)
{
    study_results results = {.flow = flow};
    check(feflow_study_get_sweep(study, &results.sweep));
    check(feflow_study_get_optima(study, &results.optima));
    check(feflow_study_get_history(study, &results.history));
    check(feflow_output_write_csv(results.sweep, out_path("sweep.csv")));
    check(feflow_output_write_csv(results.optima, out_path("optimum.csv")));
    check(feflow_output_write_csv(results.history, out_path("adaptation.csv")));
    write_report(&results);
    say_optima(results.optima);
    say("The report is %s", out_path("report.html"));
    json_number("points", (double)feflow_table_row_count(results.sweep));
    json_text("report", out_path("report.html"));
    json_table("optima", results.optima);
    feflow_table_destroy(results.sweep);
    feflow_table_destroy(results.optima);
    feflow_table_destroy(results.history);
}

int main(int argc, char **argv)
{
    tool_start(&tool, argc, argv, true);
    setup flow = setup_case(false);
    setup_loop(&flow);
    feflow_study *study = NULL;
    check(feflow_study_create(flow.flow_case, flow.adapt, &study));
    const long angles = (long)set_list(study, &flow, "--alpha", "0:20:2", feflow_study_set_angles);
    set_list(study, &flow, "--speed", "0:2:0.5", feflow_study_set_speeds);
    set_options(study, &flow);
    start_ranks(angles, argv);

    feflow_reason reason = FEFLOW_UNFINISHED;
    char message[1200];
    check(feflow_study_run(study, &reason));
    snprintf(message, sizeof message, "%s%s", feflow_context_message(context),
             reason == FEFLOW_CANCELLED ? "; run the same command to go on" : "");
    if (tool_is_root() && reason != FEFLOW_CANCELLED)
        write_results(study, &flow);
    feflow_study_destroy(study);
    setup_free(&flow);
    return tool_finish(reason, message);
}
