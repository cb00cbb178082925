/* From the bytes of a problem file, however it was saved or typed, to plain ASCII. */
#ifndef TRUSTED_LANG_GLYPHS_H
#define TRUSTED_LANG_GLYPHS_H

#include "trusted/base/fault.h"

enum { MAX_FILE_BYTES = 1 << 20, MAX_GLYPHS = 200000 };

/* Where something was written. Line 0 stands for the whole of `origin`. */
typedef struct {
    const char *origin;
    int line, column;
} place;

/* Sets the FAULT_INPUT "ORIGIN:LINE:COLUMN: cause", and evaluates to false. */
#define place_blame(at, why, ...)                                                                  \
    (fault_write(why, FAULT_INPUT, __VA_ARGS__), place_prepend(at, why), fault_false())
void place_prepend(place at, fault *why);

typedef struct {
    char c;
    int line, column;
} glyph;

/* The text without comments, repeated spaces or empty lines; it starts with '\n', and ends with
 * '\n' and then 0. The caller frees. If `numbered` is false, every glyph is on line 0. */
glyph *glyphs_decode(const char *origin, const char *bytes, size_t length, bool numbered,
                     fault *why);

#endif
