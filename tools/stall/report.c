/* The report of the study: our figures beside the paper's, and a verdict on each of its trends. */
#include "common/json.h"
#include "figures/gnuplot.h"
#include "figures/html.h"
#include "stall/study.h"

#include <math.h>

/* Cases that differ in one parameter, in its rising order. */
typedef struct group {
    const char *name;
    int count, cases[3];
} group;

static const group slow = {"K 0.25 and Re 10,000, at Mach 0.3, 0.4 and 0.5", 3, {0, 1, 2}};
static const group fast = {"K 0.5 and Re 5000, at Mach 0.2, 0.4 and 0.6", 3, {3, 4, 5}};
static const group by_reynolds = {
    "K 0.5 and Mach 0.4, at Re 5000, 10,000 and 20,000", 3, {4, 6, 7}};
static const group by_frequency = {"Mach 0.4 and Re 10,000, at K 0.25 and 0.5", 2, {1, 6}};

typedef struct trend {
    const char *claim, *measure, *column;
    const group *among;
    double sense; /* 1 if the measure is to rise. */
} trend;

static const char birth[] = "angle at its birth";
static const trend trends[] = {
    {"At K 0.25, the flow reverses earlier at a higher Mach number",
     "angle when the reversal reaches x = 0.15", "reversal_late_alpha", &slow, -1},
    {"At K 0.25, the vortex forms earlier at a higher Mach number", birth, "vortex_alpha", &slow,
     -1},
    {"At K 0.25, the vortex is further downstream at a higher Mach number",
     "its x at 19 degrees, rising", "vortex_x", &slow, 1},
    {"At K 0.25, lift peaks earlier at a higher Mach number", "angle of the greatest lift",
     "cl_max_alpha", &slow, -1},
    {"At K 0.25, the vortex is slower at a higher Mach number", "its speed", "convection_speed",
     &slow, -1},
    {"At K 0.5 and low angles, the flow reverses earlier at a higher Mach number",
     "angle when the reversal reaches x = 0.6", "reversal_early_alpha", &fast, -1},
    {"At K 0.5 and high angles, it reverses later", "angle when the reversal reaches x = 0.15",
     "reversal_late_alpha", &fast, 1},
    {"At K 0.5, the vortex forms later at a higher Mach number", birth, "vortex_alpha", &fast, 1},
    {"At K 0.5, the vortex is further downstream at a higher Mach number",
     "its x at 19 degrees, falling", "vortex_x", &fast, 1},
    {"At K 0.5, the vortex is slower at a higher Mach number", "its speed", "convection_speed",
     &fast, -1},
    {"The vortex forms earlier at a higher Reynolds number", birth, "vortex_alpha", &by_reynolds,
     -1},
    {"Vortices are shed more often at a higher Reynolds number", "peaks of the lift in a cycle",
     "lift_peaks", &by_reynolds, 1},
    {"The vortex forms later at a higher reduced frequency", birth, "vortex_alpha", &by_frequency,
     1}};

static double value_of(const stall_results *results, const trend *own, int k)
{
    return feflow_table_number(results->cases, own->among->cases[k], own->column);
}

static const char *verdict_on(const stall_results *results, const trend *own)
{
    bool holds = true;
    for (int k = 1; k < own->among->count; k++) {
        const double rise = value_of(results, own, k) - value_of(results, own, k - 1);
        if (isnan(rise))
            return "not measured";
        holds = holds && own->sense * rise > 0;
    }
    return holds ? "confirmed" : "different";
}

static void write_trends(FILE *page, const stall_results *results)
{
    feflow_table *verdicts = NULL;
    check(feflow_table_create(context, &verdicts));
    fputs("<h2>The paper's trends</h2>\n<p>A trend is confirmed if each case in turn follows "
          "it.</p>\n"
          "<table><tr><th class=\"words\">The paper finds</th><th class=\"words\">Our "
          "measure</th><th>Case by case</th><th>Verdict</th></tr>\n",
          page);
    for (int t = 0; t < COUNT(trends); t++) {
        const char *verdict = verdict_on(results, &trends[t]);
        char values[64] = "";
        for (int k = 0, used = 0; k < trends[t].among->count; k++)
            used += snprintf(values + used, sizeof values - (size_t)used, "%s%.3g", k ? ", " : "",
                             value_of(results, &trends[t], k));
        fprintf(page,
                "<tr%s><td class=\"words\">%s</td><td "
                "class=\"words\">%s</td><td>%s</td><td>%s</td></tr>\n",
                verdict[0] == 'c' ? "" : " class=\"bad\"", trends[t].claim, trends[t].measure,
                values, verdict);
        say("%-12s %s: %s", verdict, trends[t].claim, values);
        check(feflow_table_set_text(verdicts, t, "claim", trends[t].claim));
        check(feflow_table_set_text(verdicts, t, "verdict", verdict));
    }
    fputs("</table>\n", page);
    json_table("trends", verdicts);
    feflow_table_destroy(verdicts);
}

