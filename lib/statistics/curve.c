/* Each step has the quintic through its two rows and four around them, or as many as there are.
 * With N rows a period, that misses a sinusoid by about (2 pi / N)^6 / 200 of its amplitude. */
#include "statistics/curve.h"

#include <math.h>

enum {
    BISECTIONS = 40
};

/* The next row beyond `row` that may join a stencil, or -1. Rows that crowd together, as at a step
 * cut short, would magnify their noise and are passed over. An empty cell ends the search. */
static int neighbour(const ff_curve *curve, int row, int direction, double step)
{
    for (int next = row + direction; next >= 0 && next < curve->count; next += direction) {
        if (!isfinite(curve->y[next]))
            break;
        if (fabs(curve->t[next] - curve->t[row]) >= step / 3)
            return next;
    }
    return -1;
}

static int choose_stencil(const ff_curve *curve, int row, int rows[FF_PIECE_TERMS])
{
    const double step = curve->t[row + 1] - curve->t[row];
    int ends[2] = {row, row + 1}, count = 2;
    rows[0] = row;
    rows[1] = row + 1;
    for (int side = 0; count < FF_PIECE_TERMS && (ends[0] >= 0 || ends[1] >= 0); side = !side) {
        if (ends[side] >= 0)
            ends[side] = neighbour(curve, ends[side], side ? 1 : -1, step);
        if (ends[side] >= 0)
            rows[count++] = ends[side];
    }
    return count;
}

/* Newton's divided differences, multiplied out. */
static ff_piece fit_piece(const ff_curve *curve, int row)
{
    int rows[FF_PIECE_TERMS];
    const int count = choose_stencil(curve, row, rows);
    double nodes[FF_PIECE_TERMS] = {0};
    ff_piece piece = {{0}};
    for (int i = 0; i < count; i++) {
        nodes[i] = (curve->t[rows[i]] - curve->t[row]) / (curve->t[row + 1] - curve->t[row]);
        piece.terms[i] = curve->y[rows[i]];
    }
    for (int order = 1; order < count; order++)
        for (int i = count - 1; i >= order; i--)
            piece.terms[i] = (piece.terms[i] - piece.terms[i - 1]) / (nodes[i] - nodes[i - order]);
    for (int node = count - 2; node > 0; node--)
        for (int i = node; i < count - 1; i++)
            piece.terms[i] -= nodes[node] * piece.terms[i + 1];
    return piece;
}

static double evaluate(const ff_piece *piece, double fraction)
{
    double value = 0;
    for (int i = FF_PIECE_TERMS - 1; i >= 0; i--)
        value = value * fraction + piece->terms[i];
    return value;
}

/* How far the parabola through the rows about `middle` rises above the chord of a step. */
static double bulge(const ff_curve *curve, int middle, double step)
{
    const double *t = curve->t + middle;
    const double *y = curve->y + middle;
    return ((y[0] - y[-1]) / (t[0] - t[-1]) - (y[1] - y[0]) / (t[1] - t[0])) / (t[1] - t[-1]) *
           step * step / 4;
}

/* A piece may pass beyond its two rows only at a smooth peak, which two parabolas agree on. Beside
 * a jump it would invent values, and a straight line takes its place. */
static ff_piece tamed(const ff_curve *curve, int row, ff_piece piece)
{
    const double *y = curve->y + row;
    const double step = curve->t[row + 1] - curve->t[row];
    double bulges[2] = {0, 0};
    for (int k = 0; k < 2 && curve->count > 2; k++)
        bulges[k] =
            2 *
            bulge(curve,
                  (int)fmax(1, fmin(curve->count - 2, fmax(1, fmin(row, curve->count - 3)) + k)),
                  step);
    const double highest = fmax(y[0], y[1]) + fmax(0, fmin(bulges[0], bulges[1]));
    const double lowest = fmin(y[0], y[1]) + fmin(0, fmax(bulges[0], bulges[1]));
    for (int k = 1; k < 8; k++) {
        const double value = evaluate(&piece, k / 8.0);
        if (value > highest || value < lowest)
            return (ff_piece){{y[0], y[1] - y[0]}};
    }
    return piece;
}

