#include "support/flows.h"

/* A curved domain with every kind of condition. */
static feflow_assembly *mixed_assembly(void)
{
    POSED flow = box_flow((vec2){-2, -2}, (vec2){3, 2}, 0.1);
    FF_SCOPED feflow_mesh *mesh = NULL;
    feflow_assembly *assembly = NULL;
    OK(feflow_geometry_add_circle(flow.geometry, "rotor", (vec2){0, 0}, 0.5));
    OK(feflow_geometry_add_circle(flow.geometry, "bubble", (vec2){1.6, 0.8}, 0.4));
    OK(feflow_problem_set_parabolic(flow.problem, "left", 1));
    OK(feflow_problem_set_outflow(flow.problem, "right"));
    OK(feflow_problem_set_slip(flow.problem, "top,bubble"));
    OK(feflow_problem_set_traction(flow.problem, "bottom", (vec2){0.1, 0.2}));
    OK(feflow_problem_set_rotation(flow.problem, "rotor", 2, (vec2){0, 0}));
    OK(feflow_problem_set_body_force(flow.problem, (vec2){0, -1}));
    OK(feflow_mesh_generate(flow.geometry, 1, &mesh));
    OK(feflow_assembly_create(mesh, flow.problem, &assembly));
    return assembly;
}

static double *random_state(const feflow_assembly *assembly, uint64_t seed)
{
    double *state = ff_allocate((size_t)feflow_assembly_size(assembly), sizeof *state);
    for (int64_t i = 0; i < feflow_assembly_size(assembly); i++)
        state[i] = random_between(&seed, -1, 1);
    return state;
}

static double *matrix_times(const feflow_assembly *assembly, feflow_linearisation kind,
                            const double *state, const double *x)
{
    const size_t size = (size_t)feflow_assembly_size(assembly);
    const size_t entries = (size_t)feflow_assembly_entry_count(assembly);
    FF_SCRATCH int64_t *starts = ff_allocate(size + 1, sizeof *starts);
    FF_SCRATCH int64_t *columns = ff_allocate(entries, sizeof *columns);
    FF_SCRATCH double *values = ff_allocate(entries, sizeof *values);
    double *product = ff_allocate(size, sizeof *product);
    OK(feflow_assembly_matrix(assembly, kind, state, starts, columns, values));
    assert_int_equal(starts[size], entries);
    for (size_t row = 0; row < size; row++)
        for (int64_t k = starts[row]; k < starts[row + 1]; k++) {
            assert_true(k == starts[row] || columns[k] > columns[k - 1]);
            product[row] += values[k] * x[columns[k]];
        }
    return product;
}

static double *residual_at(const feflow_assembly *assembly, double a, const double *x, double b,
                           const double *y)
{
    const size_t size = (size_t)feflow_assembly_size(assembly);
    FF_SCRATCH double *state = ff_allocate(size, sizeof *state);
    double *residual = ff_allocate(size, sizeof *residual);
    for (size_t i = 0; i < size; i++)
        state[i] = a * x[i] + b * y[i];
    OK(feflow_assembly_residual(assembly, state, residual));
    return residual;
}

/* The residual is quadratic, so a central difference of any length is exact. */
TEST(the_newton_matrix_is_the_derivative_of_the_residual)
{
    FF_SCOPED feflow_assembly *assembly = mixed_assembly();
    FF_SCRATCH double *x = random_state(assembly, 1);
    FF_SCRATCH double *y = random_state(assembly, 2);
    FF_SCRATCH double *product = matrix_times(assembly, FEFLOW_NEWTON, x, y);
    FF_SCRATCH double *ahead = residual_at(assembly, 1, x, 0.5, y);
    FF_SCRATCH double *behind = residual_at(assembly, 1, x, -0.5, y);
    for (int64_t i = 0; i < feflow_assembly_size(assembly); i++)
        NEAR(product[i], ahead[i] - behind[i], 1e-12);
}

