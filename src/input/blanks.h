/* The characters that nobody sees in a typed or pasted text. */
#ifndef INPUT_BLANKS_H
#define INPUT_BLANKS_H

#include "trusted/base/unicode.h"

bool unicode_ends_line(wchar_t c);
bool unicode_is_space(wchar_t c);
/* Spaces, line ends, and the marks that editors add unseen. */
bool unicode_is_blank(wchar_t c);

#endif
