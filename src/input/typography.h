/* From the bytes of a problem file, however it was saved, typed or pasted, to plain ASCII. */
#ifndef INPUT_TYPOGRAPHY_H
#define INPUT_TYPOGRAPHY_H

#include "trusted/lang/glyphs.h"

/* The caller frees. If `numbered` is false, every glyph is on line 0. */
glyph *typography_decode(const char *origin, const char *bytes, size_t length, bool numbered,
                         fault *why);

#endif
