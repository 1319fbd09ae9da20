#include "figures/traces.h"
#include "figures/gnuplot.h"

#include <math.h>
#include <string.h>

static const char *const columns[] = {"t", "cl", "cd", "cm", "cpower", "alpha", "y", "x"};
static const char *const labels[] = {
    "time", "cl", "cd", "cm", "cpower", "angle of attack (degrees)", "heave", "surge"};

enum {
    TIME,
    LIFT,
    DRAG,
    MOMENT,
    POWER,
    ANGLE,
    HEAVE,
    SURGE,
    MOST_POINTS = 6000
};

typedef struct span {
    double low, high;
} span;

static double last_time(const feflow_table *history)
{
    return feflow_table_number(history, feflow_table_row_count(history) - 1, "t");
}

static span span_from(const feflow_table *history, int column, double from)
{
    span found = {INFINITY, -INFINITY};
    for (int64_t row = 0; row < feflow_table_row_count(history); row++) {
        const double value = feflow_table_number(history, row, columns[column]);
        if (feflow_table_number(history, row, "t") >= from)
            found = (span){fmin(found.low, value), fmax(found.high, value)};
    }
    return found;
}

static bool varies(const feflow_table *history, int column)
{
    const span all = span_from(history, column, 0);
    return all.high > all.low;
}

/* All of the values, unless the first moments of an impulsive start would dwarf the rest. */
static void set_range(FILE *script, char axis, const feflow_table *history, int column)
{
    const span all = span_from(history, column, 0);
    const span later = span_from(history, column, 0.02 * last_time(history));
    const double width = later.high - later.low;
    const span shown = {fmax(all.low, later.low - width / 2),
                        fmin(all.high, later.high + width / 2)};
    const double margin =
        fmax(0.05 * (shown.high - shown.low), 1e-4 * fmax(fabs(shown.high), 1e-3));
    fprintf(script, "set %crange [%.9g:%.9g]\nset %clabel '%s'\n", axis, shown.low - margin,
            shown.high + margin, axis, labels[column]);
}

static void begin_panels(figure *drawing, const feflow_table *history, const char *name, int width,
                         int height)
{
    const int64_t rows = feflow_table_row_count(history);
    const int64_t stride = 1 + rows / MOST_POINTS;
    figure_begin(drawing, name, "svg", width, height);
    fputs("# t cl cd cm cpower alpha y x\n", drawing->data);
    for (int64_t row = (rows - 1) % stride; row < rows; row += stride)
        for (int c = 0; c < COUNT(columns); c++)
            fprintf(drawing->data, "%.9g%c", feflow_table_number(history, row, columns[c]),
                    c + 1 < COUNT(columns) ? ' ' : '\n');
    fputs("unset key\nset grid linecolor rgb '#cccccc'\nset border 3\nset tics nomirror\n",
          drawing->script);
}

void chart_history(const feflow_table *history, const char *name)
{
    const int panels = varies(history, POWER) ? 4 : 3;
    figure drawing;
    begin_panels(&drawing, history, name, 900, 60 + 190 * panels);
    fprintf(drawing.script,
            "set multiplot layout %d,1 margins 0.12, 0.97, %g, 0.98 spacing 0, 0.03\nset xrange "
            "[0:%.9g]\nset format x ''\n",
            panels, 0.32 / panels, last_time(history));
    for (int c = LIFT; c <= panels; c++) {
        set_range(drawing.script, 'y', history, c);
        if (c == panels)
            fputs("set format x\nset xlabel 'time'\n", drawing.script);
        fprintf(drawing.script,
                "plot data using 1:%d with lines linewidth 1.6 linecolor rgb '#0072b2'\n", c + 1);
    }
    fputs("unset multiplot\n", drawing.script);
    figure_end(&drawing);
}

/* Arrows along the curve show which way it runs. */
static void add_arrows(FILE *script, const feflow_table *history, int across, int up, double from)
{
    enum {
        ARROWS = 5
    };
    const double interval = (last_time(history) - from) / ARROWS;
    double due = from + interval / 2;
    fputs("unset arrow\n", script);
    for (int64_t row = 1; row < feflow_table_row_count(history); row++) {
        if (feflow_table_number(history, row, "t") < due)
            continue;
        fprintf(script,
                "set arrow from %.9g,%.9g to %.9g,%.9g head filled size screen 0.012,22 fixed "
                "linecolor rgb '#0072b2' front\n",
                feflow_table_number(history, row - 1, columns[across]),
                feflow_table_number(history, row - 1, columns[up]),
                feflow_table_number(history, row, columns[across]),
                feflow_table_number(history, row, columns[up]));
        due += interval;
    }
}

void chart_loops(const feflow_table *history, double settled, const char *name)
{
    int across = ANGLE;
    while (across <= SURGE && !varies(history, across))
        across++;
    const bool moves = across <= SURGE;
    across = moves ? across : DRAG;
    figure drawing;
    begin_panels(&drawing, history, name, moves ? 1260 : 560, 420);
    fprintf(drawing.script, "set multiplot layout 1,%d\n", moves ? 3 : 1);
    set_range(drawing.script, 'x', history, across);
    for (int c = LIFT; c <= (moves ? MOMENT : LIFT); c++) {
        set_range(drawing.script, 'y', history, c);
        add_arrows(drawing.script, history, across, c, settled);
        fprintf(drawing.script,
                "plot data using %d:%d with lines linecolor rgb '#b0bcc8', \\\n"
                "     data using %d:($1 >= %.9g ? $%d : NaN) with lines linewidth 2 linecolor rgb "
                "'#0072b2'\n",
                across + 1, c + 1, across + 1, settled, c + 1);
    }
    fputs("unset multiplot\n", drawing.script);
    figure_end(&drawing);
}
