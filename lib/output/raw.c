/* A driver's own files. */
#include "context/file.h"

#include <feflow/output.h>

typedef struct span {
    const void *bytes;
    size_t size;
} span;

static feflow_status write_span(FILE *stream, const void *data)
{
    const span *contents = data;
    if (contents->size > 0)
        fwrite(contents->bytes, 1, contents->size, stream);
    return FEFLOW_OK;
}

feflow_status feflow_output_write_bytes(feflow_context *context, const void *bytes, size_t size,
                                        const char *path)
{
    FF_REQUIRE(context, path && (bytes || size == 0));
    return ff_file_write(context, path, write_span, &(span){bytes, size});
}
