#include "timed/stepping.h"

#include <math.h>
#include <string.h>

const flag course_flags[] = {
    {"--end", "T", "stop at this time (the table's end; else when the flow is periodic or steady)"},
    {"--settle", "R", "which it is when its forces repeat to this fraction (1e-3)"},
    {"--max-time", "T", "how long to wait for that (200 chords of travel, or 40 periods)"},
    {"--start", "steady|rest", "from the steady flow, or impulsively from rest (steady)"},
    {"--disturb", "A",
     "add an eddy of this strength to the start (if unforced 0.1, or 0.01 with --end)"},
    {"--pulse", "NAMES=A,F[,PHASE]",
     "multiply their velocity or rotation by 1 + A sin(2 pi F t + PHASE)"},
    {0}};

const flag stepping_flags[] = {
    {"--step-tol", "E", "the error of one step in the velocity, over the stream's (1e-4)"},
    {"--max-dt", "DT", "the longest step (a 16th of a chord's travel)"},
    {"--dt", "DT", "take steps of this length instead"},
    {"--order", "2|3", "of the backward differences (3)"},
    {0}};

enum {
    MAX_PULSES = 16
};

motions motions_for(const feflow_case *flow_case)
{
    feflow_problem *problem = NULL;
    check(feflow_case_make_problem(flow_case, &problem));
    const feflow_vec2 pivot = feflow_problem_moment_centre(problem);
    feflow_problem_destroy(problem);
    return read_motions(pivot);
}

static int pulse(double time, double *factor, void *user)
{
    const double *harmonic = user;
    *factor = 1 + harmonic[0] * sin(2 * M_PI * (harmonic[1] * time + harmonic[2] / 360));
    return 0;
}

static void set_pulses(feflow_unsteady *run)
{
    static double harmonics[MAX_PULSES][3]; /* The run reads them at every step. */
    for (int i = 0, count = 0; flags_at(i); i++) {
        if (strcmp(flags_at(i)->name, "--pulse") != 0)
            continue;
        char names[1024];
        const char *text = parse_name(flags_at(i)->value, names, sizeof names);
        if (!text || count == MAX_PULSES)
            refuse("--pulse needs NAMES=A,F[,PHASE], at most %d times", MAX_PULSES);
        double *harmonic = harmonics[count++];
        parse_harmonic("--pulse", text, harmonic);
        check(feflow_unsteady_set_modulation(run, names, pulse, harmonic, 1 / harmonic[1]));
    }
}

static void set_course(feflow_unsteady *run, const feflow_field *stored)
{
    if (flag_text("--start"))
        check(feflow_unsteady_start_from(run,
                                         (feflow_start)flag_choice("--start", "steady", "rest")));
    else if (stored)
        check(feflow_unsteady_set_start(run, stored));
    if (flag_text("--disturb"))
        check(feflow_unsteady_set_disturbance(run, flag_number("--disturb", 0)));
    flags_exclude("--end", "--max-time");
    if (flag_text("--end"))
        check(feflow_unsteady_set_end(run, flag_number("--end", 0)));
    check(feflow_unsteady_set_settling(run, flag_number("--settle", 1e-3),
                                       flag_positive("--max-time", 0)));
}

static void set_accuracy(feflow_unsteady *run)
{
    flags_exclude("--dt", "--step-tol");
    flags_exclude("--dt", "--max-dt");
    flags_exclude("--eta", "--no-adapt");
    if (flag_text("--step-tol"))
        check(feflow_unsteady_set_step_tolerance(run, flag_number("--step-tol", 0)));
    if (flag_text("--max-dt"))
        check(feflow_unsteady_set_max_step(run, flag_number("--max-dt", 0)));
    check(feflow_unsteady_set_fixed_step(run, flag_positive("--dt", 0)));
    if (flag_text("--order"))
        check(feflow_unsteady_set_order(run, (int)fmin((double)flag_count("--order", 0), 1e9)));
    if (flag_text("--eta") || flag_text("--no-adapt"))
        check(feflow_unsteady_set_target(run, flag_positive("--eta", 0)));
    if (flag_text("--max-triangles"))
        check(feflow_unsteady_set_max_triangles(run, flag_count("--max-triangles", 0)));
}

int prepare_run(const feflow_case *flow_case, feflow_unsteady *run, void *user)
{
    const setup *flow = user;
    const motions all = motions_for(flow_case);
    for (int i = 0; i < all.count; i++)
        check(feflow_unsteady_set_motion(run, all.boundaries[i], all.of[i]));
    motions_free(&all);
    set_pulses(run);
    set_course(run, flow->start);
    set_accuracy(run);
    return 0;
}
