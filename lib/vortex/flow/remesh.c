/* Remeshing with Monaghan's M4' kernel, which keeps the moments of vorticity up to the second.
 *
 * Near a wall, the nodes that a particle cannot see get nothing. The others are then changed as
 * little as can be, in a weighted sense, so that those moments are still kept. */
#include "context/simd.h"
#include "vortex/flow/run.h"

#include <string.h>

enum {
    WIDE = 6, /* The side of a stencil near a wall. */
    MOMENTS = 6
};

/* A correction that is larger than this extrapolates wildly; one of lower order is then taken. */
static const double largest_correction = 8;

FF_INLINE double m4_prime(double distance)
{
    const double d = fabs(distance);
    return d < 1 ? 1 + d * d * (1.5 * d - 2.5) : d < 2 ? 0.5 * (2 - d) * (2 - d) * (1 - d) : 0;
}

/* For a particle `width` nodes wide. */
FF_INLINE void fill_open(ff_stencil *stencil, vec2 point, double spacing, int size, double width)
{
    const int behind = size / 2 - 1;
    vec2 offset;
    const ff_site below = ff_site_below(point, spacing, &offset);
    double across[8];
    stencil->corner = (ff_site){below.i - behind, below.j - behind};
    stencil->size = size;
    for (int i = 0; i < size; i++)
        across[i] = m4_prime((i - behind - offset.x) / width) / width;
    for (int j = 0; j < size; j++) {
        const double up = m4_prime((j - behind - offset.y) / width) / width;
        for (int i = 0; i < size; i++)
            stencil->weights[j * size + i] = up * across[i];
    }
}

typedef struct normal_equations {
    double matrix[MOMENTS][MOMENTS];
    double lacking[MOMENTS];
} normal_equations;

/* The first `count` of them, by elimination. False if the nodes do not decide that many. */
static bool solve_leading(normal_equations system, int count, double *factors)
{
    for (int k = 0; k < count; k++) {
        if (!(system.matrix[k][k] > 1e-7 * system.matrix[0][0]))
            return false;
        for (int i = k + 1; i < count; i++) {
            const double ratio = system.matrix[k][i] / system.matrix[k][k];
            for (int j = i; j < count; j++)
                system.matrix[i][j] -= ratio * system.matrix[k][j];
            system.lacking[i] -= ratio * system.lacking[k];
        }
    }
    for (int k = MOMENTS - 1; k >= 0; k--) {
        factors[k] = k < count ? system.lacking[k] / system.matrix[k][k] : 0;
        for (int i = 0; i < k; i++)
            system.lacking[i] -= system.matrix[i][k] * factors[k];
    }
    return true;
}

/* `ease` says how readily each node takes a change; the basis is about the particle. Fewer moments
 * are kept if a weight would exceed `heaviest`. */
static void restore_moments(ff_stencil *stencil, const double *ease, const vec2 *offsets,
                            double heaviest)
{
    double basis[WIDE * WIDE][MOMENTS];
    normal_equations system = {{{0}}, {1}};
    for (int n = 0; n < WIDE * WIDE; n++) {
        const vec2 r = offsets[n];
        memcpy(basis[n], (double[]){1, r.x, r.y, r.x * r.x, r.x * r.y, r.y * r.y}, sizeof basis[n]);
        for (int i = 0; i < MOMENTS && ease[n] > 0; i++) {
            system.lacking[i] -= stencil->weights[n] * basis[n][i];
            for (int j = 0; j < MOMENTS; j++)
                system.matrix[i][j] += ease[n] * basis[n][i] * basis[n][j];
        }
    }
    for (int order = 2; order >= 0; order--) {
        double factors[MOMENTS];
        double changes[WIDE * WIDE] = {0};
        double size = 0;
        double peak = 0;
        if (!solve_leading(system, (order + 1) * (order + 2) / 2, factors))
            continue;
        for (int n = 0; n < WIDE * WIDE; n++) {
            for (int i = 0; i < MOMENTS; i++)
                changes[n] += ease[n] * factors[i] * basis[n][i];
            size += fabs(changes[n]);
            peak = ff_max(peak, stencil->weights[n] + changes[n]);
        }
        if ((size > largest_correction || peak > heaviest) && order > 0)
            continue;
        for (int n = 0; n < WIDE * WIDE; n++)
            stencil->weights[n] += changes[n];
        return;
    }
    stencil->size = 0;
}

/* Whether a sharp corner that moves over the lattice is near. */
static bool near_moving_corner(const ff_walls *walls, const ff_nearby *near)
{
    bool found = false;
    for (int k = 0; k < near->count; k++)
        found |= near->panels[k]->body == near->nearest->body &&
                 vec2_dot(near->panels[k]->tangent, near->nearest->tangent) < 0.5;
    return found && !walls->carrier;
}

/* A node that such a corner is about to cover is drained over its last half spacing. Moments say
 * little of the flow there, so to empty it in one step would put a spike in the forces. */
