#include "common/ranks.h"
#include "common/tool.h"

#include <feflow/mpi.h>

#include <dlfcn.h>
#include <limits.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

static const char relaunch_mark[] = "FEFLOW_RELAUNCHED";

static int own_rank;
static bool launched, mpi_is_ours, setting_up = true;
static bool follows; /* It shares its cases with a lower rank. */

/* A sparse factorisation's dense blocks are too small to gain from threads, which only spin. */
static void use_one_blas_thread(void)
{
    void *address = dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
    void (*set_threads)(int) = NULL;
    memcpy(&set_threads, &address, sizeof address);
    if (set_threads && !getenv("OPENBLAS_NUM_THREADS"))
        set_threads(1);
}

static void set_defaults(const char *const settings[][2], int count)
{
    for (int i = 0; i < count; i++)
        setenv(settings[i][0], settings[i][1], 0);
}

void ranks_start(bool shares_work)
{
    static const char *const rank_variables[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};
    static const char *const alone[][2] = {{"OMPI_MCA_ess_singleton_isolated", "1"}};
    /* With these Open MPI seeks no network, and so starts sooner. */
    static const char *const on_one_machine[][2] = {{"OMPI_MCA_pml", "ob1"},
                                                    {"OMPI_MCA_btl", "self,vader"},
                                                    {"HWLOC_COMPONENTS", "-gl,-opencl,-pci"}};
    const char *ranks = getenv("OMPI_COMM_WORLD_SIZE");
    const char *local_ranks = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    use_one_blas_thread();
    for (int i = 0; i < COUNT(rank_variables); i++)
        launched = launched || getenv(rank_variables[i]);
    if (!launched || (ranks && local_ranks && strcmp(ranks, local_ranks) == 0))
        set_defaults(on_one_machine, COUNT(on_one_machine));
    if (!launched) {
        set_defaults(alone, COUNT(alone));
        return;
    }
    if (getenv(relaunch_mark)) /* Killing the tool must not leave its ranks working. */
        prctl(PR_SET_PDEATHSIG, SIGKILL);
    mpi_is_ours = MPI_Init(NULL, NULL) == MPI_SUCCESS;
    MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
    if (!shares_work && own_rank > 0) {
        ranks_stop();
        exit(0);
    }
    launched = shares_work;
}

int ranks_own(void)
{
    return own_rank;
}

feflow_status ranks_make_context(feflow_context **made)
{
    return launched ? feflow_context_create_mpi(MPI_COMM_WORLD, made) : feflow_context_create(made);
}

void ranks_stop(void)
{
    if (mpi_is_ours)
        MPI_Finalize();
}

/* mpiexec ends every rank as soon as one has failed. So a rank that outlasts this wait has met a
 * fault of its own, such as a file that only it cannot read. */
void ranks_defer_to_first(int exit_status)
{
    if (own_rank > 0 && sleep(5) > 0)
        exit(exit_status);
}

void ranks_group(long ranks_per_case)
{
    int count = 1;
    if (launched)
        MPI_Comm_size(MPI_COMM_WORLD, &count);
    if (count % ranks_per_case != 0)
        refuse("--ranks-per-case %ld must divide the number of processes, %d", ranks_per_case,
               count);
    check(feflow_context_set_ranks_per_case(context, (int)ranks_per_case));
    follows = own_rank % ranks_per_case != 0;
}

int ranks_available_cores(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

void ranks_spread(int count, char **argv)
{
    /* All ranks are on this machine and run as this user, whoever that is. */
    static const char *const local[][2] = {{"OMPI_MCA_plm", "isolated"},
                                           {"OMPI_MCA_rmaps_base_oversubscribe", "1"},
                                           {"OMPI_MCA_hwloc_base_binding_policy", "none"},
                                           {"OMPI_MCA_orte_execute_quiet", "1"},
                                           {"OMPI_ALLOW_RUN_AS_ROOT", "1"},
                                           {"OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"},
                                           {"OPENBLAS_NUM_THREADS", "1"},
                                           {relaunch_mark, "1"}};
    setting_up = false;
    char self[PATH_MAX] = "";
    if (launched || count < 2 || getenv(relaunch_mark) ||
        readlink("/proc/self/exe", self, sizeof self - 1) < 0)
        return;
    char launcher[] = "mpiexec";
    char option[] = "-n";
    char number[16];
    snprintf(number, sizeof number, "%d", count);
    size_t words = 0;
    while (argv[words])
        words++;
    char **command = allocate(words + 4, sizeof *command);
    memcpy(command, (char *[]){launcher, option, number, self}, 4 * sizeof *command);
    memcpy(command + 4, argv + 1, words * sizeof *command);
    set_defaults(local, COUNT(local));
    const int diverted = dup(STDOUT_FILENO);
    tool_restore_output();
    execvp(launcher, command);
    dup2(diverted, STDOUT_FILENO);
    close(diverted);
    free(command);
    warn_user("there is no mpiexec, so one core does all the work");
}

bool ranks_are_repeating(void)
{
    return follows || (setting_up && (own_rank > 0 || getenv(relaunch_mark)));
}
