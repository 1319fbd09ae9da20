/** Points, cells and values on them, for ParaView. It knows nothing of flow. Arrays are copied. */
#ifndef FEFLOW_DATASET_H
#define FEFLOW_DATASET_H

#include <feflow/context.h>

typedef struct feflow_dataset feflow_dataset;

/** The value of each is the number of points of one cell, which run anticlockwise. */
typedef enum feflow_cell_kind {
    FEFLOW_POINT_CELLS = 1,
    FEFLOW_LINE_CELLS = 2,
    FEFLOW_TRIANGLE_CELLS = 3,
    FEFLOW_QUADRILATERAL_CELLS = 4,
    FEFLOW_CURVED_TRIANGLE_CELLS = 6 /**< As in mesh.h. */
} feflow_cell_kind;

typedef enum feflow_site {
    FEFLOW_AT_POINTS = 0,
    FEFLOW_AT_CELLS = 1
} feflow_site;

/** `cells` holds the numbers of each cell's points; if it is NULL they follow each other. */
FEFLOW_API feflow_status feflow_dataset_create(feflow_context *context, int64_t point_count,
                                               const feflow_vec2 *points, feflow_cell_kind kind,
                                               int64_t cell_count, const int64_t *cells,
                                               feflow_dataset **dataset);
FEFLOW_API void feflow_dataset_destroy(feflow_dataset *dataset);

/** A name is made of letters, digits and _. */
FEFLOW_API feflow_status feflow_dataset_add_scalars(feflow_dataset *dataset, feflow_site site,
                                                    const char *name, const double *values);
FEFLOW_API feflow_status feflow_dataset_add_vectors(feflow_dataset *dataset, feflow_site site,
                                                    const char *name, const feflow_vec2 *values);

/** As a .vtu file, whole or not at all. */
FEFLOW_API feflow_status feflow_dataset_write(const feflow_dataset *dataset, const char *path);

#endif
