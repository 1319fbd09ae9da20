/* Any bytes give either a refusal or a section with an area, which takes cylinders or refuses. */
#include "airfoil/airfoil.h"
#include "context/text.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void exercise(feflow_airfoil *airfoil)
{
    if (!(feflow_airfoil_area(airfoil) > 0))
        abort();
    for (const char *c = feflow_airfoil_title(airfoil); *c; c += ff_utf8_length(c))
        if (ff_utf8_length(c) == 0 || (unsigned char)*c < ' ')
            abort();
    feflow_airfoil_add_cylinder(airfoil, "nose", 0, 0.05, 0.005, NULL);
    feflow_airfoil_add_cylinder(airfoil, "top", 0.4, 0.03, 0.005, NULL);
    FF_SCOPED feflow_geometry *geometry = NULL;
    if (feflow_geometry_create(FF_CONTEXT(airfoil), &geometry) == FEFLOW_OK)
        feflow_geometry_add_airfoil(geometry, "wing", airfoil);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FF_SCOPED feflow_context *context = NULL;
    FF_SCOPED feflow_airfoil *airfoil = NULL;
    FF_SCRATCH ff_bytes contents = {ff_allocate(size + 1, 1), size};
    if (!contents.data || feflow_context_create(&context) != FEFLOW_OK)
        return 0;
    memcpy(contents.data, data, size);
    if (ff_airfoil_parse(context, "input", &contents, &airfoil) == FEFLOW_OK)
        exercise(airfoil);
    return 0;
}
