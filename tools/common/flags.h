/* The command line. Any fault in it ends the tool with one line and exit status 2. */
#ifndef TOOLS_FLAGS_H
#define TOOLS_FLAGS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct flag {
    const char *name;
    const char *argument; /* As the help shows it; NULL if there is none. */
    const char *help;
} flag;

/* Each list ends with an entry that has no name. */
typedef struct flag_group {
    const char *title;
    const flag *flags;
} flag_group;

typedef struct usage {
    const char *name, *summary, *example;
    const flag_group *groups;
} usage;

/* A flag as it was given. Options for PETSc are among them. */
typedef struct setting {
    const char *name, *value;
} setting;

/* Answers --help and --version itself. */
void flags_parse(const usage *tool, int argc, char **argv);
/* NULL past the last. */
const setting *flags_at(int index);
/* The last value given, "" for a flag without one, or NULL. */
const char *flag_text(const char *name);
double flag_number(const char *name, double fallback);
/* Refuses a given number that is not above zero. */
double flag_positive(const char *name, double fallback);
long flag_count(const char *name, long fallback);
/* 0 for the first word, which is the default, and 1 for the second. */
int flag_choice(const char *name, const char *first, const char *second);
/* For a look at the command line before it is parsed. */
bool is_among(const char *word, char **argv);
/* Refuses any of these flags, as not going with `other`. */
void flags_refuse_all(const flag *flags, const char *other);
/* Refuses `first` together with `second`. */
void flags_exclude(const char *first, const char *second);

/* Exactly `count` finite numbers with `separator` between them; `name` is for the message. */
void parse_numbers(const char *name, const char *text, char separator, size_t count,
                   double *numbers);
/* "0,1,2" or "FROM:TO:STEP"; the result is to be freed. */
double *parse_list(const char *name, const char *text, size_t *count);
/* Splits "NAME=REST" at its last '='. Returns the rest, or NULL without one. */
const char *parse_name(const char *text, char *name, size_t size);

#endif
