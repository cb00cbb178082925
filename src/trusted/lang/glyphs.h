/* What the parser reads: ASCII characters that know where they were written. */
#ifndef TRUSTED_LANG_GLYPHS_H
#define TRUSTED_LANG_GLYPHS_H

#include "trusted/base/fault.h"

enum { MAX_GLYPHS = 200000 };

/* Where something was written. Line 0 stands for the whole of `origin`. */
typedef struct {
    const char *origin;
    int line, column;
} place;

/* Sets the FAULT_INPUT "ORIGIN:LINE:COLUMN: cause", and evaluates to false. */
#define place_blame(at, why, ...)                                                                  \
    (fault_write(why, FAULT_INPUT, __VA_ARGS__), place_prepend(at, why), fault_false())
void place_prepend(place at, fault *why);

typedef struct glyph {
    char c;
    int line, column;
} glyph;

/* Collects a text without repeated spaces or empty lines; it starts with '\n', and ends with '\n'
 * and then 0. */
typedef struct {
    glyph *glyphs;
    size_t count, capacity;
    place at; /* of the next glyph */
} glyph_writer;

/* For at most `most` characters. */
bool glyphs_open(glyph_writer *out, place start, size_t most, fault *why);
void glyphs_put(glyph_writer *out, const char *string);
/* The text, which the caller frees; NULL if it is too long, or not `ok`. */
glyph *glyphs_close(glyph_writer *out, bool ok, fault *why);

/* Such a text from canonical form or a catalogue entry, whose comments it leaves out. */
glyph *glyphs_of_ascii(const char *origin, const char *string, fault *why);

#endif
