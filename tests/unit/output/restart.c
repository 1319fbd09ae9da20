#include "output/pack.h"
#include "support/channel.h"

/* The channel at a viscosity of 1/8, as the first release stored it. Every release must read it. */
static const char first_version[] = "tests/unit/output/version1.restart";

static feflow_status try_bytes(const void *bytes, size_t size)
{
    FF_SCOPED feflow_field *flow = NULL;
    return feflow_output_read_restart(context, write_bytes("bad", bytes, size), &flow);
}

static void check_same_forces(const feflow_field *flow, const feflow_field *copy)
{
    for (feflow_quantity q = 0; feflow_quantity_name(q); q++) {
        double values[2][2];
        for (int i = 0; i < 2; i++) {
            OK(feflow_forces_get(i ? copy : flow, NULL, q, &values[i][0]));
            OK(feflow_forces_integrate(i ? copy : flow, NULL, q, FEFLOW_WHOLE_STRESS,
                                       &values[i][1]));
        }
        assert_memory_equal(values[0], values[1], sizeof values[0]);
    }
}

/* With `problem` NULL, the stored one serves. */
static void check_solving_on(const feflow_field *copy, const feflow_problem *problem)
{
    FF_SCOPED feflow_solver *solver = NULL;
    FF_SCOPED feflow_field *again = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    problem = problem ? problem : feflow_field_problem(copy);
    OK(feflow_solver_create(feflow_field_mesh(copy), problem, &solver));
    OK(feflow_solver_set_guess(solver, copy));
    OK(feflow_solver_solve(solver, &reason));
    OK(feflow_solver_get_field(solver, &again));
    assert_true(feflow_solver_count(solver, FEFLOW_NONLINEAR_ITERATIONS) <= 2);
    CLOSE(drag_of(again), drag_of(copy), 1e-8);

    FF_SCOPED feflow_geometry *outline = NULL;
    FF_SCOPED feflow_mesh *finer = NULL;
    OK(feflow_mesh_get_geometry(feflow_field_mesh(copy), &outline));
    OK(feflow_mesh_generate(outline, 0.15, &finer));
    CLOSE(feflow_mesh_fluid_area(finer), feflow_mesh_fluid_area(feflow_field_mesh(copy)), 1e-4);
}

static feflow_field *check_round_trip(const feflow_mesh *mesh, const feflow_problem *problem)
{
    FF_SCOPED feflow_field *flow = flow_of(mesh, problem);
    feflow_field *copy = NULL;
    OK(feflow_output_write_restart(flow, scratch("first")));
    OK(feflow_output_read_restart(context, scratch("first"), &copy));
    check_same_forces(flow, copy);
    OK(feflow_output_write_restart(copy, scratch("second")));
    size_t sizes[2];
    FF_SCRATCH char *first = read_file(scratch("first"), &sizes[0]);
    FF_SCRATCH char *second = read_file(scratch("second"), &sizes[1]);
    assert_int_equal(sizes[0], sizes[1]);
    assert_memory_equal(first, second, sizes[0]);
    return copy;
}

/* The channel with a circle and an egg in it. */
static feflow_mesh *mesh_with_bodies(feflow_problem *problem)
{
    static const vec2 egg[] = {{1.4, 0.6}, {1.25, 0.55}, {1.25, 0.4}, {1.4, 0.35}, {1.55, 0.45}};
    FF_SCOPED feflow_geometry *geometry = NULL;
    feflow_mesh *mesh = NULL;
    OK(feflow_geometry_create(context, &geometry));
    OK(feflow_geometry_add_box(geometry, (vec2){0, 0}, (vec2){2, 1}));
    OK(feflow_geometry_add_circle(geometry, "rotor", (vec2){0.6, 0.5}, 0.15));
    OK(feflow_geometry_move_to(geometry, egg[4]));
    OK(feflow_geometry_spline_through(geometry, "egg", 5, egg));
    OK(feflow_geometry_close(geometry, "egg"));
    OK(feflow_mesh_generate(geometry, 0.3, &mesh));
    OK(feflow_problem_set_rotation(problem, "rotor", 2, (vec2){0.6, 0.5}));
    OK(feflow_problem_set_wall(problem, "egg"));
    OK(feflow_problem_set_body(problem, "rotor,egg"));
    OK(feflow_problem_set_reference(problem, 0.3, 0.7));
    OK(feflow_problem_set_stream_angle(problem, 5));
    OK(feflow_problem_set_moment_centre(problem, (vec2){1, 0.25}));
    return mesh;
}

