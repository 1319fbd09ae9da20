#include "common/text.h"

#include <stdbool.h>

int wide_length(const char *text)
{
    const unsigned char *c = (const unsigned char *)text;
    const int length = c[0] < 0xC2 || c[0] > 0xF4 ? 0 : c[0] < 0xE0 ? 2 : c[0] < 0xF0 ? 3 : 4;
    for (int i = 1; i < length; i++)
        if ((c[i] & 0xC0U) != 0x80U)
            return 0;
    const bool out_of_range = (c[0] == 0xE0 && c[1] < 0xA0) || (c[0] == 0xED && c[1] > 0x9F) ||
                              (c[0] == 0xF0 && c[1] < 0x90) || (c[0] == 0xF4 && c[1] > 0x8F);
    return out_of_range ? 0 : length;
}

int printable_length(const char *text)
{
    const unsigned char *c = (const unsigned char *)text;
    if (c[0] < 0x80)
        return c[0] >= ' ' && c[0] <= '~';
    /* Terminals also obey the control characters U+0080 to U+009F. */
    return c[0] == 0xC2 && c[1] < 0xA0 ? 0 : wide_length(text);
}

void make_printable(char *text)
{
    while (*text) {
        const int length = printable_length(text);
        if (length == 0)
            *text++ = '?';
        text += length;
    }
}