static double share_left(const ff_walls *walls, const ff_nearby *near, vec2 node, double step)
{
    double left = 1;
    for (int k = 0; k < near->count; k++) {
        const ff_panel *panel = near->panels[k];
        const vec2 away =
            vec2_sub(node, vec2_step(panel->start, ff_along_panel(panel, node), panel->tangent));
        const double squared = vec2_dot(away, away);
        const double approach =
            step * vec2_dot(ff_rigid_velocity(&walls->bodies[panel->body].pose, node), away);
        if (approach > 0 && squared < ff_square(walls->spacing / 2))
            left = ff_min(left, squared / (squared + approach));
    }
    return left;
}

/* A node that gets more than a whole particle gains at every step, unless diffusion takes that away
 * or the wall moves on. */
static double heaviest_weight(const ff_walls *walls, const ff_nearby *near, ff_stride stride)
{
    const vec2 wall = ff_rigid_velocity(&walls->bodies[near->nearest->body].pose, near->viewpoint);
    const double travel = walls->carrier ? 0 : stride.step * vec2_norm(wall) / walls->spacing;
    return 1 + 2 * stride.diffusion / ff_square(walls->spacing) + 4 * travel;
}

static void fill_near_wall(ff_stencil *stencil, const ff_walls *walls, const ff_nearby *near,
                           vec2 point, ff_stride stride)
{
    const double spacing = walls->spacing;
    const bool drains = near_moving_corner(walls, near);
    double ease[WIDE * WIDE];
    vec2 offsets[WIDE * WIDE];
    double fraction = 0;
    bool whole = true;
    fill_open(stencil, point, spacing, WIDE, 1);
    for (int n = 0; n < WIDE * WIDE; n++) {
        const vec2 node = ff_site_position(ff_site_in(stencil->corner, WIDE, n), spacing);
        const vec2 way = vec2_sub(node, near->viewpoint);
        const double room = 1 - vec2_dot(way, way) / ff_square(FF_REACH * spacing);
        const bool seen = room > 0 && !ff_first_hit(near, node, &fraction);
        const double left = seen && drains ? share_left(walls, near, node, stride.step) : seen;
        offsets[n] = vec2_scale(1 / spacing, vec2_sub(node, point));
        ease[n] = (left < 1 ? 1e-3 * left : 1) * ff_square(room * room);
        whole &= left == 1 || stencil->weights[n] == 0;
        stencil->weights[n] *= left;
    }
    if (!whole)
        restore_moments(stencil, ease, offsets, heaviest_weight(walls, near, stride));
}

/* Its size is 0 if the particle is in a crack where it sees no node. */
FF_VECTORISED void ff_remeshing_stencil(const ff_walls *walls, vec2 point, double spacing,
                                        ff_stride stride, ff_stencil *stencil)
{
    ff_nearby near;
    if (ff_walls_near(walls, point, FF_REACH, &near) && near.distance < 2 * M_SQRT2 * spacing)
        fill_near_wall(stencil, walls, &near, point, stride);
    else
        fill_open(stencil, point, spacing, 4, 1);
}

/* The share that changes level in one step. It rises smoothly, since an edge would ring. */
static double ramp(double beyond)
{
    const double way = ff_clamp(2 * beyond, 0, 1);
    return way * way * way;
}

feflow_status ff_remesh_particles(feflow_vortex *run, const ff_cloud *cloud)
{
    const ff_walls *walls = run->walls;
    const double per_zone = walls->body_count > 0 ? 1 / ff_fine_zone(run, walls->spacing) : 0;
    const ff_stride stride = {run->next.last_step, run->viscosity * run->next.last_step};
    for (int level = 0; level < FF_LEVELS; level++)
        ff_lattice_empty(&run->remeshed[level], ldexp(walls->spacing, level));
    for (int i = 0; i < cloud->count; i++) {
        const vec2 at = cloud->at[i];
        const int level = ff_level_of(run, cloud->core[i]);
        ff_lattice *own = &run->remeshed[level];
        const double zones =
            per_zone > 0 ? ff_walls_distance(walls, at) * per_zone * walls->spacing / own->spacing
                         : 0;
        const double coarser = level + 1 < FF_LEVELS ? ramp(zones - 1) : 0;
        const double finer = level > 0 ? ramp(1 - 2 * zones) : 0;
        ff_stencil stencil;
        ff_remeshing_stencil(walls, at, own->spacing, stride, &stencil);
        if (stencil.size == 0)
            return FF_FAIL(
                run, FEFLOW_ERR_LIMIT,
                "at t = %.6g the spacing %g does not resolve the crack near (%.4g, %.4g); "
                "use a smaller one",
                walls->time, walls->spacing, at.x, at.y);
        ff_lattice_add(own, &stencil, (1 - coarser - finer) * cloud->circulation[i]);
        if (coarser > 0)
            fill_open(&stencil, at, own[1].spacing, 4, 1);
        else if (finer > 0)
            fill_open(&stencil, at, own[-1].spacing, 8, 2);
        if (coarser + finer > 0)
            ff_lattice_add(coarser > 0 ? own + 1 : own - 1, &stencil,
                           (coarser + finer) * cloud->circulation[i]);
    }
    return FEFLOW_OK;
}
