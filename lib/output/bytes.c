/* Little-endian 32-bit integers and IEEE doubles, text that ends in a zero, tables, and the frame
 * of a stored file. */
#include "output/bytes.h"
#include "context/text.h"

#include <feflow/output.h>

#include <string.h>

void ff_put_bytes(ff_packer *packer, const void *bytes, size_t size)
{
    if (!packer->failed && packer->size + size > packer->capacity) {
        packer->capacity = 2 * (packer->size + size);
        unsigned char *grown = realloc(packer->data, packer->capacity);
        packer->failed = !grown;
        packer->data = grown ? grown : packer->data;
    }
    if (packer->failed || size == 0)
        return;
    memcpy(packer->data + packer->size, bytes, size);
    packer->size += size;
}

static void put_word(ff_packer *packer, uint64_t word, size_t size)
{
    unsigned char bytes[8];
    for (size_t i = 0; i < size; i++)
        bytes[i] = (unsigned char)(word >> (8 * i));
    ff_put_bytes(packer, bytes, size);
}

void ff_put_int(ff_packer *packer, int value)
{
    put_word(packer, (uint32_t)value, 4);
}

void ff_put_double(ff_packer *packer, double value)
{
    uint64_t word = 0;
    memcpy(&word, &value, sizeof word);
    put_word(packer, word, 8);
}

void ff_put_vec2(ff_packer *packer, vec2 value)
{
    ff_put_double(packer, value.x);
    ff_put_double(packer, value.y);
}

void ff_put_text(ff_packer *packer, const char *text)
{
    ff_put_bytes(packer, text, strlen(text) + 1);
}

static uint64_t take_word(ff_unpacker *unpacker, size_t size)
{
    uint64_t word = 0;
    unpacker->failed |= unpacker->left < size;
    for (size_t i = 0; i < size && !unpacker->failed; i++, unpacker->left--)
        word |= (uint64_t)*unpacker->data++ << (8 * i);
    return word;
}

int ff_take_int(ff_unpacker *unpacker, int low, int high)
{
    const int value = (int32_t)take_word(unpacker, 4);
    unpacker->failed |= value < low || value > high;
    return unpacker->failed ? low : value;
}

int ff_take_count(ff_unpacker *unpacker, size_t item_size)
{
    const size_t most = unpacker->left / item_size;
    return ff_take_int(unpacker, 0, most < INT32_MAX ? (int)most : INT32_MAX);
}

double ff_take_any_double(ff_unpacker *unpacker)
{
    const uint64_t word = take_word(unpacker, 8);
    double value = 0;
    memcpy(&value, &word, sizeof value);
    return value;
}

double ff_take_double(ff_unpacker *unpacker)
{
    const double value = ff_take_any_double(unpacker);
    unpacker->failed |= !(fabs(value) < 1e100);
    return unpacker->failed ? 0 : value;
}

vec2 ff_take_vec2(ff_unpacker *unpacker)
{
    const double x = ff_take_double(unpacker);
    return (vec2){x, ff_take_double(unpacker)};
}

const char *ff_take_text(ff_unpacker *unpacker)
{
    const char *text = (const char *)unpacker->data;
    const size_t length = strnlen(text, unpacker->left);
    unpacker->failed |= length == unpacker->left;
    if (unpacker->failed)
        return "";
    unpacker->data += length + 1;
    unpacker->left -= length + 1;
    return text;
}

feflow_status ff_unpacker_status(const ff_unpacker *unpacker)
{
    return unpacker->failed
               ? FF_FAIL(unpacker->context, FEFLOW_ERR_FORMAT, "a value is out of range")
               : FEFLOW_OK;
}

void ff_put_table(ff_packer *packer, const feflow_table *table)
{
    ff_put_int(packer, (int)feflow_table_column_count(table));
    ff_put_int(packer, (int)feflow_table_row_count(table));
    for (int64_t c = 0; c < feflow_table_column_count(table); c++) {
        const char *name = feflow_table_column_name(table, c);
        ff_put_text(packer, name);
        for (int64_t row = 0; row < feflow_table_row_count(table); row++) {
            const char *text = feflow_table_text(table, row, name);
            ff_put_int(packer, text != NULL);
            if (text)
                ff_put_text(packer, text);
            else
                ff_put_double(packer, feflow_table_number(table, row, name));
        }
    }
}

