/* Starting Gmsh changes the locale, the environment, the stack limit and OpenMP's thread count, and
 * meshing draws from rand(). Stopping it restores none of these, so we do. */
#include "mesh/gmsh_session.h"
#include "context/text.h"

#include <string.h>
#include <sys/resource.h>

enum {
    MAX_OPTIONS = 40
};

static const char *const variables[] = {"PATH", "PYTHONPATH"};

typedef struct process_state {
    char *locale;
    char *values[FF_COUNT(variables)];
    struct rlimit stack;
    int threads;
    char *random_state;
    int32_t our_random_state[32];
} process_state;

static char *copy_of(const char *text)
{
    return text ? strdup(text) : NULL;
}

/* OpenMP is Gmsh's dependency, not ours, and may be absent. */
static void find_function(const char *name, void *function)
{
    void *address = dlsym(RTLD_DEFAULT, name);
    memcpy(function, &address, sizeof address);
}

static void save_process(process_state *state)
{
    state->locale = copy_of(setlocale(LC_ALL, NULL));
    for (int i = 0; i < FF_COUNT(variables); i++)
        state->values[i] = copy_of(getenv(variables[i]));
    getrlimit(RLIMIT_STACK, &state->stack);
    int (*get_threads)(void) = NULL;
    find_function("omp_get_max_threads", &get_threads);
    state->threads = get_threads ? get_threads() : 0;
    /* A fixed seed also makes each mesh a function of its sizes alone. */
    state->random_state =
        initstate(1, (char *)state->our_random_state, sizeof state->our_random_state);
}

static void restore_process(process_state *state)
{
    setstate(state->random_state);
    void (*set_threads)(int) = NULL;
    find_function("omp_set_num_threads", &set_threads);
    if (set_threads && state->threads > 0)
        set_threads(state->threads);
    setrlimit(RLIMIT_STACK, &state->stack);
    for (int i = 0; i < FF_COUNT(variables); i++) {
        const char *now = getenv(variables[i]);
        if (!state->values[i])
            unsetenv(variables[i]);
        else if (!now || strcmp(now, state->values[i]) != 0)
            setenv(variables[i], state->values[i], 1);
        free(state->values[i]);
    }
    if (state->locale)
        (void)setlocale(LC_ALL, state->locale);
    free(state->locale);
}

void ff_gmsh_free_variable(void *address)
{
    void *array = NULL;
    memcpy(&array, address, sizeof array);
    gmshFree(array);
}

feflow_status ff_gmsh_failure(feflow_context *context, feflow_status status)
{
    FF_GMSH_ARRAY char *text = NULL;
    int error = 0;
    gmshLoggerGetLastError(&text, &error);
    return FF_FAIL(context, status, "Gmsh: %s", text && text[0] ? text : "unknown error");
}

/* Sets the options, and leaves their former values in their place. */
static void swap_options(ff_gmsh_option *options, int first, int last)
{
    const int step = first < last ? 1 : -1;
    for (int i = first; i != last + step; i += step) {
        const double wanted = options[i].value;
        int error = 0;
        gmshOptionGetNumber(options[i].name, &options[i].value, &error);
        gmshOptionSetNumber(options[i].name, wanted, &error);
    }
}

static void get_bounds(double bounds[6])
{
    static const char *const names[] = {"General.MinX", "General.MinY", "General.MinZ",
                                        "General.MaxX", "General.MaxY", "General.MaxZ"};
    int error = 0;
    for (int i = 0; i < FF_COUNT(names); i++)
        gmshOptionGetNumber(names[i], &bounds[i], &error);
}

/* Gmsh scales its default mesh size and its tolerances by the box of whichever model changed last.
 * The only way to set that box is to build a model that fills it. */
static void set_bounds(const double bounds[6])
{
    int error = 0;
    gmshModelAdd("feflow", &error);
    if (error)
        return;
    gmshModelGeoAddPoint(bounds[0], bounds[1], bounds[2], 0, 1, &error);
    gmshModelGeoAddPoint(bounds[3], bounds[4], bounds[5], 0, 2, &error);
    gmshModelGeoSynchronize(&error);
    gmshModelRemove(&error);
}

static feflow_status run_on_new_model(feflow_context *context, feflow_status (*work)(void *data),
                                      void *data)
{
    int error = 0;
    double host_bounds[6] = {0};
    get_bounds(host_bounds);
    FF_GMSH_ARRAY char *host_model = NULL;
    gmshModelGetCurrent(&host_model, &error);
    gmshModelAdd("feflow", &error);
    if (error)
        return ff_gmsh_failure(context, FEFLOW_ERR_DEPENDENCY);
    const feflow_status status = work(data);
    gmshModelRemove(&error);
    set_bounds(host_bounds);
    if (host_model)
        gmshModelSetCurrent(host_model, &error);
    return status;
}

feflow_status ff_gmsh_run(feflow_context *context, int option_count, const ff_gmsh_option *options,
                          feflow_status (*work)(void *data), void *data)
{
    FF_USE_C_LOCALE;
    /* Were Gmsh to throw on errors, one inside its parallel loops would end the process. */
    ff_gmsh_option all[MAX_OPTIONS] = {
        {"General.Terminal", 0}, {"General.AbortOnError", 0}, {"General.NumThreads", 1}};
    const int common = 3;
    FF_REQUIRE(context, common + option_count <= MAX_OPTIONS);
    memcpy(all + common, options, (size_t)option_count * sizeof *options);

    process_state state;
    save_process(&state);
    const bool host_runs_gmsh = ff_gmsh_is_running();
    int error = 0;
    if (!host_runs_gmsh)
        FF_GMSH_INITIALIZE(&error);
    feflow_status status = FEFLOW_OK;
    if (error) {
        status = FF_FAIL(context, FEFLOW_ERR_DEPENDENCY, "Gmsh did not start");
    } else {
        swap_options(all, 0, common + option_count - 1);
        status = run_on_new_model(context, work, data);
        swap_options(all, common + option_count - 1, 0);
        if (!host_runs_gmsh)
            gmshFinalize(&error);
    }
    restore_process(&state);
    return status;
}
