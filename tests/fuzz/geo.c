/* The look through a .geo script, which never runs it, must accept any bytes or give a message. It
 * reads from the disk, so the input goes into a file in the present folder. */
#include "mesh/geo.h"

#include <stdio.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Includes are followed, and must stay among the fuzzer's own files. */
static bool leaves_the_folder(const uint8_t *data, size_t size)
{
    return memmem(data, size, "\"/", 2) || memmem(data, size, "'/", 2) ||
           memmem(data, size, "..", 2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FF_SCOPED feflow_context *context = NULL;
    FF_SCOPED ff_survey *survey = NULL;
    if (leaves_the_folder(data, size) || feflow_context_create(&context) != FEFLOW_OK)
        return 0;
    remove("input.geo");
    FILE *file = fopen("input.geo", "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
    if (ff_survey_script(context, "input.geo", &survey) != FEFLOW_OK &&
        feflow_context_message(context)[0] == '\0')
        abort();
    return 0;
}
