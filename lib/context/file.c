#include "context/file.h"
#include "context/text.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void ff_write_number(FILE *stream, double number)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        ff_format(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number)
            break;
    }
    fputs(text, stream);
}

static feflow_status cannot_write(feflow_context *context, const char *path)
{
    return FF_FAIL(context, FEFLOW_ERR_IO, "cannot write %s: %s", path, strerror(errno));
}

/* Closes the descriptor. */
static feflow_status fill(feflow_context *context, const char *path, int descriptor,
                          ff_writer writer, const void *data)
{
    FILE *stream = fdopen(descriptor, "wb");
    if (!stream) {
        close(descriptor);
        return cannot_write(context, path);
    }
    feflow_status status = writer(stream, data);
    if (status == FEFLOW_OK &&
        (fflush(stream) != 0 || ferror(stream) || (fsync(descriptor) != 0 && errno != EINVAL)))
        status = cannot_write(context, path);
    if (fclose(stream) != 0 && status == FEFLOW_OK)
        status = cannot_write(context, path);
    return status;
}

static int create_beside(const char *path, char *temporary, size_t size)
{
    for (int attempt = 0;; attempt++) {
        ff_format(temporary, size, "%s.%ld-%d.part", path, (long)getpid(), attempt);
        const int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor >= 0 || errno != EEXIST)
            return descriptor;
    }
}

feflow_status ff_file_write(feflow_context *context, const char *path, ff_writer writer,
                            const void *data)
{
    FF_USE_C_LOCALE;
    struct stat existing;
    const bool exists = stat(path, &existing) == 0;
    if (exists && !S_ISREG(existing.st_mode)) { /* A device or a pipe must not be replaced. */
        const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
        return descriptor < 0 ? cannot_write(context, path)
                              : fill(context, path, descriptor, writer, data);
    }

    FF_SCRATCH char *resolved = realpath(path, NULL); /* Write through a link, not over it. */
    const char *target = resolved ? resolved : path;
    const size_t size = strlen(target) + 64;
    FF_SCRATCH char *temporary = NULL;
    FF_ALLOCATE(context, temporary, size);
    const int descriptor = create_beside(target, temporary, size);
    if (descriptor < 0)
        return cannot_write(context, path);
    if (exists)
        fchmod(descriptor, existing.st_mode & 0777);
    feflow_status status = fill(context, path, descriptor, writer, data);
    if (status == FEFLOW_OK && rename(temporary, target) != 0)
        status = cannot_write(context, path);
    if (status != FEFLOW_OK)
        unlink(temporary);
    return status;
}

static feflow_status write_to_memory(feflow_context *context, ff_writer writer, const void *data,
                                     ff_bytes *contents)
{
    FF_USE_C_LOCALE;
    FILE *stream = open_memstream(&contents->data, &contents->size);
    if (!stream)
        return FF_OUT_OF_MEMORY(context);
    const feflow_status status = writer(stream, data);
    const bool failed = ferror(stream);
    if (fclose(stream) != 0 || failed)
        return FF_OUT_OF_MEMORY(context);
    return status;
}

/* One write, unless it falls short: then the next goes on, or tells why it cannot. */
static bool write_all(int descriptor, ff_bytes contents)
{
    for (size_t done = 0; done < contents.size;) {
        const ssize_t written = write(descriptor, contents.data + done, contents.size - done);
        if (written < 0 && errno != EINTR)
            return false;
        done += written > 0 ? (size_t)written : 0;
    }
    return true;
}

feflow_status ff_file_append(feflow_context *context, const char *path, ff_writer writer,
                             const void *data)
{
    FF_SCRATCH ff_bytes addition = {0};
    FF_TRY(write_to_memory(context, writer, data, &addition));
    const int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (descriptor < 0)
        return cannot_write(context, path);
    const off_t size = lseek(descriptor, 0, SEEK_END);
    feflow_status status = FEFLOW_OK;
    if (!write_all(descriptor, addition)) {
        status = cannot_write(context, path);
        if (lseek(descriptor, 0, SEEK_END) > size && ftruncate(descriptor, size) != 0)
            ff_log(context, FEFLOW_LOG_WARNING, "%s ends in an unfinished addition", path);
    }
    if (close(descriptor) != 0 && status == FEFLOW_OK)
        status = cannot_write(context, path);
    return status;
}

static feflow_status read_stream(feflow_context *context, const char *path, FILE *stream,
                                 size_t max_size, ff_bytes *contents)
{
    struct stat known;
    const bool regular = fstat(fileno(stream), &known) == 0 && S_ISREG(known.st_mode);
    bool too_large = regular && (size_t)known.st_size > max_size;
    for (size_t room = regular ? (size_t)known.st_size + 1 : 4096; !too_large; room *= 2) {
        char *grown = realloc(contents->data, room + 1);
        if (!grown)
            return FF_OUT_OF_MEMORY(context);
        contents->data = grown;
        contents->size += fread(grown + contents->size, 1, room - contents->size, stream);
        grown[contents->size] = '\0';
        if (ferror(stream))
            return FF_FAIL(context, FEFLOW_ERR_IO, "cannot read %s: %s", path, strerror(errno));
        too_large = contents->size > max_size;
        if (contents->size < room && !too_large)
            return FEFLOW_OK;
    }
    return FF_FAIL(context, FEFLOW_ERR_LIMIT,
                   "%s is larger than the limit of %zu MB for such a file", path, max_size >> 20U);
}

feflow_status ff_file_read(feflow_context *context, const char *path, size_t max_size,
                           ff_bytes *contents)
{
    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return FF_FAIL(context, FEFLOW_ERR_IO, "cannot read %s: %s", path, strerror(errno));
    const feflow_status status = read_stream(context, path, stream, max_size, contents);
    fclose(stream);
    return status;
}
