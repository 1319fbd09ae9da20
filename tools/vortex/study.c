#include "vortex/study.h"
#include "common/json.h"
#include "figures/gnuplot.h"
#include "figures/html.h"
#include "timed/cases.h"
#include "vortex/generator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct papers_row {
    double large_stokes, small_stokes;
    const char *type, *source;
} papers_row;

/* The longest runs first. */
static const papers_row table[] = {
    {46.515, 9.744, "II", "computed"},  {15.597, 1.794, "II", "computed"},
    {4.652, 0.930, "II", "experiment"}, {13.870, 3.381, "II", "computed"},
    {53.238, 14.589, "I", "computed"},  {34.010, 14.680, "I", "computed"},
    {12.600, 2.960, "I", "experiment"}};

enum {
    PROFILE_POINTS = 240,
    PROFILE_TIMES = 32 /* In a cycle. */
};

/* The paper says that the amplitude in its flows of type II is about ten times that in the others.
 */
static generator generator_of(int index)
{
    generator lid = read_generator(OVER_CAVITY);
    lid.large_stokes = table[index].large_stokes;
    lid.small_stokes = table[index].small_stokes;
    if (!flag_text("--amplitude") && strcmp(table[index].type, "I") == 0)
        lid.amplitude = LOW_AMPLITUDE;
    return lid;
}

/* Adds a row for each point of a line a large gap above the lid: the mean of v there, in the later
 * half of the cycles. */
static feflow_reason run_with_profile(const generator *lid, feflow_vortex *run, feflow_table *rows)
{
    const film movie = generator_film(lid);
    const int samples = PROFILE_TIMES * (int)fmax(floor(lid->cycles / 2), 1);
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_vec2 points[PROFILE_POINTS];
    feflow_vec2 velocities[PROFILE_POINTS];
    double means[PROFILE_POINTS] = {0};
    for (int k = 0; k < PROFILE_POINTS; k++)
        points[k] = (feflow_vec2){movie.frame.left +
                                      (movie.frame.right - movie.frame.left) * k / PROFILE_POINTS,
                                  lid->amplitude + lid->large_gap};
    for (int left = samples; reason == FEFLOW_UNFINISHED;) {
        check(feflow_vortex_step(run, &reason));
        for (; left > 0 && feflow_vortex_time(run) >= lid->cycles - (left - 0.5) / PROFILE_TIMES;
             left--) {
            check(feflow_vortex_get_velocity(run, PROFILE_POINTS, points, velocities));
            for (int k = 0; k < PROFILE_POINTS; k++)
                means[k] += velocities[k].y / (2 * M_PI * lid->amplitude * samples);
        }
    }
    for (int k = 0; k < PROFILE_POINTS && reason == FEFLOW_CONVERGED; k++) {
        check(feflow_table_set_number(rows, k + 1, "x", points[k].x));
        check(feflow_table_set_number(rows, k + 1, "v", means[k]));
    }
    return reason;
}

static feflow_reason run_case(int index, feflow_table *rows, void *unused)
{
    const generator lid = generator_of(index);
    feflow_vortex *run = make_generator(&lid);
    char name[32];
    (void)unused;
    const feflow_reason reason = run_with_profile(&lid, run, rows);
    measure_jets(&lid, feflow_vortex_history(run), rows);
    check(feflow_table_set_text(rows, 0, "papers_type", table[index].type));
    check(feflow_table_set_number(rows, 0, "spacing", feflow_vortex_spacing(run)));
    check(feflow_table_set_number(rows, 0, "particles", (double)feflow_vortex_particle_count(run)));
    check(feflow_output_write_csv(
        feflow_vortex_history(run),
        out_path("histories/stokes%g-%g.csv", lid.large_stokes, lid.small_stokes)));
    snprintf(name, sizeof name, "figures/vorticity%d", index);
    film movie = generator_film(&lid);
    canvas picture = canvas_for(&movie);
    paint_particles(run, &picture);
    canvas_save(&picture, name);
    film_draw_still(&movie, name, feflow_vortex_time(run));
    announce_case(reason, "Stokes numbers %g and %g", lid.large_stokes, lid.small_stokes);
    feflow_vortex_destroy(run);
    return reason;
}

static void chart_profiles(const feflow_table *profiles)
{
    const generator lid = generator_of(0);
    figure drawing;
    figure_begin(&drawing, "figures/jets", "svg", 1100, 420);
    fprintf(
        drawing.script,
        "set multiplot layout 1,2\nset grid linecolor rgb '#cccccc'\nset xlabel 'x; the lid is "
        "from -1 to 0'\nset ylabel 'mean v at y = A + %g, over the peak speed of the lid'\nset key "
        "top center samplen 2\nset autoscale xfix\n",
        lid.large_gap);
    for (int index = 0; index < COUNT(table); index++) {
        const bool opens = index == 0 || strcmp(table[index].type, table[index - 1].type) != 0;
        fputs("# x v\n0 NaN\n", drawing.data);
        for (int64_t row = 0; row < feflow_table_row_count(profiles); row++)
            if (feflow_table_number(profiles, row, "case") == index)
                fprintf(drawing.data, "%.6g %.6g\n", feflow_table_number(profiles, row, "x"),
                        feflow_table_number(profiles, row, "v"));
        fputs("\n\n", drawing.data);
        if (opens)
            fprintf(drawing.script, "\nset title 'Type %s in the paper'\nplot", table[index].type);
        fprintf(drawing.script, "%s data index %d with lines linewidth 1.8 title 'St %g, %g'",
                opens ? "" : ",", index, table[index].large_stokes, table[index].small_stokes);
    }
    fputs("\nunset multiplot\n", drawing.script);
    figure_end(&drawing);
}

