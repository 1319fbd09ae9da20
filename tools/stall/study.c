#include "stall/study.h"
#include "stall/figures.h"
#include "timed/cases.h"

#include <math.h>

const flag study_flags[] = {
    {"--study", NULL,
     "run its Mach, frequency and Reynolds cases, and write a report into --out (stall-study)"},
    {"--jobs", "N", "how many processes to start for that, unless run under mpiexec (all cores)"},
    {0}};

/* The longest first. */
const stall_case stall_cases[STALL_CASES] = {{0.3, 10000, 0.25, 0},     {0.4, 10000, 0.25, 0.396},
                                             {0.5, 10000, 0.25, 0.366}, {0.2, 5000, 0.5, 0.356},
                                             {0.4, 5000, 0.5, 0.337},   {0.6, 5000, 0.5, 0.283},
                                             {0.4, 10000, 0.5, 0},      {0.4, 20000, 0.5, 0}};

/* The angles of the pictures; those after the peak are negated. */
static const double pictured[] = {12, 17, 19, -19.9, -16, -8};

enum {
    ROWS_KEPT = 400
};

static double time_of_picture(int index, double period)
{
    const double phase = acos(1 - fabs(pictured[index]) / 10) / (2 * M_PI);
    return period * (pictured[index] > 0 ? phase : 1 - phase);
}

static feflow_reason run_with_pictures(const wing *flow, int64_t index)
{
    const double period = feflow_stall_end(flow->run);
    feflow_reason reason = FEFLOW_UNFINISHED;
    figure drawing;
    char name[32];
    int panel = 0;
    snprintf(name, sizeof name, "figures/density%d", (int)index);
    contours_begin(&drawing, name, 2, COUNT(pictured) / 2);
    while (reason == FEFLOW_UNFINISHED) {
        check(feflow_stall_step(flow->run, &reason));
        if (panel == COUNT(pictured) ||
            feflow_stall_time(flow->run) < time_of_picture(panel, period))
            continue;
        char title[48];
        snprintf(title, sizeof title, "%.0f degrees, %s", fabs(pictured[panel]),
                 pictured[panel] > 0 ? "rising" : "falling");
        contours_add(&drawing, panel++, flow, stall_cases[index].mach, title);
    }
    contours_end(&drawing);
    return reason;
}

/* The angle at which the reversal first comes forward to this x. */
static double angle_of_reversal(const feflow_table *history, double x)
{
    for (int64_t row = 0; row < feflow_table_row_count(history); row++)
        if (feflow_table_number(history, row, "reversal") <= x)
            return feflow_table_number(history, row, "alpha");
    return NAN;
}

/* Peaks that stand out by a hundredth. */
static double count_peaks(const feflow_table *history, const char *column)
{
    double turning = feflow_table_number(history, 0, column);
    double sense = 1;
    double peaks = 0;
    for (int64_t row = 1; row < feflow_table_row_count(history); row++) {
        const double rise = sense * (feflow_table_number(history, row, column) - turning);
        turning += rise > 0 || rise < -0.01 ? sense * rise : 0;
        peaks += rise < -0.01 && sense > 0;
        sense = rise < -0.01 ? -sense : sense;
    }
    return peaks;
}

static void summarise(const wing *flow, int64_t index, feflow_table *rows)
{
    static const char *const columns[] = {"mach",
                                          "re",
                                          "reduced_frequency",
                                          "vortex_alpha",
                                          "convection_speed",
                                          "papers_speed",
                                          "vortex_x",
                                          "cl_max",
                                          "cl_max_alpha",
                                          "reversal_early_alpha",
                                          "reversal_late_alpha",
                                          "lift_peaks"};
    const stall_case *own = &stall_cases[index];
    const feflow_table *history = feflow_stall_history(flow->run);
    const int64_t count = feflow_table_row_count(history);
    feflow_table *vortices = NULL;
    int64_t peak = 0;
    for (int64_t row = 0; row < count; row++)
        peak = feflow_table_number(history, row, "cl") > feflow_table_number(history, peak, "cl")
                   ? row
                   : peak;
    check(feflow_stall_get_vortices(flow->run, &vortices));
    /* Where the vortex is at one phase: 19 degrees rising in the slow cycle, and falling in the
     * fast. */
    const int64_t phase = (int64_t)((double)count * (own->frequency < 0.5 ? 0.428 : 0.572));
    const double values[] = {own->mach,
                             own->reynolds,
                             own->frequency,
                             feflow_table_number(vortices, 0, "alpha"),
                             feflow_table_number(vortices, 0, "speed"),
                             own->papers_speed > 0 ? own->papers_speed : NAN,
                             feflow_table_number(history, phase, "vortex_x"),
                             feflow_table_number(history, peak, "cl"),
                             feflow_table_number(history, peak, "alpha"),
                             angle_of_reversal(history, 0.6),
                             angle_of_reversal(history, 0.15),
                             count_peaks(history, "cl")};
    for (int c = 0; c < COUNT(columns); c++)
        check(feflow_table_set_number(rows, 0, columns[c], values[c]));
    feflow_table_destroy(vortices);
}

/* The rows after its summary are its history. */
static feflow_reason run_case(int index, feflow_table *rows, void *user)
{
    const stall_case *own = &stall_cases[index];
    wing flow = *(const wing *)user;
    feflow_motion *motion = papers_motion(own->frequency, (feflow_vec2){0.25, 0});
    make_run(&flow, own->mach, own->reynolds);
    check(feflow_stall_set_motion(flow.run, motion));
    const feflow_reason reason = run_with_pictures(&flow, index);
    summarise(&flow, index, rows);
    const feflow_table *history = feflow_stall_history(flow.run);
    const int64_t count = feflow_table_row_count(history);
    for (int64_t row = 0; row < count; row += 1 + count / ROWS_KEPT)
        copy_row(history, row, rows);
    check(feflow_output_write_csv(history, out_path("histories/mach%g-re%g-k%g.csv", own->mach,
                                                    own->reynolds, own->frequency)));
    announce_case(reason, "Mach %g, Re %g, K %g", own->mach, own->reynolds, own->frequency);
    feflow_motion_destroy(motion);
    feflow_stall_destroy(flow.run);
    return reason;
}

static void report(const feflow_table *cases, const feflow_table *histories, void *shape)
{
    write_stall_report(&(stall_results){shape, cases, histories});
}

int run_study(char **argv)
{
    wing shape = make_grid();
    make_run(&shape, stall_cases[0].mach, stall_cases[0].reynolds); /* To refuse a flag early. */
    feflow_stall_destroy(shape.run);
    const int status =
        run_cases(&(case_list){STALL_CASES, "stall-study", run_case, report, &shape}, argv);
    feflow_cgrid_destroy(shape.grid);
    return status;
}
