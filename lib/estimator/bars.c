/* From the local errors to a bar.
 *
 * Their net sum is the best guess of the error, and on a fine mesh a good one. The bar adds room
 * for the ways in which it fails: each term may be off by a factor, at random or all in one
 * direction, and the terms at singular points are only bounded. docs/validation.md shows how well
 * it holds. */
#include "context/text.h"
#include "estimator/estimator.h"

static const double net_factor = 1.5;
static const double scatter_factor = 8; /* On the root of the sum of squares. */
static const double bias_factor = 0.07; /* On the sum of sizes. */
static const double rounding = 1e-13;

static double size_along(const ff_resultant *gradient, const ff_resultant *sizes)
{
    double sum = 0;
    for (int s = 0; s < FF_SUMS; s++)
        sum += fabs(gradient->of[s]) * sizes->of[s];
    return sum;
}

static double magnitude_of(const feflow_estimator *estimator, const ff_resultant *gradient,
                           int triangle)
{
    const ff_local_error *error = &estimator->errors[triangle];
    return bias_factor * size_along(gradient, &error->gross) +
           size_along(gradient, &error->singular);
}

double ff_estimator_bar(const feflow_estimator *estimator, const ff_resultant *gradient)
{
    if (estimator->unbounded)
        return INFINITY;
    double net = 0;
    double squares = 0;
    double magnitudes = 0;
    for (int t = 0; t < estimator->flow->mesh->triangle_count; t++) {
        const double error = ff_resultant_dot(gradient, &estimator->errors[t].net);
        net += error;
        squares += error * error;
        magnitudes += magnitude_of(estimator, gradient, t);
    }
    const double unfinished = ff_resultant_dot(gradient, &estimator->iteration_error);
    return net_factor * (fabs(net) + fabs(unfinished)) + scatter_factor * sqrt(squares) +
           magnitudes + rounding * fabs(ff_resultant_dot(gradient, &estimator->sums));
}

void ff_estimator_shares(const feflow_estimator *estimator, const ff_resultant *gradient,
                         double *shares)
{
    const int count = estimator->flow->mesh->triangle_count;
    double total = 0;
    for (int t = 0; t < count; t++)
        total += shares[t] = magnitude_of(estimator, gradient, t);
    const double bar = ff_estimator_bar(estimator, gradient);
    for (int t = 0; t < count; t++)
        shares[t] = total > 0 ? shares[t] / total * bar : bar / count;
}

feflow_status feflow_estimator_get(const feflow_estimator *estimator, feflow_quantity quantity,
                                   feflow_estimate *estimate)
{
    FF_REQUIRE(estimator, estimate && feflow_quantity_name(quantity));
    const feflow_problem *problem = estimator->flow->problem;
    const ff_resultant gradient = ff_quantity_gradient(problem, estimator->sums, quantity);
    *estimate = (feflow_estimate){ff_quantity(problem, estimator->sums, quantity),
                                  ff_estimator_bar(estimator, &gradient)};
    return FEFLOW_OK;
}

feflow_status feflow_estimator_get_shares(const feflow_estimator *estimator,
                                          feflow_quantity quantity, double *shares)
{
    FF_REQUIRE(estimator, shares && feflow_quantity_name(quantity));
    const ff_resultant gradient =
        ff_quantity_gradient(estimator->flow->problem, estimator->sums, quantity);
    ff_estimator_shares(estimator, &gradient, shares);
    return FEFLOW_OK;
}

typedef struct column {
    char name[32];
} column;

static column error_column(feflow_quantity quantity)
{
    column result;
    ff_format(result.name, sizeof result.name, "%s_error", feflow_quantity_name(quantity));
    return result;
}

feflow_status ff_estimator_add_columns(feflow_table *table)
{
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        FF_TRY(ff_table_add_columns(table, feflow_quantity_name(q)));
        FF_TRY(ff_table_add_columns(table, error_column(q).name));
    }
    return FEFLOW_OK;
}

feflow_status ff_estimator_fill_row(const feflow_estimator *estimator, feflow_table *table, int row)
{
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        feflow_estimate estimate;
        FF_TRY(feflow_estimator_get(estimator, q, &estimate));
        FF_TRY(feflow_table_set_number(table, row, feflow_quantity_name(q), estimate.value));
        FF_TRY(feflow_table_set_number(table, row, error_column(q).name, estimate.error));
    }
    return FEFLOW_OK;
}
