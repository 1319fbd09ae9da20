#include "common/heap.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

void heap_prepare(void)
{
#if defined(__GLIBC__) && defined(MADV_HUGEPAGE)
    enum {
        MEGABYTE = 1 << 20,
        LARGE_PAGE = 2 * MEGABYTE,
        LARGEST_ON_HEAP = 32 * MEGABYTE,
        RESERVE = 160 * MEGABYTE
    };
    /* Another allocator than glibc's refuses these. */
    if (!mallopt(M_MMAP_THRESHOLD, LARGEST_ON_HEAP) || !mallopt(M_TRIM_THRESHOLD, 2 * RESERVE) ||
        !mallopt(M_TOP_PAD, RESERVE))
        return;
    char *const block = malloc(LARGEST_ON_HEAP / 2); /* The heap grows by this and the reserve. */
    mallopt(M_TOP_PAD, MEGABYTE);
    if (block)
        madvise(block + (LARGE_PAGE - (uintptr_t)block % LARGE_PAGE), RESERVE, MADV_HUGEPAGE);
    free(block);
#endif
}
