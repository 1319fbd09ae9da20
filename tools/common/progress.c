#include "common/progress.h"
#include "common/ranks.h"

#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static bool line_is_open;

static double seconds_running(void)
{
    static double start = -1;
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const double seconds = (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    start = start < 0 ? seconds : start;
    return seconds - start;
}

void progress_clear(void)
{
    if (line_is_open)
        fputs("\r\033[K", stderr);
    line_is_open = false;
}

int progress_show(const char *activity, double fraction, void *user)
{
    (void)user;
    const double seconds = seconds_running();
    if (ranks_are_repeating())
        return 0;
    progress_clear();
    if (fraction >= 0) {
        fprintf(stderr, "[%3.0f%% %4.0f s] %s\n", 100 * fraction, seconds, activity);
    } else if (isatty(STDERR_FILENO)) {
        fprintf(stderr, "[%9.1f s] %.60s", seconds, activity);
        line_is_open = true;
    }
    return 0;
}
