/* Diffusion by particle strength exchange (Degond and Mas-Gallic 1989).
 *
 * The particles have just been remeshed, so each exchanges with its eight neighbours, by a kernel
 * whose moments are exact on the lattice. None exchanges through a wall. */
#include "vortex/flow/run.h"

#include <string.h>

static const double kernel[9] = {1.0 / 6, 4.0 / 6, 1.0 / 6, 4.0 / 6, 0,
                                 4.0 / 6, 1.0 / 6, 4.0 / 6, 1.0 / 6};

/* A wall that cuts a link along an axis lies beyond or short of the edge of the node's square, and
 * the node has that much more or less fluid. Both axes measure it, each as far as it faces the
 * wall. The volume is kept large enough that the node gives away no more than any other. */
static double open_links(const ff_walls *walls, vec2 node, double weights[9], double *distance)
{
    ff_nearby near;
    double volume = 1;
    double sum = 0;
    const bool open = !ff_walls_near(walls, node, 1.5, &near);
    *distance = near.distance;
    memcpy(weights, kernel, sizeof kernel);
    if (open)
        return 1;
    for (int k = 0; k < 9; k++) {
        const ff_site way = ff_site_in((ff_site){-1, -1}, 3, k);
        const vec2 link = {way.i, way.j};
        double fraction = 0;
        const ff_panel *hit =
            k != 4 ? ff_first_hit(&near, vec2_step(node, walls->spacing, link), &fraction) : NULL;
        weights[k] = hit ? 0 : kernel[k];
        sum += weights[k];
        if (hit && k % 2 == 1)
            volume += (fraction - 0.5) * ff_square(vec2_cross(hit->tangent, link));
    }
    return ff_max(volume, ff_max(sum / 4, 0.25));
}

double ff_node_volume(const ff_walls *walls, vec2 node, double *distance)
{
    double weights[9];
    return open_links(walls, node, weights, distance);
}

static void diffuse(const feflow_vortex *run, const ff_lattice *from, double step, ff_lattice *to)
{
    const double number = run->viscosity * step / ff_square(from->spacing);
    ff_stencil stencil = {.size = 3};
    ff_lattice_empty(to, from->spacing);
    for (const ff_tile *tile = from->tiles.items; tile < from->tiles.items + from->tiles.count;
         tile++)
        for (int n = 0; n < FF_TILE_NODES; n++) {
            if (tile->circulation[n] == 0)
                continue;
            const ff_site node = ff_site_in(tile->corner, FF_TILE, n);
            double distance = 0;
            double kept = 1;
            const double rate =
                number / open_links(run->walls, ff_site_position(node, from->spacing),
                                    stencil.weights, &distance);
            for (int k = 0; k < 9; k++) {
                stencil.weights[k] *= rate;
                kept -= stencil.weights[k];
            }
            stencil.weights[4] = kept;
            stencil.corner = (ff_site){node.i - 1, node.j - 1};
            ff_lattice_add(to, &stencil, tile->circulation[n]);
        }
}

/* The circulation of the nodes that were dropped, and its moment about the origin. */
typedef struct loss {
    double circulation;
    vec2 moment;
} loss;

static feflow_status collect(const feflow_vortex *run, const ff_lattice *lattice, ff_cloud *cloud,
                             loss *lost)
{
    const double least = run->cutoff * run->speed / run->length * ff_square(lattice->spacing);
    for (int t = 0; t < lattice->tiles.count; t++) {
        ff_tile *tile = &lattice->tiles.items[t];
        FF_TRY(ff_cloud_reserve(run, cloud, cloud->count + FF_TILE_NODES));
        for (int n = 0; n < FF_TILE_NODES; n++) {
            const vec2 at =
                ff_site_position(ff_site_in(tile->corner, FF_TILE, n), lattice->spacing);
            if (fabs(tile->circulation[n]) <= least && !tile->particle[n]) {
                lost->circulation += tile->circulation[n];
                lost->moment = vec2_step(lost->moment, tile->circulation[n], at);
                continue;
            }
            cloud->at[cloud->count] = at;
            cloud->circulation[cloud->count] = tile->circulation[n];
            cloud->core[cloud->count] = FF_CORE * lattice->spacing;
            tile->particle[n] = ++cloud->count;
        }
    }
    return FEFLOW_OK;
}

/* Each particle changes in proportion to its size and to a linear function of its place. */
static void make_good(const ff_cloud *cloud, loss lost)
{
    double total = 0;
    vec2 centre = {0, 0};
    vec2 along_x = {0, 0};
    vec2 along_y = {0, 0};
    for (int i = 0; i < cloud->count; i++) {
        total += fabs(cloud->circulation[i]);
        centre = vec2_step(centre, fabs(cloud->circulation[i]), cloud->at[i]);
    }
    if (!(total > 0))
        return;
    centre = vec2_scale(1 / total, centre);
    for (int i = 0; i < cloud->count; i++) {
        const vec2 r = vec2_sub(cloud->at[i], centre);
        along_x = vec2_step(along_x, fabs(cloud->circulation[i]) * r.x, r);
        along_y = vec2_step(along_y, fabs(cloud->circulation[i]) * r.y, r);
    }
    const vec2 moment = vec2_step(lost.moment, -lost.circulation, centre);
    const double determinant = vec2_cross(along_x, along_y);
    const vec2 slope =
        determinant > 1e-9 * ff_square(along_x.x + along_y.y + total * ff_square(cloud->core[0]))
            ? vec2_scale(1 / determinant,
                         (vec2){vec2_cross(moment, along_y), vec2_cross(along_x, moment)})
            : (vec2){0, 0};
    for (int i = 0; i < cloud->count; i++)
        cloud->circulation[i] +=
            fabs(cloud->circulation[i]) *
            (lost.circulation / total + vec2_dot(slope, vec2_sub(cloud->at[i], centre)));
}

feflow_status ff_exchange(feflow_vortex *run, double step, ff_cloud *cloud)
{
    loss lost = {0, {0, 0}};
    cloud->count = 0;
    for (int level = 0; level < FF_LEVELS; level++) {
        if (level > 0 && run->remeshed[level].tiles.count == 0 && !run->remeshed[level].failed)
            continue;
        diffuse(run, &run->remeshed[level], step, &run->diffused);
        if (level == 0)
            ff_open_intakes(run, &run->diffused);
        if (run->remeshed[level].failed || run->diffused.failed)
            return FF_OUT_OF_MEMORY(run);
        FF_TRY(collect(run, &run->diffused, cloud, &lost));
        if (level == 0)
            ff_number_intakes(run, &run->diffused);
    }
    make_good(cloud, lost);
    return FEFLOW_OK;
}