TEST(the_picard_matrix_times_its_state_gives_the_residual)
{
    FF_SCOPED feflow_assembly *assembly = mixed_assembly();
    FF_SCRATCH double *x = random_state(assembly, 3);
    FF_SCRATCH double *product = matrix_times(assembly, FEFLOW_PICARD, x, x);
    FF_SCRATCH double *at_x = residual_at(assembly, 1, x, 0, x);
    FF_SCRATCH double *at_rest = residual_at(assembly, 0, x, 0, x);
    for (int64_t i = 0; i < feflow_assembly_size(assembly); i++)
        NEAR(product[i], at_x[i] - at_rest[i], 1e-12);
}

TEST(a_state_survives_the_trip_through_its_field)
{
    FF_SCOPED feflow_assembly *assembly = mixed_assembly();
    FF_SCOPED feflow_field *field = NULL;
    FF_SCRATCH double *x = random_state(assembly, 4);
    FF_SCRATCH double *back = random_state(assembly, 5);
    OK(feflow_assembly_make_field(assembly, x, &field));
    OK(feflow_assembly_get_state(assembly, field, back));
    for (int64_t i = 0; i < feflow_assembly_size(assembly); i++)
        NEAR(back[i], x[i], 1e-12);
}

static feflow_status assemble(const posed_flow *flow)
{
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_assembly *assembly = NULL;
    OK(feflow_mesh_generate(flow->geometry, 0.5, &mesh));
    return feflow_assembly_create(mesh, flow->problem, &assembly);
}

static int failing(vec2 point, double time, vec2 *value, void *user)
{
    (void)point, (void)time;
    value->x = NAN;
    return user != NULL;
}

TEST(a_problem_without_a_solution_is_refused_with_the_cause)
{
    POSED flow = box_flow((vec2){0, 0}, (vec2){1, 1}, 1);
    OK(feflow_problem_set_wall(flow.problem, "top,bottom"));
    REFUSED(assemble(&flow), FEFLOW_ERR_PROBLEM, "no condition is set on 'right', 'left'");
    OK(feflow_problem_set_parabolic(flow.problem, "left", 1));
    OK(feflow_problem_set_wall(flow.problem, "right"));
    REFUSED(assemble(&flow), FEFLOW_ERR_PROBLEM, "net inflow of 0.666667 with no way out");
    OK(feflow_problem_set_parabolic(flow.problem, "right", -0.999));
    REFUSED(assemble(&flow), FEFLOW_ERR_PROBLEM, "net inflow");
    OK(feflow_problem_set_rotation(flow.problem, "right", 1, (vec2){0, 0}));
    REFUSED(assemble(&flow), FEFLOW_ERR_PROBLEM, "not a circle");
    OK(feflow_problem_set_outflow(flow.problem, "left,right"));
    OK(feflow_problem_set_slip(flow.problem, "top,bottom"));
    REFUSED(assemble(&flow), FEFLOW_ERR_PROBLEM, "nothing fixes the velocity");
    OK(feflow_problem_set_velocity_function(flow.problem, "top", failing, NULL));
    REFUSED(assemble(&flow), FEFLOW_ERR_CALLBACK, "nan");
    OK(feflow_problem_set_velocity_function(flow.problem, "top", failing, context));
    REFUSED(assemble(&flow), FEFLOW_ERR_CALLBACK, "failed");
    OK(feflow_problem_set_wall(flow.problem, "lid"));
    REFUSED(assemble(&flow), FEFLOW_ERR_NOT_FOUND,
            "the boundaries are 'bottom', 'right', 'top', 'left'");
}

RUN_TESTS(CASE(the_newton_matrix_is_the_derivative_of_the_residual),
          CASE(the_picard_matrix_times_its_state_gives_the_residual),
          CASE(a_state_survives_the_trip_through_its_field),
          CASE(a_problem_without_a_solution_is_refused_with_the_cause))
