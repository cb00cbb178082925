#include "tools/sign/armor.h"

#include "input/blanks.h"

#include <sodium.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DIGITS = 256 };

char *armor_load(const char *path, fault *why) {
    size_t length = 0, used = 0;
    char *bytes = file_read(&length, path, MAX_ARMOR_BYTES, why);
    if (!bytes)
        return NULL;
    char *out =
        calloc(2 * length + MAX_CHARACTER_BYTES, 1); /* UTF-8 is at most half as long again */
    unicode_reader in = unicode_open(bytes, length);
    for (wchar_t c = 0; out && (c = unicode_next(&in));)
        used += unicode_put(out + used, c);
    sodium_memzero(bytes, length);
    free(bytes);
    if (!out)
        fault_write(why, FAULT_SYSTEM, "out of memory");
    else if (in.at < in.end || !used)
        fault_write(why, FAULT_INPUT, "%s is %s", path,
                    length ? "not a text file, or damaged" : "empty");
    else
        return out;
    if (out)
        sodium_memzero(out, used);
    free(out);
    return NULL;
}

static wchar_t take_character(const char **cursor) {
    const unsigned char *at = (const unsigned char *)*cursor;
    unicode_reader in = {at, at + strnlen(*cursor, MAX_CHARACTER_BYTES), 1, false};
    wchar_t c = unicode_next(&in);
    *cursor = (const char *)in.at;
    return c;
}

/* True if that passed the end of a line, or reached the end of the text. */
static bool skip_blanks(const char **cursor) {
    bool ended = false;
    wchar_t c = 0;
    for (const char *next = *cursor; unicode_is_blank(c = take_character(&next)); *cursor = next)
        ended |= unicode_ends_line(c);
    return ended || !c;
}

const char *armor_read_comment(size_t *length, const char **cursor, const char *prefix) {
    skip_blanks(cursor);
    const char *comment = *cursor;
    for (; *prefix; prefix++) {
        const char *next = comment;
        wchar_t c = take_character(&next);
        if (c == *prefix || (*prefix == ' ' && unicode_is_space(c)))
            comment = next;
        else if (prefix[1]) /* an empty comment may have lost the last space */
            return NULL;
    }
    *length = strcspn(comment, "\r\n");
    *cursor = comment + *length;
    return comment;
}

size_t armor_trimmed_length(const char *comment, size_t length) {
    size_t kept = 0;
    for (const char *at = comment; at < comment + length;)
        if (!unicode_is_blank(take_character(&at)))
            kept = (size_t)(at - comment);
    return kept;
}

bool armor_read_bytes(void *out, size_t size, const char **cursor) {
    char digits[MAX_DIGITS];
    size_t length = 0, found = 0, wanted = (size + 2) / 3 * 4;
    bool ended = skip_blanks(cursor);
    while (length < wanted && length<sizeof digits &&* * cursor> ' ' && **cursor <= '~') {
        digits[length++] = *(*cursor)++;
        ended = skip_blanks(cursor);
    }
    bool ok = ended &&
              sodium_base642bin(out, size, digits, length, NULL, &found, NULL,
                                sodium_base64_VARIANT_ORIGINAL) == 0 &&
              found == size;
    sodium_memzero(digits, sizeof digits);
    return ok;
}

void armor_write_bytes(FILE *stream, const void *bytes, size_t size) {
    char line[MAX_DIGITS];
    sodium_bin2base64(line, sizeof line, bytes, size, sodium_base64_VARIANT_ORIGINAL);
    fprintf(stream, "%s\n", line);
    sodium_memzero(line, sizeof line);
}
