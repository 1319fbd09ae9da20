/* The life of a tool: its context, messages, progress, files and exit status. */
#ifndef TOOLS_TOOL_H
#define TOOLS_TOOL_H

#include "common/flags.h"

#include <feflow/feflow.h>

#include <stdio.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))
#define PRINTF_LIKE(index) __attribute__((format(printf, index, (index) + 1)))

extern feflow_context *context;

/* Parses the flags and makes the context. Under mpiexec only the first rank returns, unless the
 * tool shares its work. */
void tool_start(const usage *tool, int argc, char **argv, bool shares_work);
/* Whether this is the process that speaks and writes. */
bool tool_is_root(void);
/* Prints the JSON object if it is asked for, and returns the exit status. `message` says why, if
 * the reason is not FEFLOW_CONVERGED. */
int tool_finish(feflow_reason reason, const char *message);

/* Undoes the diversion of standard output, before the process is replaced. */
void tool_restore_output(void);

/* These end the tool, with a line on standard error. */
__attribute__((noreturn)) void refuse(const char *format, ...) PRINTF_LIKE(1);
__attribute__((noreturn)) void fail_with(feflow_status status, const char *message);
void check(feflow_status status);
void *allocate(size_t count, size_t size);

void warn_user(const char *format, ...) PRINTF_LIKE(1);
/* A line of the summary on standard output, unless --json has that. */
void say(const char *format, ...) PRINTF_LIKE(1);

/* Creates the folder for the tool's files, and refuses one that cannot be written. */
void tool_set_folder(const char *folder);
/* Whether there is one, and this is the process that writes. */
bool tool_has_folder(void);
/* Creates a folder inside it. */
void tool_make_subfolder(const char *name);
/* A path in that folder. The last four results stay valid. */
const char *out_path(const char *format, ...) PRINTF_LIKE(1);

/* A file that is put together in memory, and then written whole or not at all. */
typedef struct draft {
    FILE *stream;
    char *bytes;
    size_t size;
} draft;

FILE *draft_open(draft *file);
/* With a NULL path it is only freed. */
void draft_save(draft *file, const char *path);

#endif
