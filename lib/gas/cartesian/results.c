/* The flow between steps, at any points and for ParaView. */
#include "gas/cartesian/run.h"

#include <feflow/dataset.h>

double feflow_cartesian_time(const feflow_cartesian *run)
{
    return run ? run->course.time : NAN;
}

const feflow_table *feflow_cartesian_history(const feflow_cartesian *run)
{
    return run ? run->history : NULL;
}

feflow_status feflow_cartesian_get_outlines(const feflow_cartesian *run, feflow_table **outlines)
{
    FF_REQUIRE(run, outlines && run->started);
    FF_SCOPED feflow_table *table = NULL;
    FF_TRY(feflow_table_create(FF_CONTEXT(run), &table));
    for (int k = 0; k < run->solids.edges.count; k++) {
        const ff_edge *edge = &run->solids.edges.items[k];
        FF_TRY(feflow_table_set_number(table, k, "body", edge->solid));
        FF_TRY(feflow_table_set_number(table, k, "x", edge->after[0].x));
        FF_TRY(feflow_table_set_number(table, k, "y", edge->after[0].y));
    }
    *outlines = ff_retain(table);
    return FEFLOW_OK;
}

static vec2 middle_of(const ff_leaves *leaves, int leaf)
{
    return vec2_blend(leaves->boxes[leaf].low, leaves->boxes[leaf].high, 0.5);
}

/* The slopes of a value on the leaves along each axis, from the sums of its differences to the wet
 * neighbours; and the range that it has among those. */
typedef struct spread {
    vec2 rise, run;
    double least, most;
} spread;

static feflow_status find_spreads(const ff_snapshot *flow, const double *values, spread **spreads)
{
    const ff_leaves *leaves = flow->leaves;
    FF_ALLOCATE(flow, *spreads, leaves->count);
    for (int k = 0; k < leaves->count; k++)
        (*spreads)[k] = (spread){{0, 0}, {1e-300, 1e-300}, values[k], values[k]};
    for (const ff_link *link = leaves->links.items;
         link < leaves->links.items + leaves->links.count; link++) {
        const int *pair = link->leaves;
        if (pair[0] < 0 || pair[1] < 0 || flow->areas[pair[0]] == 0 || flow->areas[pair[1]] == 0)
            continue;
        const vec2 unit = {1 - link->axis, link->axis};
        for (int end = 0; end < 2; end++) {
            spread *own = &(*spreads)[pair[end]];
            own->rise = vec2_step(own->rise, values[pair[1]] - values[pair[0]], unit);
            own->run = vec2_step(
                own->run,
                vec2_dot(vec2_sub(middle_of(leaves, pair[1]), middle_of(leaves, pair[0])), unit),
                unit);
            own->least = ff_min(own->least, values[pair[!end]]);
            own->most = ff_max(own->most, values[pair[!end]]);
        }
    }
    return FEFLOW_OK;
}

static vec2 slope_of(const spread *own)
{
    return (vec2){own->rise.x / own->run.x, own->rise.y / own->run.y};
}

static void find_plain(const feflow_cartesian *run, feflow_gas_quantity quantity, double *values)
{
    for (int k = 0; k < run->snapshot->leaves->count; k++) {
        const ff_content content = run->snapshot->contents[k];
        const ff_values w = ff_values_of(run->law.gamma, content);
        const double all[] = {
            [FEFLOW_DENSITY] = run->density * content.gas.mass,
            [FEFLOW_VELOCITY_X] = run->speed * w.of[FF_ALONG_X],
            [FEFLOW_VELOCITY_Y] = run->speed * w.of[FF_ALONG_Y],
            [FEFLOW_PRESSURE] = run->density * ff_square(run->speed) * w.of[FF_PRESSURE],
            [FEFLOW_TEMPERATURE] = ff_square(run->speed) * w.of[FF_HEAT] / run->gas.gas_constant,
            [FEFLOW_MACH] = vec2_norm(ff_velocity_in(w.of)) / sqrt(run->law.gamma * w.of[FF_HEAT]),
            [FEFLOW_EDDY_VISCOSITY] = w.eddy / ff_viscosity(run->law, w.of[FF_HEAT])};
        values[k] = all[quantity];
    }
}

