/* Only tokens known here reach math mode; a formula with anything else is set as typed. */
#include "tools/report/latex.h"

#include "tools/audit/theorem.h"
#include "tools/report/escape.h"

#include <stdlib.h>
#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"
enum { MAX_DEPTH = 20, DIGEST_SHOWN = 32 };

/* Names that LaTeX has as commands. */
static bool is_command(const char *name, size_t length) {
    static const char known[] = " alpha beta gamma delta epsilon theta kappa lambda mu nu xi pi rho"
                                " sigma tau phi psi omega Gamma Delta Lambda sup sum exp log sin"
                                " cos min max ";
    for (const char *at = known; at[1]; at = strchr(at + 1, ' '))
        if (strncmp(at + 1, name, length) == 0 && at[1 + length] == ' ')
            return true;
    return false;
}

static bool is_one_of(char c, const char *set) {
    return c && strchr(set, c);
}

static void set_number(text *out, const char **at) {
    size_t length = strspn(*at, DIGITS ".");
    const char *power = *at + length + 1;
    size_t sign = (*at)[length] == 'e' && is_one_of(*power, "+-");
    size_t digits = (*at)[length] == 'e' ? strspn(power + sign, DIGITS) : 0;
    const char *end = digits ? power + sign + digits : *at + length;
    bool bracket = *end == '^' || (*at)[-1] == '/';
    if (digits && !bracket && length == 1 && **at == '1')
        text_format(out, "10^{%.*s}", (int)(sign + digits), power);
    else if (digits)
        text_format(out, "%s%.*s\\cdot10^{%.*s}%s", bracket ? "(" : "", (int)length, *at,
                    (int)(sign + digits), power, bracket ? ")" : "");
    else
        text_add(out, *at, length);
    *at = end;
}

static bool set_until(text *out, const char **at, char closer, int depth);

static bool set_name(text *out, const char **at, int depth) {
    const char *name = *at;
    size_t length = strspn(name, LETTERS DIGITS "_"), stem = strspn(name, LETTERS);
    const char *rest = name + stem;
    size_t tail = length - stem;
    *at += length;
    /* One character, a number, derivatives as in u_xx, or anything in braces. */
    bool index = *rest == '_' && (tail == 1 ? **at == '{'
                                            : tail == 2 || strspn(rest + 1, DIGITS) == tail - 1 ||
                                                  strspn(rest + 1, "txy") == tail - 1);
    bool state = stem == 1 && ((tail == 6 && !strncmp(rest, "_minus", 6)) ||
                               (tail == 5 && !strncmp(rest, "_plus", 5)));
    if ((stem > 1 && !is_command(name, stem)) || (tail && !index && !state)) {
        text_format(out, "\\mathrm{");
        escape_latex(out, name, length);
        text_format(out, "}");
        return true;
    }
    text_format(out, "%s%.*s", stem > 1 ? "\\" : "", (int)stem, name);
    if (state)
        text_format(out, "_{%c}", tail == 6 ? '-' : '+');
    else if (tail > 1)
        text_format(out, "_{%.*s}", (int)tail - 1, rest + 1);
    if (tail != 1)
        return true;
    ++*at;
    text_format(out, "_{");
    bool ok = set_until(out, at, '}', depth + 1);
    text_format(out, "}");
    return ok;
}

/* A number, a name, a call or a bracket, with its indices and its exponent. */
static bool set_power(text *out, const char **at, int depth) {
    bool number = is_one_of(**at, DIGITS), name = is_one_of(**at, LETTERS);
    if (depth > MAX_DEPTH || !(number || name || **at == '('))
        return false;
    if (number)
        set_number(out, at);
    if (name && !set_name(out, at, depth))
        return false;
    if (!number && **at == '(') {
        text_add(out, (*at)++, 1);
        if (!set_until(out, at, ')', depth + 1))
            return false;
        text_format(out, ")");
        if (**at == '_' && is_one_of((*at)[1], LETTERS) && !is_one_of((*at)[2], LETTERS DIGITS)) {
            text_add(out, *at, 2); /* as in f(u)_x */
            *at += 2;
        }
    }
    while (!number && **at == '[') {
        text_add(out, (*at)++, 1);
        if (!set_until(out, at, ']', depth + 1))
            return false;
        text_format(out, "]");
    }
    if (**at != '^')
        return true;
    size_t sign = *++*at == '-';
    text_format(out, "^{%s", sign ? "-" : "");
    *at += sign;
    bool ok = set_power(out, at, depth + 1);
    text_format(out, "}");
    return ok;
}

static bool set_operator(text *out, const char **at) {
    static const char *const spelt[][2] = {{"<=", "\\le "},  {">=", "\\ge "},    {"||", "\\|"},
                                           {"*", "\\cdot "}, {"...", "\\dots "}, {" ", " "}};
    for (size_t i = 0; i < sizeof spelt / sizeof *spelt; i++)
        if (strncmp(*at, spelt[i][0], strlen(spelt[i][0])) == 0) {
            text_format(out, "%s", spelt[i][1]);
            *at += strlen(spelt[i][0]);
            return true;
        }
    if (!is_one_of(**at, "+-/=<>|,[]") && !(**at == '\'' && is_one_of((*at)[-1], LETTERS "'")))
        return false;
    text_add(out, (*at)++, 1);
    return true;
}

