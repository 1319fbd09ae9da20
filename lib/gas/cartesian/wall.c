/* The walls' pressure, shear and heating, averaged over stations, and what follows from them. */
#include "gas/cartesian/run.h"

#include <string.h>

enum {
    STATION_DOUBLES = sizeof(ff_station) / sizeof(double)
};

static void add_to_stations(const ff_facet *facet, ff_contact contact, ff_station *stations)
{
    const ff_edge *edge = facet->edge;
    const vec2 along = vec2_sub(edge->after[1], edge->after[0]);
    const double length = vec2_norm(along);
    const vec2 span = vec2_scale(edge->stations, facet->stretch);
    for (int k = (int)span.x; k < span.y && k < edge->stations; k++) {
        const vec2 part =
            vec2_scale(1.0 / edge->stations, (vec2){ff_max(span.x, k), ff_min(span.y, k + 1)});
        const double weight = (part.y - part.x) * length;
        const double middle = (part.x + part.y) / 2;
        ff_station *sums = &stations[edge->first_station + k];
        sums->length += weight;
        sums->centre = vec2_step(sums->centre, weight, vec2_step(edge->after[0], middle, along));
        sums->distance += weight * (edge->distance + middle * length);
        sums->pressure += weight * contact.pressure;
        sums->shear += weight * vec2_dot(contact.traction, along) / length;
        sums->heating += weight * contact.heating;
        sums->density += weight * contact.pressure / contact.heat;
        sums->viscosity += weight * contact.viscosity;
    }
}

void ff_survey_walls(const feflow_cartesian *run)
{
    ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    const ff_lines *lines = &run->lines;
    const double speck = 1e-8 * (lines->at[0][lines->cells[0]] - lines->at[0][0] +
                                 lines->at[1][lines->cells[1]] - lines->at[1][0]);
    ff_loads *loads = &field->loads;
    *loads = (ff_loads){{0, 0}, 0, 0};
    memset(field->stations, 0, (size_t)run->solids.station_count * sizeof *field->stations);
    for (const ff_facet *facet = volumes->facets.items;
         facet < volumes->facets.items + volumes->facets.count; facet++) {
        const ff_contact contact = ff_contact_on(run, facet);
        const vec2 force =
            vec2_scale(facet->length,
                       vec2_step(contact.traction, contact.pressure - run->stream.of[FF_PRESSURE],
                                 facet->normal));
        loads->force = vec2_add(loads->force, force);
        loads->moment += vec2_cross(vec2_sub(facet->centre, run->moment_centre), force);
        loads->power -= vec2_dot(force, facet->velocity);
        add_to_stations(facet, contact, field->stations);
    }
    ff_halo_reduce(&volumes->halo, &loads->force.x, sizeof *loads / sizeof(double), MPI_SUM);
    ff_halo_reduce(&volumes->halo, &field->stations->length,
                   STATION_DOUBLES * run->solids.station_count, MPI_SUM);
    for (ff_station *sums = field->stations; sums < field->stations + run->solids.station_count;
         sums++) {
        const double scale = sums->length > speck ? 1 / sums->length : 0;
        *sums = (ff_station){scale > 0 ? sums->length : 0, vec2_scale(scale, sums->centre),
                             scale * sums->distance,       scale * sums->pressure,
                             scale * sums->shear,          scale * sums->heating,
                             scale * sums->density,        scale * sums->viscosity};
    }
}

/* The stations of the first body's upper side, which for a flap ends at its tip. */
static int upper_stations(const ff_solids *solids)
{
    int edges = 0;
    const int most = solids->bodies.count == 0          ? 0
                     : solids->bodies.items[0].flap > 0 ? 2
                                                        : solids->bodies.items[0].count;
    while (edges < most &&
           solids->edges.items[edges].after[1].x > solids->edges.items[edges].after[0].x)
        edges++;
    return edges > 0 ? solids->edges.items[edges - 1].first_station +
                           solids->edges.items[edges - 1].stations
                     : 0;
}

vec2 ff_find_bubble(const feflow_cartesian *run, const ff_station *stations)
{
    const ff_station *last = NULL;
    vec2 bubble = {NAN, NAN};
    for (const ff_station *own = stations; own < stations + upper_stations(&run->solids); own++) {
        if (own->length == 0)
            continue;
        if (last && (last->shear < 0) != (own->shear < 0)) {
            const double place = last->distance + (own->distance - last->distance) * last->shear /
                                                      (last->shear - own->shear);
            bubble = own->shear < 0 ? (vec2){isnan(bubble.x) ? place : bubble.x, NAN}
                                    : (vec2){bubble.x, isnan(bubble.x) ? NAN : place};
        }
        last = own;
    }
    return bubble;
}

