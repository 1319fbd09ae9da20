/* A row of the history: forces, integrals of the vorticity, probes and gauges. */
#include "context/text.h"
#include "vortex/flow/run.h"

#include <string.h>

typedef struct entry {
    char column[288];
    double value;
} entry;

/* It is put together first, so that a failure leaves no part of a row. */
typedef FF_LIST(entry) row;

static feflow_status put(const feflow_vortex *run, row *cells, const char *name, const char *ending,
                         double value)
{
    entry cell = {.value = value + 0.0};
    ff_format(cell.column, sizeof cell.column, "%s%s", name, ending);
    FF_APPEND(run, *cells, cell);
    return FEFLOW_OK;
}

static const ff_body *first_mover(const ff_walls *walls)
{
    for (int b = 0; b < walls->body_count; b++)
        if (walls->bodies[b].shape->motion)
            return &walls->bodies[b];
    return NULL;
}

typedef struct load {
    vec2 pressure, friction;
    double moment, power;
} load;

/* On the bodies of this name, or on all. */
static load load_on(const feflow_vortex *run, const char *name)
{
    const ff_walls *walls = run->walls;
    const ff_body *mover = first_mover(walls);
    const vec2 centre = mover ? ff_place(&mover->pose, run->moment_centre) : run->moment_centre;
    load sums = {{0, 0}, {0, 0}, 0, 0};
    for (const ff_body *body = walls->bodies; body < walls->bodies + walls->body_count; body++) {
        if (name && strcmp(name, body->shape->name) != 0)
            continue;
        for (int i = body->first; i < body->end; i++) {
            const vec2 along = vec2_sub(walls->panels[i].end, walls->panels[i].start);
            const vec2 middle = ff_panel_middle(&walls->panels[i]);
            const vec2 pressure = vec2_scale(run->next.stresses[i].pressure, vec2_left(along));
            const vec2 friction = vec2_scale(run->next.stresses[i].shear, along);
            const vec2 force = vec2_add(pressure, friction);
            sums.pressure = vec2_add(sums.pressure, pressure);
            sums.friction = vec2_add(sums.friction, friction);
            sums.moment += vec2_cross(vec2_sub(middle, centre), force);
            sums.power -= vec2_dot(force, ff_rigid_velocity(&body->pose, middle));
        }
    }
    sums.pressure = vec2_turn(sums.pressure, walls->frame.turn);
    sums.friction = vec2_turn(sums.friction, walls->frame.turn);
    return sums;
}

static feflow_status put_load(const feflow_vortex *run, row *cells, const char *name)
{
    static const char *const columns[] = {"cl", "cd",    "cm",          "cpower",     "fx",
                                          "fy", "power", "cd_pressure", "cd_friction"};
    const load sums = load_on(run, name);
    const vec2 force = vec2_add(sums.pressure, sums.friction);
    const double scale = 2 / (ff_square(run->speed) * run->length);
    const vec2 drag =
        vec2_scale(scale, vec2_norm(run->stream) > 0 ? vec2_unit(run->stream) : (vec2){1, 0});
    const double values[] = {vec2_cross(drag, force),
                             vec2_dot(drag, force),
                             -scale * sums.moment / run->length,
                             scale * sums.power / run->speed,
                             force.x,
                             force.y,
                             sums.power,
                             vec2_dot(drag, sums.pressure),
                             vec2_dot(drag, sums.friction)};
    char ending[272] = "";
    if (name)
        ff_format(ending, sizeof ending, "_%s", name);
    for (int c = 0; c < (name ? 4 : FF_COUNT(columns)); c++)
        FF_TRY(put(run, cells, columns[c], ending, values[c]));
    return FEFLOW_OK;
}

