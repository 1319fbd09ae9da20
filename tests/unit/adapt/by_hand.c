/* The parts of the loop, as a driver of its own calls them. */
#include "support/channel.h"
#include "support/flows.h"

#include <feflow/petsc.h>

TEST(a_loop_from_a_mesh_can_be_stepped_to_couettes_torque)
{
    POSED flow = couette_flow(2);
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_adapt *adapt = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_mesh_generate(flow.geometry, 0.7, &mesh));
    OK(feflow_adapt_create_from_mesh(mesh, flow.problem, &adapt));
    for (int step = 0; step < 20 && reason == FEFLOW_UNFINISHED; step++)
        OK(feflow_adapt_step(adapt, &reason));
    assert_int_equal(reason, FEFLOW_CONVERGED);
    CLOSE(estimate_of(adapt, FEFLOW_TORQUE).value, couette_torque(2), 1e-3);
}

TEST(a_lower_target_asks_for_smaller_sizes_and_faster_growth_for_fewer_triangles)
{
    POSED flow = couette_flow(4);
    FF_SCOPED feflow_mesher *mesher = NULL;
    FF_SCOPED feflow_mesh *gentle = NULL;
    FF_SCOPED feflow_mesh *steep = NULL;
    OK(feflow_mesher_create(flow.geometry, &mesher));
    OK(feflow_mesher_set_size(mesher, 1));
    OK(feflow_mesher_set_boundary_size(mesher, "inner", 0.1));
    OK(feflow_mesher_generate(mesher, &steep));
    OK(feflow_mesher_set_growth(mesher, 0.1));
    OK(feflow_mesher_generate(mesher, &gentle));
    assert_true(feflow_mesh_triangle_count(gentle) > 2 * feflow_mesh_triangle_count(steep));

    const size_t count = (size_t)feflow_mesh_triangle_count(steep);
    FF_SCRATCH double *shares = ff_allocate(3 * count, sizeof *shares);
    for (size_t k = 0; k < count; k++)
        shares[k] = 1.0 / (double)count;
    OK(feflow_adapt_sizes_for_goal(steep, shares, 1, shares + count));
    OK(feflow_adapt_sizes_for_goal(steep, shares, 0.1, shares + 2 * count));
    for (int64_t k = 0; k < feflow_mesh_vertex_count(steep); k++)
        BETWEEN(shares[2 * count + (size_t)k] / shares[count + (size_t)k], 0.3, 0.9);
}

TEST(nodal_values_and_petscs_objects_are_those_of_poiseuilles_flow)
{
    FF_SCOPED feflow_mesh *mesh = channel_mesh(0.4);
    FF_SCOPED feflow_problem *problem = channel_problem(0.1);
    FF_SCOPED feflow_problem *thicker = channel_problem(0.2);
    FF_SCOPED feflow_solver *solver = solver_on(mesh, problem);
    FF_SCOPED feflow_field *field = flow_of(mesh, problem);
    FF_SCOPED feflow_assembly *assembly = NULL;
    const size_t nodes = (size_t)feflow_mesh_node_count(mesh);
    FF_SCRATCH vec2 *vectors = ff_allocate(2 * nodes, sizeof *vectors);
    FF_SCRATCH double *numbers = ff_allocate(6 * nodes, sizeof *numbers);
    OK(feflow_mesh_get_nodes(mesh, vectors));
    OK(feflow_field_get_velocity(field, vectors + nodes));
    OK(feflow_field_get_pressure(field, numbers));
    for (size_t k = 0; k < nodes; k++) {
        NEAR(vectors[nodes + k].x, 4 * vectors[k].y * (1 - vectors[k].y), 1e-7);
        NEAR(numbers[k] - numbers[0], -0.8 * (vectors[k].x - vectors[0].x), 1e-6);
    }

    double largest[2] = {0, 0};
    OK(feflow_assembly_create(mesh, problem, &assembly));
    OK(feflow_assembly_get_state(assembly, field, numbers));
    for (int k = 0; k < 2; k++) {
        OK(feflow_assembly_residual(assembly, numbers, numbers + 3 * nodes));
        for (int64_t i = 0; i < feflow_assembly_size(assembly); i++)
            largest[k] = ff_max(largest[k], fabs(numbers[3 * nodes + (size_t)i]));
        OK(feflow_assembly_set_problem(assembly, thicker));
    }
    assert_true(largest[0] < 1e-7 && largest[1] > 1e-3);

    Mat matrix = NULL;
    Vec unknowns = NULL;
    PetscInt sizes[2] = {0, 0};
    REFUSED(feflow_solver_set_tolerance(solver, 1), FEFLOW_ERR_ARGUMENT, "tolerance");
    OK(feflow_solver_get_mat(solver, &matrix));
    OK(feflow_solver_get_vec(solver, &unknowns));
    assert_true(VecGetSize(unknowns, &sizes[0]) == 0 && MatGetSize(matrix, &sizes[1], NULL) == 0);
    assert_int_equal(sizes[0], feflow_assembly_size(assembly));
    assert_int_equal(sizes[1], 2 * nodes);
}

static int power_of(const feflow_field *flow, const feflow_case *flow_case, double *value,
                    void *user)
{
    (void)flow_case;
    (void)user;
    *value = force(flow, NULL, FEFLOW_CPOWER);
    return 0;
}

TEST(a_drivers_own_constraint_is_met)
{
    FF_SCOPED feflow_case *cylinder = case_with("cylinder", "speed 1");
    FF_SCOPED feflow_adapt *adapt = adapt_case(cylinder, 1e-2, 1e-2);
    FF_SCOPED feflow_design *design = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_design_create(cylinder, adapt, &design));
    OK(feflow_design_vary(design, "speed", 0, 3));
    OK(feflow_design_set_objective(design, FEFLOW_MAXIMISE, FEFLOW_CL));
    OK(feflow_design_constrain_function(design, power_of, NULL, -INFINITY, 0.5));
    OK(feflow_design_set_tolerance(design, 1e-3));
    OK(feflow_design_optimize(design, &reason));
    assert_int_equal(reason, FEFLOW_CONVERGED);
    BETWEEN(estimate_of(adapt, FEFLOW_CPOWER).value, 0.495, 0.5);
}

RUN_TESTS(CASE(a_loop_from_a_mesh_can_be_stepped_to_couettes_torque),
          CASE(a_lower_target_asks_for_smaller_sizes_and_faster_growth_for_fewer_triangles),
          CASE(nodal_values_and_petscs_objects_are_those_of_poiseuilles_flow),
          CASE(a_drivers_own_constraint_is_met))
