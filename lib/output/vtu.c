/* Meshes and fields for ParaView. */
#include "field/field.h"

#include <feflow/dataset.h>
#include <feflow/output.h>

static feflow_status dataset_of(const feflow_mesh *mesh, feflow_dataset **dataset)
{
    FF_SCRATCH int64_t *triangles = NULL;
    FF_ALLOCATE(mesh, triangles, 6 * mesh->triangle_count);
    FF_TRY(feflow_mesh_get_triangles(mesh, triangles));
    return feflow_dataset_create(FF_CONTEXT(mesh), mesh->node_count, mesh->nodes,
                                 FEFLOW_CURVED_TRIANGLE_CELLS, mesh->triangle_count, triangles,
                                 dataset);
}

feflow_status feflow_output_write_vtu(const feflow_field *field, const char *path)
{
    static const struct {
        const char *name;
        feflow_status (*get)(const feflow_field *field, double *values);
    } scalars[] = {{"pressure", feflow_field_get_pressure},
                   {"vorticity", feflow_field_get_vorticity},
                   {"stream_function", feflow_field_get_stream_function}};
    FF_REQUIRE(field, path);
    FF_SCOPED feflow_dataset *dataset = NULL;
    FF_SCRATCH double *values = NULL;
    FF_ALLOCATE(field, values, field->mesh->node_count);
    FF_TRY(dataset_of(field->mesh, &dataset));
    FF_TRY(feflow_dataset_add_vectors(dataset, FEFLOW_AT_POINTS, "velocity", field->velocity));
    for (int k = 0; k < FF_COUNT(scalars); k++) {
        FF_TRY(scalars[k].get(field, values));
        FF_TRY(feflow_dataset_add_scalars(dataset, FEFLOW_AT_POINTS, scalars[k].name, values));
    }
    return feflow_dataset_write(dataset, path);
}

feflow_status feflow_output_write_mesh_vtu(const feflow_mesh *mesh, const char *path)
{
    FF_REQUIRE(mesh, path);
    FF_SCOPED feflow_dataset *dataset = NULL;
    FF_TRY(dataset_of(mesh, &dataset));
    return feflow_dataset_write(dataset, path);
}
