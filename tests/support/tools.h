/* What the tests of the tools share. */
#ifndef TEST_TOOLS_H
#define TEST_TOOLS_H

#include "support/process.h"

/* Begins a command that runs a tool where it finds no other program, and so draws nothing. */
#define WITHOUT_GNUPLOT "PATH=\"$FEFLOW_BUILD/bin\" "

/* Fluid between the circles "inner" (7) of radius 1 and "outer" (8) of radius 2. */
#define ANNULUS_GEO                                                            \
    "SetFactory(\"OpenCASCADE\"); Circle(1)={0,0,0,1}; Circle(2)={0,0,0,2};\n" \
    "Curve Loop(1)={2}; Curve Loop(2)={1}; Plane Surface(1)={1,2};\n"          \
    "Physical Curve(\"inner\",7)={1}; Physical Curve(\"outer\",8)={2};\n"

/* The command gives status 2, and nothing but one line with these words. */
#define REFUSES(words, ...)                                                                     \
    do {                                                                                        \
        EXITS(2, __VA_ARGS__);                                                                  \
        EXPECT(!ran.out[0] && count_of(ran.err, "\n") == 1 && strstr(ran.err, words),           \
               "%s\nshould say '%s' in one line, but said:\n%s%s", ran.command, words, ran.err, \
               ran.out);                                                                        \
    } while (0)

static inline int count_of(const char *text, const char *words)
{
    int count = 0;
    for (const char *at = strstr(text, words); at; at = strstr(at + 1, words))
        count++;
    return count;
}

static inline void compare_with(const char *what, double value, double published, double tolerance)
{
    print_message("%s %.6g, off by %+.3f%%\n", what, value, 100 * (value / published - 1));
    CLOSE(value, published, tolerance);
}

/* heave.csv, with y = t^3 (8 - 3t) / 16. */
static inline void write_workshop_heave(void)
{
    PYTHON("open('heave.csv', 'w').write('t,x,y,alpha\\n' + ''.join(f'{t},0,{t**3 * (8 - 3 * t) / "
           "16},0\\n' for t in (i / 50 for i in range(101))))");
}

#endif
