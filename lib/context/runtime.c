#include "context/runtime.h"
#include "context/context.h"
#include "context/text.h"

#include <feflow/mpi.h>
#include <feflow/petsc.h>

#include <signal.h>
#include <string.h>

/* MPI can start only once in a process, so when we start it, it runs until the process ends.
 * PETSc can restart, so it stops with the last context: a host may then finalise its own MPI. */
static int petsc_users;
static bool petsc_is_ours;
static MPI_Comm hosts_world; /* What PETSC_COMM_WORLD was before we started PETSc. */
/* Our PETSc objects do not survive PetscFinalize(), even if PETSc is then started again. */
static bool objects_are_stale;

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
    return PetscInitializeCalled && !PetscFinalizeCalled && !objects_are_stale && ff_mpi_running();
}

static void stop_petsc(void)
{
    if (petsc_is_ours && ff_petsc_running()) {
        PetscFinalize();
        PETSC_COMM_WORLD = hosts_world;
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
    hosts_world = PETSC_COMM_WORLD;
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

static PetscErrorCode note_finalisation(void)
{
    objects_are_stale = petsc_users > 0;
    petsc_is_ours = false;
    return 0;
}

feflow_status ff_runtime_join(feflow_context *context)
{
    if (objects_are_stale || (petsc_users > 0 && !ff_mpi_running()))
        return FF_FAIL(context, FEFLOW_ERR_STATE,
                       "PETSc or MPI was finalised while a context used it; destroy that context "
                       "and its objects before solving again");
    if (context->uses_petsc)
        return FEFLOW_OK;
    if (!ff_petsc_running())
        FF_TRY(start_petsc_keeping_signals(context));
    if (petsc_users == 0 && PetscRegisterFinalize(note_finalisation) != 0)
        return FF_FAIL(context, FEFLOW_ERR_DEPENDENCY, "PETSc has too many finalisers");
    petsc_users++;
    context->uses_petsc = true;
    return FEFLOW_OK;
}

void ff_runtime_leave(feflow_context *context)
{
    if (context->group.size > 1 && ff_mpi_running())
        MPI_Comm_free(&context->group.communicator);
    if (context->communicator != MPI_COMM_NULL && ff_mpi_running())
        MPI_Comm_free(&context->communicator);
    if (context->uses_petsc && --petsc_users == 0) {
        stop_petsc();
        objects_are_stale = false;
    }
}

void ff_runtime_poll(const feflow_context *context)
{
    int waiting = 0;
    if (context->communicator != MPI_COMM_NULL && ff_mpi_running())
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

/* `listing` does not quote its values, so it gives only the names. Looking each one up also keeps
 * the host's -options_left from reporting it. */
static PetscErrorCode copy_prefixed_options(char *listing, PetscOptions options)
{
    char *rest = NULL;
    for (char *word = strtok_r(listing, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        const char *value = NULL;
        PetscBool found = PETSC_FALSE;
        if (strncasecmp(word, FF_OPTION_PREFIX, strlen(FF_OPTION_PREFIX)) == 0)
            PetscCall(PetscOptionsFindPair(NULL, NULL, word, &value, &found));
        if (found)
            PetscCall(PetscOptionsSetValue(options, word, value));
    }
    return 0;
}

/* The host's options that have our prefix, then the context's. The others are left out, since even
 * an object with a prefix makes helpers that have none. */
static PetscErrorCode gather_options(const feflow_context *context, PetscOptions options)
{
    char *all = NULL;
    PetscCall(PetscOptionsGetAll(NULL, &all));
    const PetscErrorCode copied = copy_prefixed_options(all, options);
    PetscCall(PetscFree(all));
    PetscCall(copied);
    for (int i = 0; i < context->options.count; i++) {
        const ff_option *option = &context->options.items[i];
        PetscCall(PetscOptionsSetValue(options, option->name, option->value));
    }
    return 0;
}

/* Each run has a database of its own, so what was read must be remembered here. */
static void note_used_options(const feflow_context *context)
{
    for (int i = 0; i < context->options.count; i++) {
        ff_option *option = &context->options.items[i];
        PetscBool used = PETSC_FALSE;
        if (!option->accounted_for && PetscOptionsUsed(NULL, option->name + 1, &used) == 0)
            option->accounted_for = used;
    }
}

static PetscErrorCode run_with_options(const feflow_context *context, PetscOptions options,
                                       int (*work)(void *data), void *data)
{
    PetscCall(gather_options(context, options));
    PetscCall(PetscOptionsPush(options));
    const PetscErrorCode code = work(data);
    note_used_options(context);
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

/* These are read after a solve, if at all. */
static bool is_for_later(const ff_option *option)
{
    static const char *const stages[] = {"eps_",        "st_",    "bv_",    "ds_",
                                         "projection_", "morph_", "sheet_", "cartesian_"};
    for (int i = 0; i < FF_COUNT(stages); i++)
        if (ff_starts_with(option->name + strlen(FF_OPTION_PREFIX), stages[i]))
            return true;
    return false;
}

void ff_petsc_report_unused(feflow_context *context)
{
    note_used_options(context);
    for (int i = 0; i < context->options.count; i++) {
        ff_option *option = &context->options.items[i];
        if (!option->accounted_for && !is_for_later(option))
            ff_log(context, FEFLOW_LOG_WARNING, "PETSc did not use the option %s", option->name);
        option->accounted_for = true;
    }
}

feflow_status feflow_context_run_petsc(feflow_context *context, PetscErrorCode (*work)(void *user),
                                       void *user)
{
    FF_REQUIRE(context, work);
    return ff_petsc_run(context, work, user);
}

feflow_status feflow_context_get_communicator(feflow_context *context, MPI_Comm *communicator)
{
    FF_REQUIRE(context, communicator);
    FF_TRY(ff_runtime_join(context));
    *communicator = context->team.size > 1 ? context->team.communicator : MPI_COMM_SELF;
    return FEFLOW_OK;
}
