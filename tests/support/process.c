#include "support/process.h"
#include "context/text.h"

#include <limits.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

command_result ran;

/* As the program began. Starting MPI adds variables under which mpiexec refuses to run. */
static char *first_environment[1024];

__attribute__((constructor)) static void keep_environment(void)
{
    for (int i = 0; environ[i] && i + 1 < FF_COUNT(first_environment); i++)
        first_environment[i] = environ[i];
}

pid_t shell_start(const char *command)
{
    char program[] = "/bin/sh";
    char option[] = "-c";
    char script[4096];
    pid_t child = 0;
    EXPECT(getenv("FEFLOW_BUILD"), "FEFLOW_BUILD is not set; run this test through `make check`");
    ff_format(ran.command, sizeof ran.command, "%s", command);
    ff_format(script, sizeof script,
              "cd '%s' && exec </dev/null >.out 2>.err || exit 125\n"
              "PATH=\"$FEFLOW_BUILD/bin:$PATH\"\n%s",
              scratch(""), command);
    char *const words[] = {program, option, script, NULL};
    EXPECT(posix_spawn(&child, program, NULL, NULL, words, first_environment) == 0, "cannot run %s",
           command);
    return child;
}

static void load(const char *name, char *text, size_t size)
{
    FF_SCRATCH char *contents = read_file(scratch(name), NULL);
    ff_format(text, size, "%s", contents);
}

int shell_wait(pid_t child)
{
    int status = 0;
    EXPECT(waitpid(child, &status, 0) == child, "lost the process of %s", ran.command);
    ran.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
    load(".out", ran.out, sizeof ran.out);
    load(".err", ran.err, sizeof ran.err);
    return ran.status;
}

int shell(const char *format, ...)
{
    char command[sizeof ran.command];
    va_list arguments;
    va_start(arguments, format);
    ff_vformat(command, sizeof command, format, arguments);
    va_end(arguments);
    return shell_wait(shell_start(command));
}

void check_python(const char *statements, const char *file, int line)
{
    static command_result before;
    char script[4096];
    ff_format(
        script, sizeof script,
        "import csv, json, math, os\n"
        "def rows(path): return list(csv.DictReader(open(path, encoding='utf-8', newline='')))\n"
        "def refuse(word): raise ValueError(word)\n"
        "def result(): return json.load(open('.result', encoding='utf-8'), "
        "parse_constant=refuse)\n%s\n",
        statements);
    write_text(".check.py", script);
    write_text(".result", ran.out);
    before = ran;
    if (shell("\"$PYTHON\" .check.py") != 0)
        fail_at(file, line, "%s\nafter %s\n%s", ran.err, before.command, before.out);
    ran = before;
}

double printed_number(const char *key)
{
    char member[64];
    ff_format(member, sizeof member, "\n  \"%s\": ", key);
    const char *found = strstr(ran.out, member);
    EXPECT(found, "%s printed no %s:\n%s", ran.command, key, ran.out);
    char *end = NULL;
    const double number = strtod(found + strlen(member), &end);
    return end == found + strlen(member) ? NAN : number;
}

bool run_test_apart(const char *name, int ranks)
{
    if (getenv("TEST_IS_APART"))
        return false;
    char self[PATH_MAX] = "";
    char launcher[32] = "";
    EXPECT(readlink("/proc/self/exe", self, sizeof self - 1) > 0, "cannot find this program");
    if (ranks > 1)
        ff_format(launcher, sizeof launcher, "mpiexec -n %d", ranks);
    /* A rank that fails must not leave the others waiting for it. */
    EXITS(0, "TEST_IS_APART=1 CMOCKA_TEST_ABORT=1 TEST=%s %s '%s'", name, launcher, self);
    CONTAINS(ran.out, name);
    return true;
}

__attribute__((weak)) void __lsan_disable(void);

void excuse_leaks(void)
{
    if (__lsan_disable)
        __lsan_disable();
}
