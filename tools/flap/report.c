/* The static flaps, and how far the deployed one lags behind them. */
#include "common/json.h"
#include "figures/gnuplot.h"
#include "figures/html.h"
#include "flap/study.h"

#include <math.h>
#include <string.h>

static bool is_of(const feflow_table *cases, int64_t row, const char *series)
{
    return strcmp(feflow_table_text(cases, row, "series"), series) == 0;
}

/* A case that did not converge has no number. */
static double settled(const feflow_table *cases, int64_t row, const char *column)
{
    return row < 0 || feflow_table_text(cases, row, "message")
               ? NAN
               : feflow_table_number(cases, row, column);
}

/* From separation to the hinge, in millimetres; 0 if the flow is attached. */
static double separated_length(const feflow_table *cases, int64_t row)
{
    const double length =
        1000 * (flag_number("--plate", 0.155) - settled(cases, row, "separation"));
    return isnan(length) && !isnan(settled(cases, row, "angle")) ? 0 : length;
}

static int64_t row_of(const feflow_table *cases, const char *series, double angle)
{
    for (int64_t row = DEPLOYMENTS; row < feflow_table_row_count(cases); row++)
        if (is_of(cases, row, series) && feflow_table_number(cases, row, "angle") == angle)
            return row;
    return -1;
}

/* The value of one column when another first passes a level, in one deployment. */
static double when_passing(const feflow_table *details, int index, const char *watched,
                           double level, const char *column)
{
    for (int64_t row = 1; row < feflow_table_row_count(details); row++) {
        const double before = feflow_table_number(details, row - 1, watched) - level;
        const double after = feflow_table_number(details, row, watched) - level;
        if (feflow_table_number(details, row - 1, "case") != index ||
            feflow_table_number(details, row, "case") != index ||
            !(before * after <= 0 && before != after))
            continue;
        const double first = feflow_table_number(details, row - 1, column);
        return first +
               (feflow_table_number(details, row, column) - first) * before / (before - after);
    }
    return NAN;
}

/* A row for each static angle, rising. The lag in angle is how much further the deployed flap has
 * risen when its separation reaches the static one's. */
static feflow_table *find_lags(const feflow_table *cases, const feflow_table *details)
{
    static const char *const columns[] = {"static_angle",        "deployed_angle",
                                          "lag_angle",           "lag_length",
                                          "half_step_lag_angle", "half_step_lag_length"};
    feflow_table *lags = NULL;
    check(feflow_table_create(context, &lags));
    for (int64_t row = feflow_table_row_count(cases) - 1; row >= DEPLOYMENTS; row--) {
        const double angle = settled(cases, row, "angle");
        const double separation = settled(cases, row, "separation");
        if (!is_of(cases, row, "transitional") || isnan(separation))
            continue;
        double values[COUNT(columns)] = {
            angle, when_passing(details, 1, "separation", separation, "angle")};
        for (int index = 0; index < DEPLOYMENTS; index++) {
            values[4 - 2 * index] =
                when_passing(details, index, "separation", separation, "angle") - angle;
            values[5 - 2 * index] =
                (when_passing(details, index, "angle", angle - 1e-4, "separation") - separation) /
                flag_number("--flap", 0.051);
        }
        const int64_t added = feflow_table_row_count(lags);
        for (int c = 0; c < COUNT(columns); c++)
            check(feflow_table_set_number(lags, added, columns[c], values[c]));
    }
    return lags;
}

static double greatest(const feflow_table *table, const char *column)
{
    double most = NAN;
    for (int64_t row = 0; row < feflow_table_row_count(table); row++)
        most = fmax(most, feflow_table_number(table, row, column));
    return most;
}

