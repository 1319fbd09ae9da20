#include "support/channel.h"

feflow_mesh *channel_mesh(double size)
{
    FF_SCOPED feflow_geometry *geometry = NULL;
    feflow_mesh *mesh = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_box(geometry, (vec2){0, 0}, (vec2){2, 1}));
    OK(feflow_mesh_generate(geometry, size, &mesh));
    return mesh;
}

feflow_problem *channel_problem(double viscosity)
{
    feflow_problem *problem = NULL;
    OK(feflow_problem_create(context, &problem));
    OK(feflow_problem_set_fluid(problem, 1, viscosity));
    OK(feflow_problem_set_parabolic(problem, "left", 1));
    OK(feflow_problem_set_wall(problem, "top,bottom"));
    OK(feflow_problem_set_outflow(problem, "right"));
    return problem;
}

feflow_field *flow_of(const feflow_mesh *mesh, const feflow_problem *problem)
{
    FF_SCOPED feflow_solver *solver = NULL;
    feflow_field *flow = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_solver_create(mesh, problem, &solver));
    OK(feflow_solver_solve(solver, &reason));
    OK(feflow_solver_get_field(solver, &flow));
    return flow;
}

double drag_of(const feflow_field *flow)
{
    double drag = NAN;
    OK(feflow_forces_get(flow, NULL, FEFLOW_DRAG, &drag));
    return drag;
}

void check_channel(void)
{
    FF_SCOPED feflow_mesh *mesh = channel_mesh(0.4);
    FF_SCOPED feflow_problem *problem = channel_problem(0.125);
    FF_SCOPED feflow_field *flow = flow_of(mesh, problem);
    NEAR(drag_of(flow), 2, 1e-7);
}
