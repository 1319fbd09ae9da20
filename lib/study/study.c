/* A study's settings and results. */
#include "study/study.h"
#include "context/text.h"

#include <feflow/stability.h>

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum {
    LONGEST_LIST = 10000
};

static void clear_study(void *self)
{
    const feflow_study *study = self;
    ff_release(study->flow_case);
    ff_release(study->rows);
    free(study->angles.items);
    free(study->speeds.items);
    free(study->folder);
}

feflow_status feflow_study_create(const feflow_case *flow_case, const feflow_adapt *adapt,
                                  feflow_study **study)
{
    FF_REQUIRE(flow_case, adapt && study);
    FF_SCOPED feflow_study *self = NULL;
    FF_NEW(flow_case, self, clear_study);
    FF_TRY(ff_case_copy(flow_case, &self->flow_case));
    self->accuracy = adapt->accuracy;
    self->highest_speed = 4;
    self->checks_stability = feflow_stability_is_available();
    FF_APPEND(self, self->angles,
              ff_study_has(self, "alpha") ? ff_case_value(flow_case, "alpha") : 0);
    FF_APPEND(self, self->speeds,
              ff_study_has(self, "speed") ? ff_case_value(flow_case, "speed") : 0);
    *study = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_study_destroy(feflow_study *study)
{
    ff_release(study);
}

/* Refuses now what would otherwise fail after hours. */
static feflow_status check_values(const feflow_study *study, const char *parameter, size_t count,
                                  const double *values)
{
    FF_SCOPED feflow_case *trial = NULL;
    FF_TRY(ff_case_copy(study->flow_case, &trial));
    for (size_t i = 0; i < count; i++) {
        FF_SCOPED feflow_geometry *geometry = NULL;
        FF_TRY(feflow_case_set(trial, parameter, values[i]));
        FF_TRY(feflow_case_make_geometry(trial, &geometry));
        for (size_t j = 0; j < i; j++)
            if (values[j] == values[i])
                return FF_FAIL(study, FEFLOW_ERR_ARGUMENT, "%s %g is listed twice", parameter,
                               values[i]);
    }
    return FEFLOW_OK;
}

static feflow_status set_values(const feflow_study *study, const char *parameter, size_t count,
                                const double *values, ff_values *list)
{
    FF_REQUIRE(study, values && count >= 1 && count <= LONGEST_LIST);
    FF_TRY(check_values(study, parameter, count, values));
    double *copy = NULL;
    FF_DUPLICATE(study, copy, values, count);
    free(list->items);
    *list = (ff_values){copy, (int)count, count};
    return FEFLOW_OK;
}

feflow_status feflow_study_set_angles(feflow_study *study, size_t count, const double *degrees)
{
    FF_REQUIRE(study, true);
    return set_values(study, "alpha", count, degrees, &study->angles);
}

feflow_status feflow_study_set_speeds(feflow_study *study, size_t count, const double *speeds)
{
    FF_REQUIRE(study, true);
    return set_values(study, "speed", count, speeds, &study->speeds);
}

feflow_status feflow_study_set_speed_range(feflow_study *study, double low, double high)
{
    FF_REQUIRE(study, true);
    if (!(low < high))
        return FF_FAIL(study, FEFLOW_ERR_ARGUMENT,
                       "the range of speed must rise, but it is %g to %g", low, high);
    FF_TRY(check_values(study, "speed", 2, (const double[]){low, high}));
    study->lowest_speed = low;
    study->highest_speed = high;
    return FEFLOW_OK;
}

feflow_status feflow_study_set_stability(feflow_study *study, int check)
{
    FF_REQUIRE(study, true);
    if (check && !feflow_stability_is_available())
        return FF_FAIL(study, FEFLOW_ERR_DEPENDENCY,
                       "this build has no SLEPc, so it cannot check stability");
    study->checks_stability = check;
    return FEFLOW_OK;
}

static feflow_status check_folder(const feflow_study *study, const char *folder)
{
    char inside[PATH_MAX];
    ff_format(inside, sizeof inside, "%s/.", folder);
    if (access(inside, W_OK) != 0)
        return FF_FAIL(study, FEFLOW_ERR_IO, "cannot keep points in the folder %s: %s", folder,
                       strerror(errno));
    return FEFLOW_OK;
}

feflow_status feflow_study_set_folder(feflow_study *study, const char *folder)
{
    FF_REQUIRE(study, folder && folder[0] && strlen(folder) < 4000);
    FF_TRY(check_folder(study, folder));
    char *copy = NULL;
    FF_DUPLICATE(study, copy, folder, strlen(folder) + 1);
    free(study->folder);
    study->folder = copy;
    return FEFLOW_OK;
}

static bool holds(const feflow_table *rows, int row, const char *column, const char *text)
{
    const char *found = feflow_table_text(rows, row, column);
    return found && strcmp(found, text) == 0;
}

static feflow_reason conclude(const feflow_study *study)
{
    const int expected = study->angles.count * (study->speeds.count + ff_study_has(study, "speed"));
    int converged = 0;
    int short_of_budget = 0;
    int failed = 0;
    for (int row = 0; row < study->rows->row_count; row++) {
        converged += holds(study->rows, row, "status", "converged");
        short_of_budget += holds(study->rows, row, "status", "budget_spent");
        failed += holds(study->rows, row, "status", "diverged") ||
                  holds(study->rows, row, "status", "failed");
    }
    ff_set_message(FF_CONTEXT(study),
                   "of %d points, %d converged, %d spent their budget and %d failed", expected,
                   converged, short_of_budget, failed);
    return converged + short_of_budget + failed < expected ? FEFLOW_CANCELLED
           : failed                                        ? FEFLOW_DIVERGED
           : short_of_budget                               ? FEFLOW_BUDGET_SPENT
                                                           : FEFLOW_CONVERGED;
}

feflow_status feflow_study_run(feflow_study *study, feflow_reason *reason)
{
    FF_REQUIRE(study, reason);
    *reason = FEFLOW_UNFINISHED;
    FF_ASSIGN(study->rows, NULL);
    FF_TRY(ff_sweep_run(FF_CONTEXT(study), study->angles.count, ff_study_do_angle, study,
                        &study->rows));
    *reason = conclude(study);
    return FEFLOW_OK;
}

static feflow_status copy_cells(const feflow_table *rows, int from, feflow_table *table)
{
    const int to = table->row_count;
    for (int c = 0; c < table->columns.count; c++) {
        const char *name = table->columns.items[c].name;
        const char *text = feflow_table_text(rows, from, name);
        FF_TRY(
            text ? feflow_table_set_text(table, to, name, text)
                 : feflow_table_set_number(table, to, name, feflow_table_number(rows, from, name)));
    }
    return FEFLOW_OK;
}

/* The rows of one tag, in the order in which the angles and speeds were given. */
static feflow_status extract(const feflow_study *study, const char *tag, const char *first_columns,
                             const char *last_columns, feflow_table **table)
{
    FF_REQUIRE(study, table);
    if (!study->rows)
        return FF_FAIL(study, FEFLOW_ERR_STATE, "the study has not run");
    FF_SCOPED feflow_table *self = NULL;
    FF_TRY(ff_table_create(FF_CONTEXT(study), first_columns, &self));
    FF_TRY(ff_estimator_add_columns(self));
    FF_TRY(ff_table_add_columns(self, last_columns));
    const feflow_table *rows = study->rows;
    const bool by_speed = strcmp(tag, "optimum") != 0;
    for (int first = 0, end = 0; first < rows->row_count; first = end) {
        while (feflow_table_number(rows, end, "alpha") == feflow_table_number(rows, first, "alpha"))
            end++;
        end += end == first;
        for (int s = 0; s < (by_speed ? study->speeds.count : 1); s++)
            for (int row = first; row < end; row++)
                if (holds(rows, row, "table", tag) &&
                    (!by_speed ||
                     feflow_table_number(rows, row, "speed") == study->speeds.items[s]))
                    FF_TRY(copy_cells(rows, row, self));
    }
    *table = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status feflow_study_get_sweep(const feflow_study *study, feflow_table **table)
{
    return extract(study, "sweep", "alpha,speed,status,triangles", "message,restart", table);
}

feflow_status feflow_study_get_optima(const feflow_study *study, feflow_table **table)
{
    return extract(study, "optimum", "alpha,speed,status,triangles",
                   "bound,growth_rate,angular_frequency,stability,message,restart", table);
}

feflow_status feflow_study_get_history(const feflow_study *study, feflow_table **table)
{
    return extract(study, "history", "alpha,speed,cycle,triangles,excess", "eta", table);
}