static feflow_status find_on_leaves(const feflow_cartesian *run, feflow_gas_quantity quantity,
                                    double *values)
{
    FF_SCRATCH spread *first = NULL;
    FF_SCRATCH spread *second = NULL;
    const bool swirl = quantity == FEFLOW_VORTICITY;
    find_plain(run,
               swirl                          ? FEFLOW_VELOCITY_X
               : quantity == FEFLOW_SCHLIEREN ? FEFLOW_DENSITY
                                              : quantity,
               values);
    if (!swirl && quantity != FEFLOW_SCHLIEREN)
        return FEFLOW_OK;
    FF_TRY(find_spreads(run->snapshot, values, &first));
    find_plain(run, FEFLOW_VELOCITY_Y, values);
    FF_TRY(find_spreads(run->snapshot, values, &second));
    for (int k = 0; k < run->snapshot->leaves->count; k++)
        values[k] =
            swirl ? slope_of(&second[k]).x - slope_of(&first[k]).y : vec2_norm(slope_of(&first[k]));
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_sample(const feflow_cartesian *run, feflow_gas_quantity quantity,
                                      int64_t count, const feflow_vec2 *points, double *values)
{
    FF_REQUIRE(run, run->started && (unsigned)quantity <= FEFLOW_EDDY_VISCOSITY &&
                        (count == 0 || (points && values)));
    const ff_snapshot *flow = run->snapshot;
    FF_SCRATCH double *on_leaves = NULL;
    FF_SCRATCH spread *spreads = NULL;
    FF_ALLOCATE(run, on_leaves, flow->leaves->count);
    FF_TRY(find_on_leaves(run, quantity, on_leaves));
    FF_TRY(find_spreads(flow, on_leaves, &spreads));
    for (int64_t i = 0; i < count; i++) {
        const int k = ff_leaf_at(flow->leaves, points[i]);
        values[i] =
            k < 0 || flow->areas[k] == 0
                ? NAN
                : ff_clamp(on_leaves[k] + vec2_dot(slope_of(&spreads[k]),
                                                   vec2_sub(points[i], middle_of(flow->leaves, k))),
                           spreads[k].least, spreads[k].most);
    }
    return FEFLOW_OK;
}

/* Leaves the values of the wet leaves at the front. */
static feflow_status add_wet(const ff_snapshot *flow, feflow_dataset *dataset, const char *name,
                             double *values)
{
    for (int k = 0, count = 0; k < flow->leaves->count; k++)
        if (flow->areas[k] > 0)
            values[count++] = values[k];
    return name ? feflow_dataset_add_scalars(dataset, FEFLOW_AT_CELLS, name, values) : FEFLOW_OK;
}

static feflow_status dataset_of(const ff_snapshot *flow, vec2 *corners, double *values,
                                feflow_dataset **dataset)
{
    int64_t count = 0;
    for (int k = 0; k < flow->leaves->count; k++) {
        const ff_box box = flow->leaves->boxes[k];
        values[k] = flow->areas[k] / ((box.high.x - box.low.x) * (box.high.y - box.low.y));
        for (int c = 0; c < 4 && flow->areas[k] > 0; c++)
            corners[count++] =
                (vec2){c == 1 || c == 2 ? box.high.x : box.low.x, c < 2 ? box.low.y : box.high.y};
    }
    FF_TRY(feflow_dataset_create(FF_CONTEXT(flow), count, corners, FEFLOW_QUADRILATERAL_CELLS,
                                 count / 4, NULL, dataset));
    FF_TRY(add_wet(flow, *dataset, "gas_fraction", values));
    for (int k = 0; k < flow->leaves->count; k++)
        values[k] = flow->leaves->items[k].level;
    return add_wet(flow, *dataset, "level", values);
}

feflow_status feflow_cartesian_write_vtu(const feflow_cartesian *run, const char *path)
{
    static const char *const names[] = {"density",   NULL,          NULL,
                                        "pressure",  "temperature", "mach",
                                        "vorticity", "schlieren",   "eddy_viscosity"};
    FF_REQUIRE(run, path && run->started);
    const int count = run->snapshot->leaves->count;
    FF_SCOPED feflow_dataset *dataset = NULL;
    FF_SCRATCH vec2 *vectors = NULL;
    FF_SCRATCH double *values = NULL;
    FF_ALLOCATE(run, vectors, 4 * (int64_t)count);
    FF_ALLOCATE(run, values, count);
    FF_TRY(dataset_of(run->snapshot, vectors, values, &dataset));
    for (feflow_gas_quantity q = 0; q <= FEFLOW_EDDY_VISCOSITY; q++) {
        FF_TRY(find_on_leaves(run, q, values));
        FF_TRY(add_wet(run->snapshot, dataset, names[q], values));
        for (int k = 0; k < count && !names[q]; k++)
            *(q == FEFLOW_VELOCITY_X ? &vectors[k].x : &vectors[k].y) = values[k];
    }
    FF_TRY(feflow_dataset_add_vectors(dataset, FEFLOW_AT_CELLS, "velocity", vectors));
    return feflow_dataset_write(dataset, path);
}
