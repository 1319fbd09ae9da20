/* What passes each face and each wall. Values are carried to a face along their slopes, limited as
 * van Albada does. */
#include "gas/cartesian/riemann.h"

#include <string.h>

enum {
    BATCH = 4 * FF_LANES
};

/* The square of a relative difference that is too small to limit. */
static const double negligible = 1e-4;
/* Where the gas is this calm, a slope counts half. Whole ones keep a strong shock quivering. */
static const double strong_shock = 0.02;

/* `way` leads to the neighbour, and the face is `share` along it. What it lies aside of that is
 * left out in a shock, being unlimited. */
FF_INLINE void reconstruct(const double *own, const ff_slopes *slopes, const double *other,
                           vec2 way, vec2 to_face, double share, double *found)
{
    const vec2 aside = vec2_scale(slopes->calm, vec2_step(to_face, -share, way));
    const double reach = share * (1 + strong_shock) * slopes->calm / (slopes->calm + strong_shock);
    const double squares[] = {own[FF_HEAT], own[FF_HEAT], ff_square(own[FF_PRESSURE]),
                              ff_square(own[FF_HEAT])};
    const double least[] = {-INFINITY, -INFINITY,
                            0.5 * ff_min(own[FF_PRESSURE], other[FF_PRESSURE]),
                            0.5 * ff_min(own[FF_HEAT], other[FF_HEAT])};
#pragma omp simd
    for (int k = 0; k < FF_VARIABLES; k++) {
        const double central = slopes->x[k] * way.x + slopes->y[k] * way.y;
        const double ahead = other[k] - own[k];
        const double behind = 2 * central - ahead;
        const double floor = negligible * squares[k];
        const double limiter =
            ff_max(0, 2 * ahead * behind + floor) / (ahead * ahead + behind * behind + floor);
        found[k] = ff_max(least[k], own[k] + limiter * reach * central + slopes->x[k] * aside.x +
                                        slopes->y[k] * aside.y);
    }
}

/* The mean of the two gradients, corrected along the normal to fit the two values. */
FF_INLINE ff_conserved viscous_flux(ff_gas_law law, const ff_field *field, const ff_face *face,
                                    vec2 way, vec2 across, double share)
{
    const vec2 unit = {1 - face->axis, face->axis};
    const ff_values *sides[] = {&field->values[face->volumes[0]], &field->values[face->volumes[1]]};
    const ff_slopes *slopes[] = {&field->slopes[face->volumes[0]],
                                 &field->slopes[face->volumes[1]]};
    double values[FF_VARIABLES];
    double x[FF_VARIABLES];
    double y[FF_VARIABLES];
#pragma omp simd
    for (int k = 0; k < FF_VARIABLES; k++) {
        const vec2 mean = {(slopes[0]->x[k] + slopes[1]->x[k]) / 2,
                           (slopes[0]->y[k] + slopes[1]->y[k]) / 2};
        const double rise = sides[1]->of[k] - sides[0]->of[k];
        const double lacking = rise - vec2_dot(mean, way);
        values[k] = sides[0]->of[k] + share * rise;
        x[k] = mean.x + lacking * across.x;
        y[k] = mean.y + lacking * across.y;
    }
    const double viscosity = ff_viscosity(law, values[FF_HEAT]);
    const double eddy = sides[0]->eddy + share * (sides[1]->eddy - sides[0]->eddy);
    return ff_viscous_flux(viscosity + eddy, ff_conductivity(law, viscosity, eddy), unit,
                           ff_velocity_in(values), (vec2){x[FF_ALONG_X], y[FF_ALONG_X]},
                           (vec2){x[FF_ALONG_Y], y[FF_ALONG_Y]}, (vec2){x[FF_HEAT], y[FF_HEAT]});
}

