/* Each of the seven modules by itself, on the flow between two cylinders, the inner one turning. */
#include <feflow/feflow.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static feflow_context *context;
static const feflow_vec2 origin = {0, 0};

static void check(feflow_status status)
{
    if (status != FEFLOW_OK) {
        fprintf(stderr, "%s\n", feflow_context_message(context));
        exit(1);
    }
}

static void *zeros(int64_t count, size_t size)
{
    void *memory = calloc((size_t)count, size);
    check(memory ? FEFLOW_OK : FEFLOW_ERR_MEMORY);
    return memory;
}

static feflow_mesh *use_mesh(const feflow_geometry *annulus)
{
    feflow_mesh *mesh = NULL;
    check(feflow_mesh_generate(annulus, 0.3, &mesh));
    printf("mesh: %lld triangles, area %.6f (3 pi is 9.424778)\n",
           (long long)feflow_mesh_triangle_count(mesh), feflow_mesh_fluid_area(mesh));
    return mesh;
}

static void use_element(void)
{
    const feflow_vec2 quarter_disc[6] = {{0, 0},  {1, 0}, {0, 1}, {0.5, 0}, {sqrt(0.5), sqrt(0.5)},
                                         {0, 0.5}};
    const feflow_vec2 *points = NULL;
    const double *weights = NULL;
    const size_t count = feflow_element_quadrature(2, &points, &weights);
    double area = 0;
    for (size_t q = 0; q < count; q++) {
        feflow_vec2 gradients[FEFLOW_ELEMENT_SHAPES];
        area += weights[q] * feflow_element_gradients(quarter_disc, points[q], gradients);
    }
    printf("element: one curved triangle gives a quarter disc the area %.3f\n", area);
}

static void use_assembly(const feflow_field *flow)
{
    feflow_assembly *assembly = NULL;
    check(feflow_assembly_create(feflow_field_mesh(flow), feflow_field_problem(flow), &assembly));
    const int64_t size = feflow_assembly_size(assembly);
    double *state = zeros(size, sizeof *state);
    double *residual = zeros(size, sizeof *residual);
    int64_t *row_starts = zeros(size + 1, sizeof *row_starts);
    int64_t *columns = zeros(feflow_assembly_entry_count(assembly), sizeof *columns);
    double *values = zeros(feflow_assembly_entry_count(assembly), sizeof *values);
    check(feflow_assembly_get_state(assembly, flow, state));
    check(feflow_assembly_residual(assembly, state, residual));
    check(feflow_assembly_matrix(assembly, FEFLOW_NEWTON, state, row_starts, columns, values));
    double largest = 0;
    for (int64_t i = 0; i < size; i++)
        largest = fmax(largest, fabs(residual[i]));
    printf("assembly: %lld rows, %lld entries, residual %.0e\n", (long long)size,
           (long long)row_starts[size], largest);
    free(state), free(residual), free(row_starts), free(columns), free(values);
    feflow_assembly_destroy(assembly);
}

static void use_forces(const feflow_field *flow)
{
    double by_residual = 0;
    double by_integral = 0;
    check(feflow_forces_get(flow, "inner", FEFLOW_TORQUE, &by_residual));
    check(feflow_forces_integrate(flow, "inner", FEFLOW_TORQUE, FEFLOW_WHOLE_STRESS, &by_integral));
    printf("forces: torque %.5f, or %.5f along the wall (exactly -16.75516)\n", by_residual,
           by_integral);
}

/* One cycle of a loop of one's own. */
static void use_estimator_and_adapt(const feflow_geometry *annulus, const feflow_field *flow)
{
    const feflow_mesh *mesh = feflow_field_mesh(flow);
    double *errors = zeros(feflow_mesh_triangle_count(mesh), sizeof *errors);
    double *sizes = zeros(feflow_mesh_vertex_count(mesh), sizeof *sizes);
    double error = 0;
    double norm = 0;
    check(feflow_estimator_project(flow, &error, &norm, errors));
    printf("estimator: relative error %.1e\n", error / norm);

    feflow_mesher *mesher = NULL;
    feflow_mesh *finer = NULL;
    check(feflow_adapt_sizes(mesh, errors, error / 4, sizes));
    check(feflow_mesher_create(annulus, &mesher));
    check(feflow_mesher_set_background(mesher, mesh, sizes));
    check(feflow_mesher_generate(mesher, &finer));
    printf("adapt: a quarter of that needs %lld triangles\n",
           (long long)feflow_mesh_triangle_count(finer));
    feflow_mesh_destroy(finer);
    feflow_mesher_destroy(mesher);
    free(errors), free(sizes);
}

/* The exact power, 16 pi r^2 / (4 - r^2), over the cube of the inner radius r. */
static int specific_power(const double *r, double *value, double *gradient, void *user)
{
    (void)user;
    *value = 16 * acos(-1) / (*r * (4 - *r * *r));
    *gradient = -*value * (4 - 3 * *r * *r) / (*r * (4 - *r * *r));
    return 0;
}

static void use_optimizer(void)
{
    feflow_optimizer *optimizer = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    double radius = 0;
    check(feflow_optimizer_create(context, 1, &optimizer));
    check(feflow_optimizer_set_bounds(optimizer, 0, 0.1, 1.9));
    check(feflow_optimizer_set_objective(optimizer, FEFLOW_MINIMISE, FEFLOW_WITH_GRADIENT,
                                         specific_power, NULL));
    check(feflow_optimizer_run(optimizer, &reason));
    check(feflow_optimizer_get_best(optimizer, &radius, NULL));
    printf("optimizer: %s at %.5f (2 / sqrt 3 is 1.15470)\n", feflow_reason_name(reason), radius);
    feflow_optimizer_destroy(optimizer);
}

int main(void)
{
    feflow_geometry *annulus = NULL;
    feflow_problem *problem = NULL;
    check(feflow_context_create(&context));
    check(feflow_geometry_create(context, &annulus));
    check(feflow_geometry_add_circle(annulus, "inner", origin, 1));
    check(feflow_geometry_add_circle(annulus, "outer", origin, 2));
    check(feflow_problem_create(context, &problem));
    check(feflow_problem_set_rotation(problem, "inner", 1, origin));
    check(feflow_problem_set_wall(problem, "outer"));

    feflow_mesh *mesh = use_mesh(annulus);
    feflow_solver *solver = NULL;
    feflow_field *flow = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    check(feflow_solver_create(mesh, problem, &solver));
    check(feflow_solver_solve(solver, &reason));
    check(feflow_solver_get_field(solver, &flow));

    use_element();
    use_assembly(flow);
    use_forces(flow);
    use_estimator_and_adapt(annulus, flow);
    use_optimizer();

    feflow_field_destroy(flow);
    feflow_solver_destroy(solver);
    feflow_mesh_destroy(mesh);
    feflow_problem_destroy(problem);
    feflow_geometry_destroy(annulus);
    feflow_context_destroy(context);
    return 0;
}
