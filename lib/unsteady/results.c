/* What a run tells of its flow, and its history. */
#include "context/text.h"
#include "unsteady/unsteady.h"

static feflow_status require_started(const feflow_unsteady *run)
{
    return run->stepper ? FEFLOW_OK
                        : FF_FAIL(run, FEFLOW_ERR_STATE,
                                  "the run has not started; call feflow_unsteady_start");
}

double feflow_unsteady_time(const feflow_unsteady *unsteady)
{
    return !unsteady ? NAN : unsteady->stepper ? unsteady->stepper->levels[0]->time : 0;
}

feflow_status feflow_unsteady_get_field(const feflow_unsteady *unsteady, feflow_field **field)
{
    FF_REQUIRE(unsteady, field);
    FF_TRY(require_started(unsteady));
    return ff_stepper_field(unsteady->stepper, 0, field);
}

feflow_status feflow_unsteady_get_force(const feflow_unsteady *unsteady, const char *boundaries,
                                        feflow_quantity quantity, double *value)
{
    FF_REQUIRE(unsteady, true);
    FF_TRY(require_started(unsteady));
    return feflow_forces_get(unsteady->stepper->levels[0]->flow, boundaries, quantity, value);
}

const feflow_table *feflow_unsteady_history(const feflow_unsteady *unsteady)
{
    return unsteady ? unsteady->history : NULL;
}

int64_t feflow_unsteady_count(const feflow_unsteady *unsteady, feflow_counter counter)
{
    return unsteady && (unsigned)counter < FF_COUNTERS ? unsteady->course.counts[counter] : 0;
}

feflow_status feflow_unsteady_get_mean(const feflow_unsteady *unsteady, feflow_quantity quantity,
                                       feflow_estimate *mean)
{
    FF_REQUIRE(unsteady, mean && feflow_quantity_name(quantity));
    FF_SCOPED feflow_statistics *statistics = NULL;
    FF_TRY(feflow_unsteady_get_statistics(unsteady, &statistics));
    if (quantity != FEFLOW_OBJECTIVE)
        return feflow_statistics_get(statistics, feflow_quantity_name(quantity), FEFLOW_MEAN, mean);
    feflow_estimate lift;
    feflow_estimate drag;
    feflow_estimate power;
    FF_TRY(feflow_statistics_get(statistics, "cl", FEFLOW_MEAN, &lift));
    FF_TRY(feflow_statistics_get(statistics, "cd", FEFLOW_MEAN, &drag));
    FF_TRY(feflow_statistics_get(statistics, "cpower", FEFLOW_MEAN, &power));
    const double cost = drag.value + power.value;
    mean->value = lift.value / cost;
    mean->error = (lift.error + fabs(mean->value) * (drag.error + power.error)) / fabs(cost);
    return FEFLOW_OK;
}

/* The body's own columns, or the first few with the name of a boundary. */
static feflow_status record_forces(const feflow_unsteady *run, const char *boundary, int row)
{
    const feflow_field *flow = run->stepper->levels[0]->flow;
    ff_resultant sums;
    FF_TRY(ff_forces_sum(flow, boundary, &sums));
    for (feflow_quantity q = 0; q <= (boundary ? FEFLOW_CPOWER : FEFLOW_POWER); q++) {
        char column[FF_MAX_NAME_BYTES + 16];
        ff_format(column, sizeof column, "%s%s%s", feflow_quantity_name(q), boundary ? "_" : "",
                  boundary ? boundary : "");
        if (q != FEFLOW_OBJECTIVE)
            FF_TRY(feflow_table_set_number(run->history, row, column,
                                           ff_quantity(flow->problem, sums, q)));
    }
    return FEFLOW_OK;
}

static feflow_status record_probes(const feflow_unsteady *run, int row)
{
    FF_SCOPED feflow_field *flow = NULL;
    if (run->probes.count > 0)
        FF_TRY(ff_stepper_field(run->stepper, 0, &flow));
    for (int i = 0; i < run->probes.count; i++) {
        vec2 velocity;
        double pressure = 0;
        FF_TRY(feflow_field_sample(flow, 1, &run->probes.items[i], &velocity, &pressure));
        const double values[] = {velocity.x, velocity.y, pressure};
        for (int k = 0; k < FF_COUNT(values); k++) {
            char column[16];
            ff_format(column, sizeof column, "%c%d", "uvp"[k], i + 1);
            FF_TRY(feflow_table_set_number(run->history, row, column, values[k]));
        }
    }
    return FEFLOW_OK;
}

feflow_status ff_record(feflow_unsteady *run)
{
    const ff_level *level = run->stepper->levels[0];
    feflow_table *history = run->history;
    const int row = history->row_count;
    feflow_placement at = {0, 0, 0};
    if (ff_rig_moves(run->rig))
        FF_TRY(feflow_motion_evaluate(run->rig->motions[1], level->time, &at, NULL, NULL));
    FF_TRY(feflow_table_set_number(history, row, "t", level->time));
    FF_TRY(record_forces(run, NULL, row));
    FF_TRY(feflow_table_set_number(history, row, "x", at.x));
    FF_TRY(feflow_table_set_number(history, row, "y", at.y));
    FF_TRY(feflow_table_set_number(history, row, "alpha", at.alpha + level->given->alpha));
    FF_TRY(feflow_table_set_number(history, row, "triangles", level->flow->mesh->triangle_count));
    for (int i = 0; i < run->watched.count; i++)
        FF_TRY(record_forces(run, run->watched.items[i], row));
    return record_probes(run, row);
}
