/* The second part of the fractional step: the sheet enters the fluid, as the wall's flux of
 * vorticity. In a stable step that diffuses about half a spacing, so it goes to the nodes round the
 * point which lies that far from the wall. */
#include "vortex/flow/run.h"

/* Where no node round that point is in the fluid, as in a corner, the nearest ones serve. */
static void find_shares(const ff_walls *walls, const ff_panel *panel, int which, ff_stencil *shares)
{
    const vec2 foot = ff_gauss_point(panel, which);
    const vec2 normal = vec2_scale(walls->spacing, vec2_right(panel->tangent));
    const vec2 centre = vec2_step(foot, 0.5, normal);
    ff_nearby near;
    vec2 offset;
    const ff_site below = ff_site_below(centre, walls->spacing, &offset);
    double fraction = 0;
    double sum = 0;
    for (int size = 2; size <= 4 && sum == 0; size += 2) {
        ff_walls_near(walls, vec2_step(foot, 1e-4, normal), size == 2 ? 2 : FF_REACH, &near);
        shares->size = size;
        shares->corner = (ff_site){below.i + 1 - size / 2, below.j + 1 - size / 2};
        for (int n = 0; n < size * size; n++) {
            const vec2 node = ff_site_position(ff_site_in(shares->corner, size, n), walls->spacing);
            const double weight =
                size == 2 ? ff_bilinear(offset, n)
                          : ff_max(0, FF_REACH - vec2_distance(node, foot) / walls->spacing);
            shares->weights[n] = ff_first_hit(&near, node, &fraction) ? 0 : weight;
            sum += shares->weights[n];
        }
    }
    for (int n = 0; n < shares->size * shares->size; n++)
        shares->weights[n] = sum > 0 ? shares->weights[n] / sum : 0;
}

static int *particle_at(const ff_lattice *lattice, const ff_stencil *shares, int n)
{
    const ff_site node = ff_site_in(shares->corner, shares->size, n);
    return &ff_tile_of(lattice, node)->particle[ff_place_in_tile(node)];
}

void ff_open_intakes(const feflow_vortex *run, ff_lattice *lattice)
{
    for (int g = 0; g < 2 * run->walls->drawn.count; g++) {
        ff_stencil *shares = &run->intakes[g].shares;
        find_shares(run->walls, &run->walls->panels[g / 2], g % 2, shares);
        ff_lattice_add(lattice, shares, 0);
        for (int n = 0; n < shares->size * shares->size && !lattice->failed; n++)
            *particle_at(lattice, shares, n) |= shares->weights[n] > 0;
    }
}

void ff_number_intakes(const feflow_vortex *run, const ff_lattice *lattice)
{
    for (int g = 0; g < 2 * run->walls->drawn.count; g++) {
        ff_intake *intake = &run->intakes[g];
        for (int n = 0; n < intake->shares.size * intake->shares.size; n++)
            intake->particles[n] =
                intake->shares.weights[n] > 0 ? *particle_at(lattice, &intake->shares, n) - 1 : -1;
    }
}

/* What no node takes, deep in a crack, stays on the wall. */
void ff_shed_sheet(const feflow_vortex *run, ff_flow *flow)
{
    const ff_cloud *sheet = &run->induction->on_walls;
    for (int g = 0; g < sheet->count; g++) {
        const ff_intake *intake = &run->intakes[g];
        for (int n = 0; n < intake->shares.size * intake->shares.size; n++) {
            if (intake->particles[n] < 0)
                continue;
            const double share = intake->shares.weights[n] * sheet->circulation[g];
            flow->cloud.circulation[intake->particles[n]] += share;
            flow->shed[run->walls->panels[g / 2].body] += share;
        }
    }
}
