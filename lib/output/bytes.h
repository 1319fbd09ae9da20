/* Values as bytes that are the same on every machine, for stored files and for MPI messages.
 *
 * Both directions remember a failure and do nothing after it, so that a run of calls needs one
 * check at its end. Reading never trusts the bytes. */
#ifndef FF_BYTES_H
#define FF_BYTES_H

#include "context/file.h"
#include "geometry/vec2.h"

#include <feflow/table.h>

/* Declare it FF_SCRATCH, which frees the data. */
typedef struct ff_packer {
    unsigned char *data;
    size_t size, capacity;
    bool failed;
} ff_packer;

void ff_put_bytes(ff_packer *packer, const void *bytes, size_t size);
void ff_put_int(ff_packer *packer, int value);
void ff_put_double(ff_packer *packer, double value);
void ff_put_vec2(ff_packer *packer, vec2 value);
void ff_put_text(ff_packer *packer, const char *text);
void ff_put_table(ff_packer *packer, const feflow_table *table);

typedef struct ff_unpacker {
    feflow_context *context;
    const unsigned char *data;
    size_t left;
    bool failed;
} ff_unpacker;

/* After a failure these give `low`, zeros and empty text. */
int ff_take_int(ff_unpacker *unpacker, int low, int high);
/* A count of items, each of which takes at least `item_size` of the bytes that are left. */
int ff_take_count(ff_unpacker *unpacker, size_t item_size);
double ff_take_any_double(ff_unpacker *unpacker);
/* These must be finite. */
double ff_take_double(ff_unpacker *unpacker);
vec2 ff_take_vec2(ff_unpacker *unpacker);
/* Points into the bytes. */
const char *ff_take_text(ff_unpacker *unpacker);
feflow_status ff_unpacker_status(const ff_unpacker *unpacker);

/* Adds the rows to `table`. */
feflow_status ff_take_table(ff_unpacker *unpacker, feflow_table *table);

/* 64-bit FNV-1a. */
uint64_t ff_hash(const void *bytes, size_t size);

/* A stored file is a line that names its kind, a version, the contents and a hash of all that. */
typedef struct ff_format_id {
    const char *line, *description;
    int version;
} ff_format_id;

void ff_seal_begin(ff_packer *packer, const ff_format_id *format);
feflow_status ff_seal_write(feflow_context *context, ff_packer *packer, const char *path);
/* Checks the frame, and points the unpacker at the contents. */
feflow_status ff_seal_open(feflow_context *context, const ff_format_id *format, const char *path,
                           const ff_bytes *file, ff_unpacker *unpacker);

/* Takes `count` numbers, and refuses the file as being of a run with `other` unless they are these.
 * They need agree only to rounding, so that a checkpoint may go to another machine. */
feflow_status ff_compare_marks(ff_unpacker *unpacker, int count, const double *marks,
                               const char *path, const char *other);
/* Passes on the status of reading a file's contents, with any fault in them laid at the file. */
feflow_status ff_blame_file(feflow_context *context, feflow_status status, const char *path);

#endif
