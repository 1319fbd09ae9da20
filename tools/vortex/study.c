#include "vortex/study.h"
int run_generator_study(char **argv)
{
    return argv == 0;
}
