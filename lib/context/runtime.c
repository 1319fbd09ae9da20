#include "context/runtime.h"
#include "context/context.h"
#include "context/text.h"

#include <petscsys.h>
#include <signal.h>

/* MPI can start only once in a process, so when we start it, it runs until the process ends.
 * PETSc can restart, so it stops with the last context: a host may then finalise its own MPI. */
static int petsc_users;
static bool petsc_is_ours;

bool ff_mpi_running(void)
{
    int started = 0;
    int stopped = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&stopped);
    return started && !stopped;
}

bool ff_petsc_running(void)
{
    return PetscInitializeCalled && !PetscFinalizeCalled && ff_mpi_running();
}

static void stop_petsc(void)
{
    if (petsc_is_ours && ff_petsc_running()) {
        PetscFinalize();
        PETSC_COMM_WORLD = MPI_COMM_NULL;
    }
    petsc_is_ours = false;
}

static void stop_at_exit(void)
{
    stop_petsc();
    if (ff_mpi_running())
        MPI_Finalize();
}

static feflow_status start_mpi(feflow_context *context)
{
    int stopped = 0;
    MPI_Finalized(&stopped);
    if (stopped)
        return FF_FAIL(context, FEFLOW_ERR_STATE,
                       "MPI has been finalised; solve before calling MPI_Finalize");
    int provided = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided) != MPI_SUCCESS ||
        atexit(stop_at_exit) != 0)
        return FF_FAIL(context, FEFLOW_ERR_DEPENDENCY, "MPI did not start");
    return FEFLOW_OK;
}

static feflow_status start_petsc(feflow_context *context)
{
    if (!ff_mpi_running())
        FF_TRY(start_mpi(context));
    /* Each rank starts its own PETSc, as ranks reach their first solve at different times. */
    PETSC_COMM_WORLD = MPI_COMM_SELF;
    if (PetscOptionsSetValue(NULL, "-no_signal_handler", NULL) != 0 ||
        PetscOptionsSetValue(NULL, "-options_left", "no") != 0 || PetscInitializeNoArguments() != 0)
        return FF_FAIL(context, FEFLOW_ERR_DEPENDENCY,
                       "PETSc did not start; check PETSC_OPTIONS and any .petscrc");
    petsc_is_ours = true;
    return FEFLOW_OK;
}

/* Open MPI installs handlers for these. */
static const int fault_signals[] = {SIGABRT, SIGBUS, SIGFPE, SIGSEGV};

static feflow_status start_petsc_keeping_signals(feflow_context *context)
{
    struct sigaction saved[FF_COUNT(fault_signals)];
    for (int i = 0; i < FF_COUNT(fault_signals); i++)
        sigaction(fault_signals[i], NULL, &saved[i]);
    const feflow_status status = start_petsc(context);
    for (int i = 0; i < FF_COUNT(fault_signals); i++)
        sigaction(fault_signals[i], &saved[i], NULL);
    return status;
}

feflow_status ff_runtime_join(feflow_context *context)
{
    if (!ff_petsc_running()) {
        if (context->uses_petsc)
            return FF_FAIL(context, FEFLOW_ERR_STATE,
                           "PETSc was finalised while this context used it; make a new context");
        FF_TRY(start_petsc_keeping_signals(context));
    }
    if (!context->uses_petsc)
        petsc_users++;
    context->uses_petsc = true;
    return FEFLOW_OK;
}

void ff_runtime_leave(feflow_context *context)
{
    if (context->communicator != MPI_COMM_NULL && ff_mpi_running())
        MPI_Comm_free(&context->communicator);
    if (context->uses_petsc && --petsc_users == 0)
        stop_petsc();
}

void ff_runtime_poll(const feflow_context *context)
{
    int waiting = 0;
    if (context->communicator != MPI_COMM_NULL)
        MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, context->communicator, &waiting, MPI_STATUS_IGNORE);
}

static PetscErrorCode record_error(MPI_Comm communicator, int line, const char *function,
                                   const char *file, PetscErrorCode code, PetscErrorType type,
                                   const char *text, void *context)
{
    (void)communicator, (void)line, (void)file;
    if (type == PETSC_ERROR_INITIAL)
        ff_set_message(context, "PETSc failed in %s: %s", function, text ? text : "");
    return code;
}

/* The host's options, then the context's. Our objects all carry the prefix, so the host's
 * unprefixed options are never looked up. */
static PetscErrorCode gather_options(const feflow_context *context, PetscOptions options)
{
    char *all = NULL;
    PetscCall(PetscOptionsGetAll(NULL, &all));
    const char *first = all ? strstr(all, FF_OPTION_PREFIX) : NULL;
    const PetscErrorCode inserted = first ? PetscOptionsInsertString(options, first) : 0;
    PetscCall(PetscFree(all));
    PetscCall(inserted);
    for (int i = 0; i < context->options.count; i++) {
        const ff_option *option = &context->options.items[i];
        PetscCall(PetscOptionsSetValue(options, option->name, option->value));
    }
    return 0;
}

static PetscErrorCode run_with_options(const feflow_context *context, PetscOptions options,
                                       int (*work)(void *data), void *data)
{
    PetscCall(gather_options(context, options));
    PetscCall(PetscOptionsPush(options));
    const PetscErrorCode code = work(data);
    PetscCall(PetscOptionsPop());
    return code;
}

feflow_status ff_petsc_run(feflow_context *context, int (*work)(void *data), void *data)
{
    FF_USE_C_LOCALE;
    FF_TRY(ff_runtime_join(context));
    PetscOptions options = NULL;
    if (PetscOptionsCreate(&options) != 0)
        return FF_OUT_OF_MEMORY(context);
    PetscPushErrorHandler(record_error, context);
    const PetscErrorCode code = run_with_options(context, options, work, data);
    PetscPopErrorHandler();
    PetscOptionsDestroy(&options);
    switch (code) {
    case 0:
        return FEFLOW_OK;
    case PETSC_ERR_MEM:
        return FEFLOW_ERR_MEMORY;
    case PETSC_ERR_ARG_UNKNOWN_TYPE:
    case PETSC_ERR_ARG_OUTOFRANGE:
    case PETSC_ERR_USER:
        return FEFLOW_ERR_ARGUMENT;
    default:
        return FEFLOW_ERR_DEPENDENCY;
    }
}

void ff_petsc_report_unused(feflow_context *context)
{
    for (int i = 0; i < context->options.count; i++) {
        ff_option *option = &context->options.items[i];
        PetscBool used = PETSC_TRUE;
        if (!option->reported_unused && PetscOptionsUsed(NULL, option->name + 1, &used) == 0 &&
            !used)
            ff_log(context, FEFLOW_LOG_WARNING, "PETSc did not use the option %s", option->name);
        option->reported_unused = true;
    }
}
