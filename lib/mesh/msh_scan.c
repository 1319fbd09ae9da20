#include "mesh/msh_scan.h"
#include "context/text.h"

#include <errno.h>
#include <limits.h>
#include <string.h>

feflow_status ff_scan_fail(ff_scanner *scan, feflow_status status, const char *format, ...)
{
    if (scan->status != FEFLOW_OK)
        return scan->status;
    char fault[400];
    va_list arguments;
    va_start(arguments, format);
    ff_vformat(fault, sizeof fault, format, arguments);
    va_end(arguments);
    size_t line = 1;
    for (size_t i = 0; i < scan->mark && !scan->is_binary; i++)
        line += scan->data[i] == '\n';
    scan->status = FF_FAIL(scan->context, status, "%s %zu: %s", scan->is_binary ? "offset" : "line",
                           scan->is_binary ? scan->mark : line, fault);
    return status;
}

static void fail_as_truncated(ff_scanner *scan)
{
    ff_scan_fail(scan, FEFLOW_ERR_FORMAT, "the file ends too soon; it is truncated");
}

static bool is_space(char byte)
{
    return byte == ' ' || byte == '\n' || byte == '\t' || byte == '\r';
}

bool ff_scan_at_end(ff_scanner *scan)
{
    while (scan->at < scan->size && is_space(scan->data[scan->at]))
        scan->at++;
    return scan->at == scan->size;
}

void ff_scan_word(ff_scanner *scan, char word[FF_WORD_SIZE])
{
    word[0] = '\0';
    if (ff_scan_at_end(scan))
        fail_as_truncated(scan);
    if (scan->status != FEFLOW_OK)
        return;
    scan->mark = scan->at;
    size_t length = 0;
    for (; scan->at < scan->size && !is_space(scan->data[scan->at]); scan->at++) {
        const char byte = scan->data[scan->at];
        if (length + 1 < FF_WORD_SIZE)
            word[length++] = (char)(byte > ' ' && byte <= '~' ? byte : '?');
        else
            word[length - 1] = '?'; /* A number that was cut must not pass for another. */
    }
    word[length] = '\0';
}

const char *ff_scan_line(ff_scanner *scan, size_t *length)
{
    const char *start = scan->data + scan->at;
    const char *end = memchr(start, '\n', scan->size - scan->at);
    *length = end ? (size_t)(end - start) : scan->size - scan->at;
    scan->at += *length + (end != NULL);
    return start;
}

/* Leaves `value` alone after a fault. */
static void take_bytes(ff_scanner *scan, void *value, size_t width)
{
    if (scan->size - scan->at < width)
        fail_as_truncated(scan);
    if (scan->status != FEFLOW_OK)
        return;
    scan->mark = scan->at;
    for (size_t i = 0; i < width; i++)
        ((char *)value)[scan->swapped ? width - 1 - i : i] = scan->data[scan->at++];
}

static void refuse_word(ff_scanner *scan, const char *expected, const char *word)
{
    if (scan->at == scan->size && word[0] != '$')
        fail_as_truncated(scan);
    ff_scan_fail(scan, FEFLOW_ERR_FORMAT, "expected %s, but found '%s'%s", expected, word,
                 strchr(word, ',') ? "; numbers take a decimal point, with spaces between them"
                 : word[0] == '$'  ? "; the section is shorter than its count says"
                                   : "");
}

static int64_t take_integer(ff_scanner *scan, size_t width, int64_t least, int64_t most)
{
    int64_t value = 0;
    if (!scan->raw) {
        char word[FF_WORD_SIZE];
        char *end = NULL;
        ff_scan_word(scan, word);
        errno = 0;
        value = strtoll(word, &end, 10);
        if (*end != '\0' || errno != 0)
            refuse_word(scan, "a whole number", word);
    } else if (width == sizeof value) {
        take_bytes(scan, &value, sizeof value);
    } else {
        int32_t narrow = 0;
        take_bytes(scan, &narrow, sizeof narrow);
        value = narrow;
    }
    if (value < least || value > most)
        ff_scan_fail(scan, FEFLOW_ERR_FORMAT, "the number %lld is out of range", (long long)value);
    return scan->status == FEFLOW_OK ? value : 0;
}

int ff_scan_int(ff_scanner *scan)
{
    return (int)take_integer(scan, sizeof(int32_t), -INT_MAX, INT_MAX);
}

int64_t ff_scan_size(ff_scanner *scan)
{
    return take_integer(scan, scan->size_width, 0, INT64_MAX);
}

int ff_scan_count(ff_scanner *scan, const char *what, int limit)
{
    const int64_t count = ff_scan_size(scan);
    if (count > limit)
        ff_scan_fail(scan, FEFLOW_ERR_LIMIT, "%lld %s are more than the limit of %d",
                     (long long)count, what, limit);
    if ((size_t)count > (scan->size - scan->at) / 2)
        ff_scan_fail(scan, FEFLOW_ERR_FORMAT,
                     "the rest of the file is too short for %lld %s; it is truncated",
                     (long long)count, what);
    return scan->status == FEFLOW_OK ? (int)count : 0;
}

double ff_scan_real(ff_scanner *scan)
{
    double value = 0;
    if (scan->raw) {
        take_bytes(scan, &value, sizeof value);
        return value;
    }
    char word[FF_WORD_SIZE];
    char *end = NULL;
    ff_scan_word(scan, word);
    value = strtod(word, &end);
    if (end > word && (*end == 'D' || *end == 'd')) { /* A Fortran exponent. */
        *end = 'e';
        value = strtod(word, &end);
    }
    if (*end != '\0')
        refuse_word(scan, "a number", word);
    return scan->status == FEFLOW_OK ? value : 0;
}
