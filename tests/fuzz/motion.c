/* Any bytes give either a refusal or a motion that passes through its rows, at rising times. */
#include "motion/motion.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void exercise(feflow_motion *motion)
{
    const ff_samples *samples = motion->track->samples;
    if (!(feflow_motion_resolution(motion) > 0))
        abort();
    for (int i = 0; i + 1 < samples->rows.count; i++) {
        const ff_motion_sample *row = &samples->rows.items[i];
        feflow_placement at;
        if (feflow_motion_evaluate(motion, row->time, &at, NULL, NULL) == FEFLOW_OK &&
            (at.x != row->values[FEFLOW_SURGE] || at.y != row->values[FEFLOW_HEAVE]))
            abort();
    }
    if (feflow_motion_set_extension(motion, FEFLOW_REPEAT) == FEFLOW_OK)
        feflow_motion_evaluate(motion, -1e3, NULL, NULL, NULL);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FF_SCOPED feflow_context *context = NULL;
    FF_SCOPED feflow_motion *motion = NULL;
    FF_SCRATCH ff_bytes contents = {ff_allocate(size + 1, 1), size};
    if (!contents.data || feflow_context_create(&context) != FEFLOW_OK ||
        feflow_motion_create(context, &motion) != FEFLOW_OK)
        return 0;
    memcpy(contents.data, data, size);
    if (ff_motion_parse(motion, "input", &contents) == FEFLOW_OK)
        exercise(motion);
    return 0;
}
