/* How a tool's process gets its memory. */
#ifndef TOOLS_HEAP_H
#define TOOLS_HEAP_H

/* Page faults take a fifth of a short run. This has the first part of the heap mapped in large
 * pages, and kept from one mesh to the next. It costs nothing until the memory is used. */
void heap_prepare(void);

#endif
