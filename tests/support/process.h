/* Running other programs from a test. */
#ifndef TEST_PROCESS_H
#define TEST_PROCESS_H

#include "support/support.h"

#include <sys/types.h>

/* Of the latest command. The status is 128 + N if the signal N ended it. */
typedef struct command_result {
    char command[2048];
    int status;
    char out[1 << 16], err[1 << 16];
} command_result;

extern command_result ran;

/* Runs a shell command in the test's folder, with the tools on its PATH, and returns its status.
 * Its standard output and error are also in the files ".out" and ".err" there. */
int shell(const char *format, ...) FF_PRINTF(1);
/* The same in two steps. */
pid_t shell_start(const char *command);
int shell_wait(pid_t child);

#define EXITS(expected, ...)                                                                 \
    EXPECT(shell(__VA_ARGS__) == (expected), "%s\nended with status %d:\n%s%s", ran.command, \
           ran.status, ran.err, ran.out)

/* Runs Python statements there, which may raise to fail the test. They have csv, json, math and os;
 * `rows(path)` reads a CSV file, and `result()` reads the latest command's output as strict JSON.
 */
#define PYTHON(statements) check_python(statements, __FILE__, __LINE__)
void check_python(const char *statements, const char *file, int line);

/* A number at the top level of the JSON object that the latest command printed. */
double printed_number(const char *key);

/* MPI starts only once in a process, so a test that starts or stops it begins with this. The rest
 * of it runs in a fresh process, or under mpiexec if there are several ranks. */
#define IN_OWN_PROCESSES(ranks)              \
    do {                                     \
        if (run_test_apart(__func__, ranks)) \
            return;                          \
    } while (0)
bool run_test_apart(const char *name, int ranks);

/* Under `make sanitize`, what is allocated from now on may leak. */
void excuse_leaks(void);

#endif
