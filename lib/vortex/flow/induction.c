/* The velocity: the stream's, and that of the particles, of turning bodies and of the sheet. */
#include "vortex/flow/run.h"

static void clear_induction(void *self)
{
    ff_induction *induction = self;
    ff_release(induction->particles);
    ff_release(induction->gauss_points);
    ff_release(induction->targets);
    ff_release(induction->sheet);
    ff_cloud_free(&induction->all);
    ff_cloud_free(&induction->on_walls);
    free(induction->wanted);
}

feflow_status ff_induction_create(ff_walls *walls, ff_induction **induction)
{
    FF_SCOPED ff_induction *self = NULL;
    FF_NEW(walls, self, clear_induction);
    FF_TRY(ff_quadtree_create(FF_CONTEXT(walls), &self->particles));
    FF_TRY(ff_quadtree_create(FF_CONTEXT(walls), &self->gauss_points));
    FF_TRY(ff_quadtree_create(FF_CONTEXT(walls), &self->targets));
    if (walls->body_count > 0)
        FF_TRY(ff_sheet_create(walls, &self->sheet));
    FF_ALLOCATE(self, self->wanted, walls->body_count);
    FF_TRY(ff_cloud_reserve(self, &self->on_walls, 2 * walls->drawn.count));
    self->on_walls.count = 2 * walls->drawn.count;
    self->factorised = NAN;
    *induction = ff_retain(self);
    return FEFLOW_OK;
}

/* A rigid body has the vorticity of twice its spin. */
static feflow_status add_insides(const ff_walls *walls, ff_cloud *cloud)
{
    for (ff_body *body = walls->bodies; body < walls->bodies + walls->body_count; body++) {
        if (body->pose.spin == 0)
            continue;
        FF_TRY(ff_walls_fill(walls, body));
        FF_TRY(ff_cloud_reserve(walls, cloud, cloud->count + body->fillings.count));
        for (int k = 0; k < body->fillings.count; k++, cloud->count++) {
            cloud->at[cloud->count] = ff_place(&body->pose, body->fillings.items[k].centroid);
            cloud->circulation[cloud->count] = 2 * body->pose.spin * body->fillings.items[k].area;
            cloud->core[cloud->count] = FF_CORE * walls->spacing;
        }
    }
    return FEFLOW_OK;
}

/* Of the first `in_fluid` particles, any that has strayed into a body counts as on its wall. */
static void find_slip(const feflow_vortex *run, int in_fluid, double *slips)
{
    const ff_induction *work = run->induction;
    const ff_walls *walls = run->walls;
    const ff_cloud *all = &work->all;
    ff_nearby near;
    ff_quadtree_induce(work->particles, work->gauss_points);
    ff_quadtree_take_sums(work->gauss_points, ff_unturn(&run->walls->frame, run->stream),
                          work->on_walls.count, work->on_walls.velocity);
    for (int g = 0; g < work->on_walls.count; g++) {
        const ff_panel *panel = &walls->panels[g / 2];
        const vec2 wall = ff_rigid_velocity(&walls->bodies[panel->body].pose, work->on_walls.at[g]);
        slips[g] = vec2_dot(vec2_sub(work->on_walls.velocity[g], wall), panel->tangent);
    }
    for (int i = 0; i < all->count; i++) {
        ff_walls_near(walls, all->at[i], FF_REACH, &near);
        for (int k = 0; k < near.count; k++)
            ff_correct_slip(near.panels[k], all->at[i], i < in_fluid ? near.viewpoint : all->at[i],
                            all->circulation[i], all->core[i],
                            &slips[2 * (near.panels[k] - walls->panels)]);
    }
}

static feflow_status renew_factors(const feflow_vortex *run, double time)
{
    const double present = run->walls->time;
    run->induction->factorised = NAN;
    FF_TRY(ff_walls_place(run->walls, time));
    FF_TRY(ff_sheet_factorise(run->induction->sheet));
    run->induction->factorised = time;
    return ff_walls_place(run->walls, present);
}

/* By Kelvin's theorem, what a body has shed, its sheet and its inside add up to no circulation. */
feflow_status ff_find_sheet(const feflow_vortex *run, const ff_flow *flow)
{
    ff_induction *work = run->induction;
    const ff_walls *walls = run->walls;
    ff_cloud *sheet = &work->on_walls;
    work->particles->accuracy = work->gauss_points->accuracy = run->accuracy;
    work->particles->threads = work->gauss_points->threads = work->targets->threads = run->threads;
    FF_TRY(ff_cloud_copy(run, &flow->cloud, &work->all));
    FF_TRY(add_insides(walls, &work->all));
    FF_TRY(ff_quadtree_build(work->particles, work->all.count, work->all.at));
    FF_TRY(ff_quadtree_charge(work->particles, work->all.circulation, work->all.core));
    if (walls->body_count == 0)
        return FEFLOW_OK;

    if (work->factorised != flow->factorised)
        FF_TRY(renew_factors(run, flow->factorised));
    for (int g = 0; g < sheet->count; g++) {
        sheet->at[g] = ff_gauss_point(&walls->panels[g / 2], g % 2);
        sheet->core[g] = FF_CORE * walls->spacing;
    }
    for (int b = 0; b < walls->body_count; b++)
        work->wanted[b] = -flow->shed[b] - 2 * walls->bodies[b].pose.spin * walls->bodies[b].area;
    FF_TRY(ff_quadtree_build(work->gauss_points, sheet->count, sheet->at));
    find_slip(run, flow->cloud.count, sheet->circulation);
    FF_TRY(ff_sheet_solve(work->sheet, work->wanted, sheet->circulation, &work->iterations));
    return ff_quadtree_charge(work->gauss_points, sheet->circulation, sheet->core);
}

static void sum_onto(const feflow_vortex *run, const ff_quadtree *targets, int count,
                     vec2 *velocities)
{
    ff_quadtree_induce(run->induction->particles, targets);
    ff_quadtree_induce(run->induction->gauss_points, targets);
    ff_quadtree_take_sums(targets, ff_unturn(&run->walls->frame, run->stream), count, velocities);
}

void ff_move_particles(const feflow_vortex *run, const ff_cloud *cloud)
{
    sum_onto(run, run->induction->particles, cloud->count, cloud->velocity);
    for (int i = 0; i < cloud->count && run->walls->carrier; i++)
        cloud->velocity[i] = vec2_sub(cloud->velocity[i],
                                      ff_rigid_velocity(&run->walls->bodies[0].pose, cloud->at[i]));
}

feflow_status ff_velocities_at(const feflow_vortex *run, int count, const vec2 *points,
                               vec2 *velocities)
{
    const ff_pose *frame = &run->walls->frame;
    for (int k = 0; k < count; k++)
        velocities[k] = ff_unplace(frame, points[k]);
    FF_TRY(ff_quadtree_build(run->induction->targets, count, velocities));
    sum_onto(run, run->induction->targets, count, velocities);
    for (int k = 0; k < count; k++)
        velocities[k] = vec2_turn(velocities[k], frame->turn);
    return FEFLOW_OK;
}
