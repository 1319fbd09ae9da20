/* Text files as editors and spreadsheets save them. */
#ifndef FF_DECODE_H
#define FF_DECODE_H

#include "context/file.h"

/* Replaces the bytes of a file by valid UTF-8 with LF line ends, no other control character than
 * the tab, and a zero byte after it. Both the bytes and the text are heap memory with such a zero,
 * as from ff_file_read(). `path` is only for messages.
 *
 * UTF-8, UTF-16 and UTF-32 are recognised with or without a byte-order mark. Anything else is taken
 * for Windows-1252, with a warning. Typographic spaces and minus signs become those of ASCII.
 * Binary data fails with FEFLOW_ERR_FORMAT. */
feflow_status ff_decode_text(feflow_context *context, const char *path, ff_bytes *contents);

#endif