static void write_speeds(FILE *page, const stall_results *results)
{
    static const char *const columns[] = {"mach",         "re",     "reduced_frequency",
                                          "vortex_alpha", "cl_max", "convection_speed",
                                          "papers_speed"};
    double ours = 0;
    double theirs = 0;
    int count = 0;
    fputs("<h2>The stall vortex, beside the paper's Table "
          "III</h2>\n<table><tr><th>Mach</th><th>Re</th><th>K</th><th>Angle at birth</th>"
          "<th>Greatest cl</th><th>Its speed / U</th><th>The paper's</th><th>Notes</th></tr>\n",
          page);
    for (int row = 0; row < STALL_CASES; row++) {
        const char *message = feflow_table_text(results->cases, row, "message");
        fputs(message ? "<tr class=\"bad\">" : "<tr>", page);
        for (int c = 0; c < COUNT(columns); c++) {
            const double value = feflow_table_number(results->cases, row, columns[c]);
            html_estimate(page,
                          c < 3    ? value
                          : c == 3 ? round(10 * value) / 10
                                   : round(1000 * value) / 1000,
                          0);
        }
        fputs("<td>", page);
        html_text(page, message ? message : "");
        fputs("</td></tr>\n", page);
        count += stall_cases[row].papers_speed > 0;
        theirs += stall_cases[row].papers_speed;
        ours += stall_cases[row].papers_speed > 0
                    ? feflow_table_number(results->cases, row, "convection_speed")
                    : 0;
    }
    fprintf(page,
            "</table>\n<p>Over the paper's five cases our mean speed is <b>%.3f</b>, and its own "
            "%.3f. It sees the vortex appear near 17 degrees "
            "at Mach 0.4, Re 5000 and K 0.5, and we at <b>%.1f</b>.</p>\n<p class=\"note\">We take "
            "the vortex to be a low of the pressure off the wall, "
            "and its speed to be the slope of x against time between the quarter chord and the "
            "trailing edge; the paper gives no rule. "
            "We read the first and last Mach numbers of its Table III as 0.2 and 0.5, as its text "
            "implies.</p>\n",
            ours / count, theirs / count,
            feflow_table_number(results->cases, fast.cases[1], "vortex_alpha"));
    json_number("convection_speed", ours / count);
    json_number("vortex_alpha", feflow_table_number(results->cases, fast.cases[1], "vortex_alpha"));
    say("The mean convection speed is %.3f; the paper's is %.3f.", ours / count, theirs / count);
}

static void chart_group(const stall_results *results, const group *among, const char *name)
{
    static const char *const columns[] = {"t", "alpha", "cl", "reversal", "vortex_x"};
    static const char *const colours[] = {"#0072b2", "#e69f00", "#009e73"};
    static const char *const panels[][3] = {
        {"2:3", "angle of attack (degrees)", "cl"},
        {"4:($6 > 0 ? $2 : NaN)", "x of the flow reversal", "angle of attack, rising"},
        {"($5 > 0 ? $1 : NaN):5", "time", "x of the stall vortex"}};
    figure drawing;
    figure_begin(&drawing, name, "svg", 1260, 420);
    for (int k = 0; k < among->count; k++) {
        fputs("# t alpha cl reversal vortex_x rising\n", drawing.data);
        for (int64_t row = 0; row < feflow_table_row_count(results->histories); row++) {
            if (feflow_table_number(results->histories, row, "case") != among->cases[k])
                continue;
            for (int c = 0; c < COUNT(columns); c++)
                fprintf(drawing.data, "%.6g ",
                        feflow_table_number(results->histories, row, columns[c]));
            fprintf(drawing.data, "%d\n",
                    feflow_table_number(results->histories, row, "t") *
                            stall_cases[among->cases[k]].frequency <
                        M_PI / 2);
        }
        fputs("\n\n", drawing.data);
    }
    fputs("set multiplot layout 1,3\nset grid linecolor rgb '#cccccc'\nset border 3\nset tics "
          "nomirror\nset key top left Left reverse samplen 2\n",
          drawing.script);
    for (int p = 0; p < COUNT(panels); p++) {
        fprintf(drawing.script, "set xlabel '%s'\nset ylabel '%s'\n%s%splot", panels[p][1],
                panels[p][2], p ? "unset key\n" : "", p == 2 ? "set autoscale xfix\n" : "");
        for (int k = 0; k < among->count; k++)
            fprintf(drawing.script,
                    " data index %d using %s with lines linewidth 1.8 linecolor rgb '%s' title 'M "
                    "%g, Re %g'%s",
                    k, panels[p][0], colours[k], stall_cases[among->cases[k]].mach,
                    stall_cases[among->cases[k]].reynolds,
                    k + 1 < among->count ? ", \\\n    " : "\n");
    }
    fputs("unset multiplot\n", drawing.script);
    figure_end(&drawing);
}

void write_stall_report(const stall_results *results)
{
    const group *const charted[] = {&slow, &fast, &by_reynolds};
    draft file;
    FILE *page = draft_open(&file);
    char name[32];
    html_begin(page, "Dynamic stall in compressible flow");
    fputs("<p>", page);
    html_text(page, results->shape->title);
    fprintf(page,
            " pitches about its quarter chord by 10 (1 &minus; cos &omega;t) degrees, for one "
            "cycle from steady laminar flow, "
            "on a C-grid of %d &times; %d points. These are the cases of Guo, Fu and Ma (1994), "
            "who used NACA 0012 and 149 &times; 51.</p>\n",
            (int)feflow_cgrid_ni(results->shape->grid), (int)feflow_cgrid_nj(results->shape->grid));
    write_speeds(page, results);
    write_trends(page, results);
    fputs("<h2>Lift, flow reversal and the vortex's track</h2>\n", page);
    for (int g = 0; g < COUNT(charted); g++) {
        snprintf(name, sizeof name, "figures/tracks%d", g);
        chart_group(results, charted[g], name);
        html_figure(page, name, "svg", "%s.", charted[g]->name);
    }
    fputs("<h2>Density</h2>\n", page);
    for (int c = 0; c < STALL_CASES; c++) {
        snprintf(name, sizeof name, "figures/density%d", c);
        html_figure(page, name, "png",
                    "Mach %g, Re %g, K %g. Contours are %.3g of the stream's density apart.",
                    stall_cases[c].mach, stall_cases[c].reynolds, stall_cases[c].frequency,
                    0.1 * stall_cases[c].mach * stall_cases[c].mach);
    }
    html_end(page);
    draft_save(&file, out_path("report.html"));
}
