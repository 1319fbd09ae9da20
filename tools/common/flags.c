#include "common/flags.h"
#include "common/tool.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_LIST = 10000
};

static const flag general_flags[] = {
    {"--out", "DIR", "write files into this folder"},
    {"--json", NULL, "print one JSON object on standard output, and nothing else"},
    {"--quiet", NULL, "show no progress"},
    {"--verbose", NULL, "log each mesh; twice, each iteration"},
    {"--help", NULL, "show this text"},
    {"--version", NULL, "show the version"},
    {0}};

static setting *settings;
static int setting_count;

static void print_group(const char *title, const flag *flags)
{
    printf("\n%s\n", title);
    for (; flags->name; flags++) {
        const int width = printf("  %s %s", flags->name, flags->argument ? flags->argument : "");
        printf("%s%*s%s\n", width < 26 ? "" : "\n", width < 26 ? 26 - width : 26, "", flags->help);
    }
}

static void print_help(const usage *tool)
{
    printf("Usage: %s [FLAGS]\n%s\n\n  %s\n", tool->name, tool->summary, tool->example);
    for (const flag_group *group = tool->groups; group->title; group++)
        print_group(group->title, group->flags);
    print_group("General", general_flags);
    printf("\nPETSc's options apply with the prefix -feflow_, as in -feflow_snes_monitor.\n"
           "Exit status: 0 done; 1 not converged or tolerance not met; 2 bad input.\n");
}

static const flag *find_in(const flag *flags, const char *word, size_t length)
{
    for (; flags->name; flags++)
        if (strlen(flags->name) == length && strncmp(flags->name, word, length) == 0)
            return flags;
    return NULL;
}

static const flag *find_flag(const usage *tool, const char *word)
{
    const size_t length = strcspn(word, "=");
    const flag *found = find_in(general_flags, word, length);
    for (const flag_group *group = tool->groups; !found && group->title; group++)
        found = find_in(group->flags, word, length);
    if (!found)
        refuse("%s '%.*s'; --help lists the flags",
               word[0] == '-' ? "unknown flag" : "unexpected word", (int)length, word);
    return found;
}

/* Returns how many words it takes. `next` may be NULL. */
static int read_setting(const usage *tool, const char *word, const char *next, setting *result)
{
    if (strncmp(word, "-feflow_", 8) == 0) {
        const bool valued = next && (next[0] != '-' || (next[1] && strchr("0123456789.", next[1])));
        *result = (setting){word, valued ? next : ""};
        return 1 + valued;
    }
    const flag *known = find_flag(tool, strcmp(word, "-h") == 0 ? "--help" : word);
    const char *attached = strchr(word, '=');
    if (!known->argument && attached)
        refuse("%s takes no value", known->name);
    const char *value = !known->argument ? "" : attached ? attached + 1 : next;
    if (known->argument && (!value || !value[0] || (!attached && strncmp(value, "--", 2) == 0)))
        refuse("%s needs a value: %s", known->name, known->argument);
    *result = (setting){known->name, value};
    return known->argument && !attached ? 2 : 1;
}

void flags_parse(const usage *tool, int argc, char **argv)
{
    settings = allocate((size_t)argc, sizeof *settings);
    for (int i = 1; i < argc; setting_count++)
        i += read_setting(tool, argv[i], argv[i + 1], &settings[setting_count]);
    if (flag_text("--help"))
        print_help(tool);
    else if (flag_text("--version"))
        printf("%s %s\n", tool->name, feflow_version());
    else
        return;
    exit(0);
}

const setting *flags_at(int index)
{
    return index < setting_count ? &settings[index] : NULL;
}

const char *flag_text(const char *name)
{
    for (int i = setting_count - 1; i >= 0; i--)
        if (strcmp(settings[i].name, name) == 0)
            return settings[i].value;
    return NULL;
}

double flag_number(const char *name, double fallback)
{
    const char *text = flag_text(name);
    if (text)
        parse_numbers(name, text, ',', 1, &fallback);
    return fallback;
}

double flag_positive(const char *name, double fallback)
{
    if (flag_number(name, 1) <= 0)
        refuse("%s must be above zero, not %s", name, flag_text(name));
    return flag_number(name, fallback);
}

long flag_count(const char *name, long fallback)
{
    const double number = flag_number(name, (double)fallback);
    if (number != floor(number) || number < 0 || number > 1e15)
        refuse("%s needs a whole number of 0 or more, not '%s'", name, flag_text(name));
    return (long)number;
}

int flag_choice(const char *name, const char *first, const char *second)
{
    const char *word = flag_text(name);
    if (word && strcmp(word, first) != 0 && strcmp(word, second) != 0)
        refuse("%s is %s or %s, not '%s'", name, first, second, word);
    return word && strcmp(word, second) == 0;
}

bool is_among(const char *word, char **argv)
{
    while (*argv && strcmp(*argv, word) != 0)
        argv++;
    return *argv != NULL;
}

void flags_refuse_all(const flag *flags, const char *other)
{
    for (; flags->name; flags++)
        if (flag_text(flags->name))
            refuse("%s cannot be used with %s", flags->name, other);
}

void flags_exclude(const char *first, const char *second)
{
    if (flag_text(first) && flag_text(second))
        refuse("%s and %s cannot be used together", first, second);
}

void parse_numbers(const char *name, const char *text, char separator, size_t count,
                   double *numbers)
{
    const char *at = text;
    for (size_t i = 0; i < count; i++) {
        char *end = NULL;
        numbers[i] = strtod(at, &end);
        const bool valid =
            end != at && isfinite(numbers[i]) && *end == (i + 1 < count ? separator : '\0');
        if (!valid && count == 1)
            refuse("%s needs a finite number, not '%s'", name, text);
        if (!valid)
            refuse("%s needs %zu finite numbers separated by '%c', not '%s'", name, count,
                   separator, text);
        at = end + 1;
    }
}

/* A sum such as 3 x 0.1 becomes the number that a person would type. */
static double tidy(double value, double step)
{
    char text[32];
    snprintf(text, sizeof text, "%.12g", value);
    return fabs(value) < 1e-9 * fabs(step) ? 0 : strtod(text, NULL);
}

double *parse_list(const char *name, const char *text, size_t *count)
{
    if (!strchr(text, ':')) {
        *count = 1;
        for (const char *c = text; *c; c++)
            *count += *c == ',';
        double *values = allocate(*count, sizeof *values);
        parse_numbers(name, text, ',', *count, values);
        return values;
    }
    double range[3];
    parse_numbers(name, text, ':', 3, range);
    const double steps = floor((range[1] - range[0]) / range[2] + 1e-9);
    if (!(steps >= 0 && steps < LONGEST_LIST))
        refuse("%s %s: the step must lead from the first number to the second, in under %d steps",
               name, text, LONGEST_LIST);
    *count = (size_t)steps + 1;
    double *values = allocate(*count, sizeof *values);
    for (size_t i = 0; i < *count; i++)
        values[i] = tidy(range[0] + (double)i * range[2], range[2]);
    return values;
}

const char *parse_name(const char *text, char *name, size_t size)
{
    const char *sign = strrchr(text, '=');
    const size_t length = sign ? (size_t)(sign - text) : strlen(text);
    if (length == 0 || length >= size)
        refuse("'%s' must begin with a name of 1 to %zu bytes", text, size - 1);
    snprintf(name, size, "%.*s", (int)length, text);
    return sign ? sign + 1 : NULL;
}