static feflow_status put_state(const feflow_vortex *run, row *cells)
{
    static const char *const columns[] = {"x",         "y",         "alpha",    "circulation",
                                          "impulse_x", "impulse_y", "particles"};
    const ff_walls *walls = run->walls;
    const ff_cloud *cloud = &run->next.cloud;
    feflow_placement at = {0, 0, 0};
    double circulation = 0;
    vec2 moment = {0, 0};
    if (first_mover(walls))
        FF_TRY(feflow_motion_evaluate(first_mover(walls)->shape->motion, walls->time, &at, NULL,
                                      NULL));
    for (int i = 0; i < cloud->count; i++) {
        circulation += cloud->circulation[i];
        moment = vec2_step(moment, cloud->circulation[i], ff_place(&walls->frame, cloud->at[i]));
    }
    for (const ff_body *body = walls->bodies; body < walls->bodies + walls->body_count; body++) {
        const double inside = 2 * body->pose.spin * body->area;
        circulation += inside;
        moment = vec2_step(moment, inside,
                           ff_place(&walls->frame, ff_place(&body->pose, body->centroid)));
    }
    const double values[] = {at.x, at.y, at.alpha, circulation, moment.y, -moment.x, cloud->count};
    for (int c = 0; c < FF_COUNT(columns); c++)
        FF_TRY(put(run, cells, columns[c], "", values[c]));
    return FEFLOW_OK;
}

/* By the midpoint rule. Inside a body, only the part that smoothing has put there counts. */
static feflow_status flux_across(const feflow_vortex *run, ff_gauge gauge, double *flux)
{
    const vec2 line = vec2_sub(gauge.to, gauge.from);
    const int count = (int)ff_min(ceil(4 * vec2_norm(line) / run->walls->spacing), 1e5);
    FF_SCRATCH vec2 *points = NULL;
    FF_ALLOCATE(run, points, 2 * count);
    for (int k = 0; k < count; k++)
        points[k] = vec2_step(gauge.from, (k + 0.5) / count, line);
    FF_TRY(ff_velocities_at(run, count, points, points + count));
    *flux = 0;
    for (int k = 0; k < count; k++) {
        const ff_body *body = ff_body_at(run->walls, ff_unplace(&run->walls->frame, points[k]));
        const vec2 solid =
            body ? ff_rigid_velocity(run->walls->carrier ? &run->walls->frame : &body->pose,
                                     points[k])
                 : (vec2){0, 0};
        *flux += vec2_cross(line, vec2_sub(points[count + k], solid)) / count;
    }
    return FEFLOW_OK;
}

static feflow_status put_instruments(const feflow_vortex *run, row *cells)
{
    FF_SCRATCH vec2 *velocities = NULL;
    char number[16];
    FF_ALLOCATE(run, velocities, run->probes.count);
    FF_TRY(ff_find_sheet(run, &run->next));
    FF_TRY(ff_velocities_at(run, run->probes.count, run->probes.items, velocities));
    for (int k = 0; k < run->probes.count; k++) {
        ff_format(number, sizeof number, "%d", k + 1);
        FF_TRY(put(run, cells, "u", number, velocities[k].x));
        FF_TRY(put(run, cells, "v", number, velocities[k].y));
    }
    for (int k = 0; k < run->gauges.count; k++) {
        double flux = 0;
        ff_format(number, sizeof number, "%d", k + 1);
        FF_TRY(flux_across(run, run->gauges.items[k], &flux));
        FF_TRY(put(run, cells, "flux", number, flux));
    }
    return FEFLOW_OK;
}

feflow_status ff_vortex_record(const feflow_vortex *run)
{
    const ff_shapes *shapes = &run->shapes;
    const int64_t index = feflow_table_row_count(run->history);
    FF_SCRATCH row cells = {0};
    bool several = false;
    FF_TRY(put(run, &cells, "t", "", run->next.time));
    FF_TRY(put_load(run, &cells, NULL));
    FF_TRY(put_state(run, &cells));
    for (int b = 0; b < shapes->count; b++)
        several |= strcmp(shapes->items[b]->name, shapes->items[0]->name) != 0;
    for (int b = 0; b < shapes->count && several; b++)
        FF_TRY(put_load(run, &cells, shapes->items[b]->name));
    if (run->probes.count + run->gauges.count > 0)
        FF_TRY(put_instruments(run, &cells));
    for (int c = 0; c < cells.count; c++)
        FF_TRY(feflow_table_set_number(run->history, index, cells.items[c].column,
                                       cells.items[c].value));
    return FEFLOW_OK;
}
