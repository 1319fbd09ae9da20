#include "motion/columns.h"

#include "context/text.h"

#include <math.h>
#include <string.h>

static const struct {
    const char *name;
    ff_quantity quantity;
} names[] = {{"x", FF_SURGE},
             {"y", FF_HEAVE},
             {"alpha", FF_PITCH},
             {"alpha_rate", FF_PITCH_RATE},
             {"t", FF_TIME},
             {"time", FF_TIME},
             {"surge", FF_SURGE},
             {"heave", FF_HEAVE},
             {"plunge", FF_HEAVE},
             {"pitch", FF_PITCH},
             {"angle", FF_PITCH},
             {"aoa", FF_PITCH},
             {"\xCE\xB1", FF_PITCH},
             {"pitch_angle", FF_PITCH},
             {"angle_of_attack", FF_PITCH},
             {"rate", FF_PITCH_RATE},
             {"pitch_rate", FF_PITCH_RATE},
             {"alpha_dot", FF_PITCH_RATE}};

/* Lists of words, each between spaces. */
static const char times[] = " s sec second seconds c/u ";
static const char lengths[] = " m metre metres meter meters c chord chords ";
static const char degrees[] = " deg degree degrees \xC2\xB0 ";
static const char radians[] = " rad radian radians ";
static const char other_units[] = " ms min mm cm ft rpm ";

const char *ff_quantity_name(ff_quantity quantity)
{
    return names[quantity].name;
}

static bool is_among(const char *word, size_t length, const char *list)
{
    char spaced[64];
    ff_format(spaced, sizeof spaced, " %.*s ", (int)length, word);
    return strstr(list, spaced);
}

/* What brings a unit of angle, or of angle per second, to degrees; or 0. */
static double angle_factor(const char *unit, bool rate)
{
    const size_t length = strcspn(unit, "/_");
    const char *per = unit + length + (unit[length] != '\0');
    if (unit[length] && !(rate && is_among(per, strlen(per), times)))
        return 0;
    return is_among(unit, length, radians) ? 180 / M_PI : is_among(unit, length, degrees);
}

bool ff_is_unit(const char *word)
{
    const size_t length = strlen(word);
    return is_among(word, length, times) || is_among(word, length, lengths) ||
           is_among(word, length, other_units) || angle_factor(word, true) != 0;
}

static void normalise(const char *text, int length, char *word, size_t size)
{
    size_t used = 0;
    bool gap = false;
    for (int i = 0; i < length && used + 2 < size; i++) {
        const char character = text[i];
        if (strchr(" \t_-()[]", character)) {
            gap = used > 0;
            continue;
        }
        if (gap && character != '/' && word[used - 1] != '/')
            word[used++] = '_';
        word[used++] = (char)(character + (character >= 'A' && character <= 'Z' ? 'a' - 'A' : 0));
        gap = false;
    }
    word[used] = '\0';
}

ff_heading ff_heading_of_unit(const char *text, int length)
{
    ff_heading heading = {.quantity = FF_NO_QUANTITY};
    normalise(text, length, heading.unit, sizeof heading.unit);
    return heading;
}

/* As in "alpha_rad" and "y/c". */
static void detach_unit(ff_heading *heading)
{
    for (char *at = strpbrk(heading->name, "_/"); at; at = strpbrk(at + 1, "_/"))
        if (*at == '/' || ff_is_unit(at + 1)) {
            ff_format(heading->unit, sizeof heading->unit, "%s", at + 1);
            *at = '\0';
            return;
        }
}

ff_heading ff_heading_parse(const char *text, int length)
{
    int bracket = 0;
    while (bracket < length && text[bracket] != '(' && text[bracket] != '[')
        bracket++;
    ff_heading heading = ff_heading_of_unit(text + bracket, length - bracket);
    normalise(text, bracket, heading.name, sizeof heading.name);
    if (!heading.unit[0])
        detach_unit(&heading);
    for (int i = 0; i < FF_COUNT(names); i++)
        if (strcmp(heading.name, names[i].name) == 0)
            heading.quantity = names[i].quantity;
    return heading;
}

/* Whether one letter changed, added or dropped, or two swapped, makes one word of the other. */
static bool one_slip_apart(const char *a, const char *b)
{
    for (; *a && *a == *b; b++)
        a++;
    if (!*a || !*b)
        return strlen(a) + strlen(b) <= 1;
    return strcmp(a + 1, b + 1) == 0 || strcmp(a + 1, b) == 0 || strcmp(a, b + 1) == 0 ||
           (a[0] == b[1] && a[1] == b[0] && strcmp(a + 2, b + 2) == 0);
}

static bool is_given(const ff_motion_columns *columns, ff_quantity quantity)
{
    if (quantity == FF_PITCH || quantity == FF_PITCH_RATE)
        return columns->index[FF_PITCH] >= 0 || columns->index[FF_PITCH_RATE] >= 0;
    return columns->index[quantity] >= 0;
}

/* Whether a heading has the name as one of its words, or misspells it. A short name is one slip
 * from too many words for that. */
