#include "timed/motions.h"

#include <math.h>
#include <string.h>

const flag motion_flags[] = {
    {"--motion", "FILE.csv",
     "a table of t, x, y and alpha: the pivot's shift, and the nose-up turn"},
    {"--after", "hold|repeat", "what the body does beyond the table's times"},
    {"--pitch", "A,F[,PHASE]", "turn nose-up by A sin(2 pi F t + PHASE) degrees"},
    {"--heave", "A,F[,PHASE]", "the same for a shift along y"},
    {"--surge", "A,F[,PHASE]", "and along x"},
    {"--translate", "UX,UY", "move at a constant velocity"},
    {0}};

const flag several_bodies_flags[] = {
    {"--move", "NAMES", "the motion flags that follow are for these boundaries (all bodies)"},
    {"--about", "X,Y", "and their pivot is this (--pivot)"},
    {0}};

void parse_harmonic(const char *name, const char *text, double numbers[3])
{
    numbers[2] = 0;
    parse_numbers(name, text, ',', strchr(text, ',') == strrchr(text, ',') ? 2 : 3, numbers);
    if (numbers[1] <= 0)
        refuse("%s needs a frequency above zero, not %g", name, numbers[1]);
}

static void apply(const setting *given, feflow_motion *motion)
{
    static const char *const harmonics[] = {"--surge", "--heave", "--pitch"};
    double n[3];
    for (int c = 0; c < COUNT(harmonics); c++)
        if (strcmp(given->name, harmonics[c]) == 0) {
            parse_harmonic(given->name, given->value, n);
            check(feflow_motion_set_harmonic(motion, (feflow_coordinate)c, n[0], n[1], n[2]));
        }
    if (strcmp(given->name, "--motion") == 0) {
        check(feflow_motion_read_table(motion, given->value));
    } else if (strcmp(given->name, "--translate") == 0) {
        parse_numbers(given->name, given->value, ',', 2, n);
        check(feflow_motion_set_drift(motion, FEFLOW_SURGE, 0, n[0]));
        check(feflow_motion_set_drift(motion, FEFLOW_HEAVE, 0, n[1]));
    } else if (strcmp(given->name, "--about") == 0) {
        parse_numbers(given->name, given->value, ',', 2, n);
        check(feflow_motion_set_pivot(motion, (feflow_vec2){n[0], n[1]}));
    } else if (strcmp(given->name, "--after") == 0) {
        const bool hold = strcmp(given->value, "hold") == 0;
        if (!hold && strcmp(given->value, "repeat") != 0)
            refuse("--after is hold or repeat, not '%s'", given->value);
        check(feflow_motion_set_extension(motion, hold ? FEFLOW_HOLD : FEFLOW_REPEAT));
    }
}

static int place_in(const flag *flags, const char *name)
{
    for (int i = 0; flags[i].name; i++)
        if (strcmp(flags[i].name, name) == 0)
            return i;
    return -1;
}

/* `seen` has a bit for each of the motion flags that a body was given. */
static void check_complete(const motions *all, unsigned seen)
{
    if (all->count > 0 && seen == 0)
        refuse("%s needs a motion after it, such as --motion or --pitch",
               all->boundaries[all->count - 1] ? "--move" : "--about");
    if ((seen & 3U) == 2)
        refuse("--after goes with --motion");
}

motions read_motions(feflow_vec2 pivot)
{
    motions all = {0};
    unsigned seen = 0;
    for (int i = 0; flags_at(i); i++) {
        const setting *given = flags_at(i);
        const int place = place_in(motion_flags, given->name);
        const bool opens = strcmp(given->name, "--move") == 0;
        if (place < 0 && place_in(several_bodies_flags, given->name) < 0)
            continue;
        if (opens || all.count == 0) {
            check_complete(&all, seen);
            if (all.count == MAX_MOTIONS)
                refuse("--move may be given at most %d times", MAX_MOTIONS);
            all.boundaries[all.count] = opens ? given->value : NULL;
            check(feflow_motion_create(context, &all.of[all.count]));
            check(feflow_motion_set_pivot(all.of[all.count++], pivot));
            seen = 0;
        }
        if (place >= 0 && seen & 1U << (unsigned)place)
            refuse("%s is given twice for one body", given->name);
        seen |= place >= 0 ? 1U << (unsigned)place : 0;
        apply(given, all.of[all.count - 1]);
    }
    check_complete(&all, seen);
    return all;
}

void motions_free(const motions *all)
{
    for (int i = 0; i < all->count; i++)
        feflow_motion_destroy(all->of[i]);
}

double motions_period(const motions *all)
{
    double period = 0;
    for (int i = 0; i < all->count; i++)
        period = fmax(period, feflow_motion_period(all->of[i]));
    return period;
}

window motions_sweep(const motions *all, window drawn, double end)
{
    enum {
        SAMPLES = 997
    };
    window swept = drawn;
    for (int i = 0; i < all->count && isfinite(drawn.left); i++)
        for (int k = 0; k < 4 * SAMPLES; k++) {
            const int sample = k / 4;
            feflow_vec2 corner = {k % 2 ? drawn.left : drawn.right,
                                  k % 4 < 2 ? drawn.bottom : drawn.top};
            if (feflow_motion_follow(all->of[i], end * sample / (SAMPLES - 1), corner, &corner,
                                     NULL) == FEFLOW_OK)
                swept = window_widened(swept, corner);
        }
    return swept;
}
