/* With steps h and divided differences d, the second derivatives M of a cubic spline obey
 *
 *     h[i-1] M[i-1] + 2 (h[i-1] + h[i]) M[i] + h[i] M[i+1] = 6 (d[i] - d[i-1]).
 *
 * Periodic ends make the system cyclic. Not-a-knot ends make the first two pieces one cubic, and
 * the last two another, which keeps the error of fourth order up to the ends. */
#include "motion/track.h"

#include "context/gsl_guard.h"
#include "geometry/vec2.h"
#include "motion/columns.h"

#include <gsl/gsl_interp.h>
#include <gsl/gsl_linalg.h>

static const double time_rounding = 1e-9;  /* Of the span. */
static const double closing_gap = 1e-6;    /* Of a column's range. */
static const double greatest_swing = 0.05; /* The same. */
static const double negligible = 1e-12;

static void clear_track(void *self)
{
    ff_track *track = self;
    ff_release(track->samples);
    free(track->times);
    free(track->pieces);
}

static feflow_status check_closes(const ff_samples *samples, int coordinate)
{
    const ff_motion_sample *first = samples->rows.items;
    const ff_motion_sample *last = first + samples->rows.count - 1;
    double range = 0;
    for (const ff_motion_sample *row = first; row <= last; row++)
        range = ff_max(range, fabs(row->values[coordinate] - first->values[coordinate]));
    if (fabs(last->values[coordinate] - first->values[coordinate]) <=
        closing_gap * range + negligible * (1 + fabs(first->values[coordinate])))
        return FEFLOW_OK;
    const bool rate = coordinate == FEFLOW_PITCH && samples->pitch_is_rate;
    return FF_REFUSE_SAMPLES(samples, last->line,
                             "a repeated table must end where it begins, but %s is %.9g at t = "
                             "%.12g and %.9g at t = %.12g",
                             ff_quantity_name(rate ? FF_PITCH_RATE : (ff_quantity)coordinate),
                             first->values[coordinate], first->time, last->values[coordinate],
                             last->time);
}

/* The equations of one coordinate, with an entry for each knot. */
typedef struct equations {
    int count; /* Of the pieces. */
    double *step, *slope, *diagonal, *above, *below, *right, *second;
} equations;

enum {
    EQUATION_ARRAYS = 7
};

static void assemble(const ff_track *track, int coordinate, const equations *spline)
{
    const ff_motion_sample *rows = track->samples->rows.items;
    const int n = spline->count;
    for (int i = 0; i < n; i++) {
        const int next = i + 1 == n && track->extension == FEFLOW_REPEAT ? 0 : i + 1;
        spline->above[i] = spline->below[i] = spline->step[i] =
            track->times[i + 1] - track->times[i];
        spline->slope[i] =
            (rows[next].values[coordinate] - rows[i].values[coordinate]) / spline->step[i];
    }
    for (int i = 0; i < n; i++) {
        const int before = (i + n - 1) % n;
        spline->diagonal[i] = 2 * (spline->step[before] + spline->step[i]);
        spline->right[i] = 6 * (spline->slope[i] - spline->slope[before]);
    }
}

static int solve_periodic(const equations *spline)
{
    const size_t n = (size_t)spline->count;
    int error = GSL_SUCCESS;
    if (n < 3) {
        for (size_t i = 0; i < n; i++)
            spline->second[i] = 2 * spline->right[i] / spline->diagonal[i];
    } else {
        const gsl_vector_view diagonal = gsl_vector_view_array(spline->diagonal, n);
        const gsl_vector_view beside = gsl_vector_view_array(spline->step, n);
        const gsl_vector_view right = gsl_vector_view_array(spline->right, n);
        gsl_vector_view second = gsl_vector_view_array(spline->second, n);
        error = gsl_linalg_solve_symm_cyc_tridiag(&diagonal.vector, &beside.vector, &right.vector,
                                                  &second.vector);
    }
    spline->second[n] = spline->second[0];
    return error;
}

