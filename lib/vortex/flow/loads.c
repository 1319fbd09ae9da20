/* The stress on the walls. With s the flux of vorticity into the fluid and a the wall's
 * acceleration, the pressure falls along a wall at the rate s + a (Lighthill 1963). */
#include "vortex/flow/run.h"

enum {
    SMOOTHING_PASSES = 6
};

/* That of the particles which take the flux, carried to the wall by the slope that the flux gives.
 */
static double wall_vorticity(const feflow_vortex *run, const ff_flow *flow, int g)
{
    const ff_walls *walls = run->walls;
    const ff_intake *intake = &run->intakes[g];
    const double flux = 2 * run->induction->on_walls.circulation[g] /
                        (walls->panels[g / 2].length * flow->last_step);
    double sum = 0;
    for (int n = 0; n < intake->shares.size * intake->shares.size; n++) {
        const int i = intake->particles[n];
        if (i < 0)
            continue;
        double distance = 0;
        const double area =
            ff_node_volume(walls, flow->cloud.at[i], &distance) * ff_square(walls->spacing);
        sum += intake->shares.weights[n] *
               (flow->cloud.circulation[i] / area +
                flux * ff_min(distance, 1.5 * walls->spacing) / run->viscosity);
    }
    return sum;
}

/* How much faster a panel moves along itself than it did in the first of two poses, times its
 * length. */
static double gain_along(const ff_walls *walls, const ff_pose poses[2], int i)
{
    const ff_panel *drawn = &walls->drawn.items[i];
    const ff_pose *before = &poses[0];
    const ff_pose *pose = &poses[1];
    const vec2 middle = ff_panel_middle(drawn);
    const vec2 gain = vec2_sub(ff_rigid_velocity(pose, ff_place(pose, middle)),
                               ff_rigid_velocity(before, ff_place(before, middle)));
    return drawn->length *
           vec2_dot(gain, vec2_turn(drawn->tangent, vec2_unit(vec2_add(pose->turn, before->turn))));
}

/* The falls add up to nothing but for the step's error, which is spread round the body. */
static void find_mean_pressure(const feflow_vortex *run, const ff_body *body,
                               const ff_pose poses[2], ff_flow *flow)
{
    const ff_walls *walls = run->walls;
    const double *sheet = run->induction->on_walls.circulation;
    double excess = 0;
    double at_start = 0;
    double mean = 0;
    for (int i = body->first; i < body->end; i++)
        excess += sheet[2 * (ptrdiff_t)i] + sheet[2 * i + 1] + gain_along(walls, poses, i);
    for (int i = body->first; i < body->end; i++) {
        const double share = walls->panels[i].length / body->perimeter;
        const double *pair = &sheet[2 * (ptrdiff_t)i];
        const double fall = pair[0] + pair[1] + gain_along(walls, poses, i) - share * excess;
        flow->stresses[i].mean_pressure =
            (at_start - fall / 2 - FF_GAUSS_OFFSET * (pair[0] - pair[1])) / flow->last_step;
        mean += share * flow->stresses[i].mean_pressure;
        at_start -= fall;
    }
    for (int i = body->first; i < body->end; i++)
        flow->stresses[i].mean_pressure -= mean;
}

/* The lattice meets a wall in steps, which roughen the shear. So neighbours share it, but not round
 * a corner. */
static void smooth_shear(const ff_walls *walls, const ff_body *body, ff_stress *stresses)
{
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++) {
        const double first = stresses[body->first].shear;
        double own = first;
        double passed = 0;
        for (int i = body->first; i < body->end; i++) {
            const int next = i + 1 < body->end ? i + 1 : body->first;
            const ff_panel *pair[] = {&walls->panels[i], &walls->panels[next]};
            const double other = next > i ? stresses[next].shear : first;
            stresses[i].shear += passed / pair[0]->length;
            passed = vec2_dot(pair[0]->tangent, pair[1]->tangent) > 0.7
                         ? (own - other) * ff_min(pair[0]->length, pair[1]->length) / 4
                         : 0;
            stresses[i].shear -= passed / pair[0]->length;
            own = other;
        }
        stresses[body->first].shear += passed / walls->panels[body->first].length;
    }
}

/* The pressure at the step's end is extrapolated from the means of this step and the last. */
feflow_status ff_find_stresses(const feflow_vortex *run, ff_flow *flow)
{
    const ff_walls *walls = run->walls;
    const double onward =
        run->now.last_step > 0 ? flow->last_step / (flow->last_step + run->now.last_step) : 0;
    for (const ff_body *body = walls->bodies; body < walls->bodies + walls->body_count; body++) {
        ff_pose poses[2];
        FF_TRY(ff_pose_at(body->shape->motion, run->now.time, &poses[0]));
        FF_TRY(ff_pose_at(body->shape->motion, flow->time, &poses[1]));
        find_mean_pressure(run, body, poses, flow);
        for (int i = body->first; i < body->end; i++) {
            ff_stress *stress = &flow->stresses[i];
            const double vorticity =
                (wall_vorticity(run, flow, 2 * i) + wall_vorticity(run, flow, 2 * i + 1)) / 2;
            stress->pressure =
                stress->mean_pressure +
                onward * (stress->mean_pressure - run->now.stresses[i].mean_pressure);
            stress->shear = run->viscosity * (vorticity - 2 * body->pose.spin);
        }
        smooth_shear(walls, body, flow->stresses);
    }
    return FEFLOW_OK;
}