/* Moves past the closer, which it does not write. */
static bool set_until(text *out, const char **at, char closer, int depth) {
    while (**at != closer)
        if (!set_operator(out, at) && !set_power(out, at, depth))
            return false;
    ++*at;
    return true;
}

static void set_as_typed(text *out, const char *string, size_t length) {
    text_format(out, "\\texttt{");
    escape_latex(out, string, length);
    text_format(out, "}");
}

static void set_formula(text *out, const char *formula, size_t length) {
    /* With a space in front, every token has a character before it. */
    char *copy = text_of(" %.*s", (int)length, formula);
    const char *at = copy ? copy + 1 : NULL;
    text math = {0};
    if (copy && set_until(&math, &at, '\0', 0)) {
        text_format(out, "$");
        text_join(out, &math);
        text_format(out, "$");
    } else {
        set_as_typed(out, formula, length);
    }
    text_clear(&math);
    free(copy);
}

/* How far the word at `at` reaches: to a space outside brackets, less closing punctuation. */
static size_t word_length(const char *at, const char *end) {
    size_t length = 0;
    for (int depth = 0; at + length < end && (depth > 0 || at[length] != ' '); length++)
        depth += is_one_of(at[length], "([") - is_one_of(at[length], ")]");
    bool dots = length >= 3 && strncmp(at, "...", 3) == 0;
    return length - (length > (dots ? 3 : 1) && is_one_of(at[length - 1], ".,;:"));
}

/* Prose has a word of two letters or more that is no command, no call and no part of a name. */
static bool is_formula(const char *word, size_t length) {
    if (strspn(word, LETTERS DIGITS "_") == length && strncmp(word + length, " = ", 3) == 0)
        return length > 0;
    if (length == 1 && is_one_of(*word, "aA"))
        return false;
    bool spaced = memchr(word, ' ', length), symbols = strcspn(word, "^=*/+") < length;
    for (size_t i = 0; i < length && !(symbols && (!spaced || *word != '(')); i++) {
        size_t name = strspn(word + i, LETTERS DIGITS "_"), stem = strspn(word + i, LETTERS);
        if (stem > 1 && !is_command(word + i, stem) && word[i + name] != '(' &&
            (length == name || !memchr(word + i, '_', name)) && (*word == '(' || !spaced))
            return false;
        i += name;
    }
    return length > 0;
}

static void set_words(text *out, const char *at, const char *end) {
    while (at < end) {
        const char *stop = at;
        for (const char *word = at; word < end && is_formula(word, word_length(word, end));) {
            stop = word + word_length(word, end);
            word = stop < end && *stop == ' ' ? stop + 1 : end;
        }
        if (stop > at)
            set_formula(out, at, (size_t)(stop - at));
        const char *space = memchr(stop, ' ', (size_t)(end - stop));
        at = space ? space + 1 : end;
        escape_latex(out, stop, (size_t)(at - stop));
    }
}

void latex_sentence(text *out, const char *sentence, size_t length) {
    const char *at = sentence, *end = sentence + length, *open, *close;
    while ((open = memchr(at, '`', (size_t)(end - at))) &&
           (close = memchr(open + 1, '`', (size_t)(end - open - 1)))) {
        set_words(out, at, open);
        set_as_typed(out, open + 1, (size_t)(close - open - 1));
        at = close + 1;
    }
    set_words(out, at, end);
}

static void set_lines(text *out, const char *lines, const char *before, const char *after,
                      void (*set)(text *out, const char *line, size_t length)) {
    while (*lines) {
        size_t length = strcspn(lines, "\n");
        text_format(out, "%s", before);
        set(out, lines, length);
        text_format(out, "%s", after);
        lines += length + (lines[length] == '\n');
    }
}

static void set_claim(text *out, const char *line, size_t length) {
    bool warning = cautions_is_warning(line);
    text_format(out, "%s", warning ? "{\\bfseries " : "");
    latex_sentence(out, line, length);
    text_format(out, "%s", warning ? "}" : "");
}

void latex_theorem(text *out, const char *statement, const char *formulas, const char *file,
                   const char *digest) {
    text_format(out, "%% Needs \\newtheorem{theorem}{Theorem} in the preamble.\n"
                     "\\begin{theorem}\\sloppy\n");
    set_lines(out, statement, "", "\\par\n", set_claim);
    text_format(out, "\\end{theorem}\n\n{\\sloppy\\noindent\\emph{Proof.} By exact and interval "
                     "arithmetic. "
                     "The certificate \\texttt{");
    escape_latex(out, file, strlen(file));
    text_format(out,
                "},\nwhose BLAKE2b-512 digest begins \\texttt{%.*s},\nis checked by "
                "\\texttt{shockcert audit}. It states the problem as follows.\\par}\n"
                "\\begin{quote}\\raggedright\\small\\ttfamily\n",
                DIGEST_SHOWN, digest);
    set_lines(out, formulas, "\\hangindent2em\\relax ", "\\par\n", escape_latex);
    text_format(out, "\\end{quote}\n");
}
