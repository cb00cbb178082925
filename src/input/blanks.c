#include "input/blanks.h"

#include <wchar.h>

bool unicode_ends_line(wchar_t c) {
    return c == '\n' || c == '\r' || c == 0x85 || c == 0x2028 || c == 0x2029;
}

bool unicode_is_space(wchar_t c) {
    return (c && wcschr(L" \t\v\f\u00a0\u202f\u205f\u3000", c)) || (c >= 0x2000 && c <= 0x200a) ||
           c == STRAY_BYTE + 0xa0;
}

bool unicode_is_blank(wchar_t c) {
    return unicode_is_space(c) || unicode_ends_line(c) || c == BYTE_ORDER_MARK ||
           c == END_OF_FILE_MARK || c == 0x200b;
}
