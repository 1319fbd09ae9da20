/* The contents of a study's point file are a table. Any bytes must give a refusal, or a table that
 * is stored and read again unchanged. */
#include "output/pack.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static feflow_status repack(ff_unpacker contents, ff_packer *packer)
{
    FF_SCOPED feflow_table *table = NULL;
    FF_TRY(feflow_table_create(contents.context, &table));
    FF_TRY(ff_take_table(&contents, table));
    ff_put_table(packer, table);
    return FEFLOW_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FF_SCOPED feflow_context *context = NULL;
    FF_SCRATCH ff_packer first = {0};
    FF_SCRATCH ff_packer second = {0};
    if (feflow_context_create(&context) != FEFLOW_OK ||
        repack((ff_unpacker){context, data, size, false}, &first) != FEFLOW_OK)
        return 0;
    if (repack((ff_unpacker){context, first.data, first.size, false}, &second) != FEFLOW_OK ||
        first.size != second.size || memcmp(first.data, second.data, first.size) != 0)
        abort();
    return 0;
}
