/* VTK's XML format for unstructured grids, with each array in base 64 after its length in bytes. */
#include "output/bytes.h"

#include <feflow/dataset.h>

#include <string.h>

typedef enum section {
    POINT_DATA = FEFLOW_AT_POINTS,
    CELL_DATA = FEFLOW_AT_CELLS,
    POINTS,
    CELLS
} section;

typedef struct array {
    section place;
    const char *type;
    char name[64];
    int components;
    ff_packer bytes;
} array;

struct feflow_dataset {
    ff_object object;
    int counts[2]; /* By site. */
    FF_LIST(array) arrays;
};

static void clear_dataset(void *self)
{
    feflow_dataset *dataset = self;
    for (int i = 0; i < dataset->arrays.count; i++)
        free(dataset->arrays.items[i].bytes.data);
    free(dataset->arrays.items);
}

/* Takes over the bytes. */
static feflow_status add_array(feflow_dataset *dataset, array added, const char *name,
                               ff_packer *bytes)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    if (!name[0] || name[strspn(name, letters)] || strlen(name) >= sizeof added.name)
        return FF_FAIL(dataset, FEFLOW_ERR_ARGUMENT,
                       "the name '%.70s' must be up to 63 letters, digits and _", name);
    if (bytes->failed)
        return FF_OUT_OF_MEMORY(dataset);
    memcpy(added.name, name, strlen(name) + 1);
    added.bytes = *bytes;
    FF_APPEND(dataset, dataset->arrays, added);
    bytes->data = NULL;
    return FEFLOW_OK;
}

static void put_length(ff_packer *packer, int count, size_t size)
{
    const uint64_t length = (uint64_t)count * size;
    ff_put_int(packer, (int)(uint32_t)length);
    ff_put_int(packer, (int)(length >> 32U));
}

static feflow_status add_vectors(feflow_dataset *dataset, section place, const char *name,
                                 int count, const vec2 *values)
{
    FF_SCRATCH ff_packer bytes = {0};
    put_length(&bytes, count, 3 * sizeof(double));
    for (int i = 0; i < count; i++) {
        ff_put_vec2(&bytes, values[i]);
        ff_put_double(&bytes, 0);
    }
    return add_array(dataset, (array){.place = place, .type = "Float64", .components = 3}, name,
                     &bytes);
}

static feflow_status add_cells(feflow_dataset *dataset, feflow_cell_kind kind, const int64_t *cells)
{
    static const unsigned char vtk_types[] = {0, 1, 3, 5, 9, 0, 22};
    const int count = dataset->counts[FEFLOW_AT_CELLS];
    const int corners = (int)kind;
    FF_SCRATCH ff_packer connectivity = {0};
    FF_SCRATCH ff_packer offsets = {0};
    FF_SCRATCH ff_packer types = {0};
    put_length(&connectivity, count * corners, 4);
    put_length(&offsets, count, 4);
    put_length(&types, count, 1);
    for (int i = 0; i < count * corners; i++) {
        const int64_t point = cells ? cells[i] : i;
        if (point < 0 || point >= dataset->counts[FEFLOW_AT_POINTS])
            return FF_FAIL(dataset, FEFLOW_ERR_ARGUMENT,
                           "cell %d names the point %lld, which does not exist", i / corners,
                           (long long)point);
        ff_put_int(&connectivity, (int)point);
    }
    for (int i = 1; i <= count; i++) {
        ff_put_int(&offsets, i * corners);
        ff_put_bytes(&types, &vtk_types[kind], 1);
    }
    FF_TRY(add_array(dataset, (array){.place = CELLS, .type = "Int32"}, "connectivity",
                     &connectivity));
    FF_TRY(add_array(dataset, (array){.place = CELLS, .type = "Int32"}, "offsets", &offsets));
    return add_array(dataset, (array){.place = CELLS, .type = "UInt8"}, "types", &types);
}

