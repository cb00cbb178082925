/* The text form of minisign's files: comment lines, and lines of base64. */
#ifndef TOOLS_SIGN_ARMOR_H
#define TOOLS_SIGN_ARMOR_H

#include "system/file.h"

enum { MAX_ARMOR_BYTES = 16384 };
#define UNTRUSTED_COMMENT "untrusted comment: "
#define TRUSTED_COMMENT "trusted comment: "

/* The file's text in UTF-8, whatever it was saved in. The caller frees; no other copy is left. */
char *armor_load(const char *path, fault *why);

/* Each reader skips blank space, takes one line at *cursor and moves past it, or fails. */
/* The text after `prefix`, which is not NUL-ended; NULL if the line starts otherwise. */
const char *armor_read_comment(size_t *length, const char **cursor, const char *prefix);
/* The length of that text without the blanks at its end. */
size_t armor_trimmed_length(const char *comment, size_t length);
/* Exactly `size` bytes. The line may have been wrapped. */
bool armor_read_bytes(void *out, size_t size, const char **cursor);

/* A failed write shows when the stream is flushed. */
void armor_write_bytes(FILE *stream, const void *bytes, size_t size);

#endif
