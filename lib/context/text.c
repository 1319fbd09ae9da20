#include "context/text.h"

#include <stdio.h>
#include <string.h>

locale_t ff_enter_c_locale(void)
{
    static locale_t c_locale;
    if (!c_locale)
        c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return uselocale(c_locale);
}

void ff_leave_c_locale(const locale_t *previous)
{
    uselocale(*previous);
}

static bool continues_character(char byte)
{
    return ((unsigned char)byte & 0xC0U) == 0x80U;
}

void ff_vformat(char *text, size_t size, const char *format, va_list arguments)
{
    FF_USE_C_LOCALE;
    const int length = vsnprintf(text, size, format, arguments);
    if (length < 0) {
        text[0] = '\0';
    } else if ((size_t)length >= size && size > 1) {
        size_t last = size - 2;
        while (last > 0 && continues_character(text[last]))
            last--;
        if (ff_utf8_length(text + last) == 0)
            text[last] = '\0';
    }
}

void ff_format(char *text, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    ff_vformat(text, size, format, arguments);
    va_end(arguments);
}

void ff_append_item(char *text, size_t size, const char *format, ...)
{
    size_t used = strlen(text);
    if (used > 0) {
        ff_format(text + used, size - used, ", ");
        used = strlen(text);
    }
    va_list arguments;
    va_start(arguments, format);
    ff_vformat(text + used, size - used, format, arguments);
    va_end(arguments);
}

bool ff_starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

int ff_utf8_length(const char *text)
{
    const unsigned lead = (unsigned char)text[0];
    if (lead < 0x80U)
        return 1;
    if (lead < 0xC2U || lead > 0xF4U)
        return 0;
    const int length = lead < 0xE0U ? 2 : lead < 0xF0U ? 3 : 4;
    unsigned code = lead & (0x7FU >> length);
    for (int i = 1; i < length; i++) {
        if (!continues_character(text[i]))
            return 0;
        code = code << 6U | ((unsigned char)text[i] & 0x3FU);
    }
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    const bool surrogate = code >= 0xD800U && code <= 0xDFFFU;
    return code < least[length] || code > 0x10FFFFU || surrogate ? 0 : length;
}
