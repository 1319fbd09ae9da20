#include "common/tool.h"
#include "common/heap.h"
#include "common/json.h"
#include "common/progress.h"
#include "common/ranks.h"
#include "common/text.h"

#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

feflow_context *context;

static const char *tool_name = "feflow";
static FILE *json_stream; /* Standard output, if --json is given. */

bool tool_is_root(void)
{
    return ranks_own() == 0;
}

static void print_line(const char *label, const char *text)
{
    char line[2200];
    snprintf(line, sizeof line, "%s: %s%s", tool_name, label, text);
    make_printable(line);
    progress_clear();
    fprintf(stderr, "%s\n", line);
}

__attribute__((noreturn)) static void give_up(int exit_status, const char *message)
{
    ranks_defer_to_first(exit_status);
    print_line("", message);
    if (json_stream && tool_is_root()) {
        fputs("{\"status\": \"error\", \"message\": ", json_stream);
        json_write_text(json_stream, message);
        fputs("}\n", json_stream);
        fflush(json_stream);
    }
    exit(exit_status);
}

#define FORMAT_ARGUMENTS(text, format)                \
    char text[2048];                                  \
    va_list arguments;                                \
    va_start(arguments, format);                      \
    vsnprintf(text, sizeof(text), format, arguments); \
    va_end(arguments)

void refuse(const char *format, ...)
{
    FORMAT_ARGUMENTS(text, format);
    give_up(2, text);
}

void fail_with(feflow_status status, const char *message)
{
    const bool our_fault = status == FEFLOW_ERR_MEMORY || status == FEFLOW_ERR_DEPENDENCY ||
                           status == FEFLOW_ERR_STATE;
    give_up(our_fault ? 1 : 2, message);
}

void check(feflow_status status)
{
    if (status != FEFLOW_OK)
        fail_with(status, context ? feflow_context_message(context) : feflow_status_name(status));
}

void *allocate(size_t count, size_t size)
{
    void *memory = calloc(count > 0 ? count : 1, size);
    if (!memory)
        give_up(1, "out of memory");
    return memory;
}

void warn_user(const char *format, ...)
{
    FORMAT_ARGUMENTS(text, format);
    if (!ranks_are_repeating())
        print_line("warning: ", text);
}

void say(const char *format, ...)
{
    FORMAT_ARGUMENTS(text, format);
    make_printable(text);
    progress_clear();
    if (!json_stream && tool_is_root())
        puts(text);
}

static void log_line(feflow_log_level level, const char *text, void *user)
{
    (void)user;
    if (!ranks_are_repeating())
        print_line(level == FEFLOW_LOG_WARNING ? "warning: " : "", text);
}

/* The first signal stops the work cleanly, and a later one ends the process. One that comes at once
 * is the same request: `timeout` sends two. */
static void interrupt(int number)
{
    static volatile time_t first;
    first = first ? first : time(NULL);
    if (time(NULL) > first + 1) {
        signal(number, SIG_DFL);
        raise(number);
    }
    feflow_context_cancel(context); /* NOLINT: the library promises that this is safe here. */
}

/* PETSc's monitors print to standard output, so with --json that becomes standard error. */
static void reserve_standard_output(void)
{
    json_stream = fdopen(dup(STDOUT_FILENO), "w");
    if (!json_stream || dup2(STDERR_FILENO, STDOUT_FILENO) < 0)
        give_up(1, "cannot use standard output");
}

void tool_restore_output(void)
{
    if (json_stream)
        dup2(fileno(json_stream), STDOUT_FILENO);
}

void tool_start(const usage *tool, int argc, char **argv, bool shares_work)
{
    tool_name = tool->name;
    heap_prepare();
    ranks_start(shares_work);
    for (int i = 1; i < argc; i++) /* A script also wants its object when a flag is wrong. */
        json_stream = strcmp(argv[i], "--json") == 0 ? stdout : json_stream;
    flags_parse(tool, argc, argv);
    if (flag_text("--json"))
        reserve_standard_output();
    check(ranks_make_context(&context));
    int verbosity = 0;
    for (int i = 0; flags_at(i); i++) {
        verbosity += strcmp(flags_at(i)->name, "--verbose") == 0;
        if (flags_at(i)->name[1] != '-')
            check(feflow_context_set_option(context, flags_at(i)->name, flags_at(i)->value));
    }
    check(feflow_context_set_log(
        context, verbosity > 1 ? FEFLOW_LOG_DEBUG : (feflow_log_level)verbosity, log_line, NULL));
    if (!flag_text("--quiet"))
        check(feflow_context_set_progress(context, progress_show, NULL));
    const struct sigaction stop = {.sa_handler = interrupt, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &stop, NULL);
    sigaction(SIGTERM, &stop, NULL);
    /* A file that may grow no further is then an error like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
}

int tool_finish(feflow_reason reason, const char *message)
{
    progress_clear();
    if (tool_is_root()) {
        if (reason != FEFLOW_CONVERGED)
            print_line("", message);
        draft result;
        json_write(draft_open(&result), feflow_reason_name(reason),
                   reason == FEFLOW_CONVERGED ? NULL : message);
        fflush(result.stream);
        char *text = strdup(result.bytes);
        draft_save(&result, tool_has_folder() ? out_path("result.json") : NULL);
        FILE *output = json_stream ? json_stream : stdout;
        if (!text || (json_stream && fputs(text, json_stream) < 0) || fflush(output) != 0 ||
            ferror(output))
            refuse("cannot write to standard output");
        free(text);
    }
    feflow_context_destroy(context);
    ranks_stop();
    return reason == FEFLOW_CONVERGED || !tool_is_root() ? 0 : 1;
}
