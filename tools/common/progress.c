#include "common/progress.h"
#include "common/ranks.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static bool line_is_open;

double seconds_running(void)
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

static void format_duration(char *text, size_t size, double seconds)
{
    if (seconds < 100)
        snprintf(text, size, "%.0f s", ceil(seconds));
    else if (seconds < 6000)
        snprintf(text, size, "%.0f min", seconds / 60);
    else
        snprintf(text, size, "%.1f h", seconds / 3600);
}

/* The pace is a mean over about the later half of the run, as the first steps are no guide. */
int progress_show_remaining(const char *activity, double fraction, void *user)
{
    static double shown = -1;
    static double marks[2][2]; /* The seconds and the fraction, at two earlier times. */
    const double seconds = seconds_running();
    const bool terminal = isatty(STDERR_FILENO);
    if (fraction < 0 || ranks_are_repeating())
        return terminal ? progress_show(activity, fraction, user) : 0;
    if (shown < 0 || fraction < marks[1][1]) {
        shown = marks[0][0] = marks[1][0] = seconds;
        marks[0][1] = marks[1][1] = fraction;
    }
    if (seconds < shown + (terminal ? 0.25 : fmin(2 + seconds / 10, 60)) || fraction <= marks[0][1])
        return 0;
    char left[32];
    format_duration(left, sizeof left,
                    (1 - fraction) * (seconds - marks[0][0]) / (fraction - marks[0][1]));
    progress_clear();
    fprintf(stderr, "[%3.0f%% %4.0f s] %s; %s left%s", 100 * fraction, seconds, activity, left,
            terminal ? "" : "\n");
    line_is_open = terminal;
    shown = seconds;
    if (seconds > 1.5 * marks[1][0]) {
        marks[0][0] = marks[1][0];
        marks[0][1] = marks[1][1];
        marks[1][0] = seconds;
        marks[1][1] = fraction;
    }
    return 0;
}
