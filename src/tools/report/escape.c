#include "tools/report/escape.h"

#include <string.h>

static bool is_xml_text(const char *string) {
    json_t *utf8 = json_string(string);
    bool valid = utf8 != NULL;
    json_decref(utf8);
    return valid && !strstr(string, "\xef\xbf\xbe") && !strstr(string, "\xef\xbf\xbf");
}

void escape_xml(text *out, const char *string) {
    bool valid = is_xml_text(string);
    for (const char *c = string; *c; c++) {
        unsigned char byte = (unsigned char)*c;
        bool control = byte < ' ' && byte != '\n' && byte != '\t';
        if (strchr("<>&\"'", byte))
            text_format(out, "&#%d;", byte);
        else
            text_add(out, control || (byte > '~' && !valid) ? "?" : c, 1);
    }
}

void escape_element(text *out, const char *tag, const char *content) {
    text_format(out, "<%s>", tag);
    escape_xml(out, content);
    text_format(out, "</%.*s>\n", (int)strcspn(tag, " "), tag);
}

void escape_latex(text *out, const char *string, size_t length) {
    for (const char *c = string; c < string + length; c++) {
        if (*c < ' ' || *c > '~')
            text_add(out, *c == '\n' || *c == '\t' ? " " : "?", 1);
        else if (strchr("#$%&_{}", *c))
            text_format(out, "\\%c", *c);
        else if (strchr("\\^~<>|\"`", *c)) /* only the typewriter font is sure to have these */
            text_format(out, "\\texttt{\\char%d}", *c);
        else if (*c == '[' || (*c == '-' && c[1] == '-')) /* no optional argument, no dash */
            text_format(out, "{%c}", *c);
        else
            text_add(out, c, 1);
    }
}
