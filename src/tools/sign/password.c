#include "tools/sign/password.h"

#include "input/blanks.h"
#include "system/file.h"

#include <sodium.h>
#include <string.h>
#include <unistd.h>

enum { MAX_SAVED_BYTES = MAX_CHARACTER_BYTES * (MAX_PASSWORD + 1) };

/* Byte by byte, so that no buffer keeps a copy, and the rest of standard input stays unread. */
static bool read_bytes(char *bytes, size_t *length, int descriptor, fault *why) {
    bool one_line = descriptor == STDIN_FILENO || lseek(descriptor, 0, SEEK_CUR) < 0;
    ssize_t got = 0;
    while (*length < MAX_SAVED_BYTES && (got = read(descriptor, bytes + *length, 1)) == 1)
        if (bytes[(*length)++] == '\n' && one_line && unicode_open(bytes, *length).width == 1)
            break;
    if (got < 0)
        return file_fault(why, "read", "the password");
    return *length > 0 ||
           fault_set(why, FAULT_INPUT,
                     "a password is needed: give it on standard input or by --password-file");
}

/* False, with nothing written, if it is too long. */
static bool decode_line(char out[MAX_PASSWORD], unicode_reader in, bool tidy) {
    char line[MAX_PASSWORD + MAX_CHARACTER_BYTES];
    size_t length = 0, kept = 0;
    for (wchar_t c = 0; length < MAX_PASSWORD && (c = unicode_next(&in));) {
        if (!length && (tidy ? unicode_is_blank(c) : c == BYTE_ORDER_MARK))
            continue;
        if (c == '\n' || c == '\r')
            break;
        length += unicode_put(line + length, tidy && c >= STRAY_BYTE ? c - STRAY_BYTE : c);
        kept = tidy && unicode_is_blank(c) ? kept : length;
    }
    if (length < MAX_PASSWORD)
        memcpy(out, line, kept);
    sodium_memzero(line, sizeof line);
    return length < MAX_PASSWORD;
}

static void copy_line(char out[MAX_PASSWORD], const char *bytes) {
    size_t length = strcspn(bytes, "\n");
    length -= length > 0 && bytes[length - 1] == '\r';
    if (length < MAX_PASSWORD)
        memcpy(out, bytes, length);
}

bool password_read(char *readings, int descriptor, fault *why) {
    char bytes[MAX_SAVED_BYTES + 1] = {0};
    char *verbatim = readings + MAX_PASSWORD, *tidied = verbatim + MAX_PASSWORD;
    size_t length = 0;
    memset(readings, 0, (size_t)PASSWORD_READINGS * MAX_PASSWORD);
    bool ok = read_bytes(bytes, &length, descriptor, why) &&
              (decode_line(readings, unicode_open(bytes, length), false) ||
               fault_set(why, FAULT_INPUT, "the password is too large: the limit is %d bytes",
                         MAX_PASSWORD - 1));
    copy_line(verbatim, bytes);
    decode_line(tidied, unicode_open(bytes, length), true);
    if (!strcmp(tidied, readings) || !strcmp(tidied, verbatim))
        *tidied = '\0';
    if (!strcmp(verbatim, readings))
        *verbatim = '\0';
    sodium_memzero(bytes, sizeof bytes);
    return ok;
}
