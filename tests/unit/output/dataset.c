#include "support/process.h"

#include <feflow/dataset.h>

TEST(meshio_reads_the_cells_and_the_values_of_a_dataset)
{
    const vec2 points[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    const int64_t cells[] = {0, 1, 2, 0, 2, 3};
    feflow_dataset *dataset = NULL;
    REFUSED(feflow_dataset_create(context, 3, points, FEFLOW_TRIANGLE_CELLS, 2, cells, &dataset),
            FEFLOW_ERR_ARGUMENT, "3");
    OK(feflow_dataset_create(context, 4, points, FEFLOW_TRIANGLE_CELLS, 2, cells, &dataset));
    OK(feflow_dataset_add_scalars(dataset, FEFLOW_AT_CELLS, "heat", (const double[]){0.1, -7}));
    OK(feflow_dataset_add_vectors(dataset, FEFLOW_AT_POINTS, "place", points));
    REFUSED(feflow_dataset_add_scalars(dataset, FEFLOW_AT_CELLS, "a\"b", (const double[]){0, 0}),
            FEFLOW_ERR_ARGUMENT, "name");
    OK(feflow_dataset_write(dataset, scratch("square.vtu")));
    feflow_dataset_destroy(dataset);
    PYTHON("import meshio\nsquare = meshio.read('square.vtu')\n"
           "assert square.cells[0].data.tolist() == [[0, 1, 2], [0, 2, 3]]\n"
           "assert square.cell_data['heat'][0].ravel().tolist() == [0.1, -7]\n"
           "assert (square.point_data['place'] == square.points).all()");
}

RUN_TESTS(CASE(meshio_reads_the_cells_and_the_values_of_a_dataset))
