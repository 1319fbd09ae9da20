/* Progress on standard error: a line that stays for each finished part of a sweep and, on a
 * terminal, one that is rewritten with what is going on. */
#ifndef TOOLS_PROGRESS_H
#define TOOLS_PROGRESS_H

int progress_show(const char *activity, double fraction, void *user);
/* Wipes the line that is being rewritten. */
void progress_clear(void);

/* The same for work that reports every step: now and then, with the time that remains. */
int progress_show_remaining(const char *activity, double fraction, void *user);
/* Since the first call. */
double seconds_running(void);

#endif