static void write_statics(FILE *page, const feflow_table *cases)
{
    double incipient = NAN;
    bool between = true;
    fputs("<h2>Static flaps</h2>\n<p>The distance from separation to the hinge, in "
          "millimetres:</p>\n<table><tr><th>Angle</th>"
          "<th>Laminar</th><th>Transitional</th><th>Turbulent</th></tr>\n",
          page);
    for (int64_t row = feflow_table_row_count(cases) - 1; row >= DEPLOYMENTS; row--) {
        const double angle = feflow_table_number(cases, row, "angle");
        if (!is_of(cases, row, "transitional"))
            continue;
        incipient = separated_length(cases, row) > 0 ? fmin(incipient, angle) : incipient;
        if (row_of(cases, "laminar", angle) < 0)
            continue;
        const double lengths[] = {separated_length(cases, row_of(cases, "laminar", angle)),
                                  separated_length(cases, row),
                                  separated_length(cases, row_of(cases, "turbulent", angle))};
        const bool ordered = lengths[0] >= lengths[1] && lengths[1] >= lengths[2];
        between &= ordered;
        fprintf(page, "<tr%s><td>%g</td>", ordered ? "" : " class=\"bad\"", angle);
        for (int k = 0; k < COUNT(lengths); k++)
            html_estimate(page, round(10 * lengths[k]) / 10, 0);
        fputs("</tr>\n", page);
    }
    fprintf(page,
            "</table>\n<p>Of the angles tried, the first that separates is <b>%g degrees</b>; the "
            "paper computes 5, and the experiment gives 6. "
            "The transitional lengths %s between the laminar and the turbulent ones.</p>\n<p>The "
            "other choices of transition, at %g degrees:</p>\n"
            "<table><tr><th>Transition</th><th>Length</th></tr>\n",
            incipient, between ? "all lie" : "do <b>not</b> all lie", COMPARED_ANGLE);
    for (int64_t row = DEPLOYMENTS; row < feflow_table_row_count(cases); row++)
        if (is_of(cases, row, "other"))
            fprintf(page, "<tr><td>%s</td><td>%.1f</td></tr>\n",
                    feflow_table_text(cases, row, "transition"), separated_length(cases, row));
    fputs("</table>\n", page);
    json_number("incipient_angle", incipient);
    json_flag("transitional_between", between);
    say("Separation is first seen at %g degrees; the paper has 5, and the experiment 6.",
        incipient);
    say("The transitional lengths %s between the laminar and the turbulent ones.",
        between ? "all lie" : "do not all lie");
}

static void chart_lags(const feflow_table *cases, const feflow_table *details,
                       const feflow_table *lags)
{
    static const char *const series[] = {"laminar", "transitional", "turbulent"};
    figure drawing;
    figure_begin(&drawing, "figures/lags", "svg", 1260, 420);
    for (int k = 0; k < COUNT(series) + DEPLOYMENTS; k++) {
        const feflow_table *table = k < COUNT(series) ? cases : details;
        fputs("# angle, and the distance from separation to the hinge\n0 NaN\n", drawing.data);
        for (int64_t row = 0; row < feflow_table_row_count(table); row++)
            if (k < COUNT(series) ? is_of(cases, row, series[k])
                                  : feflow_table_number(details, row, "case") == k - COUNT(series))
                fprintf(drawing.data, "%.6g %.6g\n", feflow_table_number(table, row, "angle"),
                        separated_length(table, row));
        fputs("\n\n", drawing.data);
    }
    fputs("0 0 0 0 0 0\n", drawing.data);
    for (int64_t k = 0; k < feflow_table_row_count(lags) * feflow_table_column_count(lags); k++) {
        const int64_t column = k % feflow_table_column_count(lags);
        fprintf(drawing.data, "%.6g%c",
                feflow_table_number(lags, k / feflow_table_column_count(lags),
                                    feflow_table_column_name(lags, column)),
                column + 1 < feflow_table_column_count(lags) ? ' ' : '\n');
    }
    fputs("set multiplot layout 1,3\nset grid linecolor rgb '#cccccc'\nset border 3\nset tics "
          "nomirror\nset key top left Left reverse samplen 2\n"
          "set xlabel 'angle of the flap (degrees)'\nset xrange [0:35]\nset style data "
          "linespoints\nset ylabel 'separation to hinge (mm)'\n"
          "plot data index 0 pointtype 7 linecolor rgb '#009e73' title 'laminar', data index 1 "
          "pointtype 7 linecolor rgb '#0072b2' title 'transitional', \\\n"
          "     data index 2 pointtype 7 linecolor rgb '#555555' title 'turbulent', data index 4 "
          "with lines linewidth 2 linecolor rgb '#e69f00' title 'deployed'\n"
          "set ylabel 'lag in length, over that of the flap'\n"
          "plot data index 5 using 1:4 pointtype 7 linecolor rgb '#e69f00' title 'deployed', data "
          "index 5 using 1:6 pointtype 6 linecolor rgb 'black' title 'half the step'\n"
          "set ylabel 'lag in angle (degrees)'\nunset key\n"
          "plot data index 5 using 2:3 pointtype 7 linecolor rgb '#e69f00', data index 5 using ($1 "
          "+ $5):5 pointtype 6 linecolor rgb 'black'\nunset multiplot\n",
          drawing.script);
    figure_end(&drawing);
}

