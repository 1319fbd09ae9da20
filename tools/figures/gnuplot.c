#include "figures/gnuplot.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *base_name(const char *name)
{
    return strchr(name, '/') ? strrchr(name, '/') + 1 : name;
}

void figure_begin(figure *drawing, const char *name, const char *ending, int width, int height)
{
    *drawing = (figure){.name = name, .ending = ending};
    drawing->data = draft_open(&drawing->data_file);
    drawing->script = draft_open(&drawing->script_file);
    const bool vector = strcmp(ending, "svg") == 0;
    fprintf(drawing->script,
            "# Run in this folder: gnuplot %s.gp > %s.%s\n"
            "set terminal %s size %d,%d font 'sans,%d' noenhanced background 'white'\n"
            "data = '%s.dat'\n",
            base_name(name), base_name(name), ending,
            vector             ? "svg"
            : ending[0] == 'g' ? "gif animate delay 8"
                               : "pngcairo",
            width, height, vector ? 14 : 12, base_name(name));
}

/* Returns 0, or the error of starting it, or -1 if it failed. */
static int run_gnuplot(const figure *drawing, int output)
{
    char program[] = "gnuplot";
    char no_settings[] = "--default-settings";
    char script[96];
    snprintf(script, sizeof script, "%s.gp", base_name(drawing->name));
    char *const command[] = {program, no_settings, script, NULL};
    const char *folder =
        out_path("%.*s", (int)(base_name(drawing->name) - drawing->name), drawing->name);
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (!flag_text("--verbose"))
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_addchdir_np(&actions, folder);
    pid_t child = 0;
    int status = 0;
    const int error = posix_spawnp(&child, program, &actions, NULL, command, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error != 0)
        return error;
    return waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0
               ? 0
               : -1;
}

/* The image is drawn into memory, so that it too is written whole or not at all. */
static int draw(const figure *drawing, const char *image)
{
    const int memory = memfd_create("image", MFD_CLOEXEC);
    int error = memory < 0 ? -1 : run_gnuplot(drawing, memory);
    struct stat drawn;
    if (error == 0 && fstat(memory, &drawn) == 0) {
        const size_t size = (size_t)drawn.st_size;
        char *bytes = allocate(size, 1);
        error = pread(memory, bytes, size, 0) == drawn.st_size && size > 0 ? 0 : -1;
        if (error == 0)
            check(feflow_output_write_bytes(context, bytes, size, image));
        free(bytes);
    }
    if (memory >= 0)
        close(memory);
    return error;
}

void figure_end(figure *drawing)
{
    static bool missing;
    draft_save(&drawing->data_file,
               ftell(drawing->data) > 0 ? out_path("%s.dat", drawing->name) : NULL);
    draft_save(&drawing->script_file, out_path("%s.gp", drawing->name));
    const char *image = out_path("%s.%s", drawing->name, drawing->ending);
    const int error = missing ? ENOENT : draw(drawing, image);
    if (error == 0)
        return;
    unlink(image); /* That of an earlier run must not pass for this one's. */
    if (error < 0)
        warn_user("gnuplot could not draw %s; --verbose shows why", image);
    else if (!missing)
        warn_user("gnuplot is not installed, so the figures' data is written but no images");
    missing = error > 0;
}
