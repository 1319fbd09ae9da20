/* VTK's XML format for unstructured grids. Its quadratic triangle orders nodes as ours does. */
#include "context/file.h"
#include "field/field.h"

#include <feflow/output.h>

enum {
    VTK_QUADRATIC_TRIANGLE = 22
};

typedef struct contents {
    const feflow_mesh *mesh;
    const feflow_field *field; /* May be NULL. */
} contents;

static void open_array(FILE *stream, const char *type, const char *name, int components)
{
    fprintf(stream, "<DataArray type=\"%s\" Name=\"%s\" format=\"ascii\"", type, name);
    if (components > 1)
        fprintf(stream, " NumberOfComponents=\"%d\"", components);
    fputs(">\n", stream);
}

static void write_vectors(FILE *stream, const char *name, int count, const vec2 *vectors)
{
    open_array(stream, "Float64", name, 3);
    for (int i = 0; i < count; i++)
        fprintf(stream, "%.17g %.17g 0\n", vectors[i].x, vectors[i].y);
    fputs("</DataArray>\n", stream);
}

static void write_cells(FILE *stream, const feflow_mesh *mesh)
{
    fputs("<Cells>\n", stream);
    open_array(stream, "Int32", "connectivity", 1);
    for (int t = 0; t < mesh->triangle_count; t++)
        for (int i = 0; i < 6; i++)
            fprintf(stream, "%d%c", mesh->triangles[t].nodes[i], i < 5 ? ' ' : '\n');
    fputs("</DataArray>\n", stream);
    open_array(stream, "Int32", "offsets", 1);
    for (int t = 1; t <= mesh->triangle_count; t++)
        fprintf(stream, "%d\n", 6 * t);
    fputs("</DataArray>\n", stream);
    open_array(stream, "UInt8", "types", 1);
    for (int t = 0; t < mesh->triangle_count; t++)
        fprintf(stream, "%d\n", VTK_QUADRATIC_TRIANGLE);
    fputs("</DataArray>\n</Cells>\n", stream);
}

static feflow_status write_point_data(FILE *stream, const feflow_field *field)
{
    static const struct {
        const char *name;
        feflow_status (*get)(const feflow_field *field, double *values);
    } scalars[] = {{"pressure", feflow_field_get_pressure},
                   {"vorticity", feflow_field_get_vorticity},
                   {"stream_function", feflow_field_get_stream_function}};
    const int count = field->mesh->node_count;
    FF_SCRATCH double *values = NULL;
    FF_ALLOCATE(field, values, count);
    fputs("<PointData Vectors=\"velocity\" Scalars=\"pressure\">\n", stream);
    write_vectors(stream, "velocity", count, field->velocity);
    for (int k = 0; k < FF_COUNT(scalars); k++) {
        FF_TRY(scalars[k].get(field, values));
        open_array(stream, "Float64", scalars[k].name, 1);
        for (int n = 0; n < count; n++)
            fprintf(stream, "%.12g\n", values[n]);
        fputs("</DataArray>\n", stream);
    }
    fputs("</PointData>\n", stream);
    return FEFLOW_OK;
}

static feflow_status write_grid(FILE *stream, const void *data)
{
    const contents *grid = data;
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\">\n"
            "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n<Points>\n",
            grid->mesh->node_count, grid->mesh->triangle_count);
    write_vectors(stream, "points", grid->mesh->node_count, grid->mesh->nodes);
    fputs("</Points>\n", stream);
    write_cells(stream, grid->mesh);
    if (grid->field)
        FF_TRY(write_point_data(stream, grid->field));
    fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
    return FEFLOW_OK;
}

feflow_status feflow_output_write_vtu(const feflow_field *field, const char *path)
{
    FF_REQUIRE(field, path);
    return ff_file_write(FF_CONTEXT(field), path, write_grid, &(contents){field->mesh, field});
}

feflow_status feflow_output_write_mesh_vtu(const feflow_mesh *mesh, const char *path)
{
    FF_REQUIRE(mesh, path);
    return ff_file_write(FF_CONTEXT(mesh), path, write_grid, &(contents){mesh, NULL});
}
