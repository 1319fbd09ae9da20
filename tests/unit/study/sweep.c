#include "support/channel.h"
#include "support/process.h"

#include <feflow/mpi.h>

enum {
    CASES = 7
};

typedef struct tally {
    int ranks, calls;
    int64_t failing_case;
} tally;

static int solve_case(int64_t index, feflow_table *rows, void *user)
{
    tally *own = user;
    /* A rank holds its first case until all have one, so each must take part however slow it is. */
    if (own->calls++ == 0 && own->ranks > 1)
        MPI_Barrier(MPI_COMM_WORLD);
    if (index == own->failing_case)
        return 1;
    FF_SCOPED feflow_mesh *mesh = channel_mesh(0.5);
    FF_SCOPED feflow_problem *problem = channel_problem((double)(index + 1) / 16);
    FF_SCOPED feflow_field *flow = flow_of(mesh, problem);
    OK(feflow_table_set_number(rows, 0, "drag", drag_of(flow)));
    OK(feflow_table_set_text(rows, 0, index % 2 ? "odd" : "even", "yes"));
    return 0;
}

static void check_sweeps(int ranks)
{
    FF_SCOPED feflow_table *rows = NULL;
    FF_SCOPED feflow_table *no_rows = NULL;
    tally own = {ranks, 0, 4};
    REFUSED(feflow_sweep_run(context, CASES, solve_case, &own, &rows), FEFLOW_ERR_CALLBACK,
            "case 4");
    assert_null(rows);
    OK(feflow_sweep_run(context, 0, solve_case, &own, &no_rows));
    assert_int_equal(feflow_table_row_count(no_rows), 0);

    own = (tally){ranks, 0, -1};
    OK(feflow_sweep_run(context, CASES, solve_case, &own, &rows));
    assert_int_equal(feflow_table_row_count(rows), CASES);
    for (int row = 0; row < CASES; row++) {
        NEAR(feflow_table_number(rows, row, "drag"), row + 1, 1e-6);
        assert_string_equal(feflow_table_text(rows, row, row % 2 ? "odd" : "even"), "yes");
    }
    if (ranks > 1)
        MPI_Allreduce(MPI_IN_PLACE, &own.calls, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    assert_int_equal(own.calls, CASES);
}

static void check_sweeps_on_world(int ranks)
{
    int size = 0;
    MPI_Init(NULL, NULL);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    assert_int_equal(size, ranks);
    feflow_context_destroy(context);
    OK(feflow_context_create_mpi(MPI_COMM_WORLD, &context));
    check_sweeps(ranks);
    feflow_context_destroy(context);
    context = NULL;
    MPI_Finalize();
}

TEST(two_ranks_share_the_cases_and_both_get_all_rows_or_the_failure)
{
    IN_OWN_PROCESSES(2);
    check_sweeps_on_world(2);
}

TEST(three_ranks_share_the_cases_and_each_gets_all_rows_or_the_failure)
{
    IN_OWN_PROCESSES(3);
    check_sweeps_on_world(3);
}

/* It comes last, since a process that has started MPI cannot run mpiexec. */
TEST(a_lone_process_does_each_case_once_in_order)
{
    check_sweeps(1);
}

RUN_TESTS(CASE(two_ranks_share_the_cases_and_both_get_all_rows_or_the_failure),
          CASE(three_ranks_share_the_cases_and_each_gets_all_rows_or_the_failure),
          CASE(a_lone_process_does_each_case_once_in_order))
