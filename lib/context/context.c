#include "context/context.h"
#include "context/runtime.h"
#include "context/text.h"

#include <feflow/mpi.h>

#include <string.h>

#define QUOTE(token) #token
#define VERSION_TEXT(major, minor, patch) QUOTE(major) "." QUOTE(minor) "." QUOTE(patch)
#define NAME_CASE(name, value, text) \
    case name:                       \
        return text;

const char *feflow_version(void)
{
    return VERSION_TEXT(FEFLOW_VERSION_MAJOR, FEFLOW_VERSION_MINOR, FEFLOW_VERSION_PATCH);
}

const char *feflow_status_name(feflow_status status)
{
    switch (status) {
        FEFLOW_STATUS_LIST(NAME_CASE)
    }
    return "unknown status";
}

const char *feflow_reason_name(feflow_reason reason)
{
    switch (reason) {
        FEFLOW_REASON_LIST(NAME_CASE)
    }
    return "unknown reason";
}

static void clear_context(void *self)
{
    feflow_context *context = self;
    ff_runtime_leave(context);
    for (int i = 0; i < context->options.count; i++) {
        free(context->options.items[i].name);
        free(context->options.items[i].value);
    }
    free(context->options.items);
}

feflow_status feflow_context_create(feflow_context **context)
{
    if (!context)
        return FEFLOW_ERR_ARGUMENT;
    *context = ff_object_new(NULL, sizeof **context, clear_context);
    if (!*context)
        return FEFLOW_ERR_MEMORY;
    (*context)->object.context = *context;
    (*context)->communicator = MPI_COMM_NULL;
    (*context)->team = (*context)->group = FF_ALONE;
    atomic_init(&(*context)->cancelled, false);
    return FEFLOW_OK;
}

feflow_status feflow_context_create_mpi(MPI_Comm communicator, feflow_context **context)
{
    if (!context || communicator == MPI_COMM_NULL)
        return FEFLOW_ERR_ARGUMENT;
    if (!ff_mpi_running())
        return FEFLOW_ERR_STATE;
    FF_SCOPED feflow_context *created = NULL;
    FF_TRY(feflow_context_create(&created));
    if (MPI_Comm_dup(communicator, &created->communicator) != MPI_SUCCESS)
        return FEFLOW_ERR_DEPENDENCY;
    MPI_Comm_set_errhandler(created->communicator, MPI_ERRORS_RETURN);
    created->team.communicator = created->communicator;
    MPI_Comm_rank(created->communicator, &created->team.rank);
    MPI_Comm_size(created->communicator, &created->team.size);
    *context = ff_retain(created);
    return FEFLOW_OK;
}

void feflow_context_destroy(feflow_context *context)
{
    ff_release(context);
}

const char *feflow_context_message(const feflow_context *context)
{
    return context ? context->message : "there is no context";
}

feflow_status feflow_context_set_log(feflow_context *context, feflow_log_level level,
                                     feflow_log_fn log, void *user)
{
    FF_REQUIRE(context, true);
    context->log = log;
    context->log_level = level;
    context->log_user = user;
    return FEFLOW_OK;
}

feflow_status feflow_context_set_progress(feflow_context *context, feflow_progress_fn progress,
                                          void *user)
{
    FF_REQUIRE(context, true);
    context->progress = progress;
    context->progress_user = user;
    return FEFLOW_OK;
}

feflow_status feflow_context_set_option(feflow_context *context, const char *name,
                                        const char *value)
{
    FF_REQUIRE(context, name);
    if (!ff_starts_with(name, FF_OPTION_PREFIX) || strpbrk(name, " \t\n"))
        return FF_FAIL(context, FEFLOW_ERR_ARGUMENT,
                       "the option '%s' must be one word that begins with " FF_OPTION_PREFIX, name);
    FF_SCRATCH char *name_copy = strdup(name);
    FF_SCRATCH char *value_copy = strdup(value ? value : "");
    if (!name_copy || !value_copy)
        return FF_OUT_OF_MEMORY(context);
    FF_APPEND(context, context->options, (ff_option){name_copy, value_copy, false});
    name_copy = value_copy = NULL;
    return FEFLOW_OK;
}

void feflow_context_cancel(feflow_context *context)
{
    if (context)
        atomic_store(&context->cancelled, true);
}

void feflow_context_resume(feflow_context *context)
{
    if (!context)
        return;
    atomic_store(&context->cancelled, false);
    context->cancelled_together = false;
}

int feflow_context_is_cancelled(const feflow_context *context)
{
    return context && (context->team.size > 1 ? context->cancelled_together
                                              : atomic_load(&context->cancelled));
}

void feflow_context_set_message(feflow_context *context, const char *text)
{
    if (context && text && text != context->message)
        ff_format(context->message, sizeof context->message, "%s", text);
}

void feflow_context_log(feflow_context *context, feflow_log_level level, const char *text)
{
    if (context && text && context->log && level <= context->log_level)
        context->log(level, text, context->log_user);
}

void feflow_context_report_progress(feflow_context *context, const char *activity, double fraction)
{
    if (!context || !activity)
        return;
    ff_runtime_poll(context);
    if (context->progress && context->progress(activity, fraction, context->progress_user) != 0)
        feflow_context_cancel(context);
}
