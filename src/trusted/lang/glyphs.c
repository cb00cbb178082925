#include "trusted/lang/glyphs.h"

#include <stdlib.h>
#include <string.h>

void place_prepend(place at, fault *why) {
    if (at.line > 0)
        fault_prepend(why, "%.1000s:%d:%d: ", at.origin, at.line, at.column);
    else
        fault_prepend(why, "%.1000s: ", at.origin);
}

bool glyphs_open(glyph_writer *out, place start, size_t most, fault *why) {
    size_t capacity = most < MAX_GLYPHS ? most + 3 : MAX_GLYPHS + 1;
    *out = (glyph_writer){calloc(capacity + 1, sizeof(glyph)), 1, capacity, start};
    if (!out->glyphs)
        return fault_memory(why);
    out->glyphs[0].c = '\n';
    return true;
}

void glyphs_put(glyph_writer *out, const char *string) {
    for (; *string && out->count < out->capacity; string++) {
        char last = out->glyphs[out->count - 1].c;
        if ((*string != ' ' && *string != '\n') || (last != '\n' && last != *string))
            out->glyphs[out->count++] = (glyph){*string, out->at.line, out->at.column};
    }
}

glyph *glyphs_close(glyph_writer *out, bool ok, fault *why) {
    glyphs_put(out, "\n");
    if (ok && out->count <= MAX_GLYPHS)
        return out->glyphs;
    if (ok)
        place_blame(((place){out->at.origin, 0, 0}), why,
                    "the formulas are too large: the limit is %d characters", MAX_GLYPHS);
    free(out->glyphs);
    return NULL;
}

glyph *glyphs_of_ascii(const char *origin, const char *string, fault *why) {
    glyph_writer out;
    if (!glyphs_open(&out, (place){origin, 1, 1}, strlen(string), why))
        return NULL;
    bool ok = true;
    for (const char *c = string; ok && *c; c++) {
        if (*c == '#')
            c += strcspn(c, "\n") - 1;
        else if (*c == '\n' || (*c >= ' ' && *c <= '~'))
            glyphs_put(&out, (char[]){*c, 0});
        else
            ok = place_blame(out.at, why, "the text is not plain ASCII, as canonical form is");
        out.at.line += *c == '\n';
        out.at.column = *c == '\n' ? 1 : out.at.column + 1;
    }
    return glyphs_close(&out, ok, why);
}
