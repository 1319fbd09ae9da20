/* Behind the checksum, any bytes must give a refusal with a message, or a flow that can be used. */
#include "output/pack.h"

#include <feflow/feflow.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The input is a whole file, so that real ones serve as seeds. Its frame is skipped. */
enum {
    HEAD = sizeof "feflow restart\n" - 1 + 4,
    CHECKSUM = 8
};

static void exercise(const feflow_field *flow)
{
    FF_SCOPED feflow_table *forces = NULL;
    FF_SCOPED feflow_table *wall = NULL;
    FF_SCOPED feflow_assembly *assembly = NULL;
    double pressure = 0;
    if (feflow_mesh_check(flow->mesh) != FEFLOW_OK)
        abort();
    feflow_forces_by_boundary(flow, &forces);
    feflow_forces_along_wall(flow, NULL, &wall);
    feflow_field_evaluate(flow, flow->mesh->nodes[0], NULL, &pressure);
    feflow_assembly_create(flow->mesh, flow->problem, &assembly);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FF_SCOPED feflow_context *context = NULL;
    FF_SCOPED feflow_field *flow = NULL;
    if (size < HEAD + CHECKSUM || feflow_context_create(&context) != FEFLOW_OK)
        return 0;
    ff_unpacker contents = {context, data + HEAD, size - HEAD - CHECKSUM, false};
    if (ff_take_field(&contents, &flow) == FEFLOW_OK)
        exercise(flow);
    else if (feflow_context_message(context)[0] == '\0')
        abort();
    return 0;
}