/* Outwards, through a side of the grid. */
static ff_conserved side_flux(const feflow_cartesian *run, const ff_face *face, int inner,
                              vec2 outwards)
{
    const double *own = run->field->values[face->volumes[inner]].of;
    const feflow_side_kind kind = run->sides[-1 - face->volumes[!inner]];
    if (kind != FEFLOW_SLIP_SIDE)
        return ff_riemann_flux(run->law.gamma, own,
                               kind == FEFLOW_STREAM_SIDE ? run->stream.of : own, outwards, 1);
    const ff_slopes *slopes = &run->field->slopes[face->volumes[inner]];
    const vec2 way =
        vec2_scale(2 * vec2_dot(vec2_sub(face->centre,
                                         run->field->volumes->items[face->volumes[inner]].centre),
                                outwards),
                   outwards);
    double image[FF_VARIABLES];
    double found[FF_VARIABLES];
    memcpy(image, own, sizeof image);
    image[face->axis] = -own[face->axis];
    reconstruct(own, slopes, image, way, vec2_scale(0.5, way), 0.5, found);
    return ff_push(ff_stopping_pressure(run->law.gamma, found[FF_PRESSURE], found[FF_HEAT],
                                        vec2_dot(ff_velocity_in(found), outwards)),
                   outwards, (vec2){0, 0});
}

/* The Riemann problems of some faces, laid out for the vector unit. */
typedef struct batch {
    int count;
    const ff_face *faces[BATCH];
    double states[2][FF_VARIABLES][BATCH];
    double along_y[BATCH], calm[BATCH];
    ff_conserved viscous[BATCH];
} batch;

FF_INLINE void pose(const feflow_cartesian *run, const ff_face *face, batch *problems)
{
    const ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    const int a = face->volumes[0];
    const int b = face->volumes[1];
    const int lane = problems->count++;
    const vec2 way = vec2_sub(volumes->items[b].centre, volumes->items[a].centre);
    const vec2 to_face = vec2_sub(face->centre, volumes->items[a].centre);
    const vec2 across = ff_across(volumes, face, way);
    const double share = ff_clamp(vec2_dot(to_face, across), 0, 1);
    double found[2][FF_VARIABLES];
    reconstruct(field->values[a].of, &field->slopes[a], field->values[b].of, way, to_face, share,
                found[0]);
    reconstruct(field->values[b].of, &field->slopes[b], field->values[a].of, vec2_scale(-1, way),
                vec2_sub(to_face, way), 1 - share, found[1]);
    for (int k = 0; k < FF_VARIABLES; k++) {
        problems->states[0][k][lane] = found[0][k];
        problems->states[1][k][lane] = found[1][k];
    }
    problems->faces[lane] = face;
    problems->along_y[lane] = face->axis;
    problems->calm[lane] = field->slopes[a].calm * field->slopes[b].calm;
    problems->viscous[lane] = run->viscous ? viscous_flux(run->law, field, face, way, across, share)
                                           : (ff_conserved){0, 0, 0, 0};
}

/* Lanes beyond the count hold earlier problems, or zeros, and are not used. */
FF_INLINE void solve_batch(double gamma, batch *problems, ff_conserved *outflow)
{
    double fluxes[4][BATCH];
    for (int lane = 0; lane < BATCH; lane++) {
        double sides[2][FF_VARIABLES];
#pragma GCC unroll 8
        for (int k = 0; k < 2 * FF_VARIABLES; k++)
            sides[k / FF_VARIABLES][k % FF_VARIABLES] =
                problems->states[k / FF_VARIABLES][k % FF_VARIABLES][lane];
        const ff_conserved flux = ff_riemann_flux(
            gamma, sides[0], sides[1], (vec2){1 - problems->along_y[lane], problems->along_y[lane]},
            problems->calm[lane]);
        fluxes[0][lane] = flux.mass;
        fluxes[1][lane] = flux.x;
        fluxes[2][lane] = flux.y;
        fluxes[3][lane] = flux.energy;
    }
    for (int lane = 0; lane < problems->count; lane++) {
        const ff_face *face = problems->faces[lane];
        const ff_conserved flux = ff_plus(
            problems->viscous[lane], 1,
            (ff_conserved){fluxes[0][lane], fluxes[1][lane], fluxes[2][lane], fluxes[3][lane]});
        outflow[face->volumes[0]] = ff_plus(outflow[face->volumes[0]], face->area, flux);
        outflow[face->volumes[1]] = ff_plus(outflow[face->volumes[1]], -face->area, flux);
    }
    problems->count = 0;
}

