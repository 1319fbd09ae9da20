/* The tool's folder, and its own files. */
#include "common/tool.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *out_folder;

static void make_writable_folder(const char *folder)
{
    char path[PATH_MAX];
    if (strlen(folder) + 100 > sizeof path)
        refuse("the folder's name is too long");
    for (size_t end = 1; end <= strlen(folder); end++) {
        snprintf(path, sizeof path, "%.*s", (int)end, folder);
        if ((folder[end] == '/' || folder[end] == '\0') && mkdir(path, 0777) != 0 &&
            errno != EEXIST)
            refuse("cannot create the folder %s: %s", folder, strerror(errno));
    }
    /* Permissions do not tell of a read-only or full file system; only a try does. */
    snprintf(path, sizeof path, "%s/.feflow-XXXXXX", folder);
    const int descriptor = mkstemp(path);
    const bool written = descriptor >= 0 && write(descriptor, "", 1) == 1;
    const int cause = errno;
    if (descriptor >= 0) {
        close(descriptor);
        unlink(path);
    }
    if (!written)
        refuse("cannot write in the folder %s: %s", folder, strerror(cause));
}

void tool_set_folder(const char *folder)
{
    if (folder)
        make_writable_folder(folder);
    out_folder = folder;
}

bool tool_has_folder(void)
{
    return out_folder != NULL && tool_is_root();
}

void tool_make_subfolder(const char *name)
{
    make_writable_folder(out_path("%s", name));
}

const char *out_path(const char *format, ...)
{
    static char paths[4][PATH_MAX];
    static int next;
    char name[96];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    next = (next + 1) % COUNT(paths);
    snprintf(paths[next], sizeof paths[next], "%s/%s", out_folder, name);
    return paths[next];
}

FILE *draft_open(draft *file)
{
    *file = (draft){0};
    file->stream = open_memstream(&file->bytes, &file->size);
    if (!file->stream)
        check(FEFLOW_ERR_MEMORY);
    return file->stream;
}

void draft_save(draft *file, const char *path)
{
    const bool failed = ferror(file->stream);
    if (fclose(file->stream) != 0 || failed)
        check(FEFLOW_ERR_MEMORY);
    if (path)
        check(feflow_output_write_bytes(context, file->bytes, file->size, path));
    free(file->bytes);
}
