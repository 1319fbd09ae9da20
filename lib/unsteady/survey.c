/* The sizes that a flow needs. Forces feel an error less the further it is from the body, so it
 * counts less there. */
#include "estimator/recovery.h"
#include "unsteady/unsteady.h"

/* In reference lengths: where eddies form, and errors count almost in full. */
static const double near_wake = 2;
/* New sizes aim at this fraction of the target. */
static const double target_margin = 0.75;

feflow_status ff_body_box(const feflow_field *flow, ff_box *box)
{
    const feflow_mesh *mesh = flow->mesh;
    FF_SCRATCH bool *body = NULL;
    FF_TRY(ff_problem_select(flow->problem, mesh->names, NULL, &body));
    *box = FF_EMPTY_BOX;
    for (int e = 0; e < mesh->edge_count; e++)
        if (body[mesh->edges[e].patch])
            *box = ff_box_include(*box, mesh->nodes[mesh->edges[e].nodes[0]]);
    return FEFLOW_OK;
}

static double weight_at(ff_box body, double length, vec2 point)
{
    if (isinf(body.low.x))
        return 1;
    const vec2 nearest = {ff_clamp(point.x, body.low.x, body.high.x),
                          ff_clamp(point.y, body.low.y, body.high.y)};
    return 1 / sqrt(1 + ff_square(vec2_distance(point, nearest) / (near_wake * length)));
}

/* The layer that an impulse leaves on a wall is at first thinner than any mesh. This keeps the
 * triangles that it calls for to those that it will need after a tenth of a passage. */
static double leniency(const feflow_unsteady *run)
{
    const double settled = 0.1 * ff_passage_time(run) * ff_min(1, ff_reynolds(run->problem));
    const double age = feflow_unsteady_time(run) - run->course.impulse_time;
    return run->stepper && age < settled ? pow(settled / (age + 1e-6 * settled), 0.75) : 1;
}

feflow_status ff_survey(const feflow_unsteady *run, const feflow_field *flow, double *sizes,
                        double *excess)
{
    const feflow_mesh *mesh = flow->mesh;
    const double target =
        run->settings.eta * leniency(run) * ff_speed_scale(run) / run->problem->reference_speed;
    FF_SCRATCH double *errors = NULL;
    ff_box body;
    FF_ALLOCATE(run, errors, mesh->triangle_count);
    FF_TRY(ff_estimate_by_recovery(flow, errors));
    FF_TRY(ff_body_box(flow, &body));
    double squares = 0;
    for (int t = 0; t < mesh->triangle_count; t++) {
        errors[t] *= weight_at(body, run->problem->reference_length,
                               mesh->nodes[mesh->triangles[t].nodes[3]]);
        squares += ff_square(errors[t]);
    }
    *excess = sqrt(squares) / target;
    return ff_sizes_for_norm(mesh, errors, target_margin * target, sizes);
}

feflow_status ff_own_sizes(const feflow_mesh *mesh, double **sizes)
{
    FF_SCRATCH int *shares = NULL;
    FF_ALLOCATE(mesh, shares, mesh->vertex_count);
    FF_ALLOCATE(mesh, *sizes, mesh->vertex_count);
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 3; i++) {
            const int v = mesh->triangles[t].nodes[i];
            (*sizes)[v] += (ff_mesh_triangle_size(mesh, t) - (*sizes)[v]) / ++shares[v];
        }
    return FEFLOW_OK;
}