static bool resembles(const char *heading, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = strstr(heading, name); at; at = strstr(at + 1, name))
        if ((at == heading || at[-1] == '_') && (at[length] < 'a' || at[length] > 'z'))
            return true;
    return length >= 5 && one_slip_apart(heading, name);
}

static feflow_status pass_over(const ff_samples *samples, int line, const char *name,
                               const ff_motion_columns *columns)
{
    for (int i = 0; i < FF_COUNT(names); i++)
        if (!is_given(columns, names[i].quantity) && resembles(name, names[i].name))
            return FF_REFUSE_SAMPLES(
                samples, line,
                "the column '%s' may mean '%s'; name it so, or if it does not, "
                "give it a name unlike that",
                name, names[i].name);
    ff_samples_warn(samples, line,
                    "the column '%s' is none of t, x, y, alpha and alpha_rate, and is ignored",
                    name);
    return FEFLOW_OK;
}

static feflow_status convert_unit(const ff_samples *samples, int line, const ff_heading *heading,
                                  double *factor)
{
    const char *unit = heading->unit;
    *factor = 1;
    if (!*unit)
        return FEFLOW_OK;
    if (heading->quantity == FF_TIME)
        *factor = is_among(unit, strlen(unit), times);
    else if (heading->quantity >= FF_PITCH)
        *factor = angle_factor(unit, heading->quantity == FF_PITCH_RATE);
    else if (strchr(unit, '/') || angle_factor(unit, false) != 0)
        *factor = 0;
    else if (!is_among(unit, strlen(unit), lengths))
        ff_samples_warn(samples, line,
                        "%s is in '%s', and is not converted; the body must be drawn in that unit",
                        heading->name, unit);
    if (*factor == 0)
        return FF_REFUSE_SAMPLES(samples, line,
                                 "%s cannot be in '%s'; give times in s, x and y as lengths, alpha "
                                 "in deg or rad, and its rate in deg/s or rad/s",
                                 heading->name, unit);
    return FEFLOW_OK;
}

static feflow_status check_choice(const ff_samples *samples, int line,
                                  const ff_motion_columns *columns)
{
    if (!is_given(columns, FF_TIME))
        return FF_REFUSE_SAMPLES(samples, line, "no column is named t or time");
    if (!is_given(columns, FF_SURGE) && !is_given(columns, FF_HEAVE) &&
        !is_given(columns, FF_PITCH))
        return FF_REFUSE_SAMPLES(samples, line, "no column is named x, y, alpha or alpha_rate");
    if (columns->index[FF_PITCH] >= 0 && columns->index[FF_PITCH_RATE] >= 0)
        return FF_REFUSE_SAMPLES(samples, line, "give alpha or alpha_rate, not both");
    return FEFLOW_OK;
}

feflow_status ff_columns_choose(ff_samples *samples, int line, const ff_heading *headings,
                                int count, ff_motion_columns *columns)
{
    *columns = (ff_motion_columns){{-1, -1, -1, -1, -1}, {0}};
    for (int i = 0; i < count; i++) {
        const ff_quantity quantity = headings[i].quantity;
        if (quantity == FF_NO_QUANTITY)
            continue;
        if (columns->index[quantity] >= 0)
            return FF_REFUSE_SAMPLES(samples, line, "the columns '%s' and '%s' both give %s",
                                     headings[columns->index[quantity]].name, headings[i].name,
                                     ff_quantity_name(quantity));
        columns->index[quantity] = i;
        FF_TRY(convert_unit(samples, line, &headings[i], &columns->factor[quantity]));
    }
    for (int i = 0; i < count; i++)
        if (headings[i].quantity == FF_NO_QUANTITY && headings[i].name[0])
            FF_TRY(pass_over(samples, line, headings[i].name, columns));
    samples->pitch_is_rate = columns->index[FF_PITCH_RATE] >= 0;
    return check_choice(samples, line, columns);
}

feflow_status ff_columns_add_row(ff_samples *samples, int line, const ff_motion_columns *columns,
                                 const double numbers[FF_NO_QUANTITY])
{
    ff_motion_sample row = {.time = numbers[FF_TIME], .line = line};
    const int count = samples->rows.count;
    if (!isfinite(row.time) && count == 0)
        return FF_REFUSE_SAMPLES(samples, line, "the first time is missing or not a finite number");
    if (!isfinite(row.time))
        return FF_REFUSE_SAMPLES(samples, line,
                                 "the time after t = %.12g is missing or not a finite number",
                                 samples->rows.items[count - 1].time);
    for (int q = FF_SURGE; q < FF_TIME; q++) {
        if (columns->index[q] < 0)
            continue;
        const double value = columns->factor[q] * numbers[q];
        if (!isfinite(value))
            return FF_REFUSE_SAMPLES(samples, line,
                                     "%s at t = %.12g is missing or not a finite number",
                                     ff_quantity_name((ff_quantity)q), row.time);
        row.values[q == FF_PITCH_RATE ? FF_PITCH : q] = value;
    }
    return ff_samples_add(samples, row);
}