/* M is linear over the first two steps and over the last two, which removes M[0] and M[n]. */
static int solve_not_a_knot(const equations *spline)
{
    const size_t n = (size_t)spline->count;
    double *h = spline->step;
    double *m = spline->second;
    if (n < 3) {
        for (size_t i = 0; i <= n; i++)
            m[i] = n == 2 ? spline->right[1] / (3 * (h[0] + h[1])) : 0;
        return GSL_SUCCESS;
    }
    const double head = h[0] / h[1];
    const double tail = h[n - 1] / h[n - 2];
    spline->diagonal[1] += h[0] * (1 + head);
    spline->above[1] -= h[0] * head;
    spline->diagonal[n - 1] += h[n - 1] * (1 + tail);
    spline->below[n - 2] -= h[n - 1] * tail;
    const gsl_vector_view diagonal = gsl_vector_view_array(spline->diagonal + 1, n - 1);
    const gsl_vector_view above = gsl_vector_view_array(spline->above + 1, n - 2);
    const gsl_vector_view below = gsl_vector_view_array(spline->below + 1, n - 2);
    const gsl_vector_view right = gsl_vector_view_array(spline->right + 1, n - 1);
    gsl_vector_view inner = gsl_vector_view_array(m + 1, n - 1);
    const int error = gsl_linalg_solve_tridiag(&diagonal.vector, &above.vector, &below.vector,
                                               &right.vector, &inner.vector);
    m[0] = m[1] + head * (m[1] - m[2]);
    m[n] = m[n - 1] + tail * (m[n - 1] - m[n - 2]);
    return error;
}

static feflow_status fit_coordinate(ff_track *track, int coordinate, const equations *spline)
{
    FF_QUIET_GSL;
    assemble(track, coordinate, spline);
    const int error =
        track->extension == FEFLOW_REPEAT ? solve_periodic(spline) : solve_not_a_knot(spline);
    if (error == GSL_ENOMEM)
        return FF_OUT_OF_MEMORY(track);
    for (int i = 0; i < track->count; i++) {
        const ff_motion_sample *row = &track->samples->rows.items[i];
        const double h = spline->step[i];
        const double *m = spline->second + i;
        double *powers = track->pieces[i].powers[coordinate];
        powers[0] = row->values[coordinate];
        powers[1] = spline->slope[i] - h * (2 * m[0] + m[1]) / 6;
        powers[2] = m[0] / 2;
        powers[3] = (m[1] - m[0]) / (6 * h);
        if (error || !isfinite(powers[1] + powers[2] + powers[3]))
            return FF_REFUSE_SAMPLES(track->samples, row->line,
                                     "the spline overflows after t = %.12g", row->time);
    }
    return FEFLOW_OK;
}

static ff_jet polynomial_jet(const double c[5], double s)
{
    return (ff_jet){c[0] + s * (c[1] + s * (c[2] + s * (c[3] + s * c[4]))),
                    c[1] + s * (2 * c[2] + s * (3 * c[3] + s * 4 * c[4])),
                    2 * c[2] + s * (6 * c[3] + s * 12 * c[4])};
}

static void integrate_pitch(ff_track *track)
{
    for (int i = 0; i < track->count; i++) {
        double *powers = track->pieces[i].powers[FEFLOW_PITCH];
        for (int k = 4; k > 0; k--)
            powers[k] = powers[k - 1] / k;
        powers[0] = track->turn;
        track->turn = polynomial_jet(powers, track->times[i + 1] - track->times[i]).value;
    }
}

static feflow_status fit_pieces(ff_track *track)
{
    const size_t knots = (size_t)track->count + 1;
    FF_SCRATCH double *work = NULL;
    FF_ALLOCATE(track, work, EQUATION_ARRAYS * knots);
    FF_ALLOCATE(track, track->pieces, track->count);
    const equations spline = {track->count,     work,
                              work + knots,     work + 2 * knots,
                              work + 3 * knots, work + 4 * knots,
                              work + 5 * knots, work + 6 * knots};
    for (int c = 0; c < FF_COORDINATES; c++)
        FF_TRY(fit_coordinate(track, c, &spline));
    if (track->samples->pitch_is_rate)
        integrate_pitch(track);
    return FEFLOW_OK;
}

