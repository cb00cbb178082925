#include "lang/glyphs.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

/* A byte that is no part of a UTF-8 character is read as STRAY_BYTE + its value. */
enum { STRAY_BYTE = 0x110000, BYTE_ORDER_MARK = 0xfeff, END_OF_FILE_MARK = 0x1a };

void place_prepend(place at, fault *why) {
    if (at.line > 0)
        fault_prepend(why, "%.1000s:%d:%d: ", at.origin, at.line, at.column);
    else
        fault_prepend(why, "%.1000s: ", at.origin);
}

typedef struct {
    const unsigned char *at, *end;
    int width; /* bytes in a code unit: UTF-8, UTF-16 or UTF-32 */
    bool big_endian;
} reader;

/* Wide encodings show in a byte-order mark, or in the zero bytes of the first character. */
static reader reader_open(const char *bytes, size_t length) {
    const unsigned char *b = (const unsigned char *)bytes;
    reader in = {b, b + length, 1, false};
    if (length < 4)
        return in;
    in.big_endian = !b[0] || (b[0] == 0xfe && b[1] == 0xff);
    if ((!b[0] && !b[1]) || (!b[2] && !b[3]))
        in.width = 4;
    else if (in.big_endian || !b[1] || (b[0] == 0xff && b[1] == 0xfe))
        in.width = 2;
    return in;
}

static wchar_t read_unit(reader *in) {
    uint32_t unit = 0;
    for (int i = 0; i < in->width; i++, in->at++) {
        if (in->at == in->end)
            return 0;
        unit = in->big_endian ? unit << 8 | *in->at : unit | (uint32_t)*in->at << 8 * i;
    }
    return unit < STRAY_BYTE ? (wchar_t)unit : 0;
}

static wchar_t read_character(reader *in) {
    wchar_t c = read_unit(in);
    reader ahead = *in;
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

/* No set holds a printable ASCII character. */
static int position_in(const wchar_t *set, wchar_t c) {
    const wchar_t *found = c && (c < ' ' || c > '~') ? wcschr(set, c) : NULL;
    return found ? (int)(found - set) : -1;
}

/* The character that `c` is a typographic form of. */
static wchar_t plain_form(wchar_t c) {
    int at = position_in(L"−‐‑‒–—×·⋅∗∙÷⁄∕′’´ϵµℎ𝜖₀₁₂₃₄₅₆₇₈₉", c);
    if (at >= 0)
        return L"------*****///'''εμhε0123456789"[at];
    if (c >= L'！' && c <= L'～')
        return c - L'！' + '!';
    if (c >= L'𝐴' && c <= L'𝑧')
        return c >= L'𝑎' ? c - L'𝑎' + 'a' : c - L'𝐴' + 'A';
    if (c >= L'𝛼' && c <= L'𝜔')
        return c - L'𝛼' + L'α';
    bool space = position_in(L"\t\v\f\u00a0\u202f\u205f\u3000", c) >= 0 ||
                 (c >= 0x2000 && c <= 0x200a) || c == STRAY_BYTE + 0xa0;
    return space ? ' ' : c;
}

/* How a symbol is spelled in ASCII, or NULL. */
static const char *spelling(wchar_t c) {
    static const char *const greek[] = {
        "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
        "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
        "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
    static const char *const symbols[] = {
        "max_speed", "_minus", "_plus", "''",    "<=",    ">=",    " in ",
        " sqrt ",    "(1/2)",  "(1/4)", "(3/4)", "(1/3)", "(2/3)", "(1/5)"};
    if (c >= L'α' && c <= L'ω')
        return greek[c - L'α'];
    if (position_in(L"\u200b\u200c\u200d\u2060\u2061\ufeff", c) >= 0)
        return "";
    int at = position_in(L"Λ₋₊″≤≥∈√½¼¾⅓⅔⅕", c);
    return at >= 0 ? symbols[at] : position_in(L"“”", c) >= 0 ? "\"" : NULL;
}

typedef struct {
    glyph *glyphs;
    size_t count, capacity;
    place at;
    bool raised; /* within a run of superscripts */
} writer;

static void put(writer *out, const char *string) {
    for (; *string && out->count < out->capacity; string++) {
        char last = out->glyphs[out->count - 1].c;
        if ((*string != ' ' && *string != '\n') || (last != '\n' && last != *string))
            out->glyphs[out->count++] = (glyph){*string, out->at.line, out->at.column};
    }
}

static bool put_character(writer *out, wchar_t c, fault *why) {
    int raised = position_in(L"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", c);
    if (out->raised != (raised >= 0))
        put(out, out->raised ? ")" : "^(");
    out->raised = raised >= 0;
    c = out->raised ? L"0123456789+-"[raised] : plain_form(c);
    char ascii[] = {(char)c, 0};
    const char *string = c == '\n' || (c >= ' ' && c <= '~') ? ascii : spelling(c);
    if (c >= STRAY_BYTE)
        return place_blame(out->at, why,
                           "the byte 0x%02X is in an unknown encoding: save the file as UTF-8",
                           (unsigned)(c - STRAY_BYTE));
    if (!string)
        return place_blame(out->at, why, "the character U+%04X has no meaning here", (unsigned)c);
    put(out, string);
    return true;
}

static bool decode(writer *out, reader in, fault *why) {
    bool comment = false;
    out->glyphs[out->count++].c = '\n';
    for (wchar_t previous = 0; in.at < in.end;) {
        wchar_t c = read_character(&in);
        bool ends_line = position_in(L"\n\r\x85\u2028\u2029", c) >= 0;
        bool skipped = (c == '\n' && previous == '\r') || c == BYTE_ORDER_MARK ||
                       (c == END_OF_FILE_MARK && in.at == in.end);
        previous = c;
        if (skipped)
            continue;
        if (!c)
            return place_blame(out->at, why, "this is not a text file, or it is damaged");
        comment = !ends_line && (comment || plain_form(c) == '#');
        if (!comment && !put_character(out, ends_line ? '\n' : c, why))
            return false;
        out->at.line += ends_line && out->at.line;
        out->at.column = ends_line ? 1 : out->at.column + 1;
    }
    return put_character(out, '\n', why) &&
           (out->count <= MAX_GLYPHS ||
            place_blame(((place){out->at.origin, 0, 0}), why,
                        "the formulas are too large: the limit is %d characters", MAX_GLYPHS));
}

glyph *glyphs_decode(const char *origin, const char *bytes, size_t length, bool numbered,
                     fault *why) {
    if (length > MAX_FILE_BYTES) {
        fault_write(why, FAULT_INPUT, "%s: the file is too large: the limit is %d bytes", origin,
                    MAX_FILE_BYTES);
        return NULL;
    }
    /* No byte spells more than 8 glyphs. */
    size_t capacity = length < MAX_GLYPHS / 8 ? 8 * length + 3 : MAX_GLYPHS + 1;
    writer out = {calloc(capacity + 1, sizeof(glyph)), 0, capacity, {origin, numbered, 1}, false};
    if (out.glyphs ? decode(&out, reader_open(bytes, length), why) : fault_memory(why))
        return out.glyphs;
    free(out.glyphs);
    return NULL;
}
