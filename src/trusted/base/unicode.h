/* The characters of a text file, however an editor saved it. */
#ifndef TRUSTED_BASE_UNICODE_H
#define TRUSTED_BASE_UNICODE_H

#include <stdbool.h>
#include <stddef.h>

/* A byte that is no part of a UTF-8 character is read as STRAY_BYTE + its value. */
enum { STRAY_BYTE = 0x110000, BYTE_ORDER_MARK = 0xfeff, END_OF_FILE_MARK = 0x1a };
enum { MAX_CHARACTER_BYTES = 4 };

typedef struct {
    const unsigned char *at, *end;
    int width; /* bytes in a code unit: UTF-8, UTF-16 or UTF-32 */
    bool big_endian;
} unicode_reader;

/* Tells the encoding from the first four bytes. A byte-order mark is left to be read. */
unicode_reader unicode_open(const void *bytes, size_t length);
/* 0 at the end, and for a damaged wide character. */
wchar_t unicode_next(unicode_reader *in);
/* Writes `c` as UTF-8, or a stray byte as itself, and returns how many bytes that took. */
size_t unicode_put(char out[MAX_CHARACTER_BYTES], wchar_t c);

#endif
