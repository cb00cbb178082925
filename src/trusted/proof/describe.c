#include "trusted/proof/describe.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void describe_givens(text *out, const problem *pr) {
    const char *separator = " ";
    for (int functions = 1; functions >= 0; functions--)
        for (const char *line = pr->givens; *line;) {
            size_t length = strcspn(line, "\n");
            if ((line[strcspn(line, " (")] == '(') == functions) {
                text_format(out, "%s%.*s", separator, (int)length, line);
                separator = "; ";
            }
            line += length + (line[length] == '\n');
        }
    text_format(out, ".");
}

void describe_time(text *out, const shock_problem *shock) {
    if (shock->stepping == STEP_SEMI_DISCRETE)
        text_format(out, "continuous time (the semi-discrete flow)");
    else
        text_format(out, "%s steps",
                    shock->stepping == STEP_EXPLICIT ? shock->tableau->title : "backward Euler");
}

void describe_scheme(text *out, const problem *pr) {
    if (pr->shock.scheme)
        text_format(out, "Take the scheme %s", pr->shock.scheme);
    else
        text_format(out, "Take the scheme with numerical flux g");
    text_format(out, " and ");
    describe_time(out, &pr->shock);
    const shock_system *law = &pr->shock.system;
    bool plane = law->wave_number != NO_NODE;
    text_format(out, " for %su_t + f(u)_x%s = 0, ", law->n > 1 ? "the system " : "",
                plane ? " + g_y(u, ..., u)_y" : "");
    if (plane)
        text_format(out, "with the numerical flux g_y in y, ");
    if (law->name)
        text_format(out, "with the f of %s, ", law->name);
    text_format(out, "where");
    describe_givens(out, pr);
}

void describe_rational(text *out, const char *before, const fmpq_t value) {
    char *digits = fmpq_get_str(NULL, 10, value);
    text_format(out, "%s%s", before, digits);
    flint_free(digits);
}

void describe_range(text *out, const char *name, const fmpq_t lo, const fmpq_t hi) {
    text_format(out, "every %s", name);
    describe_rational(out, " in [", lo);
    describe_rational(out, ", ", hi);
    text_format(out, "]");
}

void describe_masses(text *out, const shock_problem *shock) {
    if (shock->claim == CLAIM_SAMPLES)
        text_format(out, "each q = i/%ld, i = 0, ..., %ld", shock->samples, shock->samples);
    else if (shock->claim == CLAIM_SINGLE)
        describe_rational(out, "q = ", shock->q_lo);
    else
        describe_range(out, "q", shock->q_lo, shock->q_hi);
}

void describe_weights(text *out, const fmpq_t alpha, const fmpq_t beta) {
    describe_rational(out, "w_j = (", alpha);
    describe_rational(out, ")^j for j >= 0 and (", beta);
    text_format(out, ")^-j for j < 0");
}

decimal describe_bound(const bound_list *bounds, const char *key) {
    const char *stored = bounds_get(bounds, key);
    decimal out = {"?"};
    SCOPED(fmpq, value);
    bool known = rational_parse(value, stored) && strlen(stored) <= MAX_BOUND_LENGTH;
    if (known && strchr(stored, '/')) {
        fmpq_get_str(out.text, 10, value);
    } else if (known) {
        char *plain =
            decimal_string_near(value, (slong)strcspn(stored, "eE") - !!strchr(stored, '.'));
        snprintf(out.text, sizeof out.text, "%s", plain ? plain : stored);
        free(plain);
    }
    return out;
}

decimal describe_factor(const bound_list *bounds, const char *key) {
    decimal bare = describe_bound(bounds, key), out = bare;
    if (strpbrk(bare.text, "/e"))
        snprintf(out.text, sizeof out.text, "(%.92s)", bare.text);
    return out;
}
