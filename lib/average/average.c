/* Every run starts afresh, so a value depends on the parameters alone, even where a flow has more
 * than one state to settle in. */
#include "case/case.h"
#include "context/text.h"

#include <feflow/average.h>

struct feflow_average {
    ff_object object;
    feflow_case *flow_case;
    feflow_quantity quantity;
    feflow_prepare_fn prepare;
    void *user;
    FF_LIST(int) variables; /* Indices of the case's parameters. */
    feflow_unsteady *run;
    feflow_table *history;
};

static void clear_average(void *self)
{
    feflow_average *average = self;
    ff_release(average->flow_case);
    ff_release(average->run);
    ff_release(average->history);
    free(average->variables.items);
}

feflow_status feflow_average_create(feflow_case *flow_case, feflow_quantity quantity,
                                    feflow_prepare_fn prepare, void *user, feflow_average **average)
{
    FF_REQUIRE(flow_case, average && feflow_quantity_name(quantity));
    FF_SCOPED feflow_average *self = NULL;
    FF_NEW(flow_case, self, clear_average);
    self->flow_case = ff_retain(flow_case);
    self->quantity = quantity;
    self->prepare = prepare;
    self->user = user;
    FF_TRY(feflow_table_create(FF_CONTEXT(self), &self->history));
    *average = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_average_destroy(feflow_average *average)
{
    ff_release(average);
}

feflow_status feflow_average_vary(feflow_average *average, const char *parameter)
{
    FF_REQUIRE(average, parameter);
    int index = 0;
    FF_TRY(ff_case_find(average->flow_case, parameter, &index));
    for (int i = 0; i < average->variables.count; i++)
        if (average->variables.items[i] == index)
            return FF_FAIL(average, FEFLOW_ERR_ARGUMENT, "%s is a variable already", parameter);
    FF_APPEND(average, average->variables, index);
    return FEFLOW_OK;
}

static feflow_status record(const feflow_average *average, const feflow_unsteady *run)
{
    feflow_table *history = average->history;
    const int row = history->row_count;
    FF_SCOPED feflow_statistics *statistics = NULL;
    FF_TRY(feflow_unsteady_get_statistics(run, &statistics));
    for (int i = 0; i < average->variables.count; i++) {
        const ff_parameter *own = &average->flow_case->parameters[average->variables.items[i]];
        FF_TRY(feflow_table_set_number(history, row, own->name, own->value));
    }
    FF_TRY(feflow_table_set_text(history, row, "regime",
                                 feflow_regime_name(feflow_statistics_regime(statistics))));
    FF_TRY(feflow_table_set_number(history, row, "t", feflow_unsteady_time(run)));
    for (feflow_quantity q = 0; q <= FEFLOW_OBJECTIVE; q++) {
        feflow_estimate mean;
        char column[32];
        ff_format(column, sizeof column, "%s_error", feflow_quantity_name(q));
        FF_TRY(feflow_unsteady_get_mean(run, q, &mean));
        FF_TRY(feflow_table_set_number(history, row, feflow_quantity_name(q), mean.value));
        FF_TRY(feflow_table_set_number(history, row, column, mean.error));
    }
    return FEFLOW_OK;
}

static feflow_status evaluate(feflow_average *average, const double *x, double *value)
{
    feflow_context *context = FF_CONTEXT(average);
    FF_SCOPED feflow_unsteady *run = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_estimate mean;
    FF_ASSIGN(average->run, NULL);
    for (int i = 0; i < average->variables.count; i++)
        FF_TRY(feflow_case_set(average->flow_case,
                               average->flow_case->parameters[average->variables.items[i]].name,
                               x[i]));
    FF_TRY(feflow_case_make_unsteady(average->flow_case, &run));
    if (average->prepare && average->prepare(average->flow_case, run, average->user) != 0)
        return FF_FAIL(average, FEFLOW_ERR_CALLBACK, "the function that prepares a run failed");
    FF_TRY(feflow_unsteady_run(run, &reason));
    if (reason == FEFLOW_DIVERGED || reason == FEFLOW_CANCELLED)
        return FEFLOW_ERR_STATE;
    if (reason == FEFLOW_BUDGET_SPENT)
        ff_log(context, FEFLOW_LOG_WARNING, "%s", feflow_context_message(context));
    FF_TRY(feflow_unsteady_get_mean(run, average->quantity, &mean));
    FF_TRY(record(average, run));
    FF_ASSIGN(average->run, run);
    *value = mean.value;
    return FEFLOW_OK;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is the optimizer's. */
int feflow_average_evaluate(const double *x, double *value, double *gradient, void *average)
{
    FF_REQUIRE(average, x && value && !gradient);
    return (int)evaluate(average, x, value);
}

const feflow_unsteady *feflow_average_run(const feflow_average *average)
{
    return average ? average->run : NULL;
}

feflow_status feflow_average_get_history(const feflow_average *average, feflow_table **history)
{
    FF_REQUIRE(average, history);
    return ff_table_copy(average->history, history);
}