static feflow_status copy_times(ff_track *track)
{
    FF_ALLOCATE(track, track->times, track->count + 1);
    for (int i = 0; i <= track->count; i++)
        track->times[i] = track->samples->rows.items[i].time;
    track->least_step = track->span = track->times[track->count] - track->times[0];
    for (int i = 0; i < track->count; i++)
        track->least_step = ff_min(track->least_step, track->times[i + 1] - track->times[i]);
    return FEFLOW_OK;
}

/* Between few rows with a corner, a spline is another motion than the one that was meant. */
static void question_swings(const ff_track *track, int coordinate)
{
    const ff_motion_sample *rows = track->samples->rows.items;
    double low = INFINITY;
    double high = -INFINITY;
    for (int i = 0; i <= track->count; i++) {
        low = fmin(low, rows[i].values[coordinate]);
        high = fmax(high, rows[i].values[coordinate]);
    }
    for (int i = 0; i < track->count; i++) {
        const double half = (track->times[i + 1] - track->times[i]) / 2;
        const ff_jet middle = polynomial_jet(track->pieces[i].powers[coordinate], half);
        const double value = coordinate == FEFLOW_PITCH && track->samples->pitch_is_rate
                                 ? middle.rate
                                 : middle.value;
        const double ends[2] = {rows[i].values[coordinate], rows[i + 1].values[coordinate]};
        if (fabs(value - (ends[0] + ends[1]) / 2) >
            fabs(ends[1] - ends[0]) / 2 + greatest_swing * (high - low) + negligible * fabs(high)) {
            ff_samples_warn(track->samples, rows[i].line,
                            "the spline swings to %.4g at t = %.4g, between rows of %g and %g; add "
                            "rows if that is not meant",
                            value, track->times[i] + half, ends[0], ends[1]);
            return;
        }
    }
}

feflow_status ff_track_fit(const ff_samples *samples, feflow_extension extension, ff_track **track)
{
    if (samples->rows.count < 2)
        return FF_REFUSE_SAMPLES(samples, 0, "a motion needs at least two rows, not %d",
                                 samples->rows.count);
    for (int c = 0; c < FF_COORDINATES && extension == FEFLOW_REPEAT; c++)
        FF_TRY(check_closes(samples, c));
    FF_SCOPED ff_track *self = NULL;
    FF_NEW(samples, self, clear_track);
    self->samples = ff_retain(samples);
    self->extension = extension;
    self->count = samples->rows.count - 1;
    FF_TRY(copy_times(self));
    FF_TRY(fit_pieces(self));
    for (int c = 0; c < FF_COORDINATES; c++)
        question_swings(self, c);
    *track = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_track_add(const ff_track *track, double time, ff_jet sum[FF_COORDINATES])
{
    const double first = track->times[0];
    const double last = track->times[track->count];
    const bool repeats = track->extension == FEFLOW_REPEAT;
    const double periods = repeats ? floor((time - first) / track->span) : 0;
    const double within = ff_clamp(time - periods * track->span, first, last);
    const bool moving = repeats || fabs(time - within) <= time_rounding * track->span;
    if (!moving && track->extension == FEFLOW_REFUSE) {
        ff_samples_explain(track->samples, 0,
                           "t = %.12g lies outside its times, from %.12g to %.12g; lengthen it, or "
                           "let it hold or repeat",
                           time, first, last);
        return FEFLOW_ERR_LIMIT;
    }
    const size_t i = gsl_interp_bsearch(track->times, within, 0, (size_t)track->count);
    for (int c = 0; c < FF_COORDINATES; c++) {
        const ff_jet jet = polynomial_jet(track->pieces[i].powers[c], within - track->times[i]);
        sum[c].value += jet.value;
        sum[c].rate += moving ? jet.rate : 0;
        sum[c].acceleration += moving ? jet.acceleration : 0;
    }
    sum[FEFLOW_PITCH].value += periods * track->turn;
    return FEFLOW_OK;
}
