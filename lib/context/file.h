/* Files, read whole and written whole or not at all. */
#ifndef FF_FILE_H
#define FF_FILE_H

#include "context/object.h"

#include <stdio.h>

/* Need not check its writes: the stream's error flag is examined afterwards. */
typedef feflow_status (*ff_writer)(FILE *stream, const void *data);

/* For a writer: with the fewest digits, from 15 up, that read back as the same number. */
void ff_write_number(FILE *stream, double number);

/* Runs `writer` under the C locale on a temporary file, which replaces `path` only once all of it
 * is on the disk. */
feflow_status ff_file_write(feflow_context *context, const char *path, ff_writer writer,
                            const void *data);
/* Runs `writer` under the C locale, and adds all that it wrote, or nothing, to a file that exists.
 * It does not wait for the disk. */
feflow_status ff_file_append(feflow_context *context, const char *path, ff_writer writer,
                             const void *data);

/* Declare it FF_SCRATCH, which frees the data. */
typedef struct ff_bytes {
    char *data;
    size_t size;
} ff_bytes;

/* Fills empty `contents` with the whole file, and a zero byte after it. */
feflow_status ff_file_read(feflow_context *context, const char *path, size_t max_size,
                           ff_bytes *contents);

#endif
