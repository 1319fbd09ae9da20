/* The state of the host's process. Each test is the first user of MPI, PETSc and Gmsh in its own.
 */
#include "support/process.h"
#include "context/text.h"
#include "mesh/gmsh_session.h"
#include "support/channel.h"

#include <fcntl.h>
#include <gsl/gsl_errno.h>
#include <signal.h>
#include <unistd.h>

static int parabola(const double *x, double *value, double *gradient, void *user)
{
    (void)user;
    *value = (x[0] - 1) * (x[0] - 1);
    if (gradient)
        gradient[0] = 2 * (x[0] - 1);
    return 0;
}

static void use_gsl(void)
{
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    FF_SCOPED feflow_optimizer *optimizer = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    OK(feflow_airfoil_create_naca(context, "2412", &airfoil));
    OK(feflow_optimizer_create(context, 2, &optimizer));
    OK(feflow_optimizer_set_objective(optimizer, FEFLOW_MINIMISE, FEFLOW_VALUE_ONLY, parabola,
                                      NULL));
    OK(feflow_optimizer_run(optimizer, &reason));
}

/* Calls on every dependency, makes Gmsh and PETSc fail, and then lets them stop. */
static void use_everything(void)
{
    feflow_geometry *geometry = NULL;
    feflow_solver *solver = NULL;
    feflow_stability *stability = NULL;
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_mesh *mesh = channel_mesh(0.4);
    feflow_problem *problem = channel_problem(0.125);
    use_gsl();
    REFUSED(feflow_geometry_read(context, write_text("a.geo", "Printf(\"hello\"); Line(1)=;"), NULL,
                                 &geometry),
            FEFLOW_ERR_FORMAT, "syntax error");
    OK(feflow_solver_create(mesh, problem, &solver));
    OK(feflow_solver_solve(solver, &reason));
    if (feflow_stability_is_available())
        OK(feflow_stability_create(solver, 1, &reason, &stability));
    feflow_stability_destroy(stability);
    feflow_solver_destroy(solver);
    OK(feflow_context_set_option(context, "-feflow_pc_type", "nonsense"));
    OK(feflow_solver_create(mesh, problem, &solver));
    REFUSED(feflow_solver_solve(solver, &reason), FEFLOW_ERR_ARGUMENT, "nonsense");
    feflow_solver_destroy(solver);
    feflow_problem_destroy(problem);
    feflow_mesh_destroy(mesh);
    feflow_context_destroy(context);
    context = NULL;
}

static void ignore_signal(int number)
{
    (void)number;
}

static void fail_on_gsl_error(const char *reason, const char *file, int line, int code)
{
    fail_at(file, line, "the host's GSL handler got error %d: %s", code, reason);
}

TEST(signal_and_gsl_handlers_are_as_the_host_left_them)
{
    IN_OWN_PROCESSES(1);
    struct sigaction before[SIGSYS + 1];
    signal(SIGINT, ignore_signal);
    signal(SIGFPE, ignore_signal);
    signal(SIGBUS, SIG_DFL);
    for (int number = 1; number <= SIGSYS; number++)
        sigaction(number, NULL, &before[number]);
    gsl_set_error_handler(fail_on_gsl_error);
    use_everything();
    for (int number = 1; number <= SIGSYS; number++) {
        struct sigaction after;
        sigaction(number, NULL, &after);
        EXPECT(after.sa_handler == before[number].sa_handler, "the handler of signal %d changed",
               number);
    }
    assert_true(gsl_set_error_handler(NULL) == fail_on_gsl_error);
}

/* MPI keeps variables of its own for as long as it runs. */
static void list_environment(char *text, size_t size)
{
    static const char *const of_mpi[] = {"OMPI_", "PMIX_", "ORTE_", "HFI_NO_", "IPATH_NO_", "ZES_"};
    text[0] = '\0';
    for (char **variable = environ; *variable; variable++) {
        bool listed = true;
        for (int i = 0; i < FF_COUNT(of_mpi); i++)
            listed = listed && !ff_starts_with(*variable, of_mpi[i]);
        if (listed)
            ff_append_item(text, size, "%s", *variable);
    }
}

TEST(the_environment_and_the_random_numbers_are_as_the_host_left_them)
{
    IN_OWN_PROCESSES(1);
    static char before[1 << 16];
    static char after[1 << 16];
    list_environment(before, sizeof before);
    /* NOLINTBEGIN(cert-msc*): the host's sequence is the subject. */
    srand(7);
    const int first = rand();
    const int second = rand();
    srand(7);
    assert_int_equal(rand(), first);
    use_everything();
    assert_int_equal(rand(), second);
    /* NOLINTEND(cert-msc*) */
    list_environment(after, sizeof after);
    assert_string_equal(after, before);
}

TEST(the_library_prints_nothing)
{
    IN_OWN_PROCESSES(1);
    unsetenv("VERBOSE");
    fflush(NULL);
    const int streams[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    const int file = open(write_text("printed", ""), O_WRONLY);
    dup2(file, STDOUT_FILENO);
    dup2(file, STDERR_FILENO);
    use_everything();
    fflush(NULL);
    dup2(streams[0], STDOUT_FILENO);
    dup2(streams[1], STDERR_FILENO);
    FF_SCRATCH char *printed = read_file(scratch("printed"), NULL);
    assert_string_equal(printed, "");
}

TEST(meshing_neither_changes_nor_obeys_the_hosts_gmsh)
{
    FF_SCOPED feflow_mesh *alone = channel_mesh(0.2);
    int error = 0;
    FF_GMSH_INITIALIZE(&error);
    gmshOptionSetNumber("General.Terminal", 0, &error);
    gmshOptionSetNumber("Mesh.MeshSizeFactor", 0.5, &error);
    gmshOptionSetNumber("Mesh.RecombineAll", 1, &error);
    gmshOptionSetNumber("Mesh.ElementOrder", 3, &error);
    gmshModelAdd("host", &error);
    gmshModelGeoAddPoint(1, 2, 3, 0, 77, &error);
    gmshModelGeoSynchronize(&error);
    FF_SCOPED feflow_mesh *as_guest = channel_mesh(0.2);
    assert_int_equal(feflow_mesh_node_count(as_guest), feflow_mesh_node_count(alone));

    FF_GMSH_ARRAY char *model = NULL;
    FF_GMSH_ARRAY int *entities = NULL;
    size_t length = 0;
    double order = 0;
    gmshModelGetCurrent(&model, &error);
    gmshModelGetEntities(&entities, &length, -1, &error);
    gmshOptionGetNumber("Mesh.ElementOrder", &order, &error);
    assert_string_equal(model, "host");
    assert_true(length == 2 && entities[1] == 77 && order == 3);
    gmshFinalize(&error);
}

RUN_TESTS(CASE(signal_and_gsl_handlers_are_as_the_host_left_them),
          CASE(the_environment_and_the_random_numbers_are_as_the_host_left_them),
          CASE(the_library_prints_nothing), CASE(meshing_neither_changes_nor_obeys_the_hosts_gmsh))
