/* Files of JSON objects, one a line, read as a stream and within limits. */
#ifndef TRUSTED_JSON_LINES_H
#define TRUSTED_JSON_LINES_H

#include "trusted/base/text.h"
#include "trusted/base/unicode.h"

#include <jansson.h>
#include <stdint.h>
#include <stdio.h>

enum { MAX_LINE_BYTES = 4 << 20, MAX_LINE_VALUES = 500000, MAX_LINE_DEPTH = 16 };
#define MAX_CERTIFICATE_BYTES (UINT64_C(4) << 30)

/* Lets a caller see the bytes that are read, to hash them. */
typedef struct {
    void (*take)(void *user, const void *bytes, size_t length); /* may be NULL */
    void *user;
} byte_sink;

typedef struct {
    /* Set these after reader_init, if at all. `raw` gets every byte read, and `restored` each line
     * as the writer wrote it: in UTF-8, and ending in LF. */
    byte_sink raw, restored;
    FILE *stream;
    unsigned char ahead[MAX_CHARACTER_BYTES]; /* taken from the stream, and not yet read */
    size_t ahead_count;
    int width; /* as in a unicode_reader; 0 before the first line */
    bool big_endian, marked;
    uint64_t bytes;
    size_t line;    /* how many lines were begun */
    bool converted; /* some line did not end in a bare LF */
    bool padded;    /* some line ended in spaces */
    bool bare_cr;   /* the first line ended in CR alone, so all do */
} line_reader;

/* Refuses a file that is too large. The reader works either way. */
bool reader_init(line_reader *r, FILE *stream, fault *why);
/* Moves a new reader to a line's start, which an earlier one had as its `bytes`. */
bool reader_seek(line_reader *r, off_t offset, fault *why);
/* False on a read error, which the next read reports. */
bool reader_at_end(line_reader *r);
/* Replaces `line` by the next one, without its line end or spaces before that. A line that lacks
 * one is refused. */
bool reader_next(text *line, line_reader *r, fault *why);
/* The next line, parsed. */
json_t *reader_object(line_reader *r, fault *why);
/* Passes what is left to `raw`. */
bool reader_drain(line_reader *r, fault *why);

/* The object on a line. Refuses repeated keys, and anything past the limits. */
json_t *line_parse(const text *line, fault *why);

#endif
