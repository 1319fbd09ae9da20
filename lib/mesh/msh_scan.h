/* Taking values from a .msh file in memory, alike for text and binary.
 *
 * The first fault is remembered in `status`, and from then on every value is 0. So a caller may
 * read a whole record and look once. */
#ifndef FF_MSH_SCAN_H
#define FF_MSH_SCAN_H

#include "context/object.h"

enum {
    FF_WORD_SIZE = 80
};

typedef struct ff_scanner {
    feflow_context *context;
    const char *data;
    size_t size, at;
    size_t mark;    /* Where the latest value begins. */
    bool is_binary; /* The file is, so that places are offsets and not lines. */
    bool raw;       /* The next values are bytes and not words. */
    bool swapped;   /* They are in the other byte order than this machine's. */
    size_t size_width;
    feflow_status status;
} ff_scanner;

/* Sets the status and a message with the place of the mark, unless there is a fault already.
 * Returns the status. */
feflow_status ff_scan_fail(ff_scanner *scan, feflow_status status, const char *format, ...)
    FF_PRINTF(3);

int ff_scan_int(ff_scanner *scan);
double ff_scan_real(ff_scanner *scan);
/* A whole number that is not negative; `size_width` bytes wide if it is raw. */
int64_t ff_scan_size(ff_scanner *scan);
/* The same, refused if above `limit` or if the rest of the file is too short to hold that many. */
int ff_scan_count(ff_scanner *scan, const char *what, int limit);

/* The rest take text, also from a binary file. */

/* Skips white space, and says whether that was all. */
bool ff_scan_at_end(ff_scanner *scan);
/* The next word, cut to fit and with only printable ASCII. */
void ff_scan_word(ff_scanner *scan, char word[FF_WORD_SIZE]);
/* Passes the rest of the line and its end; returns that rest, and its length. */
const char *ff_scan_line(ff_scanner *scan, size_t *length);

#endif
