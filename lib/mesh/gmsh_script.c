/* Running a .geo script in a Gmsh that may be the host's. */
#include "context/file.h"
#include "context/text.h"
#include "mesh/geo.h"
#include "mesh/gmsh_session.h"

#include <errno.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

typedef struct job {
    const ff_survey *survey;
    const char *launcher;
    feflow_status (*work)(void *data);
    void *data;
} job;

/* Gmsh does not say of what type an option is: asked for another, it leaves the answer alone. */
typedef struct option_value {
    double number;
    int colour[4];
    char *text;
} option_value;

static option_value get_option(const char *name)
{
    option_value value = {NAN, {-1, -1, -1, -1}, NULL};
    int *rgba = value.colour;
    int error = 0;
    if (strstr(name, ".Color.")) {
        gmshOptionGetColor(name, &rgba[0], &rgba[1], &rgba[2], &rgba[3], &error);
        return value;
    }
    gmshOptionGetNumber(name, &value.number, &error);
    if (isnan(value.number))
        gmshOptionGetString(name, &value.text, &error);
    return value;
}

static void restore_option(const char *name, option_value former)
{
    const option_value now = get_option(name);
    const int *rgba = former.colour;
    int error = 0;
    if (!isnan(former.number) && now.number != former.number)
        gmshOptionSetNumber(name, former.number, &error);
    if (former.text && now.text && strcmp(former.text, now.text) != 0)
        gmshOptionSetString(name, former.text, &error);
    if (memcmp(rgba, now.colour, sizeof now.colour) != 0)
        gmshOptionSetColor(name, rgba[0], rgba[1], rgba[2], rgba[3], &error);
    gmshFree(now.text);
    gmshFree(former.text);
}

static void free_texts(char **texts, size_t count)
{
    for (size_t i = 0; i < count; i++)
        gmshFree(texts[i]);
    gmshFree(texts);
}

static size_t count_models(void)
{
    char **names = NULL;
    size_t count = 0;
    int error = 0;
    gmshModelList(&names, &count, &error);
    free_texts(names, count);
    return count;
}

static void remove_new_views(const int *old, size_t old_count)
{
    FF_GMSH_ARRAY int *views = NULL;
    size_t count = 0;
    int error = 0;
    gmshViewGetTags(&views, &count, &error);
    for (size_t v = 0; v < count; v++) {
        bool is_old = false;
        for (size_t i = 0; i < old_count; i++)
            is_old |= old[i] == views[v];
        if (!is_old)
            gmshViewRemove(views[v], &error);
    }
}

/* A parameter outlives its script, even Gmsh's shutdown, and would override the next one's. */
static void restore_parameters(const char *former)
{
    FF_GMSH_ARRAY char *now = NULL;
    int error = 0;
    gmshOnelabGet(&now, "", "json", &error);
    if (!former || !now || strcmp(former, now) == 0)
        return;
    gmshOnelabClear("", &error);
    gmshOnelabSet(former, "json", &error);
}

/* Returns the length of the log, and copies the first error from line `from` on, if there is one.
 */
static size_t search_log(size_t from, char *fault, size_t size)
{
    static const char label[] = "Error: ";
    char **lines = NULL;
    size_t count = 0;
    int error = 0;
    gmshLoggerGet(&lines, &count, &error);
    for (size_t i = from; i < count && fault[0] == '\0'; i++)
        if (ff_starts_with(lines[i], label))
            ff_format(fault, size, "%s", lines[i] + strlen(label));
    free_texts(lines, count);
    return count;
}

/* gmshOpen() reports success whatever happens, and the last error is often just a consequence of
 * the first. So we read the log. Starting it adds a line only if the host has started it before. */
