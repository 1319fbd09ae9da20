#include "context/decode.h"
#include "context/text.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

typedef struct encoding {
    const char *name;
    const char *mark;
    size_t width;    /* Of a code unit, in bytes. */
    size_t low_byte; /* The one that holds an ASCII character. */
} encoding;

/* UTF-32 comes first, since its little-endian mark begins with that of UTF-16. */
static const encoding wide_encodings[] = {{"UTF-32LE", "\xFF\xFE\0\0", 4, 0},
                                          {"UTF-32BE", "\0\0\xFE\xFF", 4, 3},
                                          {"UTF-16LE", "\xFF\xFE", 2, 0},
                                          {"UTF-16BE", "\xFE\xFF", 2, 1}};

static const char utf8_mark[] = "\xEF\xBB\xBF";

/* No replacement is longer than what it replaces, and longer matches come first. */
static const struct {
    const char *found, *meant;
} replacements[] = {
    {"\r\r\n", "\n"}, /* CRLF that went through a text-mode stream. */
    {"\r\n", "\n"},   {"\r", "\n"},    {"\xC2\x85", "\n"}, {"\u2028", "\n"}, {"\u2029", "\n"},
    {"\f", " "},      {"\v", " "},     {"\u00A0", " "},    {"\u2002", " "},  {"\u2003", " "},
    {"\u2007", " "},  {"\u2009", " "}, {"\u202F", " "},    {"\u3000", " "},  {"\u2212", "-"},
    {"\u200B", ""},   {"\u200E", ""},  {"\u200F", ""},     {utf8_mark, ""},
};

/* Tables of numbers are mostly ASCII, so the places of the zero bytes give the encoding away. */
static bool is_mostly_ascii_in(const encoding *candidate, const ff_bytes *contents)
{
    const size_t units = contents->size / candidate->width;
    size_t ascii = 0;
    for (size_t i = 0; i < units; i++) {
        bool fits = true;
        for (size_t j = 0; j < candidate->width; j++)
            fits &= (contents->data[i * candidate->width + j] != 0) == (j == candidate->low_byte);
        ascii += fits;
    }
    return 2 * ascii > units;
}

static const char *wide_encoding_of(const ff_bytes *contents)
{
    for (int i = 0; i < FF_COUNT(wide_encodings); i++) {
        const encoding *candidate = &wide_encodings[i];
        if (contents->size >= candidate->width &&
            memcmp(contents->data, candidate->mark, candidate->width) == 0)
            return candidate->name;
    }
    if (!memchr(contents->data, 0, contents->size))
        return NULL;
    for (int i = 0; i < FF_COUNT(wide_encodings); i++)
        if (is_mostly_ascii_in(&wide_encodings[i], contents))
            return wide_encodings[i].name;
    return NULL;
}

static bool is_utf8(const ff_bytes *contents)
{
    for (size_t i = 0; i < contents->size;) {
        const int length = ff_utf8_length(contents->data + i);
        if (length == 0)
            return false;
        i += (size_t)length;
    }
    return true;
}

/* With `lenient`, a byte that means nothing in the encoding becomes a question mark. */
static feflow_status convert(feflow_context *context, const char *path, const char *from,
                             bool lenient, ff_bytes *contents)
{
    size_t room = 3 * contents->size;
    FF_SCRATCH char *text = NULL;
    FF_ALLOCATE(context, text, room + 1);
    iconv_t converter = iconv_open("UTF-8", from);
    if ((intptr_t)converter == -1)
        return FF_FAIL(context, FEFLOW_ERR_DEPENDENCY,
                       "%s is in %s, which this system cannot convert; save it as UTF-8", path,
                       from);
    char *in = contents->data;
    char *out = text;
    size_t left = contents->size;
    while (iconv(converter, &in, &left, &out, &room) == (size_t)-1 && lenient && errno == EILSEQ) {
        *out++ = '?';
        in++;
        left--;
        room--;
    }
    iconv_close(converter);
    if (left > 0)
        return FF_FAIL(context, FEFLOW_ERR_FORMAT,
                       "%s is not a text file, or is damaged: byte %zu is not valid %s", path,
                       contents->size - left + 1, from);
    free(contents->data);
    *contents = (ff_bytes){text, (size_t)(out - text)};
    text = NULL;
    return FEFLOW_OK;
}

static int replacement_at(const char *text)
{
    if (*text >= ' ' && *text <= '~')
        return -1;
    for (int i = 0; i < FF_COUNT(replacements); i++)
        if (*text == replacements[i].found[0] && ff_starts_with(text, replacements[i].found))
            return i;
    return -1;
}

static feflow_status normalise(feflow_context *context, const char *path, ff_bytes *contents)
{
    const char *end = contents->data + contents->size;
    while (end > contents->data && end[-1] == '\x1A') /* The end-of-file mark of DOS. */
        end--;
    char *out = contents->data;
    size_t line = 1;
    for (const char *in = contents->data; in < end;) {
        const int found = replacement_at(in);
        const unsigned char byte = (unsigned char)(found < 0 ? *in : *replacements[found].meant);
        if (found < 0 && (byte < ' ' || byte == 0x7F) && byte != '\n' && byte != '\t')
            return FF_FAIL(context, FEFLOW_ERR_FORMAT,
                           "%s is not a text file: line %zu holds the byte 0x%02X; save it as "
                           "plain text",
                           path, line, byte);
        in += found < 0 ? 1 : strlen(replacements[found].found);
        line += byte == '\n';
        if (byte != 0)
            *out++ = (char)byte;
    }
    *out = '\0';
    contents->size = (size_t)(out - contents->data);
    return FEFLOW_OK;
}

feflow_status ff_decode_text(feflow_context *context, const char *path, ff_bytes *contents)
{
    const char *wide = wide_encoding_of(contents);
    const bool legacy = !wide && !is_utf8(contents);
    if (legacy && ff_starts_with(contents->data, utf8_mark)) {
        contents->size -= strlen(utf8_mark);
        memmove(contents->data, contents->data + strlen(utf8_mark), contents->size + 1);
    }
    if (wide || legacy)
        FF_TRY(convert(context, path, wide ? wide : "WINDOWS-1252", legacy, contents));
    FF_TRY(normalise(context, path, contents));
    if (legacy)
        ff_log(context, FEFLOW_LOG_WARNING, "%s is not UTF-8; it is read as Windows-1252", path);
    return FEFLOW_OK;
}
