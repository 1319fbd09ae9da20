/* The flow's passage between the leaves and the volumes of a step. */
#include "gas/cartesian/run.h"

#include <string.h>

static void clear_field(void *self)
{
    ff_field *field = self;
    ff_release(field->solver);
    ff_release(field->volumes);
    free(field->now);
    free(field->held);
    free(field->outflow);
    free(field->values);
    free(field->slopes);
    free(field->stations);
    free(field->feet);
}

static feflow_status make_field(feflow_cartesian *run, double time)
{
    FF_SCOPED ff_field *self = NULL;
    FF_ASSIGN(run->field, NULL);
    FF_NEW(run, self, clear_field);
    FF_TRY(ff_solids_place(run, &run->solids,
                           ff_solids_move(&run->solids) ? run->course.time : time, time));
    const feflow_status status = ff_volumes_create(
        run->snapshot->leaves, &run->solids, run->communicator, 1 / run->speed, &self->volumes);
    if (status != FEFLOW_OK)
        return FF_FAIL(run, status, "at t = %.6g %s", time,
                       feflow_context_message(FF_CONTEXT(run)));
    FF_ALLOCATE(run, self->now, self->volumes->count);
    FF_ALLOCATE(run, self->held, self->volumes->count);
    FF_ALLOCATE(run, self->outflow, self->volumes->count);
    FF_ALLOCATE(run, self->values, self->volumes->count);
    FF_ALLOCATE(run, self->slopes, self->volumes->count);
    FF_ALLOCATE(run, self->stations, run->solids.station_count);
    run->field = ff_retain(self);
    return FEFLOW_OK;
}

feflow_status ff_field_begin(feflow_cartesian *run, double time)
{
    const ff_snapshot *flow = run->snapshot;
    if (!run->field || run->field->volumes->leaves != flow->leaves || ff_solids_move(&run->solids))
        FF_TRY(make_field(run, time));
    const ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    memset(field->now + volumes->first, 0,
           (size_t)(volumes->end - volumes->first) * sizeof *field->now);
    for (int k = 0; k < flow->leaves->count; k++) {
        if (!ff_owns(volumes, volumes->of_leaf[k]))
            continue;
        ff_content *sum = &field->now[volumes->of_leaf[k]];
        sum->gas = ff_plus(sum->gas, volumes->leaf_before[k], flow->contents[k].gas);
        sum->eddy += volumes->leaf_before[k] * flow->contents[k].eddy;
    }
    for (int v = volumes->first; v < volumes->end; v++) {
        const double per_size = 1 / volumes->items[v].before;
        field->held[v] = field->now[v].gas;
        field->now[v] =
            (ff_content){ff_times(per_size, field->held[v]), per_size * field->now[v].eddy};
    }
    return FEFLOW_OK;
}

feflow_status ff_field_keep(feflow_cartesian *run)
{
    const ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    ff_station *stations = NULL;
    ff_find_slopes(run);
    ff_survey_walls(run);
    ff_halo_gather(&volumes->halo, field->now, sizeof *field->now / sizeof(double));
    FF_DUPLICATE(run, stations, field->stations, run->solids.station_count);
    free(run->stations);
    run->stations = stations;
    for (int k = 0; k < volumes->leaves->count; k++) {
        run->snapshot->areas[k] = volumes->leaf_after[k];
        if (volumes->of_leaf[k] >= 0)
            run->snapshot->contents[k] = field->now[volumes->of_leaf[k]];
    }
    return FEFLOW_OK;
}

bool ff_field_is_physical(const feflow_cartesian *run, const char *when, const char *remedy)
{
    const ff_volumes *volumes = run->field->volumes;
    double first_bad = INFINITY;
    for (int v = volumes->end - 1; v >= volumes->first; v--) {
        const ff_conserved q = run->field->now[v].gas;
        if (!(q.mass > 0 && 2 * q.mass * q.energy > q.x * q.x + q.y * q.y && isfinite(q.energy)))
            first_bad = v;
    }
    ff_halo_reduce(&volumes->halo, &first_bad, 1, MPI_MIN);
    if (isinf(first_bad))
        return true;
    const vec2 where = volumes->items[(int)first_bad].centre;
    ff_set_message(FF_CONTEXT(run),
                   "%s the density or the pressure ceases to be positive at (%.4g, %.4g); %s", when,
                   where.x, where.y, remedy);
    return false;
}
