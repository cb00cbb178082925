/* The text form of minisign's files: comment lines, and lines of base64. */
#ifndef CERT_ARMOR_H
#define CERT_ARMOR_H

#include "base/text.h"

enum { MAX_ARMOR_BYTES = 16384 };
#define UNTRUSTED_COMMENT "untrusted comment: "
#define TRUSTED_COMMENT "trusted comment: "

/* Each reader takes one line at *cursor and moves past it, or fails. */
/* The text after `prefix`, which is not NUL-ended; NULL if the line starts otherwise. */
const char *armor_read_comment(size_t *length, const char **cursor, const char *prefix);
/* Exactly `size` bytes. */
bool armor_read_bytes(void *out, size_t size, const char **cursor);

void armor_add_bytes(text *out, const void *bytes, size_t size);

#endif
