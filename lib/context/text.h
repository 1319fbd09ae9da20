/* Text whose numbers look the same under every locale. */
#ifndef FF_TEXT_H
#define FF_TEXT_H

#include "context/object.h"

#include <locale.h>
#include <stdarg.h>

/* Switches this thread to the C locale, and returns what to switch back to. */
locale_t ff_enter_c_locale(void);
void ff_leave_c_locale(const locale_t *previous);

/* The rest of the block runs under the C locale. */
#define FF_USE_C_LOCALE                                                            \
    __attribute__((cleanup(ff_leave_c_locale), unused)) const locale_t ff_locale = \
        ff_enter_c_locale()

/* Like snprintf. Text that does not fit is cut between characters. */
void ff_format(char *text, size_t size, const char *format, ...) FF_PRINTF(3);
void ff_vformat(char *text, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
/* Adds an item to the comma-separated list in `text`. */
void ff_append_item(char *text, size_t size, const char *format, ...) FF_PRINTF(3);

bool ff_starts_with(const char *text, const char *prefix);

/* The length in bytes of the UTF-8 character at `text`, or 0 if it is malformed. */
int ff_utf8_length(const char *text);

#endif