feflow_status feflow_dataset_create(feflow_context *context, int64_t point_count,
                                    const feflow_vec2 *points, feflow_cell_kind kind,
                                    int64_t cell_count, const int64_t *cells,
                                    feflow_dataset **dataset)
{
    FF_REQUIRE(context,
               dataset && (points || point_count == 0) && kind >= 1 && kind <= 6 && kind != 5);
    FF_REQUIRE(context, point_count >= 0 && point_count <= INT32_MAX && cell_count >= 0 &&
                            cell_count <= INT32_MAX / 6);
    FF_SCOPED feflow_dataset *self = NULL;
    FF_NEW(context, self, clear_dataset);
    self->counts[FEFLOW_AT_POINTS] = (int)point_count;
    self->counts[FEFLOW_AT_CELLS] = (int)cell_count;
    FF_TRY(add_vectors(self, POINTS, "points", (int)point_count, points));
    FF_TRY(add_cells(self, kind, cells));
    *dataset = ff_retain(self);
    return FEFLOW_OK;
}

void feflow_dataset_destroy(feflow_dataset *dataset)
{
    ff_release(dataset);
}

feflow_status feflow_dataset_add_scalars(feflow_dataset *dataset, feflow_site site,
                                         const char *name, const double *values)
{
    FF_REQUIRE(dataset,
               name && (unsigned)site <= FEFLOW_AT_CELLS && (values || dataset->counts[site] == 0));
    FF_SCRATCH ff_packer bytes = {0};
    put_length(&bytes, dataset->counts[site], sizeof(double));
    for (int i = 0; i < dataset->counts[site]; i++)
        ff_put_double(&bytes, values[i]);
    return add_array(dataset, (array){.place = (section)site, .type = "Float64"}, name, &bytes);
}

feflow_status feflow_dataset_add_vectors(feflow_dataset *dataset, feflow_site site,
                                         const char *name, const feflow_vec2 *values)
{
    FF_REQUIRE(dataset,
               name && (unsigned)site <= FEFLOW_AT_CELLS && (values || dataset->counts[site] == 0));
    return add_vectors(dataset, (section)site, name, dataset->counts[site], values);
}

static void write_base64(FILE *stream, const unsigned char *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < size; i += 3) {
        uint32_t group = 0;
        for (size_t k = i; k < i + 3; k++)
            group = group << 8U | (k < size ? bytes[k] : 0U);
        for (size_t k = 0; k < 4; k++)
            putc_unlocked(i + k <= size ? digits[group >> (18 - 6 * k) & 63U] : '=', stream);
    }
}

static void write_section(FILE *stream, const feflow_dataset *dataset, section place,
                          const char *tag)
{
    fprintf(stream, "<%s>\n", tag);
    for (int i = 0; i < dataset->arrays.count; i++) {
        const array *own = &dataset->arrays.items[i];
        if (own->place != place)
            continue;
        fprintf(stream, "<DataArray type=\"%s\" Name=\"%s\" format=\"binary\"%s>\n", own->type,
                own->name, own->components == 3 ? " NumberOfComponents=\"3\"" : "");
        write_base64(stream, own->bytes.data, own->bytes.size);
        fputs("\n</DataArray>\n", stream);
    }
    fprintf(stream, "</%s>\n", tag);
}

static feflow_status write_grid(FILE *stream, const void *data)
{
    const feflow_dataset *dataset = data;
    fprintf(stream,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" "
            "header_type=\"UInt64\">\n"
            "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%d\" NumberOfCells=\"%d\">\n",
            dataset->counts[FEFLOW_AT_POINTS], dataset->counts[FEFLOW_AT_CELLS]);
    write_section(stream, dataset, POINTS, "Points");
    write_section(stream, dataset, CELLS, "Cells");
    write_section(stream, dataset, POINT_DATA, "PointData");
    write_section(stream, dataset, CELL_DATA, "CellData");
    fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
    return FEFLOW_OK;
}

feflow_status feflow_dataset_write(const feflow_dataset *dataset, const char *path)
{
    FF_REQUIRE(dataset, path);
    return ff_file_write(FF_CONTEXT(dataset), path, write_grid, dataset);
}