feflow_status ff_curve_fit(const void *owner, int count, const double *t, const double *y,
                           ff_curve *curve)
{
    *curve = (ff_curve){.t = t, .y = y, .count = count};
    FF_ALLOCATE(owner, curve->pieces, count);
    for (int row = 0; row + 1 < count; row++)
        curve->pieces[row] = tamed(curve, row, fit_piece(curve, row));
    return FEFLOW_OK;
}

int ff_curve_row(const ff_curve *curve, double time)
{
    int low = 0, high = curve->count - 1;
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        *(curve->t[middle] <= time ? &low : &high) = middle;
    }
    return low;
}

static double step_of(const ff_curve *curve, int row)
{
    return curve->t[row + 1] - curve->t[row];
}

static double fraction_at(const ff_curve *curve, int row, double time)
{
    return fmin(fmax((time - curve->t[row]) / step_of(curve, row), 0), 1);
}

static ff_piece derivative(const ff_piece *piece)
{
    ff_piece slope = {{0}};
    for (int i = 1; i < FF_PIECE_TERMS; i++)
        slope.terms[i - 1] = i * piece->terms[i];
    return slope;
}

/* The piece must be above `level` at just one of the ends. */
static double solve(const ff_piece *piece, double level, double low, double high)
{
    const bool falls = evaluate(piece, low) > level;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *((evaluate(piece, middle) > level) == falls ? &low : &high) = middle;
    }
    return (low + high) / 2;
}

double ff_curve_within(const ff_curve *curve, int row, double fraction)
{
    return evaluate(&curve->pieces[row], fraction);
}

double ff_curve_value(const ff_curve *curve, double time)
{
    if (curve->count == 1 || time >= ff_curve_end(curve))
        return curve->y[curve->count - 1];
    const int row = ff_curve_row(curve, time);
    return ff_curve_within(curve, row, fraction_at(curve, row, time));
}

double ff_curve_slope(const ff_curve *curve, double time)
{
    if (curve->count == 1)
        return 0;
    const int row = ff_curve_row(curve, time);
    const ff_piece slope = derivative(&curve->pieces[row]);
    return evaluate(&slope, fraction_at(curve, row, time)) / step_of(curve, row);
}

double ff_curve_crossing(const ff_curve *curve, int row, double level)
{
    return curve->t[row] + step_of(curve, row) * solve(&curve->pieces[row], level, 0, 1);
}

static void include(ff_extremes *extremes, ff_sample sample)
{
    if (sample.y < extremes->least.y || isnan(sample.y))
        extremes->least = sample;
    if (sample.y > extremes->greatest.y || isnan(sample.y))
        extremes->greatest = sample;
}

ff_extremes ff_curve_extremes(const ff_curve *curve, double from, double to)
{
    const ff_sample first = {from, ff_curve_value(curve, from)};
    ff_extremes extremes = {first, first};
    if (from >= to)
        return extremes;
    for (int row = ff_curve_row(curve, from); row + 1 < curve->count && curve->t[row] < to; row++) {
        const ff_piece slope = derivative(&curve->pieces[row]);
        const double low = fraction_at(curve, row, from), high = fraction_at(curve, row, to);
        if ((evaluate(&slope, low) > 0) != (evaluate(&slope, high) > 0)) {
            const double turn = solve(&slope, 0, low, high);
            include(&extremes, (ff_sample){curve->t[row] + turn * step_of(curve, row),
                                           ff_curve_within(curve, row, turn)});
        }
        include(&extremes, high < 1 ? (ff_sample){to, ff_curve_within(curve, row, high)}
                                    : (ff_sample){curve->t[row + 1], curve->y[row + 1]});
    }
    return extremes;
}