static void write_table(FILE *page, const feflow_table *cases)
{
    static const char *const columns[] = {"large_stokes",   "small_stokes",   "amplitude",
                                          "large_gap_flux", "small_gap_flux", "large_gap_jet",
                                          "small_gap_jet"};
    int agreed = 0;
    fputs("<h2>Beside the paper's table</h2>\n<table><tr><th>St, large gap</th><th>St, small "
          "gap</th><th>Amplitude</th>"
          "<th>Flux, large</th><th>Flux, small</th><th>Jet, large</th><th>Jet, small</th><th>Our "
          "type</th>"
          "<th>The paper's</th><th>Notes</th></tr>\n",
          page);
    for (int row = COUNT(table) - 1; row >= 0; row--) {
        const char *type = feflow_table_text(cases, row, "type")
                               ? feflow_table_text(cases, row, "type")
                               : "unknown";
        const char *message = feflow_table_text(cases, row, "message");
        const bool agrees = strcmp(type, table[row].type) == 0;
        fputs(agrees && !message ? "<tr>" : "<tr class=\"bad\">", page);
        for (int c = 0; c < COUNT(columns); c++) {
            const double value = feflow_table_number(cases, row, columns[c]);
            html_estimate(page, c < 3 ? value : round(1000 * value) / 1000 + 0.0, 0);
        }
        fprintf(page, "<td>%s</td><td>%s, %s</td><td>", type, table[row].type, table[row].source);
        html_text(page, message ? message : "");
        fputs("</td></tr>\n", page);
        agreed += agrees;
        say("Stokes numbers %6g and %6g: jets %6.3f and %6.3f, type %s; the paper's is %s",
            table[row].large_stokes, table[row].small_stokes,
            feflow_table_number(cases, row, "large_gap_jet"),
            feflow_table_number(cases, row, "small_gap_jet"), type, table[row].type);
    }
    fprintf(page,
            "</table>\n<p>We agree in <b>%d of %d</b> cases.</p>\n<p class=\"note\">A flux is the "
            "amplitude of the flow "
            "through a gap, over that which the lid displaces. A jet is the mean outward velocity "
            "across "
            "a gap's width, at that height above the lid's highest place, over the lid's peak "
            "speed. Both are "
            "of the later half of the cycles. A flow is of type I if the faster jet is the small "
            "gap's, and "
            "of type II if it is the large gap's. At the small amplitude the jets reach little "
            "further than their gaps' widths, so at one common height, as in the next figure, the "
            "large gap's may be the faster.</p>\n",
            agreed, COUNT(table));
    json_number("agreements", agreed);
}

static void write_report(const feflow_table *cases, const feflow_table *profiles, void *unused)
{
    const generator lid = generator_of(0);
    draft file;
    FILE *page = draft_open(&file);
    (void)unused;
    html_begin(page, "Vortex generators");
    fprintf(
        page,
        "<p>A lid oscillates over a cavity, off its centre, for %g cycles from rest, at the Stokes "
        "numbers "
        "of Koumoutsakos (1995). We take St = &radic;(2&pi;fd&sup2;/&nu;) for a gap d.</p>\n<p>The "
        "paper gives no dimensions, so these are our choice. In widths of the lid, it is %g thick, "
        "the "
        "large gap is %g wide, and the cavity is %g deep below the lid. %s</p>\n",
        lid.cycles, lid.thickness, lid.large_gap, CAVITY_DEPTH,
        flag_text("--amplitude") ? "All cases have one amplitude."
                                 : "The amplitude is ten times larger in the cases that the paper "
                                   "found to be of type II, as it says of its own.");
    write_table(page, cases);
    fputs("<h2>The mean flow above the lid</h2>\n", page);
    chart_profiles(profiles);
    html_figure(page, "figures/jets", "svg", "The large gap is on the left.");
    fputs("<h2>Vorticity at the end</h2>\n", page);
    for (int index = COUNT(table) - 1; index >= 0; index--) {
        char name[32];
        snprintf(name, sizeof name, "figures/vorticity%d", index);
        html_figure(page, name, "png", "Stokes numbers %g and %g, amplitude %g.",
                    table[index].large_stokes, table[index].small_stokes,
                    generator_of(index).amplitude);
    }
    html_end(page);
    draft_save(&file, out_path("report.html"));
}

int run_generator_study(char **argv)
{
    flags_exclude("--stokes", "--study");
    if (flag_number("--cycles", 2) < 2)
        refuse("--study needs at least 2 cycles, since its means are of the later half");
    for (int index = 0; index < COUNT(table); index++) { /* To refuse a flag early. */
        const generator lid = generator_of(index);
        feflow_vortex *run = make_generator(&lid);
        feflow_vortex_destroy(run);
    }
    return run_cases(&(case_list){COUNT(table), "vortex-study", run_case, write_report, NULL},
                     argv);
}
