#include "support/flows.h"

void set_parameters(feflow_case *flow_case, const char *settings)
{
    while (*settings) {
        char name[32];
        char *end = NULL;
        const int length = (int)strcspn(settings, " ");
        snprintf(name, sizeof name, "%.*s", length, settings);
        OK(feflow_case_set(flow_case, name, strtod(settings + length, &end)));
        settings = end + strspn(end, " ");
    }
}

feflow_case *case_with(const char *name, const char *settings)
{
    feflow_case *flow_case = NULL;
    OK(feflow_case_create(context, name, &flow_case));
    set_parameters(flow_case, settings);
    return flow_case;
}

feflow_case *naca_case(const char *digits, const char *settings)
{
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    feflow_case *flow_case = case_with("airfoil", settings);
    OK(feflow_airfoil_create_naca(context, digits, &airfoil));
    OK(feflow_case_add_airfoil(flow_case, airfoil));
    return flow_case;
}

feflow_solver *solver_on(const feflow_mesh *mesh, const feflow_problem *problem)
{
    feflow_solver *solver = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_solver_create(mesh, problem, &solver));
    OK(feflow_solver_solve(solver, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
    return solver;
}

feflow_field *solve_on(const feflow_mesh *mesh, const feflow_problem *problem)
{
    FF_SCOPED feflow_solver *solver = solver_on(mesh, problem);
    feflow_field *field = NULL;
    OK(feflow_solver_get_field(solver, &field));
    return field;
}

feflow_field *solve_with_size(const posed_flow *flow, double size)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_mesh_generate(flow->geometry, size, &mesh));
    return solve_on(mesh, flow->problem);
}

void run_to_convergence(feflow_adapt *adapt)
{
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_adapt_run(adapt, &reason));
    EXPECT(reason == FEFLOW_CONVERGED, "%s", feflow_context_message(context));
}

feflow_adapt *adapt_case(const feflow_case *flow_case, double relative, double absolute)
{
    feflow_adapt *adapt = NULL;
    OK(feflow_case_make_adapt(flow_case, &adapt));
    OK(feflow_adapt_set_tolerance(adapt, relative, absolute));
    run_to_convergence(adapt);
    return adapt;
}

feflow_adapt *first_mesh_of(const feflow_case *flow_case)
{
    feflow_adapt *adapt = NULL;
    OK(feflow_case_make_adapt(flow_case, &adapt));
    OK(feflow_adapt_set_max_cycles(adapt, 0));
    OK(feflow_adapt_set_tolerance(adapt, 1e-9, 0)); /* This tightens the iteration too. */
    run_to_convergence(adapt);
    return adapt;
}

double force(const feflow_field *field, const char *boundaries, feflow_quantity quantity)
{
    double value = NAN;
    OK(feflow_forces_get(field, boundaries, quantity, &value));
    return value;
}

feflow_estimate estimate_of(const feflow_adapt *adapt, feflow_quantity quantity)
{
    feflow_estimate estimate = {NAN, NAN};
    OK(feflow_adapt_get_estimate(adapt, quantity, &estimate));
    return estimate;
}

int triangles_of(feflow_adapt *adapt)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_adapt_get_mesh(adapt, &mesh));
    return (int)feflow_mesh_triangle_count(mesh);
}

double parameter_of(const feflow_case *flow_case, const char *name)
{
    double value = NAN;
    OK(feflow_case_get(flow_case, name, &value));
    return value;
}

vec2 velocity_at(const feflow_field *field, vec2 point)
{
    vec2 velocity = {NAN, NAN};
    OK(feflow_field_evaluate(field, point, &velocity, NULL));
    return velocity;
}

double pressure_at(const feflow_field *field, vec2 point)
{
    double pressure = NAN;
    OK(feflow_field_evaluate(field, point, NULL, &pressure));
    return pressure;
}
