#include "input/typography.h"

#include "input/blanks.h"

#include <wchar.h>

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
    return unicode_is_space(c) ? ' ' : c;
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
    glyph_writer text;
    bool raised; /* within a run of superscripts */
} decoder;

static bool put_character(decoder *out, wchar_t c, fault *why) {
    int raised = position_in(L"⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", c);
    if (out->raised != (raised >= 0))
        glyphs_put(&out->text, out->raised ? ")" : "^(");
    out->raised = raised >= 0;
    c = out->raised ? L"0123456789+-"[raised] : plain_form(c);
    char ascii[] = {(char)c, 0};
    const char *string = c == '\n' || (c >= ' ' && c <= '~') ? ascii : spelling(c);
    if (c >= STRAY_BYTE)
        return place_blame(out->text.at, why,
                           "the byte 0x%02X is in an unknown encoding: save the file as UTF-8",
                           (unsigned)(c - STRAY_BYTE));
    if (!string)
        return place_blame(out->text.at, why, "the character U+%04X has no meaning here",
                           (unsigned)c);
    glyphs_put(&out->text, string);
    return true;
}

static bool decode(decoder *out, unicode_reader in, fault *why) {
    bool comment = false;
    for (wchar_t previous = 0; in.at < in.end;) {
        wchar_t c = unicode_next(&in);
        bool ends_line = unicode_ends_line(c);
        bool skipped = (c == '\n' && previous == '\r') || c == BYTE_ORDER_MARK ||
                       (c == END_OF_FILE_MARK && in.at == in.end);
        previous = c;
        if (skipped)
            continue;
        if (!c)
            return place_blame(out->text.at, why, "this is not a text file, or it is damaged");
        comment = !ends_line && (comment || plain_form(c) == '#');
        if (!comment && !put_character(out, ends_line ? '\n' : c, why))
            return false;
        out->text.at.line += ends_line && out->text.at.line;
        out->text.at.column = ends_line ? 1 : out->text.at.column + 1;
    }
    return put_character(out, '\n', why);
}

glyph *typography_decode(const char *origin, const char *bytes, size_t length, bool numbered,
                         fault *why) {
    decoder out = {0};
    /* No byte spells more than 8 glyphs. */
    if (!glyphs_open(&out.text, (place){origin, numbered, 1}, 8 * length, why))
        return NULL;
    return glyphs_close(&out.text, decode(&out, unicode_open(bytes, length), why), why);
}
