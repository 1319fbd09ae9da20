/* Leaks of other libraries that no suppression can name, since their stacks have no frame pointers.
 * `make sanitize` links this into every program. */
#include <dlfcn.h>
#include <mpi.h>
#include <string.h>

#define VISIBLE __attribute__((visibility("default")))

VISIBLE int PetscStrallocpy(const char *text, char **copy);
VISIBLE int PetscCommDuplicate(MPI_Comm given, MPI_Comm *inner, int *tag);
void __lsan_disable(void);
void __lsan_enable(void);

static int resume_checks(int code)
{
    __lsan_enable();
    return code;
}

/* Open MPI leaks as it starts and stops. */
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

/* Its modules must stay loaded for leaks.supp to match them. */
VISIBLE int dlclose(void *handle)
{
    (void)handle;
    return 0;
}

static void find_real(const char *name, void *function)
{
    void *address = dlsym(RTLD_NEXT, name);
    memcpy(function, &address, sizeof address);
}

/* PETSc leaks two strings when it refuses an option. An object of ours that leaks still shows by
 * the rest of its memory. */
VISIBLE int PetscStrallocpy(const char *text, char **copy)
{
    static int (*real)(const char *, char **);
    if (!real)
        find_real(__func__, &real);
    __lsan_disable();
    return resume_checks(real(text, copy));
}

/* It also loses its communicator's counter if the process exits while objects live. */
VISIBLE int PetscCommDuplicate(MPI_Comm given, MPI_Comm *inner, int *tag)
{
    static int (*real)(MPI_Comm, MPI_Comm *, int *);
    if (!real)
        find_real(__func__, &real);
    __lsan_disable();
    return resume_checks(real(given, inner, tag));
}