feflow_status ff_take_table(ff_unpacker *unpacker, feflow_table *table)
{
    const int first = (int)feflow_table_row_count(table);
    const int columns = ff_take_count(unpacker, 1);
    const int rows = ff_take_count(unpacker, 5);
    for (int c = 0; c < columns && !unpacker->failed; c++) {
        const char *name = ff_take_text(unpacker);
        for (int row = first; row < first + rows && !unpacker->failed; row++)
            FF_TRY(ff_take_int(unpacker, 0, 1)
                       ? feflow_table_set_text(table, row, name, ff_take_text(unpacker))
                       : feflow_table_set_number(table, row, name, ff_take_any_double(unpacker)));
    }
    return ff_unpacker_status(unpacker);
}

uint64_t ff_hash(const void *bytes, size_t size)
{
    uint64_t hash = 0xCBF29CE484222325U;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001B3U;
    return hash;
}

void ff_seal_begin(ff_packer *packer, const ff_format_id *format)
{
    ff_put_bytes(packer, format->line, strlen(format->line));
    ff_put_int(packer, format->version);
}

feflow_status ff_seal_write(feflow_context *context, ff_packer *packer, const char *path)
{
    put_word(packer, ff_hash(packer->data, packer->size), 8);
    if (packer->failed)
        return FF_OUT_OF_MEMORY(context);
    return feflow_output_write_bytes(context, packer->data, packer->size, path);
}

feflow_status ff_seal_open(feflow_context *context, const ff_format_id *format, const char *path,
                           const ff_bytes *file, ff_unpacker *unpacker)
{
    const size_t start = strlen(format->line);
    if (!ff_starts_with(file->data, format->line) && ff_starts_with(file->data, "feflow ") &&
        strcspn(file->data, "\n") < 40)
        return FF_FAIL(context, FEFLOW_ERR_FORMAT, "%s is not a %s, but a %.*s", path,
                       format->description, (int)strcspn(file->data, "\n"), file->data);
    if (!ff_starts_with(file->data, format->line))
        return FF_FAIL(context, FEFLOW_ERR_FORMAT, "%s is not a %s", path, format->description);
    const unsigned char *data = (const unsigned char *)file->data;
    const size_t end = file->size < start + 12 ? start : file->size - 8;
    ff_unpacker tail = {context, data + end, file->size - end, false};
    if (end == start || take_word(&tail, 8) != ff_hash(data, end))
        return FF_FAIL(context, FEFLOW_ERR_FORMAT,
                       "%s is damaged or cut short: its checksum does not match", path);
    *unpacker = (ff_unpacker){context, data + start, end - start, false};
    const int version = ff_take_int(unpacker, 1, INT32_MAX);
    if (version > format->version)
        return FF_FAIL(
            context, FEFLOW_ERR_FORMAT,
            "%s has format version %d, and this release reads up to %d; upgrade libfeflow", path,
            version, format->version);
    return FEFLOW_OK;
}

feflow_status ff_compare_marks(ff_unpacker *unpacker, int count, const double *marks,
                               const char *path, const char *other)
{
    for (int i = 0; i < count; i++) {
        const double stored = ff_take_double(unpacker);
        if (!unpacker->failed && fabs(stored - marks[i]) > 1e-10 * (1 + fabs(stored)))
            return FF_FAIL(unpacker->context, FEFLOW_ERR_ARGUMENT,
                           "%s is of a run with %s; set this one up as that was", path, other);
    }
    return FEFLOW_OK;
}

feflow_status ff_blame_file(feflow_context *context, feflow_status status, const char *path)
{
    if (status == FEFLOW_OK || status == FEFLOW_ERR_MEMORY || status == FEFLOW_ERR_CALLBACK)
        return status;
    return FF_FAIL(context, FEFLOW_ERR_FORMAT, "%s is damaged: %s", path,
                   feflow_context_message(context));
}
