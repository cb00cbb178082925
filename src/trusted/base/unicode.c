#include "trusted/base/unicode.h"

#include <stdint.h>

/* Wide encodings show in a byte-order mark, or in the zero bytes of the first character. */
unicode_reader unicode_open(const void *bytes, size_t length) {
    const unsigned char *b = bytes;
    unicode_reader in = {b, b + length, 1, false};
    if (length < 4)
        return in;
    in.big_endian = !b[0] || (b[0] == 0xfe && b[1] == 0xff);
    if ((!b[0] && !b[1]) || (!b[2] && !b[3]))
        in.width = 4;
    else if (in.big_endian || !b[1] || (b[0] == 0xff && b[1] == 0xfe))
        in.width = 2;
    return in;
}

static wchar_t read_unit(unicode_reader *in) {
    uint32_t unit = 0;
    for (int i = 0; i < in->width; i++, in->at++) {
        if (in->at == in->end)
            return 0;
        unit = in->big_endian ? unit << 8 | *in->at : unit | (uint32_t)*in->at << 8 * i;
    }
    return unit < STRAY_BYTE ? (wchar_t)unit : 0;
}

wchar_t unicode_next(unicode_reader *in) {
    wchar_t c = read_unit(in);
    unicode_reader ahead = *in;
    if (in->width == 2 && c >> 10 == 0xd800 >> 10) {
        wchar_t low = read_unit(in);
        return low >> 10 == 0xdc00 >> 10 ? 0x10000 + ((c & 0x3ff) << 10 | (low & 0x3ff)) : 0;
    }
    if (in->width > 1 || c < 0x80)
        return c;
    static const wchar_t least[] = {0x80, 0x800, 0x10000};
    int more = c >= 0xf0 ? 3 : c >= 0xe0 ? 2 : 1;
    wchar_t point = c & (0x3f >> more);
    for (int i = 0; i < more; i++) {
        wchar_t next = read_unit(&ahead);
        if (next >> 6 != 2)
            return STRAY_BYTE + c;
        point = point << 6 | (next & 0x3f);
    }
    if (c < 0xc0 || c > 0xf4 || point < least[more - 1] || point >= STRAY_BYTE)
        return STRAY_BYTE + c;
    *in = ahead;
    return point;
}

size_t unicode_put(char out[MAX_CHARACTER_BYTES], wchar_t c) {
    if (c < 0x80 || c >= STRAY_BYTE) {
        out[0] = (char)(c & 0xff);
        return 1;
    }
    int more = c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
    out[0] = (char)((0xff80 >> more & 0xff) | c >> 6 * more);
    for (int i = 1; i <= more; i++)
        out[i] = (char)(0x80 | (c >> 6 * (more - i) & 0x3f));
    return (size_t)more + 1;
}
