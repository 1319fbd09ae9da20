/* ParaView's collection: an XML list of files and their times. */
#include "context/file.h"
#include "context/text.h"

#include <feflow/output.h>

#include <math.h>
#include <string.h>

/* Fails for text that XML cannot hold. A parser would turn a bare tab or line end into a space. */
static bool write_attribute(FILE *stream, const char *text)
{
    while (*text) {
        const int length = ff_utf8_length(text);
        if (strchr("&<>\"\t\n\r", *text))
            fprintf(stream, "&#%d;", *text);
        else if (length > 0 && (unsigned char)*text >= ' ')
            fwrite(text, 1, (size_t)length, stream);
        else
            return false;
        text += length;
    }
    return true;
}

static feflow_status write_data_set(FILE *stream, const feflow_table *series, int row)
{
    const double time = feflow_table_number(series, row, "t");
    const char *file = feflow_table_text(series, row, "file");
    if (!isfinite(time) || !file || !file[0])
        return FF_FAIL(series, FEFLOW_ERR_ARGUMENT,
                       "row %d of the series needs a finite number in 't' and a name in 'file'",
                       row);
    fputs("<DataSet timestep=\"", stream);
    ff_write_number(stream, time);
    fputs("\" part=\"0\" file=\"", stream);
    if (!write_attribute(stream, file))
        return FF_FAIL(series, FEFLOW_ERR_ARGUMENT,
                       "the name in row %d of the series is not printable UTF-8", row);
    fputs("\"/>\n", stream);
    return FEFLOW_OK;
}

static feflow_status write_collection(FILE *stream, const void *data)
{
    const feflow_table *series = data;
    fputs("<?xml version=\"1.0\"?>\n"
          "<VTKFile type=\"Collection\" version=\"1.0\" byte_order=\"LittleEndian\">\n"
          "<Collection>\n",
          stream);
    for (int row = 0; row < feflow_table_row_count(series); row++)
        FF_TRY(write_data_set(stream, series, row));
    fputs("</Collection>\n</VTKFile>\n", stream);
    return FEFLOW_OK;
}

feflow_status feflow_output_write_pvd(const feflow_table *series, const char *path)
{
    FF_REQUIRE(series, path);
    return ff_file_write(FF_CONTEXT(series), path, write_collection, series);
}
