#include "support/support.h"
#include "context/text.h"

#include <ftw.h>
#include <time.h>

feflow_context *context;
char warnings[8192];
static char folder[256];

static void collect(feflow_log_level level, const char *text, void *user)
{
    (void)user;
    const size_t used = strlen(warnings);
    if (level == FEFLOW_LOG_WARNING)
        ff_format(warnings + used, sizeof warnings - used, "%s\n", text);
    if (getenv("VERBOSE"))
        puts(text);
}

int set_up(void **state)
{
    (void)state;
    warnings[0] = '\0';
    ff_format(folder, sizeof folder, "%s/feflow-test-XXXXXX",
              getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    if (!mkdtemp(folder) || feflow_context_create(&context) != FEFLOW_OK)
        return -1;
    return feflow_context_set_log(context, FEFLOW_LOG_DEBUG, collect, NULL) == FEFLOW_OK ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status, (void)kind, (void)place;
    return remove(path);
}

int tear_down(void **state)
{
    (void)state;
    feflow_context_destroy(context);
    context = NULL;
    return nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

void fail_at(const char *file, int line, const char *format, ...)
{
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    ff_vformat(text, sizeof text, format, arguments);
    va_end(arguments);
    print_error("%s\n", text);
    _fail(file, line);
    abort();
}

void check_refusal(feflow_status found, feflow_status expected, const char *words, const char *file,
                   int line)
{
    const char *message = feflow_context_message(context);
    if (found != expected || !strstr(message, words))
        fail_at(file, line, "expected '%s' with '%s', but got '%s': %s",
                feflow_status_name(expected), words, feflow_status_name(found), message);
}

void check_near(double value, double expected, double tolerance, const char *what, const char *file,
                int line)
{
    if (!(fabs(value - expected) <= tolerance))
        fail_at(file, line, "%s is %.12g, not within %.3g of %.12g", what, value, tolerance,
                expected);
}

const char *scratch(const char *name)
{
    static char paths[8][512];
    static int next;
    next = (next + 1) % FF_COUNT(paths);
    ff_format(paths[next], sizeof paths[next], "%s/%s", folder, name);
    return paths[next];
}

const char *write_bytes(const char *name, const void *bytes, size_t size)
{
    const char *path = scratch(name);
    FILE *file = fopen(path, "wb");
    EXPECT(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write %s",
           path);
    return path;
}

const char *write_text(const char *name, const char *text)
{
    return write_bytes(name, text, strlen(text));
}

char *read_file(const char *path, size_t *size)
{
    FILE *file = fopen(path, "rb");
    EXPECT(file && fseek(file, 0, SEEK_END) == 0, "cannot read %s", path);
    const size_t length = (size_t)ftell(file);
    char *text = calloc(length + 1, 1);
    rewind(file);
    EXPECT(text && fread(text, 1, length, file) == length, "cannot read %s", path);
    fclose(file);
    if (size)
        *size = length;
    return text;
}

double random_between(uint64_t *seed, double low, double high)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(*seed >> 11U) / 0x1p53;
}

double seconds_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