static feflow_status open_script(feflow_context *context, const char *path)
{
    char fault[500] = "";
    int error = 0;
    int ignored = 0;
    gmshLoggerStart(&ignored);
    const size_t host_lines = search_log(SIZE_MAX, fault, sizeof fault);
    gmshOpen(path, &error);
    search_log(host_lines, fault, sizeof fault);
    if (host_lines == 0)
        gmshLoggerStop(&ignored);
    if (fault[0])
        return FF_FAIL(context, FEFLOW_ERR_FORMAT, "Gmsh: %s", fault);
    return error ? ff_gmsh_failure(context, FEFLOW_ERR_FORMAT) : FEFLOW_OK;
}

static feflow_status run_and_undo(void *data)
{
    const job *run = data;
    const ff_survey *survey = run->survey;
    FF_SCRATCH option_value *options = NULL;
    FF_ALLOCATE(survey, options, survey->options.count);
    for (int i = 0; i < survey->options.count; i++)
        options[i] = get_option(survey->options.items[i]);
    FF_GMSH_ARRAY int *views = NULL;
    size_t view_count = 0;
    int error = 0;
    gmshViewGetTags(&views, &view_count, &error);
    FF_GMSH_ARRAY char *parameters = NULL;
    gmshOnelabGet(&parameters, "", "json", &error);
    const size_t model_count = count_models();

    feflow_status status = open_script(FF_CONTEXT(survey), run->launcher);
    gmshOptionSetNumber("General.Terminal", 0, &error);
    if (status == FEFLOW_OK)
        status = run->work(run->data);

    restore_parameters(parameters);
    remove_new_views(views, view_count);
    for (size_t count = count_models(); count > model_count; count--)
        gmshModelRemove(&error);
    for (int i = 0; i < survey->options.count; i++)
        restore_option(survey->options.items[i], options[i]);
    return status;
}

static feflow_status write_launcher(FILE *stream, const void *script)
{
    fprintf(stream, "Include \"%s\";\n", (const char *)script);
    return FEFLOW_OK;
}

/* Opening the script itself would also run FILE.opt; including it from another does not. */
static feflow_status launch(feflow_context *context, const char *script, job run)
{
    /* A host's settings must not change the shape. These are Gmsh's defaults. */
    static const ff_gmsh_option options[] = {{"General.Verbosity", 2},
                                             {"Geometry.AutoCoherence", 1},
                                             {"Geometry.Tolerance", 1e-8},
                                             {"Geometry.OldCircle", 0},
                                             {"Geometry.OCCScaling", 1}};
    const char *temporary = getenv("TMPDIR");
    char folder[PATH_MAX];
    char launcher[PATH_MAX];
    ff_format(folder, sizeof folder, "%s/feflow-XXXXXX",
              temporary && temporary[0] ? temporary : "/tmp");
    if (!mkdtemp(folder))
        return FF_FAIL(context, FEFLOW_ERR_IO, "cannot make the folder %s: %s", folder,
                       strerror(errno));
    ff_format(launcher, sizeof launcher, "%s/launcher.geo", folder);
    run.launcher = launcher;
    feflow_status status = ff_file_write(context, launcher, write_launcher, script);
    if (status == FEFLOW_OK)
        status = ff_gmsh_run(context, FF_COUNT(options), options, run_and_undo, &run);
    unlink(launcher);
    rmdir(folder);
    return status;
}

feflow_status ff_gmsh_run_script(feflow_context *context, const char *path,
                                 feflow_status (*work)(void *data), void *data)
{
    FF_SCOPED ff_survey *survey = NULL;
    FF_TRY(ff_survey_script(context, path, &survey));
    /* Links stay unresolved, so that the script finds the files that lie beside its name. */
    char folder[PATH_MAX] = "";
    if (path[0] != '/' && !getcwd(folder, sizeof folder))
        return FF_FAIL(context, FEFLOW_ERR_IO, "cannot find %s: %s", path, strerror(errno));
    char script[2 * PATH_MAX];
    ff_format(script, sizeof script, "%s%s%s", folder, folder[0] ? "/" : "", path);
    if (strchr(script, '"'))
        return FF_FAIL(context, FEFLOW_ERR_ARGUMENT,
                       "Gmsh cannot run %s, since its path holds a double quote", script);
    return launch(context, script, (job){survey, NULL, work, data});
}
