#include "frontal/frontal.h"
#include "support/flows.h"

/* Random blocks, with enough on the diagonal to need no pivoting. */
static ff_block *random_blocks(const feflow_assembly *assembly, uint64_t *seed)
{
    const ff_pattern *pattern = &assembly->pattern;
    ff_block *blocks = ff_allocate((size_t)ff_block_count(assembly), sizeof *blocks);
    for (int n = 0; n < assembly->mesh->node_count; n++)
        for (int k = pattern->row_starts[n]; k < pattern->row_starts[n + 1]; k++) {
            const double diagonal = pattern->columns[k] == n ? 12 : 0;
            blocks[k].by[0].x = diagonal + random_between(seed, -1, 1);
            blocks[k].by[0].y = random_between(seed, -1, 1);
            blocks[k].by[1].x = random_between(seed, -1, 1);
            blocks[k].by[1].y = diagonal + random_between(seed, -1, 1);
        }
    return blocks;
}

static double dot(int count, const vec2 *a, const vec2 *b)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += vec2_dot(a[i], b[i]);
    return sum;
}

static void expect_exact_solves(const feflow_mesh *mesh, const feflow_problem *problem)
{
    FF_SCOPED feflow_assembly *assembly = NULL;
    FF_SCOPED ff_frontal *frontal = NULL;
    uint64_t seed = 1;
    const int count = mesh->node_count;
    OK(feflow_assembly_create(mesh, problem, &assembly));
    OK(ff_frontal_create(mesh, &assembly->pattern, &frontal));
    FF_SCRATCH ff_block *blocks = random_blocks(assembly, &seed);
    FF_SCRATCH vec2 *x = ff_allocate((size_t)count, sizeof *x);
    FF_SCRATCH vec2 *product = ff_allocate((size_t)count, sizeof *x);
    for (int n = 0; n < count; n++)
        x[n] = vec2_polar(random_between(&seed, 0, 7));
    FF_SCRATCH vec2 *adjoint = ff_duplicate(x, (size_t)count, sizeof *x);
    ff_multiply_blocks(assembly, blocks, x, product);
    ff_frontal_factorise(frontal, blocks);
    ff_frontal_solve(frontal, true, adjoint);
    CLOSE(dot(count, adjoint, product), count, 1e-12);
    ff_frontal_solve(frontal, false, product);
    for (int n = 0; n < count; n++)
        NEAR(vec2_distance(product[n], x[n]), 0, 1e-12);
}

TEST(both_solves_are_exact_from_the_smallest_mesh_upwards)
{
    POSED flow = box_flow((vec2){0, 0}, (vec2){1, 1}, 1);
    OK(feflow_problem_set_wall(flow.problem, "left,right,top,bottom"));
    for (int level = 0; level < 12; level++) {
        FF_SCOPED feflow_mesh *mesh = NULL;
        OK(feflow_mesh_generate(flow.geometry, 2 * pow(0.68, level), &mesh));
        expect_exact_solves(mesh, flow.problem);
    }
}

TEST(both_solves_are_exact_on_a_graded_mesh_with_holes)
{
    FF_SCOPED feflow_case *plate = case_with("plate", "alpha 10");
    FF_SCOPED feflow_adapt *adapt = NULL;
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCOPED feflow_problem *problem = NULL;
    OK(feflow_case_make_adapt(plate, &adapt));
    OK(feflow_case_make_problem(plate, &problem));
    OK(feflow_adapt_get_mesh(adapt, &mesh));
    expect_exact_solves(mesh, problem);
}

/* Nested dissection needs n^1.5 operations, where a band solver would need n^2. */
TEST(the_work_grows_as_that_of_nested_dissection)
{
    POSED flow = kovasznay_flow();
    double operations[2];
    double counts[2];
    for (int level = 0; level < 2; level++) {
        FF_SCOPED feflow_mesh *mesh = NULL;
        FF_SCOPED feflow_assembly *assembly = NULL;
        FF_SCOPED ff_frontal *frontal = NULL;
        OK(feflow_mesh_generate(flow.geometry, level == 0 ? 0.06 : 0.02, &mesh));
        OK(feflow_assembly_create(mesh, flow.problem, &assembly));
        OK(ff_frontal_create(mesh, &assembly->pattern, &frontal));
        operations[level] = frontal->operations;
        counts[level] = mesh->triangle_count;
    }
    BETWEEN(log(operations[1] / operations[0]) / log(counts[1] / counts[0]), 1.3, 1.65);
}

RUN_TESTS(CASE(both_solves_are_exact_from_the_smallest_mesh_upwards),
          CASE(both_solves_are_exact_on_a_graded_mesh_with_holes),
          CASE(the_work_grows_as_that_of_nested_dissection))
