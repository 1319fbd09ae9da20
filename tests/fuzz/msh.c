/* Any bytes must give a sound mesh with an outline, or a refusal with a message. */
#include "mesh/msh.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FF_SCOPED feflow_context *context = NULL;
    FF_SCOPED feflow_mesh *mesh = NULL;
    FF_SCRATCH ff_bytes contents = {calloc(size + 1, 1), size};
    if (!contents.data || feflow_context_create(&context) != FEFLOW_OK)
        return 0;
    if (size > 0)
        memcpy(contents.data, data, size);
    const char *surfaces = size % 4 == 0 ? "fluid" : NULL;
    const bool read = ff_msh_load(context, "fuzz.msh", &contents, surfaces, &mesh) == FEFLOW_OK;
    if (read ? !mesh->outline || feflow_mesh_check(mesh) != FEFLOW_OK
             : feflow_context_message(context)[0] == '\0')
        abort();
    return 0;
}
