/** Means, amplitudes and the period of a history: any table with rising times in a column t, at
 *  even or uneven steps. It knows nothing of flow. */
#ifndef FEFLOW_STATISTICS_H
#define FEFLOW_STATISTICS_H

#include <feflow/table.h>

typedef struct feflow_statistics feflow_statistics;

/** How a history ends. Statistics are taken over the window that is named here. */
typedef enum feflow_regime {
    FEFLOW_UNSETTLED = 0, /**< Still changing, or irregular: the later half, in whole cycles. */
    FEFLOW_STEADY = 1,    /**< Its last row. */
    FEFLOW_PERIODIC = 2   /**< Its last period, of at least five. */
} feflow_regime;

typedef enum feflow_statistic {
    FEFLOW_MEAN = 0,
    FEFLOW_AMPLITUDE = 1, /**< Half the range. */
    FEFLOW_MINIMUM = 2,
    FEFLOW_MAXIMUM = 3,
    FEFLOW_RMS = 4,   /**< About the mean. */
    FEFLOW_SINE = 5,  /**< The coefficient of sin(2 pi t / period); NaN without a period. */
    FEFLOW_COSINE = 6 /**< That of the cosine. */
} feflow_statistic;

/** "unsettled", "steady" or "periodic". */
FEFLOW_API const char *feflow_regime_name(feflow_regime regime);
/** "mean", "amplitude", "min", "max", "rms", "sine" or "cosine"; NULL past the last. */
FEFLOW_API const char *feflow_statistic_name(feflow_statistic statistic);

/** Judges the history by the columns in the comma-separated list `signals`, which must have like
 *  units. It has settled if what is left of its transient is at most `tolerance` times the greatest
 *  size that any of them has in the window. `period` is that of the forcing, or 0 to find one; a
 *  forced history may repeat after up to 8 of them. A history is called steady only if it has been
 *  so for `patience`, a time that should span two cycles of any oscillation that might set in, and
 *  never while an oscillation grows or answers the forcing. The numbers are copied.
 *  Fails with FEFLOW_ERR_NOT_FOUND for an unknown column, and with FEFLOW_ERR_ARGUMENT if there are
 *  no rows, the times do not rise, or a cell of a signal holds no finite number. */
FEFLOW_API feflow_status feflow_statistics_create(const feflow_table *history, const char *signals,
                                                  double period, double tolerance, double patience,
                                                  feflow_statistics **statistics);
FEFLOW_API void feflow_statistics_destroy(feflow_statistics *statistics);

FEFLOW_API feflow_regime feflow_statistics_regime(const feflow_statistics *statistics);
/** Of an unsettled history, that of the forcing, or else the mean time between up-crossings. Value
 *  and error are NaN if the history is steady, or neither oscillates nor is forced. */
FEFLOW_API feflow_estimate feflow_statistics_period(const feflow_statistics *statistics);
/** The time at which the window begins. It ends with the history. */
FEFLOW_API double feflow_statistics_start(const feflow_statistics *statistics);

/** A statistic of any column of numbers. Its error says how much a longer history might change it;
 *  it does not cover the errors of the numbers themselves. Both are NaN if the column has an empty
 *  cell in the window. */
FEFLOW_API feflow_status feflow_statistics_get(const feflow_statistics *statistics,
                                               const char *column, feflow_statistic statistic,
                                               feflow_estimate *estimate);

/* Of a whole history, between its rows as well as at them. The column must be fit to be a signal.
 */

/** The greatest or least value of a column, and its time; `statistic` says which. */
FEFLOW_API feflow_status feflow_statistics_peak(const feflow_table *history, const char *column,
                                                feflow_statistic statistic, double *value,
                                                double *time);
/** The integral of a column over time. */
FEFLOW_API feflow_status feflow_statistics_integrate(const feflow_table *history,
                                                     const char *column, double *integral);

#endif
