#include "flap/study.h"
#include "flap/figures.h"
#include "timed/cases.h"

#include <math.h>
#include <string.h>

const double pictured_angles[PICTURES] = {10, 20, 30, FULL_ANGLE};

/* The steepest first, since those take longest. */
static const double fine_angles[] = {35, 33,   31.5, 30, 27.5, 25, 22.5, 20, 17.5,
                                     15, 12.5, 10,   8,  7,    6,  5,    4};
static const double coarse_angles[] = {35, 30, 25, 20, 15, 10, 5};
static const char *const other_choices[] = {"hinge",    "separation", "fixed",
                                            "floating", "125000",     "500000"};

enum {
    FIRST_BOUND = DEPLOYMENTS + COUNT(fine_angles),
    FIRST_OTHER = FIRST_BOUND + 2 * COUNT(coarse_angles),
    CASES = FIRST_OTHER + COUNT(other_choices)
};

static const char *chosen_transition(void)
{
    return flag_text("--transition") ? flag_text("--transition") : "250000";
}

static void summarise(const ramp *model, const char *series, const char *onset, feflow_table *rows)
{
    static const char *const columns[] = {"angle", "separation", "reattachment",
                                          "flap_pressure_ratio", "cells"};
    const feflow_table *history = feflow_cartesian_history(model->run);
    check(feflow_table_set_text(rows, 0, "series", series));
    check(feflow_table_set_text(rows, 0, "transition", onset));
    for (int c = 0; c < COUNT(columns); c++)
        check(feflow_table_set_number(
            rows, 0, columns[c],
            feflow_table_number(history, feflow_table_row_count(history) - 1, columns[c])));
}

/* All are on the grid of the full angle, so that a lag is no difference of grids. */
static feflow_reason run_static(int index, feflow_table *rows)
{
    const char *bound = (index - FIRST_BOUND) % 2 ? "turbulent" : "laminar";
    const char *series = index < FIRST_BOUND   ? "transitional"
                         : index < FIRST_OTHER ? bound
                                               : "other";
    const char *onset = index < FIRST_BOUND   ? chosen_transition()
                        : index < FIRST_OTHER ? bound
                                              : other_choices[index - FIRST_OTHER];
    const double angle = index < FIRST_BOUND   ? fine_angles[index - DEPLOYMENTS]
                         : index < FIRST_OTHER ? coarse_angles[(index - FIRST_BOUND) / 2]
                                               : COMPARED_ANGLE;
    const ramp model = make_ramp(angle, NULL, FULL_ANGLE, parse_transition(onset));
    feflow_reason reason = FEFLOW_UNFINISHED;
    check(feflow_cartesian_run(model.run, &reason));
    summarise(&model, series, onset, rows);
    check(feflow_table_set_number(rows, 0, "angle", angle));
    if (index < FIRST_BOUND && angle == COMPARED_ANGLE &&
        feflow_table_row_count(feflow_cartesian_history(model.run)) > 0) {
        feflow_table *wall = NULL;
        check(feflow_cartesian_get_wall(model.run, &wall));
        chart_ramp_wall(wall, &model, "figures/wall");
        draw_schlieren(&model, "figures/schlieren");
        feflow_table_destroy(wall);
    }
    announce_case(reason, "%g degrees, transition %s", angle, onset);
    feflow_cartesian_destroy(model.run);
    return reason;
}

static ramp make_deployment(bool halved)
{
    const double rate = flag_positive("--rate", 3000);
    feflow_motion *motion = deployment(FULL_ANGLE, rate);
    const ramp model = make_ramp(0, motion, FULL_ANGLE, parse_transition(chosen_transition()));
    check(feflow_cartesian_set_implicit_step(
        model.run, flag_positive("--dt", deployment_step(rate)) / (halved ? 2 : 1)));
    feflow_motion_destroy(motion);
    return model;
}

static feflow_reason run_deployment(bool halved, feflow_table *rows)
{
    const ramp model = make_deployment(halved);
    const feflow_table *history = feflow_cartesian_history(model.run);
    const char *series = halved ? "deployed-half-step" : "deployed";
    feflow_reason reason = FEFLOW_UNFINISHED;
    for (int picture = 0; reason == FEFLOW_UNFINISHED;) {
        check(feflow_cartesian_step(model.run, &reason));
        if (halved || picture == PICTURES ||
            !(feflow_table_number(history, feflow_table_row_count(history) - 1, "angle") >=
              pictured_angles[picture] - 1e-4))
            continue;
        char name[32];
        snprintf(name, sizeof name, "figures/deployed%d", picture++);
        draw_density(&model, name);
    }
    summarise(&model, series, chosen_transition(), rows);
    for (int64_t row = 0; row < feflow_table_row_count(history); row++)
        copy_row(history, row, rows);
    check(feflow_output_write_csv(history, out_path("histories/%s.csv", series)));
    announce_case(reason, "%s", series);
    feflow_cartesian_destroy(model.run);
    return reason;
}

static feflow_reason run_case(int index, feflow_table *rows, void *unused)
{
    (void)unused;
    return index < DEPLOYMENTS ? run_deployment(index == 0, rows) : run_static(index, rows);
}

int run_flap_study(char **argv)
{
    flags_exclude("--inviscid", "--study");
    feflow_cartesian_destroy(make_deployment(false).run); /* To refuse a flag early. */
    return run_cases(&(case_list){CASES, "flap-study", run_case, write_flap_report, NULL}, argv);
}
