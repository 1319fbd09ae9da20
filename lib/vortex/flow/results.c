/* What can be asked of a run between its steps. */
#include "vortex/flow/run.h"

#include <feflow/dataset.h>

double feflow_vortex_time(const feflow_vortex *vortex)
{
    return vortex ? vortex->now.time : NAN;
}

double feflow_vortex_spacing(const feflow_vortex *vortex)
{
    return vortex && vortex->started ? vortex->walls->spacing : NAN;
}

const feflow_table *feflow_vortex_history(const feflow_vortex *vortex)
{
    return vortex ? vortex->history : NULL;
}

int64_t feflow_vortex_particle_count(const feflow_vortex *vortex)
{
    return vortex && vortex->started ? vortex->now.cloud.count : 0;
}

/* Puts the walls where they are now, and checks the points. */
static feflow_status prepare(const feflow_vortex *run, int64_t count, const vec2 *points)
{
    if (!run->started)
        return FF_FAIL(run, FEFLOW_ERR_STATE, "the run has not started");
    FF_TRY(ff_check_points(run, "point", count, points));
    return ff_walls_place(run->walls, run->now.time);
}

feflow_status feflow_vortex_get_wall(const feflow_vortex *vortex, feflow_table **wall)
{
    static const char *const columns[] = {"x", "y", "cp", "cf", "loop"};
    FF_REQUIRE(vortex, wall);
    FF_SCOPED feflow_table *table = NULL;
    FF_TRY(prepare(vortex, 0, NULL));
    FF_TRY(feflow_table_create(FF_CONTEXT(vortex), &table));
    const double scale = vortex->now.time > 0 ? 2 / ff_square(vortex->speed) : NAN;
    for (int i = 0; i < vortex->walls->drawn.count; i++) {
        const ff_panel *panel = &vortex->walls->panels[i];
        const vec2 middle = ff_place(&vortex->walls->frame, ff_panel_middle(panel));
        const double values[] = {middle.x, middle.y, scale * vortex->now.stresses[i].pressure,
                                 scale * vortex->now.stresses[i].shear, panel->body};
        for (int c = 0; c < FF_COUNT(columns); c++)
            FF_TRY(feflow_table_set_number(table, i, columns[c], values[c] + 0.0));
        FF_TRY(
            feflow_table_set_text(table, i, "boundary", vortex->shapes.items[panel->body]->name));
    }
    *wall = ff_retain(table);
    return FEFLOW_OK;
}

feflow_status feflow_vortex_get_particles(const feflow_vortex *vortex, feflow_vec2 *positions,
                                          double *circulations, double *cores)
{
    FF_REQUIRE(vortex, true);
    FF_TRY(prepare(vortex, 0, NULL));
    for (int i = 0; i < vortex->now.cloud.count; i++) {
        if (positions)
            positions[i] = ff_place(&vortex->walls->frame, vortex->now.cloud.at[i]);
        if (circulations)
            circulations[i] = vortex->now.cloud.circulation[i];
        if (cores)
            cores[i] = vortex->now.cloud.core[i];
    }
    return FEFLOW_OK;
}

feflow_status feflow_vortex_get_velocity(const feflow_vortex *vortex, int64_t count,
                                         const feflow_vec2 *points, feflow_vec2 *velocities)
{
    FF_REQUIRE(vortex, count == 0 || (points && velocities));
    FF_TRY(prepare(vortex, count, points));
    FF_TRY(ff_find_sheet(vortex, &vortex->now));
    return ff_velocities_at(vortex, (int)count, points, velocities);
}

static void lay_out_vorticity(const feflow_vortex *run, int level, ff_lattice *lattice)
{
    const ff_cloud *cloud = &run->now.cloud;
    ff_lattice_empty(lattice, ldexp(run->walls->spacing, level));
    ff_stencil node = {.size = 1, .weights = {1 / ff_square(lattice->spacing)}};
    for (int i = 0; i < cloud->count; i++) {
        double distance = 0;
        if (cloud->core[i] != FF_CORE * lattice->spacing)
            continue;
        node.corner = ff_site_nearest(cloud->at[i], lattice->spacing);
        ff_lattice_add(lattice, &node,
                       cloud->circulation[i] / ff_node_volume(run->walls, cloud->at[i], &distance));
    }
}

static double interpolate(const ff_lattice *lattice, vec2 point)
{
    vec2 offset;
    double sum = 0;
    if (!ff_on_lattice(point, lattice->spacing))
        return 0;
    const ff_site below = ff_site_below(point, lattice->spacing, &offset);
    for (int n = 0; n < 4; n++) {
        const ff_site node = ff_site_in(below, 2, n);
        const ff_tile *tile = ff_tile_of(lattice, node);
        sum += tile ? ff_bilinear(offset, n) * tile->circulation[ff_place_in_tile(node)] : 0;
    }
    return sum;
}

feflow_status feflow_vortex_get_vorticity(const feflow_vortex *vortex, int64_t count,
                                          const feflow_vec2 *points, double *values)
{
    FF_REQUIRE(vortex, count == 0 || (points && values));
    __attribute__((cleanup(ff_lattice_free))) ff_lattice lattice = {0};
    FF_TRY(prepare(vortex, count, points));
    for (int k = 0; k < count; k++)
        values[k] = 0;
    for (int level = 0; level < FF_LEVELS; level++) {
        lay_out_vorticity(vortex, level, &lattice);
        if (lattice.failed)
            return FF_OUT_OF_MEMORY(vortex);
        for (int k = 0; k < count && lattice.tiles.count > 0; k++)
            values[k] += interpolate(&lattice, ff_unplace(&vortex->walls->frame, points[k]));
    }
    return FEFLOW_OK;
}

feflow_status feflow_vortex_write_vtu(const feflow_vortex *vortex, const char *path)
{
    FF_REQUIRE(vortex, path);
    const ff_cloud *cloud = &vortex->now.cloud;
    FF_SCOPED feflow_dataset *dataset = NULL;
    FF_SCRATCH vec2 *positions = NULL;
    FF_SCRATCH vec2 *velocities = NULL;
    FF_SCRATCH double *values = NULL;
    FF_ALLOCATE(vortex, velocities, cloud->count);
    FF_ALLOCATE(vortex, values, cloud->count);
    FF_ALLOCATE(vortex, positions, cloud->count);
    FF_TRY(feflow_vortex_get_particles(vortex, positions, NULL, NULL));
    FF_TRY(feflow_vortex_get_velocity(vortex, cloud->count, positions, velocities));
    FF_TRY(feflow_vortex_get_vorticity(vortex, cloud->count, positions, values));
    FF_TRY(feflow_dataset_create(FF_CONTEXT(vortex), cloud->count, positions, FEFLOW_POINT_CELLS,
                                 cloud->count, NULL, &dataset));
    FF_TRY(feflow_dataset_add_scalars(dataset, FEFLOW_AT_POINTS, "vorticity", values));
    FF_TRY(feflow_dataset_add_vectors(dataset, FEFLOW_AT_POINTS, "velocity", velocities));
    FF_TRY(
        feflow_dataset_add_scalars(dataset, FEFLOW_AT_POINTS, "circulation", cloud->circulation));
    for (int i = 0; i < cloud->count; i++)
        values[i] = cloud->core[i] / FF_CORE;
    FF_TRY(feflow_dataset_add_scalars(dataset, FEFLOW_AT_POINTS, "spacing", values));
    return feflow_dataset_write(dataset, path);
}
