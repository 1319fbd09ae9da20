#include "flap/study.h"
int run_flap_study(char **argv){return !argv;}
