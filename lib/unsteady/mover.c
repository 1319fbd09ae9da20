/* A rigid displacement is a shift s plus (R - 1) times the arm from the pivot. The mesh's
 * displacement is linear in the boundary's, so spreading the constant and the arm once serves for
 * all times. */
#include "unsteady/mover.h"
#include "mesh/morph.h"

static void clear_mover(void *self)
{
    ff_mover *mover = self;
    ff_release(mover->rig);
    ff_release(mover->base);
    free(mover->shares);
    free(mover->arms);
}

static vec2 pivot_of(const ff_mover *mover, int body)
{
    return ff_frame_place(&mover->frames.of[body], feflow_motion_pivot(mover->rig->motions[body]));
}

static ptrdiff_t offset_of(const ff_mover *mover, int body)
{
    return (ptrdiff_t)(body - 1) * mover->base->vertex_count;
}

static feflow_status spread_bodies(ff_mover *mover)
{
    const feflow_mesh *base = mover->base;
    FF_SCOPED ff_morph *morph = NULL;
    FF_TRY(ff_morph_create(base, &morph));
    FF_ALLOCATE(mover, mover->shares, offset_of(mover, mover->rig->body_count));
    FF_ALLOCATE(mover, mover->arms, offset_of(mover, mover->rig->body_count));
    for (int b = 1; b < mover->rig->body_count; b++) {
        vec2 *shares = mover->shares + offset_of(mover, b);
        vec2 *arms = mover->arms + offset_of(mover, b);
        for (int e = 0; e < base->edge_count; e++) {
            const int vertex = base->edges[e].nodes[0];
            if (mover->rig->body_of_patch[base->edges[e].patch] != b)
                continue;
            shares[vertex].x = 1;
            arms[vertex] = vec2_sub(base->nodes[vertex], pivot_of(mover, b));
        }
        FF_TRY(ff_morph_spread(morph, shares));
        FF_TRY(ff_morph_spread(morph, arms));
    }
    return FEFLOW_OK;
}

feflow_status ff_mover_create(const ff_rig *rig, const feflow_mesh *base, const ff_frames *frames,
                              ff_mover **mover)
{
    FF_SCOPED ff_mover *self = NULL;
    FF_NEW(rig, self, clear_mover);
    self->rig = ff_retain(rig);
    self->base = ff_retain(base);
    self->frames = *frames;
    if (ff_rig_moves(rig))
        FF_TRY(spread_bodies(self));
    *mover = ff_retain(self);
    return FEFLOW_OK;
}

/* `nodes` comes as zeros, and holds displacements until the last loops. */
static void move_nodes(const ff_mover *mover, const ff_frames *changes, vec2 *nodes)
{
    const feflow_mesh *base = mover->base;
    for (int b = 1; b < mover->rig->body_count; b++) {
        const vec2 shift =
            vec2_sub(ff_frame_place(&changes->of[b], pivot_of(mover, b)), pivot_of(mover, b));
        const vec2 swing = vec2_sub(changes->of[b].turn, (vec2){1, 0});
        const vec2 *shares = mover->shares + offset_of(mover, b);
        const vec2 *arms = mover->arms + offset_of(mover, b);
        for (int v = 0; v < base->vertex_count; v++)
            nodes[v] = vec2_add(vec2_step(nodes[v], shares[v].x, shift), vec2_turn(arms[v], swing));
    }
    for (int t = 0; t < base->triangle_count; t++) {
        const int *own = base->triangles[t].nodes;
        for (int i = 0; i < 3; i++)
            nodes[own[3 + i]] = vec2_scale(0.5, vec2_add(nodes[own[i]], nodes[own[(i + 1) % 3]]));
    }
    for (int n = 0; n < base->node_count; n++)
        nodes[n] = vec2_add(nodes[n], base->nodes[n]);
    for (int e = 0; e < base->edge_count; e++) {
        const int middle = base->edges[e].nodes[2];
        nodes[middle] = ff_frame_place(
            &changes->of[mover->rig->body_of_patch[base->edges[e].patch]], base->nodes[middle]);
    }
}

feflow_status ff_mover_place(const ff_mover *mover, double time, feflow_mesh **mesh)
{
    if (!ff_rig_moves(mover->rig)) {
        *mesh = ff_retain(mover->base);
        return FEFLOW_OK;
    }
    ff_frames changes;
    FF_TRY(ff_rig_frames(mover->rig, time, &changes));
    for (int b = 1; b < mover->rig->body_count; b++)
        changes.of[b] = ff_frame_between(&mover->frames.of[b], &changes.of[b]);
    FF_TRY(ff_mesh_copy_topology(mover->base, NULL, mesh));
    move_nodes(mover, &changes, (*mesh)->nodes);
    return FEFLOW_OK;
}

feflow_status ff_mover_complete(const ff_mover *mover, const feflow_mesh *placed, double time,
                                feflow_mesh **mesh)
{
    if (placed->tree) {
        *mesh = ff_retain(placed);
        return FEFLOW_OK;
    }
    FF_SCOPED ff_outline *outline = NULL;
    FF_SCOPED feflow_mesh *self = NULL;
    FF_TRY(ff_rig_outline(mover->rig, time, &outline));
    FF_TRY(ff_mesh_copy_topology(placed, outline, &self));
    for (int n = 0; n < placed->node_count; n++)
        self->nodes[n] = placed->nodes[n];
    FF_TRY(ff_mesh_build_tree(self));
    *mesh = ff_retain(self);
    return FEFLOW_OK;
}

static ff_jacobian sides_of(const feflow_mesh *mesh, int triangle)
{
    const int *own = mesh->triangles[triangle].nodes;
    return (ff_jacobian){vec2_sub(mesh->nodes[own[1]], mesh->nodes[own[0]]),
                         vec2_sub(mesh->nodes[own[2]], mesh->nodes[own[0]])};
}

/* The singular values of the map from one straight triangle to the other are the sum and the
 * difference of the sizes of its conformal and anticonformal parts. */
static double strain_between(ff_jacobian from, ff_jacobian to)
{
    const double half = 0.5 / ff_determinant(from);
    const vec2 of_x = vec2_step(vec2_scale(from.by_y.y, to.by_x), -from.by_x.y, to.by_y);
    const vec2 of_y = vec2_step(vec2_scale(from.by_x.x, to.by_y), -from.by_y.x, to.by_x);
    const double conformal = half * vec2_norm(vec2_add(of_x, vec2_right(of_y)));
    const double anticonformal = half * vec2_norm(vec2_add(of_x, vec2_left(of_y)));
    return conformal > anticonformal
               ? ff_max(conformal + anticonformal, 1 / (conformal - anticonformal))
               : INFINITY;
}

double ff_mover_strain(const ff_mover *mover, const feflow_mesh *placed)
{
    double strain = 1;
    if (placed == mover->base)
        return strain;
    for (int t = 0; t < placed->triangle_count; t++)
        strain = ff_max(strain, strain_between(sides_of(mover->base, t), sides_of(placed, t)));
    for (int e = 0; e < placed->edge_count; e++) {
        vec2 nodes[6];
        ff_mesh_triangle_nodes(placed, placed->edges[e].triangle, nodes);
        if (ff_triangle_is_folded(nodes))
            return INFINITY;
    }
    return strain;
}
