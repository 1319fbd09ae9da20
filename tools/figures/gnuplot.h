/* Drawing with gnuplot. A figure NAME is the data NAME.dat, the script NAME.gp and the image, side
 * by side in the tool's folder, so that anyone can draw it again. NAME may start with a subfolder.
 * No text from a user's files ever enters a script. */
#ifndef TOOLS_GNUPLOT_H
#define TOOLS_GNUPLOT_H

#include "common/tool.h"

typedef struct figure {
    const char *name, *ending;
    FILE *data, *script;
    draft data_file, script_file;
} figure;

/* Begins the script, in which the variable `data` names the data file. `ending` is "svg", "png" or
 * "gif".
 */
void figure_begin(figure *drawing, const char *name, const char *ending, int width, int height);
/* Saves the script, and the data if there is any, and runs gnuplot. Without it there is one
 * warning, and no image. */
void figure_end(figure *drawing);

#endif