FF_VECTORISED static void add_faces(const feflow_cartesian *run)
{
    const ff_field *field = run->field;
    const ff_face *end = field->volumes->faces.items + field->volumes->faces.count;
    batch problems = {0};
    for (const ff_face *face = field->volumes->faces.items; face < end; face++) {
        const int inner = face->volumes[0] < 0;
        ff_conserved *sum = &field->outflow[face->volumes[inner]];
        if (face->volumes[!inner] < 0)
            *sum =
                ff_plus(*sum, face->area,
                        side_flux(run, face, inner,
                                  vec2_scale(inner ? -1 : 1, (vec2){1 - face->axis, face->axis})));
        else
            pose(run, face, &problems);
        if (problems.count == BATCH || face + 1 == end)
            solve_batch(run->law.gamma, &problems, field->outflow);
    }
}

static void add_sweeps(const feflow_cartesian *run)
{
    const ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    for (const ff_face *face = volumes->faces.items;
         face < volumes->faces.items + volumes->faces.count; face++) {
        if (face->sweep == 0)
            continue;
        const int upwind = face->volumes[face->sweep < 0];
        const int inner = upwind < 0 ? face->volumes[face->sweep > 0] : upwind;
        const int outer = face->volumes[0] < 0 ? face->volumes[0] : face->volumes[1];
        const ff_conserved carried = ff_conserve_values(run->law.gamma, field->values[inner].of);
        for (int end = 0; end < 2 && (outer >= 0 || run->sides[-1 - outer] != FEFLOW_SLIP_SIDE);
             end++)
            if (face->volumes[end] >= 0)
                field->outflow[face->volumes[end]] = ff_plus(
                    field->outflow[face->volumes[end]], end ? -face->sweep : face->sweep, carried);
    }
}

/* Between the wall and the volume's centre, the shear and the heat flux are taken as constant. */
ff_contact ff_contact_on(const feflow_cartesian *run, const ff_facet *facet)
{
    const double *own = run->field->values[facet->volume].of;
    const ff_slopes *slopes = &run->field->slopes[facet->volume];
    const vec2 way = vec2_scale(
        slopes->calm, vec2_sub(facet->centre, run->field->volumes->items[facet->volume].centre));
    double found[FF_VARIABLES];
    for (int k = 0; k < FF_VARIABLES; k++)
        found[k] = own[k] + slopes->x[k] * way.x + slopes->y[k] * way.y;
    const double heat = run->wall_heat > 0 ? run->wall_heat : own[FF_HEAT];
    ff_contact contact = {
        ff_stopping_pressure(
            run->law.gamma, ff_max(found[FF_PRESSURE], own[FF_PRESSURE] / 2), own[FF_HEAT],
            vec2_dot(vec2_sub(ff_velocity_in(found), facet->velocity), facet->normal)),
        heat,
        ff_viscosity(run->law, heat),
        {0, 0},
        0};
    if (!run->viscous)
        return contact;
    const double per_height = ff_viscosity(run->law, (heat + own[FF_HEAT]) / 2) / facet->height;
    const vec2 slip = vec2_sub(ff_velocity_in(own), facet->velocity);
    contact.traction = vec2_scale(per_height, slip);
    contact.heating =
        run->wall_heat > 0
            ? per_height * (run->law.conduction * (own[FF_HEAT] - heat) + vec2_dot(slip, slip) / 2)
            : 0;
    return contact;
}

void ff_find_outflow(const feflow_cartesian *run)
{
    const ff_field *field = run->field;
    const ff_volumes *volumes = field->volumes;
    for (int v = volumes->first; v < volumes->end; v++)
        field->outflow[v] = (ff_conserved){0, 0, 0, 0};
    add_faces(run);
    add_sweeps(run);
    for (const ff_facet *facet = volumes->facets.items;
         facet < volumes->facets.items + volumes->facets.count; facet++) {
        const ff_contact contact = ff_contact_on(run, facet);
        const vec2 stress = vec2_step(contact.traction, contact.pressure, facet->normal);
        field->outflow[facet->volume] =
            ff_plus(field->outflow[facet->volume], facet->length,
                    (ff_conserved){0, stress.x, stress.y,
                                   vec2_dot(stress, facet->velocity) + contact.heating});
    }
}