/* That of the one or two stations at the flap's middle; NaN if that is outside the grid. */
static double mid_flap_pressure(const feflow_cartesian *run)
{
    const ff_edge *edge = &run->solids.edges.items[1];
    const ff_station *pair[] = {&run->stations[edge->first_station + (edge->stations - 1) / 2],
                                &run->stations[edge->first_station + edge->stations / 2]};
    return pair[0]->length > 0 && pair[1]->length > 0 ? (pair[0]->pressure + pair[1]->pressure) / 2
                                                      : NAN;
}

feflow_status ff_cartesian_record(const feflow_cartesian *run, int64_t iterations)
{
    static const char *const columns[] = {
        "t",    "cl",    "cd",         "cm",         "cpower",
        "fx",   "fy",    "power",      "separation", "reattachment",
        "mass", "cells", "iterations", "angle",      "flap_pressure_ratio"};
    const ff_loads loads = run->field->loads;
    const vec2 stream = ff_velocity_in(run->stream.of);
    const double speed = vec2_norm(stream);
    const double scale = speed > 0 ? 2 / (speed * speed * speed * run->length) : NAN;
    const double unit = run->density * ff_square(run->speed);
    const vec2 bubble = ff_find_bubble(run, run->stations);
    const bool has_flap = run->solids.bodies.count > 0 && run->solids.bodies.items[0].flap > 0;
    long double mass = 0;
    double angle = NAN;
    if (has_flap)
        FF_TRY(ff_flap_angle(run->solids.bodies.items, run->course.time, &angle));
    for (int k = 0; k < run->snapshot->leaves->count; k++)
        mass += run->snapshot->areas[k] * run->snapshot->contents[k].gas.mass;
    const double values[] = {run->course.time,
                             scale * vec2_cross(stream, loads.force),
                             scale * vec2_dot(stream, loads.force),
                             -scale * speed * loads.moment / run->length,
                             scale * loads.power,
                             unit * loads.force.x,
                             unit * loads.force.y,
                             unit * run->speed * loads.power,
                             bubble.x,
                             bubble.y,
                             run->density * (double)mass,
                             run->field->volumes->count,
                             (double)iterations,
                             angle,
                             has_flap ? mid_flap_pressure(run) / run->stream.of[FF_PRESSURE] : NAN};
    const int64_t row = run->course.steps > 0 ? feflow_table_row_count(run->history) : 0;
    for (int c = 0; c < FF_COUNT(columns) - (has_flap ? 0 : 2); c++)
        FF_TRY(feflow_table_set_number(run->history, row, columns[c], values[c] + 0.0));
    return FEFLOW_OK;
}

feflow_status feflow_cartesian_get_wall(const feflow_cartesian *run, feflow_table **wall)
{
    static const char *const columns[] = {"body",  "s",         "x",  "y",  "pressure",
                                          "shear", "heat_flux", "cp", "cf", "stanton"};
    FF_REQUIRE(run, wall && run->started);
    const double speed = vec2_norm(ff_velocity_in(run->stream.of));
    const double scale = speed > 0 ? 1 / speed : NAN;
    const double unit = run->density * ff_square(run->speed);
    const ff_medium stream =
        ff_medium_of(run->law.gamma, ff_velocity_in(run->stream.of), run->stream.of[FF_HEAT]);
    const double drive = stream.enthalpy - run->law.gamma / (run->law.gamma - 1) * run->wall_heat;
    FF_SCOPED feflow_table *table = NULL;
    FF_TRY(feflow_table_create(FF_CONTEXT(run), &table));
    for (const ff_edge *edge = run->solids.edges.items;
         edge < run->solids.edges.items + run->solids.edges.count; edge++)
        for (int k = 0; k < edge->stations; k++) {
            const ff_station *at = &run->stations[edge->first_station + k];
            const int64_t row = feflow_table_row_count(table);
            const double values[] = {edge->solid,
                                     at->distance,
                                     at->centre.x,
                                     at->centre.y,
                                     unit * at->pressure,
                                     unit * at->shear,
                                     unit * run->speed * at->heating,
                                     2 * scale * scale *
                                         (at->pressure - run->stream.of[FF_PRESSURE]),
                                     2 * scale * scale * at->shear,
                                     scale * at->heating / drive};
            for (int c = 0; c < FF_COUNT(columns) && at->length > 0; c++)
                FF_TRY(feflow_table_set_number(table, row, columns[c], values[c] + 0.0));
        }
    *wall = ff_retain(table);
    return FEFLOW_OK;
}