static void write_deployment(FILE *page, const feflow_table *cases, const feflow_table *details)
{
    static const char *const columns[] = {"lag_angle", "half_step_lag_angle", "lag_length"};
    feflow_table *lags = find_lags(cases, details);
    double difference = NAN;
    for (int angle = 1; angle < FULL_ANGLE; angle++)
        difference = fmax(difference, fabs(when_passing(details, 0, "angle", angle, "separation") -
                                           when_passing(details, 1, "angle", angle, "separation")));
    fprintf(page,
            "<h2>The deployed flap</h2>\n<p>Our peak lag is <b>%.1f degrees</b>; the paper "
            "computes 5, and the experiment gives 6. With half the time "
            "step it is %.1f, and the separation differs by at most %.2f mm. In length the peak "
            "lag is %.2f of the flap.</p>\n"
            "<p class=\"note\">The lag in angle is how much further the deployed flap has risen "
            "when its separation reaches that of a static one. "
            "It depends on the deployment's history, and the paper's is in a figure that we "
            "lack.</p>\n",
            greatest(lags, columns[0]), greatest(lags, columns[1]), 1000 * difference,
            greatest(lags, columns[2]));
    for (int c = 0; c < COUNT(columns); c++) {
        char key[32];
        snprintf(key, sizeof key, "peak_%s", columns[c]);
        json_number(key, greatest(lags, columns[c]));
    }
    json_number("half_step_difference", difference);
    json_table("lags", lags);
    say("The peak lag is %.1f degrees, and %.1f with half the step; the paper has 5, and the "
        "experiment 6.",
        greatest(lags, columns[0]), greatest(lags, columns[1]));
    check(feflow_output_write_csv(lags, out_path("lags.csv")));
    chart_lags(cases, details, lags);
    html_figure(page, "figures/lags", "svg", "Separation, and its lag in length and in angle.");
    feflow_table_destroy(lags);
}

void write_flap_report(const feflow_table *cases, const feflow_table *details, void *unused)
{
    draft file;
    FILE *page = draft_open(&file);
    char wall[32] = "adiabatic";
    (void)unused;
    if (!flag_text("--adiabatic"))
        snprintf(wall, sizeof wall, "at %g K", flag_number("--wall-temperature", 293));
    html_begin(page, "A flap deployed in hypersonic flow");
    fprintf(page,
            "<p>A plate of %g mm with a flap of %g mm, at Mach %g, after Roper and Edwards (2000). "
            "The transitional cases have "
            "<code>--transition %s</code>. The paper gives no wall temperature, and we lack its "
            "deployment's history. So our wall is "
            "%s, and our flap rises to %g degrees as 1 &minus; cos, at a peak of %g degrees a "
            "second.</p>\n",
            1000 * flag_number("--plate", 0.155), 1000 * flag_number("--flap", 0.051),
            flag_number("--mach", 6.85), feflow_table_text(cases, 0, "transition"), wall,
            FULL_ANGLE, flag_number("--rate", 3000));
    for (int64_t row = 0; row < feflow_table_row_count(cases); row++) {
        if (!feflow_table_text(cases, row, "message"))
            continue;
        fprintf(page, "<p class=\"note\">%s, %g degrees: ", feflow_table_text(cases, row, "series"),
                feflow_table_number(cases, row, "angle"));
        html_text(page, feflow_table_text(cases, row, "message"));
        fputs("</p>\n", page);
    }
    write_statics(page, cases);
    html_figure(page, "figures/schlieren", "png", "The transitional flow at %g degrees.",
                COMPARED_ANGLE);
    html_figure(page, "figures/wall", "svg", "Its pressure, friction and heating.");
    write_deployment(page, cases, details);
    for (int k = 0; k < PICTURES; k++) {
        char name[32];
        snprintf(name, sizeof name, "figures/deployed%d", k);
        html_figure(page, name, "png",
                    "The density over the stream's, as the flap passes %g degrees.",
                    pictured_angles[k]);
    }
    html_end(page);
    draft_save(&file, out_path("report.html"));
}
