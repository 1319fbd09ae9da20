/* Open MPI leaks as it starts and stops, from modules that it then unloads, so no suppression can
 * name them. These wrappers of its profiling interface excuse just those calls. */
#include <mpi.h>

void __lsan_disable(void);
void __lsan_enable(void);

static int resume_checks(int code)
{
    __lsan_enable();
    return code;
}

int MPI_Init(int *argc, char ***argv)
{
    __lsan_disable();
    return resume_checks(PMPI_Init(argc, argv));
}

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided)
{
    __lsan_disable();
    return resume_checks(PMPI_Init_thread(argc, argv, required, provided));
}

int MPI_Finalize(void)
{
    __lsan_disable();
    return resume_checks(PMPI_Finalize());
}