TEST(a_flow_round_arcs_and_splines_comes_back_to_the_bit)
{
    FF_SCOPED feflow_problem *problem = channel_problem(0.05);
    FF_SCOPED feflow_mesh *mesh = mesh_with_bodies(problem);
    FF_SCOPED feflow_field *copy = check_round_trip(mesh, problem);
    check_solving_on(copy, NULL);
}

TEST(a_flow_on_a_mesh_from_a_file_comes_back_to_the_bit)
{
    FF_SCOPED feflow_problem *problem = channel_problem(0.05);
    FF_SCOPED feflow_mesh *made = mesh_with_bodies(problem);
    FF_SCOPED feflow_mesh *mesh = NULL;
    OK(feflow_mesh_write(made, scratch("a.msh")));
    OK(feflow_mesh_read(context, scratch("a.msh"), NULL, &mesh));
    FF_SCOPED feflow_field *copy = check_round_trip(mesh, problem);
    check_solving_on(copy, NULL);
}

static int skewed(vec2 point, double time, vec2 *value, void *user)
{
    (void)time, (void)user;
    *value = (vec2){point.y * point.y * (1 - point.y), 0};
    return 0;
}

TEST(callbacks_keep_their_forces_and_must_be_given_again_to_solve_on)
{
    FF_SCOPED feflow_problem *problem = channel_problem(0.05);
    FF_SCOPED feflow_mesh *mesh = channel_mesh(0.3);
    FF_SCOPED feflow_solver *solver = NULL;
    OK(feflow_problem_set_velocity_function(problem, "left", skewed, NULL));
    OK(feflow_problem_set_body_force_function(problem, skewed, NULL));
    FF_SCOPED feflow_field *copy = check_round_trip(mesh, problem);
    assert_int_equal(feflow_solver_create(mesh, feflow_field_problem(copy), &solver),
                     FEFLOW_ERR_CALLBACK);
    check_solving_on(copy, problem);
}

TEST(a_file_of_the_first_version_gives_poiseuilles_drag)
{
    FF_SCOPED feflow_field *flow = NULL;
    OK(feflow_output_read_restart(context, first_version, &flow));
    NEAR(drag_of(flow), 2, 1e-8);
    check_solving_on(flow, NULL);
}

TEST(every_truncation_and_every_changed_byte_is_refused)
{
    size_t size = 0;
    FF_SCRATCH unsigned char *bytes = (unsigned char *)read_file(first_version, &size);
    for (size_t at = 0; at < size; at++) {
        assert_int_equal(try_bytes(bytes, at), FEFLOW_ERR_FORMAT);
        bytes[at] ^= 1U << at % 8;
        assert_int_equal(try_bytes(bytes, size), FEFLOW_ERR_FORMAT);
        bytes[at] ^= 1U << at % 8;
        remove(scratch("bad"));
    }
    REFUSED(try_bytes(bytes, size + 1), FEFLOW_ERR_FORMAT, "damaged");
    OK(try_bytes(bytes, size));
}

static void reseal(unsigned char *bytes, size_t size)
{
    const uint64_t hash = ff_hash(bytes, size - 8);
    for (size_t i = 0; i < 8; i++)
        bytes[size - 8 + i] = (unsigned char)(hash >> 8 * i);
}

TEST(a_later_version_is_refused_with_the_remedy)
{
    size_t size = 0;
    FF_SCRATCH unsigned char *bytes = (unsigned char *)read_file(first_version, &size);
    bytes[strlen("feflow restart\n")] = 99;
    reseal(bytes, size);
    REFUSED(try_bytes(bytes, size), FEFLOW_ERR_FORMAT, "version 99");
    CONTAINS(feflow_context_message(context), "upgrade");
}

TEST(contents_that_end_early_are_refused_despite_a_right_checksum)
{
    size_t size = 0;
    FF_SCRATCH unsigned char *bytes = (unsigned char *)read_file(first_version, &size);
    for (size -= 1; size >= 8; size--) {
        reseal(bytes, size);
        assert_int_equal(try_bytes(bytes, size), FEFLOW_ERR_FORMAT);
        remove(scratch("bad"));
    }
}

RUN_TESTS(CASE(a_flow_round_arcs_and_splines_comes_back_to_the_bit),
          CASE(a_flow_on_a_mesh_from_a_file_comes_back_to_the_bit),
          CASE(callbacks_keep_their_forces_and_must_be_given_again_to_solve_on),
          CASE(a_file_of_the_first_version_gives_poiseuilles_drag),
          CASE(every_truncation_and_every_changed_byte_is_refused),
          CASE(a_later_version_is_refused_with_the_remedy),
          CASE(contents_that_end_early_are_refused_despite_a_right_checksum))
